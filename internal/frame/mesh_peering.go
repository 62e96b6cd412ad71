package frame

import "github.com/wifistack/wifistack/dot11"

// PeeringAction is the second byte of a self-protected Action frame's body.
type PeeringAction uint8

// The messages by which two mesh stations make and end a link (IEEE 802.11-2020 9.6.15).
const (
	PeeringOpen PeeringAction = iota + 1
	PeeringConfirm
	PeeringClose
)

func (a PeeringAction) String() string {
	switch a {
	case PeeringOpen:
		return "Mesh Peering Open"
	case PeeringConfirm:
		return "Mesh Peering Confirm"
	case PeeringClose:
		return "Mesh Peering Close"
	}
	return "Self-protected Action"
}

// FixedLen returns the length of the body before its elements.
func (a PeeringAction) FixedLen() int {
	switch a {
	case PeeringOpen:
		return 4
	case PeeringConfirm:
		return 6
	default:
		return 2
	}
}

// Peering is the body of one of those messages, in a mesh without security.
type Peering struct {
	Action PeeringAction
	AID    uint16 // in a Confirm: the receiver's place in the sender's TIM
	// LocalID is the sender's number for the link. PeerID is the receiver's, or 0 if the sender does not know it.
	LocalID, PeerID uint16
	Reason          dot11.Reason // in a Close
	// Elements are all of them if parsed. To be appended, they are those before the Mesh Peering Management element.
	Elements Elements
}

// ParsePeering reads an Action frame's body; any other action is [ErrMalformed].
func ParsePeering(body []byte) (Peering, error) {
	if len(body) < 2 || len(body) < PeeringAction(body[1]).FixedLen() {
		return Peering{}, ErrTruncated
	}
	action := PeeringAction(body[1])
	m := Peering{Action: action, Elements: body[action.FixedLen():]}
	ids := m.Elements.Get(IDMeshPeering).Data() // after two bytes that name the protocol
	switch {
	case Category(body[0]) != CategorySelfProtected:
		return Peering{}, ErrMalformed
	case action == PeeringOpen && len(ids) == 4:
	case action == PeeringConfirm && len(ids) == 6:
		m.AID, m.PeerID = le.Uint16(body[4:]), le.Uint16(ids[4:])
	case action == PeeringClose && len(ids) == 6:
		m.Reason = dot11.Reason(le.Uint16(ids[4:]))
	case action == PeeringClose && len(ids) == 8:
		m.PeerID, m.Reason = le.Uint16(ids[4:]), dot11.Reason(le.Uint16(ids[6:]))
	default:
		return Peering{}, ErrMalformed
	}
	m.LocalID = le.Uint16(ids[2:])
	return m, nil
}

// Append appends the body to b. More elements may follow.
func (m Peering) Append(b []byte) []byte {
	const noCapabilities, withoutSecurity = 0, 0
	b = append(b, byte(CategorySelfProtected), byte(m.Action))
	ids := appendFields(nil, withoutSecurity, m.LocalID)
	switch {
	case m.Action == PeeringOpen:
		b = appendFields(b, noCapabilities)
	case m.Action == PeeringConfirm:
		b, ids = appendFields(b, noCapabilities, m.AID), appendFields(ids, m.PeerID)
	case m.PeerID != 0:
		ids = appendFields(ids, m.PeerID, uint16(m.Reason))
	default:
		ids = appendFields(ids, uint16(m.Reason))
	}
	return Elements(append(b, m.Elements...)).With(IDMeshPeering, ids...)
}
