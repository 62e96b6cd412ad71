package air_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/air"
)

func TestSiblingsShareTheirPlaceAndTheirLinks(t *testing.T) {
	const freq dot11.Freq = 2412
	sched, err := sim.New(sim.Config{})
	require.NoError(t, err)
	defer sched.Close()
	medium := air.New(sched)
	first, peer := medium.NewRadio("phone", air.Position{X: 10}), medium.NewRadio("peer", air.Position{})
	first.SetLinkSignal(peer, -70)
	second := first.Sibling()
	assert.Equal(t, "phone", second.Name())
	assert.EqualValues(t, -70, peer.SignalAt(second, freq), "an earlier setting")

	peer.SetLinkSignal(first, -60)
	assert.EqualValues(t, -60, second.SignalAt(peer.Sibling(), freq), "a later one, between two siblings")

	peer.ResetLink(first)
	second.Anchor(freq, -81, 0)
	assert.EqualValues(t, -81, first.SignalAt(peer, freq))
	assert.EqualValues(t, -81, first.Sibling().SignalAt(peer, freq))

	first.Move(air.Position{Y: 3})
	assert.Equal(t, air.Position{Y: 3}, second.Position())
	assert.Equal(t, first.SignalAt(peer, freq), second.SignalAt(peer, freq))

	first.ResetLink(second)
	assert.Equal(t, air.Sensitivity, first.SignalAt(second, freq), "they never hear each other")
}
