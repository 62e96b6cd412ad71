package dissect

import (
	"cmp"
	"encoding/binary"
	"fmt"

	"github.com/wifistack/wifistack/internal/frame"
)

var (
	extendedCapabilityBits = bits{
		0: "20/40 Coexistence", 2: "Extended Channel Switching", 12: "Proxy ARP", 17: "WNM Sleep",
		frame.ExtCapBSSTransition: "BSS Transition", 22: "Multiple BSSID", 25: "SSID List", 31: "Interworking",
		"QoS Map", 37: "TDLS", 46: "WNM Notification", 48: "UTF-8 SSID", 54: "SCS", 62: "Operating Mode Notification",
		frame.ExtCapTDLSWider: "TDLS Wider Bandwidth",
	}
	measurementBits = bits{
		"Link Measurement", "Neighbor Report", 4: "Passive Beacon Report", "Active Beacon Report", "Beacon Table",
		12: "LCI",
	}
	neighborBits = bits{
		1: "Reachable", "Same Security", "Same Key Scope", "Spectrum Management", "QoS", "APSD", "Radio Measurement",
		10: "Same Mobility Domain", "HT", "VHT", "FTM", "HE",
	}
	phyTypes = names{
		uint64(frame.PHYOFDM): "802.11a", 5: "802.11b", uint64(frame.PHYERP): "802.11g", uint64(frame.PHYHT): "802.11n",
		uint64(frame.PHYVHT): "802.11ac", uint64(frame.PHYHE): "802.11ax",
	}
	transitionModes = bits{
		"candidates", "abridged", "disassociation imminent", "BSS termination", "ESS disassociation imminent",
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
	named := unsigned(b[:min(8, len(b))], binary.LittleEndian)
	return brief([]string{hexBytes(b), extendedCapabilityBits.list(named)}, ": ")
}

func measurementCapabilities(r *reader) string {
	return measurementBits.list(r.le("Capabilities", 5, measurementBits.flags))
}

func mobilityDomain(r *reader) string {
	policy := bits{"over the DS", "resource requests"}
	id := r.field("Domain", len(frame.DomainID{}), hexBytes)
	return phrase(id, policy.list(r.le("Policy", 1, policy.flags)))
}

// ownSubelements reads the subelements that end an element, whose numbers mean something only there.
func ownSubelements(r *reader, kinds map[frame.ElementID]element) string {
	var summaries []string
	for r.more() && !r.short {
		id, size := frame.ElementID(r.data[0]), int(r.peek(2)[1])
		e, known := kinds[id]
		e.name = cmp.Or(e.name, "Subelement "+decimal(uint64(id)))
		value := e.read(r, size, 0)
		if known {
			summaries = append(summaries, e.name+" "+value)
		}
	}
	return phrase(summaries...)
}

// fastTransition follows IEEE 802.11-2020 9.4.2.47.
func fastTransition(r *reader) string {
	var t frame.FastTransition
	r.le("MIC control", 1, bits{"RSNXE Used"}.flags)
	r.le("Elements under the MIC", 1, decimal)
	r.field("MIC", len(t.MIC), hexBytes)
	r.field("ANonce", len(t.ANonce), hexBytes)
	r.field("SNonce", len(t.SNonce), hexBytes)
	return ownSubelements(r, map[frame.ElementID]element{
		frame.SubR1KH: {name: "R1KH-ID", value: mac},
		frame.SubR0KH: {name: "R0KH-ID", value: text},
		frame.SubGTK:  {name: "GTK", fields: wrappedGTK},
		frame.SubIGTK: {name: "IGTK", fields: wrappedIGTK},
	})
}

func wrappedGTK(r *reader) string {
	id := r.le("Key ID", 2, decimal)
	r.le("Key length", 1, decimal)
	r.le("Packet number", 8, decimal)
	r.tail("Encrypted key", byteCount)
	return decimal(id)
}

func wrappedIGTK(r *reader) string {
	id := r.le("Key ID", 2, decimal)
	r.le("Packet number", 6, decimal)
	r.le("Key length", 1, decimal)
	r.tail("Encrypted key", byteCount)
	return decimal(id)
}

// neighborReport follows 9.4.2.36.
func neighborReport(r *reader) string {
	bssid := r.field("BSSID", 6, mac)
	r.le("BSSID information", 4, neighborBits.flags)
	r.le("Operating class", 1, decimal)
	where := fmt.Sprintf("%s on channel %d", bssid, r.le("Channel", 1, decimal))
	r.le("PHY type", 1, phyTypes.numbered)
	return phrase(where, ownSubelements(r, map[frame.ElementID]element{
		frame.SubPreference:  {name: "Preference", value: number(decimal).value},
		frame.SubTermination: termination(),
	}))
}

func termination() element {
	return element{name: "BSS Termination", fields: func(r *reader) string {
		r.le("Timestamp", 8, unit("µs"))
		return "for " + unit("minutes")(r.le("Duration", 2, unit("minutes")))
	}}
}

// neighborList reads the elements that end a frame, and counts the access points that they name.
func neighborList(r *reader) string {
	reports := frame.Elements(r.data).NeighborReports()
	elements(r)
	return count(len(reports), "access point")
}

// transitionQuery follows 9.6.13.8, and the next two the sections after it.
func transitionQuery(r *reader) string {
	return phrase(transitionReasons.name(r.le("Reason", 1, transitionReasons.numbered)), trailing(r))
}

func transitionRequest(r *reader) string {
	mode := r.le("Request mode", 1, transitionModes.flags)
	r.le("Disassociation timer", 2, unit("beacons"))
	r.le("Validity interval", 1, unit("beacons"))
	if frame.BTMMode(mode)&frame.BTMTermination != 0 {
		termination().read(r, int(r.peek(2)[1]), 0)
	}
	if frame.BTMMode(mode)&frame.BTMESSDisassocImminent != 0 {
		r.field("Session URL", int(r.le("URL length", 1, decimal)), text)
	}
	return phrase(transitionModes.list(mode), trailing(r))
}

func transitionResponse(r *reader) string {
	status := r.le("Status", 1, transitionOutcomes.numbered)
	r.le("Termination delay", 1, unit("minutes"))
	if frame.BTMStatus(status) == frame.BTMAccept {
		return phrase(transitionOutcomes.name(status), r.field("Target BSSID", 6, mac), trailing(r))
	}
	return phrase(transitionOutcomes.numbered(status), trailing(r))
}
