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
	cells   int
	spacing float64 // metres between access points
}

const (
	cellsPerRow   = 10
	phonesPerCell = 20
	cellRadius    = 12 // metres

	// At this spacing a phone hears most of the campus.
	crowded = 30
	// At this spacing it hears only its own cell.
	apart = 1000
)

func (c campus) phones() int { return c.cells * phonesPerCell }

func (c campus) yaml() string {
	const network = "ssid: Campus, security: wpa2, passphrase: correct-horse"
	channels := []int{1, 6, 11}
	random := rand.New(rand.NewPCG(1, 1))
	var routers, phones strings.Builder
	for cell := range c.cells {
		x, y := float64(cell%cellsPerRow)*c.spacing, float64(cell/cellsPerRow)*c.spacing
		fmt.Fprintf(&routers, "  - {name: ap%d, %s, channel: %d, position: [%g, %g]}\n", cell, network, channels[cell%len(channels)], x, y)
		for n := range phonesPerCell {
			// The square root spreads them evenly over the disc.
			distance := cellRadius * math.Sqrt(random.Float64())
			sin, cos := math.Sincos(2 * math.Pi * random.Float64())
			fmt.Fprintf(&phones, "  - {name: phone%d, position: [%.1f, %.1f], networks: [{%s}]}\n",
				cell*phonesPerCell+n, x+distance*cos, y+distance*sin, network)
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

// BenchmarkCampus runs 100 and 1,000 phones in cells that overlap.
func BenchmarkCampus(b *testing.B) {
	wifistack := build(b)
	for _, c := range []campus{{5, crowded}, {50, crowded}} {
		b.Run(fmt.Sprint(c.phones(), "-phones"), func(b *testing.B) {
			var total cost
			for b.Loop() {
				total.add(c.run(b, wifistack))
			}
			total.report(b)
		})
	}
}

// BenchmarkGrowth compares 1,000 phones with 100, in cells that do not overlap.
func BenchmarkGrowth(b *testing.B) {
	wifistack := build(b)
	var small, large cost
	for b.Loop() {
		small.add(campus{5, apart}.run(b, wifistack))
		large.add(campus{50, apart}.run(b, wifistack))
	}
	large.report(b)
	b.ReportMetric(large.elapsed.Seconds()/small.elapsed.Seconds(), "x-time")
	b.ReportMetric(large.peakMiB/small.peakMiB, "x-memory")
}

// BenchmarkProfile runs the large campuses in process, where -cpuprofile and
// -memprofile can see them.
func BenchmarkProfile(b *testing.B) {
	for _, c := range []campus{{50, crowded}, {50, apart}} {
		b.Run(fmt.Sprint(c.spacing, "m"), func(b *testing.B) {
			defer reportCPU(b)()
			for b.Loop() {
				desc, err := worldfile.Parse("campus", []byte(c.yaml()))
				require.NoError(b, err)
				require.NoError(b, scenario.Run(b.Context(), desc, emulator.Options{}, io.Discard).Err)
			}
		})
	}
}
