package driver_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

func TestMeshStationsReachEachOtherThroughThoseBetween(t *testing.T) {
	f := newMeshField(t)
	var row []*meshNode
	for n := range byte(5) {
		row = append(row, f.add(n, 1.22*float64(n), 0))
		row[n].config.MinSignal = 0
	}
	f.join(row...)
	first, last := row[0], row[4]
	require.Len(t, first.Stations(), 1, "the others are out of range")

	first.send(last.addr, "there")
	last.send(first.addr, "back")
	assert.Equal(t, []string{"there"}, last.received())
	assert.Equal(t, []string{"back"}, first.received())
	assert.Empty(t, row[2].received())
	path := first.path(last.addr)
	assert.Equal(t, row[1].addr, path.Next)
	assert.EqualValues(t, 4, path.Hops)
	assert.InEpsilon(t, 4*first.link(row[1]).Metric, path.Metric, 0.3)
	arrived, err := f.from(row[3], frame.KindQoSData)[0].MeshPacket()
	require.NoError(t, err)
	assert.EqualValues(t, 31-3, arrived.TTL)
}

func TestAMeshPathHealsWhenAStationGoes(t *testing.T) {
	for name, c := range map[string]struct {
		leave   func(*meshNode)
		pause   time.Duration
		maxLost int
	}{
		"it says goodbye":          {func(n *meshNode) { require.NoError(t, n.LeaveMesh()) }, 20 * time.Millisecond, 2},
		"frames to it fail":        {func(n *meshNode) { n.radio.Move(meshPlace(9, 9)) }, 20 * time.Millisecond, 30},
		"the path is due to renew": {func(n *meshNode) { n.radio.Move(meshPlace(9, 9)) }, time.Second, 5},
	} {
		t.Run(name, func(t *testing.T) {
			f := newMeshField(t)
			source, relay, target := f.add(0, -1, 0), f.add(1, 0, 0), f.add(2, 1.95, 0)
			ways := map[dot11.MAC]*meshNode{}
			for _, n := range []*meshNode{f.add(3, 0.975, 0.2), f.add(4, 0.975, -0.2)} {
				ways[n.addr] = n
				f.join(n)
			}
			f.join(source, relay, target)
			source.send(target.addr, "before")
			require.Len(t, target.received(), 1)

			gone := ways[relay.path(target.addr).Next]
			c.leave(gone)
			f.wait(10 * time.Millisecond)
			const count = 60
			for range count {
				source.post(source.addr, target.addr, "after")
				f.wait(c.pause)
			}
			f.wait(time.Second)
			assert.GreaterOrEqual(t, len(target.received()), count-c.maxLost)
			assert.NotEqual(t, gone.addr, relay.path(target.addr).Next)
			assert.EqualValues(t, 3, source.path(target.addr).Hops)
		})
	}
}

func TestTwoFastMeshLinksBeatASlowOne(t *testing.T) {
	f := newMeshField(t)
	a, between, b := f.add(0, 0, 0), f.add(1, 0.4, 0), f.add(2, 0.8, 0)
	f.join(a, between, b)
	require.True(t, a.linked(b))
	require.Greater(t, a.link(b).Metric, 2*a.link(between).Metric)
	a.send(b.addr, "by the cheapest way")
	assert.Equal(t, between.addr, a.path(b.addr).Next)

	a.tune(func(c *cfg80211.MeshConfig) { c.NoLearn = true })
	f.sent = nil
	a.send(b.addr, "straight")
	assert.Equal(t, b.addr, f.from(a, frame.KindQoSData)[0].Addr1)
	assert.Len(t, b.received(), 2)
}

func TestAMeshPathAvoidsLinksThatBarelyWork(t *testing.T) {
	f := newMeshField(t)
	row := f.row(5) // each also hears the next but one, at 9 dB less
	for _, n := range row {
		n.config.MinSignal = 0
	}
	f.join(row...)
	f.wait(10 * time.Second)
	require.True(t, row[0].linked(row[2]))
	const count = 200
	for range count {
		row[0].post(row[0].addr, row[4].addr, "along")
		f.wait(100 * time.Millisecond)
	}
	leaps := 0
	for n, node := range row[:3] {
		for _, sent := range f.from(node, frame.KindQoSData) {
			if sent.Addr1 != row[n+1].addr {
				leaps++
			}
		}
	}
	assert.Less(t, leaps, count/20, "only until the reply has come by the better way")
	assert.Greater(t, row[0].link(row[2]).Metric, 2*row[0].link(row[1]).Metric)
	assert.Greater(t, len(row[4].received()), count*97/100)
}

func TestTheWayToAFormerMeshRootIsSearchedForAnew(t *testing.T) {
	f := newMeshField(t)
	source, root := f.add(0, 0, 0), f.add(1, 1.95, 0)
	first, second := f.add(2, 0.975, 0.2), f.add(3, 0.975, -0.2)
	root.config.RootMode = cfg80211.RootAnnouncements
	f.join(source, first, root)
	f.wait(2 * root.config.AnnouncementInterval)
	require.Equal(t, first.addr, source.path(root.addr).Next)

	root.tune(func(c *cfg80211.MeshConfig) { c.RootMode = 0 })
	first.radio.Move(meshPlace(9, 9))
	f.join(second)
	f.wait(4 * root.config.AnnouncementInterval)
	source.send(root.addr, "by the other")
	assert.Equal(t, []string{"by the other"}, root.received())
}

func TestAMeshBroadcastReachesEachStationOnce(t *testing.T) {
	f := newMeshField(t)
	nodes := []*meshNode{f.add(0, 0, 0), f.add(1, 0.8, 0.1), f.add(2, 0.8, -0.1), f.add(3, 1.6, 0), f.add(4, 2.4, 0)}
	nodes[0].setup.MulticastRate = 120
	f.join(nodes...)
	nodes[0].send(dot11.Broadcast(), "all")
	assert.Empty(t, nodes[0].received())
	for _, n := range nodes[1:] {
		assert.Equal(t, []string{"all"}, n.received())
		assert.Len(t, f.from(n, frame.KindQoSData), 1)
	}
	assert.EqualValues(t, 12000, f.from(nodes[0], frame.KindQoSData)[0].kbps)
}

func TestWhatLimitsAMeshPacketsReach(t *testing.T) {
	for name, limit := range map[string]func(row []*meshNode){
		"its TTL":       func(row []*meshNode) { row[0].config.TTL = 2 },
		"no forwarding": func(row []*meshNode) { row[2].config.Forwarding = false },
	} {
		t.Run(name, func(t *testing.T) {
			f := newMeshField(t)
			row := f.row(4)
			limit(row)
			f.join(row...)
			row[0].send(row[2].addr, "near")
			row[0].send(row[3].addr, "far")
			row[0].send(dot11.Broadcast(), "all")
			assert.Equal(t, []string{"near", "all"}, row[2].received())
			assert.Empty(t, row[3].received())
		})
	}
}

func TestAPathRequestGoesOnlyAsFarAsItsTTL(t *testing.T) {
	f := newMeshField(t)
	row := f.row(4)
	row[0].config.ElementTTL = 2
	f.join(row...)
	row[0].send(row[3].addr, "far")
	assert.NotZero(t, row[2].path(row[0].addr))
	assert.Empty(t, row[3].mesh().Paths())
}

func TestManySearchesAtOnceNeedNoRetry(t *testing.T) {
	f := newMeshField(t)
	row := f.row(8)
	f.join(row...)
	for _, n := range row[1:] {
		row[0].post(row[0].addr, n.addr, "out")
	}
	f.wait(95 * time.Millisecond)
	for _, n := range row[1:] {
		assert.Equal(t, []string{"out"}, n.received())
	}
}

func TestASearchForAMeshPathBacksOffAndGivesUp(t *testing.T) {
	f := newMeshField(t)
	a, b := f.pair()
	f.join(a, b)
	nobody := dot11.MAC{2, 9}
	for range 12 {
		a.post(a.addr, nobody, "lost")
	}
	assert.Equal(t, 10, a.path(nobody).Queued)
	f.wait(4 * time.Second)
	var pauses []time.Duration
	requests := f.carrying(a, frame.IDPathRequest)
	for n, request := range requests[1:] {
		pauses = append(pauses, (request.at-requests[n].at).Round(10*time.Millisecond)/time.Millisecond)
	}
	assert.Equal(t, []time.Duration{100, 200, 400, 800}, pauses)
	assert.Equal(t, cfg80211.MeshPath{To: nobody, Retries: 4, Timeout: 1600 * time.Millisecond}, a.path(nobody))
	f.wait(11 * time.Minute)
	assert.Empty(t, a.mesh().Paths())
}

func TestAMeshCarriesThePacketsOfHostsBehindItsStations(t *testing.T) {
	f := newMeshField(t)
	row := f.row(3)
	f.join(row...)
	left, right := dot11.MAC{2, 1}, dot11.MAC{2, 2}
	row[0].post(left, dot11.Broadcast(), "who has")
	f.wait(time.Second)
	assert.Equal(t, []cfg80211.MeshProxy{{Host: left, Station: row[0].addr}}, row[2].mesh().Proxies())
	row[2].post(right, left, "I have")
	f.wait(time.Second)
	want := frame.Ethernet{Destination: left, Source: right, Type: frame.EtherTypeARP, Payload: []byte("I have")}
	assert.Equal(t, []frame.Ethernet{want}, row[0].packets)
	row[0].send(right, "thanks")
	assert.Equal(t, []string{"who has", "thanks"}, row[2].received())

	require.NoError(t, row[0].mesh().DelPath(row[2].addr))
	assert.Empty(t, row[0].mesh().Proxies())
}

func TestAMeshRootKeepsPathsToItself(t *testing.T) {
	for mode, wayBack := range map[cfg80211.MeshRootMode]bool{
		cfg80211.RootRequests: false, cfg80211.RootRequestsWithReplies: true, cfg80211.RootAnnouncements: true,
	} {
		f := newMeshField(t)
		row := []*meshNode{f.add(0, 0, 0), f.add(1, 0.85, 0), f.add(2, 1.7, 0), f.add(3, 2.55, 0)}
		root, leaf := row[0], row[3]
		f.join(row...)
		root.tune(func(c *cfg80211.MeshConfig) { c.RootMode, c.Gate = mode, true })
		f.wait(21 * time.Second)
		assert.NotZero(t, leaf.path(root.addr).Flags&cfg80211.PathActive, mode)
		assert.Equal(t, wayBack, root.path(leaf.addr).Flags&cfg80211.PathActive != 0, mode)
		config, _ := f.lastBeacon(leaf).MeshConfig()
		assert.True(t, config.ToGate)

		outside := dot11.MAC{2, 9}
		leaf.send(outside, "to the gate")
		f.wait(3 * time.Second)
		require.Len(t, root.packets, 1, mode)
		assert.Equal(t, outside, root.packets[0].Destination)
	}
}

func TestFixedPathsToItsSourceDoNotMultiplyARequest(t *testing.T) {
	f := newMeshField(t)
	source, others := f.add(0, 0, 0), []*meshNode{f.add(1, 0.1, 0), f.add(2, 0.2, 0), f.add(3, 0.3, 0)}
	source.config.ElementTTL, source.config.MaxPathRetries = 5, 0
	f.join(append(others, source)...)
	for _, n := range others {
		require.NoError(t, n.mesh().FixPath(source.addr, source.addr))
	}
	source.send(dot11.MAC{2, 9}, "for nobody")
	assert.Len(t, f.carrying(others[0], frame.IDPathRequest), 1)
}

func TestAFixedMeshPathStays(t *testing.T) {
	f := newMeshField(t)
	a, b := f.pair()
	detour := f.add(2, 0, 0.05)
	f.join(a, b, detour)
	assert.ErrorIs(t, a.mesh().FixPath(b.addr, dot11.MAC{2, 9}), linux.ENOENT)
	require.NoError(t, a.mesh().FixPath(b.addr, detour.addr))
	require.NoError(t, detour.mesh().FixPath(b.addr, b.addr))
	b.send(a.addr, "this shows a shorter way")
	f.wait(time.Minute)
	a.send(b.addr, "round")
	assert.Equal(t, detour.addr, f.from(a, frame.KindQoSData)[0].Addr1)

	packet := frame.Ethernet{Destination: b.addr, Source: a.addr, Type: frame.EtherTypeARP, Payload: []byte("probe")}
	require.NoError(t, a.mesh().ProbeLink(packet.Append(nil)))
	f.wait(time.Second)
	assert.Equal(t, b.addr, f.from(a, frame.KindQoSData)[1].Addr1)
	assert.Equal(t, []string{"round", "probe"}, b.received())
}
