//go:build linux && !portable

package exec

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/scenario"
	"github.com/wifistack/wifistack/emulator/worldfile"
)

// listedSteps is how many unfinished steps are named.
const listedSteps = 5

// steps plays a world's steps beside the command. The command decides when the run ends.
type steps struct {
	world  *emulator.World
	config *Config
	stop   func() []worldfile.Step
	failed bool
}

// startSteps returns when the steps first wait, so that those before have taken effect when the command starts.
func startSteps(world *emulator.World, config *Config) *steps {
	s := &steps{world: world, config: config, stop: func() []worldfile.Step { return nil }}
	if len(config.World.Steps) > 0 {
		s.stop = scenario.Start(world, config.World.Steps, cmp.Or(config.StepOutput, io.Discard), s.fail)
	}
	return s
}

func (s *steps) fail(failure *scenario.Failure) {
	s.failed = true
	if s.world.Shortage() != nil {
		place := s.place(failure.Step)
		s.config.Report(fmt.Errorf("%sthe steps end without a verdict, as %w", place, emulator.ErrShortage))
		return
	}
	s.config.Report(fmt.Errorf("%s%w\n  at:       %v of world time",
		s.place(failure.Step), failure, failure.Time.Round(time.Millisecond)))
}

// end reports the steps that the command did not leave time for. An expectation among them has failed, as nobody
// has seen it come true.
func (s *steps) end() {
	s.world.Scheduler().Settle() // one may be looking at the command's last deed
	left := s.stop()
	if len(left) == 0 {
		return
	}
	s.failed = slices.ContainsFunc(left, func(step worldfile.Step) bool {
		_, expects := step.Action.(worldfile.Expectation)
		return expects
	})
	var text strings.Builder
	for _, step := range left[:min(len(left), listedSteps)] {
		fmt.Fprintf(&text, "\n  %s%s", s.place(step), step)
	}
	if len(left) > listedSteps {
		fmt.Fprintf(&text, "\n  and %d more", len(left)-listedSteps)
	}
	if s.failed {
		text.WriteString("\nan expectation that is left counts as failed; keep the command running for longer")
	}
	s.config.Report(fmt.Errorf("the command ended before these steps did:%s", &text))
}

// statusShort is the exit status that says that this machine ran short.
const statusShort = 3

// status is what takes the place of a command's 0, as `wifistack run` would end.
func (s *steps) status() int {
	switch {
	case !s.failed:
		return 0
	case s.world.Shortage() != nil:
		return statusShort
	}
	return 1
}

// place names a step's line as compilers do. One that was written in Go has none.
func (s *steps) place(step worldfile.Step) string {
	if step.Line == 0 {
		return ""
	}
	return fmt.Sprintf("%s:%d: ", s.config.World.Path, step.Line)
}
