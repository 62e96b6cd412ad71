package servicetest

import (
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder"
	networks "github.com/wifistack/wifistack/binder/aidl/connectivity"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/manager"
	"github.com/wifistack/wifistack/manager/app"
	"github.com/wifistack/wifistack/manager/connectivity"
	"github.com/wifistack/wifistack/service/permission"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/statemachine/statemachinetest"
)

const appPackage = "com.example.app"

// TestAndroid15 is [TestPhone] for that release, where only Settings may do most of what that checks. It goes on
// to what is left to other apps.
func TestAndroid15(t *testing.T, start func(t *testing.T) Installer) {
	t.Run("Settings", func(t *testing.T) {
		TestPhone(t, func(t *testing.T) Installer { return privileged{start(t)} })
	})
	for _, check := range []struct {
		name string
		run  func(trial)
	}{
		{"an app may not manage Wi-Fi", trial.refusals},
		{"without location an app learns no names", trial.redaction},
		{"an app scans four times in two minutes", trial.throttling},
		{"a suggestion is joined once approved", trial.suggestion},
		{"a request waits for the user only once", trial.request},
		{"a request with a wrong passphrase fails", trial.failedRequest},
		{"the user's hotspot displaces an app's", trial.localOnlyHotspot},
	} {
		t.Run(check.name, func(t *testing.T) {
			phone := start(t)
			granted := []permission.Name{
				permission.AccessWifiState, permission.ChangeWifiState, permission.ChangeNetworkState,
				permission.AccessFineLocation, permission.NearbyWifiDevices,
			}
			check.run(trial{
				T: t, phone: phone, home: statemachinetest.HomeNet(), limit: time.Minute,
				app:  manager.New(phone.Install(appPackage, granted...)),
				user: manager.New(privileged{phone}.Install("com.example.settings", granted...)),
			})
		})
	}
}

// privileged makes Settings of each app that may change Wi-Fi.
type privileged struct{ Installer }

func (p privileged) Install(pkg string, granted ...permission.Name) *app.Context {
	if slices.Contains(granted, permission.ChangeWifiState) {
		granted = append(slices.Clone(granted), permission.NetworkSettings)
	}
	return p.Installer.Install(pkg, granted...)
}

// trial is a third-party app, and Settings to act for the user.
type trial struct {
	*testing.T
	phone     Installer
	app, user *manager.Manager
	home      statemachinetest.AccessPoint
	limit     time.Duration
}

func (t trial) saved() wifi.Configuration {
	return wifi.Configuration{SSID: t.home.SSID, Security: dot11.WPA2, Passphrase: t.home.Passphrase}
}

func (t trial) sleep(d time.Duration) { t.app.Context().Process().Sleep(d) }

func (t trial) assertDisconnected() {
	t.Helper()
	t.sleep(time.Second)
	_, err := t.user.AwaitConnection(t.limit)
	assert.ErrorIs(t, err, sim.ErrTimeout)
}

func (t trial) refusals() {
	info, err := t.user.Join(t.saved(), t.limit)
	require.NoError(t, err)
	_, addErr := t.app.AddNetwork(t.saved())
	for _, err := range []error{
		addErr, t.app.SetWifiEnabled(false), t.app.Connect(info.NetworkID), t.app.Disconnect(),
		t.app.RemoveNetwork(info.NetworkID), t.app.DisableNetwork(info.NetworkID),
	} {
		assert.ErrorIs(t, err, wifi.NotAuthorized)
	}
	assert.ErrorIs(t, t.app.StartTetheredHotspot(nil), binder.SecurityException)
	networks, err := t.app.ConfiguredNetworks()
	require.NoError(t, err)
	assert.Empty(t, networks)
}

func (t trial) redaction() {
	_, err := t.user.Join(t.saved(), t.limit)
	require.NoError(t, err)
	info, err := t.app.ConnectionInfo()
	require.NoError(t, err)
	assert.Equal(t, t.home.BSSID, info.BSSID)
	assert.Equal(t, wifi.RedactedMAC(), info.MAC)

	blind := manager.New(t.phone.Install("com.example.blind", permission.AccessWifiState, permission.ChangeWifiState))
	info, err = blind.ConnectionInfo()
	require.NoError(t, err)
	assert.Equal(t, wifi.UnknownSSID, info.QuotedSSID())
	assert.Equal(t, wifi.RedactedMAC(), info.BSSID)
	assert.Equal(t, wifi.NoNetwork, info.NetworkID)
	assert.True(t, info.IP.IsValid())
	assert.ErrorIs(t, blind.StartScan(), wifi.NotAuthorized)
	results, err := blind.ScanResults()
	require.NoError(t, err)
	assert.Empty(t, results)
}

func (t trial) throttling() {
	for range 4 {
		_, err := t.app.Scan(t.limit)
		require.NoError(t, err)
	}
	assert.ErrorIs(t, t.app.StartScan(), wifi.Throttled)
	assert.NoError(t, t.user.StartScan())
	t.sleep(2 * time.Minute)
	assert.NoError(t, t.app.StartScan())
}

func (t trial) suggestion() {
	suggestion := wifi.Suggestion{SSID: t.home.SSID, Security: dot11.WPA2, Passphrase: t.home.Passphrase}
	require.NoError(t, t.app.AddNetworkSuggestions(suggestion))
	t.assertDisconnected()
	approval, err := t.app.SuggestionApproval()
	require.NoError(t, err)
	assert.Equal(t, wifi.ApprovalPending, approval)

	require.NoError(t, t.user.SetSuggestionApproval(appPackage, true))
	info, err := t.app.AwaitConnection(3 * time.Minute) // it waits for a periodic scan
	require.NoError(t, err)
	assert.Equal(t, t.home.SSID, info.SSID)
	require.NoError(t, t.app.RemoveNetworkSuggestions(suggestion))
	t.assertDisconnected()
}

func (t trial) requestNetwork(specifier wifi.NetworkSpecifier) (*connectivity.Registration, error) {
	return connectivity.New(t.app.Context()).RequestNetwork(
		networks.NetworkRequest{Transports: networks.TransportWifi, Specifier: &specifier},
		connectivity.NetworkCallback{}, 0)
}

// ask makes a request for the home network, which the user picks.
func (t trial) ask(passphrase string) (*connectivity.Registration, wifi.NetworkSpecifier) {
	specifier := wifi.NetworkSpecifier{SSID: t.home.SSID, Security: dot11.WPA2, Passphrase: passphrase}
	request, err := t.requestNetwork(specifier)
	require.NoError(t, err)
	pending, err := t.user.AwaitNetworkRequest(t.limit)
	require.NoError(t, err)
	assert.Equal(t, appPackage, pending.Package)
	require.NoError(t, t.user.SelectRequestedNetwork(pending.ID, t.home.SSID))
	return request, specifier
}

func (t trial) request() {
	request, specifier := t.ask(t.home.Passphrase)
	available, err := request.Await(0, t.limit)
	require.NoError(t, err)
	assert.True(t, available.Link.Address.IsValid())
	require.NoError(t, request.Unregister())
	t.assertDisconnected()

	request, err = t.requestNetwork(specifier)
	require.NoError(t, err)
	_, err = request.Await(0, t.limit)
	require.NoError(t, err)
	require.NoError(t, t.user.Disable(t.limit))
	assert.NoError(t, request.AwaitLost(t.limit))
}

func (t trial) failedRequest() {
	request, _ := t.ask("wrong-horse")
	_, err := request.Await(0, t.limit)
	assert.ErrorIs(t, err, wifi.RequestFailedAuthentication)
	t.assertDisconnected()
}

func (t trial) localOnlyHotspot() {
	reservation, err := t.app.StartLocalOnlyHotspot(t.limit)
	require.NoError(t, err)
	assert.Regexp(t, `^AndroidShare_\d{4}$`, string(reservation.Config.SSID))
	assert.Len(t, reservation.Config.Passphrase, 15)
	require.NoError(t, t.user.StartHotspot(wifi.APConfiguration{SSID: "Picnic"}, t.limit))
	assert.NoError(t, reservation.AwaitStopped(t.limit))
	_, err = t.app.StartLocalOnlyHotspot(t.limit)
	assert.ErrorIs(t, err, wifi.LocalOnlyIncompatibleMode)
}
