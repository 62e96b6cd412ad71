package emulator

import (
	"encoding/binary"
	"net/netip"
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/kernel/netdev"
)

const (
	// squatterStay is how long a squatter keeps an address before the fault must strike again.
	squatterStay  = time.Minute
	squatterDelay = time.Millisecond

	// arpReplyHeader begins an ARP reply for IPv4 over Ethernet.
	arpReplyHeader  = "\x00\x01\x08\x00\x06\x04\x00\x02"
	arpSenderOffset = 14
)

// squatter is a host on the wire that was given, by hand, an address from the pool. All it does is defend that
// address (RFC 5227).
type squatter struct {
	addr  netip.Addr
	until time.Duration
}

func (s squatter) mac() dot11.MAC {
	a := s.addr.As4()
	return dot11.MAC{0x02, 0, 0xfc, a[1], a[2], a[3]}
}

// maybeSquat hears of each address that DHCP grants.
func (r *Router) maybeSquat(addr netip.Addr) {
	if r.lan.squatters[addr] == nil {
		r.squat(addr)
	}
}

// squat puts a host on an address, or takes it away, as the fault says.
func (r *Router) squat(addr netip.Addr) {
	delete(r.lan.squatters, addr)
	struck := r.duplicateFault()
	if !struck {
		return
	}
	if r.lan.squatters == nil {
		r.lan.squatters = map[netip.Addr]*squatter{}
	}
	r.lan.squatters[addr] = &squatter{addr: addr, until: r.world.Now() + squatterStay}
}

// challenge shows the squatters a station's ARP packet. One answers if that claims its address, or asks for it.
func (l *lan) challenge(from *netdev.Device, packet frame.Ethernet) {
	if len(l.squatters) == 0 || packet.Type != frame.EtherTypeARP || len(packet.Payload) < arpTargetOffset+4 {
		return
	}
	router := l.routers[from]
	sender := netip.AddrFrom4([4]byte(packet.Payload[arpSenderOffset:]))
	target := netip.AddrFrom4([4]byte(packet.Payload[arpTargetOffset:]))
	for _, addr := range slices.Compact([]netip.Addr{sender, target}) {
		if s := l.squatters[addr]; s != nil && s.until <= router.world.Now() && s.mac() != packet.Source {
			router.squat(addr)
		}
		if s := l.squatters[addr]; s != nil && s.mac() != packet.Source {
			router.host.Kernel().AfterFunc(squatterDelay, func() { s.defend(router, from) })
		}
	}
}

// defend broadcasts the squatter's claim, to a router and to its stations.
func (s squatter) defend(router *Router, port *netdev.Device) {
	mac, everyone := s.mac(), dot11.Broadcast()
	claim := slices.Concat(everyone[:], mac[:], binary.BigEndian.AppendUint16(nil, uint16(frame.EtherTypeARP)),
		[]byte(arpReplyHeader), mac[:], s.addr.AsSlice(), everyone[:], s.addr.AsSlice())
	router.host.Kernel().Trace(&traceSquatter, "from the wire: %v is at %v", s.addr, mac)
	port.Receive(claim)
	_ = port.Transmit(slices.Clone(claim)) // a port that is down drops it
}
