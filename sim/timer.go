package sim

import (
	"time"

	"github.com/wifistack/wifistack/sim/trace"
)

// Timer runs a function later. Timers due at the same time fire in the order
// in which they were set. A timer ends with its process.
type Timer struct {
	sched *Scheduler
	when  time.Duration
	slot  int // one more than the place in the heap; 0 if not in it
	cause trace.ID

	proc    *Process
	place   int // in proc.timers, while it is in the heap
	fn      func()
	period  time.Duration
	loop    *Loop // if set, fn runs there
	posted  bool  // fired, and waiting for its turn in loop
	sleeper *Task // if set, the timer is this task's timeout
}

// NewTimer returns a stopped timer for fn. Like an interrupt handler, fn runs
// outside any task and must not wait; [Loop.NewTimer] has no such limit.
func (p *Process) NewTimer(fn func()) *Timer { return &Timer{sched: p.sched, proc: p, fn: fn} }

// AfterFunc returns a new timer, set to fire after d.
func (p *Process) AfterFunc(d time.Duration, fn func()) *Timer {
	t := p.NewTimer(fn)
	t.Reset(d)
	return t
}

// Reset sets the timer to fire once, after d. What it does is traced as an
// effect of the current cause.
func (t *Timer) Reset(d time.Duration) {
	t.period, t.cause = 0, t.sched.cause
	t.schedule(d)
}

// Repeat sets the timer to fire after first and then every period. Periodic
// work belongs to no request, so it has no cause in the trace.
func (t *Timer) Repeat(first, period time.Duration) {
	t.period, t.cause = period, 0
	t.schedule(first)
}

// Stop cancels the timer. It does nothing to a nil or stopped one.
func (t *Timer) Stop() {
	if t == nil {
		return
	}
	t.posted = false
	if t.slot != 0 && !t.sched.closed {
		t.sched.timers.remove(t)
	}
}

// Pending reports whether the timer's function is still to run.
func (t *Timer) Pending() bool { return t != nil && (t.slot != 0 || t.posted) }

// Remaining returns how long a pending timer has to go.
func (t *Timer) Remaining() time.Duration { return t.sched.until(t.when) }

func (t *Timer) schedule(d time.Duration) {
	s := t.sched
	if s.closed || t.proc != nil && t.proc.exited {
		return
	}
	s.timerSeq++
	t.when, t.posted = s.deadline(max(d, 0)), false
	s.timers.set(alarm{when: t.when, seq: s.timerSeq, timer: t})
}

// enlist and delist keep a process's list of the timers that are set, so that its end can stop them. One that
// stayed set would keep all that its function reaches in memory.
func (t *Timer) enlist() {
	if p := t.proc; p != nil {
		t.place = len(p.timers)
		p.timers = append(p.timers, t)
	}
}

func (t *Timer) delist() {
	if p := t.proc; p != nil {
		end := len(p.timers) - 1
		last := p.timers[end]
		last.place = t.place
		p.timers[t.place] = last
		p.timers[end] = nil
		p.timers = p.timers[:end]
	}
}

func (s *Scheduler) fireNext() {
	t := s.timers[0].timer
	if t.when > s.now {
		s.now, s.streak = t.when, 0
	}
	if t.period > 0 {
		t.schedule(t.period)
	} else {
		s.timers.remove(t)
	}
	s.cause = t.cause
	switch {
	case t.sleeper != nil:
		t.sleeper.timedOut = true
		t.sleeper.wake()
	case t.loop != nil:
		t.posted = true
		t.loop.Post(t.runPosted)
	default:
		t.fn()
	}
}

// runPosted honours a Stop or Reset that came while the timer waited in its loop.
func (t *Timer) runPosted() {
	if t.posted {
		t.posted = false
		t.fn()
	}
}
