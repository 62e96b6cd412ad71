package rsn

import (
	"errors"
	"fmt"
)

// PacketType says what an EAPOL packet carries.
type PacketType uint8

// The types that Wi-Fi uses (IEEE 802.1X-2010 table 11-3).
const (
	PacketEAP    PacketType = 0
	PacketStart  PacketType = 1 // a station asks for EAP to begin
	PacketLogoff PacketType = 2 // a station gives up its access
	PacketKey    PacketType = 3
)

func (t PacketType) String() string {
	if t > PacketKey {
		return fmt.Sprintf("EAPOL type %d", uint8(t))
	}
	return [...]string{"EAP-Packet", "EAPOL-Start", "EAPOL-Logoff", "EAPOL-Key"}[t]
}

// The versions of IEEE 802.1X that hostap sends by default. Some access points refuse 2 from a station.
const (
	SupplicantVersion    = 1
	AuthenticatorVersion = 2
)

const packetHeaderLen = 4

// ErrShortPacket is returned for an EAPOL packet that lacks some of its header or body.
var ErrShortPacket = errors.New("EAPOL packet shorter than its header says")

// Packet is an EAPOL packet. Whoever receives one sorts it by its type: the body of a [PacketEAP]
// is for EAP, and the whole of a [PacketKey] for a [Supplicant] or an [Authenticator].
type Packet struct {
	Version uint8
	Type    PacketType
	Body    []byte
}

// ParsePacket reads an EAPOL packet of any type. Padding after it is ignored.
func ParsePacket(b []byte) (Packet, error) {
	if len(b) < packetHeaderLen || len(b)-packetHeaderLen < int(be.Uint16(b[2:])) {
		return Packet{}, ErrShortPacket
	}
	return Packet{Version: b[0], Type: PacketType(b[1]), Body: b[packetHeaderLen:][:be.Uint16(b[2:])]}, nil
}

// Bytes returns the packet.
func (p Packet) Bytes() []byte {
	b := newPacket(p.Version, p.Type, len(p.Body))
	copy(b[packetHeaderLen:], p.Body)
	return b
}

// newPacket returns a header, and zeros for a body.
func newPacket(version uint8, kind PacketType, bodyLen int) []byte {
	b := make([]byte, packetHeaderLen+bodyLen)
	b[0], b[1] = version, byte(kind)
	be.PutUint16(b[2:], uint16(bodyLen))
	return b
}
