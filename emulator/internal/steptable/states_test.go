package steptable

import (
	"maps"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/statemachine"
	"github.com/wifistack/wifistack/statemachine/hsm"
)

func TestEveryStateThatCanBeEnteredHasANote(t *testing.T) {
	for _, machine := range slices.Concat(statemachine.Diagrams(), android15Machines()) {
		entered := map[hsm.Name]bool{machine.Initial: true}
		for _, state := range machine.States {
			for _, to := range state.Moves {
				entered[to] = true
			}
		}
		noted := stateNotes(machine.Machine)
		assert.Equal(t, slices.Sorted(maps.Keys(entered)), slices.Sorted(maps.Keys(noted)), machine.Machine)
	}
}
