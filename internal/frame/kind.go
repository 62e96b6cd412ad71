package frame

import "strconv"

// Kind is a frame's type and subtype: the first byte of its Frame Control
// field, and so also the frame type that nl80211 registers.
type Kind uint8

// Frame kinds (IEEE 802.11-2020 table 9-1).
const (
	KindAssocRequest    Kind = 0x00
	KindAssocResponse   Kind = 0x10
	KindReassocRequest  Kind = 0x20
	KindReassocResponse Kind = 0x30
	KindProbeRequest    Kind = 0x40
	KindProbeResponse   Kind = 0x50
	KindBeacon          Kind = 0x80
	KindDisassoc        Kind = 0xa0
	KindAuth            Kind = 0xb0
	KindDeauth          Kind = 0xc0
	KindAction          Kind = 0xd0

	KindBlockAckRequest Kind = 0x84
	KindPSPoll          Kind = 0xa4
	KindRTS             Kind = 0xb4
	KindCTS             Kind = 0xc4
	KindACK             Kind = 0xd4

	KindData    Kind = 0x08
	KindNull    Kind = 0x48
	KindQoSData Kind = 0x88
	KindQoSNull Kind = 0xc8
)

const (
	versionMask    = 0x03
	typeMask       = 0x0c
	typeManagement = 0x00
	typeControl    = 0x04
	typeData       = 0x08
	subtypeNoData  = 0x40
	subtypeQoS     = 0x80
)

// IsManagement reports whether k is a management frame.
func (k Kind) IsManagement() bool { return k&typeMask == typeManagement }

// IsControl reports whether k is a control frame.
func (k Kind) IsControl() bool { return k&typeMask == typeControl }

// IsData reports whether k is of the data type, which includes null frames.
func (k Kind) IsData() bool { return k&typeMask == typeData }

// IsQoS reports whether k's header has a QoS Control field.
func (k Kind) IsQoS() bool { return k.IsData() && k&subtypeQoS != 0 }

// HasPayload reports whether k is a data frame that carries a packet.
func (k Kind) HasPayload() bool { return k.IsData() && k&subtypeNoData == 0 }

// String returns the standard's name for k.
func (k Kind) String() string {
	switch k {
	case KindAssocRequest:
		return "Association Request"
	case KindAssocResponse:
		return "Association Response"
	case KindReassocRequest:
		return "Reassociation Request"
	case KindReassocResponse:
		return "Reassociation Response"
	case KindProbeRequest:
		return "Probe Request"
	case KindProbeResponse:
		return "Probe Response"
	case KindBeacon:
		return "Beacon"
	case KindDisassoc:
		return "Disassociation"
	case KindAuth:
		return "Authentication"
	case KindDeauth:
		return "Deauthentication"
	case KindAction:
		return "Action"
	case KindBlockAckRequest:
		return "Block Ack Request"
	case KindPSPoll:
		return "PS-Poll"
	case KindRTS:
		return "RTS"
	case KindCTS:
		return "CTS"
	case KindACK:
		return "ACK"
	case KindData:
		return "Data"
	case KindNull:
		return "Null"
	case KindQoSData:
		return "QoS Data"
	case KindQoSNull:
		return "QoS Null"
	}
	return "type " + strconv.Itoa(int(k&typeMask>>2)) + " subtype " + strconv.Itoa(int(k>>4))
}

// Flags is the second byte of the Frame Control field.
type Flags uint8

// Frame Control flags (IEEE 802.11-2020 figure 9-3).
const (
	ToDS Flags = 1 << iota
	FromDS
	MoreFragments
	Retry
	PowerSave
	MoreData
	Protected
	Order
)
