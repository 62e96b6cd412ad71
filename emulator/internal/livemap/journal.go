package livemap

import (
	"cmp"
	"strings"

	"github.com/wifistack/wifistack/internal/ring"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/trace"
)

// How much of the past a live world keeps.
const (
	keptSteps   = 50_000
	keptMoves   = 256 // for each machine of each phone
	keptActions = 30
)

// journal is what has happened in a live world.
type journal struct {
	recorder trace.Recorder
	// owners has an entry for each step up to lastOwned: the action whose task took it or led to it, or nil.
	owners    ring.Buffer[*action]
	lastOwned trace.ID
	// running finds an action by its task.
	running map[*sim.Task]*action
	// moves outlast the other steps, as a phone may stay in one state for days.
	moves   map[machineOf]*ring.Buffer[trace.Event]
	actions []*action // oldest first
	count   int
}

type machineOf struct{ device, machine string }

func newJournal() *journal {
	return &journal{
		recorder: trace.Recorder{Limit: keptSteps},
		moves:    map[machineOf]*ring.Buffer[trace.Event]{},
		running:  map[*sim.Task]*action{},
	}
}

// onStep hears of a step that the recorder has just kept, and of the task that took it.
func (j *journal) onStep(e trace.Event, task *sim.Task) {
	owner := cmp.Or(j.running[task], j.ownerOf(e.Parent))
	if owner != nil && e.Time > owner.until {
		owner = nil
	}
	j.owners.PushLimit(owner, keptSteps)
	j.lastOwned = e.ID

	if e.State == nil {
		return
	}
	machine := machineOf{e.Device, e.State.Machine}
	if j.moves[machine] == nil {
		j.moves[machine] = &ring.Buffer[trace.Event]{}
	}
	j.moves[machine].PushLimit(e, keptMoves)
}

func (j *journal) ownerOf(id trace.ID) *action {
	if id > j.lastOwned || j.lastOwned-id >= trace.ID(j.owners.Len()) {
		return nil
	}
	return j.owners.At(j.owners.Len() - 1 - int(j.lastOwned-id))
}

// oldest returns the first step that is still kept.
func (j *journal) oldest() trace.ID {
	last, limit := j.recorder.Last(), trace.ID(j.recorder.Limit)
	if j.recorder.Limit <= 0 || last <= limit {
		return 1
	}
	return last - limit + 1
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
