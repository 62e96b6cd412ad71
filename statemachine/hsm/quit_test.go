package hsm_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/sim/simtest"
	"github.com/wifistack/wifistack/statemachine/hsm"
)

func quit(r *rig, _ hsm.Message) { r.QuitNow() }

func TestStartNowEntersBeforeItReturns(t *testing.T) {
	p := simtest.NewHost(t).Spawn("system_server", 1000)
	r, loop := &rig{proc: p, sched: p.Scheduler()}, p.NewLoop()
	r.Machine = hsm.NewTree("Test", "A",
		state("P", "", nil), state("A", "P", actions{"enter": goTo("B")}, "B"), state("B", "P", nil),
	).New(p, loop, r)
	p.Go("machine", loop.Run)
	assert.Empty(t, r.run(), "New starts nothing")
	r.StartNow()
	assert.Equal(t, []string{"P.enter", "A.enter", "A.exit", "B.enter"}, r.steps)
}

func TestQuitNowExitsEachEnteredStateOnce(t *testing.T) {
	goAndQuit := func(r *rig, _ hsm.Message) {
		r.TransitionTo("B")
		r.QuitNow()
	}
	for name, c := range map[string]struct {
		inA, inQ actions
		want     string
	}{
		"in a handler":        {inA: actions{"go": quit}, want: "A.go A.exit P.exit"},
		"with a move pending": {inA: actions{"go": goAndQuit}, want: "A.go A.exit P.exit"},
		"on the way out":      {inA: actions{"go": goTo("B"), "exit": quit}, want: "A.go A.exit P.exit"},
		"an exit that moves":  {inA: actions{"go": quit, "exit": goTo("B")}, want: "A.go A.exit P.exit"},
		"on the way in": {
			inA: actions{"go": goTo("B")}, inQ: actions{"enter": quit}, want: "A.go A.exit Q.enter Q.exit P.exit",
		},
	} {
		t.Run(name, func(t *testing.T) {
			r := start(t, "A",
				state("P", "", nil), state("A", "P", c.inA, "B"), state("Q", "P", c.inQ), state("B", "Q", nil))
			r.run()
			assert.Equal(t, c.want, r.run("go", "behind"))
			r.QuitNow()
			assert.Empty(t, r.run("later"))
		})
	}
}

func TestQuitNowEndsTheOffer(t *testing.T) {
	declines := hsm.State[*rig]{Name: "A", Parent: "P", Handle: func(r *rig, _ hsm.Message) bool {
		r.QuitNow()
		return false
	}}
	r := start(t, "A", state("P", "", nil), declines)
	assert.Equal(t, "P.enter P.exit", r.run("go"))
}

func TestQuitNowBeforeTheStartEntersAndExitsNothing(t *testing.T) {
	r := start(t, "A", state("A", "", nil))
	r.QuitNow()
	assert.Empty(t, r.run("go"))
}

func TestQuitNowLeavesNoTimer(t *testing.T) {
	later := func(r *rig, _ hsm.Message) { r.SendDelayed(hsm.Command("late"), time.Second) }
	r := start(t, "A", state("A", "", actions{"enter": later, "exit": later, "go": quit}))
	r.run()
	assert.Equal(t, 1, r.proc.Holdings().Timers)
	r.run("go")
	later(r, nil)
	assert.Zero(t, r.proc.Holdings().Timers)
}
