package engine

import (
	"errors"
	"time"

	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/internal/livemap"
)

const (
	// stride is how far the world runs between two looks at the wall clock.
	stride = 20 * time.Millisecond
	// turn is how long, on the wall clock, a late world may keep the page's other requests waiting.
	turn = 100 * time.Millisecond
)

// live is the world on the map.
type live struct {
	world    *emulator.World
	session  *livemap.Session
	capture  *capture
	console  *console
	terminal *terminal
	script   *script
}

func (e *Engine) boot(s Source) (Progress, error) {
	if e.live != nil {
		return Progress{}, errors.New("a world is running already")
	}
	desc, err := s.describe()
	if err != nil {
		return Progress{}, err
	}
	l := &live{session: livemap.New(), capture: &capture{sectionSize: sectionSize}, console: &console{}}
	options := emulator.Options{Seed: seed, Trace: l.session.Recorder(), Prepare: l.capture.start}
	l.world, err = emulator.Boot(desc, options)
	if err != nil {
		return Progress{}, err
	}
	if err := l.session.Attach(l.world); err != nil {
		return Progress{}, errors.Join(err, l.world.Close())
	}
	l.terminal = &terminal{world: l.world, session: l.session, console: l.console}
	l.script = startScript(l, desc.Steps)
	l.nextMillisecond()
	e.live = l
	return l.progress(), nil
}

func (l *live) now() Millis { return Millis(l.world.Now().Milliseconds()) }

// nextMillisecond stops at one, after all else that is due then, however the world was run up to it.
func (l *live) nextMillisecond() {
	next := (l.now() + 1).duration()
	l.world.Sleep(next - l.world.Now() - time.Nanosecond)
	l.world.Sleep(time.Nanosecond)
	l.world.Scheduler().Settle()
}

// act does something that changes the world.
func (l *live) act(do func() ([]byte, error)) ([]byte, error) {
	l.nextMillisecond()
	l.world.Scheduler().SetCause(0)
	answer, err := do()
	l.world.Scheduler().Settle()
	return answer, err
}

// Progress is the news since the page last asked.
type Progress struct {
	Output []Entry `json:"output"`
	// Busy is set while a command runs.
	Busy   bool   `json:"busy"`
	Script Script `json:"script"`
	// Trimmed is set once the capture has lost its oldest packets.
	Trimmed bool `json:"trimmed"`
}

// advance runs the world until a time, or for one turn if that is not enough.
func (l *live) advance(until Millis) (Progress, error) {
	start := time.Now()
	for l.now() < until && time.Since(start) < turn {
		l.world.Sleep(min(stride, (until - l.now()).duration()))
		if err := l.capture.trim(); err != nil {
			return Progress{}, err
		}
	}
	return l.progress(), nil
}

func (l *live) progress() Progress {
	return Progress{
		Output: l.console.take(), Busy: l.terminal.busy(), Script: l.script.Script, Trimmed: l.capture.trimmed,
	}
}

// Close ends the live world. A browser has no need to: it ends the whole worker.
func (e *Engine) Close() error {
	if e.live == nil {
		return nil
	}
	return e.live.world.Close()
}
