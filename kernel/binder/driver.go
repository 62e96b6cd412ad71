// Package binder is the Binder driver, /dev/binder: it carries calls between the
// processes of one host, turns the objects inside them into handles, counts
// references and reports deaths. It models drivers/android/binder.c in Linux.
//
// Departures: the BC_ commands and BR_ returns are methods and results, not
// words in an ioctl's buffer. Every reference is strong, descriptors cannot be
// passed, and a process's buffer is a quota that never fragments.
package binder

import (
	"errors"
	"maps"
	"slices"

	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/sim"
)

// The ways in which the driver refuses.
var (
	// ErrDead is BR_DEAD_REPLY: the other process, or this one, has ended.
	ErrDead = errors.New("the process has died")
	// ErrNoSpace is BR_FAILED_REPLY for data that does not fit the receiver's buffer.
	ErrNoSpace = errors.New("no room in the receiver's Binder buffer: send less at a time")
	// ErrBadHandle is BR_FAILED_REPLY for a handle that the process does not hold.
	ErrBadHandle = errors.New("the process holds no such handle")
	// ErrBadObject is BR_FAILED_REPLY for a misplaced offset or an unknown object type.
	ErrBadObject = errors.New("malformed object in the transaction's data")
	// ErrBusy refuses a second context manager.
	ErrBusy = errors.New("the host already has a context manager")
)

// Driver is one host's Binder driver. The zero value is ready to use.
type Driver struct {
	contextManager *node
	procs          []*Proc
}

// Hooks are how the driver gets a process's attention. Neither may wait.
type Hooks struct {
	// Work says that [Proc.Next] has something. It stands for both poll and BR_SPAWN_LOOPER.
	Work func()
	// Release is BR_RELEASE: no other process can reach the object any more.
	Release func(Pointer)
}

// Proc is a process's open /dev/binder. It closes when the process ends.
type Proc struct {
	driver *Driver
	owner  *sim.Process
	hooks  Hooks

	nodes map[Pointer]*node
	refs  []*ref // by handle; nil where free

	bufferSize, used, usedAsync int

	todo     []Work
	serving  []*Transaction // accepted, and not yet freed
	awaiting []*Call
	dead     bool
}

// Work is a transaction to serve or, if there is none, a death to report.
type Work struct {
	Transaction *Transaction
	Died        Handle

	from causal.Place
}

// Open gives p the driver, with bufferSize bytes for what others send it.
func (d *Driver) Open(p *sim.Process, bufferSize int, hooks Hooks) *Proc {
	proc := &Proc{
		driver: d, owner: p, hooks: hooks, bufferSize: bufferSize, nodes: map[Pointer]*node{}, refs: make([]*ref, 1, 4),
	}
	d.procs = append(d.procs, proc)
	p.OnExit(proc.close)
	return proc
}

// BecomeContextManager makes the object the one that every process reaches as handle 0.
func (p *Proc) BecomeContextManager(object Pointer) error {
	switch {
	case p.dead:
		return ErrDead
	case p.driver.contextManager != nil:
		return ErrBusy
	}
	p.driver.contextManager = p.nodeFor(object)
	p.driver.contextManager.pins++
	return nil
}

// Pending returns how much work waits for any thread of the process.
func (p *Proc) Pending() int { return len(p.todo) }

// Next is binder_thread_read for a thread with nothing to do: it takes the
// oldest work and continues its trace. It never waits.
func (p *Proc) Next() (Work, bool) {
	if len(p.todo) == 0 {
		return Work{}, false
	}
	work := p.todo[0]
	p.todo = slices.Delete(p.todo, 0, 1)
	work.from.Resume()
	p.traceRead(work)
	return work, true
}

// traceRead records that a thread takes work out of the driver.
func (p *Proc) traceRead(work Work) {
	switch t := work.Transaction; {
	case !p.owner.Tracing():
	case t == nil:
		p.owner.Trace(pointRead, "BR_DEAD_BINDER: handle %d", work.Died)
	default:
		p.owner.Trace(pointRead, "BR_TRANSACTION: code %d from uid %d", t.buffer.Code, t.SenderUID)
	}
}

func (p *Proc) enqueue(work Work) {
	p.todo = append(p.todo, work)
	p.hooks.Work()
}

// Stats is what the driver holds for a process, as in /sys/kernel/debug/binder/stats.
type Stats struct {
	Nodes        int // its objects that others can reach
	Refs         int // its handles, apart from handle 0
	Transactions int // calls to it that are queued or running
	BufferUsed   int // bytes
}

// Stats returns the process's current figures.
func (p *Proc) Stats() Stats {
	stats := Stats{Nodes: len(p.nodes), Transactions: len(p.serving), BufferUsed: p.used}
	for _, r := range p.refs[1:] {
		if r != nil {
			stats.Refs++
		}
	}
	return stats
}

// Stats returns the figures of all living processes together.
func (d *Driver) Stats() (sum Stats) {
	for _, p := range d.procs {
		s := p.Stats()
		sum = Stats{
			sum.Nodes + s.Nodes, sum.Refs + s.Refs, sum.Transactions + s.Transactions, sum.BufferUsed + s.BufferUsed,
		}
	}
	return sum
}

// close fails the calls that the process was part of, and tells those who asked.
func (p *Proc) close() {
	p.dead, p.todo = true, nil
	p.driver.procs = slices.DeleteFunc(p.driver.procs, func(other *Proc) bool { return other == p })
	if manager := p.driver.contextManager; manager != nil && manager.proc == p {
		p.driver.contextManager = nil
	}
	nodes := p.nodes
	for _, pointer := range slices.Sorted(maps.Keys(nodes)) {
		for _, r := range nodes[pointer].refs {
			r.reportDeath()
		}
	}
	for _, call := range slices.Clone(p.awaiting) {
		call.finish(nil, ErrDead)
	}
	for _, t := range slices.Clone(p.serving) {
		t.Free()
	}
	for _, r := range p.refs {
		if r != nil {
			r.remove()
		}
	}
	clear(p.nodes)
}
