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

// PeeringFrameLayout has the fixed fields of a Confirm. An Open has only the first, and a Close neither.
var PeeringFrameLayout = struct {
	Capability, AID Field
}{
	Capability: Field{"Capabilities", 2, 2},
	AID:        Field{"Association ID", 4, 2},
}

// PeeringLayout is that of the Mesh Peering Management element (9.4.2.101). The last three fields are optional.
var PeeringLayout = struct {
	Protocol, LocalID, PeerID, Reason, PMK Field
}{
	Protocol: Field{"Protocol", 0, 2},
	LocalID:  Field{"Local link ID", 2, 2},
	PeerID:   Field{"Peer link ID", 0, 2},
	Reason:   Field{"Reason", 0, 2},
	PMK:      Field{"Chosen PMK", 0, pmkidLen},
}

// FixedLen returns the length of the body before its elements.
func (a PeeringAction) FixedLen() int {
	switch a {
	case PeeringOpen:
		return PeeringFrameLayout.Capability.End()
	case PeeringConfirm:
		return PeeringFrameLayout.AID.End()
	default:
		return ActionLayout.Action.End()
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
	l, data := &PeeringLayout, m.Elements.Get(IDMeshPeering).Data()
	if Category(body[0]) != CategorySelfProtected || !l.LocalID.isIn(data) {
		return Peering{}, ErrMalformed
	}
	m.LocalID = l.LocalID.u16(data)
	switch rest := l.LocalID.after(data); {
	case action == PeeringOpen && len(rest) == 0:
	case action == PeeringConfirm && len(rest) == l.PeerID.Len:
		m.AID, m.PeerID = PeeringFrameLayout.AID.u16(body), l.PeerID.u16(rest)
	case action == PeeringClose && len(rest) == l.Reason.Len:
		m.Reason = dot11.Reason(l.Reason.u16(rest))
	case action == PeeringClose && len(rest) == l.PeerID.Len+l.Reason.Len:
		m.PeerID, m.Reason = l.PeerID.u16(rest), dot11.Reason(l.Reason.u16(l.PeerID.after(rest)))
	default:
		return Peering{}, ErrMalformed
	}
	return m, nil
}

// Append appends the body to b. More elements may follow. The capabilities stay 0, as does the protocol.
func (m Peering) Append(b []byte) []byte {
	l := &PeeringLayout
	b, body := beginAction(b, CategorySelfProtected, byte(m.Action), m.Action.FixedLen())
	data := make([]byte, l.LocalID.End(), MaxElementLen)
	l.LocalID.put(data, uint64(m.LocalID))
	switch {
	case m.Action == PeeringOpen:
	case m.Action == PeeringConfirm:
		PeeringFrameLayout.AID.put(body, uint64(m.AID))
		data = l.PeerID.append(data, uint64(m.PeerID))
	case m.PeerID != 0:
		data = l.Reason.append(l.PeerID.append(data, uint64(m.PeerID)), uint64(m.Reason))
	default:
		data = l.Reason.append(data, uint64(m.Reason))
	}
	return Elements(append(b, m.Elements...)).With(IDMeshPeering, data...)
}
