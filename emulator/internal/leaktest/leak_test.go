package leaktest

import (
	"flag"
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/ring"
)

var rounds = flag.Int("rounds", 8, "how many rounds are measured, after as many to warm up")

// slowRounds is the least at which the slow cycles are played too.
const slowRounds = 300

// slack is the bytes a round that pass for nothing. Counters gain digits, and Go's runtime keeps a little of its own.
const slack = 15

func TestNothingIsLeftBehind(t *testing.T) {
	ring.Ceiling = 6
	time.AfterFunc(time.Hour, func() {}).Stop() // Go opens two descriptors for its first timer
	// With a second thread, the runtime's caches would vary from run to run.
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	chosen := cycles()
	switch {
	case testing.Short():
		chosen = chosen[:3]
	case *rounds >= slowRounds:
		chosen = append(chosen, slowCycles()...)
	}
	for _, c := range chosen {
		for _, android := range c.on {
			t.Run(c.name+"/"+string(android), func(t *testing.T) { check(t, c, android) })
		}
	}
}

// check measures over as many rounds as have gone before, in which a slice or a map that leaks must double. What
// grows only once, or up to a small limit, is at rest in a later attempt.
func check(t *testing.T, c cycle, android worldfile.Android) {
	const attempts = 4
	r := boot(t, c.world, android)
	playTo := func(last int) holdings {
		for r.round < last {
			r.round++
			c.round(r)
		}
		return measure()
	}
	var before holdings
	after := playTo(*rounds)
	for range attempts {
		before = after
		after = playTo(2 * r.round)
		if after.bytes-before.bytes <= slack*r.round/2 {
			break
		}
	}
	if kept := after.bytes - before.bytes; kept > slack*r.round/2 {
		t.Errorf("%d bytes kept in %d rounds\n%s", kept, r.round/2, growth(before, after))
	}
	assert.LessOrEqual(t, after.goroutines, before.goroutines, "goroutines")
	assert.LessOrEqual(t, after.descriptors, before.descriptors, "descriptors")
}
