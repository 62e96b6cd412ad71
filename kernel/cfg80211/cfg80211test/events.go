package cfg80211test

import (
	"testing"
	"time"

	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/sim"
)

// patience is how long [Await] waits, in the world's time.
const patience = 30 * time.Second

// Events keeps what cfg80211 announces, in nl80211's place.
type Events struct {
	// Origin is that of the event that [Await] or [Take] last found.
	Origin cfg80211.Origin

	sched   *sim.Scheduler
	pending []announcement
	arrived sim.Cond
}

type announcement struct {
	origin cfg80211.Origin
	event  cfg80211.Event
}

// NewEvents returns an empty list. Pass its Listen method to SetListener.
func NewEvents(sched *sim.Scheduler) *Events { return &Events{sched: sched} }

// Listen is a [cfg80211.Listener].
func (e *Events) Listen(origin cfg80211.Origin, event cfg80211.Event) {
	e.pending = append(e.pending, announcement{origin, event})
	e.arrived.Broadcast()
}

// Take removes the oldest event of type E, if one has come.
func Take[E cfg80211.Event](e *Events) (event E, ok bool) {
	for n, a := range e.pending {
		event, ok = a.event.(E)
		if ok {
			e.Origin, e.pending = a.origin, append(e.pending[:n], e.pending[n+1:]...)
			break
		}
	}
	return event, ok
}

// Await is Take, but lets the world run until there is such an event, or fails the test.
func Await[E cfg80211.Event](tb testing.TB, e *Events) (event E) {
	tb.Helper()
	found := false
	e.sched.WaitUntil(&e.arrived, "an event", patience, func() bool {
		if !found {
			event, found = Take[E](e)
		}
		return found
	})
	if !found {
		tb.Fatalf("no %T within %s", event, patience)
	}
	return event
}
