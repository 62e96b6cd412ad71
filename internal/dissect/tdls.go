package dissect

import (
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/nlnames"
)

// tdlsFields follows IEEE 802.11-2020 9.6.12. It is nil for plain bytes.
func tdlsFields(action frame.TDLSAction) decoder {
	return map[frame.TDLSAction]decoder{
		frame.TDLSSetupRequest:     withToken(tdlsOffer),
		frame.TDLSSetupResponse:    tdlsAnswer(tdlsOffer),
		frame.TDLSSetupConfirm:     tdlsAnswer(trailing),
		frame.TDLSTeardown:         tdlsTeardown,
		frame.TDLSSwitchResponse:   statusFirst,
		frame.TDLSDiscoveryRequest: withToken(trailing),
	}[action]
}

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
	name, fields := "TDLS "+action.String(), tdlsFields(action)
	if fields == nil {
		return name
	}
	return phrase(name, fields(r))
}

func tdlsOffer(r *reader) string {
	r.le("Capabilities", 2, capabilities)
	return trailing(r)
}

func tdlsAnswer(rest decoder) decoder {
	return func(r *reader) string {
		status := r.le("Status", 2, statuses.numbered)
		return phrase(statuses.numbered(status), withToken(rest)(r))
	}
}

func tdlsTeardown(r *reader) string {
	return phrase(reasons.numbered(r.le("Reason", 2, reasons.numbered)), trailing(r))
}

func linkIdentifier(r *reader) string {
	l := &frame.LinkIdentifierLayout
	r.bytes(l.BSSID, mac)
	return r.bytes(l.Initiator, mac) + " → " + r.bytes(l.Responder, mac)
}
