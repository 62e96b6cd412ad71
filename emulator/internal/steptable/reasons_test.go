package steptable

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/internal/stepnames"
)

func TestEveryReasonIsAStep(t *testing.T) {
	var names []string
	for _, step := range stepnames.All() {
		names = append(names, step.Name)
	}
	assert.Subset(t, names, reasons)
	for name := range linkChanges {
		assert.Contains(t, names, name)
	}
}
