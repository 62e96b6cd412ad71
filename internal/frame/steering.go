package frame

import "github.com/wifistack/wifistack/dot11"

// The WNM actions of 802.11v's BSS transition management (IEEE 802.11-2020 table 9-424).
const (
	ActionBTMQuery    = 6
	ActionBTMRequest  = 7
	ActionBTMResponse = 8
)

// BTMQuery is the body of the Action frame by which a station asks where to roam (9.6.13.8).
type BTMQuery struct {
	Token      uint8
	Reason     uint8 // table 9-198
	Candidates []NeighborReport
}

// ParseBTMQuery reads an Action frame's body; any other action is [ErrMalformed].
func ParseBTMQuery(body []byte) (BTMQuery, error) {
	if err := checkAction(body, CategoryWNM, ActionBTMQuery, 4); err != nil {
		return BTMQuery{}, err
	}
	return BTMQuery{Token: body[2], Reason: body[3], Candidates: Elements(body[4:]).NeighborReports()}, nil
}

// Append appends the body to b.
func (m BTMQuery) Append(b []byte) []byte {
	b = append(b, byte(CategoryWNM), ActionBTMQuery, m.Token, m.Reason)
	return Elements(b).WithNeighborReports(m.Candidates...)
}

// BTMMode is the Request Mode field of a [BTMRequest].
type BTMMode uint8

// Request Mode bits (figure 9-924).
const (
	BTMPreferredList       BTMMode = 1 << iota // the candidates are in order of preference
	BTMAbridged                                // an access point that is not listed is not wanted
	BTMDisassocImminent                        // the station is disassociated when the timer runs out
	BTMTermination                             // the access point is shutting down
	BTMESSDisassocImminent                     // the station's session with the whole network ends
)

// BTMRequest is the body of the Action frame by which an access point asks a station to roam (9.6.13.9).
type BTMRequest struct {
	Token         uint8
	Mode          BTMMode
	DisassocTimer uint16 // in beacon intervals
	Validity      uint8  // of the candidates, in beacon intervals
	// With [BTMTermination]: the access point's clock when it stops, and for how many minutes.
	TerminationTSF     uint64
	TerminationMinutes uint16
	SessionURL         string // with [BTMESSDisassocImminent]
	Candidates         []NeighborReport
}

const terminationLen = 12

// ParseBTMRequest reads an Action frame's body; any other action is [ErrMalformed].
func ParseBTMRequest(body []byte) (BTMRequest, error) {
	if err := checkAction(body, CategoryWNM, ActionBTMRequest, 7); err != nil {
		return BTMRequest{}, err
	}
	m := BTMRequest{Token: body[2], Mode: BTMMode(body[3]), DisassocTimer: le.Uint16(body[4:]), Validity: body[6]}
	rest := body[7:]
	if m.Mode&BTMTermination != 0 {
		if len(rest) < terminationLen {
			return BTMRequest{}, ErrTruncated
		}
		m.TerminationTSF, m.TerminationMinutes = le.Uint64(rest[2:]), le.Uint16(rest[10:])
		rest = rest[terminationLen:]
	}
	if m.Mode&BTMESSDisassocImminent != 0 {
		if len(rest) == 0 || len(rest) <= int(rest[0]) {
			return BTMRequest{}, ErrTruncated
		}
		end := 1 + int(rest[0])
		m.SessionURL, rest = string(rest[1:end]), rest[end:]
	}
	m.Candidates = Elements(rest).NeighborReports()
	return m, nil
}

// Append appends the body to b. A URL is cut off after 255 bytes.
func (m BTMRequest) Append(b []byte) []byte {
	b = append(b, byte(CategoryWNM), ActionBTMRequest, m.Token, byte(m.Mode))
	es := Elements(append(le.AppendUint16(b, m.DisassocTimer), m.Validity))
	if m.Mode&BTMTermination != 0 {
		es = es.With(SubTermination, le.AppendUint16(le.AppendUint64(nil, m.TerminationTSF), m.TerminationMinutes)...)
	}
	if m.Mode&BTMESSDisassocImminent != 0 {
		url := m.SessionURL[:min(len(m.SessionURL), MaxElementLen)]
		es = append(append(es, byte(len(url))), url...)
	}
	return es.WithNeighborReports(m.Candidates...)
}

// BTMStatus is a station's verdict on a [BTMRequest].
type BTMStatus uint8

// The verdicts (table 9-428).
const (
	BTMAccept BTMStatus = iota
	BTMRejectUnspecified
	BTMRejectTooFewBeacons
	BTMRejectNoCapacity
	BTMRejectTermination
	BTMRejectDelayTermination
	BTMRejectOwnCandidates
	BTMRejectNoCandidates
	BTMRejectLeavingESS
)

// BTMResponse is the body of the answer to a [BTMRequest] (9.6.13.10).
type BTMResponse struct {
	Token            uint8
	Status           BTMStatus
	TerminationDelay uint8     // in minutes
	Target           dot11.MAC // with [BTMAccept]
	Candidates       []NeighborReport
}

// ParseBTMResponse reads an Action frame's body; any other action is [ErrMalformed].
func ParseBTMResponse(body []byte) (BTMResponse, error) {
	if err := checkAction(body, CategoryWNM, ActionBTMResponse, 5); err != nil {
		return BTMResponse{}, err
	}
	m, rest := BTMResponse{Token: body[2], Status: BTMStatus(body[3]), TerminationDelay: body[4]}, body[5:]
	if m.Status == BTMAccept {
		if len(rest) < len(m.Target) {
			return BTMResponse{}, ErrTruncated
		}
		m.Target, rest = dot11.MAC(rest), rest[len(m.Target):]
	}
	m.Candidates = Elements(rest).NeighborReports()
	return m, nil
}

// Append appends the body to b.
func (m BTMResponse) Append(b []byte) []byte {
	b = append(b, byte(CategoryWNM), ActionBTMResponse, m.Token, byte(m.Status), m.TerminationDelay)
	if m.Status == BTMAccept {
		b = append(b, m.Target[:]...)
	}
	return Elements(b).WithNeighborReports(m.Candidates...)
}
