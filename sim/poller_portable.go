//go:build !linux || portable

package sim

import (
	"runtime"
	"time"
)

// poller is the real clock's view of the outside. Sockets in memory cannot be
// reached from there, so it hears only of other goroutines, through [Scheduler.Do].
type poller struct {
	wakeup chan struct{}
	alarm  *time.Timer
	looks
}

func newPoller() (*poller, error) {
	return &poller{wakeup: make(chan struct{}, 1), alarm: time.NewTimer(Forever)}, nil
}

func (p *poller) interrupt() {
	select {
	case p.wakeup <- struct{}{}:
	default: // one is on its way
	}
}

func (p *poller) close() { p.alarm.Stop() }

// wait sleeps for up to timeout, and reports false if all that time passed with no input.
func (p *poller) wait(timeout time.Duration) bool {
	p.alarm.Reset(timeout)
	select {
	case <-p.wakeup:
		return true
	case <-p.alarm.C:
		return len(p.wakeup) > 0
	}
}

// poll lets other goroutines run, as WebAssembly has one thread and interrupts nobody.
func (*poller) poll(*Cond) { runtime.Gosched() }

// The rest is about descriptors, of which there are none.

func (*poller) add(*Socket) error             { return nil }
func (*poller) remove(*Socket)                {}
func (*poller) watchRoom(*Socket, bool) error { return nil }
func (*poller) charge(*Socket)                {}
