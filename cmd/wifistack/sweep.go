package main

import (
	"context"
	"errors"
	"io"
	"iter"
	"runtime"

	"golang.org/x/sync/semaphore"

	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/scenario"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/shortage"
	"github.com/wifistack/wifistack/sim"
)

// sweep runs every trial, as many at once as the cores and the limit on descriptors allow, and yields them in order.
func (f *runFlags) sweep(ctx context.Context, worlds []worldfile.World) iter.Seq[trial] {
	return func(yield func(trial) bool) {
		ctx, cancel := context.WithCancel(ctx)
		machine := newMachine()
		// Room for results keeps the cores busy behind a slow run.
		pending := make(chan chan trial, 16*machine.cores)
		go func() {
			defer close(pending)
			for _, world := range worlds {
				for seed := f.seeds.first; seed <= f.seeds.last && ctx.Err() == nil; seed++ {
					done := make(chan trial, 1)
					pending <- done
					machine.start(ctx, trial{world: world, seed: sim.Seed(seed)}, done)
				}
			}
		}()
		// Every world is waited for, so that none leaves its folder behind.
		wanted := true
		for done := range pending {
			t := <-done
			if wanted {
				wanted = yield(t)
			}
			if !wanted {
				cancel()
			}
		}
		cancel()
	}
}

// machine shares this machine out among runs. A run takes the descriptors that it needs, but no fewer than a core's
// share of them, so there are never more runs than cores.
type machine struct {
	cores, descriptors int64
	free               *semaphore.Weighted
}

func newMachine() machine {
	cores := int64(runtime.GOMAXPROCS(0))
	spare := int64(shortage.DescriptorLimit() - shortage.OpenDescriptors())
	share := max(spare/cores, 1)
	return machine{cores: cores, descriptors: share * cores, free: semaphore.NewWeighted(share * cores)}
}

// start waits until there is room for a run, and begins it. One that runs short among others is run again alone.
func (m machine) start(ctx context.Context, t trial, done chan<- trial) {
	share := min(max(int64(emulator.Descriptors(t.world)), m.descriptors/m.cores), m.descriptors)
	run := func(taken int64) {
		defer m.free.Release(taken)
		t.Result = scenario.Run(ctx, t.world, emulator.Options{Seed: t.seed}, io.Discard)
	}
	m.take(share)
	go func() {
		run(share)
		if errors.Is(t.Err, emulator.ErrShortage) && share < m.descriptors {
			m.take(m.descriptors)
			run(m.descriptors)
		}
		done <- t
	}()
}

// take needs no context: an interruption ends the runs that it waits for.
func (m machine) take(descriptors int64) { _ = m.free.Acquire(context.Background(), descriptors) }
