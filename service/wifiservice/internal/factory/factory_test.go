package factory_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/connectivity"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/service/connectivity/connectivitytest"
	"github.com/wifistack/wifistack/service/permission"
	"github.com/wifistack/wifistack/service/wifiservice/internal/factory"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
	"github.com/wifistack/wifistack/statemachine/clientmode"
)

var cam = camera("Cam", 1, -50)

// assertIdle checks that nothing is left of any request.
func (p *phone) assertIdle() {
	p.t.Helper()
	scans, attempts := len(p.scans), len(p.attempts)
	p.sleep(time.Minute)
	assert.Nil(p.t, p.Pending())
	assert.Len(p.t, p.scans, scans)
	assert.Len(p.t, p.attempts, attempts)
	assert.Len(p.t, p.networks.ConfiguredNetworks(), len(p.networks.SavedNetworks()))
	assert.True(p.t, len(p.pauses) == 0 || !p.pauses[len(p.pauses)-1], "auto-join is still paused")
}

func TestTheUserPicksAndTheAppHoldsTheRadioUntilItLetsGo(t *testing.T) {
	open := camera("Cam3", 4, -30)
	open.Capabilities = "[ESS]"
	p := newPhone(t, camera("Cam1", 1, -70), camera("Cam1", 2, -60), camera("Cam2", 3, -40), open, camera("TV", 5, -30))
	specifier := named("Cam")
	specifier.Prefix = true
	r := p.ask("app", specifier)
	p.sleep(scanTime)
	pending := p.Pending()
	assert.Equal(t, "app", pending.Package)
	require.Len(t, pending.Matches, 3)
	assert.Equal(t, address(3), pending.Matches[0].BSSID)
	assert.Equal(t, 2, p.notices, "of the request, and of its matches")
	assert.Empty(t, p.pauses, "the phone keeps its network while the user thinks")

	assert.ErrorIs(t, p.Select(pending.ID, "TV"), wifi.NoSuchNetwork)
	require.NoError(t, p.Select(pending.ID, "Cam1"))
	require.Len(t, p.attempts, 1)
	c := p.networks.ConfiguredNetwork(p.attempts[0].Network)
	assert.Equal(t, address(2), c.BSSID)
	assert.Equal(t, network.Specifier, c.Origin)
	assert.Equal(t, "lens-cap", c.Passphrase)
	p.OnAttemptEnded(clientmode.Attempt{Network: 77, Outcome: clientmode.Success})
	assert.Empty(t, r.heard, "that was another network")
	p.end(clientmode.Success)
	p.sleep(time.Hour)
	assert.Equal(t, []bool{true}, p.pauses)
	var dump strings.Builder
	p.Dump(&dump)
	assert.Contains(t, dump.String(), `mConnectedSpecificNetworkRequest "Cam"* wpa2 for app: on "Cam1"`)
	assert.NotContains(t, dump.String(), "lens-cap")

	p.ReleaseNetworkFor(&r.Request, "done")
	assert.Equal(t, []string{"available Cam1"}, r.heard)
	assert.Equal(t, []wifi.NetworkID{c.ID}, p.left)
	p.assertIdle()
}

func TestRequestsThatAreNotAccepted(t *testing.T) {
	p := newPhone(t, cam)
	first := p.ask("first", named("Cam"))
	assert.Equal(t, []string{"UNKNOWN"}, p.ask("app", wifi.NetworkSpecifier{}).heard)
	p.apps.Installed("app").Background = true
	assert.Equal(t, []string{"UNKNOWN"}, p.ask("app", named("Cam")).heard)
	assert.Empty(t, first.heard)

	p.SetWifiEnabled(false)
	assert.Equal(t, []string{"UNKNOWN"}, first.heard)
	assert.Equal(t, []string{"UNKNOWN"}, p.ask("first", named("Cam")).heard)
	p.assertIdle()
}

func TestScansRepeatWhileTheScreenIsOnAndOldMatchesDropOut(t *testing.T) {
	p := newPhone(t, cam)
	specifier := named("Cam")
	specifier.Hidden = true
	p.ask("app", specifier)
	p.sleep(scanTime)
	p.inRange = nil
	p.sleep(2 * (10*time.Second + scanTime))
	require.Len(t, p.scans, 3)
	assert.Equal(t, []dot11.SSID{"Cam"}, p.scans[2].Hidden)
	assert.Len(t, p.Pending().Matches, 1)
	p.sleep(10*time.Second + scanTime)
	assert.Empty(t, p.Pending().Matches)

	p.SetScreenOn(false)
	p.sleep(time.Hour)
	assert.Len(t, p.scans, 4)
	p.SetScreenOn(true)
	p.sleep(10*time.Second + scanTime)
	assert.Len(t, p.scans, 6)
}

func TestOnlyFreshCachedResultsMatch(t *testing.T) {
	p := newPhone(t)
	p.sleep(30 * time.Second)
	fresh := camera("Cam", 2, -80)
	fresh.Timestamp = time.Second
	p.cached = []wifi.ScanResult{cam, fresh}
	p.ask("app", named("Cam"))
	assert.Equal(t, []wifi.ScanResult{fresh}, p.Pending().Matches)
}

func TestANewerRequestReplacesAnOlderWhoseAnswerIsThenStale(t *testing.T) {
	p := newPhone(t, cam)
	older := p.ask("older", named("Cam"))
	id := p.Pending().ID
	newer := p.ask("newer", named("Cam"))
	p.sleep(scanTime)
	p.ReleaseNetworkFor(&older.Request, "late")
	assert.Equal(t, []string{"UNKNOWN"}, older.heard)
	assert.ErrorIs(t, p.Select(id, "Cam"), wifi.InvalidArguments)
	assert.ErrorIs(t, p.Reject(id), wifi.InvalidArguments)
	require.NoError(t, p.Reject(p.Pending().ID))
	assert.Equal(t, []string{"USER_REJECT"}, newer.heard)
	p.assertIdle()
}

func TestReleaseAtEachStageLeavesNothing(t *testing.T) {
	for _, picked := range []bool{false, true} {
		p := newPhone(t, cam)
		r := p.ask("app", named("Cam"))
		if picked {
			p.pick("Cam")
		}
		p.ReleaseNetworkFor(&r.Request, "done")
		assert.Len(t, p.left, len(p.attempts))
		p.assertIdle()
		assert.Empty(t, r.heard)
	}
}

func TestAFailureIsRetriedThreeTimesUnlessThePasswordIsWrong(t *testing.T) {
	for outcome, want := range map[clientmode.Outcome]struct {
		attempts int
		failure  string
	}{
		clientmode.WrongPassword:          {1, "AUTHENTICATION"},
		clientmode.AuthenticationTimedOut: {4, "AUTHENTICATION"},
		clientmode.AssociationRejected:    {4, "ASSOCIATION"},
		clientmode.DHCPFailure:            {4, "IP_PROVISIONING"},
		clientmode.NetworkNotFound:        {4, "NOT_FOUND"},
	} {
		p := newPhone(t, cam)
		r := p.ask("app", named("Cam"))
		p.pick("Cam")
		for range want.attempts {
			require.Empty(t, r.heard, outcome)
			p.end(outcome)
		}
		assert.Equal(t, []string{want.failure}, r.heard, outcome)
		assert.Len(t, p.attempts, want.attempts, outcome)
		p.assertIdle()
	}
}

func TestAnAttemptHasThirtySeconds(t *testing.T) {
	p := newPhone(t, cam)
	r := p.ask("app", named("Cam"))
	p.pick("Cam")
	p.sleep(2*time.Minute - time.Second)
	assert.Len(t, p.attempts, 4)
	assert.Empty(t, r.heard)
	p.sleep(time.Second)
	assert.Equal(t, []string{"ASSOCIATION"}, r.heard)
	p.assertIdle()
}

func TestTheNetworkIsLost(t *testing.T) {
	for name, lose := range map[string]func(*phone){
		"sent away": func(p *phone) { p.end(clientmode.RemoteDisconnection) },
		"Wi-Fi off": func(p *phone) { p.SetWifiEnabled(false) },
		"the user joins another": func(p *phone) {
			p.status = clientmode.Idle()
			p.OnPhaseChanged(clientmode.Transitioning)
		},
	} {
		p := newPhone(t, cam)
		r := p.join("app", named("Cam"))
		lose(p)
		assert.Equal(t, []string{"available Cam", "lost"}, r.heard, name)
		p.assertIdle()
	}
}

func TestALinkLastsUntilTheNextRequestIsPicked(t *testing.T) {
	p := newPhone(t, cam, camera("Drone", 2, -50))
	first := p.join("first", named("Cam"))
	p.ask("second", named("Drone"))
	require.NoError(t, p.Reject(p.Pending().ID))
	assert.Equal(t, []string{"available Cam"}, first.heard)

	second := p.ask("second", named("Drone"))
	p.pick("Drone")
	p.OnAttemptEnded(clientmode.Attempt{Network: p.attempts[0].Network, Outcome: clientmode.LocalDisconnection})
	p.end(clientmode.Success)
	assert.Equal(t, []string{"available Cam", "lost"}, first.heard)
	assert.Equal(t, []string{"available Drone"}, second.heard)
	assert.Len(t, p.attempts, 2)
	assert.Equal(t, []bool{true}, p.pauses, "auto-join did not start in between")
}

func TestAppsShareALinkOnlyWithTheSamePassphrase(t *testing.T) {
	p := newPhone(t, cam)
	first := p.join("first", named("Cam"))
	second := p.ask("second", named("Cam"))
	p.pick("Cam")
	p.ReleaseNetworkFor(&first.Request, "done")
	assert.Equal(t, []string{"available Cam"}, second.heard)
	assert.Len(t, p.attempts, 1)
	assert.Empty(t, p.left)

	guess := named("Cam")
	guess.Passphrase = "a-wrong-guess"
	third := p.ask("third", guess)
	p.pick("Cam")
	assert.Empty(t, third.heard)
	assert.Equal(t, guess.Passphrase, p.networks.ConfiguredNetwork(p.attempts[1].Network).Passphrase)
}

func TestASavedNetworkSurvivesARequestForIt(t *testing.T) {
	p := newPhone(t, cam)
	saved := network.FromConfiguration(wifi.Configuration{SSID: "Cam", Security: dot11.WPA3, Passphrase: "the-user's"})
	_, err := p.networks.AddOrUpdateNetwork(saved, permission.SystemUID)
	require.NoError(t, err)
	r := p.join("app", named("Cam"))
	p.ReleaseNetworkFor(&r.Request, "done")
	assert.Equal(t, []string{"available Cam"}, r.heard)
	require.Len(t, p.networks.SavedNetworks(), 1)
	assert.Equal(t, "the-user's", p.networks.SavedNetworks()[0].Passphrase)
	p.assertIdle()
}

func TestWhenTheUserIsNotAskedAgain(t *testing.T) {
	park := wifi.ScanResult{SSID: "Park", BSSID: address(2), Capabilities: "[ESS]"}
	elsewhere, prefix := named("Cam"), named("Cam")
	elsewhere.BSSID, prefix.Prefix = address(9), true
	for name, c := range map[string]struct {
		pkg       string
		specifier wifi.NetworkSpecifier
		asks      bool
	}{
		"the same name":        {"app", named("Cam"), false},
		"another access point": {"app", elsewhere, false},
		"another app":          {"other", named("Cam"), true},
		"a prefix":             {"app", prefix, true},
		"another security":     {"app", wifi.NetworkSpecifier{SSID: "Cam"}, true},
		"open, by name":        {"app", wifi.NetworkSpecifier{SSID: "Park"}, true},
		"open, by address":     {"app", wifi.NetworkSpecifier{SSID: "Park", BSSID: address(2)}, false},
		"open, elsewhere":      {"app", wifi.NetworkSpecifier{SSID: "Park", BSSID: address(9)}, true},
		"the shell's app":      {"trusted", wifi.NetworkSpecifier{SSID: "Park"}, false},
	} {
		p := newPhone(t, cam, park)
		p.SetUserApprovedApp("trusted", true)
		p.join("app", named("Cam"))
		p.join("app", wifi.NetworkSpecifier{SSID: "Park"})
		assert.Empty(t, p.ask(c.pkg, c.specifier).heard, name)
		assert.Equal(t, c.asks, p.Pending() != nil, name)
	}
}

func TestAnApprovedRequestJoinsAtOnceOrGivesUpAfterThreeScans(t *testing.T) {
	p := newPhone(t, cam)
	p.ReleaseNetworkFor(&p.join("app", named("Cam")).Request, "done")
	p.cached, p.scans, p.attempts, p.inRange = []wifi.ScanResult{cam}, nil, nil, nil
	r := p.ask("app", named("Cam"))
	assert.Len(t, p.attempts, 1)
	assert.Empty(t, p.scans)
	p.ReleaseNetworkFor(&r.Request, "done")

	p.cached = nil
	r = p.ask("app", named("Cam"))
	p.sleep(time.Minute)
	assert.Len(t, p.scans, 3)
	assert.Equal(t, []string{"NOT_FOUND"}, r.heard)
	p.assertIdle()
}

func TestTheUserIsAskedAgain(t *testing.T) {
	for name, forget := range map[string]func(*phone){
		"after leaving the network": func(p *phone) {
			p.networks.UserTemporarilyDisabledNetwork("Cam", permission.SystemUID)
		},
		"after the app's removal": func(p *phone) { require.NoError(t, p.RemoveApp("app")) },
		"after a reset":           func(p *phone) { require.NoError(t, p.Clear()) },
		"after 50 other access points": func(p *phone) {
			for n := range byte(50) {
				p.inRange = append(p.inRange, camera("Mesh", 10+n, -60))
			}
			p.join("app", named("Mesh"))
		},
	} {
		p := newPhone(t, cam)
		p.join("app", named("Cam"))
		forget(p)
		p.ask("app", named("Cam"))
		assert.NotNil(t, p.Pending(), name)
	}
}

func TestTheProviderServesARequestOnEachAgentOfItsLink(t *testing.T) {
	p := newPhone(t, cam)
	registry := connectivitytest.NewFake()
	provider := factory.NewProvider(p.Factory, registry)
	uid := p.apps.Install("app").UID()
	join := func() (connectivity.RequestID, *connectivitytest.Agent) {
		id, agent := registry.Request(named("Cam"), uid), &connectivitytest.Agent{}
		p.sleep(2 * scanTime)
		if p.Pending() != nil {
			p.pick("Cam")
		}
		provider.ServeOn(agent)
		assert.Empty(t, agent.Serves, "before it has an address")
		p.end(clientmode.Success)
		assert.Equal(t, []connectivity.RequestID{id}, agent.Serves)
		return id, agent
	}
	id, _ := join()
	next := &connectivitytest.Agent{}
	provider.ServeOn(next)
	assert.Equal(t, []connectivity.RequestID{id}, next.Serves)
	registry.Release(id, "the app died")
	p.sleep(time.Second)
	p.assertIdle()
	assert.Empty(t, registry.Unfulfilled)

	id, _ = join()
	p.end(clientmode.RemoteDisconnection)
	p.assertIdle()
	assert.Contains(t, registry.Unfulfilled, id)
}
