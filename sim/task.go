package sim

import (
	"fmt"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"github.com/wifistack/wifistack/sim/trace"
)

// Task is a thread of an emulated process.
type Task struct {
	name   string
	id     int
	sched  *Scheduler
	proc   *Process // nil for the owning goroutine and its guests
	then   func()   // what to run when it next gets a worker
	worker *worker  // nil before it starts, and while it waits in WaitThen

	waitingFor string // empty while runnable
	restingOn  *Cond  // that of WaitThen
	timeout    Timer
	timedOut   bool
	cause      trace.ID
	killed     bool
}

// Name returns the thread's name.
func (t *Task) Name() string { return t.name }

// unwind is the panic that takes a killed task off its stack.
type unwind struct{}

func (s *Scheduler) start(p *Process, name string, fn func()) *Task {
	t := &Task{name: name, sched: s, proc: p, then: fn, cause: s.cause}
	s.tasks++
	s.runnable.Push(t)
	return t
}

// run runs the task's function on a worker. The task ends with it, unless it has called WaitThen.
func (t *Task) run() {
	defer t.finish()
	fn := t.then
	if t.restingOn != nil {
		t.restingOn.remove(t)
	}
	t.then, t.restingOn = nil, nil
	if !t.killed {
		fn()
	}
}

func (t *Task) finish() {
	r := recover()
	if r == nil && t.then != nil {
		return
	}
	t.sched.tasks--
	if p := t.proc; p != nil {
		p.tasks = slices.DeleteFunc(p.tasks, func(other *Task) bool { return other == t })
	}
	if r != nil && r != (unwind{}) {
		// The panic resurfaces in the owning goroutine, which has lost this stack.
		panic(fmt.Sprintf("task %s: %v\n\n%s", t, r, debug.Stack()))
	}
}

func (t *Task) String() string {
	if t.proc == nil {
		return t.name
	}
	return t.proc.host.name + "/" + t.proc.name + "/" + t.name
}

func (s *Scheduler) resume(t *Task) {
	if p := t.proc; p != nil && p.stopped && !t.killed {
		p.held = append(p.held, t)
		return
	}
	s.current, s.cause = t, t.cause
	if t.worker == nil {
		t.worker = s.spare.take(t)
	}
	w := t.worker
	w.next()
	if w.task == nil {
		t.worker = nil
		s.spare.put(w)
	}
}

// park suspends the current task until it is woken, and reports false if the
// timeout woke it.
func (s *Scheduler) park(reason string, timeout time.Duration) bool {
	t := s.running()
	t.waitingFor, t.timedOut = reason, false
	if timeout != Forever {
		t.timeout.sched, t.timeout.sleeper = s, t
		t.timeout.Reset(timeout)
	}
	s.switchFrom(t)
	return !t.timedOut
}

// Yield lets the other runnable tasks go first.
func (s *Scheduler) Yield() {
	t := s.running()
	s.runnable.Push(t)
	s.switchFrom(t)
}

// running returns the task that is about to wait, after checking that it may.
func (s *Scheduler) running() *Task {
	switch t := s.current; {
	case t == nil:
		panic("sim: a timer's function must not wait: hand the work to a task or a Loop")
	case t.killed:
		panic(unwind{})
	case s.closed:
		panic(ErrClosed)
	case t.then != nil:
		panic("sim: a task must return after WaitThen, Serve or ServeThen")
	default:
		return t
	}
}

func (s *Scheduler) switchFrom(t *Task) {
	t.cause = s.cause
	if t == s.owner {
		s.parkedAt = s.now
		s.drive()
		s.cause = t.cause
		return
	}
	t.worker.yield(struct{}{})
	if t.killed {
		panic(unwind{})
	}
}

func (t *Task) wake() {
	if t.waitingFor == "" {
		return
	}
	t.waitingFor = ""
	t.timeout.Stop()
	t.sched.runnable.Push(t)
}

func (t *Task) kill() {
	t.killed = true
	t.wake()
}

// Waiting lists every task and what it waits for, one to a line.
func (s *Scheduler) Waiting() string {
	var out strings.Builder
	describe := func(t *Task) {
		switch {
		case t.waitingFor == "":
			fmt.Fprintf(&out, "%s: runnable\n", t)
		case t.timeout.Pending():
			fmt.Fprintf(&out, "%s: %s, until %v\n", t, t.waitingFor, t.timeout.when)
		default:
			fmt.Fprintf(&out, "%s: %s\n", t, t.waitingFor)
		}
	}
	describe(s.owner)
	for _, h := range s.hosts {
		for _, p := range h.processes {
			for _, t := range p.tasks {
				describe(t)
			}
		}
	}
	return out.String()
}

// StuckError is the panic of a blocking call that can never return.
type StuckError struct {
	Reason string
	Seed   Seed
	Time   time.Duration
	Tasks  string // from [Scheduler.Waiting]
}

func (e *StuckError) Error() string {
	return fmt.Sprintf("%s (seed %d, at %v)\n%s", e.Reason, e.Seed, e.Time, e.Tasks)
}

func (s *Scheduler) stuck(reason string) *StuckError {
	err := &StuckError{Reason: reason, Seed: s.config.Seed, Time: s.now, Tasks: s.Waiting()}
	s.owner.waitingFor = ""
	s.owner.timeout.Stop()
	if s.config.OnStuck != nil {
		s.config.OnStuck(err)
	}
	return err
}
