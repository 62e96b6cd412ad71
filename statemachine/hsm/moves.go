package hsm

import (
	"context"
	"errors"
	"sync"

	"github.com/looplab/fsm"
)

// moves is a tree's table of legal moves. An FSM is mostly its table, several kilobytes of it, so all the machines
// of a tree take turns at one.
type moves struct {
	events []fsm.EventDesc // one for each destination, and named after it

	mu  sync.Mutex // worlds run in parallel
	fsm *fsm.FSM
}

// take makes a move, and returns the state that it leads to. It reports false if the table has no such move.
// No hooks are set: they would run under fsm's locks, where a state's actions could not wait.
func (m *moves) take(from, to Name) (Name, bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.fsm == nil {
		m.fsm = fsm.NewFSM(string(from), m.events, nil)
	}
	m.fsm.SetState(string(from))
	err := m.fsm.Event(context.Background(), string(to))
	// To fsm, a move to the same state is no transition.
	legal := err == nil || errors.As(err, new(fsm.NoTransitionError))
	return Name(m.fsm.Current()), legal
}
