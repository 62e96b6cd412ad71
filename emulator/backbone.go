package emulator

import (
	"fmt"
	"maps"
	"net/netip"
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/kernel/inet"
	"github.com/wifistack/wifistack/kernel/netdev"
)

const (
	// eth0 is a host's interface on a backbone.
	eth0 = "eth0"
	// backboneDelay is how long a frame takes from one jack to another, as across a campus.
	backboneDelay = time.Millisecond
	// backboneBits is the prefix of 172.16.0.0/12, which every backbone uses.
	backboneBits = 12
)

// backbone is the management wire between the routers that share an SSID. It carries what they say to their
// RADIUS server and to each other, and never a station's data. It shows in a capture.
//
// It has jumbo frames, so a RADIUS packet with a full fragment of EAP-TLS, at some 1,700 bytes, stays whole.
type backbone struct {
	world *World
	ssid  dot11.SSID
	jacks []*jack
	// behind is what the switch has learnt.
	behind map[dot11.MAC]*jack
}

// jack is one host's connection to a backbone, and the driver of its eth0.
type jack struct {
	backbone *backbone
	dev      *netdev.Device
	ip       *inet.Interface
}

// backbone returns the wire of an SSID, which lasts while a host is attached.
func (w *World) backbone(ssid dot11.SSID) *backbone {
	if w.backbones[ssid] == nil {
		w.backbones[ssid] = &backbone{world: w, ssid: ssid, behind: map[dot11.MAC]*jack{}}
	}
	return w.backbones[ssid]
}

// attach gives a host an eth0 on the wire, up and with an address of its own.
func (b *backbone) attach(ns *netdev.Namespace, stack *inet.Stack) (*jack, error) {
	b.world.jacksMade++
	n := b.world.jacksMade
	high, middle, low := byte(n>>16)&0x0f, byte(n>>8), byte(n)
	j := &jack{backbone: b}
	var err error
	j.dev, err = ns.Register(eth0, dot11.MAC{0x02, 0, 0xfe, high, middle, low}, j)
	if err != nil {
		return nil, fmt.Errorf("attach to the wire: %w", err)
	}
	j.ip, err = stack.Interface(eth0)
	if err != nil {
		return nil, err
	}
	j.ip.SetAddr(netip.PrefixFrom(netip.AddrFrom4([4]byte{172, 16 | high, middle, low}), backboneBits), netip.Addr{})
	b.jacks = append(b.jacks, j)
	return j, j.dev.SetUp(true)
}

// detach takes the host off the wire for good.
func (j *jack) detach() {
	b := j.backbone
	j.dev.Unregister()
	b.jacks = slices.DeleteFunc(b.jacks, func(other *jack) bool { return other == j })
	maps.DeleteFunc(b.behind, func(_ dot11.MAC, other *jack) bool { return other == j })
	if len(b.jacks) == 0 {
		delete(b.world.backbones, b.ssid)
	}
}

func (j *jack) Open() error {
	j.dev.SetCarrier(true)
	return nil
}

func (j *jack) Stop() { j.dev.SetCarrier(false) }

func (j *jack) Transmit(bytes []byte) {
	packet, err := frame.ParseEthernet(bytes)
	if err != nil {
		return
	}
	b, w := j.backbone, j.backbone.world
	if w.capture != nil {
		w.capture.writer.Ethernet(w.Now(), bytes)
	}
	b.behind[packet.Source] = j
	w.self.AfterFunc(backboneDelay, func() { b.deliver(j, packet.Destination, bytes) })
}

func (b *backbone) deliver(from *jack, to dot11.MAC, bytes []byte) {
	known := b.behind[to]
	for _, j := range slices.Clone(b.jacks) {
		if j != from && j.dev.IsUp() && (known == nil || j == known) {
			j.dev.Receive(bytes)
		}
	}
}

// wired returns the router's jack on the backbone of its SSID, which it gets when it first needs one. It is down
// from a power cut until the next call.
func (r *Router) wired() (*jack, error) {
	if r.jack != nil {
		return r.jack, r.jack.dev.SetUp(true)
	}
	var err error
	r.jack, err = r.world.backbone(r.desc.SSID).attach(&r.ns, r.ip)
	return r.jack, err
}
