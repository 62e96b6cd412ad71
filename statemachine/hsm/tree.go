package hsm

import (
	"fmt"
	"slices"

	"github.com/looplab/fsm"
)

// Name names a state.
type Name string

// State declares one state of machines that belong to an O. The functions may
// be nil.
type State[O any] struct {
	Name Name
	// Parent, declared earlier, gets the messages that this state does not handle.
	Parent Name
	// Moves lists where this state, and every state inside it, may go.
	Moves []Name

	Enter, Exit func(O)
	// Handle reports whether it dealt with the message.
	Handle func(O, Message) bool
}

// Tree is a machine's states and legal moves. It never changes, so any number
// of machines can share one.
type Tree[O any] struct {
	name    string
	nodes   []*node[O]
	byName  map[Name]*node[O]
	initial *node[O]
	moves   moves
}

type node[O any] struct {
	State[O]
	parent *node[O]
}

// within reports whether n is outer or lies inside it.
func (n *node[O]) within(outer *node[O]) bool {
	return n != nil && (n == outer || n.parent.within(outer))
}

func (n *node[O]) mayGoTo(dest Name) bool {
	return n != nil && (slices.Contains(n.Moves, dest) || n.parent.mayGoTo(dest))
}

// NewTree checks a declaration, and panics if it contradicts itself.
func NewTree[O any](name string, initial Name, states ...State[O]) *Tree[O] {
	t := &Tree[O]{name: name, byName: make(map[Name]*node[O], len(states))}
	for _, state := range states {
		if t.byName[state.Name] != nil {
			panic(fmt.Sprintf("%s declares %s twice", name, state.Name))
		}
		n := &node[O]{State: state}
		if state.Parent != "" {
			n.parent = t.find(state.Parent)
		}
		t.nodes, t.byName[state.Name] = append(t.nodes, n), n
	}
	t.initial = t.find(initial)
	t.moves.events = t.flatten()
	return t
}

func (t *Tree[O]) find(name Name) *node[O] {
	n := t.byName[name]
	if n == nil {
		panic(fmt.Sprintf("%s has not declared %s", t.name, name))
	}
	return n
}

// flatten lists the moves for fsm. A state that nothing leads to is never
// the current one, so it needs no rows.
func (t *Tree[O]) flatten() (events []fsm.EventDesc) {
	reachable := map[*node[O]]bool{t.initial: true}
	for _, n := range t.nodes {
		for _, dest := range n.Moves {
			reachable[t.find(dest)] = true
		}
	}
	for _, dest := range t.nodes {
		event := fsm.EventDesc{Name: string(dest.Name), Dst: string(dest.Name)}
		for _, n := range t.nodes {
			if reachable[n] && n.mayGoTo(dest.Name) {
				event.Src = append(event.Src, string(n.Name))
			}
		}
		if event.Src != nil {
			events = append(events, event)
		}
	}
	return events
}

// Diagram is a tree as plain data, for drawing.
type Diagram struct {
	// Machine is the name that a trace.StateChange carries.
	Machine string `json:"machine"`
	Initial Name   `json:"initial"`
	// States has every parent before its children.
	States []DiagramState `json:"states"`
}

// DiagramState is one box of a [Diagram]. Its moves hold for its children too.
type DiagramState struct {
	Name   Name   `json:"name"`
	Parent Name   `json:"parent,omitempty"`
	Moves  []Name `json:"moves,omitempty"`
}

// Diagram returns the states and the legal moves.
func (t *Tree[O]) Diagram() Diagram {
	d := Diagram{Machine: t.name, Initial: t.initial.Name}
	for _, n := range t.nodes {
		d.States = append(d.States, DiagramState{n.Name, n.Parent, slices.Clone(n.Moves)})
	}
	return d
}
