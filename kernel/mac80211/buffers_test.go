package mac80211_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/internal/crypt"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/mac80211"
)

func TestAPacketOfTheLargestMTUArrives(t *testing.T) {
	w := joined(t, plain)
	largest := strings.Repeat("x", 2304)
	w.ap.send(w.phone.addr, largest)
	w.ap.send(w.phone.addr, largest+"x")
	assert.Equal(t, []string{largest}, w.phone.packets)
}

func TestARelayedPacketThatWaitsOutlivesTheBufferItWasDecryptedIn(t *testing.T) {
	w := joined(t, plain)
	other := w.newNode(cfg80211.Station).join(cfg80211.AssocRequest{})
	require.NoError(t, w.ap.AddKey(newKey(dot11.CipherCCMP, 0, other.addr)))
	require.NoError(t, other.AddKey(newKey(dot11.CipherCCMP, 0, w.ap.addr)))
	w.inject(w.fromDozer(frame.KindNull, 0))
	other.send(w.phone.addr, "first")
	other.send(w.phone.addr, "later")
	require.Empty(t, w.phone.packets)

	awake := w.fromDozer(frame.KindNull, 0)
	awake.Flags &^= frame.PowerSave
	w.inject(awake)
	assert.Equal(t, []string{"first", "later"}, w.phone.packets)
}

func TestAShortPacketIsTakenInWithOneCopy(t *testing.T) {
	if testing.Short() {
		t.Skip("the short tests also run under the race detector, whose pools lose things on purpose")
	}
	const runs = 1000 // so that filling the table of opened broadcasts averages out
	w := joined(t, plain)
	group := newKey(dot11.CipherCCMP, 1, dot11.MAC{})
	require.NoError(t, w.phone.AddKey(group))
	key, err := crypt.NewKey(group.Cipher, group.Data, 1, 0)
	require.NoError(t, err)
	packet := frame.Ethernet{
		Destination: dot11.Broadcast(), Source: w.ap.addr, Type: frame.EtherTypeIPv4, Payload: make([]byte, 350),
	}
	f := frame.Frame{Header: packet.FromAP(frame.KindData, w.ap.addr), Body: packet.AppendBody(nil)}
	frames := make([][]byte, runs+1) // AllocsPerRun warms up with one
	for n := range frames {
		frames[n], err = key.Seal(nil, f)
		require.NoError(t, err)
	}

	receive := func() {
		w.phone.hw.device.Receive(mac80211.Rx{Bytes: frames[0], Freq: w.ap.network.span.Primary})
		frames = frames[1:]
	}
	var allocations float64
	causal.Detached(w.kernel, func() { allocations = testing.AllocsPerRun(runs, receive) })
	assert.Len(t, w.phone.packets, runs+1)
	assert.LessOrEqual(t, allocations, 2.0, "one for the network stack, and one that this test makes of it")
}
