//go:build linux && !portable

package exec_test

import (
	"os"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/crypt"
	"github.com/wifistack/wifistack/internal/frame"
)

// BenchmarkConnect times the baseline job: boot, start hostapd, scan every channel, join with WPA2, and end.
func BenchmarkConnect(b *testing.B) {
	u := newUser(b, os.Getuid(), "hostapd", "wpa_supplicant", "busybox")
	for b.Loop() {
		u.succeed(u.connectScript())
	}
	b.ReportMetric(b.Elapsed().Seconds()/float64(b.N), "s/op")
}

// BenchmarkIperf3 measures TCP from a stock wpa_supplicant's radio to a stock hostapd's, over WPA2 with each of two
// ciphers. Beside each rate it reports the most that the cipher alone would allow.
func BenchmarkIperf3(b *testing.B) {
	rates := map[dot11.Cipher]float64{}
	for _, cipher := range []dot11.Cipher{dot11.CipherCCMP, dot11.CipherGCMP} {
		name := crypt.Name(cipher)
		b.Run(name, func(b *testing.B) {
			s := newUser(b, os.Getuid(), "hostapd", "wpa_supplicant", "iperf3").shell("--radios", "2")
			s.twoHostsOn(network{
				hostapd:    networks["wpa2"].hostapd + " rsn_pairwise=" + name,
				supplicant: networks["wpa2"].supplicant + " pairwise=" + name + " group=" + name,
			})
			s.shows("wpa_cli -i wlan0 status", "pairwise_cipher="+name)
			var total, floor float64
			for b.Loop() {
				_, rate := s.iperf("--time 5")
				total += rate
				floor += cipherRate(b, cipher)
			}
			rates[cipher] = total / float64(b.N)
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(rates[cipher]/1e6, "Mbit/s")
			b.ReportMetric(floor/float64(b.N)/1e6, "cipher-Mbit/s")
			b.ReportMetric(100*total/floor, "%-of-cipher")
			if ccmp := rates[dot11.CipherCCMP]; ccmp > 0 && cipher != dot11.CipherCCMP {
				b.ReportMetric(rates[cipher]/ccmp, "x-CCMP")
			}
		})
	}
}

// cipherRate returns the bits of TCP's data that one core could carry in a second, if it only sealed and opened frames.
func cipherRate(b *testing.B, cipher dot11.Cipher) float64 {
	b.Helper()
	const frames, mtu, segment = 100_000, 1500, 1448 // IP's and TCP's headers, with timestamps, take the rest
	key, err := crypt.NewKey(cipher, make([]byte, crypt.KeyLen(cipher)), 0, 0)
	require.NoError(b, err)
	plain := frame.Frame{Header: frame.Header{Kind: frame.KindData}, Body: make([]byte, frame.SNAPLen+mtu)}
	sealed, opened := make([]byte, 2*mtu), make([]byte, 2*mtu)
	start := time.Now()
	for range frames {
		sealed, _ = key.Seal(sealed[:0], plain) // if this or the next fails, so does opening
		f, _ := frame.Parse(sealed)
		if _, err := crypt.OpenInto(opened, key, f); err != nil {
			b.Fatal(err)
		}
	}
	return frames * segment * 8 / time.Since(start).Seconds()
}
