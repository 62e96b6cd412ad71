package dissect

import (
	"cmp"
	"encoding/binary"

	"github.com/wifistack/wifistack/internal/frame"
)

var (
	phyTypes = names{
		frame.PHYOFDM: "802.11a", 5: "802.11b", frame.PHYERP: "802.11g", frame.PHYHT: "802.11n",
		frame.PHYVHT: "802.11ac", frame.PHYHE: "802.11ax",
	}
	// IEEE 802.11-2020 tables 9-428 and 9-198.
	transitionOutcomes = names{
		0: "accept", 1: "reject", 2: "too few beacons", 3: "no capacity", 4: "termination unwanted",
		5: "termination delay wanted", 6: "own candidates", 7: "no suitable candidates", 8: "leaving the network",
	}
	transitionReasons = names{
		0: "unspecified", 1: "frame loss", 2: "delay", 5: "load balancing", 6: "better access point found",
		16: "low signal", 19: "candidates included", 20: "leaving the network",
	}
)

func extendedCapabilities(b []byte) string {
	first := unsigned(b[:min(8, len(b))], binary.LittleEndian)
	return brief([]string{hexBytes(b), masks(frame.ExtendedCapabilityBits).list(first)}, ": ")
}

func measurementCapabilities(r *reader) string { return r.flagNames(frame.RMCapabilitiesField) }

func mobilityDomain(r *reader) string {
	l := &frame.MobilityDomainLayout
	return phrase(r.bytes(l.ID, hexBytes), r.flagNames(l.Policy))
}

// ownSubelements reads the subelements that end an element, whose numbers mean something only there.
func ownSubelements(r *reader, kinds map[frame.ElementID]element) string {
	var summaries []string
	for r.more() && !r.short {
		id, _ := r.peekElement()
		e, known := kinds[id]
		e.name = cmp.Or(e.name, "Subelement "+decimal(uint64(id)))
		value := e.read(r)
		if known {
			summaries = append(summaries, e.name+" "+value)
		}
	}
	return phrase(summaries...)
}

func fastTransition(r *reader) string {
	l := &frame.FastTransitionLayout
	r.flags(l.Control)
	r.number(l.Protected, decimal)
	r.bytes(l.MIC, hexBytes)
	r.bytes(l.ANonce, hexBytes)
	r.bytes(l.SNonce, hexBytes)
	return ownSubelements(r, map[frame.ElementID]element{
		frame.SubR1KH: {name: "R1KH-ID", value: mac},
		frame.SubR0KH: {name: "R0KH-ID", value: text},
		frame.SubGTK:  {name: "GTK", fields: wrappedGTK},
		frame.SubIGTK: {name: "IGTK", fields: wrappedIGTK},
	})
}

func wrappedGTK(r *reader) string {
	l := &frame.GTKLayout
	id := r.shown(l.ID, decimal)
	r.number(l.Length, decimal)
	r.number(l.PN, decimal)
	r.bytes(l.Wrapped, byteCount)
	return id
}

func wrappedIGTK(r *reader) string {
	l := &frame.IGTKLayout
	id := r.shown(l.ID, decimal)
	r.number(l.PN, decimal)
	r.number(l.Length, decimal)
	r.bytes(l.Wrapped, byteCount)
	return id
}

func neighborReport(r *reader) string {
	l := &frame.NeighborReportLayout
	bssid := r.bytes(l.BSSID, mac)
	r.flags(l.Info)
	r.number(l.Class, decimal)
	where := bssid + " on channel " + r.shown(l.Channel, decimal)
	r.number(l.PHY, phyTypes.numbered)
	return phrase(where, ownSubelements(r, map[frame.ElementID]element{
		frame.SubPreference:  {name: "Preference", value: number(decimal).value},
		frame.SubTermination: termination(),
	}))
}

func termination() element {
	return element{name: "BSS Termination", fields: func(r *reader) string {
		r.number(frame.TerminationLayout.TSF, unit("µs"))
		return "for " + r.shown(frame.TerminationLayout.Minutes, unit("minutes"))
	}}
}

// neighborList reads the elements that end a frame, and counts the access points that they name.
func neighborList(r *reader) string {
	reports := frame.Elements(r.data).NeighborReports()
	elements(r)
	return count(len(reports), "access point")
}

func transitionQuery(r *reader) string {
	l := &frame.BTMQueryLayout
	r.number(l.Token, decimal)
	return phrase(transitionReasons.name(r.number(l.Reason, transitionReasons.numbered)), trailing(r))
}

func transitionRequest(r *reader) string {
	l := &frame.BTMRequestLayout
	r.number(l.Token, decimal)
	mode := r.flags(l.Mode)
	r.number(l.Timer, unit("beacons"))
	r.number(l.Validity, unit("beacons"))
	if frame.BTMMode(mode)&frame.BTMTermination != 0 {
		termination().read(r)
	}
	if frame.BTMMode(mode)&frame.BTMESSDisassocImminent != 0 {
		r.field("Session URL", int(r.le("URL length", 1, decimal)), text)
	}
	return phrase(masks(l.Mode.Bits).list(mode), trailing(r))
}

func transitionResponse(r *reader) string {
	l := &frame.BTMResponseLayout
	r.number(l.Token, decimal)
	status := r.number(l.Status, transitionOutcomes.numbered)
	r.number(l.Delay, unit("minutes"))
	if frame.BTMStatus(status) == frame.BTMAccept {
		return phrase(transitionOutcomes.name(status), r.bytes(l.Target, mac), trailing(r))
	}
	return phrase(transitionOutcomes.numbered(status), trailing(r))
}
