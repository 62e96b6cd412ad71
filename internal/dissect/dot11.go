package dissect

import (
	"fmt"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
)

// frameOnAir reads an 802.11 frame (IEEE 802.11-2020 clause 9).
func frameOnAir(r *reader) string { return macFrame(r, frame.Flags(r.peek(2)[1])&frame.Protected != 0) }

// frameInKernel reads a frame that is not yet, or no longer, encrypted, whatever its header says.
func frameInKernel(r *reader) string { return macFrame(r, false) }

func macFrame(r *reader, encrypted bool) string {
	kind, flags := frame.Kind(r.peek(2)[0]), frame.Flags(r.peek(2)[1])
	whole := r.data
	route := r.group("MAC header", func(r *reader) string { return macHeader(r, kind, flags) })
	var content string
	switch {
	case encrypted:
		content = encryptedBody(r)
	case kind.IsManagement():
		content = r.group(kind.String(), func(r *reader) string { return managementBody(r, kind) })
	case kind.HasPayload():
		content = meshPayload(r, whole)
	}
	return phrase(kind.String(), content, route)
}

func macHeader(r *reader, kind frame.Kind, flags frame.Flags) string {
	r.field("Type", 1, func([]byte) string { return kind.String() })
	r.le("Flags", 1, frameFlags.flags)
	r.le("Duration", 2, unit("µs"))
	to := r.field("Receiver", 6, mac)
	if kind == frame.KindACK || kind == frame.KindCTS {
		return "to " + to
	}
	route := r.field("Transmitter", 6, mac) + " → " + to
	if kind.IsControl() {
		return route
	}
	third := "BSSID"
	switch {
	case kind.IsData() && flags&frame.ToDS != 0:
		third = "Destination"
	case kind.IsData() && flags&frame.FromDS != 0:
		third = "Source"
	}
	r.field(third, 6, mac)
	r.le("Sequence number", 2, func(v uint64) string {
		if fragment := v & 15; fragment != 0 {
			return fmt.Sprintf("%d, fragment %d", v>>4, fragment)
		}
		return decimal(v >> 4)
	})
	if (frame.Header{Kind: kind, Flags: flags}).HasAddr4() {
		r.field("Source", 6, mac)
	}
	if kind.IsQoS() {
		r.le("QoS control", 2, func(v uint64) string { return "TID " + decimal(v&15) })
	}
	if flags&frame.Order != 0 && (kind.IsQoS() || kind.IsManagement()) {
		r.le("HT control", 4, hexNumber)
	}
	return route
}

// managementBody follows 9.3.3.
func managementBody(r *reader, kind frame.Kind) string {
	var fixed string
	switch kind {
	case frame.KindBeacon, frame.KindProbeResponse:
		r.le("Timestamp", 8, unit("µs"))
		r.le("Beacon interval", 2, unit("TU"))
		r.le("Capabilities", 2, capabilities.flags)
	case frame.KindAssocRequest, frame.KindReassocRequest:
		r.le("Capabilities", 2, capabilities.flags)
		r.le("Listen interval", 2, unit("beacons"))
		if kind == frame.KindReassocRequest {
			r.field("Current AP", 6, mac)
		}
	case frame.KindAssocResponse, frame.KindReassocResponse:
		r.le("Capabilities", 2, capabilities.flags)
		fixed = statuses.numbered(r.le("Status", 2, statuses.numbered))
		r.le("Association ID", 2, func(v uint64) string { return decimal(v & 0x3fff) })
	case frame.KindDeauth, frame.KindDisassoc:
		fixed = reasons.numbered(r.le("Reason", 2, reasons.numbered))
	case frame.KindAuth:
		return authentication(r, dot11.AuthAlgorithm(r.le("Algorithm", 2, algorithms.numbered)))
	case frame.KindAction:
		return action(r)
	case frame.KindProbeRequest:
	default:
		return ""
	}
	return phrase(fixed, elements(r))
}

// authentication reads what follows the algorithm (9.3.3.11).
func authentication(r *reader, algorithm dot11.AuthAlgorithm) string {
	steps := names{1: "request", 2: "response"}
	switch algorithm {
	case dot11.AuthSAE:
		steps = names{1: "Commit", 2: "Confirm"}
	case dot11.AuthSharedKey:
		steps = names{1: "request", 2: "challenge", 3: "answer", 4: "result"}
	default:
	}
	step := r.le("Transaction", 2, steps.numbered)
	status := dot11.Status(r.le("Status", 2, statuses.numbered))
	summary := algorithms.name(uint64(algorithm)) + " " + steps.name(step)
	if status != dot11.StatusSuccess {
		summary = phrase(summary, statuses.numbered(uint64(status)))
	}
	switch {
	case algorithm != dot11.AuthSAE:
		elements(r)
	case r.more() && step == 1:
		saeCommit(r, status)
	case r.more() && step == 2:
		r.le("Send-confirm", 2, decimal)
		r.tail("Confirm", hexBytes)
	}
	return summary
}

func saeCommit(r *reader, status dot11.Status) {
	const p256, size = 19, 32
	switch group := r.le("Group", 2, groups.numbered); {
	case status == dot11.StatusAntiCloggingToken:
		r.tail("Anti-clogging token", hexBytes)
		return
	case group != p256 || !r.more():
		return
	}
	// Hunting-and-pecking puts a token first, and only the frame's length gives it away.
	if extra := len(r.data) - 3*size; status == dot11.StatusSuccess && extra > 0 {
		if after := frame.Elements(r.data[3*size:]); !after.Valid() || frame.ElementID(after[0]) != frame.IDExtension {
			r.field("Anti-clogging token", extra, hexBytes)
		}
	}
	r.field("Scalar", size, hexBytes)
	r.field("Element x", size, hexBytes)
	r.field("Element y", size, hexBytes)
	elements(r)
}
