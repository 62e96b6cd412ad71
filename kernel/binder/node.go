package binder

import (
	"slices"

	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/internal/ring"
)

// Pointer names an object within the process that owns it. It is never zero.
type Pointer uint64

// Handle names another process's object. Like a file descriptor, it has a
// meaning only in the process that holds it.
type Handle uint32

// ContextManager is the handle that every process has from the start.
const ContextManager Handle = 0

// node is an object that has left its process at least once.
type node struct {
	proc    *Proc
	pointer Pointer
	refs    []*ref
	pins    int // buffers in its own process that name it

	busy  bool // a one-way call to it is queued for a thread, or running
	async ring.Buffer[*Transaction]
}

// ref is one process's handle on a node.
type ref struct {
	proc     *Proc
	node     *node
	handle   Handle
	count    int
	watching bool // the holder asked to hear of the node's death
}

func (p *Proc) nodeFor(pointer Pointer) *node {
	n := p.nodes[pointer]
	if n == nil {
		n = &node{proc: p, pointer: pointer}
		p.nodes[pointer] = n
	}
	return n
}

// Exports reports whether another process can still reach the object.
func (p *Proc) Exports(object Pointer) bool { return p.nodes[object] != nil }

func (n *node) unpin() {
	n.pins--
	n.collect()
}

func (n *node) collect() {
	if n.pins == 0 && len(n.refs) == 0 && !n.proc.dead {
		delete(n.proc.nodes, n.pointer)
		n.proc.hooks.Release(n.pointer)
	}
}

// refFor returns the process's one ref to n. A new one gets the lowest free handle.
func (p *Proc) refFor(n *node) *ref {
	if i := slices.IndexFunc(n.refs, func(r *ref) bool { return r.proc == p }); i >= 0 {
		return n.refs[i]
	}
	r := &ref{proc: p, node: n}
	if n == p.driver.contextManager {
		if old := p.refs[ContextManager]; old != nil {
			old.remove()
		}
	} else {
		if !slices.Contains(p.refs[1:], nil) {
			p.refs = append(p.refs, nil)
		}
		r.handle = Handle(1 + slices.Index(p.refs[1:], nil))
	}
	p.refs[r.handle], n.refs = r, append(n.refs, r)
	return r
}

func (p *Proc) lookup(handle Handle) (*ref, error) {
	switch {
	case p.dead, handle == ContextManager && p.driver.contextManager == nil:
		return nil, ErrDead
	case handle == ContextManager:
		return p.refFor(p.driver.contextManager), nil
	case int(handle) >= len(p.refs) || p.refs[handle] == nil:
		return nil, ErrBadHandle
	}
	return p.refs[handle], nil
}

// Acquire is BC_ACQUIRE: it keeps a handle beyond the buffer that brought it.
func (p *Proc) Acquire(handle Handle) error {
	r, err := p.lookup(handle)
	if err == nil {
		r.count++
	}
	return err
}

// Release is BC_RELEASE, and undoes one Acquire. An unknown handle is ignored.
func (p *Proc) Release(handle Handle) {
	if r, err := p.lookup(handle); err == nil {
		r.release()
	}
}

func (r *ref) release() {
	r.count--
	if r.count == 0 && r.handle != ContextManager && !r.proc.dead {
		r.remove()
	}
}

func (r *ref) remove() {
	r.proc.ClearDeathNotification(r.handle)
	r.proc.refs[r.handle] = nil
	r.node.refs = slices.DeleteFunc(r.node.refs, func(other *ref) bool { return other == r })
	r.node.collect()
}

// RequestDeathNotification asks for one [Work] when the object's process has ended.
func (p *Proc) RequestDeathNotification(handle Handle) error {
	r, err := p.lookup(handle)
	if err != nil {
		return err
	}
	r.watching = true
	if r.node.proc.dead {
		r.reportDeath()
	}
	return nil
}

// ClearDeathNotification withdraws the request, and the notice if it is still queued.
func (p *Proc) ClearDeathNotification(handle Handle) {
	if int(handle) < len(p.refs) && p.refs[handle] != nil {
		p.refs[handle].watching = false
		p.todo = slices.DeleteFunc(p.todo, func(w Work) bool { return w.Transaction == nil && w.Died == handle })
	}
}

func (r *ref) reportDeath() {
	if !r.watching || r.proc.dead {
		return
	}
	r.watching = false
	dead := r.node.proc.owner
	causal.Aside(dead, func() {
		dead.Trace(pointDeath, "%s died; tell %s", dead.Name(), r.proc.owner.Name())
		r.proc.enqueue(Work{Died: r.handle, from: causal.Here(dead)})
	})
}
