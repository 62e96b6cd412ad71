package sim

import (
	"crypto/sha256"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"time"
)

// PID identifies a process within its host.
type PID int32

// UID identifies a user. Android gives one to each app and system service.
type UID uint32

// Process is an emulated process: an owner of tasks, timers and sockets, which
// all end with it. It is a layer's one handle on the world.
type Process struct {
	sched *Scheduler
	host  *Host
	name  string
	pid   PID
	uid   UID

	tasks   []*Task
	held    []*Task // runnable, but the process is stopped
	sockets []*Socket
	timers  []*Timer // those that are set, in no order
	random  *rand.ChaCha8

	onTerminate func()
	onExit      []*func()
	gone        Cond
	stopped     bool
	exited      bool
}

// Spawn creates a process with no tasks yet.
func (h *Host) Spawn(name string, uid UID) *Process {
	p := &Process{sched: h.sched, host: h, name: name, pid: PID(h.newID()), uid: uid}
	h.processes = append(h.processes, p)
	return p
}

// Name returns the name that ps shows.
func (p *Process) Name() string { return p.name }

// PID returns the process id.
func (p *Process) PID() PID { return p.pid }

// UID returns the user that the process runs as.
func (p *Process) UID() UID { return p.uid }

// Host returns the machine that the process runs on.
func (p *Process) Host() *Host { return p.host }

// Scheduler returns the scheduler of the process's world.
func (p *Process) Scheduler() *Scheduler { return p.sched }

// Now returns the time since the world began.
func (p *Process) Now() time.Duration { return p.sched.now }

// Sleep suspends the calling task for d.
func (p *Process) Sleep(d time.Duration) { p.sched.Sleep(d) }

// Go starts fn as a task of p. It first runs when the caller waits.
func (p *Process) Go(name string, fn func()) {
	if p.exited || p.sched.closed {
		return
	}
	t := p.sched.start(p, name, fn)
	t.id = int(p.pid)
	if len(p.tasks) > 0 {
		t.id = p.host.newID()
	}
	p.tasks = append(p.tasks, t)
}

// Current returns the running task, or nil inside a timer's function.
func (s *Scheduler) Current() *Task { return s.current }

// Entropy returns the process's stream of random bytes. It follows from the
// world's seed, so it must never make a real secret.
func (p *Process) Entropy() io.Reader { return p.source() }

// Rand returns random numbers from the same stream as [Process.Entropy].
func (p *Process) Rand() *rand.Rand { return rand.New(p.source()) }

// source gives each process a stream of its own, so that one device's draws do
// not disturb another's. The time tells a rebooted host from its former self.
func (p *Process) source() *rand.ChaCha8 {
	if p.random == nil {
		label := fmt.Appendf(nil, "%d/%q/%q/%d/%d", p.sched.config.Seed, p.host.name, p.name, p.pid, p.sched.now)
		p.random = rand.NewChaCha8(sha256.Sum256(label))
	}
	return p.random
}

// OnTerminate sets the handler for SIGTERM. It must not wait.
func (p *Process) OnTerminate(handler func()) { p.onTerminate = handler }

// Terminate sends SIGTERM: it calls the handler, or kills p if there is none.
func (p *Process) Terminate() {
	if p.onTerminate == nil || p.exited {
		p.Kill()
		return
	}
	p.onTerminate()
}

// Kill ends the process at once, like SIGKILL. Its sockets close, then the
// OnExit functions run. Its tasks run only their deferred calls; a task that
// kills its own process goes on until it next waits.
func (p *Process) Kill() {
	if p.exited {
		return
	}
	p.exited = true
	p.host.processes = slices.DeleteFunc(p.host.processes, func(other *Process) bool { return other == p })
	for _, t := range p.tasks {
		t.kill()
	}
	p.Continue()
	for len(p.timers) > 0 && !p.sched.closed { // Close drops them all at once
		p.timers[len(p.timers)-1].Stop()
	}
	for len(p.sockets) > 0 {
		p.sockets[len(p.sockets)-1].Close()
	}
	for _, fn := range p.onExit {
		(*fn)()
	}
	p.onExit, p.onTerminate = nil, nil
	p.gone.Broadcast()
}

// Stop freezes the process's tasks, like SIGSTOP: this is how a daemon hangs.
func (p *Process) Stop() { p.stopped = !p.exited }

// Continue undoes Stop, like SIGCONT.
func (p *Process) Continue() {
	for _, t := range p.held {
		p.sched.runnable.Push(t)
	}
	p.stopped, p.held = false, nil
}

// Stopped reports whether the process is frozen.
func (p *Process) Stopped() bool { return p.stopped }

// Exited reports whether the process has ended.
func (p *Process) Exited() bool { return p.exited }

// OnExit has fn called when the process ends, or now if it has. fn must not wait.
func (p *Process) OnExit(fn func()) { p.WatchExit(fn) }

// WatchExit is OnExit for something that may end before the process, and then calls cancel.
func (p *Process) WatchExit(fn func()) (cancel func()) {
	if p.exited {
		fn()
	} else {
		p.onExit = append(p.onExit, &fn)
	}
	return func() {
		if !p.exited { // or the list is being walked
			p.onExit = slices.DeleteFunc(p.onExit, func(other *func()) bool { return other == &fn })
		}
	}
}

// WaitExit waits for the process to end, and reports false on timeout.
func (p *Process) WaitExit(timeout time.Duration) bool {
	return p.sched.WaitUntil(&p.gone, "exit of "+p.name, timeout, p.Exited)
}
