// Package stepnames lists every step that the stack can record in a trace.
//
// The list is generated. After adding or renaming a trace point, run:
//
//	go generate ./internal/stepnames
package stepnames

import (
	_ "embed"
	"strings"

	"github.com/wifistack/wifistack/sim/trace"
)

//go:generate go run ./gen steps.txt

//go:embed steps.txt
var list string

// Step is a trace point's name, in one of the layers that have it.
type Step struct {
	Layer trace.Layer
	Name  string
}

// All returns the steps, sorted by layer and name.
func All() []Step {
	var steps []Step
	for line := range strings.Lines(list) {
		layer, name, _ := strings.Cut(strings.TrimSpace(line), "\t")
		steps = append(steps, Step{trace.Layer(layer), name})
	}
	return steps
}
