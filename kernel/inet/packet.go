package inet

import (
	"cmp"
	"encoding/binary"
	"net/netip"
	"slices"

	"github.com/wifistack/wifistack/dot11"
)

const (
	ethernetHeaderLen = 14
	ipv4HeaderLen     = 20
	defaultTTL        = 64
	mtu               = 1500
)

const etherTypeARP = 0x0806

// IP's protocol numbers.
const (
	protocolICMP = 1
	protocolTCP  = 6
	protocolUDP  = 17
)

type ethernet struct {
	dst, src  dot11.MAC
	etherType uint16
	payload   []byte
}

func parseEthernet(b []byte) (ethernet, bool) {
	if len(b) < ethernetHeaderLen {
		return ethernet{}, false
	}
	return ethernet{dot11.MAC(b), dot11.MAC(b[6:]), binary.BigEndian.Uint16(b[12:]), b[ethernetHeaderLen:]}, true
}

func (e ethernet) marshal() []byte {
	return slices.Concat(e.dst[:], e.src[:], binary.BigEndian.AppendUint16(nil, e.etherType), e.payload)
}

// ipv4 is a packet (RFC 791).
type ipv4 struct {
	src, dst netip.Addr
	protocol uint8
	ttl      uint8 // zero stands for the default
	payload  []byte
	header   []byte // of a received packet
}

// parseIPv4 refuses a damaged packet and a fragment.
func parseIPv4(b []byte) (ipv4, bool) {
	if len(b) < ipv4HeaderLen || b[0]>>4 != 4 {
		return ipv4{}, false
	}
	header, total := int(b[0]&0x0f)*4, int(binary.BigEndian.Uint16(b[2:]))
	fragment := binary.BigEndian.Uint16(b[6:])&0x3fff != 0
	if header < ipv4HeaderLen || total < header || total > len(b) || fragment || checksum(b[:header]) != 0 {
		return ipv4{}, false
	}
	return splitIPv4(b[:header], b[header:total]), true
}

func splitIPv4(header, payload []byte) ipv4 {
	return ipv4{
		src: addrAt(header[12:]), dst: addrAt(header[16:]), protocol: header[9], ttl: header[8],
		payload: payload, header: header,
	}
}

func (p ipv4) marshal(id uint16) []byte {
	b := make([]byte, ipv4HeaderLen, ipv4HeaderLen+len(p.payload))
	b[0], b[8], b[9] = 4<<4|ipv4HeaderLen/4, cmp.Or(p.ttl, defaultTTL), p.protocol
	binary.BigEndian.PutUint16(b[2:], uint16(cap(b)))
	binary.BigEndian.PutUint16(b[4:], id)
	copy(b[12:], p.src.AsSlice())
	copy(b[16:], p.dst.AsSlice())
	binary.BigEndian.PutUint16(b[10:], checksum(b))
	return append(b, p.payload...)
}

// leastTransport is as much of a payload as holds its ports, and as an ICMP error must quote.
const leastTransport = 8

// portOffsets says where the payload has its source and destination port. An echo's identifier serves as both.
func (p ipv4) portOffsets() (from, to int) {
	if p.protocol == protocolICMP {
		return 4, 4
	}
	return 0, 2
}

// ends returns the source and the destination of a packet with at least leastTransport bytes of payload.
func (p ipv4) ends() (from, to netip.AddrPort) {
	src, dst := p.portOffsets()
	return netip.AddrPortFrom(p.src, binary.BigEndian.Uint16(p.payload[src:])),
		netip.AddrPortFrom(p.dst, binary.BigEndian.Uint16(p.payload[dst:]))
}

// sumField returns the payload's checksum field, or nil if it is too short to have one.
func (p ipv4) sumField() []byte {
	at := 2
	switch p.protocol {
	case protocolTCP:
		at = 16
	case protocolUDP:
		at = 6
	}
	if len(p.payload) < at+2 {
		return nil
	}
	return p.payload[at : at+2]
}

func (p ipv4) pseudoHeader() []byte {
	if p.protocol == protocolICMP {
		return nil
	}
	length := len(p.payload)
	return slices.Concat(p.src.AsSlice(), p.dst.AsSlice(), []byte{0, p.protocol, byte(length >> 8), byte(length)})
}

// seal fills in the payload's checksum.
func (p ipv4) seal() {
	field := p.sumField()
	if field == nil {
		return
	}
	clear(field)
	sum := checksum(p.pseudoHeader(), p.payload)
	if sum == 0 && p.protocol == protocolUDP {
		sum = 0xffff // zero would mean "not computed"
	}
	binary.BigEndian.PutUint16(field, sum)
}

// intact checks the payload's checksum. The host's kernel may have summed only the pseudo-header, and left the
// rest to hardware that is not there.
func (p ipv4) intact() bool {
	field, pseudo := p.sumField(), p.pseudoHeader()
	if field == nil {
		return false
	}
	sum := binary.BigEndian.Uint16(field)
	return checksum(pseudo, p.payload) == 0 || pseudo != nil && sum == ^checksum(pseudo) ||
		p.protocol == protocolUDP && sum == 0
}

func addrAt(b []byte) netip.Addr { return netip.AddrFrom4([4]byte(b)) }

// checksum is the Internet checksum (RFC 1071). Only the last part may have an odd length.
func checksum(parts ...[]byte) uint16 {
	var sum uint32
	for _, part := range parts {
		for n, b := range part {
			sum += uint32(b) << (8 * (1 - n%2))
		}
	}
	for sum > 0xffff {
		sum = sum&0xffff + sum>>16
	}
	return ^uint16(sum)
}
