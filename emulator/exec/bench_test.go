//go:build linux && !portable

package exec_test

import (
	"os"
	"testing"
)

// BenchmarkConnect times the baseline job: boot, start hostapd, scan every channel, join with WPA2, and end.
func BenchmarkConnect(b *testing.B) {
	u := newUser(b, os.Getuid(), "hostapd", "wpa_supplicant", "busybox")
	for b.Loop() {
		u.succeed(u.connectScript())
	}
	b.ReportMetric(b.Elapsed().Seconds()/float64(b.N), "s/op")
}

// BenchmarkIperf3 measures TCP from a stock wpa_supplicant's radio to a stock hostapd's, over WPA2.
func BenchmarkIperf3(b *testing.B) {
	s := newUser(b, os.Getuid(), "hostapd", "wpa_supplicant", "iperf3").shell("--radios", "2")
	s.twoHosts()
	var total float64
	for b.Loop() {
		_, rate := s.iperf("--time 5")
		total += rate
	}
	b.ReportMetric(total/float64(b.N)/1e6, "Mbit/s")
}
