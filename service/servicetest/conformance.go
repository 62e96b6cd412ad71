package servicetest

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/manager"
	"github.com/wifistack/wifistack/manager/app"
	"github.com/wifistack/wifistack/service/permission"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/statemachine/statemachinetest"
)

// Installer is a phone that takes apps: a [Phone], or one of package emulator.
type Installer interface {
	Install(pkg string, granted ...permission.Name) *app.Context
}

// TestPhone checks what an app relies on. start returns a phone with Wi-Fi on
// and [statemachinetest.HomeNet] in range.
func TestPhone(t *testing.T, start func(t *testing.T) Installer) {
	const limit = time.Minute
	ap := statemachinetest.HomeNet()
	home := wifi.Configuration{SSID: ap.SSID, Security: dot11.WPA2, Passphrase: ap.Passphrase}
	run := func(name string, check func(*testing.T, *manager.Manager)) {
		t.Run(name, func(t *testing.T) {
			check(t, manager.New(start(t).Install("com.example.app", permission.AccessWifiState, permission.ChangeWifiState, permission.AccessFineLocation)))
		})
	}
	t.Run("permissions", func(t *testing.T) {
		m := manager.New(start(t).Install("com.example.reader", permission.AccessWifiState))
		state, err := m.WifiState()
		require.NoError(t, err)
		assert.Equal(t, wifi.StateEnabled, state)
		assert.ErrorIs(t, m.StartScan(), binder.SecurityException)
	})
	run("the state is sticky", func(t *testing.T, m *manager.Manager) {
		require.NoError(t, m.Disable(limit))
		watcher, err := m.Context().Watch(wifi.ActionWifiStateChanged)
		require.NoError(t, err)
		intent, err := watcher.Next(limit)
		require.NoError(t, err)
		assert.True(t, intent.InitialSticky)
		assert.EqualValues(t, wifi.StateDisabled, intent.IntExtra(wifi.ExtraWifiState, -1))
		assert.ErrorIs(t, m.StartScan(), wifi.Busy)
		require.NoError(t, m.Enable(limit))
	})
	run("scan", func(t *testing.T, m *manager.Manager) {
		results, err := m.Scan(limit)
		require.NoError(t, err)
		require.NotEmpty(t, results)
		assert.Equal(t, ap.BSSID, results[0].BSSID)
		assert.Equal(t, dot11.WPA2, results[0].Security())
	})
	run("join and forget", func(t *testing.T, m *manager.Manager) {
		info, err := m.Join(home, limit)
		require.NoError(t, err)
		assert.Equal(t, ap.SSID, info.SSID)
		again, err := m.Join(home, limit)
		require.NoError(t, err)
		assert.Equal(t, info.NetworkID, again.NetworkID)
		require.NoError(t, m.Forget(info.NetworkID))
		m.Context().Process().Sleep(time.Second)
		_, err = m.AwaitConnection(limit)
		assert.ErrorIs(t, err, sim.ErrTimeout)
	})
	run("network 0 changes only when it is meant", func(t *testing.T, m *manager.Manager) {
		_, err := m.Join(home, limit)
		require.NoError(t, err)
		service, err := m.Context().Service(wifi.ServiceName)
		require.NoError(t, err)
		proxy := wifi.Proxy{Binder: service}
		puts := []func(wifi.Configuration) (wifi.NetworkID, error){
			m.AddNetwork, m.Save, proxy.AddOrUpdateNetwork, proxy.Save,
		}
		for i, put := range puts {
			id, err := put(wifi.Configuration{SSID: dot11.SSID(fmt.Sprint("Other ", i))})
			require.NoError(t, err)
			assert.EqualValues(t, i+1, id)
		}
		networks, err := m.ConfiguredNetworks()
		require.NoError(t, err)
		require.Equal(t, ap.SSID, networks[0].SSID)

		networks[0].SSID, networks[0].Passphrase = "Renamed", "another-horse"
		require.NoError(t, m.UpdateNetwork(networks[0]))
		networks, err = m.ConfiguredNetworks()
		require.NoError(t, err)
		assert.Len(t, networks, 1+len(puts))
		assert.EqualValues(t, "Renamed", networks[0].SSID)
	})
	run("a wrong password, then the right one", func(t *testing.T, m *manager.Manager) {
		wrong := home
		wrong.Passphrase = "wrong-horse"
		_, err := m.Join(wrong, limit)
		require.ErrorIs(t, err, manager.ErrAuthentication)
		_, err = m.Join(home, limit)
		assert.NoError(t, err)
	})
	run("hotspot", func(t *testing.T, m *manager.Manager) {
		config := wifi.APConfiguration{SSID: "Shared \xff", Security: dot11.WPA2, Passphrase: "open-sesame"}
		for range 2 {
			require.NoError(t, m.StartHotspot(config, limit))
		}
		stored, err := m.WifiApConfiguration()
		require.NoError(t, err)
		assert.Equal(t, config, stored)
		require.NoError(t, m.StopHotspot(limit))
		state, err := m.WifiApState()
		require.NoError(t, err)
		assert.Equal(t, wifi.APDisabled, state)
	})
}
