package mac80211_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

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
