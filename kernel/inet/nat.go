package inet

import (
	"encoding/binary"
	"maps"
	"net/netip"
	"slices"
	"time"

	"github.com/soypat/lneto/tcp"
)

// Hidden hosts get ports above the ephemeral range, so that they never meet the host's own.
const (
	firstMasqueraded = firstEphemeral + ephemeralPorts
	masqueradedPorts = 1<<16 - firstMasqueraded
)

// How long conntrack remembers a flow after its latest packet.
const (
	datagramFlowLife = 30 * time.Second
	closingFlowLife  = 2 * time.Minute
	openFlowLife     = 5 * 24 * time.Hour
)

// nat is a table of masqueraded flows. The zero value is empty.
type nat struct {
	// The table holds for one upstream interface with one address.
	up   *Interface
	addr netip.Addr

	byInside, byOutside map[flowKey]*flow
	lastPort            uint16
	nextSweep           time.Duration
}

type flowKey struct {
	protocol     uint8
	near, remote netip.AddrPort
}

type flow struct {
	inside, outside netip.AddrPort
	expires         time.Duration
	closing         bool
}

func keyOf(protocol uint8, near, remote netip.AddrPort) flowKey {
	if protocol == protocolICMP { // an echo has one identifier, which is the asker's
		remote = netip.AddrPortFrom(remote.Addr(), 0)
	}
	return flowKey{protocol, near, remote}
}

// translatable is true of a sound TCP segment or UDP datagram, and of an ICMP message of the given type.
func translatable(packet ipv4, icmpType byte) bool {
	switch packet.protocol {
	case protocolTCP, protocolUDP:
		return packet.intact()
	case protocolICMP:
		return packet.payload[0] == icmpType && packet.intact()
	}
	return false
}

// hide gives an outgoing packet the upstream interface's address.
func (n *nat) hide(packet ipv4, up *Interface) (ipv4, bool) {
	if !translatable(packet, icmpEchoRequest) {
		return ipv4{}, false
	}
	if n.up != up || n.addr != up.addr.Addr() {
		*n = nat{up: up, addr: up.addr.Addr(), byInside: map[flowKey]*flow{}, byOutside: map[flowKey]*flow{}}
	}
	n.sweep()
	from, to := packet.ends()
	f := n.byInside[keyOf(packet.protocol, from, to)]
	if f == nil {
		f = n.add(packet.protocol, from, to)
	}
	if f == nil {
		return ipv4{}, false
	}
	f.refresh(packet, n.now())
	packet = packet.withSource(f.outside)
	packet.seal()
	return packet, true
}

func (n *nat) now() time.Duration { return n.up.stack.kernel.Now() }

// add returns nil if every port is in use towards that peer.
func (n *nat) add(protocol uint8, from, to netip.AddrPort) *flow {
	for range masqueradedPorts {
		n.lastPort = (n.lastPort + 1) % masqueradedPorts
		f := &flow{inside: from, outside: netip.AddrPortFrom(n.addr, firstMasqueraded+n.lastPort)}
		if key := keyOf(protocol, f.outside, to); n.byOutside[key] == nil {
			n.byOutside[key], n.byInside[keyOf(protocol, from, to)] = f, f
			n.up.stack.kernel.Trace(&traceMasquerade, "%v becomes %v towards %v", from, f.outside, to.Addr())
			return f
		}
	}
	return nil
}

func (n *nat) sweep() {
	now := n.now()
	if now < n.nextSweep {
		return
	}
	n.nextSweep = now + datagramFlowLife
	expired := func(_ flowKey, f *flow) bool { return f.expires <= now }
	maps.DeleteFunc(n.byInside, expired)
	maps.DeleteFunc(n.byOutside, expired)
}

func (f *flow) refresh(packet ipv4, now time.Duration) {
	f.expires = now + datagramFlowLife
	frame, err := tcp.NewFrame(packet.payload)
	if packet.protocol != protocolTCP || err != nil {
		return
	}
	// Until a segment without SYN shows that it is open, a connection is kept as briefly as one that closes.
	_, flags := frame.OffsetAndFlags()
	f.closing = !flags.HasAny(tcp.FlagSYN) && (f.closing || flags.HasAny(tcp.FlagFIN|tcp.FlagRST))
	f.expires = now + openFlowLife
	if f.closing || flags.HasAny(tcp.FlagSYN) {
		f.expires = now + closingFlowLife
	}
}

// reveal readdresses an answer to the hidden host, and reports false for a packet of no known flow.
func (n *nat) reveal(packet ipv4, up *Interface) (ipv4, bool) {
	if n.up != up || packet.dst != n.addr {
		return ipv4{}, false
	}
	if packet.isError() {
		return n.revealError(packet)
	}
	from, to := packet.ends()
	f := n.byOutside[keyOf(packet.protocol, to, from)]
	if f == nil || f.expires <= n.now() || !translatable(packet, icmpEchoReply) {
		return ipv4{}, false
	}
	f.refresh(packet, n.now())
	_, at := packet.portOffsets()
	packet.dst, packet.payload = f.inside.Addr(), withPort(packet.payload, at, f.inside.Port())
	packet.seal()
	return packet, true
}

// revealError also puts back the packet that an ICMP error quotes.
func (n *nat) revealError(packet ipv4) (ipv4, bool) {
	quoted, ok := packet.quoted()
	if !ok {
		return ipv4{}, false
	}
	from, to := quoted.ends()
	f := n.byOutside[keyOf(quoted.protocol, from, to)]
	if f == nil {
		return ipv4{}, false
	}
	quoted = quoted.withSource(f.inside)
	header := slices.Clone(quoted.header)
	if whole := int(binary.BigEndian.Uint16(header[2:])) == len(header)+len(quoted.payload); whole {
		quoted.seal()
	}
	copy(header[12:], quoted.src.AsSlice())
	clear(header[10:12])
	binary.BigEndian.PutUint16(header[10:], checksum(header))
	packet.dst, packet.payload = quoted.src, slices.Concat(packet.payload[:icmpHeaderLen], header, quoted.payload)
	packet.seal()
	return packet, true
}

func (p ipv4) withSource(from netip.AddrPort) ipv4 {
	at, _ := p.portOffsets()
	p.src, p.payload = from.Addr(), withPort(p.payload, at, from.Port())
	return p
}

// withPort returns a copy, as others may be reading the received frame.
func withPort(payload []byte, at int, port uint16) []byte {
	payload = slices.Clone(payload)
	binary.BigEndian.PutUint16(payload[at:], port)
	return payload
}
