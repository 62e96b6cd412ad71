package wifiservice_test

import (
	"os"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder"
	networks "github.com/wifistack/wifistack/binder/aidl/connectivity"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/wifitest"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/manager"
	"github.com/wifistack/wifistack/manager/connectivity"
	"github.com/wifistack/wifistack/service/wifiservice"
	"github.com/wifistack/wifistack/service/wifiservice/internal/configstore"
)

var (
	suggestedHome = wifi.Suggestion{SSID: home.SSID, Security: dot11.WPA2, Passphrase: home.Passphrase}
	wantsHome     = wifi.NetworkSpecifier{SSID: home.SSID, Security: dot11.WPA2, Passphrase: home.Passphrase}
	wantsOffice   = wifi.NetworkSpecifier{SSID: "Office", Security: dot11.WPA3, Passphrase: "battery-staple"}
)

func TestASuggestionOutlastsARebootAndIsNeverSaved(t *testing.T) {
	w := boot(t)
	m, suggestion := w.app(), suggestedHome
	suggestion.AppInteractionRequired = true
	watcher := must(m.Context().Watch(wifi.ActionSuggestionPostConnection))
	w.ok(m.AddNetworkSuggestions(suggestion))
	w.ok(w.user.SetSuggestionApproval(appName, true))
	var joined wifi.Suggestion
	require.True(t, must(watcher.Next(selection)).ParcelableExtra(wifi.ExtraSuggestion, &joined))
	assert.Equal(t, suggestion, joined)
	assert.Empty(t, must(w.user.ConfiguredNetworks()))

	w.reboot()
	w.awaitOn("HomeNet")
	assert.Equal(t, []wifi.Suggestion{suggestion}, must(m.NetworkSuggestions()))
	assert.Empty(t, must(w.install("com.example.other", ordinary...).NetworkSuggestions()))
	assert.ErrorIs(t, m.RemoveNetworkSuggestions(wifi.Suggestion{SSID: "Other"}), wifi.SuggestionsRemoveInvalid)
	w.ok(m.RemoveNetworkSuggestions())
	w.reboot()
	w.staysOff()
}

func TestAnAppMendsItsSuggestionsPassphrase(t *testing.T) {
	w := boot(t)
	m, wrong := w.app(), suggestedHome
	wrong.Passphrase = "wrong-horse"
	w.ok(w.user.SetSuggestionApproval(appName, true))
	w.ok(m.AddNetworkSuggestions(wrong))
	w.staysOff()
	w.ok(m.AddNetworkSuggestions(suggestedHome))
	w.awaitOn("HomeNet")
}

func TestTheUsersNoTakesWifiControlFromAnApp(t *testing.T) {
	w := boot(t)
	m := w.app()
	w.ok(m.AddNetworkSuggestions(suggestedHome))
	w.ok(w.user.SetSuggestionApproval(appName, true))
	w.awaitOn("HomeNet")
	w.ok(w.user.SetSuggestionApproval(appName, false))
	w.staysOff()
	assert.Empty(t, must(m.NetworkSuggestions()))
	assert.ErrorIs(t, m.AddNetworkSuggestions(suggestedHome), wifi.SuggestionsAppDisallowed)
	assert.ErrorIs(t, m.StartScan(), wifi.NotAuthorized)
	assert.ErrorIs(t, failure(m.StartLocalOnlyHotspot(limit)), wifi.NotAuthorized)
	w.ok(w.user.SetSuggestionApproval(appName, true))
	assert.NoError(t, m.AddNetworkSuggestions(suggestedHome))
}

func TestTheUsersAnswersOutlastTheWorld(t *testing.T) {
	dir := t.TempDir()
	run := func(use func(user, refused, trusted *manager.Manager)) {
		desc := worldfile.Builtin()
		desc.Devices[0].Android = worldfile.Android15
		w := must(emulator.Boot(desc, emulator.Options{Dir: dir}))
		defer func() { assert.NoError(t, w.Close()) }()
		phone := w.Phones()[0]
		use(phone.Wifi(), manager.New(phone.Install("refused", ordinary...)),
			manager.New(phone.Install("trusted", ordinary...)))
	}
	run(func(user, _, trusted *manager.Manager) {
		require.NoError(t, user.SetSuggestionApproval("refused", false))
		must(ask(trusted, wantsHome))
		require.NoError(t, user.SelectRequestedNetwork(must(user.AwaitNetworkRequest(limit)).ID, home.SSID))
	})
	run(func(user, refused, trusted *manager.Manager) {
		assert.Equal(t, wifi.RejectedByUser, must(refused.SuggestionApproval()))
		assert.ErrorIs(t, refused.AddNetworkSuggestions(suggestedHome), wifi.SuggestionsAppDisallowed)
		assert.NoError(t, failure(must(ask(trusted, wantsHome)).awaitAvailable(limit)))
		must(ask(refused, wantsHome))
		assert.Equal(t, "refused", must(user.AwaitNetworkRequest(limit)).Package, "the approval is for one app")
	})
}

// appRequest is an app's request for a network of its own.
type appRequest struct{ *connectivity.Registration }

func ask(m *manager.Manager, specifier wifi.NetworkSpecifier) (appRequest, error) {
	registration, err := connectivity.New(m.Context()).RequestNetwork(
		networks.NetworkRequest{Transports: networks.TransportWifi, Specifier: &specifier},
		connectivity.NetworkCallback{IncludeLocationInfo: true}, 0)
	return appRequest{registration}, err
}

func (r appRequest) awaitAvailable(timeout time.Duration) (wifi.Info, error) {
	available, err := r.Await(0, timeout)
	return available.Capabilities.Wifi, err
}

// request has the user pick the first match.
func (w world) request(m *manager.Manager, specifier wifi.NetworkSpecifier) appRequest {
	request := must(ask(m, specifier))
	pending := must(w.user.AwaitNetworkRequest(limit))
	w.ok(w.user.SelectRequestedNetwork(pending.ID, pending.Matches[0].SSID))
	return request
}

func TestThePhoneGoesBackHoweverARequestEnds(t *testing.T) {
	for name, end := range map[string]func(world, *manager.Manager, appRequest){
		"released": func(w world, _ *manager.Manager, r appRequest) { w.ok(r.Unregister()) },
		"died":     func(_ world, m *manager.Manager, _ appRequest) { m.Context().Process().Kill() },
		"lost": func(w world, _ *manager.Manager, r appRequest) {
			w.Ctl("disable office")
			w.ok(r.AwaitLost(limit))
		},
		"the user joins another": func(w world, _ *manager.Manager, r appRequest) {
			w.Join("HomeNet")
			w.ok(r.AwaitLost(limit))
		},
		"system_server died": func(w world, _ *manager.Manager, r appRequest) {
			w.ok(w.phone.Kill("system_server"))
			w.ok(r.AwaitLost(limit))
			assert.ErrorIs(w.t, failure(r.awaitAvailable(limit)), binder.ErrDeadObject)
		},
	} {
		t.Run(name, func(t *testing.T) {
			w := boot(t)
			w.Join("HomeNet")
			m := w.app()
			request := w.request(m, wantsOffice)
			assert.EqualValues(t, "Office", must(request.awaitAvailable(limit)).SSID)
			w.Sleep(selection)
			assert.EqualValues(t, "Office", w.phone.Status().SSID)
			end(w, m, request)
			w.awaitOn("HomeNet")
			assert.Len(t, must(w.user.ConfiguredNetworks()), 1)
			assert.NotContains(t, w.Shell("dumpsys wifi"), "mConnectedSpecificNetworkRequest")
		})
	}
}

func TestARequestThatCannotBeMetSaysWhy(t *testing.T) {
	w := boot(t)
	w.Join("HomeNet")
	m, wrong := w.app(), wantsOffice
	assert.ErrorIs(t, failure(ask(m, wifi.NetworkSpecifier{})), binder.IllegalArgumentException)

	request := must(ask(m, wantsOffice))
	id := must(w.user.AwaitNetworkRequest(limit)).ID
	assert.ErrorIs(t, w.user.SelectRequestedNetwork(id, "HomeNet"), wifi.NoSuchNetwork)
	w.ok(w.user.RejectNetworkRequest(id))
	assert.ErrorIs(t, failure(request.awaitAvailable(limit)), wifi.RequestFailedUserReject)
	assert.Equal(t, home.SSID, w.phone.Status().SSID)

	wrong.Passphrase = "wrong-staple"
	assert.ErrorIs(t, failure(w.request(m, wrong).awaitAvailable(selection)), wifi.RequestFailedAuthentication)
	w.awaitOn("HomeNet")

	w.setBackground(m, true)
	assert.ErrorContains(t, failure(must(ask(m, wantsOffice)).awaitAvailable(limit)), "background")
}

func TestARequestForASavedNetworkLeavesThatAsItWas(t *testing.T) {
	w := boot(t)
	id := w.Join("HomeNet").NetworkID
	m, wrong := w.app(), wantsHome
	request := w.request(m, wantsHome)
	assert.NotEqual(t, id, must(request.awaitAvailable(limit)).NetworkID)
	w.ok(request.Unregister())
	w.awaitOn("")
	w.awaitOn("HomeNet")

	wrong.Passphrase = "wrong-horse"
	err := failure(must(ask(m, wrong)).awaitAvailable(limit))
	assert.ErrorIs(t, err, wifi.RequestFailedAuthentication, "the saved passphrase is not lent")
	w.awaitOn("HomeNet")
	assert.Equal(t, id, must(w.user.ConnectionInfo()).NetworkID)
}

func TestARequestCanNameAPrefixOrAHiddenNetwork(t *testing.T) {
	w := boot(t)
	m := w.install(appName, ordinary[:3]...)
	first := w.request(m, wifi.NetworkSpecifier{SSID: "Coffee", Prefix: true})
	assert.Equal(t, wifi.UnknownSSID, must(first.awaitAvailable(limit)).QuotedSSID())
	w.awaitOn("CoffeeShop")
	attic := wifi.NetworkSpecifier{SSID: "Attic", Security: dot11.WPA2, Passphrase: "hidden-treasure", Hidden: true}
	must(w.request(m, attic).awaitAvailable(limit))
	w.awaitOn("Attic")
	assert.NoError(t, first.AwaitLost(time.Second))
}

func TestApprovalsAreStoredAsAndroidDoes(t *testing.T) {
	names := []dot11.SSID{"Cam", "43616d", " <a>\x1b\n", "\xff\x00x"}
	var desc worldfile.World
	for _, ssid := range names {
		desc.AccessPoints = append(desc.AccessPoints, worldfile.AccessPoint{SSID: ssid})
	}
	w := bootWith(t, wifitest.Config{World: &desc})
	m := w.app()
	wants := func(i int) wifi.NetworkSpecifier {
		return wifi.NetworkSpecifier{SSID: names[i], BSSID: w.Routers()[i].AccessPoint().BSSID}
	}
	for i := range names {
		must(w.request(m, wants(i)).awaitAvailable(limit))
	}
	w.reboot()
	for i, ssid := range names {
		assert.Equal(t, ssid, must(must(ask(m, wants(i))).awaitAvailable(limit)).SSID)
	}
	path := w.phone.Host().Path(configstore.UserFile)
	stored := string(must(os.ReadFile(path)))
	assert.Contains(t, stored, `<NetworkRequestMap>
<ApprovedAccessPointsPerApp>
<string name="RequestorPackageName">com.example.app</string>
<AccessPoint>
<string name="SSID">Cam</string>
<string name="BSSID">02:00:00:01:00:01</string>
<int name="NetworkType" value="0" />
</AccessPoint>
`)

	damaged := []byte(strings.Replace(stored, `"BSSID">02`, `"BSSID">xx`, 1))
	w.ok(os.WriteFile(path, append(damaged, '\n'), 0o600))
	var damage *wifiservice.StoreError
	require.ErrorAs(t, wifiservice.Provision(w.phone.Host(), nil), &damage)
	assert.Contains(t, strings.Split(string(damaged), "\n")[damage.Line-1], "xx")
	assert.Contains(t, w.shellFails("network-requests-remove-user-approved-access-points "+appName), "BSSID must be")

	w.ok(os.WriteFile(path, []byte(stored), 0o600))
	w.Shell("cmd wifi network-requests-remove-user-approved-access-points " + appName)
	assert.NotContains(t, string(must(os.ReadFile(path))), appName)
}
