package statemachine_test

import (
	"net/netip"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/hal/haltest"
)

func TestConnectBroadcastsInAndroidsOrder(t *testing.T) {
	p := enabled(t, homeAP)
	id, err := p.AddOrUpdateNetwork(home)
	require.NoError(t, err)
	require.NoError(t, p.forget().Connect(id))
	p.sleep(time.Second)
	assert.Equal(t, broadcasts{
		"CONFIG CONFIG_CHANGE HomeNet",
		"NETWORK CONNECTING", "SUPPLICANT ASSOCIATING", "NETWORK AUTHENTICATING", "SUPPLICANT FOUR_WAY_HANDSHAKE",
		"NETWORK AUTHENTICATING bssid", "NETWORK CONNECTING", "RSSI -50", "NETWORK OBTAINING_IPADDR", "SUPPLICANT COMPLETED",
		"NETWORK CAPTIVE_PORTAL_CHECK", "NETWORK CAPTIVE_PORTAL_CHECK bssid", "NETWORK CONNECTED info", "NETWORK CONNECTED bssid info",
	}, p.heard)
	assert.Equal(t, []string{"SET ps 0", "SET ps 1"}, p.sent("SET ps"))
	assert.Equal(t, wifi.Info{
		SSID: "HomeNet", BSSID: homeAP.BSSID, MAC: dot11.MAC{2}, IP: netip.MustParseAddr("192.168.1.100"), NetworkID: id,
		Security: dot11.WPA2, SupplicantState: wifi.SupplicantCompleted, RSSI: -50, LinkSpeed: 65, Frequency: 2437,
	}, p.ConnectionInfo())
	assert.Equal(t, time.Hour, p.DhcpInfo().Lease)
}

func TestTheNetworkThatTheUserPickedIsPreferredFromThenOn(t *testing.T) {
	p := connected(t, cafeAP)
	require.NoError(t, p.Connect(p.save(cafe)))
	p.awaitNetwork("Cafe", time.Second)
	assert.Equal(t, "NETWORK DISCONNECTED bssid", p.told("NETWORK")[0])
	p.loseLink()
	p.awaitNetwork("Cafe", time.Second)
}

func TestAutoJoinPicksByPriorityThenSignalAndOnlyWhatFits(t *testing.T) {
	with := func(c wifi.Configuration, change func(*wifi.Configuration)) wifi.Configuration {
		change(&c)
		return c
	}
	for name, c := range map[string]struct {
		first, second wifi.Configuration
		want          dot11.SSID
	}{
		"signal":       {cafe, home, "HomeNet"},
		"priority":     {home, with(cafe, func(c *wifi.Configuration) { c.Priority = 1 }), "Cafe"},
		"no auto-join": {with(home, func(c *wifi.Configuration) { c.NoAutoJoin = true }), cafe, "Cafe"},
		"security":     {with(home, func(c *wifi.Configuration) { c.Security, c.Passphrase = dot11.Open, "" }), cafe, "Cafe"},
		"BSSID":        {with(home, func(c *wifi.Configuration) { c.BSSID = dot11.MAC{2, 9} }), cafe, "Cafe"},
	} {
		t.Run(name, func(t *testing.T) {
			p := enabled(t, homeAP, cafeAP)
			p.save(c.first)
			p.save(c.second)
			p.awaitNetwork(c.want, time.Second)
		})
	}
}

func TestDisconnectHoldsUntilReconnect(t *testing.T) {
	p := connected(t)
	require.NoError(t, p.Disconnect())
	p.sleep(time.Hour)
	assert.Equal(t, []string{"NETWORK DISCONNECTED bssid"}, p.told("NETWORK"))
	assert.Equal(t, wifi.InvalidRSSI, p.ConnectionInfo().RSSI)
	require.NoError(t, p.Reconnect())
	p.awaitNetwork("HomeNet", time.Second)
}

func TestAWrongPassphraseIsToldAndDisablesTheNetworkForAWhile(t *testing.T) {
	p := enabled(t, homeAP)
	wrong := home
	wrong.Passphrase = "correct-house"
	p.save(wrong)
	p.sleep(time.Second)
	assert.Equal(t, broadcasts{"NETWORK DISCONNECTED bssid", "SUPPLICANT DISCONNECTED error"}, p.heard[len(p.heard)-2:])
	assert.Equal(t, wifi.StatusEnabled, p.networks()[0].Status)

	p.sleep(time.Minute)
	assert.Len(t, p.told("SUPPLICANT DISCONNECTED error"), 2)
	assert.Equal(t, wifi.DisabledAuthFailure, p.networks()[0].DisableReason)
	assert.Empty(t, p.sent("DISABLE_NETWORK"), "that would be saved")

	p.sleep(time.Hour)
	assert.InDelta(t, 28, len(p.sent("SELECT_NETWORK")), 6, "it is tried ever more rarely")
	p.save(home)
	p.awaitNetwork("HomeNet", time.Second)
}

// joining returns a phone whose supplicant is authenticating with HomeNet, and gets no further.
func joining(t *testing.T) *phone {
	p := enabled(t, homeAP)
	p.answer("SELECT_NETWORK", "OK\n")
	require.NoError(t, p.Connect(p.save(home)))
	p.emitState("4")
	return p
}

func (p *phone) emitState(state string) {
	p.supplicant.Emit("CTRL-EVENT-STATE-CHANGE id=0 state=" + state + " BSSID=02:00:00:01:00:01 SSID=HomeNet")
	p.sleep(time.Millisecond)
}

func TestAWrongWPA3PasswordIsToldLikeAWrongPassphrase(t *testing.T) {
	p := joining(t)
	for range 2 {
		p.emitState("4")
		p.supplicant.Emit("CTRL-EVENT-AUTH-REJECT 02:00:00:01:00:01 auth_type=3 auth_transaction=2 status_code=15")
		p.emitState("0")
	}
	assert.Len(t, p.told("SUPPLICANT DISCONNECTED error"), 2)
	assert.Equal(t, wifi.DisabledAuthFailure, p.networks()[0].DisableReason)
	assert.Len(t, p.sent("DISCONNECT"), 1)
}

func TestSixteenRejectionsDisableANetwork(t *testing.T) {
	p := joining(t)
	for range 16 {
		assert.Equal(t, wifi.StatusEnabled, p.networks()[0].Status)
		p.supplicant.Emit("CTRL-EVENT-ASSOC-REJECT bssid=02:00:00:01:00:01 status_code=17")
		p.sleep(time.Millisecond)
	}
	assert.Equal(t, wifi.DisabledAssociationReject, p.networks()[0].DisableReason)
	assert.Empty(t, p.told("SUPPLICANT DISCONNECTED error"))
}

func TestAnAttemptThatGoesNowhereEndsAndScansWaitForIt(t *testing.T) {
	p := joining(t)
	p.sleep(time.Second)
	require.NoError(t, p.forget().StartScan())
	p.sleep(9 * time.Second)
	assert.Empty(t, p.sent("SCAN"))
	p.sleep(2 * time.Second)
	assert.Len(t, p.sent("SCAN"), 1)

	p.supplicant.Override = nil
	p.awaitNetwork("HomeNet", 20*time.Second)
	assert.Equal(t, "NETWORK DISCONNECTED bssid", p.told("NETWORK")[0])
}

func TestANetworkWithSecurityThatWeLackIsRefusedWithTheReason(t *testing.T) {
	for flags, reason := range map[string]string{"[WPA2-EAP-SUITE-B-192-GCMP-256]": "GCMP", "[WPA2-PSK-GCMP]": "GCMP"} {
		p := enabled(t)
		p.hears("Cafe", flags)
		id := p.save(cafe)
		p.sleep(time.Second)
		err := p.Connect(id)
		require.ErrorIs(t, err, wifi.Unsupported)
		assert.ErrorContains(t, err, reason)
		assert.Empty(t, p.sent("SELECT_NETWORK"))
	}
}

// hears makes one access point the result of every scan.
func (p *phone) hears(ssid, flags string) {
	const head = "id=0\nbssid=02:00:00:01:00:02\nfreq=2412\nlevel=-50\ntsf=1\n"
	p.answer("BSS", head+"flags="+flags+"[ESS]\nssid="+ssid+"\n####\n")
}

func TestWhichOlderNetworksASavedOneIsTriedOn(t *testing.T) {
	const wpa, wpa2 = "[WPA-PSK-TKIP]", "[WPA2-PSK-CCMP]"
	for _, c := range []struct {
		saved dot11.Security
		flags string
		tried bool
	}{
		{dot11.WEP, "[WEP]", true}, {dot11.WEP, "", false}, {dot11.WPA2, "[WEP]", false},
		{dot11.WPA, wpa, true}, {dot11.WPA, wpa + wpa2, true}, {dot11.WPA, wpa2, false},
		{dot11.WPA2, wpa, true}, {dot11.WPA2, "[WPA2-PSK-TKIP]", true}, {dot11.WPA3, wpa, false},
	} {
		p := enabled(t)
		p.hears("Old", c.flags)
		p.save(wifi.Configuration{ID: wifi.NoNetwork, SSID: "Old", Security: c.saved, Passphrase: "correct-horse"})
		p.sleep(30 * time.Second)
		assert.Equal(t, c.tried, len(p.sent("SELECT_NETWORK")) > 0, "%s on %s", c.saved, c.flags)
	}
}

func TestALostDisconnectionEventIsMadeUpFor(t *testing.T) {
	p := connected(t)
	p.answer("STATUS", "wpa_state=DISCONNECTED\n")
	p.await("disconnection", 31*time.Second, func() bool { return !p.NetworkInfo().IsConnected() })
}

func TestDisconnectingDoesNotWaitForEver(t *testing.T) {
	p := connected(t)
	p.answer("DISCONNECT", "OK\n")
	require.NoError(t, p.Disconnect())
	p.sleep(4 * time.Second)
	assert.EqualValues(t, "DisconnectingState", p.State())
	p.awaitState("DisconnectedState", 2*time.Second)
}

func TestTheLeaseIsRenewedAt48Percent(t *testing.T) {
	p := connected(t)
	p.hal.DHCP.Lease.Duration = 2 * time.Hour
	p.sleep(28 * time.Minute)
	assert.Equal(t, time.Hour, p.DhcpInfo().Lease)
	p.sleep(time.Minute)
	assert.Equal(t, 2*time.Hour, p.DhcpInfo().Lease)
	assert.Empty(t, p.heard)

	p.hal.DHCP.Silent = true
	p.sleep(time.Hour)
	assert.False(t, p.NetworkInfo().IsConnected())
	assert.Zero(t, p.DhcpInfo())
}

func TestTenDHCPFailuresDisableANetworkForAWhile(t *testing.T) {
	p := enabled(t, homeAP)
	p.hal.DHCP.Silent = true
	p.save(home)
	p.sleep(310 * time.Second)
	assert.Len(t, p.told("NETWORK OBTAINING_IPADDR"), 10)
	assert.Equal(t, wifi.DisabledDHCPFailure, p.networks()[0].DisableReason)
	p.hal.DHCP.Silent = false
	p.awaitNetwork("HomeNet", time.Minute)
}

func TestANetworkThatFailsLetsAnotherHaveItsTurn(t *testing.T) {
	p := enabled(t, homeAP, cafeAP)
	p.hal.DHCP.Silent = true
	p.save(home)
	p.save(cafe)
	p.sleep(29 * time.Second)
	p.hal.DHCP.Silent = false
	p.awaitNetwork("Cafe", 2*time.Second)
}

func TestRSSIIsPolledWithTheScreenOnAndToldWhenTheBarsChange(t *testing.T) {
	p := connected(t)
	for _, level := range []dot11.DBm{-53, -57, -56} {
		p.supplicant.AccessPoints[0].Level = level
		p.sleep(3 * time.Second)
		assert.Equal(t, level, p.ConnectionInfo().RSSI)
	}
	assert.Equal(t, []string{"RSSI -57"}, p.told("RSSI"))

	p.controller.SetScreenOn(false)
	p.sleep(time.Second)
	p.forget().sleep(15 * time.Second)
	assert.Empty(t, p.sent("SIGNAL_POLL"))
}

var upstairs = haltest.AccessPoint{SSID: "HomeNet", BSSID: dot11.MAC{2, 0, 0, 1, 0, 3}, Freq: 5180, Level: -66, Passphrase: "correct-horse"}

func TestThePhoneRoamsOnlyToAClearlyBetterAccessPoint(t *testing.T) {
	p := connected(t, upstairs)
	ip := p.ConnectionInfo().IP
	p.supplicant.AccessPoints[0].Level = -73
	p.sleep(time.Minute)
	assert.NotEmpty(t, p.sent("SCAN"))
	assert.Empty(t, p.sent("ROAM"))

	p.supplicant.AccessPoints[0].Level = -74
	p.sleep(2 * time.Minute)
	info := p.ConnectionInfo()
	assert.Equal(t, upstairs.BSSID, info.BSSID)
	assert.Equal(t, upstairs.Freq, info.Frequency)
	assert.Equal(t, ip, info.IP)
	assert.Equal(t, []string{"NETWORK CONNECTED bssid info"}, p.told("NETWORK"))
}

func TestWithTheScreenOffTheDriversReportLeadsToARoam(t *testing.T) {
	p := connected(t, upstairs)
	p.controller.SetScreenOn(false)
	p.sleep(time.Second)
	assert.Len(t, p.sent("SIGNAL_MONITOR"), 1)
	p.supplicant.AccessPoints[0].Level = -80
	p.supplicant.Emit("CTRL-EVENT-SIGNAL-CHANGE above=0 signal=-80")
	p.sleep(time.Second)
	assert.Equal(t, upstairs.BSSID, p.ConnectionInfo().BSSID)
}

func TestARoamThatGoesNowhereEndsAndIsNotRepeatedAtOnce(t *testing.T) {
	p := connected(t, upstairs)
	p.answer("ROAM", "OK\n")
	p.supplicant.AccessPoints[0].Level = -80
	p.awaitState("RoamingState", 4*time.Second)
	p.sleep(55 * time.Second)
	assert.Contains(t, p.heard, "NETWORK DISCONNECTED bssid")
	assert.True(t, p.NetworkInfo().IsConnected())
	assert.Len(t, p.sent("ROAM"), 1)
}
