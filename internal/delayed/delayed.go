// Package delayed is the kernel's struct delayed_work: a timer whose function runs on a thread.
package delayed

import (
	"time"

	"github.com/wifistack/wifistack/sim"
)

// Work is a function that can be set to run later.
type Work struct {
	clock *sim.Timer
	due   bool // fired, and neither stopped nor set again since
}

// New returns work that is not set. When it is due, queue hands it to its thread.
func New(p *sim.Process, queue func(func()), fn func()) *Work {
	w := new(Work)
	run := func() {
		if w.due {
			w.due = false
			fn()
		}
	}
	w.clock = p.NewTimer(func() {
		w.due = true
		queue(run)
	})
	return w
}

// Reset sets the work to run once, after a while.
func (w *Work) Reset(after time.Duration) {
	w.due = false
	w.clock.Reset(after)
}

// Stop cancels the work, even if it already waits for its thread. It does nothing to nil.
func (w *Work) Stop() {
	if w != nil {
		w.due = false
		w.clock.Stop()
	}
}
