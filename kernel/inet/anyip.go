package inet

import (
	"net/netip"

	"github.com/wifistack/wifistack/internal/linux"
)

// Transport is what an IP packet carries.
type Transport uint8

// The transports.
const (
	ICMP Transport = protocolICMP
	TCP  Transport = protocolTCP
	UDP  Transport = protocolUDP
)

// Verdict is a firewall's decision about a packet.
type Verdict uint8

// The verdicts.
const (
	Accept Verdict = iota
	// Reject answers TCP with a reset, and the rest with ICMP's "administratively prohibited".
	Reject
	// Unroutable answers with ICMP's "network unreachable".
	Unroutable
)

// Firewall judges a packet. For a ping, both ports are its identifier. It must not wait.
type Firewall func(transport Transport, from, to netip.AddrPort) Verdict

// AnswerForAll makes every address beyond the interface's subnet the host's own, as Linux's AnyIP does, so that
// one host can stand for many. Each packet first passes the firewall.
func (i *Interface) AnswerForAll(firewall Firewall) { i.firewall = firewall }

func (i *Interface) isLocal(addr netip.Addr) bool {
	return addr == i.addr.Addr() || i.firewall != nil && addr.IsGlobalUnicast() && !i.addr.Contains(addr)
}

// filter reports whether a packet may pass, and answers it if not.
func (i *Interface) filter(packet ipv4) bool {
	if i.firewall == nil {
		return true
	}
	if len(packet.payload) < leastTransport || packet.isError() {
		return false
	}
	from, to := packet.ends()
	verdict := i.firewall(Transport(packet.protocol), from, to)
	switch {
	case verdict == Accept:
		return true
	case verdict == Unroutable:
		i.sendError(packet, icmpUnreachable, netUnreachable)
	case packet.protocol == protocolTCP:
		i.rejectTCP(packet)
	default:
		i.sendError(packet, icmpUnreachable, prohibited)
	}
	return false
}

func (i *Interface) rejectTCP(packet ipv4) {
	in, ok := parseSegment(packet)
	if !ok {
		return
	}
	if c := i.conn(in.endpoints); c != nil {
		c.finish(linux.ECONNRESET)
	}
	i.refuse(in)
}
