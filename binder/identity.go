package binder

import (
	kernel "github.com/wifistack/wifistack/kernel/binder"
	"github.com/wifistack/wifistack/sim"
)

// Identity is who made a call. The driver vouches for it.
type Identity struct {
	PID sim.PID // 0 in a one-way call
	UID sim.UID
}

// frame is the call that a thread is serving.
type frame struct {
	transaction *kernel.Transaction
	caller      Identity
}

// Caller is getCallingPid and getCallingUid: who made the call that this thread
// is serving. Outside a call it is the process itself.
func (p *Process) Caller() Identity {
	if f, ok := p.frames[p.owner.Scheduler().Current()]; ok {
		return f.caller
	}
	return p.self()
}

func (p *Process) self() Identity { return Identity{p.owner.PID(), p.owner.UID()} }

// ClearCallingIdentity makes [Process.Caller] the process itself until restore
// is called, so that calls to local objects use the process's own rights.
func (p *Process) ClearCallingIdentity() (restore func()) {
	task := p.owner.Scheduler().Current()
	return p.enter(task, frame{p.frames[task].transaction, p.self()})
}

func (p *Process) enter(task *sim.Task, f frame) (leave func()) {
	outer, nested := p.frames[task]
	p.frames[task] = f
	return func() {
		if nested {
			p.frames[task] = outer
		} else {
			delete(p.frames, task)
		}
	}
}
