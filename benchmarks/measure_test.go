//go:build linux && !portable

package benchmarks

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/internal/testenv"
)

// reportCPU reports this process's processor time from now until done is
// called. A busy machine disturbs that far less than it does the elapsed time.
func reportCPU(b *testing.B) (done func()) {
	b.Helper()
	b.ReportAllocs()
	used := func() time.Duration {
		var usage unix.Rusage
		require.NoError(b, unix.Getrusage(unix.RUSAGE_SELF, &usage))
		return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
	}
	start := used()
	return func() { b.ReportMetric(milliseconds(used()-start)/float64(b.N), "cpu-ms/op") }
}

func milliseconds(d time.Duration) float64 { return d.Seconds() * 1000 }

// program is the path of the wifistack binary.
type program string

// build builds the binary as a user would, unless WIFISTACK_BINARY names another to measure.
func build(b *testing.B) program {
	b.Helper()
	if other := os.Getenv("WIFISTACK_BINARY"); other != "" {
		return program(other)
	}
	path := filepath.Join(b.TempDir(), "wifistack")
	cmd := exec.CommandContext(b.Context(), "go", "build", "-o", path, "./cmd/wifistack")
	cmd.Dir = testenv.Root(b)
	output, err := cmd.CombinedOutput()
	require.NoError(b, err, "%s", output)
	return program(path)
}

// cost is what one or more runs of the binary took.
type cost struct {
	elapsed, cpu time.Duration // in all
	peakMiB      float64       // of the largest
}

func (c *cost) add(other cost) {
	c.elapsed, c.cpu, c.peakMiB = c.elapsed+other.elapsed, c.cpu+other.cpu, max(c.peakMiB, other.peakMiB)
}

func (c *cost) report(b *testing.B) {
	b.ReportMetric(float64(c.elapsed)/float64(b.N), "ns/op")
	b.ReportMetric(milliseconds(c.cpu)/float64(b.N), "cpu-ms/op")
	b.ReportMetric(c.peakMiB, "peak-MiB")
}

// run runs the binary to its end, and returns its output. It goes through GNU
// time, because Linux counts the parent's memory in a child's peak, and this
// process is the larger.
func (p program) run(b *testing.B, args ...string) ([]byte, cost) {
	b.Helper()
	cmd := exec.CommandContext(b.Context(), testenv.Program(b, "time", "time"), append([]string{"--format=%M", string(p)}, args...)...)
	var stdout, stderr bytes.Buffer
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	start := time.Now()
	err := cmd.Run()
	elapsed := time.Since(start)
	require.NoError(b, err, "%s", &stderr)
	peakKiB, err := strconv.ParseFloat(strings.TrimSpace(stderr.String()), 64)
	require.NoError(b, err)
	return stdout.Bytes(), cost{elapsed, cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime(), peakKiB / 1024}
}

// worldFile saves the text of a world, and returns the file's path.
func worldFile(b *testing.B, text string) string {
	b.Helper()
	path := filepath.Join(b.TempDir(), "world.yaml")
	require.NoError(b, os.WriteFile(path, []byte(text), 0o600))
	return path
}

// confine keeps the programs that this goroutine starts to that many cores, as
// taskset does, until release is called.
func confine(b *testing.B, cores int) (release func()) {
	b.Helper()
	runtime.LockOSThread()
	var allowed, chosen unix.CPUSet
	require.NoError(b, unix.SchedGetaffinity(0, &allowed))
	for cpu := 0; chosen.Count() < min(cores, allowed.Count()); cpu++ {
		if allowed.IsSet(cpu) {
			chosen.Set(cpu)
		}
	}
	require.NoError(b, unix.SchedSetaffinity(0, &chosen))
	return func() {
		require.NoError(b, unix.SchedSetaffinity(0, &allowed))
		runtime.UnlockOSThread()
	}
}
