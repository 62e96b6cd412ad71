package clientmode_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/native/wifinative"
	"github.com/wifistack/wifistack/statemachine/clientmode"
	"github.com/wifistack/wifistack/statemachine/internal/machinetest"
)

func change(state wifi.SupplicantState) wifinative.StateChange {
	return wifinative.StateChange{State: state, SSID: home.SSID, BSSID: home.BSSID}
}

// endings are the events that end an attempt.
func endings(ssid dot11.SSID) []wifinative.Event {
	return []wifinative.Event{
		wifinative.Connection{SSID: ssid}, wifinative.Disconnection{SSID: ssid},
		wifinative.AssociationRejection{SSID: ssid}, wifinative.AuthenticationFailure{SSID: ssid},
	}
}

func TestSetupLeavesTheSupplicantNoChoice(t *testing.T) {
	r := start(t)
	assert.Equal(t, "DisconnectedState", r.state())
	assert.False(t, r.below.State.AutoReconnect)
	assert.True(t, r.below.State.PowerSave)
	assert.Equal(t, 1, r.calls("RemoveAllNetworks"))
}

func TestAppsHearAndroidsSequence(t *testing.T) {
	r := start(t)
	r.join(homeNetwork)
	assert.Equal(t, "network CONNECTING, supplicant AUTHENTICATING, supplicant ASSOCIATING, supplicant ASSOCIATED, "+
		"network AUTHENTICATING, supplicant FOUR_WAY_HANDSHAKE, supplicant COMPLETED, rssi -50, network CONNECTING, "+
		"network OBTAINING_IPADDR, network OBTAINING_IPADDR, network CONNECTED",
		r.Heard("network", "supplicant", "rssi"))
	assert.Equal(t, "L3ConnectedState", r.state())
}

func TestTheAddressIsTheNetworksOwnAndRandomInBetween(t *testing.T) {
	r := start(t)
	factory, err := r.below.StaFactoryMACAddress("wlan0")
	assert.NoError(t, err)
	seen := []dot11.MAC{factory, homeNetwork.MAC}
	isNew := func() {
		t.Helper()
		assert.NotContains(t, seen, r.below.State.MAC)
		assert.Equal(t, r.below.State.MAC, r.machine.Status().MAC)
		seen = append(seen, r.below.State.MAC)
	}
	isNew()
	r.join(homeNetwork)
	assert.Equal(t, homeNetwork.MAC, r.below.State.MAC)
	r.calls("")
	r.join(homeNetwork)
	assert.Zero(t, r.calls("SetStaMACAddress"), "it has that one already")
	plain := homeNetwork
	plain.MAC = dot11.MAC{}
	r.join(plain)
	assert.Equal(t, factory, r.below.State.MAC)
	r.Do(func() { r.machine.Disconnect(wifi.NoNetwork, "a test") })
	isNew()
	r.below.Errors["ConnectToNetwork"] = errBroken
	r.connect(homeNetwork)
	isNew()
}

func TestAnAddressThatCannotBeSetIsNotReported(t *testing.T) {
	r := start(t)
	r.below.Errors["SetStaMACAddress"] = errBroken
	r.join(homeNetwork)
	assert.Equal(t, "attempt success", r.Heard("attempt"))
	assert.Equal(t, r.below.State.MAC, r.machine.Status().MAC)
	assert.NotEqual(t, homeNetwork.MAC, r.machine.Status().MAC)
}

func TestAppsAreNotToldOfAChangeOfAddress(t *testing.T) {
	for _, r := range []*rig{start(t), connecting(t)} {
		r.say(change(wifi.SupplicantInterfaceDisabled), change(wifi.SupplicantDisconnected))
		assert.Empty(t, r.Heard("network", "supplicant", "attempt"))
	}
	r := connecting(t)
	r.say(change(wifi.SupplicantScanning), change(wifi.SupplicantInterfaceDisabled), change(wifi.SupplicantCompleted))
	assert.Equal(t, "network SCANNING, supplicant SCANNING", r.Heard("network", "supplicant"))
}

func TestEventsOfAnotherAttemptAreIgnored(t *testing.T) {
	r := connecting(t)
	r.say(endings(home.SSID)...)
	r.say(wifinative.StateChange{State: wifi.SupplicantAssociated, SSID: "Cafe"})
	assert.Empty(t, r.Heard("attempt", "link", "network"), "the handshake has not begun")
	r.say(change(wifi.SupplicantAuthenticating))
	r.say(endings("Cafe")...)
	for range 5 {
		r.say(wifinative.NetworkNotFound{SSID: "Cafe"})
	}
	assert.Empty(t, r.Heard("attempt", "link"))
	assert.Equal(t, "L2ConnectingState", r.state())
}

func TestAnOldPasswordsFailureIsNotBlamedOnTheNewOne(t *testing.T) {
	old := []wifinative.Event{
		change(wifi.SupplicantFourWayHandshake),
		wifinative.AuthenticationFailure{SSID: home.SSID, Reason: wifinative.AuthFailureWrongPassword},
	}
	for name, deliver := range map[string]func(*rig, func()){
		"in the machine's queue": func(_ *rig, hear func()) { hear() },
		"in the thread's queue":  func(r *rig, hear func()) { r.Loop.Post(hear) },
	} {
		r := connecting(t)
		r.native.mute = false
		r.Do(func() {
			r.machine.StartConnectToNetwork(homeNetwork)
			for _, event := range old {
				deliver(r, func() { r.native.handle(event) })
			}
		})
		r.Wait(time.Second)
		assert.Equal(t, "attempt success", r.Heard("attempt", "error"), name)
	}
}

func TestConnectingWatchdogStartsAnewWithEachAttempt(t *testing.T) {
	r := connecting(t)
	r.Wait(20 * time.Second)
	r.connect(machinetest.Target(machinetest.Cafe()))
	r.takes(30*time.Second, "attempt no response")
	assert.EqualValues(t, "Cafe", r.Attempt.SSID)
	assert.Equal(t, 1, r.calls("DisableNetwork"), "or the supplicant would keep trying")
	assert.Zero(t, r.Proc.Holdings().Timers)
}

func TestNetworkNotFoundTakesThreeScansOfOneAttempt(t *testing.T) {
	r, miss := connecting(t), wifinative.NetworkNotFound{SSID: home.SSID}
	r.say(miss, miss)
	r.connect(homeNetwork)
	r.say(miss, miss)
	assert.Empty(t, r.Heard("attempt"))
	r.say(miss)
	assert.Equal(t, "attempt network not found", r.Heard("attempt"))
	assert.Zero(t, r.Attempt.BSSID)
}

func TestHowAHandshakeEnds(t *testing.T) {
	for event, want := range map[wifinative.Event]string{
		wifinative.AuthenticationFailure{SSID: home.SSID, Reason: wifinative.AuthFailureTimeout}: "error " +
			"authenticating, loss left by the phone, attempt authentication timed out",
		wifinative.Disconnection{SSID: home.SSID}: "loss refused by the access point, " +
			"attempt disconnected by the access point",
		wifinative.Disconnection{SSID: home.SSID, LocallyGenerated: true}: "loss left by the phone, " +
			"attempt disconnected by the phone",
	} {
		r := connecting(t)
		r.say(wifinative.TargetBSSID{BSSID: upstairs.BSSID}, change(wifi.SupplicantAuthenticating), event)
		assert.Equal(t, want, r.Heard("error", "loss", "attempt"))
		assert.Equal(t, upstairs.BSSID, r.Attempt.BSSID)
		assert.Equal(t, "DisconnectedState", r.state())
	}
}

func TestASupplicantThatRefusesTheNetworkEndsTheAttempt(t *testing.T) {
	for _, r := range []*rig{start(t), joined(t)} {
		r.below.Errors["ConnectToNetwork"] = errBroken
		r.connect(machinetest.Target(machinetest.Cafe()))
		assert.Regexp(t, "loss left by the phone, attempt the supplicant refused the network$",
			r.Heard("loss", "attempt"))
		assert.Equal(t, "DisconnectedState", r.state())
		assert.Equal(t, wifi.NoNetwork, r.machine.Status().Target)
		assert.Zero(t, r.below.State.BSSID)
	}
}

func TestOnlyTheUsersChoiceOfAccessPointOutlastsTheAttempt(t *testing.T) {
	for pinned, want := range map[bool]dot11.MAC{false: {}, true: upstairs.BSSID} {
		r, target := start(t), homeNetwork
		target.BSSID, target.Pinned = upstairs.BSSID, pinned
		r.join(target)
		assert.Equal(t, upstairs.BSSID, r.machine.Status().BSSID)
		assert.Equal(t, want, r.below.State.Network.BSSID)
		r.Do(func() { r.machine.StartRoamToNetwork(target.ID, home.BSSID) })
		assert.Equal(t, !pinned, r.state() == "RoamingState")
	}
}

func TestStopCutsAnAttemptShort(t *testing.T) {
	r := connecting(t)
	r.Do(r.machine.Stop)
	assert.Equal(t, "loss left by the phone", r.Heard("loss", "attempt"))
	assert.Equal(t, homeNetwork.ID, r.Loss.Status.Target)
	assert.Nil(t, r.native.handle)
	assert.Zero(t, r.Proc.Holdings().Timers)
}

func TestDiagramHasAndroidsStates(t *testing.T) {
	var names []string
	for _, state := range clientmode.Diagram().States {
		names = append(names, string(state.Name))
	}
	assert.ElementsMatch(t, []string{
		"ConnectableState", "DisconnectedState", "ConnectingOrConnectedState", "L2ConnectingState", "L2ConnectedState",
		"WaitBeforeL3ProvisioningState", "L3ProvisioningState", "L3ConnectedState", "RoamingState",
	}, names)
}
