package cfg80211test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/simtest"
)

// Factory registers the driver's radio with core, with a station interface named
// wlan0, and puts [Lab] in range. It returns what takes that network away again.
type Factory func(t *testing.T, kernel *sim.Process, core *cfg80211.Core) (switchOff func())

// subject is a driver under the real cfg80211, with its interface up.
type subject struct {
	cfg80211.Control
	t         *testing.T
	kernel    *sim.Process
	core      *cfg80211.Core
	device    *netdev.Device
	events    *Events
	switchOff func()
}

func newSubject(t *testing.T, factory Factory) *subject {
	ns, kernel := new(netdev.Namespace), simtest.NewHost(t).Kernel()
	s := &subject{t: t, kernel: kernel, core: cfg80211.New(kernel, ns), events: NewEvents(kernel.Scheduler())}
	s.switchOff = factory(t, kernel, s.core)
	s.core.SetListener(s.events.Listen)
	s.device = ns.ByName("wlan0")
	require.NoError(t, s.device.SetUp(true))
	var err error
	s.Control, err = s.core.Control(s.core.Interfaces()[0].ID)
	require.NoError(t, err)
	return s
}

func (s *subject) awaitScan(want cfg80211.ScanState) {
	s.t.Helper()
	require.Equal(s.t, want, Await[cfg80211.ScanChanged](s.t, s.events).State)
}

func (s *subject) scan(freq dot11.Freq) []cfg80211.BSS {
	require.NoError(s.t, s.Scan(cfg80211.ScanParams{Freqs: []dot11.Freq{freq}}))
	s.awaitScan(cfg80211.ScanStarted)
	s.awaitScan(cfg80211.ScanResults)
	return s.ScanResults()
}

func (s *subject) join() {
	require.NoError(s.t, s.Connect(cfg80211.Target{SSID: Lab().SSID, Freq: Lab().Freq}, cfg80211.AssocRequest{ControlPort: true}, cfg80211.Port{}))
	require.Equal(s.t, dot11.StatusSuccess, Await[cfg80211.ConnectResult](s.t, s.events).Status)
}

// TestDriver checks the behaviour that cfg80211 relies on.
func TestDriver(t *testing.T, factory Factory) {
	for _, c := range []struct {
		name string
		test func(*testing.T, *subject)
	}{
		{"a scan hears only its channels", testScan},
		{"an aborted scan ends once", testAbort},
		{"a scheduled scan reports matches until it is stopped", testSchedScan},
		{"a station joins and leaves", testJoin},
		{"a silent access point is a timeout", testTimeout},
		{"frames get a status", testFrames},
		{"an access point keeps stations and keys", testAP},
		{"power is limited", testPower},
	} {
		t.Run(c.name, func(t *testing.T) { c.test(t, newSubject(t, factory)) })
	}
}

func testScan(t *testing.T, s *subject) {
	lab := Lab()
	assert.Empty(t, s.scan(2412))
	found := s.scan(lab.Freq)
	require.Len(t, found, 1)
	assert.Equal(t, lab, Network{SSID: found[0].SSID, BSSID: found[0].BSSID, Freq: found[0].Freq, Signal: found[0].Signal})
	surveys := s.Survey()
	require.NotEmpty(t, surveys)
	last := surveys[len(surveys)-1]
	assert.Equal(t, cfg80211.Survey{Freq: lab.Freq, Noise: -94}, cfg80211.Survey{Freq: last.Freq, Noise: last.Noise})
}

func testAbort(t *testing.T, s *subject) {
	for _, abort := range []func() error{s.AbortScan, func() error { return s.device.SetUp(false) }} {
		require.NoError(t, s.Scan(cfg80211.ScanParams{}))
		s.awaitScan(cfg80211.ScanStarted)
		require.NoError(t, abort())
		s.awaitScan(cfg80211.ScanAborted)
		s.kernel.Sleep(time.Minute)
		_, more := Take[cfg80211.ScanChanged](s.events)
		assert.False(t, more)
	}
}

func testSchedScan(t *testing.T, s *subject) {
	for _, ssid := range []dot11.SSID{"Elsewhere", Lab().SSID} {
		schedule := cfg80211.Schedule{Plans: []cfg80211.ScanPlan{{Interval: 10 * time.Second}}, Matches: []cfg80211.MatchSet{{SSID: ssid}}}
		require.NoError(t, s.StartSchedScan(cfg80211.ScanParams{Freqs: []dot11.Freq{Lab().Freq}}, schedule, 0))
		s.kernel.Sleep(15 * time.Second)
		require.NoError(t, s.StopSchedScan(0))
		s.kernel.Sleep(time.Minute)
		s.awaitScan(cfg80211.SchedScanStarted)
		if ssid == Lab().SSID {
			s.awaitScan(cfg80211.SchedScanResults)
			s.awaitScan(cfg80211.SchedScanResults)
		}
		s.awaitScan(cfg80211.SchedScanStopped)
	}
}

func groupKey(index cfg80211.KeyIndex) cfg80211.Key {
	return cfg80211.Key{KeyID: cfg80211.KeyID{Index: index}, Cipher: dot11.CipherCCMP, Data: []byte("sixteen byte key")}
}

func testJoin(t *testing.T, s *subject) {
	ap := Lab().BSSID
	s.join()
	assert.True(t, s.device.HasCarrier())
	assert.Equal(t, cfg80211.StationChanged{Peer: ap}, Await[cfg80211.StationChanged](t, s.events))
	assert.Zero(t, s.Stations()[0].Flags&cfg80211.Authorized, "the port starts closed")
	require.NoError(t, s.ChangeStation(cfg80211.StationParams{Addr: ap, Mask: cfg80211.Authorized, Set: cfg80211.Authorized}))
	assert.NotZero(t, s.Stations()[0].Flags&cfg80211.Authorized)
	require.NoError(t, s.AddKey(groupKey(1)))

	assert.ErrorIs(t, s.Deauthenticate(cfg80211.LeaveRequest{BSSID: dot11.MAC{2}, Reason: 1}, 0), linux.ENOTCONN)
	require.NoError(t, s.Deauthenticate(cfg80211.LeaveRequest{BSSID: ap, Reason: dot11.ReasonDeauthLeaving}, 0))
	left, reported := Take[cfg80211.Disconnected](s.events)
	assert.True(t, reported, "before Deauthenticate returns")
	assert.Equal(t, cfg80211.Disconnected{Reason: dot11.ReasonDeauthLeaving}, left)
	assert.False(t, s.device.HasCarrier())
	assert.Empty(t, s.Stations())

	s.join()
	assert.ErrorIs(t, s.DelKey(groupKey(1).KeyID), linux.ENOENT, "keys end with their association")
}

func testTimeout(t *testing.T, s *subject) {
	lab := Lab()
	s.scan(lab.Freq)
	s.switchOff()
	target := cfg80211.Target{SSID: lab.SSID, BSSID: lab.BSSID, Freq: lab.Freq}
	require.NoError(t, s.Authenticate(target, cfg80211.AuthRequest{}))
	assert.Equal(t, cfg80211.MLMETimeout{Step: cfg80211.Auth, BSSID: lab.BSSID}, Await[cfg80211.MLMETimeout](t, s.events))
	require.NoError(t, s.Associate(target, cfg80211.AssocRequest{}, cfg80211.Port{}, 0))
	assert.Equal(t, cfg80211.MLMETimeout{Step: cfg80211.Assoc, BSSID: lab.BSSID}, Await[cfg80211.MLMETimeout](t, s.events))
	assert.Empty(t, s.Stations())
}

func testFrames(t *testing.T, s *subject) {
	ap := Lab().BSSID
	s.join()
	action := frame.SAQuery{ID: 7}.Append(frame.Management(frame.KindAction, ap, s.device.Addr(), ap).Append(nil))
	_, err := s.TxMgmt(2412, action, true)
	assert.ErrorIs(t, err, linux.EBUSY)

	cookie, err := s.TxControlPort(cfg80211.ControlPortFrame{Peer: ap, EtherType: linux.ETH_P_PAE, Payload: []byte{2, 1, 0, 0}}, true)
	require.NoError(t, err)
	packet := frame.Ethernet{Destination: ap, Source: s.device.Addr(), Type: frame.EtherTypeEAPOL, Payload: []byte{2, 1, 0, 0}}
	assert.Equal(t, cfg80211.TxStatus{ControlPort: true, Cookie: cookie, Frame: packet.Append(nil), Acked: true}, Await[cfg80211.TxStatus](t, s.events))

	for _, acked := range []bool{true, false} {
		cookie, err = s.TxMgmt(0, action, true)
		require.NoError(t, err)
		assert.Equal(t, cfg80211.TxStatus{Cookie: cookie, Frame: action, Acked: acked}, Await[cfg80211.TxStatus](t, s.events))
		s.switchOff()
	}
}

// Settings returns those of an access point that poses as the network.
func (n Network) Settings() cfg80211.APSettings {
	return cfg80211.APSettings{
		Channel: cfg80211.ChannelDef{Freq: n.Freq}, SSID: n.SSID, Beacon: cfg80211.Beacon{Head: n.Beacon()}, BeaconInterval: 100, DTIMPeriod: 2,
	}
}

func testAP(t *testing.T, s *subject) {
	require.NoError(t, s.SetType(cfg80211.AP))
	require.NoError(t, s.StartAP(Network{SSID: "Mine", BSSID: s.device.Addr(), Freq: 2412}.Settings(), cfg80211.Port{}))
	assert.True(t, s.device.HasCarrier())
	peer := cfg80211.StationParams{Addr: dot11.MAC{2, 0, 0, 2, 0, 1}, AID: 1}
	pairwise := groupKey(0)
	pairwise.Peer = peer.Addr
	assert.ErrorIs(t, s.ChangeStation(peer), linux.ENOENT)
	assert.ErrorIs(t, s.DelStation(peer.Addr), linux.ENOENT)
	assert.ErrorIs(t, s.AddKey(pairwise), linux.ENOENT)
	assert.ErrorIs(t, s.SetDefaultKey(1), linux.ENOENT)

	require.NoError(t, s.AddStation(peer))
	assert.ErrorIs(t, s.AddStation(peer), linux.EEXIST)
	assert.NoError(t, s.AddKey(pairwise))
	assert.NoError(t, s.AddKey(groupKey(1)))
	assert.NoError(t, s.SetDefaultKey(1))
	cookie, err := s.ProbeClient(peer.Addr)
	require.NoError(t, err)
	assert.Equal(t, cfg80211.ProbeResult{Peer: peer.Addr, Cookie: cookie}, Await[cfg80211.ProbeResult](t, s.events))

	require.NoError(t, s.StopAP())
	assert.False(t, Await[cfg80211.StationChanged](t, s.events).Gone)
	assert.True(t, Await[cfg80211.StationChanged](t, s.events).Gone)
	assert.False(t, s.device.HasCarrier())
	assert.ErrorIs(t, s.DelKey(groupKey(1).KeyID), linux.ENOENT)
}

func testPower(t *testing.T, s *subject) {
	require.NoError(t, s.core.SetTxPower(s.Info().Wiphy, 7))
	assert.Equal(t, dot11.DBm(7), s.Info().TxPower)
}
