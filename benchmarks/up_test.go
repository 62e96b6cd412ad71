//go:build linux && !portable

package benchmarks

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// BenchmarkIdle leaves `wifistack up` alone with its phone connected, and
// reports the share of a core that it takes.
func BenchmarkIdle(b *testing.B) {
	// The window holds a periodic scan, as well as beacons and signal polls.
	const settle, window = 5 * time.Second, 30 * time.Second
	wifistack, dir := build(b), b.TempDir()
	up := exec.Command(string(wifistack), "up", "--dir", dir)
	stdout, err := up.StdoutPipe()
	require.NoError(b, err)
	require.NoError(b, up.Start())
	defer func() {
		require.NoError(b, up.Process.Signal(os.Interrupt))
		_, _ = io.Copy(io.Discard, stdout)
		require.NoError(b, up.Wait())
	}()
	greeting, err := bufio.NewReader(stdout).ReadString('\n')
	require.NoError(b, err)
	require.Contains(b, greeting, "ready")
	wifistack.run(b, "shell", "--dir", dir, "cmd wifi connect-network HomeNet wpa2 correct-horse")
	time.Sleep(settle)

	before := cpuTime(b, up.Process)
	for b.Loop() {
		time.Sleep(window)
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(100*(cpuTime(b, up.Process)-before).Seconds()/b.Elapsed().Seconds(), "%core")
	b.ReportMetric(residentMiB(b, up.Process), "MiB")
	status, _ := wifistack.run(b, "shell", "--dir", dir, "cmd wifi status")
	require.Contains(b, string(status), `connected to "HomeNet"`)
}

// cpuTime adds up the threads' run times, which unlike /proc/PID/stat are not rounded to ticks.
func cpuTime(b *testing.B, p *os.Process) (total time.Duration) {
	b.Helper()
	threads, err := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/schedstat", p.Pid))
	require.NoError(b, err)
	require.NotEmpty(b, threads)
	for _, thread := range threads {
		total += time.Duration(numberAfter(b, thread, ""))
	}
	return total
}

func residentMiB(b *testing.B, p *os.Process) float64 {
	b.Helper()
	return float64(numberAfter(b, fmt.Sprintf("/proc/%d/status", p.Pid), "VmRSS:")) / 1024
}

func numberAfter(b *testing.B, path, label string) (n int64) {
	b.Helper()
	text, err := os.ReadFile(path)
	require.NoError(b, err)
	_, rest, _ := strings.Cut(string(text), label)
	_, err = fmt.Sscan(rest, &n)
	require.NoError(b, err)
	return n
}
