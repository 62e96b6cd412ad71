package dissect

import (
	"fmt"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
)

// frameOnAir reads an 802.11 frame (IEEE 802.11-2020 clause 9).
func frameOnAir(r *reader) string { return macFrame(r, r.peekControl().IsProtected()) }

// peekControl returns a header with only its kind and its flags.
func (r *reader) peekControl() frame.Header {
	l := &frame.HeaderLayout
	control := r.peek(l.Flags.End())
	return frame.Header{Kind: frame.Kind(control[l.Kind.At]), Flags: frame.Flags(control[l.Flags.At])}
}

// frameInKernel reads a frame that is not yet, or no longer, encrypted, whatever its header says.
func frameInKernel(r *reader) string { return macFrame(r, false) }

func macFrame(r *reader, encrypted bool) string {
	kind, whole := r.peekControl().Kind, r.data
	route := r.group("MAC header", macHeader)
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

func macHeader(r *reader) string {
	l, h := &frame.HeaderLayout, r.peekControl()
	r.bytes(l.Kind, func([]byte) string { return h.Kind.String() })
	r.flags(l.Flags)
	r.number(l.Duration, unit("µs"))
	to := r.bytes(l.Addr1, mac)
	if h.Len() == l.Addr1.End() {
		return "to " + to
	}
	route := r.bytes(l.Addr2, mac) + " → " + to
	if h.Len() == l.Addr2.End() {
		return route
	}
	third := l.Addr3
	switch {
	case h.Kind.IsData() && h.Flags&frame.ToDS != 0:
		third.Name = "Destination"
	case h.Kind.IsData() && h.Flags&frame.FromDS != 0:
		third.Name = "Source"
	}
	r.bytes(third, mac)
	r.number(l.Sequence, sequenceNumber)
	if h.HasAddr4() {
		r.bytes(l.Addr4, mac)
	}
	if h.Kind.IsQoS() {
		r.number(l.QoS, func(v uint64) string { return "TID " + decimal(v&frame.TIDMask) })
	}
	if h.HasHTControl() {
		r.number(l.HTControl, hexNumber)
	}
	return route
}

func sequenceNumber(v uint64) string {
	if fragment := v & frame.FragmentMask; fragment != 0 {
		return fmt.Sprintf("%d, fragment %d", v>>frame.FragmentBits, fragment)
	}
	return decimal(v >> frame.FragmentBits)
}

// managementBody follows 9.3.3.
func managementBody(r *reader, kind frame.Kind) string {
	var fixed string
	switch kind {
	case frame.KindBeacon, frame.KindProbeResponse:
		l := &frame.BeaconLayout
		r.number(l.Timestamp, unit("µs"))
		r.number(l.Interval, unit("TU"))
		r.number(l.Capability, capabilities)
	case frame.KindAssocRequest, frame.KindReassocRequest:
		l := &frame.AssocRequestLayout
		r.number(l.Capability, capabilities)
		r.number(l.ListenInterval, unit("beacons"))
		if kind == frame.KindReassocRequest {
			r.bytes(l.CurrentAP, mac)
		}
	case frame.KindAssocResponse, frame.KindReassocResponse:
		l := &frame.AssocResponseLayout
		r.number(l.Capability, capabilities)
		fixed = r.shown(l.Status, statuses.numbered)
		r.number(l.AID, func(v uint64) string { return decimal(v &^ frame.AIDTopBits) })
	case frame.KindDeauth, frame.KindDisassoc:
		fixed = r.shown(frame.ReasonField, reasons.numbered)
	case frame.KindAuth:
		return authentication(r, dot11.AuthAlgorithm(r.number(frame.AuthLayout.Algorithm, algorithms.numbered)))
	case frame.KindAction:
		return action(r)
	case frame.KindProbeRequest:
	default:
		return ""
	}
	return phrase(fixed, elements(r))
}

// authentication reads what follows the algorithm.
func authentication(r *reader, algorithm dot11.AuthAlgorithm) string {
	l := &frame.AuthLayout
	r.resumeAfter(l.Algorithm)
	steps := names{1: "request", 2: "response"}
	switch algorithm {
	case dot11.AuthSAE:
		steps = names{1: "Commit", 2: "Confirm"}
	case dot11.AuthSharedKey:
		steps = names{1: "request", 2: "challenge", 3: "answer", 4: "result"}
	default:
	}
	step := r.number(l.Transaction, steps.numbered)
	status := dot11.Status(r.number(l.Status, statuses.numbered))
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
