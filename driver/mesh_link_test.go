package driver_test

import (
	"cmp"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/cfg80211/cfg80211test"
	"github.com/wifistack/wifistack/sim/air"
)

func TestMeshNeighboursMakeALink(t *testing.T) {
	f := newMeshField(t)
	a, b := f.pair()
	a.setup.BeaconRate = 60
	f.join(a, b)
	require.True(t, a.linked(b) && b.linked(a))
	assert.Equal(t, a.link(b).LocalID, b.link(a).PeerID)
	assert.NotNil(t, a.link(b).ClockOffset)
	assert.Len(t, f.peerings(a), 2)
	assert.EqualValues(t, 6000, f.from(a, frame.KindBeacon)[0].kbps)
	config, _ := f.lastBeacon(a).MeshConfig()
	assert.EqualValues(t, 1, config.Peers)

	require.NoError(t, b.LeaveMesh())
	f.wait(time.Second)
	assert.Equal(t, frame.ReasonPeeringCanceled, f.peerings(b)[2].Reason)
	assert.Equal(t, cfg80211.PlinkListen, a.link(b).State)
	assert.False(t, b.device.HasCarrier())
	f.join(b)
	assert.True(t, a.linked(b))
}

func TestWhatKeepsMeshNeighboursApart(t *testing.T) {
	for name, differ := range map[string]func(a, b *meshNode){
		"the id":         func(a, _ *meshNode) { a.setup.ID = "Other" },
		"the rates":      func(a, _ *meshNode) { a.setup.BasicRates = []cfg80211.Rate{60} },
		"the metric":     func(a, _ *meshNode) { a.setup.VendorMetric = true },
		"no room":        func(a, _ *meshNode) { a.config.MaxPeers = 0 },
		"a weak signal":  func(a, _ *meshNode) { a.config.MinSignal = -20 },
		"nobody opening": func(a, b *meshNode) { a.config.AutoOpen, b.config.AutoOpen = false, false },
		"the second channel": func(a, b *meshNode) {
			a.setup.Channel.Width, a.setup.Channel.Center1 = dot11.Width40, meshFreq+10
			b.setup.Channel.Width, b.setup.Channel.Center1 = dot11.Width40, meshFreq-10
		},
	} {
		f := newMeshField(t)
		a, b := f.pair()
		differ(a, b)
		f.join(a, b)
		assert.False(t, a.linked(b) || b.linked(a), name)
	}
}

func TestMeshPeeringRetriesAndGivesUp(t *testing.T) {
	f := newMeshField(t)
	a, b := f.pair()
	a.config.AutoOpen, b.config.AutoOpen = false, false
	f.join(a, b)
	mend := f.medium.Intercept(func(tx air.Transmission) air.Fault { return air.Fault{Drop: tx.Receiver == b.radio} })
	a.changeLink(b, cfg80211.MeshLinkChange{Action: cfg80211.PlinkOpen})
	assert.Equal(t, cfg80211.PlinkOpenSent, a.link(b).State)
	f.wait(2 * time.Second)
	require.Len(t, f.peerings(a), 5, "four Opens and a Close")
	assert.Equal(t, frame.ReasonMaxRetries, f.peerings(a)[4].Reason)
	assert.Equal(t, cfg80211.PlinkListen, a.link(b).State)

	mend()
	a.changeLink(b, cfg80211.MeshLinkChange{Action: cfg80211.PlinkOpen})
	f.wait(time.Second)
	require.True(t, a.linked(b))
	a.changeLink(b, cfg80211.MeshLinkChange{Action: cfg80211.PlinkBlock})
	b.send(dot11.Broadcast(), "blocked")
	assert.Empty(t, a.received())
}

func TestMeshPeeringPutsUpWithLostMessages(t *testing.T) {
	for name, c := range map[string]struct {
		action frame.PeeringAction
		count  int
		reason dot11.Reason // with which the first attempt ends
	}{
		"a Confirm":                  {frame.PeeringConfirm, 1, 0},
		"an Open":                    {frame.PeeringOpen, 1, 0},
		"Opens, until it's too late": {frame.PeeringOpen, 2, frame.ReasonConfirmTimeout},
	} {
		f := newMeshField(t)
		a, b := f.pair()
		a.config.ConfirmTimeout, b.config.AutoOpen = 150*time.Millisecond, false
		f.medium.Intercept(func(tx air.Transmission) air.Fault {
			message, _ := frame.ParsePeering(tx.Bytes[min(frame.HeaderLen, len(tx.Bytes)):])
			lose := tx.Sender == b.radio && message.Action == c.action && c.count > 0
			if lose {
				c.count--
			}
			return air.Fault{Drop: lose}
		})
		f.join(a, b)
		assert.True(t, a.linked(b) && b.linked(a), name)
		var reason dot11.Reason
		for _, message := range f.peerings(a) {
			reason = cmp.Or(reason, message.Reason)
		}
		assert.Equal(t, c.reason, reason, name)
	}
}

func TestAnOpenFromAnotherMeshIsRefused(t *testing.T) {
	f := newMeshField(t)
	a, b := f.pair()
	a.config.AutoOpen, b.config.AutoOpen = false, false
	f.join(a, b)
	b.radio.Move(meshPlace(9, 9)) // so that a does not hear it leave
	require.NoError(t, b.LeaveMesh())
	f.wait(time.Second)
	b.radio.Move(meshPlace(0.05, 0))
	b.setup.ID = "Other"
	f.join(b)
	a.changeLink(b, cfg80211.MeshLinkChange{Action: cfg80211.PlinkOpen})
	f.wait(time.Second)
	assert.Equal(t, frame.ReasonMeshPolicy, f.peerings(b)[1].Reason)
	assert.Empty(t, b.Stations())
}

func TestANarrowMeshIsSlower(t *testing.T) {
	f := newMeshField(t)
	a, b := f.pair()
	a.setup.Channel = cfg80211.ChannelDef{Freq: 5180, Narrow: cfg80211.Narrow10MHz}
	b.setup.Channel = a.setup.Channel
	f.join(a, b)
	a.send(b.addr, "at half the speed")
	assert.Len(t, b.received(), 1)
	assert.EqualValues(t, 27000, f.from(a, frame.KindQoSData)[0].kbps)
}

func TestASilentMeshNeighbourIsForgotten(t *testing.T) {
	f := newMeshField(t)
	a, b := f.pair()
	a.config.PeerTimeout = 10 * time.Second
	f.join(a, b)
	f.wait(time.Minute)
	require.True(t, a.linked(b))
	b.radio.Move(meshPlace(9, 9))
	f.wait(time.Minute)
	assert.Empty(t, a.Stations())
}

func TestAMeshLinkHasTheRatesOfItsNarrowerEnd(t *testing.T) {
	wide := cfg80211.ChannelDef{Freq: 5180, HT: true, Width: dot11.Width80, Center1: 5210}
	for _, c := range []struct {
		channel    cfg80211.ChannelDef
		he         bool
		protection uint16
	}{
		{wide, true, 0},
		{cfg80211.ChannelDef{Freq: 5180, HT: true}, true, 2},
		{cfg80211.ChannelDef{Freq: 5180}, false, 3},
	} {
		f := newMeshField(t)
		a, b := f.pair()
		a.setup.Channel, b.setup.Channel = wide, c.channel
		f.join(a, b)
		rate := a.Stations()[0].TxRate
		assert.Equal(t, c.channel.Width, rate.Width)
		assert.Equal(t, c.he, rate.HE)
		assert.Equal(t, c.protection, a.mesh().Config().HTProtection)
	}
}

func TestAMeshAnswersOnlyScansForMeshes(t *testing.T) {
	f := newMeshField(t)
	a, scanner := f.pair()
	a.setup.BeaconInterval = 10000
	f.join(a)
	for _, c := range []struct {
		ies   frame.Elements
		found int
	}{{nil, 0}, {frame.Elements(nil).With(frame.IDMeshID, 'x'), 0}, {frame.Elements(nil).With(frame.IDMeshID), 1}} {
		params := cfg80211.ScanParams{Freqs: []dot11.Freq{meshFreq}, SSIDs: []dot11.SSID{""}, IEs: c.ies}
		require.NoError(t, scanner.Scan(params))
		f.wait(time.Second)
		require.Len(t, scanner.ScanResults(), c.found)
	}
	assert.Equal(t, "Field", string(frame.Elements(scanner.ScanResults()[0].IEs).Get(frame.IDMeshID).Data()))
}

func meshKey(index cfg80211.KeyIndex, owner, peer dot11.MAC) cfg80211.Key {
	return cfg80211.Key{
		KeyID: cfg80211.KeyID{Index: index, Peer: peer, Group: index != 0 && !peer.IsZero()}, Cipher: dot11.CipherCCMP,
		Data: append([]byte("ten bytes:"), owner[:]...),
	}
}

// admit does what wpa_supplicant does at the end of SAE and AMPE.
func (n *meshNode) admit(peer *meshNode) {
	const flags = cfg80211.Authenticated | cfg80211.Authorized | cfg80211.MFP | cfg80211.WME
	t := n.field.t
	require.NoError(t, n.AddStation(cfg80211.StationParams{Addr: peer.addr, AID: 1, Mask: flags, Set: flags}))
	require.NoError(t, n.AddKey(meshKey(0, dot11.MAC{}, peer.addr)))
	require.NoError(t, n.AddKey(meshKey(1, peer.addr, peer.addr)))
	require.NoError(t, n.AddKey(meshKey(1, n.addr, dot11.MAC{})))
	require.NoError(t, n.SetDefaultKey(1))
	n.changeLink(peer, cfg80211.MeshLinkChange{State: new(cfg80211.PlinkEstablished), PeerAID: 1})
}

func TestASecureMeshTakesNothingInTheClear(t *testing.T) {
	f := newMeshField(t)
	a, b := f.pair()
	for _, n := range []*meshNode{a, b} {
		n.setup.Secure, n.setup.UserPeering, n.setup.IEs = true, true, frame.Elements(nil).With(frame.IDRSN, 1, 0)
	}
	f.join(a, b)
	assert.Equal(t, b.addr, cfg80211test.Await[cfg80211.MeshCandidate](t, a.events).Peer)
	require.Empty(t, a.Stations())
	a.admit(b)
	b.admit(a)
	a.send(b.addr, "one")
	a.send(dot11.Broadcast(), "all")
	assert.Equal(t, []string{"one", "all"}, b.received())
	for _, sent := range slices.Concat(f.from(a, frame.KindAction), f.from(a, frame.KindQoSData)) {
		assert.True(t, sent.IsProtected())
	}

	stranger := dot11.MAC{2, 9}
	forged := frame.MeshPacket{Entry: a.addr, Exit: b.addr, TTL: 5}
	forged.Ethernet = frame.Ethernet{Destination: b.addr, Source: a.addr, Type: frame.EtherTypeARP}
	f.inject(forged.AppendBody(forged.AppendControl(forged.Header(b.addr, a.addr).Append(nil))))
	request := frame.PathRequest{Trail: frame.Trail{Start: stranger, TTL: 5, Lifetime: 5000}, Target: b.addr}
	f.inject(frame.Frame{
		Header: frame.Management(frame.KindAction, dot11.Broadcast(), a.addr, a.addr),
		Body:   frame.PathSelection().WithPathRequest(request),
	}.Bytes())
	assert.Empty(t, b.received())
	assert.Zero(t, b.path(stranger))
}

func TestAMeshStationHoldsFramesForASleeper(t *testing.T) {
	for _, mode := range []cfg80211.MeshPowerMode{cfg80211.MeshLightSleep, cfg80211.MeshDeepSleep} {
		f := newMeshField(t)
		a, sleeper := f.pair()
		a.setup.BeaconInterval, sleeper.setup.BeaconInterval = 1000, 1000
		f.join(a, sleeper)
		require.NoError(t, a.mesh().FixPath(sleeper.addr, sleeper.addr))
		sleeper.changeLink(a, cfg80211.MeshLinkChange{PowerMode: mode})
		f.wait(200 * time.Millisecond)
		assert.Equal(t, mode, a.link(sleeper).PeerMode)
		assert.EqualValues(t, 10, f.lastBeacon(sleeper).AwakeWindow())

		a.post(a.addr, sleeper.addr, "one")
		a.post(a.addr, dot11.Broadcast(), "all")
		f.wait(500 * time.Millisecond)
		assert.Empty(t, sleeper.received())
		f.wait(2 * time.Second)
		assert.ElementsMatch(t, []string{"one", "all"}, sleeper.received())

		a.post(a.addr, sleeper.addr, "on waking")
		sleeper.changeLink(a, cfg80211.MeshLinkChange{PowerMode: cfg80211.MeshActive})
		assert.Equal(t, []string{"on waking"}, sleeper.received())
	}
}

func TestAWholeMeshChangesItsChannel(t *testing.T) {
	f := newMeshField(t)
	row := f.row(4)
	f.join(row...)
	for n, freq := range []dot11.Freq{2412, 2462} {
		to := cfg80211.ChannelDef{Freq: freq, HT: true}
		require.NoError(t, row[3*n].SwitchChannel(cfg80211.ChannelSwitch{Channel: to, Count: 5}))
		f.wait(time.Second)
		for _, station := range row {
			require.Equal(t, to, station.Info().Channel)
		}
	}
	row[0].send(row[3].addr, "still linked")
	assert.Len(t, row[3].received(), 1)
}

func TestAMeshOnARadarChannelNeedsUserSpace(t *testing.T) {
	f := newMeshField(t)
	a, b := f.pair()
	shared := cfg80211.ChannelDef{Freq: 5260}
	a.core.AssumeChecked(shared.Freq)
	b.core.AssumeChecked(shared.Freq)
	a.setup.Channel = shared
	assert.ErrorIs(t, a.JoinMesh(a.setup, a.config, cfg80211.Port{}), linux.EINVAL)

	a.setup.Channel.Freq, b.setup.Channel.Freq, a.setup.HandlesDFS = 5180, 5180, true
	f.join(a, b)
	require.NoError(t, a.SwitchChannel(cfg80211.ChannelSwitch{Channel: shared, Count: 3, HandlesDFS: true}))
	f.wait(time.Second)
	assert.EqualValues(t, 5180, b.Info().Channel.Freq, "nobody would move it after radar")
	f.medium.Radar(shared.Freq)
	assert.Equal(t, cfg80211.RadarDetected, cfg80211test.Await[cfg80211.RadarEvent](t, a.events).Kind)
}

// FuzzMeshFrame starts from a mesh's own frames, and shows each to a station that has a link and a path.
func FuzzMeshFrame(fuzz *testing.F) {
	build := func(tb testing.TB) (*meshField, *meshNode) {
		f := newMeshField(tb)
		a, b := f.pair()
		b.config.RootMode, b.config.AnnouncementInterval = cfg80211.RootAnnouncements, 900*time.Millisecond
		f.join(a, b)
		b.send(a.addr, "one")
		b.post(dot11.MAC{2, 9}, dot11.Broadcast(), "all")
		return f, b
	}
	f, b := build(fuzz)
	require.NoError(fuzz, b.SwitchChannel(cfg80211.ChannelSwitch{Channel: cfg80211.ChannelDef{Freq: 2412}, Count: 1}))
	f.wait(time.Second)
	fuzz.Add(f.from(b, frame.KindBeacon)[0].Bytes())
	for _, sent := range f.sent {
		if sent.Addr2 == b.addr && sent.Kind != frame.KindBeacon {
			fuzz.Add(sent.Bytes())
		}
	}
	fuzz.Fuzz(func(t *testing.T, bytes []byte) {
		f, b := build(t)
		f.inject(bytes)
		f.wait(time.Second)
		require.NoError(t, b.LeaveMesh())
	})
}
