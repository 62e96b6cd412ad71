package livemap

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/trace"
)

const (
	// maxPending actions may wait at once. Each is a task in the world.
	maxPending = 16
	// aftermath is how long an action's trace goes on: time enough to miss beacons, scan and join elsewhere.
	aftermath = 45 * time.Second
	// echo is how long a trace goes on at least, once its action has an outcome.
	echo = time.Second
)

var errBusy = errors.New("too many actions are under way; wait for one to end")

// action is something that a visitor did.
type action struct {
	ID      int    `json:"id"`
	Title   string `json:"title"`
	Outcome string `json:"outcome"`
	Failed  bool   `json:"failed"`
	Pending bool   `json:"pending"`
	// Growing is set while the trace may still get longer.
	Growing bool   `json:"growing"`
	Device  string `json:"device"`
	Verb    verb   `json:"verb"`

	whole bool
	// phone is the device if that is a phone. Any phone may react to a router.
	phone string
	// The action's own steps have causes that begin after mark and, once another action follows, no later than end.
	mark, end trace.ID
	until     time.Duration
}

// job is a request that has been checked. run may wait, and says how it went.
type job struct {
	title string
	run   func() (outcome string, err error)
	// whole is set if the action is all but over when run returns.
	whole bool
}

// act starts an action and returns its number. The outcome comes with the world's state.
func (s *Session) act(body []byte) (int, error) {
	var req request
	decoder := json.NewDecoder(bytes.NewReader(body))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&req); err != nil {
		return 0, fmt.Errorf("expected an action as JSON: %w", err)
	}
	todo, err := s.plan(req)
	if err != nil {
		return 0, err
	}
	return s.start(req.Verb, req.Device, todo)
}

func (s *Session) start(v verb, device string, todo job) (int, error) {
	if s.pending >= maxPending {
		return 0, errBusy
	}
	a := s.dragUnderWay(v, device)
	if a == nil {
		a = &action{Title: todo.title, Device: device, Verb: v, whole: todo.whole}
		if phone, err := s.world.Phone(device); err == nil {
			a.phone = phone.Name()
			a.Device = phone.Name()
		}
		s.journal.add(a)
	}
	a.Pending = true
	a.until = sim.Forever
	s.pending++
	s.proc.Go(string(v), func() {
		s.run(a, todo)
		s.pending--
	})
	return a.ID, nil
}

// dragUnderWay returns the action that a move is part of, or nil. A drag is many moves, and one action.
func (s *Session) dragUnderWay(v verb, device string) *action {
	if v != verbMove || len(s.journal.actions) == 0 {
		return nil
	}
	last := s.journal.actions[len(s.journal.actions)-1]
	if last.Verb == verbMove && last.Device == device && s.world.Now() < last.until {
		return last
	}
	return nil
}

// run is the body of an action's task.
func (s *Session) run(a *action, todo job) {
	sched := s.world.Scheduler()
	began := s.world.Now()
	sched.SetCause(0) // whatever the caller of Answer did before is no cause of this
	s.journal.running[sched.Current()] = a
	outcome, err := todo.run()
	delete(s.journal.running, sched.Current())

	a.Outcome = outcome
	a.Failed = err != nil
	if a.Failed {
		a.Outcome = err.Error()
	}
	a.Pending = false
	a.until = s.world.Now() + echo
	if !a.whole {
		a.until = max(a.until, began+aftermath)
	}
}
