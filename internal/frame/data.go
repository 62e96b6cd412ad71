package frame

import (
	"bytes"
	"encoding/binary"

	"github.com/wifistack/wifistack/dot11"
)

// EtherType names the protocol of a packet.
type EtherType uint16

// The protocols that the stack itself looks at.
const (
	EtherTypeIPv4  EtherType = 0x0800
	EtherTypeARP   EtherType = 0x0806
	EtherTypeIPv6  EtherType = 0x86dd
	EtherTypeEAPOL EtherType = 0x888e
	// EtherTypePreauth is EAPOL for an access point that the station has not joined yet.
	EtherTypePreauth EtherType = 0x88c7

	// minEtherType: a smaller value in an Ethernet header is an IEEE 802.3 length.
	minEtherType EtherType = 0x0600
)

// Lengths of the headers that carry an EtherType.
const (
	EthernetHeaderLen = 14
	SNAPLen           = 8
)

const (
	snapRFC1042      = "\xaa\xaa\x03\x00\x00\x00"
	snapBridgeTunnel = "\xaa\xaa\x03\x00\x00\xf8"
)

// Bits of the QoS Control field.
const (
	QoSNoAck     = 0x20
	QoSAggregate = 0x80 // the body is an A-MSDU: several packets
)

// Ethernet is a packet as the network stack sees it.
type Ethernet struct {
	Destination dot11.MAC
	Source      dot11.MAC
	Type        EtherType
	Payload     []byte
}

// ParseEthernet reads an Ethernet frame.
func ParseEthernet(b []byte) (Ethernet, error) {
	if len(b) < EthernetHeaderLen {
		return Ethernet{}, ErrTruncated
	}
	return Ethernet{dot11.MAC(b), dot11.MAC(b[6:]), EtherType(binary.BigEndian.Uint16(b[12:])), b[EthernetHeaderLen:]}, nil
}

// Append appends the Ethernet frame to b.
func (e Ethernet) Append(b []byte) []byte {
	b = append(append(b, e.Destination[:]...), e.Source[:]...)
	return append(binary.BigEndian.AppendUint16(b, uint16(e.Type)), e.Payload...)
}

// xidResponse is an IEEE 802.2 XID response between null SAPs, which no host acts on.
const xidResponse = "\x00\x01\xaf\x81\x01\x00"

// Layer2Update returns the broadcast by which switches learn where a station now is (IEEE 802.11F).
func Layer2Update(station dot11.MAC) Ethernet {
	return Ethernet{dot11.Broadcast(), station, EtherType(len(xidResponse)), []byte(xidResponse)}
}

// IsLayer2Update reports whether e is what [Layer2Update] returns.
func (e Ethernet) IsLayer2Update() bool {
	return e.Type == EtherType(len(xidResponse)) && string(e.Payload) == xidResponse
}

// ToAP returns the header under which a station sends e. Kind is KindData or KindQoSData.
func (e Ethernet) ToAP(kind Kind, bssid dot11.MAC) Header {
	return Header{Kind: kind, Flags: ToDS, Addr1: bssid, Addr2: e.Source, Addr3: e.Destination}
}

// FromAP returns the header under which an access point sends e.
func (e Ethernet) FromAP(kind Kind, bssid dot11.MAC) Header {
	return Header{Kind: kind, Flags: FromDS, Addr1: e.Destination, Addr2: bssid, Addr3: e.Source}
}

// BetweenBridges returns the four-address header under which e crosses a link between two other hosts.
func (e Ethernet) BetweenBridges(kind Kind, to, from dot11.MAC) Header {
	return Header{Kind: kind, Flags: ToDS | FromDS, Addr1: to, Addr2: from, Addr3: e.Destination, Addr4: e.Source}
}

// AppendBody appends e as the body of a data frame: LLC/SNAP, then the payload.
func (e Ethernet) AppendBody(b []byte) []byte {
	// An IEEE 802.3 payload begins with an LLC header of its own.
	if e.Type >= minEtherType {
		b = binary.BigEndian.AppendUint16(append(b, snapRFC1042...), uint16(e.Type))
	}
	return append(b, e.Payload...)
}

// Ethernet returns the packet in a data frame that is not, or no longer, encrypted.
func (f Frame) Ethernet() (Ethernet, error) {
	if !f.Kind.HasPayload() || f.IsProtected() || f.QoS&QoSAggregate != 0 {
		return Ethernet{}, ErrMalformed
	}
	return parsePacket(f.Destination(), f.Source(), f.Body)
}

// Subframes returns the packets of an A-MSDU (IEEE 802.11-2020 9.3.2.2), or none if any is damaged.
func (f Frame) Subframes() (packets []Ethernet, err error) {
	// The flag that marks an A-MSDU is not protected, so a plain packet could be made to pass for one.
	if bytes.HasPrefix(f.Body, []byte(snapRFC1042)) {
		return nil, ErrMalformed
	}
	for rest := f.Body; len(rest) > 0; {
		sub, err := ParseEthernet(rest)
		length := int(sub.Type)
		if err != nil || length > len(sub.Payload) {
			return nil, ErrTruncated
		}
		packet, err := parsePacket(sub.Destination, sub.Source, sub.Payload[:length])
		if err != nil {
			return nil, err
		}
		packets = append(packets, packet)
		rest = rest[min((EthernetHeaderLen+length+3)&^3, len(rest)):]
	}
	return packets, nil
}

func parsePacket(to, from dot11.MAC, body []byte) (Ethernet, error) {
	e := Ethernet{Destination: to, Source: from}
	switch {
	case len(body) >= SNAPLen && (string(body[:6]) == snapRFC1042 || string(body[:6]) == snapBridgeTunnel):
		e.Type, e.Payload = EtherType(binary.BigEndian.Uint16(body[6:])), body[SNAPLen:]
	case len(body) > 0 && len(body) < int(minEtherType):
		e.Type, e.Payload = EtherType(len(body)), body
	default:
		return Ethernet{}, ErrMalformed
	}
	return e, nil
}
