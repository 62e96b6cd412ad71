package driver_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/driver"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/sim/air"
)

var upsetSeeds = flag.Uint64("seeds", 12, "how many seeds TestNetworksOfPeersSurviveAnyUpset tries")

// peerControl is what a node needs for the networks of equals that are no mesh.
type peerControl interface {
	JoinIBSS(cfg80211.IBSSParams, cfg80211.Port) error
	LeaveIBSS() error
	JoinOCB(cfg80211.ChannelDef) error
	LeaveOCB() error
}

// upsets does to the nodes of one kind of network what users and faults can. Any step may be refused.
type upsets struct {
	*rand.Rand
	kind  cfg80211.IfType
	nodes []*meshNode
}

func (u upsets) join(n *meshNode) error {
	n.module.Wiphy().Switch().SetBlocked(false)
	_ = n.SetType(u.kind)
	_ = n.device.SetUp(true)
	switch peer := n.meshControl.(peerControl); u.kind {
	case cfg80211.AdHoc:
		params := cfg80211.IBSSParams{SSID: "Field", Channel: n.setup.Channel, BeaconInterval: 500}
		params.FixedChannel = u.IntN(2) == 0
		return peer.JoinIBSS(params, cfg80211.Port{})
	case cfg80211.OCB:
		return peer.JoinOCB(n.setup.Channel)
	default:
		return n.JoinMesh(n.setup, n.config, cfg80211.Port{})
	}
}

func (u upsets) leave(n *meshNode) {
	peer := n.meshControl.(peerControl)
	_, _, _ = n.LeaveMesh(), peer.LeaveIBSS(), peer.LeaveOCB()
}

func (u upsets) retune(n *meshNode, peer dot11.MAC) {
	mesh, err := n.Mesh()
	if err != nil {
		return
	}
	config := mesh.Config()
	config.RootMode, config.Gate = cfg80211.MeshRootMode(u.IntN(5)), u.IntN(2) == 0
	config.PowerMode = cfg80211.MeshPowerMode(1 + u.IntN(3))
	_ = mesh.SetConfig(config)
	change := cfg80211.MeshLinkChange{Action: cfg80211.PlinkAction(u.IntN(3)), PowerMode: config.PowerMode}
	_ = n.ChangeStation(cfg80211.StationParams{Addr: peer, Mesh: change})
	if u.IntN(3) == 0 {
		_ = mesh.FixPath(u.pick().addr, peer)
	}
}

func (u upsets) pick() *meshNode { return u.nodes[u.IntN(len(u.nodes))] }

func (u upsets) step() {
	n, other := u.pick(), u.pick()
	switch u.IntN(24) {
	case 0:
		u.leave(n)
	case 1:
		_ = n.device.SetUp(false)
	case 2:
		_ = n.SetType(cfg80211.Station)
	case 3:
		n.module.Wiphy().Switch().SetBlocked(true)
	case 4:
		_ = n.module.Hang()
	case 5:
		_ = n.DelStation(other.addr)
	case 6:
		to := cfg80211.ChannelDef{Freq: meshFreq + 25*dot11.Freq(u.IntN(2)), HT: true}
		_ = n.SwitchChannel(cfg80211.ChannelSwitch{Channel: to, Count: uint8(u.IntN(4)), Quiet: u.IntN(2) == 0})
	case 7:
		n.radio.Move(meshPlace(3*u.Float64(), 0))
	case 8, 9:
		u.retune(n, other.addr)
	case 10, 11, 12, 13, 14, 15:
		_ = u.join(n)
	default:
		if n.device.HasCarrier() {
			n.post(n.addr, []dot11.MAC{other.addr, other.addr, dot11.Broadcast(), {2, 9}}[u.IntN(4)], "any")
		}
	}
	if pause := []time.Duration{0, 0, 0, 1, 1, 40, 300, 3000}[u.IntN(8)]; pause > 0 {
		n.field.wait(pause * time.Millisecond)
	}
}

// Whenever a node leaves, goes down, changes its type, is blocked or hangs, nothing panics, the network
// can be made again, and an unloaded driver falls silent.
func TestNetworksOfPeersSurviveAnyUpset(t *testing.T) {
	for seed := range *upsetSeeds {
		kind := []cfg80211.IfType{cfg80211.MeshPoint, cfg80211.AdHoc, cfg80211.MeshPoint, cfg80211.OCB}[seed%4]
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			f := newMeshField(t)
			u := upsets{rand.New(rand.NewPCG(seed, 0)), kind, f.row(4)}
			for range 400 {
				u.step()
			}
			f.wait(2 * driver.WatchdogTimeout)
			for place, n := range u.nodes {
				u.leave(n)
				n.radio.Move(meshPlace(0.1*float64(place), 0))
			}
			f.wait(time.Minute)
			for _, n := range u.nodes {
				require.NoError(t, u.join(n))
			}
			f.wait(20 * time.Second)
			for _, n := range u.nodes[1:] {
				n.received()
				u.nodes[0].send(n.addr, "again")
				assert.Equal(t, []string{"again"}, n.received())
			}

			for range 50 {
				u.step()
			}
			for _, n := range u.nodes {
				require.NoError(t, n.module.Unload())
			}
			f.medium.Tap(func(tx air.Transmission) { t.Errorf("an unloaded driver sent % x", tx.Bytes) })
			f.wait(time.Hour)
		})
	}
}
