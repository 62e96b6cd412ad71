package binder

import (
	"slices"
	"time"

	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/sim"
)

// Transaction is a call as its receiver sees it: BR_TRANSACTION.
type Transaction struct {
	// Target is the object called.
	Target Pointer
	// SenderPID and SenderUID are filled in by the driver, so they cannot be
	// forged. A one-way call has no pid.
	SenderPID sim.PID
	SenderUID sim.UID

	buffer buffer
	node   *node // nil once freed
	call   *Call // nil for a one-way call
	from   causal.Place
}

// Call is a two-way transaction as its sender sees it.
type Call struct {
	proc   *Proc
	parent *Call          // the call that the sending thread was serving
	nested []*Transaction // calls back into this thread
	wake   sim.Cond

	done  bool
	reply buffer
	err   error
	from  causal.Place // of the reply
}

// Transact is BC_TRANSACTION. It never waits. serving is the transaction that
// the calling thread is in the middle of, or nil. A one-way message returns no
// Call; any other must be awaited and closed.
func (p *Proc) Transact(handle Handle, m Message, serving *Transaction) (*Call, error) {
	r, err := p.lookup(handle)
	if err != nil {
		return nil, err
	}
	n, target := r.node, r.node.proc
	if target.dead {
		return nil, ErrDead
	}
	if p.owner.Tracing() {
		p.owner.Trace(pointTransaction, "handle %d → %s, %d bytes", handle, target.owner.Name(), len(m.Data))
	}
	t := &Transaction{Target: n.pointer, SenderUID: p.owner.UID(), node: n}
	t.buffer, err = target.copyIn(p, m)
	if err != nil {
		return nil, err
	}
	n.pins++
	target.serving = append(target.serving, t)
	t.from = causal.Here(p.owner)

	if m.Flags&OneWay != 0 {
		n.async.Push(t)
		n.nextAsync()
		return nil, nil
	}
	t.SenderPID, t.call = p.owner.PID(), &Call{proc: p}
	p.awaiting = append(p.awaiting, t.call)
	if serving != nil {
		t.call.parent = serving.call
	}
	// A thread of the target that is waiting for this very chain of calls does
	// the work, as it would if they were plain function calls.
	for outer := t.call.parent; outer != nil && !outer.done; outer = outer.parent {
		if outer.proc == target {
			outer.nested = append(outer.nested, t)
			outer.wake.Signal()
			return t.call, nil
		}
	}
	target.enqueue(Work{Transaction: t, from: t.from})
	return t.call, nil
}

// nextAsync lets one-way calls to an object through one at a time, which keeps their order.
func (n *node) nextAsync() {
	if n.busy || n.proc.dead {
		return
	}
	t, ok := n.async.Pop()
	if ok {
		n.busy = true
		n.proc.enqueue(Work{Transaction: t, from: t.from})
	}
}

// Message returns what was sent, with its objects in the receiver's terms.
func (t *Transaction) Message() Message { return t.buffer.Message }

// Reply is BC_REPLY. If the reply cannot be delivered, the caller gets the same
// error. It returns ErrDead if nobody waits for one.
func (t *Transaction) Reply(m Message) error {
	call := t.call
	if call == nil || call.done || t.node == nil {
		return ErrDead
	}
	m.Flags &^= OneWay
	sender := t.node.proc
	if sender.owner.Tracing() {
		sender.owner.Trace(pointReply, "reply → %s, %d bytes", call.proc.owner.Name(), len(m.Data))
	}
	reply, err := call.proc.copyIn(sender, m)
	call.finish(&reply, err)
	return err
}

// Free is BC_FREE_BUFFER, and ends the transaction. A caller that has no reply
// yet gets ErrDead.
func (t *Transaction) Free() {
	n := t.node
	if n == nil {
		return
	}
	t.node = nil
	n.proc.serving = slices.DeleteFunc(n.proc.serving, func(other *Transaction) bool { return other == t })
	t.buffer.free()
	if t.call != nil {
		t.call.finish(nil, ErrDead)
	} else {
		n.busy = false
		n.nextAsync()
	}
	n.unpin()
}

func (c *Call) finish(reply *buffer, err error) {
	if c.done {
		return
	}
	c.done, c.err, c.from = true, err, causal.Here(c.proc.owner)
	if reply != nil {
		c.reply = *reply
	}
	c.proc.awaiting = slices.DeleteFunc(c.proc.awaiting, func(other *Call) bool { return other == c })
	c.wake.Signal()
}

// Await is binder_thread_read for a thread that has made a call. It waits for
// the reply, and fails with sim.ErrTimeout if it is late. If it returns a
// transaction instead, serve that and wait again.
func (c *Call) Await(timeout time.Duration) (reply Message, nested *Transaction, err error) {
	owner := c.proc.owner
	request := causal.Here(owner)
	hasWork := func() bool { return c.done || len(c.nested) > 0 }
	woken := owner.Scheduler().WaitUntil(&c.wake, "Binder reply", timeout, hasWork)
	switch {
	case !woken:
		return Message{}, nil, sim.ErrTimeout
	case c.proc.dead:
		return Message{}, nil, ErrDead
	case len(c.nested) > 0:
		nested, c.nested = c.nested[0], c.nested[1:]
		nested.from.Resume()
		c.proc.traceRead(Work{Transaction: nested})
		return Message{}, nested, nil
	case c.err != nil:
		request.Resume()
	default:
		c.from.Resume()
		owner.Trace(pointReadReply, "BR_REPLY")
	}
	return c.reply.Message, nil, c.err
}

// Close frees the reply's buffer, or gives up on a reply that has not come.
func (c *Call) Close() {
	c.finish(nil, ErrDead)
	c.reply.free()
	for _, t := range c.nested {
		t.Free()
	}
	c.nested = nil
}
