package hsm

import (
	"slices"
	"time"

	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/sim"
)

// Message is something for a machine to handle. States tell messages apart with
// a type switch.
type Message interface {
	// What returns the name that the log and the trace show.
	What() string
}

// Housekeeping is a periodic message. It is never traced, and is logged only if
// it causes a transition.
type Housekeeping interface {
	Message
	Housekeeping()
}

func isHousekeeping(message Message) bool {
	_, is := message.(Housekeeping)
	return is
}

// Command is a message that is only a name.
type Command string

// What implements [Message].
func (c Command) What() string { return string(c) }

// envelope keeps a waiting message together with its place in the trace.
type envelope = causal.Held[Message]

type delayed struct {
	what  string
	timer *sim.Timer
}

// Send is sendMessage: it puts a message at the back of the queue. It never waits.
func (m *Machine[O]) Send(message Message) {
	if m.quit {
		return
	}
	causal.Aside(m.proc, func() {
		if !isHousekeeping(message) && m.proc.Tracing() {
			m.proc.Trace(pointSend, "%s to %s, behind %d", message.What(), m.tree.name, m.queue.Len())
		}
		m.queue.Push(causal.Hold(m.proc, message))
		m.loop.Post(m.turn)
	})
}

// SendDelayed sends a message after d.
func (m *Machine[O]) SendDelayed(message Message, d time.Duration) {
	if m.quit {
		return
	}
	m.delayed = slices.DeleteFunc(m.delayed, func(old delayed) bool { return !old.timer.Pending() })
	timer := m.proc.NewTimer(func() { m.Send(message) })
	if isHousekeeping(message) {
		// Otherwise each round would be an effect of the one before, for ever.
		causal.Detached(m.proc, func() { timer.Reset(d) })
	} else {
		timer.Reset(d)
	}
	m.delayed = append(m.delayed, delayed{message.What(), timer})
}

// Defer sets a message aside until the next transition.
func (m *Machine[O]) Defer(message Message) {
	m.deferred = append(m.deferred, causal.Hold(m.proc, message))
}

func (m *Machine[O]) requeueDeferred() {
	for _, e := range slices.Backward(m.deferred) {
		m.queue.PushFront(e)
		m.loop.Post(m.turn)
	}
	m.deferred = nil
}

// Remove withdraws every queued, delayed or deferred message with like's name.
func (m *Machine[O]) Remove(like Message) {
	what := like.What()
	for range m.queue.Len() {
		e, _ := m.queue.Pop()
		if e.Value.What() != what {
			m.queue.Push(e)
		}
	}
	m.deferred = slices.DeleteFunc(m.deferred, func(e envelope) bool { return e.Value.What() == what })
	for _, d := range m.delayed {
		if d.what == what {
			d.timer.Stop()
		}
	}
}

// Reply carries the answer to a message back to a sender that waits for it, as
// AsyncChannel.sendMessageSynchronously does. Put one in the message. The zero
// value is ready to use.
type Reply[T any] struct {
	value    T
	answered bool
	ready    sim.Cond
}

// Send gives the answer. Only the first one counts.
func (r *Reply[T]) Send(value T) {
	if !r.answered {
		r.value, r.answered = value, true
		r.ready.Broadcast()
	}
}

// Wait returns the answer, or false if none came in time.
func (r *Reply[T]) Wait(p *sim.Process, timeout time.Duration) (T, bool) {
	ok := p.Scheduler().WaitUntil(&r.ready, "a state machine's reply", timeout, func() bool { return r.answered })
	return r.value, ok
}
