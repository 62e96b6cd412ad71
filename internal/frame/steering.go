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

// BTMQueryLayout counts from the start of the body, as do those of the other Action frames.
var BTMQueryLayout = struct {
	Token, Reason Field
}{
	Token:  Field{"Dialog token", 2, 1},
	Reason: Field{"Reason", 3, 1},
}

// ParseBTMQuery reads an Action frame's body; any other action is [ErrMalformed].
func ParseBTMQuery(body []byte) (BTMQuery, error) {
	l := &BTMQueryLayout
	if err := checkAction(body, CategoryWNM, ActionBTMQuery, l.Reason.End()); err != nil {
		return BTMQuery{}, err
	}
	candidates := Elements(l.Reason.after(body)).NeighborReports()
	return BTMQuery{Token: l.Token.u8(body), Reason: l.Reason.u8(body), Candidates: candidates}, nil
}

// Append appends the body to b.
func (m BTMQuery) Append(b []byte) []byte {
	l := &BTMQueryLayout
	b, body := beginAction(b, CategoryWNM, ActionBTMQuery, l.Reason.End())
	l.Token.put(body, uint64(m.Token))
	l.Reason.put(body, uint64(m.Reason))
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

// BTMRequestLayout has the fields that are always there.
var BTMRequestLayout = struct {
	Token           Field
	Mode            FlagField
	Timer, Validity Field
}{
	Token: Field{"Dialog token", 2, 1},
	Mode: FlagField{Field{"Request mode", 3, 1}, []Bit{
		{uint64(BTMPreferredList), "candidates"}, {uint64(BTMAbridged), "abridged"},
		{uint64(BTMDisassocImminent), "disassociation imminent"}, {uint64(BTMTermination), "BSS termination"},
		{uint64(BTMESSDisassocImminent), "ESS disassociation imminent"},
	}},
	Timer:    Field{"Disassociation timer", 4, 2},
	Validity: Field{"Validity interval", 6, 1},
}

// ParseBTMRequest reads an Action frame's body; any other action is [ErrMalformed].
func ParseBTMRequest(body []byte) (BTMRequest, error) {
	l, tl := &BTMRequestLayout, &TerminationLayout
	if err := checkAction(body, CategoryWNM, ActionBTMRequest, l.Validity.End()); err != nil {
		return BTMRequest{}, err
	}
	m := BTMRequest{
		Token: l.Token.u8(body), Mode: BTMMode(l.Mode.u8(body)),
		DisassocTimer: l.Timer.u16(body), Validity: l.Validity.u8(body),
	}
	rest := l.Validity.after(body)
	if m.Mode&BTMTermination != 0 {
		data := Element(rest).Data()
		if !tl.Minutes.isIn(data) {
			return BTMRequest{}, ErrTruncated
		}
		m.TerminationTSF, m.TerminationMinutes = tl.TSF.number(data), tl.Minutes.u16(data)
		rest = tl.Minutes.after(data)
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
	l, tl := &BTMRequestLayout, &TerminationLayout
	b, body := beginAction(b, CategoryWNM, ActionBTMRequest, l.Validity.End())
	l.Token.put(body, uint64(m.Token))
	l.Mode.put(body, uint64(m.Mode))
	l.Timer.put(body, uint64(m.DisassocTimer))
	l.Validity.put(body, uint64(m.Validity))
	es := Elements(b)
	if m.Mode&BTMTermination != 0 {
		var data []byte
		es, data = es.withRoom(SubTermination, tl.Minutes.End())
		tl.TSF.put(data, m.TerminationTSF)
		tl.Minutes.put(data, uint64(m.TerminationMinutes))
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

// BTMResponseLayout has the target only with [BTMAccept].
var BTMResponseLayout = struct {
	Token, Status, Delay, Target Field
}{
	Token:  Field{"Dialog token", 2, 1},
	Status: Field{"Status", 3, 1},
	Delay:  Field{"Termination delay", 4, 1},
	Target: Field{"Target BSSID", 5, 6},
}

// ParseBTMResponse reads an Action frame's body; any other action is [ErrMalformed].
func ParseBTMResponse(body []byte) (BTMResponse, error) {
	l := &BTMResponseLayout
	if err := checkAction(body, CategoryWNM, ActionBTMResponse, l.Delay.End()); err != nil {
		return BTMResponse{}, err
	}
	m := BTMResponse{Token: l.Token.u8(body), Status: BTMStatus(l.Status.u8(body)), TerminationDelay: l.Delay.u8(body)}
	rest := l.Delay.after(body)
	if m.Status == BTMAccept {
		if !l.Target.isIn(body) {
			return BTMResponse{}, ErrTruncated
		}
		m.Target, rest = l.Target.mac(body), l.Target.after(body)
	}
	m.Candidates = Elements(rest).NeighborReports()
	return m, nil
}

// Append appends the body to b.
func (m BTMResponse) Append(b []byte) []byte {
	l := &BTMResponseLayout
	b, body := beginAction(b, CategoryWNM, ActionBTMResponse, l.Delay.End())
	l.Token.put(body, uint64(m.Token))
	l.Status.put(body, uint64(m.Status))
	l.Delay.put(body, uint64(m.TerminationDelay))
	if m.Status == BTMAccept {
		b = append(b, m.Target[:]...)
	}
	return Elements(b).WithNeighborReports(m.Candidates...)
}
