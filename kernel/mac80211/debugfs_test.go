package mac80211_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/debugfs"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

func (n *node) file(path string) debugfs.Entry {
	n.w.t.Helper()
	entry, found := debugfs.Dir("", n.hw.device.Debugfs).Find(path)
	require.True(n.w.t, found, path)
	return entry
}

func TestDebugfsCountsAKeysPacketsAndReplays(t *testing.T) {
	w := joined(t, plain)
	w.addPairwise(dot11.CipherCCMP)
	w.addGroup(dot11.CipherCCMP, 1)
	w.phone.send(w.ap.addr, "once")
	replay := w.lastData().Frame
	replay.Sequence++
	w.inject(replay)

	assert.Equal(t, "000000000001\n", w.phone.file("keys/0/tx_spec").Read())
	received := strings.Fields(w.ap.file("keys/0/rx_spec").Read())
	assert.Len(t, received, 17)
	assert.Equal(t, "000000000001", received[replay.TID()])
	assert.Equal(t, "1\n", w.ap.file("keys/0/replays").Read())
	assert.Equal(t, "00-0f-ac:4\n", w.ap.file("keys/0/algorithm").Read())
	assert.Equal(t, "../../netdev:wlan0/stations/02:00:00:00:01:00", w.ap.file("keys/0/station").Target)
	assert.Equal(t, "../keys/1", w.ap.file("netdev:wlan0/default_multicast_key").Target)

	require.NoError(t, w.phone.Disconnect(dot11.ReasonDeauthLeaving, 0))
	assert.Empty(t, w.phone.file("keys").List())
}

func TestDebugfsForgesAMichaelCheck(t *testing.T) {
	const file = "netdev:wlan0/tkip_mic_test"
	require.ErrorIs(t, newWorld(t).phone.file(file).Write("ff:ff:ff:ff:ff:ff"), linux.ENOTCONN)
	w := joined(t, plain)
	w.addPairwise(dot11.CipherTKIP)
	require.ErrorIs(t, w.phone.file(file).Write("everybody"), linux.EINVAL)
	require.NoError(t, w.phone.file(file).Write(w.ap.addr.String()+"\n"))
	assert.Equal(t, w.phone.addr, await[cfg80211.MichaelFailure](w.ap).Peer)
	assert.Equal(t, "1\n", w.ap.file("keys/0/mic_failures").Read())
}

func TestDebugfsShowsPowerSaveAtBothEnds(t *testing.T) {
	w := joined(t, plain)
	assert.Equal(t, "0\n", w.phone.file("hw_conf").Read())
	require.NoError(t, w.phone.SetPowerSave(true))
	w.kernel.Sleep(time.Second)
	assert.Equal(t, "2\n", w.phone.file("hw_conf").Read())
	assert.Contains(t, w.ap.file("netdev:wlan0/stations/02:00:00:00:01:00/flags").Read(), "PS_STA\n")
	require.NoError(t, w.phone.file("netdev:wlan0/beacon_loss").Write("1"))
	await[cfg80211.BeaconsLost](w.phone)
}
