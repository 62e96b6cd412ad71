package dissect

import (
	"cmp"

	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/nlnames"
)

// tdlsFrames is by action (IEEE 802.11-2020 9.6.12).
var tdlsFrames = map[frame.TDLSAction]actionFrame{
	frame.TDLSSetupRequest:     {"TDLS setup request", withToken(tdlsOffer)},
	frame.TDLSSetupResponse:    {"TDLS setup response", tdlsAnswer(tdlsOffer)},
	frame.TDLSSetupConfirm:     {"TDLS setup confirm", tdlsAnswer(trailing)},
	frame.TDLSTeardown:         {"TDLS teardown", tdlsTeardown},
	frame.TDLSSwitchRequest:    {"TDLS channel switch request", nil},
	frame.TDLSSwitchResponse:   {"TDLS channel switch response", statusFirst},
	frame.TDLSDiscoveryRequest: {"TDLS discovery request", withToken(trailing)},
}

var asTDLSOperation = enum(nlnames.Enum{"DISCOVERY_REQ", "SETUP", "TEARDOWN", "ENABLE_LINK", "DISABLE_LINK"})

// tunneled reads an Action frame that travels as a packet.
func tunneled(r *reader) string {
	const tdls = 2
	kinds := names{1: "Fast BSS Transition", tdls: "TDLS"}
	if kind := r.le("Payload type", 1, kinds.numbered); kind != tdls {
		return kinds.name(kind)
	}
	r.le("Category", 1, categories.numbered)
	kind := tdlsFrames[frame.TDLSAction(r.le("Action", 1, decimal))]
	if kind.fields == nil {
		return cmp.Or(kind.name, "TDLS")
	}
	return phrase(kind.name, kind.fields(r))
}

func tdlsOffer(r *reader) string {
	r.le("Capabilities", 2, capabilities.flags)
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
	r.field("BSSID", 6, mac)
	return r.field("Initiator", 6, mac) + " → " + r.field("Responder", 6, mac)
}
