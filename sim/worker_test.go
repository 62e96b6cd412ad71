package sim_test

import (
	"fmt"
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/trace"
)

func TestIdleLoopsHaveNoStacks(t *testing.T) {
	p, sched := process(t)
	before, served := runtime.NumGoroutine(), 0
	for range 1000 {
		loop := p.NewLoop()
		p.Go("loop", loop.Serve)
		// They all sleep at once, so each needs a stack for a while.
		loop.Post(func() {
			p.Sleep(time.Second)
			served++
		})
	}
	sched.Sleep(time.Minute)
	assert.Equal(t, 1000, served)
	assert.Len(t, p.Holdings().Tasks, 1000)
	assert.Less(t, runtime.NumGoroutine()-before, 100)
	assert.Contains(t, sched.Waiting(), "/loop: event loop")
}

// The same script must give the same order, causes and thread whether or not the loop keeps its stack.
func TestServeIsRunWithoutTheStack(t *testing.T) {
	play := func(serve func(loop *sim.Loop, cleanUp func())) (seen []string) {
		p, sched := process(t)
		note := func(what string) {
			seen = append(seen, fmt.Sprintln(what, sched.Current().Name(), p.Now(), sched.Cause()))
		}
		loop := p.NewLoop()
		p.Go("loop", func() { serve(loop, func() { note("end") }) })
		for n := range trace.ID(3) {
			sched.SetCause(n + 1)
			p.Go("other", func() { note("before") })
			loop.Post(func() {
				note("work")
				p.Sleep(time.Second)
			})
			p.Go("other", func() { note("after") })
			sched.Sleep(time.Duration(n) * time.Second)
		}
		loop.Quit()
		loop.Post(func() { note("dropped") })
		sched.Sleep(time.Minute)
		assert.Empty(t, p.Holdings().Tasks)
		return seen
	}
	want := play(func(loop *sim.Loop, cleanUp func()) {
		loop.Run()
		cleanUp()
	})
	assert.Len(t, want, 10)
	assert.Equal(t, want, play((*sim.Loop).ServeThen))
}

func TestTaskWithoutAStackCanBeStoppedAndKilled(t *testing.T) {
	p, sched := process(t)
	var bell sim.Cond
	rings := 0
	var listen func()
	listen = func() {
		sched.WaitThen(&bell, "the bell", func() {
			rings++
			listen()
		})
	}
	p.Go("listener", listen)
	ring := func() int {
		bell.Signal()
		sched.Settle()
		return rings
	}
	sched.Settle()
	assert.Equal(t, 1, ring())
	p.Stop()
	assert.Equal(t, 1, ring())
	p.Continue()
	sched.Settle()
	assert.Equal(t, 2, rings)
	p.Kill()
	assert.Equal(t, 2, ring())
	assert.Empty(t, p.Holdings().Tasks)
}

func TestMisusedWaitThenSaysSo(t *testing.T) {
	p, sched := process(t)
	assert.PanicsWithValue(t, "sim: WaitThen, Serve and ServeThen are for a task from Process.Go", p.NewLoop().Serve)
	p.Go("careless", func() {
		p.NewLoop().Serve()
		p.Sleep(time.Second)
	})
	defer func() { assert.Contains(t, recover(), "a task must return after WaitThen") }()
	sched.Settle()
}
