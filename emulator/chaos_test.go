package emulator_test

import (
	"crypto/sha256"
	"encoding/hex"
	"flag"
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/trace"
)

var (
	chaosSeeds    = flag.String("chaos", "", "the seeds for TestChaos, as N or FIRST-LAST")
	chaosProfiles = []worldfile.Android{worldfile.Android5, worldfile.Android13, worldfile.Android15}
)

const (
	// usualSeeds of each profile are enough to draw everything.
	usualSeeds = 100
	// One seed in repeatEvery runs twice, and must give the same trace and capture.
	repeatEvery = 100
)

// TestChaos does random things to a world. Once they stop, the phone must be
// connected again, with every layer agreeing, and with nothing lost or leaked.
//
//	go test ./emulator -run TestChaos/15 -chaos 0-9999 -timeout 0
func TestChaos(t *testing.T) {
	first, last := seedsToRun(t)
	defer debug.SetGCPercent(debug.SetGCPercent(800)) // the heap is small, and the worlds are many
	for _, android := range chaosProfiles {
		t.Run(string(android), func(t *testing.T) {
			drawn := tally{offered: map[string]bool{}, counts: map[string]int{}}
			forEachSeed(t, first, last, func(t *testing.T, seed sim.Seed) {
				t.Cleanup(func() {
					if t.Failed() {
						t.Logf("replay: go test ./emulator -run TestChaos/%s -chaos %d", android, seed)
					}
				})
				if seed%repeatEvery == repeatEvery-1 {
					require.Equal(t, recordChaos(t, android, seed), recordChaos(t, android, seed), "two runs")
				}
				c := playChaos(t, android, emulator.Options{Seed: seed})
				if seed < usualSeeds {
					drawn.add(t, c)
				}
			})
			if drawn.seeds == usualSeeds {
				drawn.hasEverything(t, android)
			}
		})
	}
}

func TestRandomStoriesRepeatOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	record := func(cores int) []chaosRecord {
		runtime.GOMAXPROCS(cores)
		records := make([]chaosRecord, len(chaosProfiles))
		t.Run(fmt.Sprint(cores, " cores"), func(t *testing.T) {
			for n, android := range chaosProfiles {
				t.Run(string(android), func(t *testing.T) {
					t.Parallel()
					records[n] = recordChaos(t, android, 1)
				})
			}
		})
		return records
	}
	require.Equal(t, record(1), record(8))
}

// chaosRecord has a run's story, and the digests of its trace and capture.
type chaosRecord struct{ trace, capture, story string }

func recordChaos(t *testing.T, android worldfile.Android, seed sim.Seed) chaosRecord {
	steps, capture := sha256.New(), sha256.New()
	recorder := &trace.Recorder{Limit: 1, OnEvent: func(e trace.Event) {
		fmt.Fprintln(steps, e.ID, e.Parent, int64(e.Time), e.PID, e.Name, e.Detail)
	}}
	c := playChaos(t, android, emulator.Options{Seed: seed, Trace: recorder, Capture: capture})
	require.NoError(t, c.StopCapture())
	return chaosRecord{
		hex.EncodeToString(steps.Sum(nil)), hex.EncodeToString(capture.Sum(nil)), strings.Join(c.story, "\n"),
	}
}

// forEachSeed also checks that the closed worlds leave nothing behind.
func forEachSeed(t *testing.T, first, last sim.Seed, test func(*testing.T, sim.Seed)) {
	const batch = 100 // each parallel test that waits for its turn costs the collector time
	temp := t.TempDir()
	t.Setenv("TMPDIR", temp)
	require.NoError(t, os.WriteFile(temp+"/poll", nil, 0o600)) // Go opens its poller at the first file
	require.NoError(t, os.Remove(temp+"/poll"))
	goroutines, descriptors := goleak.IgnoreCurrent(), openDescriptors(t)
	for from := first; from <= last; from += batch {
		to := min(from+batch-1, last)
		t.Run(fmt.Sprintf("%d-%d", from, to), func(t *testing.T) {
			for seed := from; seed <= to; seed++ {
				t.Run(fmt.Sprint(seed), func(t *testing.T) {
					t.Parallel()
					test(t, seed)
				})
			}
		})
	}
	goleak.VerifyNone(t, goroutines)
	require.LessOrEqual(t, openDescriptors(t), descriptors, "descriptors after Close")
	left, err := os.ReadDir(temp)
	require.NoError(t, err)
	require.Empty(t, left, "files after Close")
}

func seedsToRun(t *testing.T) (first, last sim.Seed) {
	switch {
	case *chaosSeeds == "" && testing.Short():
		return 0, usualSeeds/10 - 1
	case *chaosSeeds == "":
		return 0, usualSeeds - 1
	}
	seeds := *chaosSeeds
	if !strings.Contains(seeds, "-") {
		seeds += "-" + seeds
	}
	_, err := fmt.Sscanf(seeds, "%d-%d", &first, &last)
	require.True(t, err == nil && first <= last, "-chaos takes a seed or a range, like 0-9999")
	return first, last
}

// openDescriptors counts nothing on a host that has no /proc.
func openDescriptors(t *testing.T) int {
	if runtime.GOOS != "linux" {
		return 0
	}
	open, err := os.ReadDir("/proc/self/fd")
	require.NoError(t, err)
	return len(open)
}
