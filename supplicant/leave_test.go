package supplicant_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/supplicant"
	"github.com/wifistack/wifistack/supplicant/ctrl"
)

func TestDisconnectHoldsUntilReconnect(t *testing.T) {
	r := start(t, network(psk), accessPoint(1, dot11.WPA2))
	r.await(connected)
	r.do("RECONNECT", "SELECT_NETWORK 0")
	assert.Empty(t, r.during(time.Minute, "SME:"))
	r.do("DISCONNECT", "SCAN", "ENABLE_NETWORK 0")
	assert.Equal(t, disconnected+" bssid=02:00:00:00:01:00 reason=3 locally_generated=1", r.await(disconnected))
	assert.Empty(t, r.during(time.Minute, connected))
	assert.Nil(t, r.driver.Current())
	r.do("RECONNECT")
	r.await(connected)
}

func TestDisablingOrRemovingTheCurrentNetworkMovesToAnother(t *testing.T) {
	for _, verb := range []string{"DISABLE_NETWORK", "REMOVE_NETWORK"} {
		other := accessPoint(2, dot11.Open)
		other.SSID = "Other"
		r := start(t, network(psk, "priority=1")+network(`ssid="Other"`, open), accessPoint(1, dot11.WPA2), other)
		r.await(connected)
		r.do(verb + " 0")
		assert.Contains(t, r.await(connected), "id=1")
		r.do(verb + " all")
		r.during(time.Second, "")
		assert.Equal(t, "INACTIVE", r.status("wpa_state"))
	}
}

func TestLostLinkIsRejoinedUnlessAutoConnectIsOff(t *testing.T) {
	r := start(t, network(psk), accessPoint(1, dot11.WPA2))
	r.await(connected)
	r.driver.LoseBeacons()
	r.await("CTRL-EVENT-BEACON-LOSS")
	assert.Contains(t, r.await(disconnected), "reason=4 locally_generated=1")
	r.await(connected)

	scans := len(r.driver.Scans)
	r.driver.Kick(dot11.ReasonClass3FromNonAssoc)
	r.await(connected)
	assert.Len(t, r.driver.Scans, scans, "an access point that only forgot us needs no search")

	r.do("STA_AUTOCONNECT 0")
	r.driver.Kick(dot11.ReasonClass3FromNonAssoc)
	assert.Empty(t, r.during(time.Minute, connected))
}

func TestLostDisconnectEventIsFoundOut(t *testing.T) {
	ap := accessPoint(1, dot11.Open)
	r := start(t, network(open), ap)
	r.await(connected)
	require.NoError(t, r.driver.Deauthenticate(ap.BSSID, dot11.ReasonUnspecified))
	r.driver.Post(supplicant.Listener.EventsLost)
	r.await(disconnected)
	r.await(connected)
}

func TestRoam(t *testing.T) {
	setUp := func(t *testing.T) (r *rig, near, far *AP) {
		near, far = accessPoint(1, dot11.WPA2), accessPoint(2, dot11.WPA2)
		far.Signal = -75
		r = start(t, network(psk), near, far)
		r.await(connected)
		return r, near, far
	}
	t.Run("on command, after the kernel has forgotten the target", func(t *testing.T) {
		r, _, far := setUp(t)
		r.during(time.Minute, "")
		assert.Equal(t, ctrl.Fail, r.ask("ROAM 02:00:00:00:09:00"))
		r.do("ROAM " + far.BSSID.String())
		r.await(connected)
		assert.Same(t, far, r.driver.Current())
		assert.Zero(t, r.count(disconnected))
	})
	t.Run("after a scan, only to a clearly better access point", func(t *testing.T) {
		r, near, far := setUp(t)
		for _, signals := range [][2]dot11.DBm{{-50, -30}, {-70, -68}} {
			near.Signal, far.Signal = signals[0], signals[1]
			r.scan("")
			assert.Empty(t, r.during(time.Second, connected), signals)
		}
		far.Signal = -60
		r.scan("")
		assert.Contains(t, r.await(connected), far.BSSID.String())
	})
	t.Run("that fails is a disconnection", func(t *testing.T) {
		for _, wait := range []time.Duration{0, time.Minute} {
			r, near, far := setUp(t)
			r.during(wait, "")
			far.Off = true
			r.do("ROAM " + far.BSSID.String())
			assert.Contains(t, r.await(disconnected), near.BSSID.String())
			assert.Nil(t, r.driver.Current())
			r.await(connected)
		}
	})
}

func TestSAQuery(t *testing.T) {
	ap := accessPoint(1, dot11.WPA3)
	r := start(t, network(wpa3), ap)
	r.await(connected)
	forge := func() {
		r.driver.Post(func(l supplicant.Listener) { l.UnprotectedDisconnect(ap.BSSID, dot11.ReasonClass3FromNonAssoc) })
	}
	sent := func() uint32 {
		stats, err := r.driver.LinkStats(ap.BSSID)
		require.NoError(t, err)
		return stats.TxPackets
	}
	before := sent()
	forge()
	forge()
	assert.Empty(t, r.during(time.Minute, disconnected), "the access point answered")
	assert.Equal(t, before+1, sent())

	request := frame.SAQuery{ID: 7}.Append(frame.Management(frame.KindAction, r.driver.Addr(), ap.BSSID, ap.BSSID).Append(nil))
	r.driver.Post(func(l supplicant.Listener) { l.FrameReceived(request) })
	r.during(time.Second, "")
	assert.Equal(t, before+2, sent())

	ap.Off = true
	forge()
	assert.Equal(t, []string{disconnected + " bssid=02:00:00:00:01:00 reason=2 locally_generated=1"}, r.during(2*time.Second, disconnected))
}

func TestSignalMonitor(t *testing.T) {
	r := start(t, network(open), accessPoint(1, dot11.Open))
	r.await(connected)
	assert.Equal(t, ctrl.Fail, r.ask("SIGNAL_MONITOR THRESHOLD=x"))
	r.do("SIGNAL_MONITOR THRESHOLD=-40 HYSTERESIS=3")
	assert.Equal(t, "CTRL-EVENT-SIGNAL-CHANGE above=0 signal=-50 noise=9999 txrate=65000", r.await("CTRL-EVENT-SIGNAL-CHANGE"))
}

// disorder lists commands that may come at any moment of a connection.
var disorder = []string{
	"SCAN", "SCAN TYPE=ONLY", "ABORT_SCAN", "DISCONNECT", "RECONNECT", "REASSOCIATE", "SELECT_NETWORK 0", "SELECT_NETWORK 1",
	"SELECT_NETWORK any", "DISABLE_NETWORK 0", "ENABLE_NETWORK all", "REMOVE_NETWORK 1", "RECONFIGURE", "BSS_FLUSH 0", "STATUS",
	"ROAM 02:00:00:00:01:00", "ROAM 02:00:00:00:02:00", "DRIVER STOP", "DRIVER START", "SET pno 1", "SET pno 0", "SIGNAL_POLL", "BSS CURRENT",
	"SET mac_addr 0", "SET mac_addr 1", "SET preassoc_mac_addr 2", `SET bgscan "simple:1"`, "AP_SCAN 2", "MIB",
	"BSSID_IGNORE 02:00:00:00:01:00", "SET_NETWORK 0 wpa_ptk_rekey 1",
}

var pauses = []time.Duration{0, time.Millisecond, 2 * time.Millisecond, 5 * time.Millisecond, 300 * time.Millisecond, 2 * time.Second, 40 * time.Second}

func TestNoOrderOfEventsLeavesTheDaemonStuck(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		aps := []*AP{accessPoint(1, dot11.WPA3), accessPoint(2, dot11.WPA3), accessPoint(3, dot11.Open)}
		aps[2].SSID = "Other"
		r := start(t, "sae_pwe=2\n"+network(wpa3)+network(`ssid="Other"`, open), aps...)
		defer r.host.Scheduler().Close()
		for range rapid.IntRange(1, 60).Draw(rt, "steps") {
			switch ap := rapid.SampledFrom(aps).Draw(rt, "ap"); rapid.IntRange(0, 12).Draw(rt, "fault") {
			case 9:
				ap.Off = !ap.Off
			case 10:
				ap.Restart()
				r.driver.Kick(dot11.ReasonClass2FromNonAuth)
			case 11:
				r.driver.LoseBeacons()
			case 12:
				_ = r.driver.Scan(supplicant.Scan{}) // it may be busy
			}
			r.ask("%s", rapid.SampledFrom(disorder).Draw(rt, "command"))
			r.during(rapid.SampledFrom(pauses).Draw(rt, "pause"), "")
		}
		for _, ap := range aps {
			ap.Off = false
		}
		r.do("DRIVER START", "SET pno 0", `SET bgscan ""`, "ENABLE_NETWORK all", "RECONNECT")
		r.during(3*time.Minute, "")
		require.Equal(rt, "COMPLETED", r.status("wpa_state"), r.log())
		require.NotNil(rt, r.driver.Current())
		require.Equal(rt, r.driver.Current().BSSID.String(), r.status("bssid"))
		require.True(rt, r.driver.Authorized)
		r.scan("")
	})
}
