package wifiservice_test

import (
	"os"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	networks "github.com/wifistack/wifistack/binder/aidl/connectivity"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/service/wifiservice/internal/configstore"
)

// bootBetween has two saved open networks in range: Loud, with that uplink, and Quiet.
func bootBetween(t *testing.T, uplink worldfile.Uplink) world {
	w := bootAmong(t,
		worldfile.AccessPoint{Name: "loud", SSID: "Loud", Position: &worldfile.Position{X: 2}, Uplink: uplink},
		worldfile.AccessPoint{Name: "quiet", SSID: "Quiet", Position: &worldfile.Position{X: 25}})
	for _, config := range []wifi.Configuration{{SSID: "Quiet"}, {SSID: "Loud"}} {
		w.ok(w.user.EnableNetwork(must(w.user.AddNetwork(config))))
	}
	w.awaitOn("Loud")
	return w
}

func (w world) awaitInternet(state worldfile.Internet) {
	w.t.Helper()
	w.Until("internet: "+string(state), func() bool { return w.phone.Internet() == state })
	w.Sleep(time.Second)
}

func (w world) activeNetwork() networks.Network { return must(w.phone.Connectivity().ActiveNetwork()) }

func (w world) staysOn(config worldfile.ExpectConnected) {
	w.t.Helper()
	config.Watch = worldfile.Watch{For: 15 * time.Minute}
	w.Play(config)
}

func TestThePhoneLeavesALoudNetworkThatNeverHadInternet(t *testing.T) {
	for _, uplink := range []worldfile.Uplink{worldfile.UplinkOffline, worldfile.UplinkNoDNS, worldfile.UplinkPortal} {
		t.Run(string(uplink), func(t *testing.T) {
			w := bootBetween(t, uplink)
			w.awaitOn("Quiet")
			w.awaitInternet(worldfile.InternetValidated)
			assert.Contains(t, w.cmd("status"), "&VALIDATED")
			w.reboot()
			w.awaitOn("Quiet")
			w.staysOn(worldfile.ExpectConnected{SSID: "Quiet"})
		})
	}
}

func TestANetworkThatLosesItsInternetIsAvoidedForAWhile(t *testing.T) {
	w := bootBetween(t, worldfile.UplinkOnline)
	w.awaitInternet(worldfile.InternetValidated)
	w.ok(w.Router("loud").SetUplink(worldfile.UplinkOffline))
	w.ok(w.phone.Connectivity().ReportNetworkConnectivity(networks.NoNetwork, false))
	w.awaitOn("Quiet")
	loud := w.saved("Loud")
	assert.Equal(t, wifi.DisabledNoInternet, loud.DisableReason)
	assert.Contains(t, w.Shell("dumpsys wifi"), "blockReason=REASON_NETWORK_VALIDATION_FAILURE")

	w.ok(w.Router("loud").SetUplink(worldfile.UplinkOnline))
	w.staysOn(worldfile.ExpectConnected{SSID: "Quiet"})
	w.ok(w.Router("quiet").SetUplink(worldfile.UplinkOffline))
	w.Ctl("disable quiet")
	w.awaitOn("Loud")
	w.awaitInternet(worldfile.InternetValidated)
}

func TestSigningInEnablesAPortalsNetwork(t *testing.T) {
	w := bootAmong(t, worldfile.AccessPoint{SSID: "Hotel", Uplink: worldfile.UplinkPortal})
	w.Join("Hotel")
	w.awaitInternet(worldfile.InternetPortal)
	assert.Equal(t, wifi.DisabledNoInternetPermanent, w.saved("Hotel").DisableReason)
	w.ok(w.phone.SignIn())
	w.awaitInternet(worldfile.InternetValidated)
	assert.Equal(t, wifi.StatusCurrent, w.saved("Hotel").Status)
	w.reboot()
	w.awaitOn("Hotel")
	assert.Contains(t, w.Shell("dumpsys wifi"), "hasNeverDetectedCaptivePortal: false")
}

func TestOnlyTheUserReturnsToAPortalThatWasNeverSignedInTo(t *testing.T) {
	w := bootAmong(t, worldfile.AccessPoint{SSID: "Hotel", Uplink: worldfile.UplinkPortal})
	id := w.Join("Hotel").NetworkID
	w.awaitInternet(worldfile.InternetPortal)
	w.Shell("svc wifi disable")
	w.Sleep(time.Second)
	w.Shell("svc wifi enable")
	w.staysOff()
	assert.ErrorContains(t, w.phone.Explain(assert.AnError), "auto-join is off")
	w.ok(w.user.Connect(id))
	w.awaitInternet(worldfile.InternetPortal)
	w.ok(w.Routers()[0].SetUplink(worldfile.UplinkOnline))
	assert.ErrorContains(t, w.phone.SignIn(), "no portal holds it back")
}

func TestTheUserDecidesAboutANetworkWithoutInternet(t *testing.T) {
	w := bootBetween(t, worldfile.UplinkOffline)
	w.awaitOn("Quiet")
	answer := func(stay bool) {
		w.ok(w.user.Connect(w.saved("Loud").ID))
		w.awaitOn("Loud")
		w.Sleep(15 * time.Second)
		w.ok(w.phone.Connectivity().SetAcceptUnvalidated(must(w.phone.Connectivity().AllNetworks())[0], stay, true))
	}
	answer(false)
	w.awaitOn("Quiet")
	assert.Equal(t, wifi.DisabledNoInternetPermanent, w.saved("Loud").DisableReason)

	answer(true)
	w.staysOn(worldfile.ExpectConnected{SSID: "Loud"})
	assert.Contains(t, string(must(os.ReadFile(w.phone.Host().Path(configstore.SharedFile)))),
		`<boolean name="NoInternetAccessExpected" value="true" />`)
	w.ok(w.user.Connect(w.saved("Loud").ID))
	w.reboot()
	w.awaitOn("Loud")
	w.staysOn(worldfile.ExpectConnected{SSID: "Loud"})
}

func TestDisablingANetworkWithoutInternetStillEndsItsLink(t *testing.T) {
	w := bootAmong(t, worldfile.AccessPoint{SSID: "Cabin", Uplink: worldfile.UplinkOffline})
	id := w.Join("Cabin").NetworkID
	w.staysOn(worldfile.ExpectConnected{SSID: "Cabin"})
	w.ok(w.user.DisableNetwork(id))
	w.staysOff()
}

func TestARequestedNetworkIsNotMeantForTheInternet(t *testing.T) {
	w := bootAmong(t, worldfile.AccessPoint{SSID: "Camera", Uplink: worldfile.UplinkOffline})
	available := must(w.request(w.app(), wifi.NetworkSpecifier{SSID: "Camera"}).Await(0, limit))
	assert.False(t, available.Capabilities.Has(networks.Internet))
	assert.Equal(t, "wlan0", available.Link.Interface)
	w.staysOn(worldfile.ExpectConnected{SSID: "Camera"})
	assert.Equal(t, networks.NoNetwork, w.activeNetwork())
}
