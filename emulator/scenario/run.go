package scenario

import (
	"cmp"
	"context"
	"errors"
	"io"
	"time"

	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/shortage"
	"github.com/wifistack/wifistack/sim"
)

// Result is how one run of a scenario went.
type Result struct {
	// Err is nil if it passed, a [*Failure] if a step failed, and otherwise why it could not run.
	// It wraps [emulator.ErrShortage] if this machine ran short, whatever the steps made of that.
	Err error
	// Phones are as they stood at the end.
	Phones []emulator.PhoneStatus
	// Time is how long it took in the world.
	Time time.Duration
}

// Run boots a world, plays its steps and closes it. What the steps print goes to
// out. A capture that cannot be written ends the run.
func Run(ctx context.Context, desc worldfile.World, options emulator.Options, out io.Writer) (result Result) {
	desc, err := desc.Complete()
	if err != nil {
		return Result{Err: err}
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var captureErr error
	tell := options.OnCaptureFailure
	options.OnCaptureFailure = func(err error) {
		captureErr = err
		cancel()
		if tell != nil {
			tell(err)
		}
	}
	tellShortage := options.OnShortage
	options.OnShortage = func(err error) {
		cancel()
		if tellShortage != nil {
			tellShortage(err)
		}
	}
	w, err := emulator.Boot(desc, options)
	if err != nil {
		return Result{Err: err}
	}
	defer func() {
		switch stuck := recover().(type) {
		case nil:
		case *sim.StuckError:
			result.Err = stuck
		default:
			panic(stuck)
		}
		result.Phones, result.Time = w.Status().Phones, w.Now()
		closeErr := w.Close()
		short := cmp.Or(shortage.In(w.Shortage()), shortage.In(result.Err), shortage.In(closeErr))
		switch {
		case short != nil:
			result.Err = short
		case closeErr != nil:
			result.Err = errors.Join(result.Err, closeErr)
		}
	}()
	err = Play(ctx, w, desc.Steps, out)
	return Result{Err: cmp.Or(captureErr, err)}
}
