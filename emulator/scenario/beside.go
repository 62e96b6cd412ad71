package scenario

import (
	"context"
	"io"

	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/worldfile"
)

// Start is [Play] in the background, for an owner that has other things to do while the world runs. It returns
// once the steps have to wait. failed hears of a step that fails, inside the world, and must not wait.
//
// stop ends the play where it is, and returns the step that was under way and those after it. After a failure
// there are none.
func Start(
	w *emulator.World, steps []worldfile.Step, out io.Writer, failed func(*Failure),
) (stop func() (unfinished []worldfile.Step)) {
	p := newPlayer(context.Background(), w, out)
	proc := w.Scheduler().NewHost("world", w.Dir()).Spawn("steps", 0)
	proc.Go("main", func() {
		failure := p.playAll(steps)
		if failure != nil {
			p.ahead = nil
			failed(failure)
		}
	})
	w.Scheduler().Settle()
	return func() []worldfile.Step {
		proc.Kill()
		return p.ahead
	}
}
