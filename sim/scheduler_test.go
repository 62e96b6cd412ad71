package sim_test

import (
	"context"
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"
	"go.uber.org/zap"

	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/simtest"
	"github.com/wifistack/wifistack/sim/trace"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

var step = trace.Point{Layer: trace.Driver, Name: "step"}

func process(t *testing.T) (*sim.Process, *sim.Scheduler) {
	host := simtest.NewHost(t)
	return host.Spawn("daemon", 1000), host.Scheduler()
}

// parents maps each event's detail to its parent's.
func parents(sched *sim.Scheduler) map[string]string {
	details, result := map[trace.ID]string{}, map[string]string{}
	for _, e := range sched.Recorder().Events() {
		details[e.ID], result[e.Detail] = e.Detail, details[e.Parent]
	}
	return result
}

func TestTimeJumpsAndTiesKeepTheirOrder(t *testing.T) {
	p, sched := process(t)
	var order []string
	for _, name := range []string{"a", "b", "c"} {
		p.AfterFunc(time.Hour, func() { order = append(order, name) })
	}
	p.AfterFunc(time.Minute, func() { order = append(order, "early") })
	p.AfterFunc(time.Minute, func() { order = append(order, "stopped") }).Stop()
	assert.Empty(t, order, "nothing runs until the owner waits")

	sched.Sleep(24 * time.Hour)
	assert.Equal(t, []string{"early", "a", "b", "c"}, order)
	assert.Equal(t, 24*time.Hour, sched.Now())
}

func TestDeadlockNamesWhatEachTaskWaitsFor(t *testing.T) {
	p, _ := process(t)
	p.Go("reader", func() { sim.NewQueue[int](p, "commands").Get(sim.Forever) })
	assert.PanicsWithError(t,
		"deadlock: every task waits and no timer is set (seed 1, at 0s)\nmain: replies\nphone/daemon/reader: commands\n",
		func() { sim.NewQueue[int](p, "replies").Get(sim.Forever) })
}

func TestLivelockIsReported(t *testing.T) {
	p, sched := process(t)
	p.Go("spinner", func() {
		for {
			sched.Yield()
		}
	})
	defer func() { assert.Contains(t, fmt.Sprint(recover()), "time cannot move") }()
	sched.Sleep(time.Second)
}

func TestKillUnwindsTasksAndSilencesTimers(t *testing.T) {
	p, sched := process(t)
	var seen []string
	p.Go("worker", func() {
		defer func() { seen = append(seen, "deferred") }()
		p.Sleep(time.Minute)
		seen = append(seen, "resumed")
	})
	p.NewTimer(func() { seen = append(seen, "tick") }).Repeat(time.Second, time.Minute)
	p.OnExit(func() { seen = append(seen, "exit") })
	sched.Sleep(2 * time.Second)
	p.Terminate()
	sched.Sleep(time.Hour)
	assert.Equal(t, []string{"tick", "exit", "deferred"}, seen)
	assert.Nil(t, p.Host().Process("daemon"))
}

func TestStoppedProcessResumesWhereItWas(t *testing.T) {
	p, sched := process(t)
	var woke time.Duration
	p.Go("worker", func() { p.Sleep(time.Second); woke = p.Now() })
	sched.Settle()
	p.Stop()
	sched.Sleep(time.Minute)
	p.Continue()
	sched.Settle()
	assert.Equal(t, time.Minute, woke)
}

func TestLoopTimerStoppedWhileQueuedDoesNotRun(t *testing.T) {
	p, sched := process(t)
	loop, ran := p.NewLoop(), []string{}
	p.Go("loop", loop.Run)
	late := loop.AfterFunc(time.Second, func() { ran = append(ran, "stopped") })
	loop.AfterFunc(time.Second, func() { ran = append(ran, "kept") })
	loop.Post(func() { p.Sleep(time.Minute); late.Stop() })
	sched.Sleep(time.Hour)
	assert.Equal(t, []string{"kept"}, ran)
}

func TestMutexKeepsOutOtherTasksAndSurvivesAKill(t *testing.T) {
	p, sched := process(t)
	var m sim.Mutex
	p.Go("holder", func() {
		sched.Lock(&m, "m")
		defer m.Unlock()
		p.Sleep(time.Hour)
	})
	p.Host().Kernel().AfterFunc(time.Minute, p.Kill)
	sched.Settle()
	sched.Lock(&m, "m")
	assert.Equal(t, time.Minute, sched.Now())
}

func TestCausesCrossQueuesTimersAndSockets(t *testing.T) {
	p, sched := process(t)
	a, b, err := p.SocketPair(p, "pair")
	require.NoError(t, err)
	q := sim.NewQueue[string](p, "queue")
	p.Go("relay", func() {
		for {
			name, _ := q.Get(sim.Forever)
			p.Trace(&step, "queued %s", name)
			p.AfterFunc(time.Second, func() { assert.NoError(t, a.Send([]byte(name), sim.NoWait)) })
		}
	})
	for _, name := range []string{"x", "y"} {
		sched.SetCause(0)
		p.Trace(&step, "asked %s", name)
		q.Put(name)
	}
	sched.Sleep(time.Minute)
	for range 2 {
		name, err := b.Recv(sim.NoWait)
		require.NoError(t, err)
		p.Trace(&step, "got %s", name)
	}
	assert.Equal(t, map[string]string{
		"asked x": "", "queued x": "asked x", "got x": "queued x",
		"asked y": "", "queued y": "asked y", "got y": "queued y",
	}, parents(sched))
	assert.Contains(t, sched.Recorder().Events()[0].Location().Function, t.Name())
}

func TestRandomnessFollowsTheSeed(t *testing.T) {
	draw := func(seed sim.Seed, name string) uint64 {
		return simtest.NewHostWith(t, sim.Config{Seed: seed}).Spawn(name, 0).Rand().Uint64()
	}
	first := draw(1, "a")
	assert.Equal(t, first, draw(1, "a"))
	assert.NotEqual(t, first, draw(2, "a"))
	assert.NotEqual(t, first, draw(1, "b"))
}

func TestLogIsBoundedAndSafeForATerminal(t *testing.T) {
	p, _ := process(t)
	log := p.Logger("Tag")
	for range 5000 {
		log.Info("joined", zap.String("ssid", "\x1b[2J"), zap.Stringer("psk", trace.Secret("hunter22")))
	}
	entries := p.Host().Logs(0, sim.NoWait)
	assert.Len(t, entries, 2048)
	assert.Equal(t, `joined ssid=\x1b[2J psk=***`, entries[0].Message)
	assert.Len(t, p.Host().Logs(4999, sim.NoWait), 1)
}

func TestDoEntersFromAnotherGoroutine(t *testing.T) {
	sched := simtest.NewHostWith(t, sim.Config{Clock: sim.Real}).Scheduler()
	ctx, cancel := context.WithCancel(t.Context())
	results, ran := make(chan error, 3), false
	go func() {
		results <- sched.Do(func() { sched.Settle(); ran = true })
		results <- sched.Do(func() { cancel(); sched.Sleep(time.Hour) })
		results <- sched.Do(func() {})
	}()
	sched.Run(ctx)
	sched.Close()
	require.NoError(t, <-results)
	assert.True(t, ran)
	require.ErrorIs(t, <-results, sim.ErrClosed)
	require.ErrorIs(t, <-results, sim.ErrClosed)
}

// A timer that is overdue on the wall clock, as all are after the program was paused.
func TestOverdueTimerWaitsForTheWorkBeforeIt(t *testing.T) {
	host := simtest.NewHostWith(t, sim.Config{Clock: sim.Real})
	p, sched := host.Kernel(), host.Scheduler()
	const routers, steps = 300, 100
	answered := 0
	for range routers {
		p.Go("router", func() {
			for range steps {
				sched.Yield()
			}
			answered++
		})
	}
	p.Sleep(time.Nanosecond)
	assert.Equal(t, routers, answered)
}

func TestEndlessWorkDoesNotStopTheRealClock(t *testing.T) {
	host := simtest.NewHostWith(t, sim.Config{Clock: sim.Real})
	p, sched := host.Kernel(), host.Scheduler()
	p.Go("spinner", func() {
		for {
			sched.Yield()
		}
	})
	p.Sleep(time.Microsecond)
	assert.Positive(t, sched.Now())
}
