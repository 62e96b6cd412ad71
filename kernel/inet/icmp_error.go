package inet

import (
	"fmt"
	"net/netip"
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
)

// ICMP's errors (RFC 792, RFC 1812), and the codes of the first.
const (
	icmpUnreachable  = 3
	icmpTimeExceeded = 11

	netUnreachable  = 0
	hostUnreachable = 1
	portUnreachable = 3
	prohibited      = 13
)

// UnreachableError is an ICMP error: a host's report that a packet got no further. It wraps the errno that Linux
// makes of it.
type UnreachableError struct {
	From netip.Addr
	// Reason is in ping's words, such as "Destination Net Unreachable".
	Reason string

	errno linux.Errno
}

func (e *UnreachableError) Error() string { return fmt.Sprintf("%v (from %v)", e.errno, e.From) }

func (e *UnreachableError) Unwrap() error { return e.errno }

func explain(kind, code byte) (string, linux.Errno) {
	switch {
	case kind == icmpTimeExceeded:
		return "Time to live exceeded", linux.EHOSTUNREACH
	case code == netUnreachable:
		return "Destination Net Unreachable", linux.ENETUNREACH
	case code == hostUnreachable:
		return "Destination Host Unreachable", linux.EHOSTUNREACH
	case code == portUnreachable:
		return "Destination Port Unreachable", linux.ECONNREFUSED
	case code == prohibited:
		return "Packet filtered", linux.EHOSTUNREACH
	}
	return fmt.Sprintf("Dest Unreachable, Bad Code: %d", code), linux.EHOSTUNREACH
}

func (p ipv4) isError() bool {
	return p.protocol == protocolICMP && len(p.payload) > 0 &&
		(p.payload[0] == icmpUnreachable || p.payload[0] == icmpTimeExceeded)
}

// mostQuoted keeps an error within 576 bytes, as Linux does.
const mostQuoted = 576 - ipv4HeaderLen - icmpHeaderLen

// sendError tells the sender of a received packet why it goes no further. An error is never answered with another.
func (i *Interface) sendError(about ipv4, kind, code byte) {
	if about.isError() || !about.src.IsGlobalUnicast() || !i.addr.IsValid() {
		return
	}
	reason, _ := explain(kind, code)
	i.stack.kernel.Trace(&traceICMPSend, "to %v about %v: %s", about.src, about.dst, reason)
	quoted := slices.Concat(about.header, about.payload)
	message := append([]byte{kind, code, icmpHeaderLen - 1: 0}, quoted[:min(len(quoted), mostQuoted)]...)
	packet := ipv4{src: i.addr.Addr(), dst: about.src, protocol: protocolICMP, payload: message}
	if code == portUnreachable {
		packet.src = about.dst
	}
	packet.seal()
	_ = i.send(packet, dot11.MAC{}) // no route back: no report
}

// quoted returns the start of the packet that a sound ICMP error is about.
func (p ipv4) quoted() (ipv4, bool) {
	if len(p.payload) < icmpHeaderLen+ipv4HeaderLen || !p.intact() {
		return ipv4{}, false
	}
	b := p.payload[icmpHeaderLen:]
	header := int(b[0]&0x0f) * 4
	if header < ipv4HeaderLen || len(b) < header+leastTransport {
		return ipv4{}, false
	}
	return splitIPv4(b[:header], b[header:]), true
}

// receiveError tells the socket that sent the quoted packet.
func (i *Interface) receiveError(packet ipv4) {
	sent, ok := packet.quoted()
	if !ok || !i.isLocal(sent.src) {
		return
	}
	err := &UnreachableError{From: packet.src}
	err.Reason, err.errno = explain(packet.payload[0], packet.payload[1])
	from, to := sent.ends()
	switch sent.protocol {
	case protocolICMP:
		i.stack.pings.answer(from.Port(), sent.dst, Echo{}, err)
	case protocolTCP:
		if c := i.conn(endpoints{from, to}); c != nil {
			c.unreachable(err)
		}
	case protocolUDP:
		if b := i.binding(Port(from.Port())); b != nil && b.unreachable != nil {
			b.unreachable(err)
		}
	}
}
