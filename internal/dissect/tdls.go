package dissect

import (
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/nlnames"
)

// tdlsBody reads what follows the action.
func tdlsBody(r *reader, action frame.TDLSAction) string {
	var outcome string
	for _, field := range action.Layout() {
		switch field {
		case frame.TDLSToken:
			r.number(field, decimal)
		case frame.TDLSStatus:
			outcome = r.shown(field, statuses.numbered)
		case frame.TDLSReason:
			outcome = r.shown(field, reasons.numbered)
		case frame.TDLSCapability:
			r.number(field, capabilities)
		}
	}
	return phrase(outcome, trailing(r))
}

func tdlsDiscoveryResponse(r *reader) string { return tdlsBody(r, frame.TDLSDiscoveryResponse) }

func asTDLSOperation() attribute {
	return enum(nlnames.Enum{"DISCOVERY_REQ", "SETUP", "TEARDOWN", "ENABLE_LINK", "DISABLE_LINK"})
}

// tunneled reads an Action frame that travels as a packet.
func tunneled(r *reader) string {
	const tdls = 2
	kinds := names{1: "Fast BSS Transition", tdls: "TDLS"}
	if kind := r.le("Payload type", 1, kinds.numbered); kind != tdls {
		return kinds.name(kind)
	}
	r.le("Category", 1, categories.numbered)
	action := frame.TDLSAction(r.le("Action", 1, decimal))
	name := "TDLS " + action.String()
	if action.Layout() == nil || action == frame.TDLSDiscoveryResponse { // which never travels so
		return name
	}
	return phrase(name, tdlsBody(r, action))
}

func linkIdentifier(r *reader) string {
	l := &frame.LinkIdentifierLayout
	r.bytes(l.BSSID, mac)
	return r.bytes(l.Initiator, mac) + " → " + r.bytes(l.Responder, mac)
}
