//go:build linux && !portable

package benchmarks

import (
	"bytes"
	"fmt"
	"runtime"
	"testing"

	"github.com/stretchr/testify/require"
)

// BenchmarkTraceConnect runs `wifistack trace connect`, from exec to exit.
func BenchmarkTraceConnect(b *testing.B) { traceConnect(b) }

// BenchmarkTraceConnect15 does the same on Android 15.
func BenchmarkTraceConnect15(b *testing.B) { traceConnect(b, "--android", "15") }

func traceConnect(b *testing.B, flags ...string) {
	wifistack := build(b)
	var total cost
	for b.Loop() {
		output, one := wifistack.run(b, append([]string{"trace", "connect"}, flags...)...)
		require.Contains(b, string(output), "phone joined HomeNet")
		total.add(one)
	}
	total.report(b)
}

// joining is the scenario of a sweep: one phone finds its saved network and joins it.
const joining = `version: 1
access_points:
  - {ssid: HomeNet, security: wpa2, passphrase: correct-horse, channel: 6}
devices:
  - name: phone
    networks: [{ssid: HomeNet, security: wpa2, passphrase: correct-horse}]
steps:
  - wait: 60s
`

// BenchmarkSeeds compares the rate of `wifistack run --seeds` on one core and on two.
func BenchmarkSeeds(b *testing.B) {
	const seeds = 1000
	if runtime.NumCPU() < 2 {
		b.Skip("it needs two cores")
	}
	wifistack, file := build(b), worldFile(b, joining)
	sweep := func(cores int) cost {
		defer confine(b, cores)()
		output, spent := wifistack.run(b, "run", file, "--json", "--seeds", fmt.Sprint("1-", seeds))
		require.Equal(b, seeds, bytes.Count(output, []byte(`"ip":"10.`)))
		return spent
	}
	var one, two cost
	for b.Loop() {
		one.add(sweep(1))
		two.add(sweep(2))
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(float64(seeds*b.N)/one.elapsed.Seconds(), "seeds/s@1")
	b.ReportMetric(float64(seeds*b.N)/two.elapsed.Seconds(), "seeds/s@2")
	b.ReportMetric(one.elapsed.Seconds()/two.elapsed.Seconds(), "x-rate")
}
