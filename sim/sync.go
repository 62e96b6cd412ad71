package sim

import (
	"slices"
	"time"

	"github.com/wifistack/wifistack/internal/ring"
	"github.com/wifistack/wifistack/sim/trace"
)

// Cond is a place where tasks wait, like a wait queue in Linux. The zero value
// is ready to use. A woken task continues the trace of whatever woke it.
type Cond struct {
	waiters []*Task
}

// Wait suspends the calling task until c is signalled, and reports false if the
// timeout came first. reason shows in [Scheduler.Waiting].
func (s *Scheduler) Wait(c *Cond, reason string, timeout time.Duration) bool {
	if timeout <= NoWait {
		return false
	}
	t := s.running()
	c.waiters = append(c.waiters, t)
	defer c.remove(t)
	return s.park(reason, timeout)
}

// WaitThen is Wait for a task whose function is about to return. The task lives on, and once c is signalled it goes
// on by calling then. Meanwhile it has no stack, which would be most of the cost of a thread that is nearly always
// idle. Mach calls this blocking with a continuation.
func (s *Scheduler) WaitThen(c *Cond, reason string, then func()) {
	t := s.running()
	if t.proc == nil {
		panic("sim: WaitThen, Serve and ServeThen are for a task from Process.Go")
	}
	c.waiters = append(c.waiters, t)
	t.waitingFor, t.restingOn, t.then, t.cause = reason, c, then, s.cause
}

// WaitUntil waits on c until done returns true, and reports false on timeout.
func (s *Scheduler) WaitUntil(c *Cond, reason string, timeout time.Duration, done func() bool) bool {
	for deadline := s.deadline(timeout); !done(); {
		if !s.Wait(c, reason, s.until(deadline)) {
			return done()
		}
	}
	return true
}

// Signal wakes the task that has waited longest, if there is one.
func (c *Cond) Signal() {
	for _, t := range c.waiters {
		if t.notify() {
			return
		}
	}
}

// Broadcast wakes every waiting task.
func (c *Cond) Broadcast() {
	for _, t := range c.waiters {
		t.notify()
	}
}

func (c *Cond) remove(t *Task) {
	if i := slices.Index(c.waiters, t); i >= 0 {
		c.waiters = slices.Delete(c.waiters, i, i+1)
	}
}

func (t *Task) notify() bool {
	if t.waitingFor == "" {
		return false
	}
	if cause := t.sched.cause; cause != 0 {
		t.cause = cause
	}
	t.wake()
	return true
}

// Mutex keeps other tasks out of a section that waits. Code that does not wait
// needs none. The zero value is unlocked.
type Mutex struct {
	held bool
	free Cond
}

// Lock waits for m. The caller keeps its own place in the trace.
func (s *Scheduler) Lock(m *Mutex, reason string) {
	cause := s.cause
	for m.held {
		s.Wait(&m.free, reason, Forever)
	}
	m.held, s.cause = true, cause
}

// Unlock releases m. Defer it, so that a killed task releases it too.
func (m *Mutex) Unlock() {
	m.held = false
	m.free.Broadcast()
}

// Queue passes values between tasks, each with the cause that sent it.
type Queue[T any] struct {
	sched  *Scheduler
	name   string
	items  ring.Buffer[queued[T]]
	filled Cond
	closed bool
}

type queued[T any] struct {
	value T
	cause trace.ID
}

// NewQueue returns an empty, unbounded queue. name shows in [Scheduler.Waiting].
func NewQueue[T any](p *Process, name string) *Queue[T] {
	return &Queue[T]{sched: p.sched, name: name}
}

// Put adds v at the back. It never waits. A closed queue drops v.
func (q *Queue[T]) Put(v T) {
	if !q.closed {
		q.items.Push(queued[T]{v, q.sched.cause})
		q.filled.Signal()
	}
}

// Get removes the front value and continues its trace. It reports false on
// timeout, or once the queue is closed and empty.
func (q *Queue[T]) Get(timeout time.Duration) (T, bool) {
	q.sched.WaitUntil(&q.filled, q.name, timeout, func() bool { return q.items.Len() > 0 || q.closed })
	item, ok := q.items.Pop()
	if ok {
		q.sched.cause = item.cause
	}
	return item.value, ok
}

// Len returns the number of values waiting.
func (q *Queue[T]) Len() int { return q.items.Len() }

// Close wakes the readers. They still get the values already queued.
func (q *Queue[T]) Close() {
	q.closed = true
	q.filled.Broadcast()
}
