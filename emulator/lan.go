package emulator

import (
	"encoding/binary"
	"maps"
	"net/netip"
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/internal/internet"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/native/netd/dnsmasq"
)

// lan is the wire behind the routers that share an SSID: one subnet, one pool
// of leases, and a learning switch between their radios. Each router answers
// for the gateway itself, so the network works while any one of them is on.
type lan struct {
	pool       *dnsmasq.Pool
	gatewayMAC dot11.MAC
	ports      []*netdev.Device
	behind     map[dot11.MAC]*netdev.Device
	routers    map[*netdev.Device]*Router
	// original marks a network that the world began with.
	original bool
	// present is how many stations the switch knew after it last dropped those that had left.
	present int

	// The rest is made when first needed.
	site      *internet.Site
	senders   map[netip.Addr]dot11.MAC // who last sent to the gateway from each address
	squatters map[netip.Addr]*squatter
}

// newLAN returns the n-th network, 10.n.0.0/16, counting from 1.
func newLAN(n int) *lan {
	// Networks never meet, so past 255 they can reuse subnets.
	subnet := byte((n-1)%255 + 1)
	return &lan{
		pool:       dnsmasq.NewPool(netip.PrefixFrom(netip.AddrFrom4([4]byte{10, subnet, 0, 1}), 16)),
		gatewayMAC: dot11.MAC{0x02, 0, 0, 0xff, 0, subnet},
		routers:    map[*netdev.Device]*Router{},
		behind:     map[dot11.MAC]*netdev.Device{},
	}
}

// connect plugs a router's interface in, until unplug is called.
func (l *lan) connect(router *Router, port *netdev.Device) (unplug func()) {
	l.ports, l.routers[port] = append(l.ports, port), router
	stop := port.OnReceive(func(frame []byte) { l.forward(port, frame) })
	return func() {
		stop()
		delete(l.routers, port)
		maps.DeleteFunc(l.behind, func(_ dot11.MAC, other *netdev.Device) bool { return other == port })
		l.ports = slices.DeleteFunc(l.ports, func(other *netdev.Device) bool { return other == port })
	}
}

func (l *lan) forward(from *netdev.Device, bytes []byte) {
	packet, err := frame.ParseEthernet(bytes)
	if err != nil {
		return
	}
	l.forgetDeparted()
	l.behind[packet.Source] = from
	l.noteSender(packet)
	l.challenge(from, packet)
	// A layer 2 update is for switches, and there is no other.
	if packet.IsLayer2Update() || l.forGateway(packet) {
		return
	}
	known := l.behind[packet.Destination]
	for _, port := range l.ports {
		if port != from && (known == nil || port == known) {
			_ = port.Transmit(slices.Clone(bytes)) // a port that is down drops it, as on any switch
		}
	}
}

// forgetDeparted stands for a switch's ageing: a phone may come with a new address each time. It waits until the
// table has doubled, so that it costs little for each station.
func (l *lan) forgetDeparted() {
	const least = 64
	if len(l.behind) < max(2*l.present, least) {
		return
	}
	kept := map[dot11.MAC]*netdev.Device{}
	for _, port := range l.ports {
		for _, station := range l.routers[port].Stations() {
			if known := l.behind[station.Addr]; known != nil {
				kept[station.Addr] = known
			}
		}
	}
	l.behind, l.present = kept, len(kept)
}

// Offsets in an ARP packet, and in an IPv4 packet without options that holds UDP.
const (
	arpTargetOffset  = 24
	ipProtocolOffset = 9
	ipSourceOffset   = 12
	udpPortOffset    = 22
	dhcpServerPort   = 67
)

func (l *lan) noteSender(packet frame.Ethernet) {
	if packet.Destination != l.gatewayMAC || packet.Type != frame.EtherTypeIPv4 || len(packet.Payload) < udpPortOffset {
		return
	}
	if l.senders == nil {
		l.senders = map[netip.Addr]dot11.MAC{}
	}
	if addr := netip.AddrFrom4([4]byte(packet.Payload[ipSourceOffset:])); l.pool.Gateway().Contains(addr) {
		l.senders[addr] = packet.Source
	}
}

// forGateway picks out what the nearest router answers, broadcasts included, so
// that a thousand phones joining do not each flood every cell.
func (l *lan) forGateway(packet frame.Ethernet) bool {
	switch body := packet.Payload; {
	case !packet.Destination.IsGroup() || len(body) < arpTargetOffset+4:
		return packet.Destination == l.gatewayMAC
	case packet.Type == frame.EtherTypeARP:
		return netip.AddrFrom4([4]byte(body[arpTargetOffset:])) == l.pool.Gateway().Addr()
	case packet.Type == frame.EtherTypeIPv4:
		port := binary.BigEndian.Uint16(body[udpPortOffset:])
		return body[ipProtocolOffset] == linux.IPPROTO_UDP && port == dhcpServerPort
	}
	return false
}
