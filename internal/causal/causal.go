// Package causal keeps a request's trace in one piece where a layer sets work
// aside, hands it to several receivers, or starts upkeep of its own. The
// scheduler does the same for sockets, timers and its own queues. Layer code
// says which of these it is doing, and never handles a cause itself.
package causal

import (
	"iter"

	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/trace"
)

// Place is a point in a trace, from which work can go on later. The zero value
// is no place, and resuming it changes nothing.
type Place struct {
	sched *sim.Scheduler
	step  trace.ID
}

// Here returns the place of the running code.
func Here(p *sim.Process) Place { return Place{p.Scheduler(), p.Scheduler().Cause()} }

// Resume makes the running code go on from the place.
func (at Place) Resume() {
	if at.sched != nil {
		at.sched.SetCause(at.step)
	}
}

// Branch runs fn as an effect of the place. The caller then goes on from its own.
func (at Place) Branch(fn func()) {
	if at.sched != nil {
		defer at.sched.SetCause(at.sched.Cause())
	}
	at.Resume()
	fn()
}

// Aside runs fn on a branch of its own: the caller goes on beside it, not after it.
func Aside(p *sim.Process, fn func()) { Here(p).Branch(fn) }

// Detached runs fn, and the timers that it sets, as part of no request.
func Detached(p *sim.Process, fn func()) { Place{sched: p.Scheduler()}.Branch(fn) }

// InRequest reports whether the running code works for a request that is being traced.
func InRequest(p *sim.Process) bool { return p.Scheduler().Cause() != 0 && p.Tracing() }

// Each yields the items, each on a branch of its own, so that none seems to follow from the one before.
func Each[T any](p *sim.Process, items []T) iter.Seq[T] {
	return func(yield func(T) bool) {
		fork := Here(p)
		defer fork.Resume()
		for _, item := range items {
			fork.Resume()
			if !yield(item) {
				return
			}
		}
	}
}
