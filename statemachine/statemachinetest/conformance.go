package statemachinetest

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/service"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/statemachine"
)

// Factory makes the machines under test, with Wi-Fi off and [HomeNet] in range,
// on the virtual clock. It also returns the process that they run in.
type Factory func(t *testing.T, listener statemachine.Listener) (*sim.Process, service.StateMachine, service.Controller)

// TestMachines checks what WifiService relies on.
func TestMachines(t *testing.T, start Factory) {
	home := wifi.Configuration{ID: wifi.NoNetwork, SSID: HomeNet().SSID, Security: dot11.WPA2, Passphrase: HomeNet().Passphrase}
	run := func(name string, check func(*testing.T, *subject)) {
		t.Run(name, func(t *testing.T) {
			s := &subject{t: t}
			s.proc, s.StateMachine, s.controller = start(t, &s.heard)
			s.controller.SetWifiEnabled(true)
			s.await("wifi ENABLING", "wifi ENABLED")
			check(t, s)
		})
	}
	run("off refuses", func(t *testing.T, s *subject) {
		s.controller.SetWifiEnabled(false)
		s.await("wifi DISABLING", "wifi DISABLED")
		assert.Equal(t, wifi.StateDisabled, s.WifiState())
		assert.ErrorIs(t, s.StartScan(), wifi.Busy)
		assert.ErrorIs(t, s.PingSupplicant(), wifi.Busy)
	})
	run("scan", func(t *testing.T, s *subject) {
		require.NoError(t, s.StartScan())
		s.await("scan true")
		require.NotEmpty(t, s.ScanResults())
		strongest := s.ScanResults()[0]
		strongest.Timestamp = 0
		assert.Equal(t, HomeNet().ScanResult, strongest)
	})
	run("saved networks", func(t *testing.T, s *subject) {
		id, err := s.AddOrUpdateNetwork(home)
		require.NoError(t, err)
		again, err := s.AddOrUpdateNetwork(home)
		require.NoError(t, err)
		assert.Equal(t, id, again)
		networks, err := s.ConfiguredNetworks()
		require.NoError(t, err)
		require.Len(t, networks, 1)
		assert.Equal(t, wifi.HiddenPassphrase, networks[0].Passphrase)
		assert.Equal(t, wifi.StatusDisabled, networks[0].Status)
		require.NoError(t, s.RemoveNetwork(id))
		assert.ErrorIs(t, s.Connect(id), wifi.NoSuchNetwork)
		_, err = s.Save(wifi.Configuration{ID: wifi.NoNetwork, SSID: "x", Security: dot11.WPA2, Passphrase: "short"})
		assert.ErrorIs(t, err, wifi.InvalidArguments)
	})
	run("an ID that is left out is not network 0", func(t *testing.T, s *subject) {
		for want, ssid := range []dot11.SSID{"First", "Second", "Third"} {
			for _, put := range []func(wifi.Configuration) (wifi.NetworkID, error){s.AddOrUpdateNetwork, s.Save} {
				id, err := put(wifi.Configuration{SSID: ssid})
				require.NoError(t, err)
				assert.EqualValues(t, want, id, ssid)
			}
		}
		id, err := s.Save(wifi.Configuration{SSID: "First", Security: dot11.OWE})
		require.NoError(t, err)
		assert.EqualValues(t, 3, id)
	})
	run("network 0 is updated when it comes from the list", func(t *testing.T, s *subject) {
		update := func(change func(*wifi.Configuration)) wifi.Configuration {
			networks, err := s.ConfiguredNetworks()
			require.NoError(t, err)
			change(&networks[0])
			_, err = s.Save(networks[0])
			require.NoError(t, err)
			networks, err = s.ConfiguredNetworks()
			require.NoError(t, err)
			require.Len(t, networks, 1)
			return networks[0]
		}
		s.connect(home)
		s.await("network CONNECTED")
		assert.True(t, update(func(c *wifi.Configuration) { c.Metered = true }).Metered)
		opened := update(func(c *wifi.Configuration) { c.Security, c.Passphrase = dot11.Open, "" })
		assert.Equal(t, dot11.Open, opened.Security)
		require.NoError(t, s.Disconnect())
		s.await("network DISCONNECTED")
		assert.EqualValues(t, "Renamed", update(func(c *wifi.Configuration) { c.SSID = "Renamed" }).SSID)
	})
	run("join, leave and return", func(t *testing.T, s *subject) {
		id := s.connect(home)
		s.await("network CONNECTING", "network CONNECTED")
		info := s.ConnectionInfo()
		assert.Equal(t, id, info.NetworkID)
		assert.Equal(t, HomeNet().BSSID, info.BSSID)
		assert.Equal(t, info.IP, s.DhcpInfo().Address.Addr())
		require.NoError(t, s.Disconnect())
		s.await("network DISCONNECTED")
		assert.False(t, s.ConnectionInfo().IP.IsValid())
		require.NoError(t, s.Reconnect())
		s.await("network CONNECTED")
	})
	run("wrong password", func(t *testing.T, s *subject) {
		wrong := home
		wrong.Passphrase = "wrong-horse"
		s.connect(wrong)
		s.await("authentication failed")
		assert.False(t, s.ConnectionInfo().IP.IsValid())
	})
	run("the hotspot displaces Wi-Fi", func(t *testing.T, s *subject) {
		s.controller.StartSoftAP(wifi.APConfiguration{SSID: "Shared"})
		s.await("wifi DISABLED", "hotspot ENABLING", "hotspot ENABLED")
		assert.Equal(t, wifi.APEnabled, s.WifiApState())
		s.controller.StopSoftAP()
		s.await("hotspot DISABLED", "wifi ENABLED")
	})
}

type subject struct {
	service.StateMachine
	controller service.Controller
	t          *testing.T
	proc       *sim.Process
	heard      reports
}

func (s *subject) connect(config wifi.Configuration) wifi.NetworkID {
	id, err := s.AddOrUpdateNetwork(config)
	require.NoError(s.t, err)
	require.NoError(s.t, s.Connect(id))
	return id
}

// await uses up reports until it has had these, in this order.
func (s *subject) await(wanted ...string) {
	s.t.Helper()
	for deadline := s.proc.Now() + time.Minute; len(wanted) > 0; {
		if i := slices.Index(s.heard, wanted[0]); i >= 0 {
			s.heard, wanted = s.heard[i+1:], wanted[1:]
			continue
		}
		require.Less(s.t, s.proc.Now(), deadline, "waiting for %q; heard %q", wanted[0], s.heard)
		s.proc.Sleep(10 * time.Millisecond)
	}
}

// reports is a listener that keeps a line for each report that the checks look at.
type reports []string

func (r *reports) add(kind string, value fmt.Stringer) { *r = append(*r, kind+" "+value.String()) }

func (r *reports) WifiStateChanged(state, _ wifi.State) { r.add("wifi", state) }
func (r *reports) APStateChanged(state, _ wifi.APState) { r.add("hotspot", state) }
func (r *reports) NetworkStateChanged(state statemachine.NetworkState) {
	r.add("network", state.Network.State)
}
func (r *reports) ScanResultsAvailable(updated bool) { *r = append(*r, fmt.Sprint("scan ", updated)) }

func (r *reports) SupplicantStateChanged(_ wifi.SupplicantState, authFailed bool) {
	if authFailed {
		*r = append(*r, "authentication failed")
	}
}

func (*reports) SupplicantConnectionChanged(bool)                                {}
func (*reports) ScanAvailable(bool)                                              {}
func (*reports) RSSIChanged(dot11.DBm)                                           {}
func (*reports) ConfiguredNetworksChanged(wifi.Configuration, wifi.ChangeReason) {}
