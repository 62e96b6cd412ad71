package connectivity_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	aidl "github.com/wifistack/wifistack/binder/aidl/connectivity"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	manager "github.com/wifistack/wifistack/manager/connectivity"
	fakes "github.com/wifistack/wifistack/service/connectivity/connectivitytest"
	"github.com/wifistack/wifistack/service/connectivity/probe"
	"github.com/wifistack/wifistack/service/permission"
)

const atPortal = "portal " + fakes.PortalURL

func TestTheServiceConforms(t *testing.T) {
	fakes.Conformance(t, func(t *testing.T, uplink fakes.Uplink) fakes.Subject {
		t.Helper()
		r := newRig(t, uplink)
		return fakes.Subject{Registry: r.Service, Process: r.Process, Request: func(s wifi.NetworkSpecifier) {
			request := aidl.NetworkRequest{Transports: aidl.TransportWifi, Specifier: &s}
			_, err := r.settings.RequestNetwork(request, manager.NetworkCallback{}, 0)
			require.NoError(t, err)
		}}
	})
}

func TestAValidatedNetworkCostsNothingMore(t *testing.T) {
	r := newRig(t, fakes.Online)
	r.connect(fakes.Home())
	r.expect(moment, "valid")
	assert.ElementsMatch(t, []string{httpURL, httpsURL}, r.fetched())
	assert.Zero(t, r.Holdings().Timers)
	assert.Contains(t, r.dump(), "PROBE_HTTPS "+httpsURL+" time=10ms ret=204")
}

func TestTheBackOffDoublesUpToTenMinutes(t *testing.T) {
	r := newRig(t, fakes.NoRoute)
	r.connect(fakes.Home())
	const round = 4 * fakes.Latency // two probes at once, and then the fallback
	r.expect(round+time.Millisecond, "invalid")
	assert.Len(t, r.fetched(), 3)
	for _, seconds := range []time.Duration{1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 600, 600} {
		r.expect(seconds * time.Second)
		r.expect(round, "invalid")
	}
	r.web.Uplink = fakes.Online
	r.expect(601*time.Second, "valid")
}

func TestAnAppCannotHurryTheFirstFiveRounds(t *testing.T) {
	r := newRig(t, fakes.NoRoute)
	browser := r.install("browser")
	r.connect(fakes.Home())
	r.expect(8*time.Second, "invalid", "invalid", "invalid", "invalid")
	require.NoError(t, browser.ReportNetworkConnectivity(aidl.NoNetwork, true))
	r.expect(moment)
	r.expect(8*time.Second, "invalid")
	r.web.Uplink = fakes.Online
	require.NoError(t, browser.ReportNetworkConnectivity(aidl.NoNetwork, true))
	r.expect(moment, "valid")

	require.NoError(t, browser.ReportNetworkConnectivity(aidl.NoNetwork, true))
	r.expect(moment) // that is no news
	r.web.Uplink = fakes.Portal
	require.NoError(t, browser.ReportNetworkConnectivity(aidl.NoNetwork, false))
	r.expect(moment, atPortal)
}

func TestWhatAnAnswerMeans(t *testing.T) {
	page := []byte("<html>Welcome</html>")
	for verdict, answers := range map[string][]probe.Response{
		"portal " + httpURL: {{Status: 200, Body: page}, {Status: 302}, {Status: 307, Location: "javascript:x"}},
		"portal http://connectivitycheck.gstatic.com/login": {{Status: 303, Location: "/login"}},
		"invalid": {{Status: 200, Body: []byte("OK")}, {Status: 404, Body: page}, {Status: 511, Body: page}},
	} {
		for _, answer := range answers {
			r := newRig(t, fakes.NoRoute)
			r.web.Pages[httpURL] = answer
			r.connect(fakes.Home())
			r.expect(moment, verdict)
		}
	}
}

func TestTheFallbackFindsAPortalThatLetsTheFirstProbeThrough(t *testing.T) {
	r := newRig(t, fakes.Portal)
	r.web.Pages[httpURL] = probe.Response{Status: 204}
	r.connect(fakes.Home())
	r.expect(moment, atPortal)
	assert.Contains(t, r.dump(), "PROBE_FALLBACK")
}

func TestAPortalIsCheckedEveryTenMinutesAndAfterTheSignIn(t *testing.T) {
	r := newRig(t, fakes.Portal)
	config := fakes.Home()
	config.ExplicitlySelected = true
	id := r.connect(config).Network()
	r.expect(9*time.Minute, atPortal)
	r.expect(2*time.Minute, atPortal)
	assert.Contains(t, r.dump(), "Notification SIGN_IN: Sign in to Wi-Fi network Home")

	login := r.install(aidl.CaptivePortalApp, permission.NetworkStack)
	starts, err := login.Context().Watch(aidl.ActionCaptivePortalSignIn)
	require.NoError(t, err)
	require.NoError(t, r.settings.StartCaptivePortalApp(id))
	intent, err := starts.Next(moment)
	require.NoError(t, err)
	assert.Equal(t, fakes.PortalURL, intent.StringExtra(aidl.ExtraCaptivePortalURL))

	r.web.Uplink = fakes.Online
	require.NoError(t, login.CaptivePortal(id).ReevaluateNetwork())
	r.expect(moment, "valid")
	assert.NotContains(t, r.dump(), "Notification")
	assert.Zero(t, r.Holdings().Timers)
}

func TestTheUsersOtherAnswersToAPortal(t *testing.T) {
	for response, news := range map[aidl.AppResponse][]string{
		aidl.AppWantedAsIs: {"valid"}, aidl.AppUnwanted: {"no reconnect", "unwanted"}, aidl.AppDismissed: {atPortal},
	} {
		r := newRig(t, fakes.Portal)
		id := r.connect(fakes.Home()).Network()
		r.expect(moment, atPortal)
		require.NoError(t, r.install("login", permission.NetworkStack).CaptivePortal(id).Respond(response))
		r.expect(moment, news...)
	}
}

func TestThePortalsAPIHasTheLastWord(t *testing.T) {
	const api = "https://portal.example/api"
	r := newRig(t, fakes.Online)
	r.web.Pages[api] = probe.Response{
		Status: 200, Body: []byte(`{"captive": true, "user-portal-url": "https://portal.example/"}`),
	}
	config := fakes.Home()
	config.LinkProperties.CaptivePortalAPI = api
	id := r.connect(config).Network()
	r.expect(moment, "portal https://portal.example/")

	r.web.Pages[api] = probe.Response{Status: 200, Body: []byte(`{"captive": false, "seconds-remaining": 326}`)}
	require.NoError(t, r.ReevaluateNetwork(id))
	r.expect(moment, "valid")
	link, err := r.settings.LinkProperties(id)
	require.NoError(t, err)
	assert.Equal(t, 326*time.Second, link.CaptivePortalData.Expiry.Sub(link.CaptivePortalData.Refreshed))
	link, err = r.install("game").LinkProperties(id)
	require.NoError(t, err)
	assert.Equal(t, fakes.Home().LinkProperties, link, "an app learns nothing of the portal")
}

func TestAnAPIWithoutTLSIsNotAsked(t *testing.T) {
	r := newRig(t, fakes.Online)
	agent := r.connect(fakes.Home())
	r.expect(moment, "valid")
	link := fakes.Home().LinkProperties
	link.CaptivePortalAPI = "http://portal.example/api"
	agent.SendLinkProperties(link)
	r.expect(moment, "valid")
	assert.NotContains(t, r.fetched(), link.CaptivePortalAPI)
	assert.Contains(t, r.dump(), "invalid captive portal API protocol: http")
}

func TestPartialConnectivityCountsOnceTheUserAcceptsIt(t *testing.T) {
	r := newRig(t, fakes.HTTPOnly)
	agent := r.connect(fakes.Home())
	r.expect(10*time.Second+moment, "invalid", "no reconnect")
	assert.True(t, agent.Capabilities().Has(aidl.PartialConnectivity))
	assert.Contains(t, r.dump(), "Home has limited connectivity")
	require.NoError(t, r.settings.SetAcceptPartialConnectivity(agent.Network(), true, true))
	r.expect(moment, "save true", "valid")
	assert.True(t, agent.Capabilities().Has(aidl.PartialConnectivity|aidl.Validated))
	agent.Unregister()

	config := fakes.Home()
	config.AcceptPartialConnectivity = true
	r.connect(config)
	r.expect(time.Minute, "invalid", "valid")
}

func TestOnlyANetworkThatTheUserChoseIsPromptedFor(t *testing.T) {
	for _, c := range []struct {
		chosen, accepted bool
		news             []string
	}{{true, false, []string{"no reconnect"}}, {true, true, nil}, {false, false, nil}} {
		r := newRig(t, fakes.Silent)
		config := fakes.Home()
		config.ExplicitlySelected, config.AcceptUnvalidated = c.chosen, c.accepted
		id := r.connect(config).Network()
		r.expect(8*time.Second - moment)
		r.expect(2*moment, c.news...)
		require.NoError(t, r.settings.SetAcceptUnvalidated(id, false, false))
		r.expect(time.Minute, "no reconnect", "unwanted")
		assert.Empty(t, r.fetched())
		assert.Zero(t, r.Holdings().Timers)
		assert.NotContains(t, r.Holdings().Tasks, "HttpProbe")
	}
}

func TestFiveDNSTimeoutsInARowAreADataStall(t *testing.T) {
	r := newRig(t, fakes.Online)
	agent := r.connect(fakes.Home())
	r.expect(moment, "valid")
	timeouts := func(count int, apart time.Duration) {
		r.OnDNSEvent(false)
		for range count {
			r.Sleep(apart)
			r.OnDNSEvent(true)
		}
	}
	timeouts(4, time.Second)
	timeouts(4, time.Second)
	timeouts(9, 8*time.Minute)
	r.expect(moment)
	timeouts(5, time.Second)
	r.expect(moment, "valid")

	metered := fakes.Home().Capabilities
	metered.Capabilities &^= aidl.NotMetered
	agent.SendCapabilities(metered)
	r.web.Uplink = fakes.Silent
	timeouts(5, time.Second)
	r.expect(time.Minute) // too soon after the last probe
	r.OnDNSEvent(true)
	r.expect(16*time.Second, "invalid")
}
