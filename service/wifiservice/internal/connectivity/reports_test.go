package connectivity

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
	"github.com/wifistack/wifistack/statemachine/clientmode"
)

func TestHowOftenEachFailureIsTriedBeforeTheNetworkIsDisabled(t *testing.T) {
	for outcome, want := range map[clientmode.Outcome]struct {
		attempts int
		reason   network.DisableReason
	}{
		clientmode.WrongPassword:          {1, network.DisabledByWrongPassword},
		clientmode.NetworkNotFound:        {2, network.DisabledNetworkNotFound},
		clientmode.DHCPFailure:            {2, network.DisabledDHCPFailure},
		clientmode.AssociationRejected:    {3, network.DisabledAssociationRejection},
		clientmode.AssociationTimedOut:    {3, network.DisabledAssociationRejection},
		clientmode.AuthenticationTimedOut: {3, network.DisabledAuthenticationFailure},
		clientmode.NoResponse:             {5, network.DisabledConsecutiveFailures},
		// These block the access point before the network's count is reached.
		clientmode.AccessPointFull:     {1, network.DisabledNone},
		clientmode.RemoteDisconnection: {2, network.DisabledNone},
	} {
		t.Run(string(outcome), func(t *testing.T) {
			f := newPhone(t, ap(1, "Home", psk, 2412, -50))
			home := f.saveWPA2("Home")
			f.fails[1] = outcome
			f.start(5 * time.Minute)
			assert.Len(t, f.requests, want.attempts)
			assert.Equal(t, want.reason, home.Status.Reason)
			f.wait(3 * time.Minute)
			assert.Equal(t, outcome != clientmode.WrongPassword, len(f.requests) > want.attempts, "tried again later")
		})
	}
}

func TestAPasswordThatHasWorkedIsGivenUpAfterThreeTriesUntilItIsChanged(t *testing.T) {
	f := newPhone(t, ap(1, "Home", psk, 2412, -50))
	home := f.saveWPA2("Home")
	f.start(time.Minute)
	f.requests, f.fails[1] = nil, clientmode.WrongPassword
	f.drop(clientmode.SentAway, dot11.ReasonDeauthLeaving)
	f.wait(2 * time.Hour)
	assert.Len(t, f.requests, 3)
	assert.Equal(t, network.DisabledByWrongPassword, home.Status.Reason)

	clear(f.fails)
	f.save(wifi.Configuration{SSID: "Home", Security: dot11.WPA2, Passphrase: "battery-staple"})
	f.wait(3 * time.Minute)
	assert.True(t, f.status.Connected)
}

func TestDeadDHCPIsTriedEverMoreRarely(t *testing.T) {
	f := newPhone(t, ap(1, "Home", psk, 2412, -50))
	f.saveWPA2("Home")
	f.fails[1] = clientmode.DHCPFailure
	f.start(2 * time.Hour)
	var minutes []int
	for _, at := range f.requestsAt {
		minutes = append(minutes, int(at.Minutes()))
	}
	// Each comes with the first scan after a block of 5, 10, 20 and 40 minutes.
	assert.Equal(t, []int{0, 0, 7, 18, 39, 81}, minutes)
}

func TestAnAccessPointWithDeadDHCPIsLeftForItsSibling(t *testing.T) {
	f := newPhone(t, ap(2, "Corp", psk, 2462, -60), ap(1, "Corp", psk, 2412, -45))
	f.saveWPA2("Corp")
	f.fails[1] = clientmode.DHCPFailure
	f.start(15 * time.Minute)
	assert.Equal(t, byte(2), f.status.BSSID[5])
}

func TestAQuickFailureGoesOnToTheNextCandidate(t *testing.T) {
	f := newPhone(t, ap(1, "Home", psk, 5180, -50), ap(2, "Cafe", open, 2412, -50))
	f.saveWPA2("Home")
	f.save(wifi.Configuration{SSID: "Cafe"})
	f.fails[1] = clientmode.AssociationRejected
	f.start(0)
	f.scanErr = assert.AnError
	f.wait(2 * joinTime)
	assert.Equal(t, []string{"connect Home 1", "connect Cafe 0"}, f.requests)
	assert.Contains(t, f.dump(), "blocked for 10s: REASON_FRAMEWORK_DISCONNECT_FAST_RECONNECT")
}

func TestTheWatchdogRestartsWifiOnceWhenTheOnlyNetworkKeepsFailing(t *testing.T) {
	f := newPhone(t, ap(1, "Home", psk, 2412, -75))
	home := f.saveWPA2("Home")
	f.start(time.Minute)
	f.requests, f.fails[1] = nil, clientmode.AssociationTimedOut
	f.drop(clientmode.LeftByPhone, 0)
	f.wait(7 * joinTime)
	assert.Equal(t, 1, f.recoveries)
	f.wait(4 * time.Minute)
	assert.Len(t, f.requests, 7+3)
	assert.Equal(t, network.DisabledAssociationRejection, home.Status.Reason)
	assert.Equal(t, 1, f.recoveries)
}

func TestABetterSignalEndsBothTheBlockAndTheNetworksWait(t *testing.T) {
	f := newPhone(t, ap(1, "Home", psk, 2412, -75))
	home := f.saveWPA2("Home")
	f.fails[1] = clientmode.DHCPFailure
	f.start(time.Minute)
	require.Equal(t, network.DisabledDHCPFailure, home.Status.Reason)
	clear(f.fails)
	f.inRange[0].Level = -55
	f.listen(f.inRange, true)
	f.wait(joinTime)
	assert.True(t, f.status.Connected)
}

func TestWhatALostLinkCountsAs(t *testing.T) {
	for name, c := range map[string]struct {
		cause  clientmode.LossCause
		reason dot11.Reason
		times  int
		away   time.Duration
	}{
		"a busy access point":  {clientmode.SentAway, dot11.ReasonAPBusy, 1, 5 * time.Minute},
		"sent away thrice":     {clientmode.SentAway, dot11.ReasonUnspecified, 3, 5 * time.Minute},
		"a gateway that flaps": {clientmode.GatewayLostRepeatedly, 0, 1, 15 * time.Minute},
	} {
		t.Run(name, func(t *testing.T) {
			f := newPhone(t, ap(1, "Home", psk, 2412, -50))
			f.saveWPA2("Home")
			f.start(0)
			for range c.times {
				f.wait(joinTime)
				require.True(t, f.status.Connected)
				f.drop(c.cause, c.reason)
			}
			f.wait(c.away - time.Second)
			assert.Len(t, f.requests, c.times)
			f.wait(3 * time.Minute)
			assert.True(t, f.status.Connected)
		})
	}
}

func TestAFreshStart(t *testing.T) {
	for name, act := range map[string]func(*phone, *network.Config){
		"by switching Wi-Fi off and on": func(f *phone, _ *network.Config) {
			f.SetWifiEnabled(false)
			f.start(joinTime)
		},
		"by the user's tap": (*phone).choose,
	} {
		t.Run(name, func(t *testing.T) {
			f := newPhone(t, ap(1, "Home", psk, 2412, -50))
			home := f.saveWPA2("Home")
			f.fails[1] = clientmode.DHCPFailure
			f.start(time.Minute)
			require.Equal(t, network.TemporarilyDisabled, home.Status.State)
			clear(f.fails)
			act(f, home)
			assert.True(t, f.status.Connected)
			assert.Empty(t, f.Blocklist.UpdateAndGetBSSIDBlocklist())
			assert.Equal(t, network.Enabled, home.Status.State)
		})
	}
}

func TestAHandshakeTimeoutCountsForTheWatchdog(t *testing.T) {
	for reason, recoveries := range map[dot11.Reason]int{dot11.Reason4WayTimeout: 1, dot11.ReasonUnspecified: 0} {
		f := newPhone(t, ap(1, "Home", psk, 2412, -75))
		f.saveWPA2("Home").Status.HasEverConnected = true
		f.fails[1] = clientmode.RemoteDisconnection
		f.start(joinTime)
		link := clientmode.Idle()
		link.SSID, link.BSSID = "Home", f.inRange[0].BSSID
		for range 7 {
			f.OnDisconnected(clientmode.Loss{Status: link, Cause: clientmode.Refused, Reason: reason})
		}
		assert.Equal(t, recoveries, f.recoveries, reason)
	}
}
