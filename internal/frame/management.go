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

// CapabilityBits names them.
var CapabilityBits = []Bit{
	{uint64(CapESS), "ESS"}, {uint64(CapIBSS), "IBSS"}, {uint64(CapPrivacy), "Privacy"},
	{uint64(CapShortPreamble), "Short Preamble"}, {uint64(CapSpectrumMgmt), "Spectrum Management"}, {1 << 9, "QoS"},
	{uint64(CapShortSlot), "Short Slot Time"}, {1 << 11, "APSD"}, {uint64(CapRadioMeasure), "Radio Measurement"},
}

const (
	intervalAt, capabilityAt = 8, 10
	// BeaconFixedLen is the length of the fields before a beacon's elements.
	BeaconFixedLen = 12
)

// BeaconLayout has those fields (9.3.3.2). Like the others here, it counts from the start of the body.
var BeaconLayout = struct {
	Timestamp, Interval, Capability Field
}{
	Timestamp:  Field{"Timestamp", 0, 8},
	Interval:   Field{"Beacon interval", intervalAt, 2},
	Capability: Field{"Capabilities", capabilityAt, 2},
}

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
	return Beacon{
		Timestamp: le.Uint64(body), Interval: le.Uint16(body[intervalAt:]),
		Capability: Capability(le.Uint16(body[capabilityAt:])), Elements: body[BeaconFixedLen:],
	}, nil
}

// Append appends the body to b.
func (m Beacon) Append(b []byte) []byte {
	return append(appendFields(le.AppendUint64(b, m.Timestamp), m.Interval, uint16(m.Capability)), m.Elements...)
}

// SetTimestamp writes the timestamp into a built beacon or probe response, as a
// radio does at the moment of sending. It leaves any other frame alone.
func SetTimestamp(frame []byte, microseconds uint64) {
	if len(frame) >= HeaderLen+intervalAt && (Kind(frame[0]) == KindBeacon || Kind(frame[0]) == KindProbeResponse) {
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

// AuthLayout has its fixed fields (9.3.3.11).
var AuthLayout = struct {
	Algorithm, Transaction, Status Field
}{
	Algorithm:   Field{"Algorithm", 0, 2},
	Transaction: Field{"Transaction", 2, 2},
	Status:      Field{"Status", 4, 2},
}

// ParseAuth reads the body of an Authentication frame.
func ParseAuth(body []byte) (Auth, error) {
	l := &AuthLayout
	if !l.Status.isIn(body) {
		return Auth{}, ErrTruncated
	}
	return Auth{
		Algorithm: dot11.AuthAlgorithm(l.Algorithm.u16(body)), Transaction: l.Transaction.u16(body),
		Status: dot11.Status(l.Status.u16(body)), Data: l.Status.after(body),
	}, nil
}

// Append appends the body to b.
func (m Auth) Append(b []byte) []byte {
	l := &AuthLayout
	b, body := extend(b, l.Status.End())
	l.Algorithm.put(body, uint64(m.Algorithm))
	l.Transaction.put(body, uint64(m.Transaction))
	l.Status.put(body, uint64(m.Status))
	return append(b, m.Data...)
}

// AssocRequest is the body of an association or reassociation request.
type AssocRequest struct {
	Capability     Capability
	ListenInterval uint16
	CurrentAP      dot11.MAC // set only in a reassociation request
	Elements       Elements
}

// AssocRequestLayout has its fixed fields (9.3.3.5 and 7).
var AssocRequestLayout = struct {
	Capability, ListenInterval, CurrentAP Field
}{
	Capability:     Field{"Capabilities", 0, 2},
	ListenInterval: Field{"Listen interval", 2, 2},
	CurrentAP:      Field{"Current AP", 4, 6},
}

// ParseAssocRequest reads the body of a request of the given kind.
func ParseAssocRequest(kind Kind, body []byte) (AssocRequest, error) {
	l := &AssocRequestLayout
	last := l.ListenInterval
	if kind == KindReassocRequest {
		last = l.CurrentAP
	}
	if !last.isIn(body) {
		return AssocRequest{}, ErrTruncated
	}
	m := AssocRequest{
		Capability: Capability(l.Capability.u16(body)), ListenInterval: l.ListenInterval.u16(body),
		Elements: last.after(body),
	}
	copy(m.CurrentAP[:], body[l.CurrentAP.At:last.End()])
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
	l := &AssocRequestLayout
	b, body := extend(b, l.ListenInterval.End())
	l.Capability.put(body, uint64(m.Capability))
	l.ListenInterval.put(body, uint64(m.ListenInterval))
	if m.Kind() == KindReassocRequest {
		b = append(b, m.CurrentAP[:]...)
	}
	return append(b, m.Elements...)
}

// MaxAID is the highest association identifier.
const MaxAID = 2007

// AIDTopBits are set on the air, a leftover from the Duration/ID field.
const AIDTopBits = 0xc000

// AssocResponse is the body of an association or reassociation response.
type AssocResponse struct {
	Capability Capability
	Status     dot11.Status
	AID        uint16
	Elements   Elements
}

// AssocResponseLayout has its fixed fields (9.3.3.6).
var AssocResponseLayout = struct {
	Capability, Status, AID Field
}{
	Capability: Field{"Capabilities", 0, 2},
	Status:     Field{"Status", 2, 2},
	AID:        Field{"Association ID", 4, 2},
}

// ParseAssocResponse reads the body of an association or reassociation response.
func ParseAssocResponse(body []byte) (AssocResponse, error) {
	l := &AssocResponseLayout
	if !l.AID.isIn(body) {
		return AssocResponse{}, ErrTruncated
	}
	return AssocResponse{
		Capability: Capability(l.Capability.u16(body)), Status: dot11.Status(l.Status.u16(body)),
		AID: l.AID.u16(body) &^ AIDTopBits, Elements: l.AID.after(body),
	}, nil
}

// Append appends the body to b.
func (m AssocResponse) Append(b []byte) []byte {
	l := &AssocResponseLayout
	b, body := extend(b, l.AID.End())
	l.Capability.put(body, uint64(m.Capability))
	l.Status.put(body, uint64(m.Status))
	l.AID.put(body, uint64(m.AID|AIDTopBits))
	return append(b, m.Elements...)
}

// Deauth is the body of a Deauthentication or a Disassociation frame.
type Deauth struct {
	Reason   dot11.Reason
	Elements Elements
}

// ReasonField is its one fixed field.
var ReasonField = Field{"Reason", 0, 2}

// ParseDeauth reads the body of a Deauthentication or a Disassociation frame.
func ParseDeauth(body []byte) (Deauth, error) {
	if !ReasonField.isIn(body) {
		return Deauth{}, ErrTruncated
	}
	return Deauth{dot11.Reason(ReasonField.u16(body)), ReasonField.after(body)}, nil
}

// Append appends the body to b.
func (m Deauth) Append(b []byte) []byte {
	return append(ReasonField.append(b, uint64(m.Reason)), m.Elements...)
}

func appendFields(b []byte, fields ...uint16) []byte {
	for _, field := range fields {
		b = le.AppendUint16(b, field)
	}
	return b
}
