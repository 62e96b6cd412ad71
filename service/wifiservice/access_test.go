package wifiservice_test

import (
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/wifitest"
	"github.com/wifistack/wifistack/service/permission"
)

const android9 = permission.Android10 - 1

func TestAnAppWithoutPermissionsGetsSecurityExceptions(t *testing.T) {
	m := boot(t).install(appName)
	for name, err := range map[string]error{
		"WifiState": failure(m.WifiState()), "ScanResults": failure(m.ScanResults()), "StartScan": m.StartScan(),
		"ConnectionInfo": failure(m.ConnectionInfo()), "DhcpInfo": failure(m.DhcpInfo()),
		"PacketCounts": failure(m.PacketCounts()), "ConfiguredNetworks": failure(m.ConfiguredNetworks()),
		"CountryCode": failure(m.CountryCode()), "SetWifiEnabled": m.SetWifiEnabled(false),
		"AddNetworkSuggestions": m.AddNetworkSuggestions(wifi.Suggestion{SSID: "x"}),
		"NetworkSuggestions":    failure(m.NetworkSuggestions()),
		"RequestNetwork":        failure(ask(m, wifi.NetworkSpecifier{SSID: "x"})),
		"AcquireWifiLock":       failure(m.AcquireWifiLock(wifi.LockFullLowLatency, "")),
		"StartLocalOnlyHotspot": failure(m.StartLocalOnlyHotspot(limit)),
	} {
		assert.ErrorIs(t, err, binder.SecurityException, name)
		assert.ErrorContains(t, err, "android.permission.", name)
	}
}

func TestSomeCallsAreOnlyForSettingsHoweverOldTheApp(t *testing.T) {
	m := boot(t).oldApp(android9, ordinary...)
	for i, err := range []error{
		failure(m.Save(home)), m.SetScanAlwaysAvailable(true), m.SetCountryCode("DE"), m.AllowAutojoin(0, false),
		m.AllowAutojoinGlobal(false), m.SetScanThrottleEnabled(false), m.DisableEphemeralNetwork("x"),
		m.SetSuggestionApproval("com.example.old", true), failure(m.PendingNetworkRequest()),
		m.SelectRequestedNetwork(1, "x"), m.RejectNetworkRequest(1), failure(m.SoftAPConfiguration()),
		failure(m.WifiApConfiguration()), m.SetWifiApEnabled(nil, true), failure(m.SoftAPClients()),
	} {
		assert.ErrorIs(t, err, binder.SecurityException, "call %d", i)
	}
}

func TestNetworkSettingsNeedsNoChangeWifiState(t *testing.T) {
	m := boot(t).install(appName, permission.NetworkSettings)
	assert.NoError(t, m.StartScan())
	assert.NoError(t, m.SetWifiEnabled(false))
}

func TestTheLocationSwitchHidesNamesFromAllButSettings(t *testing.T) {
	w := boot(t)
	m := w.app()
	w.Scan()
	w.Join("HomeNet")
	w.phone.Permissions().SetLocationEnabled(false)
	assert.Empty(t, must(m.ConnectionInfo()).SSID)
	assert.Empty(t, must(m.ScanResults()))
	assert.ErrorContains(t, m.StartScan(), "location is switched off")
	assert.EqualValues(t, "US", must(m.CountryCode()), "which takes only the permission")
	assert.Equal(t, home.SSID, must(w.user.ConnectionInfo()).SSID)
	assert.NotEqual(t, wifi.RedactedMAC(), must(w.user.ConnectionInfo()).MAC)

	w.phone.Permissions().SetLocationEnabled(true)
	assert.NotEmpty(t, must(m.ScanResults()))
	w.phone.Permissions().Installed(appName).Revoke(permission.AccessFineLocation)
	assert.Empty(t, must(m.ScanResults()), "nearby devices is not enough")
}

func TestCoarseLocationDoesOnlyBeforeAndroid10(t *testing.T) {
	w := boot(t)
	coarse := []permission.Name{permission.AccessWifiState, permission.ChangeWifiState, permission.AccessCoarseLocation}
	assert.ErrorIs(t, w.oldApp(permission.Android10, coarse...).StartScan(), wifi.NotAuthorized)
	old := w.oldApp(android9, coarse...)
	assert.NotEmpty(t, must(old.Scan(limit)))
	assert.NoError(t, failure(old.StartLocalOnlyHotspot(limit)))
}

func TestAnAppForAndroid9ManagesWifiButOnlyItsOwnNetworks(t *testing.T) {
	w := boot(t)
	users := w.Join("Office").NetworkID
	m := w.oldApp(android9, ordinary...)
	w.ok(m.Disable(limit))
	w.ok(m.Enable(limit))
	own := must(m.Join(home, limit)).NetworkID
	networks := must(m.ConfiguredNetworks())
	require.Len(t, networks, 2)
	for _, n := range networks {
		assert.Equal(t, wifi.HiddenPassphrase, n.Passphrase)
		assert.Equal(t, wifi.RedactedMAC(), n.RandomizedMAC)
		assert.Equal(t, n.ID == own, n.Status == wifi.StatusCurrent)
	}
	assert.ErrorIs(t, m.RemoveNetwork(users), binder.SecurityException)
	w.ok(m.RemoveNetwork(own))
	w.awaitOn("Office")
}

func TestAppsInTheBackgroundShareOneScanInHalfAnHour(t *testing.T) {
	w := boot(t)
	first, second := w.app(), w.install("com.example.other", ordinary...)
	w.setBackground(first, true)
	w.setBackground(second, true)
	w.ok(first.StartScan())
	assert.ErrorIs(t, failure(second.Scan(limit)), wifi.Throttled)
	w.Sleep(30 * time.Minute)
	w.ok(second.StartScan())
	assert.ErrorIs(t, first.StartScan(), wifi.Throttled)

	w.ok(w.user.SetScanThrottleEnabled(false))
	w.reboot()
	assert.False(t, must(first.IsScanThrottleEnabled()))
	w.ok(first.StartScan())
	w.ok(first.StartScan())
}

func TestBroadcastsNameNoNetwork(t *testing.T) {
	w := boot(t)
	watcher := must(w.install(appName, permission.AccessWifiState).Context().Watch(wifi.ActionNetworkStateChanged))
	w.Join("HomeNet")
	for info := (wifi.NetworkInfo{}); !info.IsConnected(); {
		intent := must(watcher.Next(limit))
		require.True(t, intent.ParcelableExtra(wifi.ExtraNetworkInfo, &info))
		assert.Empty(t, info.SSID)
		assert.False(t, intent.HasExtra(wifi.ExtraBSSID) || intent.HasExtra(wifi.ExtraWifiInfo))
	}
}

func TestAScanResultHasItsElementsWidthAndStandard(t *testing.T) {
	w := bootWith(t, wifitest.Config{YAML: "version: 1\naccess_points: " +
		"[{ssid: Wide, security: wpa2, passphrase: correct-horse, channel: 36, width: 80}]"})
	results := must(w.app().Scan(limit))
	require.Len(t, results, 1)
	r := results[0]
	assert.Equal(t, dot11.Width80, r.ChannelWidth)
	assert.EqualValues(t, 5210, r.CenterFreq0)
	assert.GreaterOrEqual(t, r.Standard, wifi.Standard11AC)
	elements := slices.Collect(r.Elements.All())
	assert.Equal(t, wifi.InformationElement{Bytes: []byte("Wide")}, elements[0])
	const rsn = 48
	assert.True(t, slices.ContainsFunc(elements, func(e wifi.InformationElement) bool { return e.ID == rsn }))
	assert.Equal(t, r.Standard, w.Join("Wide").Standard)
}

func TestALockKeepsTheRadioAwakeWhileItsAppIsSeen(t *testing.T) {
	w := boot(t)
	m := w.app()
	lock := must(m.AcquireWifiLock(wifi.LockFullLowLatency, "game"))
	w.Join("HomeNet")
	assert.False(t, w.dozes())
	w.setBackground(m, true)
	assert.True(t, w.dozes())
	w.setBackground(m, false)
	assert.False(t, w.dozes())
	w.phone.SetScreen(false)
	assert.True(t, w.dozes())
	w.phone.SetScreen(true)

	w.ok(w.user.Disable(limit))
	w.ok(w.user.Enable(limit))
	w.awaitOn("HomeNet")
	assert.False(t, w.dozes(), "the lock outlasts the interface")
	w.ok(lock.Release())
	assert.True(t, w.dozes())

	must(m.AcquireWifiLock(wifi.LockFullHighPerf, "call"))
	assert.False(t, w.dozes())
	m.Context().Process().Kill()
	assert.True(t, w.dozes())
}
