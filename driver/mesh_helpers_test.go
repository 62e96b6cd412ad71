package driver_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/driver"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/cfg80211/cfg80211test"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/air"
	"github.com/wifistack/wifistack/sim/simtest"
)

const meshFreq dot11.Freq = 2437

// meshField is mesh stations on the real air.
type meshField struct {
	t      testing.TB
	kernel *sim.Process
	medium *air.Medium
	sent   []meshFrame
}

type meshFrame struct {
	frame.Frame
	at   time.Duration
	kbps uint32
}

type meshNode struct {
	meshControl
	field   *meshField
	addr    dot11.MAC
	radio   *air.Radio
	module  *driver.Module
	core    *cfg80211.Core
	device  *netdev.Device
	events  *cfg80211test.Events
	packets []frame.Ethernet
	setup   cfg80211.MeshSetup
	config  cfg80211.MeshConfig
}

type meshControl interface {
	cfg80211.Control
	JoinMesh(cfg80211.MeshSetup, cfg80211.MeshConfig, cfg80211.Port) error
	LeaveMesh() error
	Mesh() (cfg80211.MeshControl, error)
	SwitchChannel(cfg80211.ChannelSwitch) error
}

func newMeshField(tb testing.TB) *meshField {
	kernel := simtest.NewHost(tb).Kernel()
	f := &meshField{t: tb, kernel: kernel, medium: air.New(kernel.Scheduler())}
	f.medium.Tap(func(tx air.Transmission) {
		parsed, _ := frame.Parse(slices.Clone(tx.Bytes))
		f.sent = append(f.sent, meshFrame{parsed, tx.Time, tx.Rate.Kbps})
	})
	return f
}

// meshPlace has a unit of distance over which no frame is lost.
func meshPlace(x, y float64) air.Position {
	unit := air.Distance(meshFreq, air.Reliable+1)
	return air.Position{X: x * unit, Y: y * unit}
}

// add returns a station that has not joined yet.
func (f *meshField) add(number byte, x, y float64) *meshNode {
	ns := new(netdev.Namespace)
	n := &meshNode{
		field: f, addr: dot11.MAC{2, 0, 0, 0, number, 0}, core: cfg80211.New(f.kernel, ns),
		radio:  f.medium.NewRadio(fmt.Sprint("node", number), meshPlace(x, y)),
		events: cfg80211test.NewEvents(f.kernel.Scheduler()),
		setup:  cfg80211.DefaultMeshSetup("Field"), config: cfg80211.DefaultMeshConfig(),
	}
	n.setup.Channel, n.setup.BeaconInterval = cfg80211.ChannelDef{Freq: meshFreq, HT: true}, 100
	n.config.MinSignal = air.Reliable - 1 // no link loses frames
	n.core.SetListener(n.events.Listen)
	require.NoError(f.t, n.core.SetCountry("DE"))
	n.module = driver.New(f.kernel, driver.Config{Core: n.core, Radio: n.radio, Addr: n.addr})
	require.NoError(f.t, n.module.Load())
	control, err := n.core.Control(n.core.Interfaces()[0].ID)
	require.NoError(f.t, err)
	n.meshControl, n.device = control.(meshControl), ns.ByName("wlan0")
	n.device.OnReceive(func(bytes []byte) {
		packet, _ := frame.ParseEthernet(bytes)
		n.packets = append(n.packets, packet)
	})
	require.NoError(f.t, n.SetType(cfg80211.MeshPoint))
	require.NoError(f.t, n.device.SetUp(true))
	return n
}

// row returns stations of which each makes a link only with the next.
func (f *meshField) row(count int) (nodes []*meshNode) {
	for n := range count {
		nodes = append(nodes, f.add(byte(n), float64(n), 0))
	}
	return nodes
}

// pair returns two stations side by side.
func (f *meshField) pair() (a, b *meshNode) { return f.add(0, 0, 0), f.add(1, 0.05, 0) }

// join has the stations join, and gives them time to make their links.
func (f *meshField) join(nodes ...*meshNode) {
	for _, n := range nodes {
		require.NoError(f.t, n.JoinMesh(n.setup, n.config, cfg80211.Port{}))
		f.wait(7 * time.Millisecond)
	}
	f.wait(time.Second)
}

func (f *meshField) wait(d time.Duration) { f.kernel.Sleep(d) }

// from returns a station's frames of one kind, without repeats.
func (f *meshField) from(n *meshNode, kind frame.Kind) []meshFrame {
	return slices.DeleteFunc(slices.Clone(f.sent), func(s meshFrame) bool {
		return s.Addr2 != n.addr || s.Kind != kind || s.Flags&frame.Retry != 0
	})
}

func (f *meshField) lastBeacon(n *meshNode) frame.Elements {
	beacons := f.from(n, frame.KindBeacon)
	return beacons[len(beacons)-1].Body[frame.BeaconFixedLen:]
}

// carrying returns a station's Action frames that begin with an element of HWMP.
func (f *meshField) carrying(n *meshNode, id frame.ElementID) []meshFrame {
	return slices.DeleteFunc(f.from(n, frame.KindAction), func(s meshFrame) bool {
		return frame.Category(s.Body[0]) != frame.CategoryMesh || frame.ElementID(s.Body[2]) != id
	})
}

func (f *meshField) peerings(n *meshNode) (messages []frame.Peering) {
	for _, sent := range f.from(n, frame.KindAction) {
		if message, err := frame.ParsePeering(sent.Body); err == nil {
			messages = append(messages, message)
		}
	}
	return messages
}

// inject sends a frame from a radio of its own, beside the first station.
func (f *meshField) inject(bytes []byte) {
	radio := f.medium.NewRadio("intruder", air.Position{})
	radio.Attach(f.kernel, func(air.Rx) {})
	radio.Tune(meshFreq)
	radio.Transmit(air.Tx{Bytes: bytes, Freq: meshFreq, NoAck: true})
	f.wait(50 * time.Millisecond)
}

func (n *meshNode) mesh() cfg80211.MeshControl {
	mesh, err := n.Mesh()
	require.NoError(n.field.t, err)
	return mesh
}

func (n *meshNode) tune(change func(*cfg80211.MeshConfig)) {
	config := n.mesh().Config()
	change(&config)
	require.NoError(n.field.t, n.mesh().SetConfig(config))
}

// link is zero, which is the state of listening, for a stranger.
func (n *meshNode) link(peer *meshNode) cfg80211.MeshLink {
	for _, s := range n.Stations() {
		if s.Addr == peer.addr {
			return *s.Mesh
		}
	}
	return cfg80211.MeshLink{}
}

func (n *meshNode) linked(peer *meshNode) bool {
	return n.link(peer).State == cfg80211.PlinkEstablished
}

func (n *meshNode) changeLink(peer *meshNode, change cfg80211.MeshLinkChange) {
	require.NoError(n.field.t, n.ChangeStation(cfg80211.StationParams{Addr: peer.addr, Mesh: change}))
	n.field.wait(10 * time.Millisecond)
}

func (n *meshNode) path(to dot11.MAC) cfg80211.MeshPath {
	for _, p := range n.mesh().Paths() {
		if p.To == to {
			return p
		}
	}
	return cfg80211.MeshPath{}
}

func (n *meshNode) post(from, to dot11.MAC, payload string) {
	packet := frame.Ethernet{Destination: to, Source: from, Type: frame.EtherTypeARP, Payload: []byte(payload)}
	buffer := packet.Append(nil)
	require.NoError(n.field.t, n.device.Transmit(buffer))
	clear(buffer) // as exec uses its buffers again
}

// send leaves time to find a path, even if some of the messages are lost.
func (n *meshNode) send(to dot11.MAC, payload string) {
	n.post(n.addr, to, payload)
	n.field.wait(800 * time.Millisecond)
}

// received takes the payloads that have reached the network stack.
func (n *meshNode) received() (payloads []string) {
	for _, packet := range n.packets {
		payloads = append(payloads, string(packet.Payload))
	}
	n.packets = nil
	return payloads
}
