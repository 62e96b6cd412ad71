package service_test

import (
	"errors"
	"fmt"
	"log"
	"os"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/aidl/activity"
	"github.com/wifistack/wifistack/binder/aidl/battery"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/rsn"
	"github.com/wifistack/wifistack/manager"
	"github.com/wifistack/wifistack/manager/app"
	"github.com/wifistack/wifistack/service/permission"
	"github.com/wifistack/wifistack/service/servicetest"
	"github.com/wifistack/wifistack/statemachine/statemachinetest"
)

// The service goes by the uid that the Binder driver reports.
func Example() {
	world, err := emulator.Boot(worldfile.Builtin(), emulator.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer world.Close()
	reader := manager.New(world.Phones()[0].Install("com.example.reader", permission.AccessWifiState))

	fmt.Println(reader.WifiState())
	fmt.Println(errors.Is(reader.StartScan(), binder.SecurityException))
	// Output:
	// ENABLED <nil>
	// true
}

var (
	home     = wifi.Configuration{SSID: "HomeNet", Security: dot11.WPA2, Passphrase: "correct-horse"}
	ordinary = []permission.Name{permission.AccessWifiState, permission.ChangeWifiState, permission.AccessFineLocation}
)

func newPhone(t *testing.T, android13 bool) *servicetest.Phone {
	return servicetest.New(t, servicetest.Config{InRange: []statemachinetest.AccessPoint{statemachinetest.HomeNet()}, Android13: android13})
}

func proxy(t *testing.T, ctx *app.Context) wifi.Proxy {
	service, err := ctx.Service(wifi.ServiceName)
	require.NoError(t, err)
	return wifi.Proxy{Binder: service}
}

func second[T any](_ T, err error) error { return err }

func TestEveryCallNeedsItsPermission(t *testing.T) {
	calls := map[permission.Name]func(wifi.Proxy) []error{
		permission.AccessWifiState: func(p wifi.Proxy) []error {
			return []error{
				second(p.WifiState()), p.PingSupplicant(), second(p.ScanResults()), second(p.ConfiguredNetworks()), second(p.ConnectionInfo()),
				second(p.DhcpInfo()), second(p.PacketCounts()), second(p.WifiApState()), second(p.CountryCode()), second(p.IsScanAlwaysAvailable()),
			}
		},
		permission.ChangeWifiState: func(p wifi.Proxy) []error {
			return []error{
				p.SetWifiEnabled(true), p.StartScan(), second(p.AddOrUpdateNetwork(home)), second(p.Save(home)), p.RemoveNetwork(0),
				p.EnableNetwork(0), p.DisableNetwork(0), p.Connect(0), p.Disconnect(), p.Reconnect(), p.Reassociate(), p.SetMaxTxPower(10),
				p.SetWifiApEnabled(nil, false), second(p.WifiApConfiguration()), p.SetWifiApConfiguration(wifi.APConfiguration{SSID: "x"}),
			}
		},
		permission.NetworkSettings:      func(p wifi.Proxy) []error { return []error{p.SetScanAlwaysAvailable(true), p.SetSleepPolicy(0)} },
		permission.ConnectivityInternal: func(p wifi.Proxy) []error { return []error{p.SetCountryCode("DE")} },
	}
	for held := range calls {
		caller := proxy(t, newPhone(t, false).Install("app", held))
		for needed, call := range calls {
			for i, err := range call(caller) {
				assert.Equal(t, held != needed, errors.Is(err, binder.SecurityException), "call %d of %s, holding %s: %v", i, needed, held, err)
			}
		}
	}
}

func TestShellAndDumpAreNotForApps(t *testing.T) {
	phone := newPhone(t, false)
	caller := proxy(t, phone.Install("app", ordinary...))
	assert.ErrorIs(t, second(caller.ShellCommand([]string{"status"})), binder.SecurityException)
	text, err := binder.Dump(caller.Binder)
	require.NoError(t, err)
	assert.Contains(t, text, "Permission Denial")

	shell := proxy(t, app.New(phone.Spawn("sh", permission.ShellUID), phone.Driver))
	status, err := shell.ShellCommand([]string{"status"})
	require.NoError(t, err)
	assert.Contains(t, status.Stdout, "==== Primary ClientModeManager instance ====\n")
	help, err := shell.ShellCommand([]string{"help"})
	require.NoError(t, err)
	assert.NotContains(t, help.Stdout, "connect-network")
	assert.ErrorIs(t, second(shell.ShellCommand([]string{"connect-network", "x", "open"})), binder.SecurityException)
}

func TestFifthScanInTwoMinutesIsThrottled(t *testing.T) {
	phone := newPhone(t, true)
	m, settings := manager.New(phone.Install("app", ordinary...)), manager.New(phone.Install("settings", append(ordinary, permission.NetworkSettings)...))
	var refused []int
	for _, second := range []int{0, 10, 20, 30, 40, 125} {
		phone.Scheduler().Sleep(time.Duration(second)*time.Second - phone.Scheduler().Now())
		if _, err := m.Scan(time.Second); err != nil {
			require.ErrorIs(t, err, wifi.Throttled)
			refused = append(refused, second)
			results, err := m.ScanResults()
			require.NoError(t, err)
			assert.Len(t, results, 1, "earlier results stay readable")
		}
		require.NoError(t, settings.StartScan())
	}
	assert.Equal(t, []int{40}, refused)
}

func TestIdentityIsWithheldWithoutLocation(t *testing.T) {
	phone := newPhone(t, true)
	m := manager.New(phone.Install("app", ordinary...))
	require.NoError(t, second(m.Scan(time.Second)))
	seen, err := m.Join(home, time.Second)
	require.NoError(t, err)
	require.Equal(t, `"HomeNet"`, seen.QuotedSSID())

	check := func(m *manager.Manager) {
		info, err := m.ConnectionInfo()
		require.NoError(t, err)
		assert.Equal(t, "<unknown ssid>", info.QuotedSSID())
		assert.Equal(t, "02:00:00:00:00:00", info.BSSID.String())
		assert.Equal(t, []any{seen.IP, seen.RSSI, seen.Frequency}, []any{info.IP, info.RSSI, info.Frequency})
		results, err := m.ScanResults()
		require.NoError(t, err)
		assert.Empty(t, results)
		networks, err := m.ConfiguredNetworks()
		require.NoError(t, err)
		assert.Empty(t, networks)
		assert.Error(t, m.StartScan())

		sticky, err := m.Context().Sticky(wifi.ActionNetworkStateChanged)
		require.NoError(t, err)
		var network wifi.NetworkInfo
		require.True(t, sticky.ParcelableExtra(wifi.ExtraNetworkInfo, &network))
		assert.Equal(t, wifi.NetworkInfo{State: wifi.Connected}, network)
		assert.False(t, sticky.HasExtra(wifi.ExtraBSSID) || sticky.HasExtra(wifi.ExtraWifiInfo))
	}
	check(manager.New(phone.Install("nosy", permission.AccessWifiState, permission.ChangeWifiState)))
	phone.Permissions.SetLocationEnabled(false)
	check(m)
}

func TestScreenAndChargerReachTheController(t *testing.T) {
	phone := newPhone(t, false)
	phone.Broadcasts.SetScreenOn(false)
	phone.Broadcasts.SendSticky(activity.Intent{Action: battery.ActionBatteryChanged}.WithInt(battery.ExtraPlugged, 1))
	assert.True(t, phone.Machine.Settings.ScreenOff)
	assert.True(t, phone.Machine.Settings.Plugged)
}

func TestHotspotSettingsFile(t *testing.T) {
	phone := newPhone(t, false)
	m, path := manager.New(phone.Install("app", ordinary...)), phone.Path("/data/misc/wifi/softap.conf")
	first, err := m.WifiApConfiguration()
	require.NoError(t, err)
	assert.NoError(t, rsn.CheckPassphrase(first.Passphrase), "the default hotspot is not open")

	// Version 1 of the format, which every later release must read.
	stored := `{"version":1,"ssid_hex":"4cff62","security":"wpa3","passphrase_hex":"7365637265742121","hidden":true,"channel":36}`
	require.NoError(t, os.WriteFile(path, []byte(stored), 0o600))
	config, err := m.WifiApConfiguration()
	require.NoError(t, err)
	assert.Equal(t, wifi.APConfiguration{SSID: "L\xffb", Security: dot11.WPA3, Passphrase: "secret!!", Hidden: true, Channel: 36}, config)

	require.NoError(t, os.WriteFile(path, []byte("{"), 0o600))
	assert.ErrorContains(t, m.SetWifiApEnabled(nil, true), "softap.conf cannot be read")
	assert.ErrorIs(t, m.SetWifiApConfiguration(wifi.APConfiguration{}), wifi.InvalidArguments)
}
