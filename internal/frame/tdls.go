package frame

import (
	"cmp"
	"strconv"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/phy"
)

// Two stations of one access point set up a tunneled direct link (IEEE 802.11-2020 11.20) with
// Action frames that are wrapped in packets, so that the access point relays them unawares.
const (
	EtherTypeTDLS EtherType = 0x890d
	CategoryTDLS  Category  = 12
	tdlsPayload             = 2 // the first byte of such a packet; 1 is a fast transition's
)

// The elements of TDLS.
const (
	IDLinkIdentifier ElementID = 101
	IDAID            ElementID = 197
)

// LinkIdentifierLayout is that element's (9.4.2.61).
var LinkIdentifierLayout = struct {
	BSSID, Initiator, Responder Field
}{
	BSSID:     Field{"BSSID", 0, 6},
	Initiator: Field{"Initiator", 6, 6},
	Responder: Field{"Responder", 12, 6},
}

// AIDField is the one field of the other.
var AIDField = Field{"AID", 0, 2}

// TDLSAction says which frame of TDLS it is (table 9-389).
type TDLSAction uint8

// The actions.
const (
	TDLSSetupRequest     TDLSAction = 0
	TDLSSetupResponse    TDLSAction = 1
	TDLSSetupConfirm     TDLSAction = 2
	TDLSTeardown         TDLSAction = 3
	TDLSSwitchRequest    TDLSAction = 5
	TDLSSwitchResponse   TDLSAction = 6
	TDLSDiscoveryRequest TDLSAction = 10
	// TDLSDiscoveryResponse is a public Action frame. It goes directly, which shows that the peer is in range.
	TDLSDiscoveryResponse TDLSAction = 14
)

func (a TDLSAction) String() string {
	names := map[TDLSAction]string{
		TDLSSetupRequest: "setup request", TDLSSetupResponse: "setup response", TDLSSetupConfirm: "setup confirm",
		TDLSSwitchRequest: "channel switch request", TDLSSwitchResponse: "channel switch response",
		TDLSDiscoveryRequest: "discovery request", TDLSDiscoveryResponse: "discovery response",
		TDLSTeardown: "teardown",
	}
	return cmp.Or(names[a], "action "+strconv.Itoa(int(a)))
}

// The fixed fields of TDLS.
var (
	TDLSToken      = Field{"Dialog token", 0, 1}
	TDLSStatus     = Field{"Status", 0, 2}
	TDLSReason     = Field{"Reason", 0, 2}
	TDLSCapability = Field{"Capabilities", 0, 2}
)

// Layout returns the fields between the action and the elements (9.6.12), or nil if they are not known.
func (a TDLSAction) Layout() []Field {
	switch a {
	case TDLSSetupRequest, TDLSDiscoveryResponse:
		return []Field{TDLSToken, TDLSCapability}
	case TDLSSetupResponse:
		return []Field{TDLSStatus, TDLSToken, TDLSCapability}
	case TDLSSetupConfirm:
		return []Field{TDLSStatus, TDLSToken}
	case TDLSTeardown:
		return []Field{TDLSReason}
	case TDLSSwitchResponse:
		return []Field{TDLSStatus}
	case TDLSDiscoveryRequest:
		return []Field{TDLSToken}
	default:
		return nil
	}
}

// TDLS is a frame of that protocol. Which fields are on the air depends on Action.
type TDLS struct {
	Action     TDLSAction
	Token      uint8
	Status     uint16 // in a teardown, the reason
	Capability Capability
	Elements   Elements
}

// Append appends a packet's payload to b or, for a discovery response, an Action frame's body.
func (m TDLS) Append(b []byte) []byte {
	if m.Action == TDLSDiscoveryResponse {
		b = append(b, byte(CategoryPublic), byte(m.Action))
	} else {
		b = append(b, tdlsPayload, byte(CategoryTDLS), byte(m.Action))
	}
	for _, field := range m.Action.Layout() {
		switch field {
		case TDLSToken:
			b = field.append(b, uint64(m.Token))
		case TDLSStatus, TDLSReason:
			b = field.append(b, uint64(m.Status))
		case TDLSCapability:
			b = field.append(b, uint64(m.Capability))
		}
	}
	return append(b, m.Elements...)
}

// TDLSAction returns which frame of TDLS a packet holds, and false if it holds none.
func (e Ethernet) TDLSAction() (TDLSAction, bool) {
	p := e.Payload
	if e.Type != EtherTypeTDLS || len(p) < 3 || p[0] != tdlsPayload || Category(p[1]) != CategoryTDLS {
		return 0, false
	}
	return TDLSAction(p[2]), true
}

// WithLinkIdentifier appends the element that names a direct link.
func (es Elements) WithLinkIdentifier(bssid, initiator, responder dot11.MAC) Elements {
	l := &LinkIdentifierLayout
	es, data := es.withRoom(IDLinkIdentifier, l.Responder.End())
	copy(l.BSSID.of(data), bssid[:])
	copy(l.Initiator.of(data), initiator[:])
	copy(l.Responder.of(data), responder[:])
	return es
}

// WithAID appends the association identifier that the sender has from its access point.
func (es Elements) WithAID(aid uint16) Elements { return es.withNumber(IDAID, AIDField, uint64(aid)) }

// WithOwnClass appends a Supported Operating Classes element that has only the global class of a channel (table E-4).
func (es Elements) WithOwnClass(span phy.Span) Elements {
	class := OperatingClass(span.Primary)
	switch band := span.Primary.Band(); {
	case span.Width == dot11.Width20:
	case band == dot11.Band6GHz:
		class += uint8(span.Width)
	case span.Width >= dot11.Width80:
		class = 128 + uint8(span.Width-dot11.Width80)
	default:
		class = map[uint8]uint8{81: 83, 115: 116, 118: 119, 121: 122, 124: 126, 125: 126}[class]
		if !span.SecondaryAbove() {
			class++
		}
	}
	return es.With(IDOperatingClasses, class, class)
}
