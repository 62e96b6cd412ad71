//go:build linux && !portable

package benchmarks

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// BenchmarkVersion compares `wifistack --version` with an empty Go program, by the medians of runs in turns.
//
// Where there is a C compiler, Go links a program that imports net to the C library. So a third program does only
// that. With CGO_ENABLED=0, as in the release archives, all three are static.
func BenchmarkVersion(b *testing.B) {
	wifistack := build(b)
	empty := buildSource(b, "package main\nfunc main() {}\n")
	linked := buildSource(b, "package main\nimport _ \"net\"\nfunc main() {}\n")
	output, _ := wifistack.run(b, "--version")
	require.Contains(b, string(output), "wifistack version")

	var ours, floor, netFloor []time.Duration
	for b.Loop() {
		ours = append(ours, wifistack.elapsed(b, "--version"))
		floor = append(floor, empty.elapsed(b))
		netFloor = append(netFloor, linked.elapsed(b))
	}
	b.ReportMetric(float64(middle(ours)), "ns/op")
	b.ReportMetric(float64(middle(floor)), "empty-ns/op")
	b.ReportMetric(float64(middle(ours))/float64(middle(floor)), "x-empty")
	b.ReportMetric(float64(middle(netFloor))/float64(middle(floor)), "net-x-empty")
}

// buildSource builds a program of one file.
func buildSource(b *testing.B, source string) program {
	b.Helper()
	dir := b.TempDir()
	require.NoError(b, os.WriteFile(filepath.Join(dir, "main.go"), []byte(source), 0o600))
	cmd := exec.CommandContext(b.Context(), "go", "build", "main.go")
	cmd.Dir = dir
	output, err := cmd.CombinedOutput()
	require.NoError(b, err, "%s", output)
	return program(filepath.Join(dir, "main"))
}

// elapsed runs the program with nothing around it: GNU time and pipes would add as much as an empty program takes.
func (p program) elapsed(b *testing.B, args ...string) time.Duration {
	b.Helper()
	cmd := exec.CommandContext(b.Context(), string(p), args...)
	start := time.Now()
	err := cmd.Run()
	elapsed := time.Since(start)
	require.NoError(b, err)
	return elapsed
}

func middle(times []time.Duration) time.Duration {
	slices.Sort(times)
	return times[len(times)/2]
}
