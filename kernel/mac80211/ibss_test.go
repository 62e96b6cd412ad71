package mac80211_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/mac80211"
)

type ibssControl interface {
	JoinIBSS(cfg80211.IBSSParams, cfg80211.Port) error
	LeaveIBSS() error
	SetMulticastRate(cfg80211.Rate) error
}

func (n *node) ibss() ibssControl { return n.control.(ibssControl) }

var campBSSID = dot11.MAC{2, 0x11, 0x22, 0x33, 0x44, 0x55}

// camp describes a network on channel 6 that must be searched for.
func camp() cfg80211.IBSSParams {
	return cfg80211.IBSSParams{SSID: "Camp", Channel: cfg80211.ChannelDef{Freq: 2437}, BeaconInterval: 100}
}

// fixedCamp describes one that is founded at once.
func fixedCamp() cfg80211.IBSSParams {
	p := camp()
	p.BSSID, p.FixedChannel = campBSSID, true
	return p
}

func (w *world) newMember(p cfg80211.IBSSParams) *node {
	n := w.newNode(cfg80211.AdHoc)
	require.NoError(w.t, n.ibss().JoinIBSS(p, cfg80211.Port{}))
	return n
}

// twoMembers returns two that have heard each other's beacons.
func twoMembers(tb testing.TB, p cfg80211.IBSSParams) (w *world, a, b *node) {
	w = newWorld(tb)
	a, b = w.newMember(p), w.newMember(p)
	w.kernel.Sleep(2 * beaconInterval)
	return w, a, b
}

func (n *node) lastBeacon() frame.Beacon {
	beacon, err := frame.ParseBeacon(n.hw.beacon.Bytes[frame.HeaderLen:])
	require.NoError(n.w.t, err)
	return beacon
}

func (n *node) bssid() dot11.MAC {
	f, _ := frame.Parse(n.hw.beacon.Bytes)
	return f.Addr3
}

func loseAll(frame.Frame, []byte) []byte { return nil }

func TestAMemberSearchesBeforeItFoundsANetwork(t *testing.T) {
	w := newWorld(t)
	a := w.newMember(camp())
	w.kernel.Sleep(7 * time.Second)
	assert.Empty(t, all[cfg80211.IBSSJoined](a))
	assert.NotEmpty(t, w.frames(frame.KindProbeRequest))
	assert.Empty(t, all[cfg80211.ScanChanged](a), "the kernel's own scans are not reported")
	assert.ErrorIs(t, a.AddKey(newKey(dot11.CipherCCMP, 1, dot11.MAC{})), linux.ENOLINK)

	w.kernel.Sleep(3 * time.Second)
	bssid := await[cfg80211.IBSSJoined](a).BSSID
	assert.EqualValues(t, 2, bssid[0]&3)
	assert.True(t, a.device.HasCarrier())
	assert.Equal(t, frame.CapIBSS, a.lastBeacon().Capability)
	assert.Less(t, a.lastBeacon().Timestamp, uint64(3e6), "the clock began with the network")
	require.Len(t, a.ScanResults(), 1)
	assert.True(t, a.ScanResults()[0].Associated)

	require.NoError(t, a.ibss().LeaveIBSS())
	assert.Empty(t, a.ScanResults())
	assert.False(t, a.device.HasCarrier())
	assert.Zero(t, a.hw.config.Channel)
}

func TestLeavingEndsTheSearch(t *testing.T) {
	w := newWorld(t)
	a := w.newMember(camp())
	w.kernel.Sleep(2*time.Second + scanTime/2)
	require.NotNil(t, a.hw.scan)
	require.NoError(t, a.ibss().LeaveIBSS())
	assert.Nil(t, a.hw.scan)
	w.kernel.Sleep(time.Minute)
	assert.Len(t, w.sent, 1)
	assert.Empty(t, all[cfg80211.IBSSJoined](a))
}

func TestANewcomerTakesTheNetworkAsItFindsIt(t *testing.T) {
	w, first := newWorld(t), fixedCamp()
	first.BeaconInterval, first.BasicRates = 50, []cfg80211.Rate{60, 120}
	a := w.newMember(first)
	w.kernel.Sleep(time.Minute)
	later := camp()
	later.Channel.Freq = 2462
	b := w.newMember(later)
	w.kernel.Sleep(3 * time.Second)
	assert.Equal(t, campBSSID, await[cfg80211.IBSSJoined](b).BSSID)
	assert.EqualValues(t, 2437, b.Info().Channel.Freq)
	assert.EqualValues(t, 50, b.lastBeacon().Interval)
	assert.Equal(t, a.lastBeacon().Elements, b.lastBeacon().Elements)
	assert.InDelta(t, a.lastBeacon().Timestamp, b.lastBeacon().Timestamp, 50*1024)

	a.send(b.addr, "to one")
	assert.Equal(t, frame.Header{Addr1: b.addr, Addr2: a.addr, Addr3: campBSSID}, addresses(w.lastData()))
	a.send(dot11.Broadcast(), "to all")
	assert.EqualValues(t, 6000, w.lastData().tx.Rate.Kbps)
	require.NoError(t, a.ibss().SetMulticastRate(240))
	a.send(dot11.Broadcast(), "faster")
	assert.EqualValues(t, 24000, w.lastData().tx.Rate.Kbps)
	assert.Equal(t, []string{"to one", "to all", "faster"}, b.packets)
}

func TestTheStationsOfAnAccessPointBesideItTakeNoPeersPlace(t *testing.T) {
	w := joined(t, plain)
	for n := range byte(200) {
		require.NoError(t, w.ap.AddStation(cfg80211.StationParams{Addr: dot11.MAC{6, n}, AID: 10 + uint16(n)}))
	}
	params := fixedCamp()
	params.Channel = w.ap.Info().Channel
	a := w.ap.sibling("ibss0", cfg80211.AdHoc)
	require.NoError(t, a.ibss().JoinIBSS(params, cfg80211.Port{}))
	w.newMember(params)
	w.kernel.Sleep(2 * beaconInterval)
	assert.Len(t, a.Stations(), 1)

	for n := range byte(200) {
		w.inject(frame.Frame{Header: frame.Management(frame.KindAuth, a.addr, dot11.MAC{10, n}, campBSSID)})
	}
	assert.Len(t, a.Stations(), 128)
}

// addresses returns what a frame's header says of its way.
func addresses(f sentFrame) frame.Header {
	return frame.Header{Flags: f.Flags & (frame.ToDS | frame.FromDS), Addr1: f.Addr1, Addr2: f.Addr2, Addr3: f.Addr3}
}

func TestTheYoungerNetworkMergesIntoTheOlder(t *testing.T) {
	for name, c := range map[string]struct {
		change func(*cfg80211.IBSSParams)
		merges bool
	}{
		"on one channel":       {func(*cfg80211.IBSSParams) {}, true},
		"from another channel": {func(p *cfg80211.IBSSParams) { p.Channel.Freq = 2412 }, true},
		"with a fixed channel": {func(p *cfg80211.IBSSParams) { p.Channel.Freq, p.FixedChannel = 2412, true }, false},
		"with a fixed BSSID":   {func(p *cfg80211.IBSSParams) { p.BSSID = campBSSID }, false},
		"of another name":      {func(p *cfg80211.IBSSParams) { p.SSID = "Tent" }, false},
		"with privacy":         {func(p *cfg80211.IBSSParams) { p.Privacy = true }, false},
	} {
		t.Run(name, func(t *testing.T) {
			w, p := newWorld(t), camp()
			w.tamper = loseAll
			older := w.newMember(camp())
			w.kernel.Sleep(time.Second)
			c.change(&p)
			younger := w.newMember(p)
			w.kernel.Sleep(10 * time.Second)
			w.tamper = nil
			w.kernel.Sleep(time.Minute)
			assert.Len(t, all[cfg80211.IBSSJoined](older), 1)
			assert.Equal(t, c.merges, older.bssid() == younger.bssid())
			assert.Equal(t, c.merges, len(older.Stations()) == 1)
		})
	}
}

func TestNetworksOfOneAgeMergeToo(t *testing.T) {
	w := newWorld(t)
	w.tamper = loseAll
	a, b := w.newMember(camp()), w.newMember(camp())
	w.kernel.Sleep(10 * time.Second)
	require.NotEqual(t, a.bssid(), b.bssid())
	w.tamper = nil
	w.kernel.Sleep(time.Second)
	assert.Equal(t, a.bssid(), b.bssid())
}

func TestAMemberAnswersProbesAndOpenAuthentication(t *testing.T) {
	w, a, b := twoMembers(t, fixedCamp())
	ask := func(kind frame.Kind, to, bssid dot11.MAC, body []byte) {
		f := frame.Frame{Header: frame.Management(kind, to, b.addr, bssid), Body: body}
		w.carry(b.hw, mac80211.Tx{Bytes: f.Bytes(), Freq: 2437})
		w.settle()
	}
	for _, ssid := range []dot11.SSID{"", "Camp", "Tent"} {
		ask(frame.KindProbeRequest, dot11.Broadcast(), dot11.Broadcast(), frame.Elements(nil).WithSSID(ssid))
	}
	assert.Len(t, w.frames(frame.KindProbeResponse), 2)
	ask(frame.KindAuth, a.addr, campBSSID, frame.Auth{Algorithm: dot11.AuthSharedKey, Transaction: 1}.Append(nil))
	assert.Empty(t, w.frames(frame.KindAuth))
	ask(frame.KindAuth, a.addr, campBSSID, frame.Auth{Transaction: 1}.Append(nil))
	assert.Equal(t, frame.Auth{Transaction: 2}.Append(nil), w.last(frame.KindAuth).Body)
	ask(frame.KindDeauth, a.addr, campBSSID, frame.Deauth{Reason: 3}.Append(nil))
	assert.Empty(t, a.Stations())
}

func TestASilentPeerIsForgotten(t *testing.T) {
	w, a, b := twoMembers(t, fixedCamp())
	require.NoError(t, b.ibss().LeaveIBSS())
	w.kernel.Sleep(59 * time.Second)
	assert.Len(t, a.Stations(), 1)
	w.kernel.Sleep(32 * time.Second)
	assert.Empty(t, a.Stations())
	assert.Equal(t, b.addr, w.last(frame.KindDeauth).Addr1)
}

func TestAPeerThatIsNeverAuthorizedIsMetAnew(t *testing.T) {
	p := fixedCamp()
	p.ControlPort = true
	w, a, b := twoMembers(t, p)
	a.send(b.addr, "too soon")
	assert.Empty(t, b.packets)
	w.kernel.Sleep(31 * time.Second)
	assert.Equal(t, []cfg80211.StationChanged{{Peer: b.addr}, {Peer: b.addr, Gone: true}, {Peer: b.addr}},
		all[cfg80211.StationChanged](a))
}

func TestEachMemberSendsUnderItsOwnGroupKey(t *testing.T) {
	p := fixedCamp()
	p.Privacy, p.ControlPort = true, true
	w, a, b := twoMembers(t, p)
	for _, pair := range [][2]*node{{a, b}, {b, a}} {
		n, peer := pair[0], pair[1]
		own := newKey(dot11.CipherCCMP, 1, dot11.MAC{})
		copy(own.Data, n.addr[:])
		require.NoError(t, n.AddKey(own))
		require.NoError(t, n.SetDefaultKey(1))
		own.Peer, own.Group = n.addr, true
		require.NoError(t, peer.AddKey(own))
		require.NoError(t, n.AddKey(newKey(dot11.CipherCCMP, 0, peer.addr)))
		open := cfg80211.StationParams{Addr: peer.addr, Mask: cfg80211.Authorized, Set: cfg80211.Authorized}
		require.NoError(t, n.ChangeStation(open))
	}
	a.send(dot11.Broadcast(), "from a")
	b.send(dot11.Broadcast(), "from b")
	a.send(b.addr, "for b")
	assert.Equal(t, []string{"from b"}, a.packets)
	assert.Equal(t, []string{"from a", "for b"}, b.packets)
	for _, f := range w.frames(frame.KindData, frame.KindQoSData) {
		assert.True(t, f.IsProtected())
	}
}

func TestWEPKeysComeWithTheRequestToJoin(t *testing.T) {
	p := fixedCamp()
	p.Privacy, p.Keys = true, []cfg80211.Key{newKey(dot11.CipherWEP40, 2, dot11.MAC{})}
	w, a, b := twoMembers(t, p)
	a.send(b.addr, "secret")
	assert.True(t, w.lastData().IsProtected())
	assert.Equal(t, []string{"secret"}, b.packets)
}

func TestALinkHasWhatTwoMembersHaveInCommon(t *testing.T) {
	wide := fixedCamp()
	wide.Channel = channel(around(5180, dot11.Width80))
	oneStream := frame.HTCapabilities{MCS: [16]byte{1: 0xff}}.Bytes()
	for name, c := range map[string]struct {
		channel cfg80211.ChannelDef
		htMask  []byte
		kbps    uint32
	}{
		"VHT":        {wide.Channel, nil, 866_700},
		"40 MHz":     {channel(around(5180, dot11.Width40)), nil, 300_000},
		"one stream": {channel(around(5180, dot11.Width40)), oneStream, 150_000},
		"20 MHz":     {channel(around(5180, dot11.Width20)), nil, 144_400},
		"no HT":      {cfg80211.ChannelDef{Freq: 5180}, nil, 54_000},
	} {
		w, other := newWorld(t), wide
		other.Channel, other.HTMask = c.channel, c.htMask
		a, b := w.newMember(wide), w.newMember(other)
		w.kernel.Sleep(2 * beaconInterval)
		for _, pair := range [][2]*node{{a, b}, {b, a}} {
			pair[0].send(pair[1].addr, "hello")
			assert.InDelta(t, c.kbps, w.lastData().tx.Rate.Kbps, 100, name)
		}
	}
}

func TestANarrowNetworkListsItsSlowerRates(t *testing.T) {
	p := fixedCamp()
	p.Channel.Narrow = cfg80211.Narrow10MHz
	w, a, b := twoMembers(t, p)
	assert.Equal(t, []byte{0x86, 9, 0x8c, 18, 0x98, 36, 48, 54}, a.lastBeacon().Elements.Rates())
	a.send(b.addr, "hello")
	assert.EqualValues(t, 27000, w.lastData().tx.Rate.Kbps)
}

func TestAnyMemberCanMoveTheNetwork(t *testing.T) {
	w, a, b := twoMembers(t, fixedCamp())
	to := cfg80211.ChannelDef{Freq: 2412}
	for _, other := range []cfg80211.ChannelDef{{Freq: 5180}, {Freq: 2412, HT: true}, {Freq: 2437}} {
		assert.ErrorIs(t, a.SwitchChannel(cfg80211.ChannelSwitch{Channel: other, Count: 3}), linux.EINVAL)
	}
	require.NoError(t, a.SwitchChannel(cfg80211.ChannelSwitch{Channel: to, Count: 3, Quiet: true}))
	a.send(b.addr, "held")
	assert.Empty(t, b.packets)
	w.kernel.Sleep(time.Second)
	for _, n := range []*node{a, b} {
		want := []cfg80211.ChannelSwitched{{Channel: to, Pending: true, Count: 3, Quiet: true}, {Channel: to}}
		assert.Equal(t, want, all[cfg80211.ChannelSwitched](n))
		require.Len(t, n.ScanResults(), 1)
		assert.Equal(t, to.Freq, n.ScanResults()[0].Freq)
	}
	b.send(a.addr, "moved")
	assert.Equal(t, []string{"moved"}, a.packets)
}

func TestRadarsChannelsNeedAProgramThatHandlesDFS(t *testing.T) {
	p := fixedCamp()
	p.Channel.Freq = 5180
	w, a, b := twoMembers(t, p)
	radar := cfg80211.ChannelSwitch{Channel: cfg80211.ChannelDef{Freq: 5260}, Count: 2, HandlesDFS: true}
	assert.ErrorIs(t, a.SwitchChannel(radar), linux.EINVAL, "it has not been checked")
	a.core.AssumeChecked(5260)
	b.core.AssumeChecked(5260)
	assert.ErrorIs(t, a.SwitchChannel(cfg80211.ChannelSwitch{Channel: radar.Channel}), linux.EINVAL)
	require.NoError(t, a.SwitchChannel(radar))
	w.kernel.Sleep(time.Second)
	assert.True(t, a.hw.config.Radar)
	assert.EqualValues(t, 5180, b.Info().Channel.Freq, "it could not follow, and has founded the network again")
	assert.Empty(t, b.Stations())
}

// FuzzFramesAmongEquals gives a frame to a member of an IBSS, to an OCB interface and to both ends of a direct link.
func FuzzFramesAmongEquals(f *testing.F) {
	w, a, _ := twoMembers(f, fixedCamp())
	require.NoError(f, a.SwitchChannel(cfg80211.ChannelSwitch{Channel: cfg80211.ChannelDef{Freq: 2412}, Count: 9}))
	w.kernel.Sleep(beaconInterval)
	a.send(dot11.Broadcast(), "hello")
	f.Add(a.hw.beacon.Bytes)
	for _, tx := range append(w.sent, linked(f, modern).sent...) {
		f.Add(tx.Bytes)
	}
	f.Fuzz(func(t *testing.T, bytes []byte) {
		w, _, _ := twoMembers(t, fixedCamp())
		w.newVehicle(cfg80211.ChannelDef{Freq: 2437})
		for _, w := range []*world{w, linked(t, modern).world} {
			w.carry(nil, mac80211.Tx{Bytes: bytes, Freq: 2437})
			w.kernel.Sleep(3 * beaconInterval)
		}
	})
}
