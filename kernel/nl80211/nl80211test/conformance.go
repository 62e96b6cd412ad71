package nl80211test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/cfg80211/cfg80211test"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/kernel/nl80211"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/simtest"
)

// Factory returns a core with one radio in ns, a station interface that is up,
// and [cfg80211test.Lab] in range.
type Factory func(t *testing.T, kernel *sim.Process, ns *netdev.Namespace) nl80211.Core

type subject struct {
	cfg80211.Control
	core   nl80211.Core
	ns     netdev.Namespace
	events *cfg80211test.Events
}

// TestCore checks the behaviour that nl80211 relies on.
func TestCore(t *testing.T, factory Factory) {
	for _, c := range []struct {
		name string
		test func(*testing.T, *subject)
	}{
		{"a radio has a name, a power and a namespace", testWiphy},
		{"interfaces come and go", testInterfaces},
		{"a country is announced everywhere", testCountry},
		{"one scan runs at a time", testScan},
		{"a connection belongs to its owner", testConnection},
		{"an access point keeps stations and keys", testAP},
	} {
		t.Run(c.name, func(t *testing.T) {
			kernel := simtest.NewHost(t).Kernel()
			s := &subject{events: cfg80211test.NewEvents(kernel.Scheduler())}
			s.core = factory(t, kernel, &s.ns)
			s.core.SetListener(s.events.Listen)
			var err error
			s.Control, err = s.core.Control(s.core.Interfaces()[0].ID)
			require.NoError(t, err)
			c.test(t, s)
		})
	}
}

func testWiphy(t *testing.T, s *subject) {
	index, other := s.Info().Wiphy, new(netdev.Namespace)
	assert.ErrorIs(t, s.core.SetTxPower(index+1, 5), linux.ENODEV)
	require.NoError(t, s.core.SetTxPower(index, 99))
	assert.Equal(t, s.core.Wiphys()[0].MaxPower, s.Info().TxPower)
	require.NoError(t, s.core.RenameWiphy(index, "left"))
	assert.Equal(t, "left", cfg80211test.Await[cfg80211.WiphyChanged](t, s.events).Name)
	require.NoError(t, s.core.MoveWiphy(index, other))
	assert.Same(t, other, s.core.Wiphys()[0].Namespace)
	assert.Same(t, other, s.Info().Namespace)
	assert.False(t, s.Info().Up)
}

func testInterfaces(t *testing.T, s *subject) {
	assert.ErrorIs(t, s.SetType(linux.NL80211_IFTYPE_NAN), linux.EOPNOTSUPP)
	added, err := s.core.AddInterface(s.Info().Wiphy, cfg80211.InterfaceParams{Name: "mon0", Type: cfg80211.Monitor, Owner: 1})
	require.NoError(t, err)
	assert.Equal(t, cfg80211.InterfaceChanged{Info: added, Change: cfg80211.Added}, cfg80211test.Await[cfg80211.InterfaceChanged](t, s.events))
	clear(s.core.Interfaces()) // the list is the caller's
	assert.Equal(t, []cfg80211.InterfaceInfo{s.Info(), added}, s.core.Interfaces())
	s.core.Release(1)
	assert.Equal(t, cfg80211.Removed, cfg80211test.Await[cfg80211.InterfaceChanged](t, s.events).Change)
	_, err = s.core.Control(added.ID)
	assert.ErrorIs(t, err, linux.ENODEV)
}

func testCountry(t *testing.T, s *subject) {
	assert.ErrorIs(t, s.core.SetCountry("ZZ"), linux.ENOENT)
	assert.Equal(t, dot11.WorldDomain, s.core.Domain().Country)
	require.NoError(t, s.core.SetCountry("JP"))
	assert.Equal(t, s.core.Domain().Country, cfg80211test.Await[cfg80211.DomainChanged](t, s.events).Country)
	assert.Nil(t, s.events.Origin.Namespace)
}

func testScan(t *testing.T, s *subject) {
	lab := cfg80211test.Lab()
	assert.ErrorIs(t, s.AbortScan(), linux.ENOENT)
	for _, end := range []cfg80211.ScanState{cfg80211.ScanAborted, cfg80211.ScanResults} {
		require.NoError(t, s.Scan(cfg80211.ScanParams{Freqs: []dot11.Freq{lab.Freq}}))
		assert.ErrorIs(t, s.Scan(cfg80211.ScanParams{}), linux.EBUSY)
		if end == cfg80211.ScanAborted {
			require.NoError(t, s.AbortScan())
		}
		for _, state := range []cfg80211.ScanState{cfg80211.ScanStarted, end} {
			event := cfg80211test.Await[cfg80211.ScanChanged](t, s.events)
			assert.Equal(t, state, event.State)
			assert.Equal(t, lab.Freq, event.Request.Channels[0].Freq)
			assert.Equal(t, cfg80211.Origin{Namespace: &s.ns, Wdev: s.Info().ID, Index: s.Info().Index}, s.events.Origin)
		}
	}
	require.Len(t, s.ScanResults(), 1)
	assert.Equal(t, lab.BSSID, s.ScanResults()[0].BSSID)
}

func testConnection(t *testing.T, s *subject) {
	lab := cfg80211test.Lab()
	require.NoError(t, s.Connect(cfg80211.Target{SSID: "Elsewhere"}, cfg80211.AssocRequest{}, cfg80211.Port{}))
	assert.Equal(t, cfg80211.TimeoutScan, cfg80211test.Await[cfg80211.ConnectResult](t, s.events).Timeout)

	target := cfg80211.Target{SSID: lab.SSID, BSSID: lab.BSSID, Freq: lab.Freq}
	require.NoError(t, s.Authenticate(target, cfg80211.AuthRequest{}))
	assert.Equal(t, cfg80211.Auth, cfg80211test.Await[cfg80211.MLMEFrame](t, s.events).Step)
	require.NoError(t, s.Associate(target, cfg80211.AssocRequest{}, cfg80211.Port{Owner: 1}, 1))
	assert.Equal(t, cfg80211.Assoc, cfg80211test.Await[cfg80211.MLMEFrame](t, s.events).Step)
	assert.Equal(t, lab.BSSID, cfg80211test.Await[cfg80211.ConnectResult](t, s.events).BSSID)
	assert.Equal(t, lab.SSID, s.Info().SSID)
	assert.Equal(t, lab.Signal, s.Stations()[0].Signal)

	cookie, err := s.TxControlPort(cfg80211.ControlPortFrame{Peer: lab.BSSID, EtherType: linux.ETH_P_PAE}, true)
	require.NoError(t, err)
	assert.Equal(t, cookie, cfg80211test.Await[cfg80211.TxStatus](t, s.events).Cookie)

	assert.ErrorIs(t, s.Disconnect(dot11.ReasonDeauthLeaving, 2), linux.EPERM)
	s.core.Release(1)
	assert.Equal(t, cfg80211.Disconnected{Reason: dot11.ReasonDeauthLeaving}, cfg80211test.Await[cfg80211.Disconnected](t, s.events))
	assert.Empty(t, s.Stations())
}

func testAP(t *testing.T, s *subject) {
	settings := cfg80211test.Lab().Settings()
	peer := cfg80211.StationParams{Addr: dot11.MAC{2, 0, 0, 2, 0, 1}, AID: 1}
	key := cfg80211.Key{KeyID: cfg80211.KeyID{Index: 1}, Cipher: dot11.CipherCCMP, Data: make([]byte, 16)}
	require.NoError(t, s.SetType(cfg80211.AP))
	assert.ErrorIs(t, s.StopAP(), linux.ENOENT)
	require.NoError(t, s.StartAP(settings, cfg80211.Port{}))
	assert.ErrorIs(t, s.StartAP(settings, cfg80211.Port{}), linux.EALREADY)
	assert.Equal(t, settings.Channel, s.Info().Channel)

	require.NoError(t, s.AddStation(peer))
	assert.ErrorIs(t, s.AddStation(peer), linux.EEXIST)
	require.NoError(t, s.DelStation(dot11.Broadcast()))
	assert.ErrorIs(t, s.ChangeStation(peer), linux.ENOENT)
	require.NoError(t, s.AddKey(key))
	require.NoError(t, s.DelKey(key.KeyID))
	assert.ErrorIs(t, s.SetDefaultKey(key.Index), linux.ENOENT)
}
