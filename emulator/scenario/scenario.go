// Package scenario carries out the steps of a world file: shell commands,
// changes to the world, faults, waits and expectations. It is what
// `wifistack run` does with each file and seed.
package scenario

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/activity"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/internal/stephook"
	"github.com/wifistack/wifistack/emulator/shell"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/shortage"
	"github.com/wifistack/wifistack/sim"
)

// Failure is a step that did not go as the file said.
type Failure struct {
	Step worldfile.Step
	// Time is when it failed, since the world began.
	Time               time.Duration
	Expected, Happened string
}

func (f *Failure) Error() string {
	return fmt.Sprintf("%s\n  expected: %s\n  but:      %s", f.Step, f.Expected, strings.ReplaceAll(f.Happened, "\n", "\n            "))
}

// Play carries out steps in a world, and stops at the first that fails, with a
// [*Failure]. What they print goes to out. Only the world's owner, or one of its tasks, may call it.
//
// If this machine runs short there is no verdict, and the error wraps [emulator.ErrShortage].
func Play(ctx context.Context, w *emulator.World, steps []worldfile.Step, out io.Writer) error {
	p := newPlayer(ctx, w, out)
	failure := p.playAll(steps)
	if short := cmp.Or(w.Shortage(), p.short); short != nil {
		return short
	}
	if err := ctx.Err(); err != nil || failure == nil {
		return err
	}
	return failure
}

func newPlayer(ctx context.Context, w *emulator.World, out io.Writer) *player {
	return &player{ctx: ctx, world: w, out: out, heard: map[*emulator.Phone]*hearing{}}
}

func (p *player) playAll(steps []worldfile.Step) *Failure {
	for _, step := range steps {
		// Only the phones that are asked about keep their broadcasts.
		if expectation, ok := step.Action.(worldfile.Expectation); ok {
			if phone, err := p.world.Phone(expectation.Terms().Device); err == nil && p.heard[phone] == nil {
				defer p.listen(phone)()
			}
		}
	}
	for p.ahead = steps; len(p.ahead) > 0; p.ahead = p.ahead[1:] {
		p.world.Scheduler().SetCause(0)
		var failure *Failure
		stephook.Of(p.ctx)(p.ahead[0], func() { failure = p.play(p.ahead[0].Action) })
		if failure != nil {
			failure.Step, failure.Time = p.ahead[0], p.world.Now()
		}
		if failure != nil || p.ctx.Err() != nil {
			return failure
		}
	}
	return nil
}

type player struct {
	ctx   context.Context
	world *emulator.World
	out   io.Writer
	// ahead is the step that is under way, and those after it.
	ahead []worldfile.Step
	// output is that of the last shell step.
	output string
	heard  map[*emulator.Phone]*hearing
	// news is signalled by each broadcast, and by the kernel of a radio that is being watched.
	news sim.Cond
	// short is set if a step could not write a file of its own for want of descriptors or space.
	short error
}

// hearing holds the actions that a phone has broadcast since the last step that did something.
type hearing struct{ actions []string }

func (p *player) listen(phone *emulator.Phone) (stop func()) {
	h := &hearing{}
	p.heard[phone] = h
	return phone.OnBroadcast(func(intent activity.Intent) {
		h.add(intent.Action)
		p.news.Broadcast()
	})
}

func (p *player) play(action worldfile.Action) *Failure {
	switch a := action.(type) {
	case worldfile.Wait:
		p.sleep(a.Duration)
		return nil
	case worldfile.Expectation:
		return p.expect(a)
	}
	for _, h := range p.heard {
		h.actions = nil
	}
	var err error
	switch a := action.(type) {
	case worldfile.Shell:
		return p.shell(a)
	case worldfile.Control:
		err = p.world.Apply(a, p.out)
	default:
		err = fmt.Errorf("%T is not a step; pass a value, not a pointer", action)
	}
	if short := shortage.In(err); short != nil {
		p.short = short
	}
	if err != nil {
		return &Failure{Expected: "the step to succeed", Happened: err.Error()}
	}
	return nil
}

// sleep goes in strides, to notice an interruption.
func (p *player) sleep(d time.Duration) {
	const stride = time.Second
	for ; d > 0 && p.ctx.Err() == nil; d -= stride {
		p.world.Sleep(min(d, stride))
	}
}

func (p *player) shell(step worldfile.Shell) *Failure {
	phone, err := p.world.Phone(step.Device)
	if err == nil {
		p.output, err = shell.Run(phone, step.Command)
		_, _ = io.WriteString(p.out, p.output) // it is only commentary
	}
	_, exited := errors.AsType[*shell.ExitError](err)
	switch {
	case step.Fails && err == nil:
		return &Failure{Expected: "the command to fail", Happened: "it succeeded" + quoteOutput(p.output)}
	case err != nil && (!step.Fails || !exited):
		return &Failure{Expected: "the command to succeed", Happened: err.Error()}
	}
	return nil
}

// quoteOutput shows the end of what a command printed.
func quoteOutput(output string) string {
	const most = 15
	output = strings.TrimRight(output, "\n")
	if output == "" {
		return " and printed nothing"
	}
	lines := strings.Split(output, "\n")
	if len(lines) > most {
		lines = append([]string{fmt.Sprintf("(%d earlier lines)", len(lines)-most)}, lines[len(lines)-most:]...)
	}
	return " and printed:\n" + strings.Join(lines, "\n")
}
