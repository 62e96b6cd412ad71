package tracefmt_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/tracefmt"
	"github.com/wifistack/wifistack/sim/trace"
)

func TestARightToLeftNameIsAnchoredOnATerminalOnly(t *testing.T) {
	e := trace.Event{Point: &trace.Point{Layer: trace.Air, Name: "Beacon"}, Detail: "בית, 2437 MHz"}
	for colour, want := range map[bool]string{true: "\u200eבית\u200e, 2437 MHz", false: " בית, 2437 MHz"} {
		var out strings.Builder
		require.NoError(t, tracefmt.Terminal{Out: &out, Colour: colour}.Event(e))
		assert.Contains(t, out.String(), want)
	}
}
