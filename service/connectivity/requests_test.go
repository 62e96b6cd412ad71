package connectivity_test

import (
	"net/netip"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder"
	aidl "github.com/wifistack/wifistack/binder/aidl/connectivity"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	manager "github.com/wifistack/wifistack/manager/connectivity"
	fakes "github.com/wifistack/wifistack/service/connectivity/connectivitytest"
	"github.com/wifistack/wifistack/service/permission"
)

func camera() aidl.NetworkRequest {
	return aidl.NetworkRequest{Transports: aidl.TransportWifi, Specifier: &wifi.NetworkSpecifier{SSID: "Camera"}}
}

func TestCallbacksComeInAndroidsOrder(t *testing.T) {
	r := newRig(t, fakes.Online)
	game, all, validated := r.install("game"), &ear{r: r}, &ear{r: r}
	_, err := game.RegisterDefaultNetworkCallback(all.callback())
	require.NoError(t, err)
	_, err = game.RegisterNetworkCallback(aidl.NetworkRequest{Capabilities: aidl.Validated}, validated.callback())
	require.NoError(t, err)

	agent := r.connect(fakes.Home())
	all.expect(moment, "available 100", "capabilities []", "link 10.1.0.2/16", "capabilities [VALIDATED]")
	validated.expect(0, "available 100", "capabilities [VALIDATED]", "link 10.1.0.2/16")

	r.web.Uplink = fakes.Portal
	require.NoError(t, game.ReportNetworkConnectivity(100, false))
	all.expect(moment, "capabilities [CAPTIVE_PORTAL]")
	validated.expect(0, "lost 100")

	link := fakes.Home().LinkProperties
	link.Address = netip.MustParsePrefix("10.1.0.9/16")
	agent.SendLinkProperties(link)
	agent.SendLinkProperties(link)
	agent.SendCapabilities(fakes.Home().Capabilities)
	agent.Unregister()
	all.expect(moment, "link 10.1.0.9/16", "lost 100")
	validated.expect(0)
}

func TestQuestionsAndTheBroadcast(t *testing.T) {
	r := newRig(t, fakes.Online)
	game := r.install("game")
	check := func(active aidl.Network, all []aidl.Network) {
		t.Helper()
		r.Sleep(moment)
		gotActive, _ := game.ActiveNetwork()
		gotAll, _ := game.AllNetworks()
		metered, _ := game.IsActiveNetworkMetered()
		intent, err := game.Context().Sticky(aidl.ActionConnectivity)
		require.NoError(t, err)
		assert.Equal(t, active, gotActive)
		assert.Equal(t, all, gotAll)
		assert.Equal(t, all == nil, metered)
		assert.Equal(t, all == nil, intent.BoolExtra(aidl.ExtraNoConnectivity, false))
	}
	agent := r.connect(fakes.Home())
	check(100, []aidl.Network{100})
	agent.Unregister()
	r.RegisterAgent(r.bearer.Loop, fakes.Home(), r.bearer)
	check(aidl.NoNetwork, nil)
	_, err := game.NetworkCapabilities(100)
	assert.ErrorIs(t, err, manager.ErrNoNetwork)
}

func TestTheNameNeedsBothTheFlagAndLocation(t *testing.T) {
	r := newRig(t, fakes.Online)
	r.connect(fakes.Home())
	maps, game := r.install("maps", permission.AccessFineLocation), r.install("game")
	sees := func(m *manager.Manager, flag bool) wifi.Info {
		registration, err := m.RegisterDefaultNetworkCallback(manager.NetworkCallback{IncludeLocationInfo: flag})
		require.NoError(t, err)
		network, err := registration.Await(aidl.Validated, moment)
		require.NoError(t, err)
		return network.Capabilities.Wifi
	}
	hidden := wifi.Info{BSSID: wifi.RedactedMAC(), MAC: wifi.RedactedMAC(), NetworkID: wifi.NoNetwork}
	shown := fakes.Home().Capabilities.Wifi
	shown.MAC = wifi.RedactedMAC()
	assert.Equal(t, shown, sees(maps, true))
	assert.Equal(t, hidden, sees(maps, false))
	assert.Equal(t, hidden, sees(game, true))
	asked, err := maps.NetworkCapabilities(100)
	require.NoError(t, err)
	assert.Equal(t, hidden, asked.Wifi)
	r.apps.SetLocationEnabled(false)
	assert.Equal(t, hidden, sees(maps, true))
}

func TestPermissions(t *testing.T) {
	r := newRig(t, fakes.Portal)
	id := r.connect(fakes.Home()).Network()
	game := r.install("game")
	r.apps.Install("game") // with nothing granted
	second := func(_ any, err error) error { return err }
	for i, err := range []error{
		second(game.ActiveNetwork()), second(game.AllNetworks()), second(game.NetworkCapabilities(id)),
		second(game.LinkProperties(id)), second(game.IsActiveNetworkMetered()),
		second(game.RegisterDefaultNetworkCallback(manager.NetworkCallback{})),
		second(r.install("other").RequestNetwork(camera(), manager.NetworkCallback{}, 0)),
		game.ReportNetworkConnectivity(id, true), game.SetAcceptUnvalidated(id, false, true),
		game.SetAcceptPartialConnectivity(id, false, true), game.StartCaptivePortalApp(id),
		game.CaptivePortal(id).ReevaluateNetwork(), game.CaptivePortal(id).Respond(aidl.AppWantedAsIs),
	} {
		assert.ErrorIs(t, err, binder.SecurityException, i)
	}
	r.expect(moment, atPortal)
}

func TestRequestsThatMakeNoSense(t *testing.T) {
	r := newRig(t, fakes.Online)
	for remedy, request := range map[string]aidl.NetworkRequest{
		"Cannot request network with VALIDATED": {Capabilities: aidl.Validated},
		"leave that out": {
			Transports: aidl.TransportWifi, Capabilities: aidl.Internet, Specifier: camera().Specifier,
		},
		"add TransportWifi": {Specifier: camera().Specifier},
		"give an SSID":      {Transports: aidl.TransportWifi, Specifier: &wifi.NetworkSpecifier{}},
	} {
		_, err := r.settings.RequestNetwork(request, manager.NetworkCallback{}, 0)
		require.ErrorIs(t, err, binder.IllegalArgumentException)
		assert.ErrorContains(t, err, remedy)
	}
}

func TestAnAppHasAHundredCallbacksUntilItDies(t *testing.T) {
	r := newRig(t, fakes.Online)
	game := r.install("game")
	register := func() (*manager.Registration, error) {
		return game.RegisterNetworkCallback(aidl.NetworkRequest{}, manager.NetworkCallback{})
	}
	var last *manager.Registration
	var err error
	for range aidl.MaxRequests {
		last, err = register()
		require.NoError(t, err)
	}
	_, err = register()
	require.ErrorIs(t, err, manager.ErrTooManyRequests)
	require.NoError(t, last.Unregister())
	_, err = register()
	require.NoError(t, err)

	game.Context().Process().Kill()
	r.Sleep(moment)
	assert.NotContains(t, r.dump(), "LISTEN")
}

func TestATimeoutEndsOnlyARequestWithoutANetwork(t *testing.T) {
	r := newRig(t, fakes.Online)
	r.connect(fakes.Home())
	cellular, anything := &ear{r: r}, &ear{r: r}
	request, err := r.settings.RequestNetwork(
		aidl.NetworkRequest{Transports: aidl.TransportCellular}, cellular.callback(), time.Minute)
	require.NoError(t, err)
	r.Sleep(moment)
	_, err = r.settings.RequestNetwork(aidl.NetworkRequest{}, anything.callback(), time.Second)
	require.NoError(t, err)
	cellular.expect(59 * time.Second)
	cellular.expect(time.Second, "the network is unavailable: no network came within 1m0s")
	anything.expect(0, "available 100", "capabilities [VALIDATED]", "link 10.1.0.2/16")
	_, err = request.Await(0, 0)
	assert.ErrorIs(t, err, manager.ErrUnavailable)
}

func TestARequestedNetworkIsKeptOnlyForItsRequest(t *testing.T) {
	r := newRig(t, fakes.NoRoute)
	r.RegisterProvider(r.bearer.Loop, r.bearer)
	mine, other := &ear{r: r}, &ear{r: r}
	request, err := r.settings.RequestNetwork(camera(), mine.callback(), 0)
	require.NoError(t, err)
	second, err := r.install("other", permission.ChangeNetworkState).RequestNetwork(camera(), other.callback(), 0)
	require.NoError(t, err)
	r.expect(moment, "requested Camera", "requested Camera")

	config := fakes.Home()
	config.Capabilities.Capabilities &^= aidl.Internet
	r.connect(config).Serve(r.bearer.Requests[0])
	r.expect(time.Minute, "valid")
	mine.expect(0, "available 100", "capabilities []", "link 10.1.0.2/16", "capabilities [VALIDATED]")
	other.expect(0)
	active, _ := r.settings.ActiveNetwork()
	assert.Equal(t, aidl.NoNetwork, active)

	r.DeclareUnfulfillable(r.bearer.Requests[1], wifi.RequestFailedUserReject, "the user said no")
	_, err = second.Await(0, moment)
	require.ErrorIs(t, err, wifi.RequestFailedUserReject)
	require.NoError(t, request.Unregister())
	r.expect(moment, "withdrawn: the user said no", "withdrawn: the app let go", "unwanted")
	mine.expect(0)

	r.connect(config)
	r.expect(5*time.Second-moment, "valid")
	r.expect(2*moment, "unwanted")
}

func TestTheDeathOfTheServiceEndsARegistration(t *testing.T) {
	r := newRig(t, fakes.Online)
	r.connect(fakes.Home())
	registration, err := r.settings.RegisterDefaultNetworkCallback(manager.NetworkCallback{})
	require.NoError(t, err)
	_, err = registration.Await(aidl.Validated, moment)
	require.NoError(t, err)
	r.Kill()
	require.NoError(t, registration.AwaitLost(moment))
	_, err = registration.Await(0, 0)
	assert.ErrorIs(t, err, binder.ErrDeadObject)
}
