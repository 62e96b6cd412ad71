//go:build linux && !portable

package benchmarks

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// BenchmarkAddNetworks goes from 100 to 1,000 add-network commands, as the steps of `wifistack run`.
func BenchmarkAddNetworks(b *testing.B) {
	forEachKind(b, func(b *testing.B, wifistack program, k networkKind) {
		tenfold(b, 100, func(count int) time.Duration {
			var steps strings.Builder
			for i := range count {
				fmt.Fprintf(&steps, "  - shell: %s\n", k.command(i))
			}
			return k.run(b, wifistack, 0, "  - wait: 1s\n"+steps.String()+listed(count))
		})
	})
}

// BenchmarkAddNetworksLive sends those commands through `wifistack shell` to `wifistack up`, which has a folder on
// disk. It counts the time of both.
func BenchmarkAddNetworksLive(b *testing.B) {
	forEachKind(b, func(b *testing.B, wifistack program, k networkKind) {
		tenfold(b, 100, func(count int) time.Duration { return k.addLive(b, wifistack, count) })
	})
}

// BenchmarkSavedNetworks goes from 1,000 to 10,000 saved networks, for a virtual minute in which the phone joins one.
func BenchmarkSavedNetworks(b *testing.B) {
	forEachKind(b, func(b *testing.B, wifistack program, k networkKind) {
		tenfold(b, 1000, func(count int) time.Duration {
			steps := "  - wait: 60s\n"
			if count > 0 {
				steps += "  - expect: connected\n"
			}
			return k.run(b, wifistack, count, steps)
		})
	})
}

// tenfold reports how the processor time of some work grows from one size to ten times that: as it is, and without
// the time for a size of 0, which is that of starting.
func tenfold(b *testing.B, size int, work func(size int) time.Duration) {
	const repeats = 3 // of the short runs, which vary most
	var none, small, large time.Duration
	for b.Loop() {
		for range repeats {
			none += work(0) / repeats
			small += work(size) / repeats
		}
		large += work(10 * size)
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(milliseconds(small)/float64(b.N), "cpu-ms@1x")
	b.ReportMetric(milliseconds(large)/float64(b.N), "cpu-ms@10x")
	b.ReportMetric(large.Seconds()/small.Seconds(), "x-cpu")
	b.ReportMetric((large-none).Seconds()/(small-none).Seconds(), "x-cpu-net")
}

// networkKind is a profile, and the security of the networks that it saves.
type networkKind struct{ android, security string }

func forEachKind(b *testing.B, benchmark func(*testing.B, program, networkKind)) {
	wifistack := build(b)
	for _, android := range []string{"5.1", "13", "15"} {
		for _, security := range []string{"open", "wpa2"} {
			b.Run(android+"/"+security, func(b *testing.B) { benchmark(b, wifistack, networkKind{android, security}) })
		}
	}
}

func (k networkKind) passphrase(i int) string {
	if k.security == "open" {
		return ""
	}
	return fmt.Sprintf("pass-%08d", i)
}

func (k networkKind) command(i int) string {
	return fmt.Sprintf("cmd wifi add-network net%d %s %s", i, k.security, k.passphrase(i))
}

func (k networkKind) entry(i int) string {
	return fmt.Sprintf("{ssid: net%d, security: %s, passphrase: %q}", i, k.security, k.passphrase(i))
}

// listed is a step that finds the last network to have been added.
func listed(count int) string {
	if count == 0 {
		return ""
	}
	return fmt.Sprintf("  - {expect: output, command: cmd wifi list-networks, matches: 'net%d '}\n", count-1)
}

// run plays steps on a phone with that many networks saved. A router offers the last of them.
func (k networkKind) run(b *testing.B, wifistack program, saved int, steps string) time.Duration {
	entries := make([]string, saved)
	for i := range entries {
		entries[i] = k.entry(i)
	}
	world := fmt.Sprintf("version: 1\naccess_points: [%s]\ndevices:\n  - android: %q\n    networks: [%s]\nsteps:\n%s",
		k.entry(saved-1), k.android, strings.Join(entries, ",\n      "), steps)
	_, spent := wifistack.run(b, "run", worldFile(b, world))
	return spent.cpu
}

func (k networkKind) addLive(b *testing.B, wifistack program, count int) time.Duration {
	dir := b.TempDir()
	up := exec.CommandContext(b.Context(), string(wifistack), "up", "--dir", dir, "--android", k.android)
	stdout, err := up.StdoutPipe()
	require.NoError(b, err)
	require.NoError(b, up.Start())
	greeting, err := bufio.NewReader(stdout).ReadString('\n')
	require.NoError(b, err)
	require.Contains(b, greeting, "ready")

	var commands bytes.Buffer
	for i := range count {
		fmt.Fprintln(&commands, k.command(i))
	}
	fmt.Fprintln(&commands, "cmd wifi list-networks")
	shell := exec.CommandContext(b.Context(), string(wifistack), "shell", "--dir", dir)
	shell.Stdin = &commands
	output, err := shell.CombinedOutput()
	require.NoError(b, err, "%s", output)
	require.GreaterOrEqual(b, bytes.Count(output, []byte(" net")), count)

	require.NoError(b, up.Process.Signal(os.Interrupt))
	_, _ = io.Copy(io.Discard, stdout)
	require.NoError(b, up.Wait())
	used := func(p *os.ProcessState) time.Duration { return p.UserTime() + p.SystemTime() }
	return used(up.ProcessState) + used(shell.ProcessState)
}
