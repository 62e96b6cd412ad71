// Package wifitest gives a Go test a whole world in one call: phones with every
// layer, access points, and the air between them, on the virtual clock.
//
//	func TestJoin(t *testing.T) {
//		w := wifitest.Boot(t, wifitest.Config{})
//		w.Inject(worldfile.DropFrames{Frames: worldfile.Frames{Kind: air.Handshake3}, Rule: worldfile.Rule{Times: 1}})
//		info := w.Join("HomeNet")
//		...
//	}
//
// Worlds share nothing, so tests may run in parallel. Time passes only inside
// calls that wait, and every wait has a limit. When a test fails, its log gets
// the seed, what each task was waiting for, and the end of the trace.
//
// To test one layer alone, use the fake of its neighbour: each is in a package
// beside the layer that it stands for, such as hal/haltest.
package wifitest

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/tracefmt"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/trace"
)

// SeedVariable names the environment variable that replaces the default seed, 1.
const SeedVariable = "WIFISTACK_SEED"

const (
	// DefaultLimit is how much virtual time a wait gets unless [Config.Limit] says otherwise.
	DefaultLimit = time.Minute
	// deadlockLimit ends a wait that has no limit of its own. It passes in a moment.
	deadlockLimit = 15 * time.Minute
	keptSteps     = 100_000
	reportedSteps = 30
)

// Config describes a test's world. The zero value is the built-in one.
type Config struct {
	// World, if set, replaces the built-in world.
	World *worldfile.World
	// YAML, in place of World, is the text of a world file.
	YAML string
	// Android, if set, is the profile of every phone.
	Android worldfile.Android
	// Seed defaults to the value of [SeedVariable], or else 1.
	Seed sim.Seed
	// Layers puts layers of one's own into every phone.
	Layers emulator.Layers
	// Points are those of one's own layers. [World.Count] needs them for a step that may never happen.
	Points []*trace.Point
	// Faults are in force from before the boot.
	Faults []worldfile.Fault
	// Limit is how much virtual time each of this package's waits gets.
	Limit time.Duration
	// Capture, if set, receives the air and netlink as pcapng.
	Capture io.Writer
}

// World is a running world. Where a method of [emulator.World] returns an
// error, the one of the same name here fails the test.
type World struct {
	*emulator.World
	tb    testing.TB
	desc  worldfile.World
	limit time.Duration
	trace *trace.Recorder
	mark  trace.ID
	known vocabulary
}

// Boot returns a world whose phones have switched Wi-Fi on. It belongs to the
// calling goroutine, and closes with the test.
func Boot(tb testing.TB, config Config) *World {
	tb.Helper()
	w := &World{tb: tb, limit: cmp.Or(config.Limit, DefaultLimit), known: newVocabulary(config.Points)}
	w.trace = &trace.Recorder{Limit: keptSteps, OnEvent: w.known.learn}
	var err error
	w.desc, err = config.describe()
	w.must(err)
	seed, err := config.seed()
	w.must(err)
	w.World, err = emulator.Boot(w.desc, emulator.Options{
		Seed: seed, Trace: w.trace, Layers: config.Layers, Capture: config.Capture,
		WaitLimit: max(deadlockLimit, w.limit), OnStuck: func(stuck *sim.StuckError) { tb.Fatal(stuck) },
		Prepare: func(world *emulator.World) error {
			for _, fault := range config.Faults {
				if err := world.Inject(fault); err != nil {
					return err
				}
			}
			return nil
		},
	})
	if err != nil {
		tb.Fatalf("boot with seed %d: %v\n%s", seed, err, w.traceEnd())
	}
	w.Mark()
	tb.Cleanup(func() {
		if tb.Failed() {
			tb.Log(w.report())
		}
		if err := w.Close(); err != nil {
			tb.Error(err)
		}
	})
	return w
}

func (c Config) describe() (desc worldfile.World, err error) {
	switch {
	case c.World != nil && c.YAML != "":
		return desc, fmt.Errorf("both Config.World and Config.YAML are set; give one")
	case c.World != nil:
		desc, err = c.World.Complete()
	case c.YAML != "":
		desc, err = worldfile.Parse("Config.YAML", []byte(c.YAML))
	default:
		desc, err = worldfile.Builtin().Complete()
	}
	for i := range desc.Devices {
		desc.Devices[i].Android = cmp.Or(c.Android, desc.Devices[i].Android)
	}
	return desc, err
}

func (c Config) seed() (sim.Seed, error) {
	text := os.Getenv(SeedVariable)
	if c.Seed != 0 || text == "" {
		return cmp.Or(c.Seed, 1), nil
	}
	seed, err := strconv.ParseUint(text, 10, 64)
	if err != nil {
		return 0, fmt.Errorf("%s is %q; set it to a number", SeedVariable, text)
	}
	return sim.Seed(seed), nil
}

func (w *World) must(err error) {
	w.tb.Helper()
	if err != nil {
		w.tb.Fatal(err)
	}
}

func (w *World) report() string {
	sched := w.Scheduler()
	return fmt.Sprintf("seed %d, at %v of virtual time\n\nwhat each task was waiting for:\n%s\n%s", sched.Seed(), w.Now(), sched.Waiting(), w.traceEnd())
}

func (w *World) traceEnd() string {
	events := slices.DeleteFunc(w.trace.Events(), func(e trace.Event) bool { return e.Minor })
	var text strings.Builder
	terminal := tracefmt.Terminal{Out: &text}
	if len(w.desc.Devices) > 0 {
		terminal.Device = w.desc.Devices[0].Name
	}
	_ = terminal.Rows(tracefmt.Everything(events[max(len(events)-reportedSteps, 0):])) // a Builder never fails
	return "the end of the trace:\n" + text.String()
}
