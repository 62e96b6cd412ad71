package wifitest

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/wifistack/wifistack/sim/trace"
)

// Step is a pattern for an event of a trace. What is unset matches anything.
type Step struct {
	Device string
	Layer  trace.Layer
	// Name is the function, as `wifistack trace --all` prints it.
	Name string
	// Detail is text that the event's detail contains.
	Detail string
}

// Matches reports whether e fits the pattern.
func (s Step) Matches(e trace.Event) bool {
	return cmp.Or(s.Device, e.Device) == e.Device && cmp.Or(s.Layer, e.Layer) == e.Layer &&
		cmp.Or(s.Name, e.Name) == e.Name && strings.Contains(e.Detail, s.Detail)
}

func (s Step) String() string {
	return "{" + strings.Join(strings.Fields(fmt.Sprint(s.Device, " ", s.Layer, " ", s.Name, " ", s.Detail)), " ") + "}"
}

// InOrder fails the test unless events hold these steps, in this order. Others may come between.
func InOrder(tb testing.TB, events []trace.Event, steps ...Step) {
	tb.Helper()
	known := newVocabulary(nil)
	known.learnAll(events)
	inOrder(tb, known, events, steps)
}

func inOrder(tb testing.TB, known vocabulary, events []trace.Event, steps []Step) {
	tb.Helper()
	rest := events
	for i, step := range steps {
		at := slices.IndexFunc(rest, step.Matches)
		switch {
		case at >= 0:
			rest = rest[at+1:]
		case len(events) == keptSteps && events[0].ID > 1:
			tb.Errorf("step %d, %s, may have been lost: the trace keeps only its latest %d steps; %s",
				i+1, step, keptSteps, markLater)
			return
		case slices.ContainsFunc(events, step.Matches):
			tb.Errorf("step %d, %s, is in the trace, but not after %s", i+1, step, steps[i-1])
			return
		default:
			tb.Errorf("step %d, %s, is not among the %d of the trace%s",
				i+1, step, len(events), nearMisses(known, events, step))
			return
		}
	}
}

// nearMisses names a misspelling, or lists the details of the events that fit in all else.
func nearMisses(known vocabulary, events []trace.Event, step Step) (text string) {
	const most = 8
	if err := known.checkPoint(step); err != nil {
		return "\n  " + err.Error()
	}
	var details []string
	step.Detail = ""
	for _, e := range events {
		if step.Matches(e) && len(details) < most && !slices.Contains(details, e.Detail) {
			details = append(details, e.Detail)
			text += fmt.Sprintf("\n  there is %s %s: %s", e.Device, e.Name, e.Detail)
		}
	}
	return text
}

// Mark starts the trace afresh. Boot has done so once.
func (w *World) Mark() { w.mark = w.trace.Last() }

// Trace returns what has happened since the last [World.Mark], up to the latest 100,000 steps.
func (w *World) Trace() []trace.Event { return w.trace.After(w.mark) }

const markLater = "call Mark just before what is to be checked, or check in parts with a Mark between them"

// ExpectTrace is [InOrder] for [World.Trace].
func (w *World) ExpectTrace(steps ...Step) {
	w.tb.Helper()
	events := w.Trace()
	err := w.checkPatterns(events, steps...)
	if err != nil {
		w.tb.Errorf("%v", err)
		return
	}
	inOrder(w.tb, w.known, events, steps)
}

// Count returns how many events of [World.Trace] fit a pattern. It fails the test
// where a zero would mislead: if the trace has lost its start, or if the pattern
// has a device, layer or name that neither the stack nor this world's trace knows.
func (w *World) Count(step Step) (n int) {
	w.tb.Helper()
	events := w.Trace()
	w.must(w.checkPatterns(events, step))
	if recorded := w.trace.Last() - w.mark; recorded > keptSteps {
		w.must(fmt.Errorf("the trace has overflowed, and keeps only the latest %d of its %d steps: %s",
			keptSteps, recorded, markLater))
	}
	for _, e := range events {
		if step.Matches(e) {
			n++
		}
	}
	return n
}

// checkPatterns returns an error for a step that nothing could ever fit.
func (w *World) checkPatterns(events []trace.Event, steps ...Step) error {
	w.known.learnAll(events) // in case the test has taken the recorder's OnEvent for itself
	for _, step := range steps {
		if _, err := w.Machine(step.Device); err == nil && step.Device != "" {
			w.known.devices[step.Device] = true // though it may have done nothing yet
		}
		if err := cmp.Or(w.known.checkDevice(step.Device), w.known.checkPoint(step)); err != nil {
			return fmt.Errorf("nothing can fit %s: %w", step, err)
		}
	}
	return nil
}
