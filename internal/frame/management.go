package frame

import "github.com/wifistack/wifistack/dot11"

// Capability is the Capability Information field.
type Capability uint16

// Capability bits (IEEE 802.11-2020 9.4.1.4).
const (
	CapESS           Capability = 1 << 0
	CapIBSS          Capability = 1 << 1
	CapPrivacy       Capability = 1 << 4
	CapShortPreamble Capability = 1 << 5
	CapSpectrumMgmt  Capability = 1 << 8
	CapShortSlot     Capability = 1 << 10
	CapRadioMeasure  Capability = 1 << 12
)

// BeaconFixedLen is the length of the fields before a beacon's elements.
const BeaconFixedLen = 12

// Beacon is the body of a beacon or a probe response. The body of a probe
// request is just [Elements].
type Beacon struct {
	Timestamp  uint64 // microseconds
	Interval   uint16 // time units of 1,024 microseconds
	Capability Capability
	Elements   Elements
}

// ParseBeacon reads the body of a beacon or a probe response.
func ParseBeacon(body []byte) (Beacon, error) {
	if len(body) < BeaconFixedLen {
		return Beacon{}, ErrTruncated
	}
	return Beacon{le.Uint64(body), le.Uint16(body[8:]), Capability(le.Uint16(body[10:])), body[BeaconFixedLen:]}, nil
}

// Append appends the body to b.
func (m Beacon) Append(b []byte) []byte {
	return append(appendFields(le.AppendUint64(b, m.Timestamp), m.Interval, uint16(m.Capability)), m.Elements...)
}

// SetTimestamp writes the timestamp into a built beacon or probe response, as a
// radio does at the moment of sending. It leaves any other frame alone.
func SetTimestamp(frame []byte, microseconds uint64) {
	if len(frame) >= HeaderLen+8 && (Kind(frame[0]) == KindBeacon || Kind(frame[0]) == KindProbeResponse) {
		le.PutUint64(frame[HeaderLen:], microseconds)
	}
}

// Auth is the body of an Authentication frame.
type Auth struct {
	Algorithm   dot11.AuthAlgorithm
	Transaction uint16
	Status      dot11.Status
	Data        []byte // SAE's fields, then any elements
}

// ParseAuth reads the body of an Authentication frame.
func ParseAuth(body []byte) (Auth, error) {
	if len(body) < 6 {
		return Auth{}, ErrTruncated
	}
	return Auth{dot11.AuthAlgorithm(le.Uint16(body)), le.Uint16(body[2:]), dot11.Status(le.Uint16(body[4:])), body[6:]}, nil
}

// Append appends the body to b.
func (m Auth) Append(b []byte) []byte {
	return append(appendFields(b, uint16(m.Algorithm), m.Transaction, uint16(m.Status)), m.Data...)
}

// AssocRequest is the body of an association or reassociation request.
type AssocRequest struct {
	Capability     Capability
	ListenInterval uint16
	CurrentAP      dot11.MAC // set only in a reassociation request
	Elements       Elements
}

// ParseAssocRequest reads the body of a request of the given kind.
func ParseAssocRequest(kind Kind, body []byte) (AssocRequest, error) {
	fixed := 4
	if kind == KindReassocRequest {
		fixed += 6
	}
	if len(body) < fixed {
		return AssocRequest{}, ErrTruncated
	}
	m := AssocRequest{Capability: Capability(le.Uint16(body)), ListenInterval: le.Uint16(body[2:]), Elements: body[fixed:]}
	copy(m.CurrentAP[:], body[4:fixed])
	return m, nil
}

// Kind returns the kind of frame that carries this body.
func (m AssocRequest) Kind() Kind {
	if m.CurrentAP.IsZero() {
		return KindAssocRequest
	}
	return KindReassocRequest
}

// Append appends the body to b.
func (m AssocRequest) Append(b []byte) []byte {
	b = appendFields(b, uint16(m.Capability), m.ListenInterval)
	if m.Kind() == KindReassocRequest {
		b = append(b, m.CurrentAP[:]...)
	}
	return append(b, m.Elements...)
}

// MaxAID is the highest association identifier.
const MaxAID = 2007

// aidTopBits are set on the air, a leftover from the Duration/ID field.
const aidTopBits = 0xc000

// AssocResponse is the body of an association or reassociation response.
type AssocResponse struct {
	Capability Capability
	Status     dot11.Status
	AID        uint16
	Elements   Elements
}

// ParseAssocResponse reads the body of an association or reassociation response.
func ParseAssocResponse(body []byte) (AssocResponse, error) {
	if len(body) < 6 {
		return AssocResponse{}, ErrTruncated
	}
	return AssocResponse{Capability(le.Uint16(body)), dot11.Status(le.Uint16(body[2:])), le.Uint16(body[4:]) &^ aidTopBits, body[6:]}, nil
}

// Append appends the body to b.
func (m AssocResponse) Append(b []byte) []byte {
	return append(appendFields(b, uint16(m.Capability), uint16(m.Status), m.AID|aidTopBits), m.Elements...)
}

// Deauth is the body of a Deauthentication or a Disassociation frame.
type Deauth struct {
	Reason   dot11.Reason
	Elements Elements
}

// ParseDeauth reads the body of a Deauthentication or a Disassociation frame.
func ParseDeauth(body []byte) (Deauth, error) {
	if len(body) < 2 {
		return Deauth{}, ErrTruncated
	}
	return Deauth{dot11.Reason(le.Uint16(body)), body[2:]}, nil
}

// Append appends the body to b.
func (m Deauth) Append(b []byte) []byte {
	return append(le.AppendUint16(b, uint16(m.Reason)), m.Elements...)
}

// Category is the first byte of an Action frame's body.
type Category uint8

// Action categories (IEEE 802.11-2020 table 9-51).
const (
	CategorySpectrum         Category = 0
	CategoryBlockAck         Category = 3
	CategoryPublic           Category = 4
	CategoryRadioMeasurement Category = 5
	CategoryFT               Category = 6
	CategoryHT               Category = 7
	CategorySAQuery          Category = 8
	CategoryWNM              Category = 10
	CategoryUnprotectedWNM   Category = 11
	CategorySelfProtected    Category = 15
	CategoryUnprotectedDMG   Category = 20
	CategoryVHT              Category = 21
	CategoryVendor           Category = 127
)

// IsRobust reports whether management frame protection covers f, given that it
// is in use (IEEE 802.11-2020 12.2.7).
func (f Frame) IsRobust() bool {
	if f.Kind != KindAction {
		return f.Kind == KindDeauth || f.Kind == KindDisassoc
	}
	if f.IsProtected() {
		return true
	}
	if len(f.Body) == 0 {
		return false
	}
	switch Category(f.Body[0]) {
	case CategoryPublic, CategoryHT, CategoryUnprotectedWNM, CategorySelfProtected,
		CategoryUnprotectedDMG, CategoryVHT, CategoryVendor:
		return false
	default:
		return true
	}
}

// SAQuery is the body of the Action frame that asks a peer whether it still has the keys.
type SAQuery struct {
	Response bool
	ID       uint16
}

// ParseSAQuery reads an Action frame's body; any other action is [ErrMalformed].
func ParseSAQuery(body []byte) (SAQuery, error) {
	if len(body) < 4 {
		return SAQuery{}, ErrTruncated
	}
	if Category(body[0]) != CategorySAQuery || body[1] > 1 {
		return SAQuery{}, ErrMalformed
	}
	return SAQuery{Response: body[1] == 1, ID: le.Uint16(body[2:])}, nil
}

// Append appends the body to b.
func (m SAQuery) Append(b []byte) []byte {
	var action byte
	if m.Response {
		action = 1
	}
	return le.AppendUint16(append(b, byte(CategorySAQuery), action), m.ID)
}

func appendFields(b []byte, fields ...uint16) []byte {
	for _, field := range fields {
		b = le.AppendUint16(b, field)
	}
	return b
}
