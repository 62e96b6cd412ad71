package causal_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/simtest"
	"github.com/wifistack/wifistack/sim/trace"
)

var point = &trace.Point{Name: "step"}

// parents maps each step's detail to that of its cause.
func parents(p *sim.Process) map[string]string {
	details, found := map[trace.ID]string{}, map[string]string{}
	for _, e := range p.Scheduler().Recorder().Events() {
		details[e.ID], found[e.Detail] = e.Detail, details[e.Parent]
	}
	return found
}

func TestBranchesLeaveTheCallerInItsPlace(t *testing.T) {
	p := simtest.NewHost(t).Kernel()
	assert.False(t, causal.InRequest(p))
	p.Trace(point, "request")
	assert.True(t, causal.InRequest(p))
	causal.Aside(p, func() { p.Trace(point, "aside") })
	causal.Detached(p, func() { p.Trace(point, "upkeep") })
	for receiver := range causal.Each(p, []string{"first", "second"}) {
		p.Trace(point, "%s", receiver)
	}
	causal.Place{}.Resume()
	p.Trace(point, "next")
	assert.Equal(t, map[string]string{
		"request": "", "aside": "request", "upkeep": "", "first": "request", "second": "request", "next": "request",
	}, parents(p))
}

func TestWorkSetAsideFollowsItsOwnRequest(t *testing.T) {
	p := simtest.NewHost(t).Kernel()
	var queue causal.Queue[string]
	for _, name := range []string{"dropped", "a", "b", "c"} {
		causal.Detached(p, func() {
			p.Trace(point, "ask %s", name)
			queue.PushLimit(p, name, 3)
		})
	}
	name, _ := queue.Pop()
	p.Trace(point, "serve %s", name)
	for name := range queue.Drain(p) {
		p.Trace(point, "serve %s", name)
	}
	_, ok := queue.Pop()
	assert.False(t, ok)
	p.Trace(point, "next")
	assert.Subset(t, parents(p), map[string]string{
		"serve a": "ask a", "serve b": "ask b", "serve c": "ask c", "next": "serve a",
	})
	assert.NotContains(t, parents(p), "serve dropped")
}
