package frame

import "github.com/wifistack/wifistack/dot11"

// RMCapabilities is the content of an RM Enabled Capabilities element: the radio
// measurements of 802.11k that its sender takes part in (IEEE 802.11-2020 9.4.2.44).
type RMCapabilities uint64

// Radio measurement capabilities (table 9-179).
const (
	RMLinkMeasurement RMCapabilities = 1 << 0
	RMNeighborReport  RMCapabilities = 1 << 1
	RMBeaconPassive   RMCapabilities = 1 << 4
	RMBeaconActive    RMCapabilities = 1 << 5
	RMBeaconTable     RMCapabilities = 1 << 6
)

// RMCapabilitiesField is the element's one field.
var RMCapabilitiesField = FlagField{Field{"Capabilities", 0, 5}, []Bit{
	{uint64(RMLinkMeasurement), "Link Measurement"}, {uint64(RMNeighborReport), "Neighbor Report"},
	{uint64(RMBeaconPassive), "Passive Beacon Report"}, {uint64(RMBeaconActive), "Active Beacon Report"},
	{uint64(RMBeaconTable), "Beacon Table"}, {1 << 12, "LCI"},
}}

// RMCapabilities returns the RM Enabled Capabilities element.
func (es Elements) RMCapabilities() (RMCapabilities, bool) {
	if data, _ := es.Find(IDRMCapabilities); RMCapabilitiesField.isIn(data) {
		return RMCapabilities(RMCapabilitiesField.number(data)), true
	}
	return 0, false
}

// WithRMCapabilities appends an RM Enabled Capabilities element.
func (es Elements) WithRMCapabilities(c RMCapabilities) Elements {
	return es.withNumber(IDRMCapabilities, RMCapabilitiesField.Field, uint64(c))
}

// Measurement is how a Measurement Request element and its report both begin (9.4.2.20 and 21), a byte each.
type Measurement struct{ Token, Mode, Type uint8 }

// Bits of a request's mode, and of a report's.
const (
	MeasurementEnable = 1 << 1 // it asks for no report

	MeasurementIncapable = 1 << 1
	MeasurementRefused   = 1 << 2
)

// MeasurementRequest reports false for any other element.
func (e Element) MeasurementRequest() (Measurement, bool) {
	if data := e.Data(); len(data) >= 3 && e.ID() == IDMeasurementRequest {
		return Measurement{data[0], data[1], data[2]}, true
	}
	return Measurement{}, false
}

// WithEmptyReport appends the Measurement Report element that says why a request is not carried out.
func (es Elements) WithEmptyReport(request Measurement, mode uint8) Elements {
	return es.With(IDMeasurementReport, request.Token, mode, request.Type)
}

// BSSIDInfo is what a neighbour report says of an access point's abilities.
type BSSIDInfo uint32

// BSSID Information bits (figure 9-337).
const (
	InfoReachable      BSSIDInfo = 3
	InfoSameSecurity   BSSIDInfo = 1 << 2
	InfoSameKeyScope   BSSIDInfo = 1 << 3
	InfoSpectrumMgmt   BSSIDInfo = 1 << 4
	InfoQoS            BSSIDInfo = 1 << 5
	InfoAPSD           BSSIDInfo = 1 << 6
	InfoRadioMeasure   BSSIDInfo = 1 << 7
	InfoMobilityDomain BSSIDInfo = 1 << 10
	InfoHT             BSSIDInfo = 1 << 11
	InfoVHT            BSSIDInfo = 1 << 12
	InfoHE             BSSIDInfo = 1 << 14
)

// PHYType is a value of dot11PHYType.
type PHYType uint8

// The kinds of radio (annex C).
const (
	PHYOFDM PHYType = 4
	PHYERP  PHYType = 6
	PHYHT   PHYType = 7
	PHYVHT  PHYType = 9
	PHYHE   PHYType = 14
)

// NeighborReport is the content of the element that names an access point to roam to (9.4.2.36).
type NeighborReport struct {
	BSSID       dot11.MAC
	Info        BSSIDInfo
	Class       uint8 // see [OperatingClass]
	Channel     dot11.Channel
	PHY         PHYType
	Subelements Elements
}

// Subelements of a Neighbor Report element (table 9-173).
const (
	SubPreference  ElementID = 3
	SubTermination ElementID = 4
)

// NeighborReportLayout is the element's. Its subelements follow.
var NeighborReportLayout = struct {
	BSSID               Field
	Info                FlagField
	Class, Channel, PHY Field
}{
	BSSID: Field{"BSSID", 0, 6},
	Info: FlagField{Field{"BSSID information", 6, 4}, []Bit{
		{1 << 1, "Reachable"}, {uint64(InfoSameSecurity), "Same Security"},
		{uint64(InfoSameKeyScope), "Same Key Scope"}, {uint64(InfoSpectrumMgmt), "Spectrum Management"},
		{uint64(InfoQoS), "QoS"}, {uint64(InfoAPSD), "APSD"}, {uint64(InfoRadioMeasure), "Radio Measurement"},
		{uint64(InfoMobilityDomain), "Same Mobility Domain"}, {uint64(InfoHT), "HT"}, {uint64(InfoVHT), "VHT"},
		{1 << 13, "FTM"}, {uint64(InfoHE), "HE"},
	}},
	Class:   Field{"Operating class", 10, 1},
	Channel: Field{"Channel", 11, 1},
	PHY:     Field{"PHY type", 12, 1},
}

// TerminationLayout is that of [SubTermination].
var TerminationLayout = struct {
	TSF, Minutes Field
}{
	TSF:     Field{"Timestamp", 0, 8},
	Minutes: Field{"Duration", 8, 2},
}

// ParseNeighborReport reads a Neighbor Report element's data.
func ParseNeighborReport(data []byte) (NeighborReport, error) {
	l := &NeighborReportLayout
	if !l.PHY.isIn(data) {
		return NeighborReport{}, ErrTruncated
	}
	return NeighborReport{
		BSSID: l.BSSID.mac(data), Info: BSSIDInfo(l.Info.u32(data)), Class: l.Class.u8(data),
		Channel: dot11.Channel(l.Channel.u8(data)), PHY: PHYType(l.PHY.u8(data)), Subelements: l.PHY.after(data),
	}, nil
}

// Bytes returns the element's data.
func (n NeighborReport) Bytes() []byte {
	l := &NeighborReportLayout
	data := make([]byte, l.PHY.End()+len(n.Subelements))
	copy(l.BSSID.of(data), n.BSSID[:])
	l.Info.put(data, uint64(n.Info))
	l.Class.put(data, uint64(n.Class))
	l.Channel.put(data, uint64(n.Channel))
	l.PHY.put(data, uint64(n.PHY))
	copy(l.PHY.after(data), n.Subelements)
	return data
}

// Freq returns the neighbour's primary frequency, or 0 if there is no such channel.
// The channel's number decides if the class is not a global one.
func (n NeighborReport) Freq() dot11.Freq {
	const firstGlobalClass, lastChannel2GHz = 81, 14
	if n.Class < firstGlobalClass && n.Channel > lastChannel2GHz {
		return n.Channel.Freq(dot11.Band5GHz)
	}
	return n.Channel.Freq(classBand(n.Class))
}

// Preference returns how much the sender wants the station to go there: 255 most, and 0 not at all.
func (n NeighborReport) Preference() (uint8, bool) {
	if data, _ := n.Subelements.Find(SubPreference); len(data) > 0 {
		return data[0], true
	}
	return 0, false
}

// WithPreference returns a copy that has the given BSS Transition Candidate Preference, and no other.
func (n NeighborReport) WithPreference(preference uint8) NeighborReport {
	n.Subelements = append(Elements{}.With(SubPreference, preference), n.Subelements.Without(SubPreference)...)
	return n
}

// NeighborReports returns all Neighbor Report elements that are whole.
func (es Elements) NeighborReports() []NeighborReport {
	var reports []NeighborReport
	for e := range es.All() {
		if report, err := ParseNeighborReport(e.Data()); e.ID() == IDNeighborReport && err == nil {
			reports = append(reports, report)
		}
	}
	return reports
}

// WithNeighborReports appends one Neighbor Report element for each report.
func (es Elements) WithNeighborReports(reports ...NeighborReport) Elements {
	for _, report := range reports {
		es = es.With(IDNeighborReport, report.Bytes()...)
	}
	return es
}

// Radio measurement actions (table 9-362).
const (
	ActionNeighborRequest  = 4
	ActionNeighborResponse = 5
)

// NeighborRequest is the body of the Action frame that asks an access point for its neighbours (9.6.6.6).
type NeighborRequest struct {
	Token    uint8
	Elements Elements // with an SSID element to ask for another network than the current one
}

// ParseNeighborRequest reads an Action frame's body; any other action is [ErrMalformed].
func ParseNeighborRequest(body []byte) (NeighborRequest, error) {
	if err := checkAction(body, CategoryRadioMeasurement, ActionNeighborRequest, 3); err != nil {
		return NeighborRequest{}, err
	}
	return NeighborRequest{Token: body[2], Elements: body[3:]}, nil
}

// Append appends the body to b.
func (m NeighborRequest) Append(b []byte) []byte {
	return append(append(b, byte(CategoryRadioMeasurement), ActionNeighborRequest, m.Token), m.Elements...)
}

// NeighborResponse is the body of the answer to a [NeighborRequest] (9.6.6.7).
type NeighborResponse struct {
	Token   uint8
	Reports []NeighborReport
}

// ParseNeighborResponse reads an Action frame's body; any other action is [ErrMalformed].
func ParseNeighborResponse(body []byte) (NeighborResponse, error) {
	if err := checkAction(body, CategoryRadioMeasurement, ActionNeighborResponse, 3); err != nil {
		return NeighborResponse{}, err
	}
	return NeighborResponse{Token: body[2], Reports: Elements(body[3:]).NeighborReports()}, nil
}

// Append appends the body to b.
func (m NeighborResponse) Append(b []byte) []byte {
	b = append(b, byte(CategoryRadioMeasurement), ActionNeighborResponse, m.Token)
	return Elements(b).WithNeighborReports(m.Reports...)
}
