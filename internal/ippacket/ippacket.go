// Package ippacket finds the datagram or the segment in a captured packet, for the importer and for a lab's evidence.
// Unlike a network stack it checks no sums, which a capture often lacks, and it reads on in a packet that is cut short.
package ippacket

import (
	"encoding/binary"
	"net/netip"

	"github.com/wifistack/wifistack/internal/frame"
)

// Protocol says what an IP packet carries.
type Protocol uint8

// The protocols.
const (
	ICMP Protocol = 1
	TCP  Protocol = 6
	UDP  Protocol = 17

	hopByHop           Protocol = 0 // this and the next two are IPv6's extension headers
	routing            Protocol = 43
	destinationOptions Protocol = 60
	ipv4InIP           Protocol = 4
	ipv6InIP           Protocol = 41
	gre                Protocol = 47
)

// What can come between an Ethernet header and IP.
const (
	typeBridged     frame.EtherType = 0x6558 // another Ethernet header, in GRE
	typeVLAN        frame.EtherType = 0x8100
	typeMPLS        frame.EtherType = 0x8847
	typePPPoE       frame.EtherType = 0x8864
	typeServiceVLAN frame.EtherType = 0x88a8
)

var be = binary.BigEndian

// Packet is the innermost IP packet. It is zero if there is none, or only a fragment.
type Packet struct {
	Source   netip.Addr
	Protocol Protocol
	Payload  []byte
}

// InEthernet looks through VLAN tags, MPLS labels and PPPoE.
func InEthernet(e frame.Ethernet) Packet {
	const tagLen, labelLen, bottomLabel, pppoeLen = 4, 4, 0x01, 8
	kind, b := e.Type, e.Payload
	for {
		switch {
		case kind == frame.EtherTypeIPv4 || kind == frame.EtherTypeIPv6:
			return Parse(b)
		case (kind == typeVLAN || kind == typeServiceVLAN) && len(b) >= tagLen:
			kind, b = frame.EtherType(be.Uint16(b[2:])), b[tagLen:]
		case kind == typeMPLS && len(b) >= labelLen && b[2]&bottomLabel == 0:
			b = b[labelLen:]
		case kind == typeMPLS:
			return Parse(after(b, labelLen))
		case kind == typePPPoE:
			return Parse(after(b, pppoeLen))
		case kind == typeBridged:
			inner, _ := frame.ParseEthernet(b)
			kind, b = inner.Type, inner.Payload
		default:
			return Packet{}
		}
	}
}

// Parse reads a packet of either version, and looks through tunnels of IP in IP and of GRE.
func Parse(b []byte) Packet {
	const longest = 1 << 17 // which also bounds how deep tunnels nest
	b = upTo(b, longest)
	var p Packet
	switch {
	case len(b) > 0 && b[0]>>4 == 4:
		p = version4(b)
	case len(b) > 0 && b[0]>>4 == 6:
		p = version6(b)
	}
	switch p.Protocol {
	case ipv4InIP, ipv6InIP:
		return Parse(p.Payload)
	case gre:
		return inGRE(p.Payload)
	default:
		return p
	}
}

// version4 follows RFC 791. A length of 0 is that of a packet which the network card is yet to segment.
func version4(b []byte) Packet {
	const shortestHeader, fragmentMask = 20, 0x3fff
	headerLen := 4 * int(b[0]&0x0f)
	if headerLen < shortestHeader || len(b) < headerLen || be.Uint16(b[6:])&fragmentMask != 0 {
		return Packet{}
	}
	p := Packet{Source: netip.AddrFrom4([4]byte(b[12:])), Protocol: Protocol(b[9])}
	p.Payload = after(upTo(b, int(be.Uint16(b[2:]))), headerLen)
	return p
}

// version6 follows RFC 8200.
func version6(b []byte) Packet {
	const headerLen = 40
	if len(b) < headerLen {
		return Packet{}
	}
	next, payload := Protocol(b[6]), upTo(b[headerLen:], int(be.Uint16(b[4:])))
	for len(payload) >= 2 && (next == hopByHop || next == routing || next == destinationOptions) {
		next, payload = Protocol(payload[0]), after(payload, 8+8*int(payload[1]))
	}
	return Packet{Source: netip.AddrFrom16([16]byte(b[8:])), Protocol: next, Payload: payload}
}

// inGRE follows RFC 2784 and 2890. Each flag adds a word to the header.
func inGRE(b []byte) Packet {
	const wordLen, hasChecksum, hasKey, hasSequence = 4, 0x80, 0x20, 0x10
	if len(b) < wordLen {
		return Packet{}
	}
	headerLen := wordLen
	for _, flag := range [...]byte{hasChecksum, hasKey, hasSequence} {
		if b[0]&flag != 0 {
			headerLen += wordLen
		}
	}
	return InEthernet(frame.Ethernet{Type: frame.EtherType(be.Uint16(b[2:])), Payload: after(b, headerLen)})
}

// Datagram is UDP's.
type Datagram struct {
	From, To uint16
	Payload  []byte
}

// Datagram is zero unless the packet is UDP.
func (p Packet) Datagram() Datagram {
	const headerLen = 8
	b := p.Payload
	if p.Protocol != UDP || len(b) < headerLen {
		return Datagram{}
	}
	return Datagram{From: be.Uint16(b), To: be.Uint16(b[2:]), Payload: after(upTo(b, int(be.Uint16(b[4:]))), headerLen)}
}

// SegmentData is nil unless the packet is TCP.
func (p Packet) SegmentData() []byte {
	const shortestHeader = 20
	if p.Protocol != TCP || len(p.Payload) < shortestHeader {
		return nil
	}
	return after(p.Payload, max(4*int(p.Payload[12]>>4), shortestHeader))
}

func after(b []byte, length int) []byte { return b[min(length, len(b)):] }

// upTo drops the padding after a length that a header states, unless that is 0.
func upTo(b []byte, length int) []byte {
	if length == 0 {
		return b
	}
	return b[:min(length, len(b))]
}
