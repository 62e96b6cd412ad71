package leaktest

import (
	"flag"
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/internal/ring"
)

var rounds = flag.Int("rounds", 8, "how many rounds are measured, after as many to warm up")

// slowRounds is the least at which the slow cycles are played too.
const slowRounds = 300

// slack is the bytes a round that pass for nothing. Counters gain digits, and Go's runtime keeps a little of its own.
const slack = 15

func prepare(t *testing.T) {
	ring.Ceiling = 6
	time.AfterFunc(time.Hour, func() {}).Stop() // Go opens two descriptors for its first timer
	// With a second thread, the runtime's caches would vary from run to run.
	threads := runtime.GOMAXPROCS(1)
	t.Cleanup(func() { runtime.GOMAXPROCS(threads) })
}

func TestNothingIsLeftBehind(t *testing.T) {
	prepare(t)
	chosen := cycles()
	switch {
	case testing.Short():
		chosen = chosen[:3]
	case *rounds >= slowRounds:
		chosen = append(chosen, slowCycles()...)
	}
	for _, c := range chosen {
		for _, android := range c.on {
			t.Run(c.name+"/"+string(android), func(t *testing.T) { boot(t, c.world, android).check(*rounds, c.round) })
		}
	}
}

// check measures over as many rounds as have gone before, in which a slice or a map that leaks must double. What
// grows only once, or up to a small limit, is at rest in a later attempt.
func (r *rig) check(warmUp int, round func(*rig)) {
	const attempts = 4
	playTo := func(last int) holdings {
		for r.round < last {
			r.round++
			round(r)
		}
		return measure()
	}
	var before holdings
	after := playTo(warmUp)
	for range attempts {
		before = after
		after = playTo(2 * r.round)
		if after.bytes-before.bytes <= slack*r.round/2 &&
			after.goroutines <= before.goroutines && after.descriptors <= before.descriptors {
			return
		}
	}
	assert.LessOrEqual(r.t, after.bytes-before.bytes, slack*r.round/2,
		"bytes kept in %d rounds\n%s", r.round/2, growth(before, after))
	assert.LessOrEqual(r.t, after.goroutines, before.goroutines, "goroutines")
	assert.LessOrEqual(r.t, after.descriptors, before.descriptors, "descriptors")
}
