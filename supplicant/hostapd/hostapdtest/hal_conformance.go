package hostapdtest

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder"
	aidl "github.com/wifistack/wifistack/binder/aidl/hostapd"
	"github.com/wifistack/wifistack/binder/bindertest"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/sim"
)

// HALFactory publishes hostapd's AIDL service in p, with an idle interface named wlan0 that may use any band.
type HALFactory func(t *testing.T, p *sim.Process, ipc *binder.Driver) Surroundings

// halSubject is a service, and a framework that keeps its callbacks.
type halSubject struct {
	aidl.Proxy
	Surroundings
	t         *testing.T
	host      *bindertest.Host
	daemon    *sim.Process
	framework *binder.Process
	iface     aidl.IfaceParams
	network   aidl.NetworkParams

	infos    []aidl.ApInfo
	clients  []aidl.ClientInfo
	failures []string
}

func (s *halSubject) OnApInstanceInfoChanged(info aidl.ApInfo) error {
	s.infos = append(s.infos, info)
	return nil
}

func (s *halSubject) OnConnectedClientsChanged(info aidl.ClientInfo) error {
	s.clients = append(s.clients, info)
	return nil
}

func (s *halSubject) OnFailure(iface, instance string) error {
	s.failures = append(s.failures, iface+"/"+instance)
	return nil
}

func newHALSubject(t *testing.T, factory HALFactory) *halSubject {
	s := &halSubject{t: t, host: bindertest.NewHost(t), network: aidl.NetworkParams{SSID: "Lab"}}
	s.iface = aidl.IfaceParams{
		Name: "wlan0", HwMode: aidl.HwModeParams{Enable80211N: true, MaxBandwidth: aidl.BandwidthAuto},
		Channels: []aidl.ChannelParams{{Band: aidl.Band2GHz, Channel: 6}},
	}
	s.daemon = s.host.Spawn("hostapd", 1010)
	s.Surroundings = factory(t, s.daemon, s.host.Driver)
	s.framework = s.host.Open("system_server", bindertest.SystemUID)
	s.Binder = s.host.Get(s.framework, aidl.ServiceName)
	require.NoError(t, s.RegisterCallback(aidl.NewCallbackStub(s.framework, s)))
	return s
}

func (s *halSubject) add() error {
	defer s.host.Scheduler().Settle()
	return s.AddAccessPoint(s.iface, s.network)
}

func (s *halSubject) fails(want aidl.Status, err error) {
	s.t.Helper()
	var failure *binder.ServiceSpecificError
	require.ErrorAs(s.t, err, &failure)
	assert.EqualValues(s.t, want, failure.Code, failure.Message)
}

func (s *halSubject) on6GHz() {
	s.iface.Channels[0] = aidl.ChannelParams{Band: aidl.Band6GHz, Channel: 37}
	s.iface.HwMode.Enable80211AX, s.iface.HwMode.Enable6GHzBand = true, true
}

// TestHAL checks the behaviour that the framework relies on.
func TestHAL(t *testing.T, factory HALFactory) {
	run := func(name string, test func(*halSubject)) {
		t.Run(name, func(t *testing.T) { test(newHALSubject(t, factory)) })
	}
	testHALNetworks(run)
	testHALRefusals(run)
	testHALLife(run)
}

type halRunner func(name string, test func(*halSubject))

func testHALNetworks(run halRunner) {
	guest := dot11.MAC{2, 0, 0, 2, 0, 1}
	run("a network reports its channel", func(s *halSubject) {
		require.NoError(s.t, s.add())
		require.Len(s.t, s.infos, 1)
		assert.False(s.t, s.infos[0].BSSID.IsZero())
		assert.Equal(s.t, aidl.ApInfo{
			Iface: "wlan0", Instance: "wlan0", Freq: 2437, Bandwidth: aidl.Bandwidth20, Generation: aidl.Generation11N,
			BSSID: s.infos[0].BSSID,
		}, s.infos[0])
		s.fails(aidl.FailureIfaceExists, s.add())
	})
	run("6 GHz has 802.11ax, and no open network", func(s *halSubject) {
		s.on6GHz()
		s.fails(aidl.FailureArgsInvalid, s.add())
		s.network.Encryption = aidl.EncryptionOWE
		require.NoError(s.t, s.add())
		assert.Equal(s.t, dot11.Freq(6135), s.infos[0].Freq)
		assert.Equal(s.t, aidl.Generation11AX, s.infos[0].Generation)
	})
	run("clients come, go and are sent away", func(s *halSubject) {
		s.fails(aidl.FailureIfaceUnknown, s.ForceClientDisconnect("wlan0", guest, dot11.ReasonAPBusy))
		require.NoError(s.t, s.add())
		s.Join(guest)
		s.Leave(guest)
		s.fails(aidl.FailureClientUnknown, s.ForceClientDisconnect("wlan0", guest, dot11.ReasonAPBusy))
		s.Join(guest)
		require.NoError(s.t, s.ForceClientDisconnect("wlan0", guest, dot11.ReasonAPBusy))
		s.host.Scheduler().Settle()
		came := aidl.ClientInfo{Iface: "wlan0", Instance: "wlan0", Client: guest, Connected: true}
		went := aidl.ClientInfo{Iface: "wlan0", Instance: "wlan0", Client: guest}
		assert.Equal(s.t, []aidl.ClientInfo{came, went, came, went}, s.clients)
	})
	run("a removal is silent, and leaves room for another network", func(s *halSubject) {
		require.NoError(s.t, s.add())
		s.Join(guest)
		require.NoError(s.t, s.RemoveAccessPoint("wlan0"))
		s.fails(aidl.FailureUnknown, s.RemoveAccessPoint("wlan0"))
		require.NoError(s.t, s.add())
		assert.Len(s.t, s.infos, 2)
		assert.Len(s.t, s.clients, 1)
		assert.Empty(s.t, s.failures)
	})
	run("a failure is reported once, and the network must still be removed", func(s *halSubject) {
		require.NoError(s.t, s.add())
		s.Join(guest)
		s.Fail()
		assert.Equal(s.t, []string{"wlan0/wlan0"}, s.failures)
		assert.Len(s.t, s.clients, 2)
		s.fails(aidl.FailureIfaceExists, s.add())
		require.NoError(s.t, s.RemoveAccessPoint("wlan0"))
		require.NoError(s.t, s.add())
	})
}

func testHALRefusals(run halRunner) {
	for _, c := range []struct {
		name  string
		spoil func(*halSubject)
	}{
		{"no SSID", func(s *halSubject) { s.network.SSID = "" }},
		{"a long SSID", func(s *halSubject) { s.network.SSID = dot11.SSID(strings.Repeat("x", 33)) }},
		{"WPA2 without a passphrase", func(s *halSubject) { s.network.Encryption = aidl.EncryptionWPA2 }},
		{"WPA3 without a password", func(s *halSubject) { s.network.Encryption = aidl.EncryptionSAE }},
		{"a short passphrase", func(s *halSubject) {
			s.network.Encryption, s.network.Passphrase = aidl.EncryptionSAETransition, "1234567"
		}},
		{"OWE's transition mode", func(s *halSubject) { s.network.Encryption = aidl.EncryptionOWE - 1 }},
		{"no channel", func(s *halSubject) { s.iface.Channels = nil }},
		{"a channel of another band", func(s *halSubject) { s.iface.Channels[0].Channel = 36 }},
		{"two bands", func(s *halSubject) { s.iface.Channels[0].Band |= aidl.Band5GHz }},
	} {
		run(c.name+" is refused", func(s *halSubject) {
			c.spoil(s)
			s.fails(aidl.FailureArgsInvalid, s.add())
			assert.Empty(s.t, s.infos)
		})
	}
	run("an unknown interface is refused, and nothing is left of it", func(s *halSubject) {
		s.iface.Name = "wlan9"
		s.fails(aidl.FailureUnknown, s.add())
		s.iface.Name = "wlan0"
		require.NoError(s.t, s.add())
		assert.Empty(s.t, s.failures)
	})
	run("an app may call nothing", func(s *halSubject) {
		app := s.host.Open("app", bindertest.AppUID)
		proxy := aidl.Proxy{Binder: s.host.Get(app, aidl.ServiceName)}
		assert.ErrorIs(s.t, proxy.AddAccessPoint(s.iface, s.network), binder.SecurityException)
		assert.ErrorIs(s.t, proxy.RemoveAccessPoint("wlan0"), binder.SecurityException)
		assert.ErrorIs(s.t, proxy.ForceClientDisconnect("wlan0", dot11.MAC{}, 1), binder.SecurityException)
		assert.ErrorIs(s.t, proxy.RegisterCallback(aidl.NewCallbackStub(app, s)), binder.SecurityException)
		require.NoError(s.t, proxy.Terminate())
		assert.False(s.t, s.daemon.WaitExit(time.Second))
	})
	run("a null callback is refused", func(s *halSubject) {
		assert.ErrorIs(s.t, s.RegisterCallback(nil), binder.NullPointerException)
	})
}

func testHALLife(run halRunner) {
	run("terminate ends the daemon without a word", func(s *halSubject) {
		require.NoError(s.t, s.add())
		require.NoError(s.t, s.Terminate())
		assert.True(s.t, s.daemon.WaitExit(50*time.Millisecond))
		s.host.Scheduler().Settle()
		assert.Empty(s.t, s.failures)
	})
	run("the daemon ends with the framework", func(s *halSubject) {
		require.NoError(s.t, s.add())
		s.framework.Owner().Kill()
		assert.True(s.t, s.daemon.WaitExit(time.Second))
	})
}
