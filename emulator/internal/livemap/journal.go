package livemap

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/internal/steptable"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/ring"
	"github.com/wifistack/wifistack/sim/trace"
)

// How much of the past a live world keeps.
const (
	keptSteps   = 50_000
	keptMoves   = 256 // for each machine of each phone
	keptActions = 30
)

// aftermath is how long an action's trace goes on: time enough to miss
// beacons, scan and join elsewhere.
const aftermath = 45 * time.Second

// journal is what has happened in a live world.
type journal struct {
	recorder trace.Recorder
	// moves outlast the other steps, as a phone may stay in one state for days.
	moves   map[machineOf]*ring.Buffer[trace.Event]
	actions []*action // oldest first
	count   int
}

type machineOf struct{ device, machine string }

// action is something done through the page.
type action struct {
	ID      int    `json:"id"`
	Title   string `json:"title"`
	Outcome string `json:"outcome"`
	Failed  bool   `json:"failed"`
	Pending bool   `json:"pending"`
	// Growing is set while the trace may still get longer.
	Growing bool `json:"growing"`

	verb   verb
	device string
	// phone is the device if that is a phone. Any phone may react to a router.
	phone string
	// The action's own steps have causes that begin after mark and, once another action follows, no later than end.
	mark, end trace.ID
	until     time.Duration
}

func newJournal() *journal {
	j := &journal{moves: map[machineOf]*ring.Buffer[trace.Event]{}}
	j.recorder = trace.Recorder{Limit: keptSteps, OnEvent: func(e trace.Event) {
		if e.State == nil {
			return
		}
		machine := machineOf{e.Device, e.State.Machine}
		if j.moves[machine] == nil {
			j.moves[machine] = &ring.Buffer[trace.Event]{}
		}
		j.moves[machine].PushLimit(e, keptMoves)
	}}
	return j
}

// add records an action that is about to begin.
func (j *journal) add(a *action) {
	j.count++
	a.ID, a.mark, a.end = j.count, j.recorder.Last(), ^trace.ID(0)
	for _, earlier := range j.actions {
		if earlier.phone == "" || a.phone == "" || earlier.phone == a.phone {
			earlier.end = min(earlier.end, a.mark)
		}
	}
	j.actions = append(j.actions[max(0, len(j.actions)-keptActions+1):], a)
}

// state returns where a phone stands: the state of the innermost machine that runs its client interface.
func (j *journal) state(device string) string {
	for _, machine := range []string{"WifiStateMachine", "ClientModeImpl", "ConcreteClientModeManager"} {
		moves := j.moves[machineOf{device, machine}]
		if moves == nil {
			continue
		}
		if to := moves.At(moves.Len() - 1).State.To; strings.HasSuffix(to, "State") { // one that has quit is in none
			return to
		}
	}
	return ""
}

// steps picks from all that came after the action's mark. Moving a phone or
// cutting a router's power takes no step itself, and shows only in what a timer
// then finds. So an action has every tree that began before the next action.
func (a *action) steps(after []trace.Event) []trace.Event {
	kept := map[trace.ID]bool{}
	return slices.DeleteFunc(after, func(e trace.Event) bool {
		root := e.Parent <= a.mark && e.ID <= a.end && (a.phone == "" || e.Device == a.phone)
		kept[e.ID] = e.Time <= a.until && (root || kept[e.Parent])
		return !kept[e.ID]
	})
}

// trace answers with the steps of an action, or without one with all that are kept.
func (s *Session) trace(query url.Values) (Reply, error) {
	id, chosen, j := query.Get("action"), action{}, s.journal
	if i := slices.IndexFunc(j.actions, func(a *action) bool { return strconv.Itoa(a.ID) == id }); i >= 0 {
		chosen = *j.actions[i]
	} else if id != "" {
		return nil, fmt.Errorf("no action has the number %q; the last %d are kept", id, keptActions)
	}
	t := steptable.Trace{Title: cmp.Or(chosen.Title, "Everything recorded"), Events: j.recorder.After(chosen.mark), History: []trace.Event{}}
	status := s.world.Status()
	t.Device, t.Android = s.subject(chosen, query.Get("phone"), status), releases(status)
	for _, moves := range j.moves {
		t.History = append(t.History, moves.Slice()...)
	}
	return func() ([]byte, error) {
		if id != "" {
			t.Events = chosen.steps(t.Events)
		}
		slices.SortFunc(t.History, func(a, b trace.Event) int { return cmp.Compare(a.ID, b.ID) })
		return json.Marshal(steptable.New(t))
	}, nil
}

// subject returns the device whose story a trace tells: the action's own, else the phone that the page has selected,
// else the machine of outside programs, else the first phone.
func (s *Session) subject(a action, selected string, status emulator.Status) string {
	if radio, found := s.radio(a.device, status); found && a.device != "" {
		return radio.Machine
	}
	name := cmp.Or(a.phone, selected)
	if name == "" && len(status.Radios) > 0 {
		return status.Radios[0].Machine
	}
	phone, err := s.world.Phone(name)
	if err != nil {
		return ""
	}
	return phone.Name()
}

func releases(status emulator.Status) map[string]worldfile.Android {
	all := map[string]worldfile.Android{}
	for _, phone := range status.Phones {
		all[phone.Name] = phone.Android
	}
	for _, radio := range status.Radios {
		all[radio.Machine] = ""
	}
	return all
}

// wire answers with a step's bytes, or null if they are not kept.
func (s *Session) wire(query url.Values) (Reply, error) {
	id, err := strconv.ParseUint(query.Get("step"), 10, 64)
	if err != nil {
		return nil, fmt.Errorf("step: %w", err)
	}
	var found *trace.Wire
	if events := s.journal.recorder.After(trace.ID(id - 1)); len(events) > 0 && events[0].ID == trace.ID(id) {
		found = events[0].Wire
	}
	return func() ([]byte, error) { return json.Marshal(steptable.NewWire(found)) }, nil
}
