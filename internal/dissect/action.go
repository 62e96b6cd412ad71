package dissect

import (
	"cmp"
	"fmt"
	"sync"

	"github.com/wifistack/wifistack/internal/frame"
)

// actionFrame says how to show one kind of Action frame (IEEE 802.11-2020 9.6).
type actionFrame struct {
	name   string
	fields decoder // of what follows the category and the action; nil for plain bytes
}

func action(r *reader) string {
	const vendorProtected, vendor = 126, 127
	category := r.number(frame.ActionLayout.Category, categories.numbered)
	if category == vendor || category == vendorProtected {
		r.field("OUI", 3, hexBytes)
		return categories.name(category)
	}
	kind := actionFrames()[category][uint64(r.peek(1)[0])]
	r.number(frame.ActionLayout.Action, func(v uint64) string {
		if kind.name == "" {
			return decimal(v)
		}
		return fmt.Sprintf("%s (%d)", kind.name, v)
	})
	name := cmp.Or(kind.name, categories.name(category))
	if kind.fields == nil {
		return name
	}
	return phrase(name, kind.fields(r))
}

// actionFrames is by category, then by action.
var actionFrames = sync.OnceValue(func() map[uint64]map[uint64]actionFrame {
	return map[uint64]map[uint64]actionFrame{
		0: {
			0: {"Measurement request", withToken(trailing)}, 1: {"Measurement report", withToken(trailing)},
			2: {"TPC request", withToken(trailing)}, 3: {"TPC report", withToken(trailing)},
			4: {"Channel switch", trailing},
		},
		1: {
			0: {"ADDTS request", withToken(trailing)}, 1: {"ADDTS response", withToken(statusFirst)},
			2: {"DELTS", nil}, 4: {"QoS Map Configure", trailing},
		},
		3: {
			0: {"ADDBA request", addBARequest},
			1: {"ADDBA response", addBAResponse}, 2: {"DELBA", delBA},
		},
		4: {
			0: {"20/40 BSS Coexistence", trailing}, 4: {"Extended channel switch", extendedSwitchFrame},
			9: {"Vendor specific", vendorPublicAction}, 10: {"GAS initial request", withToken(nil)},
			11: {"GAS initial response", withToken(nil)}, 12: {"GAS comeback request", withToken(nil)},
			13: {"GAS comeback response", withToken(nil)}, 14: {"TDLS discovery response", tdlsDiscoveryResponse},
		},
		5: {
			0: {"Radio measurement request", withToken(measurementRequest)},
			1: {"Radio measurement report", withToken(trailing)},
			2: {"Link measurement request", withToken(nil)}, 3: {"Link measurement report", withToken(nil)},
			4: {"Neighbor report request", withToken(trailing)},
			5: {"Neighbor report response", withToken(neighborList)},
		},
		6: {1: {"FT request", ftAddresses(trailing)}, 2: {"FT response", ftAddresses(statusFirst)}},
		7: {0: {"Notify channel width", notifyWidth}, 1: {"SM power save", nil}},
		8: {0: {"SA Query request", saQuery}, 1: {"SA Query response", saQuery}},
		10: {
			6: {"BSS transition query", transitionQuery},
			7: {"BSS transition request", transitionRequest},
			8: {"BSS transition response", transitionResponse},
		},
		13: meshActions(), 15: selfProtectedActions(),
		17: {0: {"WMM ADDTS request", wmmAction}, 1: {"WMM ADDTS response", wmmAction}, 2: {"WMM DELTS", wmmAction}},
		21: {2: {"Operating mode notification", operatingMode}},
	}
})

// trailing reads the elements that end a frame.
func trailing(r *reader) string {
	elements(r)
	return ""
}

// withToken reads the number that pairs a response with its request, and then the rest.
func withToken(rest decoder) decoder {
	return func(r *reader) string {
		r.le("Dialog token", 1, decimal)
		if rest == nil {
			return ""
		}
		return rest(r)
	}
}

func statusFirst(r *reader) string {
	return phrase(statuses.numbered(r.le("Status", 2, statuses.numbered)), trailing(r))
}

func saQuery(r *reader) string {
	r.number(frame.SAQueryLayout.ID, hexNumber)
	return ""
}

func blockAckParameters(v uint64) string {
	tid, window := frame.AddBAParameters(uint16(v))
	return fmt.Sprintf("TID %d, %d buffers", tid, window)
}

func addBARequest(r *reader) string {
	l := &frame.AddBARequestLayout
	r.number(l.Token, decimal)
	parameters := r.shown(l.Parameters, blockAckParameters)
	r.number(l.Timeout, unit("TU"))
	r.number(l.Start, func(v uint64) string { return decimal(v >> frame.FragmentBits) })
	return phrase(parameters, trailing(r))
}

func addBAResponse(r *reader) string {
	l := &frame.AddBAResponseLayout
	r.number(l.Token, decimal)
	status := r.shown(l.Status, statuses.numbered)
	parameters := r.shown(l.Parameters, blockAckParameters)
	r.number(l.Timeout, unit("TU"))
	return phrase(status, parameters, trailing(r))
}

func delBA(r *reader) string {
	l := &frame.DelBALayout
	return phrase(r.shown(l.Parameters, delBAParameters), r.shown(l.Reason, reasons.numbered))
}

func delBAParameters(v uint64) string {
	tid, fromSender := frame.DelBAParameters(uint16(v))
	if fromSender {
		return fmt.Sprintf("TID %d, from the originator", tid)
	}
	return fmt.Sprintf("TID %d, from the recipient", tid)
}

func extendedSwitchFrame(r *reader) string { return phrase(extendedChannelSwitch(r), trailing(r)) }

func measurementRequest(r *reader) string {
	r.le("Repetitions", 2, decimal)
	return trailing(r)
}

func ftAddresses(rest decoder) decoder {
	return func(r *reader) string {
		r.field("Station", 6, mac)
		return phrase("for "+r.field("Target AP", 6, mac), rest(r))
	}
}

func notifyWidth(r *reader) string {
	widths := names{0: "20 MHz", 1: "any width"}
	return widths.name(r.le("Channel width", 1, widths.numbered))
}

func wmmAction(r *reader) string {
	r.le("Dialog token", 1, decimal)
	r.le("Status", 1, names{0: "accepted", 1: "invalid parameters", 3: "refused"}.numbered)
	return trailing(r)
}

func operatingMode(r *reader) string {
	return operatingModeField(r.le("Operating mode", 1, operatingModeField))
}

func operatingModeField(v uint64) string {
	mode := frame.OperatingMode(v)
	return fmt.Sprintf("%d MHz, %s", mode.Width().MHz(), count(int(mode.Streams()), "stream"))
}
