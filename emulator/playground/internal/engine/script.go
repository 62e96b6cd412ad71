package engine

import (
	"context"
	"errors"
	"fmt"

	"github.com/wifistack/wifistack/emulator/internal/livemap"
	"github.com/wifistack/wifistack/emulator/internal/stephook"
	"github.com/wifistack/wifistack/emulator/scenario"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/printable"
	"github.com/wifistack/wifistack/sim"
)

// State is how a world file's steps are going.
type State string

// The states. A file without steps has none.
const (
	Playing State = "playing"
	Passed  State = "passed"
	Failed  State = "failed"
)

// Script is how far a world file's steps have come.
type Script struct {
	State State `json:"state"`
	// Step counts from 1 to Steps. Line is where it stands.
	Step  int `json:"step"`
	Steps int `json:"steps"`
	Line  int `json:"line"`
}

// script plays the steps beside whatever the visitor does.
type script struct {
	Script
	live *live
}

func startScript(l *live, steps []worldfile.Step) *script {
	s := &script{Script: Script{Steps: len(steps)}, live: l}
	if len(steps) == 0 {
		return s
	}
	s.State = Playing
	process := l.world.Scheduler().NewHost("world", l.world.Dir()).Spawn("steps", 0)
	process.Go("play", func() {
		s.finish(scenario.Play(stephook.With(context.Background(), s.play), l.world, steps, l.console))
	})
	return s
}

// play shows a step. One that does something is an action, with a trace.
func (s *script) play(step worldfile.Step, play func()) {
	s.Step++
	s.Line = step.Line
	entry := Entry{Kind: KindStep, Text: printable.String(step.String())}
	switch step.Action.(type) {
	case worldfile.Wait, worldfile.Expectation:
		s.live.console.add(entry)
		play()
		return
	}

	var played sim.Cond
	job := livemap.Job{Title: entry.Text, Device: s.phoneOf(step), Run: func() (string, error) {
		play()
		played.Broadcast()
		return fmt.Sprint("line ", step.Line, " of the world file"), nil
	}}
	var busy error
	entry.Action, busy = s.live.session.Start(job)
	s.live.console.add(entry)
	if busy != nil {
		play() // without a trace of its own
		return
	}
	s.live.world.Scheduler().Wait(&played, "a step to be played", sim.Forever)
}

// phoneOf names the phone of a shell step. Any device may take part in another step.
func (s *script) phoneOf(step worldfile.Step) string {
	command, ok := step.Action.(worldfile.Shell)
	if !ok {
		return ""
	}
	phone, err := s.live.world.Phone(command.Device)
	if err != nil {
		return ""
	}
	return phone.Name()
}

func (s *script) finish(err error) {
	failure, failed := errors.AsType[*scenario.Failure](err)
	if !failed {
		s.State = Passed
		s.live.console.add(Entry{Kind: KindNote, Text: "Every step has passed. The world goes on."})
		return
	}
	s.State = Failed
	text := fmt.Sprintf("The step on line %d failed: %v\nThe world goes on.", failure.Step.Line, failure)
	s.live.console.add(Entry{Kind: KindError, Text: printable.Lines(text)})
}
