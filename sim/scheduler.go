// Package sim is the part of a world that is not Android: a scheduler with its
// clock, the hosts and processes that run on it, and their sockets.
//
// One task runs at a time and keeps running until it waits, so layer code is
// written in plain blocking style and needs no locks. It may wait only through
// this package.
//
// The goroutine that owns a [Scheduler] counts as a task. It calls layer code
// directly, and the rest of the world runs while it is inside a blocking call.
// Any other goroutine goes through [Scheduler.Do].
package sim

import (
	"errors"
	"fmt"
	"math"
	"time"

	"go.uber.org/zap/zapcore"

	"github.com/wifistack/wifistack/internal/ring"
	"github.com/wifistack/wifistack/sim/trace"
)

// Clock selects how time passes.
type Clock uint8

const (
	// Virtual time jumps to the next timer whenever every task waits.
	Virtual Clock = iota
	// Real time follows the wall clock, so that outside programs can join.
	Real
)

// Timeouts with a special meaning.
const (
	NoWait  time.Duration = 0
	Forever time.Duration = math.MaxInt64
)

// ErrClosed is returned for work offered to a closed [Scheduler].
var ErrClosed = errors.New("the world is closed")

// Seed determines every random number in a world.
type Seed uint64

// Config describes a [Scheduler]. The zero value is a silent one on the virtual clock.
type Config struct {
	Clock Clock
	Seed  Seed
	// Date is when the virtual clock starts. The default is noon, UTC, on 9 March 2015.
	Date time.Time
	// Trace, if set, records the events.
	Trace *trace.Recorder
	// Log, if set, receives what processes log, in addition to their host's buffer.
	Log zapcore.Core
	// WaitLimit, if set, is how much virtual time the owner may spend in a wait
	// that has no timeout. Where periodic timers tick, only this reveals a deadlock.
	WaitLimit time.Duration
	// OnStuck, if set, is called on the owning goroutine before a [StuckError]
	// becomes a panic. A test ends there, with Fatal.
	OnStuck func(*StuckError)
	// OnShortage, if set, hears when this machine has no descriptor, memory or space for a socket or a file.
	// The caller gets the error too. It must not wait.
	OnShortage func(error)
}

// Scheduler runs the tasks of one world.
type Scheduler struct {
	config Config
	epoch  time.Time
	now    time.Duration

	owner    *Task         // stands for the owning goroutine
	parkedAt time.Duration // when the owner began to wait
	current  *Task         // nil while a timer's function runs
	cause    trace.ID
	runnable ring.Buffer[*Task]
	spare    workerPool
	tasks    int
	streak   int // steps since time last moved or the world last waited for the outside

	timers   timerHeap
	timerSeq uint64

	hosts   []*Host
	sockets socketTable
	poller  *poller // nil on the virtual clock
	inbox   inbox
	closed  bool
}

// New returns a scheduler owned by the calling goroutine.
func New(config Config) (*Scheduler, error) {
	s := &Scheduler{config: config, epoch: time.Date(2015, time.March, 9, 12, 0, 0, 0, time.UTC)}
	if !config.Date.IsZero() {
		s.epoch = config.Date
	}
	s.sockets = socketTable{transport: newTransport(), byAddr: map[Addr]*Socket{}}
	s.owner = &Task{name: "main", sched: s}
	s.current = s.owner
	if config.Clock == Real {
		var err error
		s.poller, err = newPoller()
		if err != nil {
			return nil, err
		}
		s.epoch = time.Now()
	}
	return s, nil
}

// Clock returns the kind of clock in use.
func (s *Scheduler) Clock() Clock { return s.config.Clock }

// Seed returns the world's seed.
func (s *Scheduler) Seed() Seed { return s.config.Seed }

// Now returns the time since the world began.
func (s *Scheduler) Now() time.Duration { return s.now }

// Wall returns the date and time. The virtual clock starts at a fixed date.
func (s *Scheduler) Wall() time.Time { return s.epoch.Add(s.now) }

// Sleep suspends the calling task for d.
func (s *Scheduler) Sleep(d time.Duration) { s.park("sleep", max(d, 0)) }

// Settle suspends the calling task until every other task waits. No time passes.
func (s *Scheduler) Settle() { s.Sleep(0) }

// Close kills every process, newest first, and releases their tasks and descriptors.
// Only the owning goroutine may call it.
func (s *Scheduler) Close() {
	if s.closed {
		return
	}
	s.closed = true
	s.current = s.owner // a panic may have left it elsewhere
	s.inbox.close()
	for i := len(s.hosts) - 1; i >= 0; i-- {
		s.hosts[i].Shutdown()
	}
	for s.runnable.Len() > 0 {
		if task, _ := s.runnable.Pop(); task != s.owner {
			s.resume(task)
		}
	}
	s.current, s.timers = s.owner, nil
	s.spare.close()
	s.inbox.release()
	if s.poller != nil {
		s.poller.close()
	}
}

// Closed reports whether Close was called.
func (s *Scheduler) Closed() bool { return s.closed }

// drive runs the world until it is the owner's turn again.
func (s *Scheduler) drive() {
	defer func() { s.current = s.owner }()
	for {
		s.current = nil
		s.streak++
		if s.poller != nil {
			s.rescue()
		}
		task, ok := s.runnable.Pop()
		switch {
		case !ok:
			s.idle()
		case task == s.owner:
			return
		case s.poller == nil && s.streak > livelockSteps*(100+s.tasks):
			s.runnable.PushFront(task)
			panic(s.stuck("tasks keep waking each other and time cannot move"))
		default:
			s.resume(task)
		}
	}
}

// livelockSteps, for each task, is far more than any honest instant takes.
const livelockSteps = 20_000

// idle moves time to the next thing that can happen.
func (s *Scheduler) idle() {
	if s.poller != nil {
		s.waitOutside()
		return
	}
	s.admit()
	switch {
	case s.runnable.Len() > 0:
	case len(s.timers) == 0:
		panic(s.stuck("deadlock: every task waits and no timer is set"))
	case s.config.WaitLimit > 0 && !s.owner.timeout.Pending() && s.now-s.parkedAt > s.config.WaitLimit:
		panic(s.stuck(fmt.Sprintf("deadlock: nothing has ended a wait with no timeout in %v", s.config.WaitLimit)))
	default:
		s.fireNext()
	}
}

// deadline turns a timeout into a time, without overflow.
func (s *Scheduler) deadline(timeout time.Duration) time.Duration {
	if timeout > Forever-s.now {
		return Forever
	}
	return s.now + timeout
}

// until is the inverse of deadline.
func (s *Scheduler) until(deadline time.Duration) time.Duration {
	if deadline == Forever {
		return Forever
	}
	return max(deadline-s.now, NoWait)
}
