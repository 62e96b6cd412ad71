package hsm_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/simtest"
	"github.com/wifistack/wifistack/sim/trace"
	"github.com/wifistack/wifistack/statemachine/hsm"
)

// rig is the owner of the machines under test.
type rig struct {
	*hsm.Machine[*rig]
	proc  *sim.Process
	sched *sim.Scheduler
	steps []string
}

type actions map[string]func(*rig, hsm.Message)

// state declares a state that notes all that happens to it.
func state(name, parent hsm.Name, on actions, moves ...hsm.Name) hsm.State[*rig] {
	step := func(r *rig, what string, m hsm.Message) bool {
		r.steps = append(r.steps, fmt.Sprintf("%s.%s", name, what))
		if on[what] != nil {
			on[what](r, m)
		}
		return on[what] != nil
	}
	return hsm.State[*rig]{
		Name: name, Parent: parent, Moves: moves,
		Enter:  func(r *rig) { step(r, "enter", nil) },
		Exit:   func(r *rig) { step(r, "exit", nil) },
		Handle: func(r *rig, m hsm.Message) bool { return step(r, m.What(), m) },
	}
}

func goTo(name hsm.Name) func(*rig, hsm.Message) {
	return func(r *rig, _ hsm.Message) { r.TransitionTo(name) }
}

func start(t *testing.T, initial hsm.Name, states ...hsm.State[*rig]) *rig {
	p := simtest.NewHost(t).Spawn("system_server", 1000)
	r, loop := &rig{proc: p, sched: p.Scheduler()}, p.NewLoop()
	r.Machine = hsm.NewTree("Test", initial, states...).Start(p, loop, r)
	p.Go("machine", loop.Run)
	return r
}

func (r *rig) run(commands ...hsm.Command) string {
	for _, c := range commands {
		r.Send(c)
	}
	r.sched.Settle()
	steps := strings.Join(r.steps, " ")
	r.steps = nil
	return steps
}

// The scenario and its order are those of Hsm1, in the comment on Android's StateMachine.
func TestHsm1(t *testing.T) {
	r := start(t, "S1",
		state("P1", "", actions{"2": func(r *rig, m hsm.Message) {
			r.Send(hsm.Command("3"))
			r.Defer(m)
			r.TransitionTo("S2")
		}}, "S2"),
		state("S1", "P1", actions{"1": goTo("S1")}, "S1"),
		state("S2", "P1", actions{
			"2": func(r *rig, _ hsm.Message) { r.Send(hsm.Command("4")) },
			"3": func(r *rig, m hsm.Message) { r.Defer(m); r.TransitionTo("P2") },
		}, "P2"),
		state("P2", "", actions{
			"enter": func(r *rig, _ hsm.Message) { r.Send(hsm.Command("5")) },
			"5":     goTo("Halting"),
		}, "Halting"),
		state("Halting", "", nil),
	)
	assert.Equal(t, "P1.enter S1.enter S1.1 S1.exit S1.enter S1.2 P1.2 S1.exit S2.enter S2.2 S2.3 "+
		"S2.exit P1.exit P2.enter P2.3 P2.4 P2.5 P2.exit Halting.enter", r.run("1", "2"))
}

func TestMovingToAnAncestorEntersItAgain(t *testing.T) {
	r := start(t, "C", state("A", "", nil), state("B", "A", nil), state("C", "B", actions{"up": goTo("B")}, "B"))
	r.run()
	assert.True(t, r.In("A"))
	assert.Equal(t, "C.up C.exit B.exit B.enter", r.run("up"))
	assert.False(t, r.In("C"))
}

func TestEnterMayMoveOn(t *testing.T) {
	r := start(t, "A", state("A", "", actions{"enter": goTo("B")}, "B"), state("B", "", nil))
	assert.Equal(t, "A.enter A.exit B.enter B.x", r.run("x"))
}

func TestDeferredMessagesKeepTheirOrderAndCause(t *testing.T) {
	point := &trace.Point{Layer: trace.Service, Name: "request"}
	later := func(r *rig, m hsm.Message) { r.Defer(m) }
	r := start(t, "A",
		state("A", "", actions{"x": later, "y": later, "go": goTo("B")}, "B"),
		state("B", "", actions{"x": func(r *rig, _ hsm.Message) { r.proc.Trace(point, "done") }}))
	r.proc.Trace(point, "asked")
	root := r.sched.Cause()
	r.run("x")
	r.sched.SetCause(0)
	assert.Equal(t, "A.y A.go A.exit B.enter B.x B.y B.z", r.run("y", "go", "z"))

	var details []string
	for _, e := range trace.Tree(r.sched.Recorder().Events(), root) {
		details = append(details, e.Detail)
	}
	assert.Equal(t, []string{"asked", "x to Test, behind 0", "x in A", "x in B", "done"}, details)
}

func TestDelayAndRemove(t *testing.T) {
	r := start(t, "A",
		state("A", "", actions{"x": func(r *rig, m hsm.Message) { r.Defer(m) }, "go": goTo("A")}, "A"))
	r.run("x")
	r.SendDelayed(hsm.Command("x"), time.Second)
	r.SendDelayed(hsm.Command("y"), 2*time.Second)
	r.Send(hsm.Command("x"))
	r.Remove(hsm.Command("x"))
	r.sched.Sleep(1999 * time.Millisecond)
	assert.Equal(t, "A.go A.exit A.enter", r.run("go"))
	r.sched.Sleep(time.Millisecond)
	assert.Equal(t, "A.y", r.run())
}

type tick struct{}

func (tick) What() string  { return "tick" }
func (tick) Housekeeping() {}

func TestHousekeepingStartsItsOwnTraceAndIsNotLogged(t *testing.T) {
	point := &trace.Point{Layer: trace.Service, Name: "step"}
	r := start(t, "A", state("A", "", actions{"tick": func(r *rig, _ hsm.Message) { r.proc.Trace(point, "") }}))
	r.proc.Trace(point, "")
	r.SendDelayed(tick{}, time.Second)
	r.sched.Sleep(2 * time.Second)
	events := r.sched.Recorder().Events()
	require.Len(t, events, 2)
	assert.Zero(t, events[1].Parent)
	var dump strings.Builder
	r.Dump(&dump)
	assert.NotContains(t, dump.String(), "tick")
}

type ask struct{ reply *hsm.Reply[int] }

func (ask) What() string { return "ask" }

func TestReply(t *testing.T) {
	r := start(t, "A",
		state("A", "", actions{"ask": func(r *rig, m hsm.Message) { r.Defer(m) }, "go": goTo("B")}, "B"),
		state("B", "", actions{"ask": func(_ *rig, m hsm.Message) { m.(ask).reply.Send(42) }}))
	var reply hsm.Reply[int]
	r.Send(ask{&reply})
	r.SendDelayed(hsm.Command("go"), 2*time.Second)
	_, ok := reply.Wait(r.proc, time.Second)
	assert.False(t, ok)
	answer, ok := reply.Wait(r.proc, time.Minute)
	assert.True(t, ok)
	assert.Equal(t, 42, answer)
}

func TestLogKeepsTheLatest(t *testing.T) {
	r := start(t, "B", state("A", "", actions{"go": goTo("C")}, "C"), state("B", "A", nil), state("C", "", nil))
	r.SetLogSize(2)
	r.run("old", "go", "new")
	var dump strings.Builder
	r.Dump(&dump)
	assert.Regexp(t, `^Test:
 total records=3
 rec\[0]: time=\S+ \S+ processed=A org=B dest=C what=go
 rec\[1]: time=\S+ \S+ processed=<null> org=C dest=<null> what=new
curState=C
$`, dump.String())
}

func TestUndeclaredMovePanics(t *testing.T) {
	r := start(t, "A", state("A", "", actions{"go": goTo("B")}), state("B", "", nil))
	defer func() { assert.Contains(t, fmt.Sprint(recover()), "Test declares no move from A to B") }()
	r.run("go")
}

func TestBadDeclarationsPanic(t *testing.T) {
	a := state("A", "", nil)
	assert.PanicsWithValue(t, "T declares A twice", func() { hsm.NewTree("T", "A", a, a) })
	assert.PanicsWithValue(t, "T has not declared X", func() { hsm.NewTree("T", "X", a) })
	assert.PanicsWithValue(t, "T has not declared X", func() { hsm.NewTree("T", "A", state("A", "X", nil)) })
	assert.PanicsWithValue(t, "T has not declared X", func() { hsm.NewTree("T", "A", state("A", "", nil, "X")) })
}

func ExampleTree_Diagram() {
	type lamp struct{}
	tree := hsm.NewTree("Lamp", "Off",
		hsm.State[lamp]{Name: "Off", Moves: []hsm.Name{"Dim"}},
		hsm.State[lamp]{Name: "On", Moves: []hsm.Name{"Off"}},
		hsm.State[lamp]{Name: "Dim", Parent: "On"},
	)
	fmt.Printf("%+v\n", tree.Diagram().States)
	// Output: [{Name:Off Parent: Moves:[Dim]} {Name:On Parent: Moves:[Off]} {Name:Dim Parent:On Moves:[]}]
}
