// Package hsm is Android's hierarchical state machine.
//
// A message is offered to the current state and then to its ancestors, until
// one handles it. A transition takes effect once the handler has returned: the
// states are exited upwards to the nearest common ancestor and entered
// downwards from it. Messages that were deferred then come first in the queue.
//
// It models frameworks/base/core/java/com/android/internal/util/StateMachine.java.
// Unlike it, a machine must declare its moves: looplab/fsm holds the table
// of them and refuses any other move. The hierarchy, the queue, deferral and
// delays are this package's own.
package hsm

import (
	"fmt"

	"go.uber.org/zap"

	"github.com/wifistack/wifistack/internal/ring"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/trace"
)

// Machine is one running state machine. Any task of its world may send it
// messages; only its own states may defer them or start a transition.
type Machine[O any] struct {
	tree   *Tree[O]
	owner  O
	proc   *sim.Process
	loop   *sim.Loop
	logcat *zap.Logger

	current  *node[O]
	entered  *node[O] // the innermost state that has been entered and not exited, if any
	dest     *node[O] // where to go when the running handler returns
	queue    ring.Buffer[envelope]
	deferred []envelope
	delayed  []delayed
	turn     func() // m.step, bound once
	quit     bool

	log     ring.Buffer[record[O]]
	logSize int
	logged  int
}

// Start returns a machine that runs in loop, which it may share with others. Its
// first act there is to enter the initial state.
func (t *Tree[O]) Start(p *sim.Process, loop *sim.Loop, owner O) *Machine[O] {
	m := t.New(p, loop, owner)
	loop.Post(m.start)
	return m
}

// New is Start for a caller that runs in loop itself. It must call [Machine.StartNow] before it returns there.
func (t *Tree[O]) New(p *sim.Process, loop *sim.Loop, owner O) *Machine[O] {
	m := &Machine[O]{
		tree: t, owner: owner, proc: p, loop: loop, logSize: defaultLogSize,
		logcat: p.Logger(t.name), current: t.initial,
	}
	m.turn = m.step
	return m
}

// StartNow enters the initial state of a machine from [Tree.New].
func (m *Machine[O]) StartNow() {
	m.proc.TraceState(pointStart, trace.StateChange{Machine: m.tree.name, From: notRunning, To: string(m.Current())})
	m.start()
}

// notRunning is where a trace shows a machine to be before it starts, and after it quits.
const notRunning = "(none)"

func (m *Machine[O]) start() {
	m.enter(nil, m.tree.initial)
	m.settle()
}

// QuitNow exits every state that has been entered, and drops all messages and transitions, now and later. Call it
// in the machine's loop; in a state's action, as its last act.
func (m *Machine[O]) QuitNow() {
	if m.quit {
		return
	}
	m.quit = true
	m.proc.TraceState(pointQuit, trace.StateChange{Machine: m.tree.name, From: string(m.Current()), To: notRunning})
	m.exit(nil)
	for _, d := range m.delayed {
		d.timer.Stop()
	}
	m.queue, m.deferred, m.delayed = ring.Buffer[envelope]{}, nil, nil
}

// Current returns the innermost active state.
func (m *Machine[O]) Current() Name { return m.current.Name }

// In reports whether the current state is state or lies inside it.
func (m *Machine[O]) In(state Name) bool { return m.current.within(m.tree.find(state)) }

// TransitionTo has the machine move once the running Handle or Enter returns.
// Going to the current state exits it and enters it again. A move that the tree
// does not declare is a bug, and panics.
func (m *Machine[O]) TransitionTo(state Name) { m.dest = m.tree.find(state) }

// step handles the message at the front of the queue.
func (m *Machine[O]) step() {
	e, ok := m.queue.Pop()
	if !ok {
		return // it was removed
	}
	message := e.Take()
	origin, quiet := m.current, isHousekeeping(message)
	if !quiet && m.proc.Tracing() {
		m.proc.Trace(pointProcess, "%s in %s", message.What(), origin.Name)
	}
	handler := m.offer(message, origin)
	if !quiet || m.dest != nil {
		m.record(record[O]{m.proc.Now(), message.What(), handler, origin, m.dest})
	}
	m.settle()
}

// offer gives a message to a state and then to its ancestors. It returns the one that handled it, or nil.
func (m *Machine[O]) offer(message Message, state *node[O]) *node[O] {
	for ; state != nil; state = state.parent {
		if state.Handle == nil {
			continue
		}
		handled := state.Handle(m.owner, message)
		if handled || m.quit {
			return state
		}
	}
	return nil
}

// settle makes the pending transition, and any that entering a state asks for.
func (m *Machine[O]) settle() {
	for m.dest != nil && !m.quit {
		from, to := m.current, m.dest
		m.dest = nil
		reached, legal := m.tree.moves.take(from.Name, to.Name)
		if !legal {
			panic(fmt.Sprintf("%s declares no move from %s to %s", m.tree.name, from.Name, to.Name))
		}
		m.proc.TraceState(pointTransition,
			trace.StateChange{Machine: m.tree.name, From: string(from.Name), To: string(to.Name)})
		m.logcat.Info(string(from.Name) + " -> " + string(to.Name))
		common := to.parent
		for common != nil && !from.within(common) {
			common = common.parent
		}
		m.exit(common)
		m.current = m.tree.find(reached)
		m.enter(common, to)
		m.requeueDeferred()
	}
}

// enter enters the states below outer, down to n.
func (m *Machine[O]) enter(outer, n *node[O]) {
	if n == outer {
		return
	}
	m.enter(outer, n.parent)
	if m.quit {
		return
	}
	m.entered = n
	if n.Enter != nil {
		n.Enter(m.owner)
	}
}

// exit exits the states below outer, from the inside.
func (m *Machine[O]) exit(outer *node[O]) {
	for m.entered != nil && m.entered != outer {
		n := m.entered
		m.entered = n.parent
		if n.Exit != nil {
			n.Exit(m.owner)
		}
	}
}
