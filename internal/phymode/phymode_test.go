package phymode_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/phy"
	"github.com/wifistack/wifistack/internal/phymode"
)

func around(t *testing.T, freq dot11.Freq, width dot11.Width) phy.Span {
	span, ok := phy.Around(freq, width)
	require.True(t, ok)
	return span
}

func TestAStationReadsTheModeBack(t *testing.T) {
	for _, freq := range []dot11.Freq{2412, 2462, 5180, 5320, 5540, 5975, 6135} {
		for width := range dot11.Width160 + 1 {
			if span, ok := phy.Around(freq, width); ok {
				mode := phymode.Usual(span)
				assert.Equal(t, mode.Operation, mode.Append(nil).Operation(freq))
			}
		}
	}
}

func TestRetuningChangesOnlyTheChannel(t *testing.T) {
	beacon := func(span phy.Span) frame.Elements {
		mode := phymode.Usual(around(t, 5260, dot11.Width80))
		mode.Span, mode.HE = span, true
		return mode.Append(frame.Elements{}.WithDSParams(span.Primary.Channel())).WithWMMParameters()
	}
	to := around(t, 5200, dot11.Width40)
	assert.Equal(t, beacon(to), phymode.Retune(beacon(around(t, 5260, dot11.Width80)), to))
}

func TestCompletingAddsOnlyWhatIsMissing(t *testing.T) {
	span := around(t, 5975, dot11.Width160)
	complete := phymode.Complete6GHz(frame.Elements{}.WithHE6GHz(7), span)
	assert.Equal(t, frame.Operation{Span: span, HE: true}, complete.Operation(5975))
	info, _ := complete.FindExtension(frame.ExtHE6GHz)
	assert.Equal(t, []byte{7, 0}, info)
	assert.Equal(t, complete, phymode.Complete6GHz(complete, span))
}
