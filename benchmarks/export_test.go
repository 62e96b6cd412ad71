//go:build linux && !portable

package benchmarks

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// busyWorld has 30 phones that scan every ten seconds among 12 routers.
func busyWorld(scans int) string {
	var text strings.Builder
	text.WriteString("version: 1\naccess_points:\n")
	text.WriteString(strings.Repeat("  - {ssid: Hall, security: wpa2, passphrase: correct-horse}\n", 12))
	text.WriteString("devices:\n")
	for i := range 30 {
		fmt.Fprintf(&text, "  - {name: p%d, networks: [{ssid: Hall, security: wpa2, passphrase: correct-horse}]}\n", i)
	}
	text.WriteString("steps:\n  - wait: 10s\n")
	for range scans {
		for i := range 30 {
			fmt.Fprintf(&text, "  - {shell: cmd wifi start-scan, device: p%d}\n", i)
		}
		text.WriteString("  - wait: 10s\n")
	}
	return text.String()
}

// BenchmarkExport reports the peak memory of `wifistack run` with each kind of output, for a short run and for one
// that fills the trace. "none" is the run alone.
func BenchmarkExport(b *testing.B) {
	wifistack := build(b)
	for _, format := range []string{"none", "perfetto", "pcap", "mermaid", "html"} {
		for _, scans := range []int{0, 20} {
			b.Run(fmt.Sprintf("%s/scans=%d", format, scans), func(b *testing.B) {
				args, output := []string{"run", worldFile(b, busyWorld(scans))}, filepath.Join(b.TempDir(), "output")
				if format != "none" {
					args = append(args, "--"+format, output)
				}
				var total cost
				for b.Loop() {
					total.add(wifistack.runQuietly(b, args))
				}
				total.report(b)
				if format != "none" {
					written, err := os.Stat(output)
					require.NoError(b, err)
					b.ReportMetric(float64(written.Size())/(1<<20), "file-MiB")
				}
			})
		}
	}
}

// runQuietly is run for a command that has something to say on stderr, where GNU time writes.
func (p program) runQuietly(b *testing.B, args []string) cost {
	b.Helper()
	_, spent := program("sh").run(b, append([]string{"-c", `exec "$0" "$@" 2>&1`, string(p)}, args...)...)
	return spent
}
