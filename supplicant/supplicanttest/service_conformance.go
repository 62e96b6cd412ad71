package supplicanttest

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder"
	aidl "github.com/wifistack/wifistack/binder/aidl/supplicant"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/binder/bindertest"
	"github.com/wifistack/wifistack/dot11"
)

// ServiceFactory starts a process on host that publishes the supplicant's AIDL service. It has an
// interface named wlan0, with those access points in range.
type ServiceFactory func(t *testing.T, host *bindertest.Host, aps []*AP)

// TestService checks what Android 15's framework counts on in the supplicant's AIDL service.
func TestService(t *testing.T, factory ServiceFactory) {
	t.Run("joins", func(t *testing.T) { testJoins(t, factory) })
	t.Run("failures", func(t *testing.T) { testFailures(t, factory) })
	t.Run("roaming and leaving", func(t *testing.T) { testRoamingAndLeaving(t, factory) })
	t.Run("bad arguments", func(t *testing.T) { testBadArguments(newClient(t, factory)) })
	t.Run("removed objects", func(t *testing.T) { testRemovedObjects(newClient(t, factory)) })
	t.Run("apps and the end", func(t *testing.T) { testAppsAndTheEnd(newClient(t, factory)) })
}

const (
	associates = "AUTHENTICATING, to 1, ASSOCIATING, ASSOCIATED, at 1, "
	handshakes = "FOUR_WAY_HANDSHAKE, GROUP_HANDSHAKE, "
)

func story(events []string) string { return strings.Join(events, ", ") }

func testJoins(t *testing.T, factory ServiceFactory) {
	for _, join := range []struct {
		security dot11.Security
		suite    aidl.KeyMgmtMask
		keys     string
	}{
		{dot11.Open, aidl.KeyMgmtNone, ""}, {dot11.OWE, aidl.KeyMgmtOWE, handshakes},
		{dot11.WPA2, aidl.KeyMgmtPSK, handshakes}, {dot11.WPA3, aidl.KeyMgmtSAE, handshakes},
		{dot11.WPA2WPA3, aidl.KeyMgmtPSK, handshakes}, {dot11.WPA2WPA3, aidl.KeyMgmtSAE, handshakes},
	} {
		ap := labAP(1, join.security)
		c := newClient(t, factory, ap)
		n := c.add(join.suite, labPassword)
		assert.Equal(t, "added 0", story(c.after(nil)), "a new network is disabled")
		assert.Equal(t, associates+join.keys+"COMPLETED", story(c.after(n.Select())), join.security)
		assert.Equal(t, aidl.StateChangeData{
			State: wifi.SupplicantCompleted, SSID: ap.SSID, BSSID: ap.BSSID, KeyMgmt: join.suite, Frequency: ap.Freq,
		}, c.last)
		assert.Empty(t, c.after(n.Select()), "it is joined already")

		links, err := c.iface.GetSignalPollResults()
		require.NoError(t, err)
		assert.Equal(t, []aidl.SignalPollResult{{RSSI: ap.Signal, TxRate: 65, RxRate: 65, Frequency: ap.Freq}}, links)
		capabilities, err := c.iface.GetConnectionCapabilities()
		require.NoError(t, err)
		assert.Equal(t, aidl.TechnologyHT, capabilities.Technology)
	}
}

func testFailures(t *testing.T, factory ServiceFactory) {
	attempt := func(ap *AP, suite aidl.KeyMgmtMask, password string) string {
		c := newClient(t, factory, ap)
		return story(c.after(c.add(suite, password).Select())[1:])
	}
	begins := func(want, got string) { assert.Equal(t, want, got[:min(len(got), len(want))]) }
	full, mute := labAP(1, dot11.Open), labAP(1, dot11.WPA2)
	full.AssocStatus, mute.NoHandshake = dot11.StatusTooManyStations, true

	assert.Equal(t, associates+"FOUR_WAY_HANDSHAKE, sent off by 1, DISCONNECTED",
		attempt(labAP(1, dot11.WPA2), aidl.KeyMgmtPSK, "wrong-horse"))
	begins("AUTHENTICATING, Lab rejects: 15, DISCONNECTED", attempt(labAP(1, dot11.WPA3), aidl.KeyMgmtSAE, "wrong"))
	begins("AUTHENTICATING, to 1, ASSOCIATING, Lab rejects: 17, DISCONNECTED", attempt(full, aidl.KeyMgmtNone, ""))
	assert.Equal(t, associates+"timeout, left 1: 3, DISCONNECTED", attempt(mute, aidl.KeyMgmtPSK, labPassword))
	assert.Equal(t, "no Lab, no Lab, no Lab", attempt(labAP(1, dot11.Open), aidl.KeyMgmtPSK, labPassword))
}

func testRoamingAndLeaving(t *testing.T, factory ServiceFactory) {
	far := labAP(2, dot11.Open)
	c := newClient(t, factory, labAP(1, dot11.Open), far)
	n := c.add(aidl.KeyMgmtNone, "")
	assert.Contains(t, c.after(n.Select()), "at 1", "the stronger")

	assert.Empty(t, c.after(n.SetBSSID(far.BSSID)))
	const joinsFar = "AUTHENTICATING, to 2, ASSOCIATING, ASSOCIATED, at 2, COMPLETED"
	assert.Equal(t, joinsFar, story(c.after(c.iface.Reassociate())))

	const leaves = "left 2: 3, DISCONNECTED"
	assert.Equal(t, leaves, story(c.after(c.iface.Disconnect())))
	links, err := c.iface.GetSignalPollResults()
	require.NoError(t, err)
	assert.Empty(t, links)
	assert.Equal(t, joinsFar, story(c.after(n.Select())))
	assert.Equal(t, leaves, story(c.after(n.Disable())))
	assert.Equal(t, joinsFar, story(c.after(n.Select())))

	other := c.add(aidl.KeyMgmtNone, "")
	assert.Equal(t, "added 1, "+leaves+", "+associates+"COMPLETED", story(c.after(other.Select())))
	assert.Equal(t, "left 1: 3, DISCONNECTED, removed 1", story(c.after(c.iface.RemoveNetwork(1))))
}

func (c *client) fails(want aidl.StatusCode, errs ...error) {
	c.Helper()
	for i, err := range errs {
		assert.Equal(c, want, aidl.StatusOf(err), "call %d: %v", i, err)
	}
}

func errOf[T any](_ T, err error) error { return err }

func testBadArguments(c *client) {
	const suiteB192 = 1 << 17
	n := c.add(aidl.KeyMgmtNone, "")
	c.fails(aidl.FailureArgsInvalid,
		errOf(c.daemon.AddStaInterface("")), c.iface.RegisterCallback(nil),
		n.SetSSID(""), n.SetSSID(dot11.SSID(strings.Repeat("x", 33))), n.SetKeyMgmt(0),
		n.SetPSKPassphrase("short"), n.SetPSKPassphrase(strings.Repeat("x", 64)), n.SetPSK(make([]byte, 31)),
		n.SetSAEPassword(""), n.SetSAEH2EMode(3), n.SetPMKCache([]byte{1}),
		n.SetWEPKey(0, []byte("four")), n.SetWEPKey(4, []byte("fives")), n.SetWEPTxKeyIdx(-1))
	c.fails(aidl.FailureUnsupported, n.SetKeyMgmt(suiteB192))
	c.fails(aidl.FailureUnknown, errOf(c.daemon.AddStaInterface("wlan9")), c.iface.SetCountryCode("USA"))
	c.fails(aidl.FailureIfaceUnknown, c.daemon.RemoveInterface(aidl.IfaceInfo{Name: "wlan9"}))
	c.fails(aidl.FailureNetworkUnknown, c.iface.RemoveNetwork(7))
}

func testRemovedObjects(c *client) {
	same, err := c.daemon.AddStaInterface("wlan0")
	require.NoError(c, err)
	assert.Same(c, c.iface.Binder, same)

	first := c.add(aidl.KeyMgmtNone, "")
	require.NoError(c, c.iface.RemoveNetwork(0))
	second := c.add(aidl.KeyMgmtNone, "")
	id, err := second.GetID()
	require.NoError(c, err)
	ids, err := c.iface.ListNetworks()
	require.NoError(c, err)
	assert.Equal(c, []aidl.NetworkID{id}, ids)
	c.fails(aidl.FailureNetworkInvalid, first.Select(), first.SetSSID("Lab"))

	require.NoError(c, c.daemon.RemoveInterface(aidl.IfaceInfo{Name: "wlan0"}))
	c.fails(aidl.FailureNetworkInvalid, second.Select())
	c.fails(aidl.FailureIfaceInvalid, c.iface.Disconnect(), errOf(c.iface.AddNetwork()))

	c.iface.Binder, err = c.daemon.AddStaInterface("wlan0")
	require.NoError(c, err)
	ids, err = c.iface.ListNetworks()
	require.NoError(c, err)
	assert.Empty(c, ids, "nothing is saved")
}

func testAppsAndTheEnd(c *client) {
	app := aidl.Proxy{Binder: c.host.Get(c.host.Open("app", bindertest.AppUID), aidl.ServiceName)}
	assert.ErrorIs(c, errOf(app.AddStaInterface("wlan0")), binder.SecurityException)
	assert.ErrorIs(c, app.RemoveInterface(aidl.IfaceInfo{Name: "wlan0"}), binder.SecurityException)
	c.after(app.Terminate())
	assert.NoError(c, binder.Ping(c.daemon.Binder))

	c.after(c.daemon.Terminate())
	assert.ErrorIs(c, binder.Ping(c.daemon.Binder), binder.ErrDeadObject)
}
