//go:build linux && !portable

package benchmarks

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/scenario"
	"github.com/wifistack/wifistack/emulator/worldfile"
)

// campus is one WPA2 network of many cells, in rows of ten on channels 1, 6 and
// 11. Each cell's phones are scattered around its access point and have the
// network saved. It runs for a minute.
type campus struct {
	cells, phonesPerCell int
	spacing              float64 // metres between access points
	android              worldfile.Android
}

const (
	cellsPerRow = 10
	cellRadius  = 12 // metres

	// At this spacing a phone hears most of the campus.
	crowded = 30
	// At this spacing it hears only its own cell.
	apart = 1000
)

func (c campus) phones() int { return c.cells * c.phonesPerCell }

func (c campus) yaml() string {
	const network = "ssid: Campus, security: wpa2, passphrase: correct-horse"
	channels := []int{1, 6, 11}
	random := rand.New(rand.NewPCG(1, 1))
	var routers, phones strings.Builder
	for cell := range c.cells {
		x, y := float64(cell%cellsPerRow)*c.spacing, float64(cell/cellsPerRow)*c.spacing
		fmt.Fprintf(&routers, "  - {name: ap%d, %s, channel: %d, position: [%g, %g]}\n",
			cell, network, channels[cell%len(channels)], x, y)
		for n := range c.phonesPerCell {
			// The square root spreads them evenly over the disc.
			distance := cellRadius * math.Sqrt(random.Float64())
			sin, cos := math.Sincos(2 * math.Pi * random.Float64())
			fmt.Fprintf(&phones, "  - {name: phone%d, android: %q, position: [%.1f, %.1f], networks: [{%s}]}\n",
				cell*c.phonesPerCell+n, c.android, x+distance*cos, y+distance*sin, network)
		}
	}
	return fmt.Sprintf("version: 1\naccess_points:\n%sdevices:\n%ssteps:\n  - wait: 60s\n", &routers, &phones)
}

// run is `wifistack run` on the campus. Every phone must end with an address of its own.
func (c campus) run(b *testing.B, wifistack program) cost {
	b.Helper()
	output, spent := wifistack.run(b, "run", "--json", worldFile(b, c.yaml()))
	var result struct{ Devices []struct{ SSID, IP string } }
	require.NoError(b, json.Unmarshal(output, &result))
	leased := map[string]bool{}
	for _, phone := range result.Devices {
		if phone.SSID == "Campus" && phone.IP != "" {
			leased[phone.IP] = true
		}
	}
	require.Equal(b, c.phones(), len(leased))
	return spent
}

var (
	bigCampus   = campus{50, 20, crowded, "5.1"}
	bigCampus15 = campus{50, 20, crowded, "15"}
	cellsApart  = campus{50, 20, apart, "5.1"}
	oneRouter   = campus{1, 1000, apart, "5.1"}
	oneRouter15 = campus{1, 1000, apart, "15"}
)

// BenchmarkCampus runs 1,000 phones in 50 cells that overlap.
func BenchmarkCampus(b *testing.B) { bigCampus.measure(b) }

// BenchmarkCampus15 does the same on Android 15, whose phones also validate the network by HTTPS.
func BenchmarkCampus15(b *testing.B) { bigCampus15.measure(b) }

func (c campus) measure(b *testing.B) {
	wifistack := build(b)
	var total cost
	for b.Loop() {
		total.add(c.run(b, wifistack))
	}
	total.report(b)
}

// BenchmarkGrowth compares 1,000 phones with 100, in cells that do not overlap.
func BenchmarkGrowth(b *testing.B) {
	small := cellsApart
	small.cells /= 10
	compare(b, small, cellsApart)
}

// BenchmarkOneRouter compares 1,000 phones with 100, where each hears the broadcasts of all the others.
func BenchmarkOneRouter(b *testing.B) {
	small := oneRouter
	small.phonesPerCell /= 10
	compare(b, small, oneRouter)
}

// compare runs the small campus several times for each run of the large, as a short run's time varies more.
func compare(b *testing.B, small, large campus) {
	const repeats = 5
	wifistack := build(b)
	var less, more cost
	for b.Loop() {
		for range repeats {
			less.add(small.run(b, wifistack))
		}
		more.add(large.run(b, wifistack))
	}
	more.report(b)
	b.ReportMetric(repeats*more.elapsed.Seconds()/less.elapsed.Seconds(), "x-time")
	b.ReportMetric(repeats*more.cpu.Seconds()/less.cpu.Seconds(), "x-cpu")
	b.ReportMetric(more.peakMiB/less.peakMiB, "x-memory")
}

// BenchmarkProfile runs the large worlds in process, where -cpuprofile and
// -memprofile can see them.
func BenchmarkProfile(b *testing.B) {
	for _, c := range []campus{bigCampus, bigCampus15, cellsApart, oneRouter, oneRouter15} {
		b.Run(fmt.Sprintf("%dx%d-%gm-%s", c.cells, c.phonesPerCell, c.spacing, c.android), func(b *testing.B) {
			defer reportCPU(b)()
			for b.Loop() {
				desc, err := worldfile.Parse("campus", []byte(c.yaml()))
				require.NoError(b, err)
				require.NoError(b, scenario.Run(b.Context(), desc, emulator.Options{}, io.Discard).Err)
			}
		})
	}
}
