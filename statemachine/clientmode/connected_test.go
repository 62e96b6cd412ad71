package clientmode_test

import (
	"math"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/native/wifinative"
	"github.com/wifistack/wifistack/statemachine/clientmode"
)

func TestHowALinkEnds(t *testing.T) {
	for _, c := range []struct {
		event       wifinative.Event
		cause       clientmode.LossCause
		forgetsKeys int
	}{
		{wifinative.Disconnection{Reason: dot11.ReasonAPBusy}, clientmode.SentAway, 1},
		{wifinative.Disconnection{Reason: dot11.ReasonDeauthLeaving}, clientmode.SentAway, 0},
		{wifinative.Disconnection{Reason: dot11.ReasonUnspecified}, clientmode.SentAway, 0},
		{wifinative.Disconnection{Reason: dot11.ReasonInactivity, LocallyGenerated: true}, clientmode.LeftByPhone, 1},
		{change(wifi.SupplicantDisconnected), clientmode.LeftByPhone, 0},
		{wifinative.Connection{SSID: "Chosen with wpa_cli"}, clientmode.LeftByPhone, 0},
	} {
		r := joined(t)
		r.say(c.event)
		assert.Equal(t, "supplicant DISCONNECTED, network DISCONNECTED, loss "+string(c.cause)+", attempt link ended, "+
			"phase transitioning, phase disconnected", r.Heard("supplicant", "network", "loss", "attempt", "phase"))
		assert.Equal(t, home.BSSID, r.Loss.Status.BSSID)
		assert.Equal(t, c.forgetsKeys, r.calls("RemoveNetworkCachedData"), "%+v", c.event)
		if event, ok := c.event.(wifinative.Disconnection); ok {
			assert.Equal(t, event.Reason, r.Loss.Reason)
		}
		assert.Zero(t, r.Proc.Holdings().Timers)
	}
}

func TestTheLinkFollowsTheSupplicant(t *testing.T) {
	r := joined(t)
	r.say(wifinative.FrequencyChange{Frequency: 2462})
	assert.EqualValues(t, 2462, r.machine.Status().Frequency)
	r.say(change(wifi.SupplicantGroupHandshake), change(wifi.SupplicantCompleted))
	assert.Equal(t, "supplicant GROUP_HANDSHAKE, supplicant COMPLETED", r.Heard("supplicant", "network"))
	r.say(wifinative.Connection{SSID: home.SSID, BSSID: upstairs.BSSID})
	assert.Equal(t, "network CONNECTED", r.Heard("network", "attempt", "lease"))
	assert.Equal(t, upstairs.BSSID, r.machine.Status().BSSID)
}

func (r *rig) roam() { r.Do(func() { r.machine.StartRoamToNetwork(homeNetwork.ID, upstairs.BSSID) }) }

func roaming(t *testing.T) *rig {
	r := joined(t)
	r.native.mute = true
	r.roam()
	r.Heard()
	return r
}

func TestARoamIgnoresTheOldAccessPoint(t *testing.T) {
	r := roaming(t)
	r.say(wifinative.Connection{SSID: home.SSID, BSSID: home.BSSID},
		wifinative.Disconnection{SSID: home.SSID, BSSID: home.BSSID})
	assert.Empty(t, r.Heard("link", "loss", "attempt"))
	r.say(change(wifi.SupplicantAssociated), wifinative.Connection{SSID: home.SSID, BSSID: upstairs.BSSID})
	assert.Equal(t, "attempt success", r.Heard("attempt"))
	r.Wait(time.Minute)
	assert.Equal(t, "L3ConnectedState", r.state(), "the watchdog is off")
}

func TestAFailedRoamIsBlamedOnNobody(t *testing.T) {
	for _, event := range []wifinative.Event{
		wifinative.Disconnection{SSID: home.SSID, BSSID: upstairs.BSSID},
		change(wifi.SupplicantDisconnected), change(wifi.SupplicantInactive), change(wifi.SupplicantInterfaceDisabled),
	} {
		r := roaming(t)
		r.say(event)
		assert.Equal(t, "network DISCONNECTED, loss lost in a roam, phase disconnected",
			r.Heard("network", "loss", "attempt", "phase"))
	}
}

func TestRoamWatchdog(t *testing.T) {
	r := roaming(t)
	r.takes(15*time.Second, "loss lost in a roam")
	assert.Zero(t, r.below.State.BSSID)
}

func TestARoamThatCannotStartKeepsTheLink(t *testing.T) {
	r := joined(t)
	r.below.Errors["RoamToNetwork"] = errBroken
	r.roam()
	assert.Equal(t, "attempt the supplicant refused the network", r.Heard("attempt", "loss", "phase"))
	assert.True(t, r.machine.Status().Connected)
	assert.Equal(t, wifi.NoNetwork, r.machine.Status().Target)
}

func TestARoamAtTheWrongTimeIsLogged(t *testing.T) {
	for _, r := range []*rig{start(t), connecting(t), roaming(t)} {
		before := r.state()
		r.roam()
		assert.Equal(t, before, r.state())
		assert.Contains(t, r.Logcat(), "is ignored, as the phone is in "+before)
	}
}

func (r *rig) setScreenOn(on bool) { r.Do(func() { r.machine.SetScreenOn(on) }) }

func TestTheSignalIsPolledEveryThreeSecondsWhileTheScreenIsOn(t *testing.T) {
	r := joined(t)
	r.calls("")
	r.Wait(time.Minute)
	assert.Zero(t, r.calls("SignalPoll"))
	r.setScreenOn(true)
	assert.Equal(t, "rssi -50", r.Heard("rssi"))
	r.Wait(30 * time.Second)
	assert.Equal(t, 11, r.calls("SignalPoll"))
	assert.Empty(t, r.Heard("rssi"))

	r.below.Errors["SignalPoll"] = errBroken
	r.Wait(time.Minute)
	assert.Equal(t, home.Signal, r.machine.Status().RSSI, "a failed reading changes nothing")
	r.setScreenOn(false)
	r.calls("")
	r.Wait(time.Minute)
	assert.Zero(t, r.calls("SignalPoll"))
}

func TestPollingOutlastsARoam(t *testing.T) {
	r := roaming(t)
	r.setScreenOn(true)
	r.calls("")
	r.Wait(10 * time.Second)
	assert.Zero(t, r.calls("SignalPoll"))
	r.say(change(wifi.SupplicantAssociated), wifinative.Connection{SSID: home.SSID, BSSID: upstairs.BSSID})
	r.calls("")
	r.Wait(9 * time.Second)
	assert.Equal(t, 3, r.calls("SignalPoll"))
}

func TestPacketRatesAreSmoothed(t *testing.T) {
	r := start(t)
	r.below.Counters = wifinative.Counters{TxSuccess: 1000, RxSuccess: 1000}
	r.join(homeNetwork)
	r.setScreenOn(true)
	assert.Equal(t, clientmode.Traffic{TxSuccess: 1000, RxSuccess: 1000}, r.machine.Status().Traffic)
	r.below.Counters.TxSuccess += 300
	r.Wait(3 * time.Second)
	first := 100 * (1 - 1/math.E)
	assert.InDelta(t, first, r.machine.Status().Traffic.TxSuccessRate, 0.01)
	r.Wait(3 * time.Second)
	assert.InDelta(t, first/math.E, r.machine.Status().Traffic.TxSuccessRate, 0.01)
	r.below.Counters.TxSuccess = 5
	r.Wait(3 * time.Second)
	assert.Zero(t, r.machine.Status().Traffic.TxSuccessRate, "the counter began anew")
}
