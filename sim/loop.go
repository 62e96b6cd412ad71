package sim

import "time"

// Loop is an event loop, like hostap's eloop or Android's Looper: one task that
// runs posted functions, timers and socket handlers in turn. They may wait,
// which holds up the rest of the loop.
type Loop struct {
	proc *Process
	work *Queue[func()]
	quit bool
}

// NewLoop returns a loop. Some task of p must call [Loop.Run] or [Loop.Serve].
func (p *Process) NewLoop() *Loop {
	return &Loop{proc: p, work: NewQueue[func()](p, "event loop")}
}

// Run serves the loop until [Loop.Quit].
func (l *Loop) Run() {
	for !l.quit {
		if fn, ok := l.work.Get(Forever); ok && !l.quit {
			fn()
		}
	}
}

// Serve is Run as the last act of a task. It returns as soon as the loop is idle, and the task goes on serving
// without a stack of its own: see [Scheduler.WaitThen].
func (l *Loop) Serve() { l.ServeThen(func() {}) }

// ServeThen is Serve for a task that has to clean up after [Loop.Quit].
func (l *Loop) ServeThen(cleanUp func()) {
	var serve func()
	serve = func() {
		for !l.quit {
			fn, ok := l.work.Get(NoWait)
			if !ok {
				l.proc.sched.WaitThen(&l.work.filled, l.work.name, serve)
				return
			}
			fn()
		}
		cleanUp()
	}
	serve()
}

// Quit makes Run return after the current function. Queued work is dropped.
func (l *Loop) Quit() {
	l.quit = true
	l.work.Close()
}

// Post queues fn.
func (l *Loop) Post(fn func()) { l.work.Put(fn) }

// NewTimer returns a stopped timer whose function runs in the loop.
func (l *Loop) NewTimer(fn func()) *Timer {
	t := l.proc.NewTimer(fn)
	t.loop = l
	return t
}

// AfterFunc returns a new timer of the loop, set to fire after d.
func (l *Loop) AfterFunc(d time.Duration, fn func()) *Timer {
	t := l.NewTimer(fn)
	t.Reset(d)
	return t
}

// Watch calls handle for as long as socket may be readable, until it is closed.
// handle should receive once with [NoWait], put up with [ErrTimeout], and close
// the socket on any other error.
func (l *Loop) Watch(socket *Socket, handle func()) {
	queued := false
	var serve func()
	socket.onReadable = func() {
		if !queued && socket.readable() {
			queued = true
			l.Post(serve)
		}
	}
	serve = func() {
		if socket.readable() {
			handle()
		}
		queued = false
		socket.onReadable()
	}
	socket.onReadable()
}
