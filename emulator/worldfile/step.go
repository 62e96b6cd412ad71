package worldfile

import (
	"slices"
	"strings"
	"sync"
	"time"
)

// Step is one step of a scenario.
type Step struct {
	// Line is where the step stands in its file, or 0.
	Line   int
	Action Action
}

// String returns the step on one line, in the words of a world file, with its secrets masked.
func (s Step) String() string {
	switch action := s.Action.(type) {
	case Add:
		s.Action = Add{action.AccessPoint.masked()}
	case Shell:
		s.Action = action.masked()
	}
	return strings.NewReplacer(":\n  ", ": ", "\n    ", " ", "\n  ", ", ", "\n", ", ").Replace(strings.TrimSpace(writeStep(s)))
}

// Action is what a step does: a [Shell], a [Wait], a [Control] or an [Expectation].
// Wherever an action names a phone, the empty name stands for the world's first.
type Action interface {
	check(c *checker, path string)
}

// stepKinds lists the actions. A new one needs a type with a check method and
// an entry here, whose first key names it. `go generate` then updates the docs.
var stepKinds = sync.OnceValue(func() []stepKind {
	return slices.Concat(basicKinds(), controlKinds(), userKinds(), faultKinds(), expectationKinds())
})

func basicKinds() []stepKind {
	return []stepKind{
		kindOf("Runs a command in a phone's shell. The step fails if the command does.", nil,
			need("shell", text[string](), func(s *Shell) *string { return &s.Command }, "The command, as for `wifistack shell`."),
			phoneKey(func(s *Shell) *string { return &s.Device }),
			field("fails", boolean(), func(s *Shell) *bool { return &s.Fails },
				"With true, the step fails if the command succeeds."),
		),
		kindOf("Lets the world run.", nil,
			need("wait", aboveZero(duration()), func(w *Wait) *time.Duration { return &w.Duration }, "For how long."),
		),
	}
}

// Shell runs a command in a phone's shell.
type Shell struct {
	Command string
	Device  string
	// Fails says that the command should exit with a status other than 0.
	Fails bool
}

func (s Shell) check(c *checker, path string) {
	if strings.TrimSpace(s.Command) == "" {
		c.fail(path, "shell", "expected a command, like cmd wifi status")
	}
	c.refer(path, "device", s.Device, aPhone)
	c.hasOutput = true
}

// Wait lets the world run for a time.
type Wait struct{ Duration time.Duration }

func (w Wait) check(c *checker, path string) {
	if w.Duration <= 0 {
		c.fail(path, "wait", "expected a time above zero, like 10s")
	}
	c.span(path, "wait", w.Duration)
}

func phoneKey[T any](at func(*T) *string) key[T] {
	return field("device", text[string](), at, "The phone's name. Default: the first phone.")
}
