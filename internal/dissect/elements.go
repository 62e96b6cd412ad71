package dissect

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"strconv"
	"strings"

	"github.com/wifistack/wifistack/internal/frame"
)

// element says how to show one kind of element (IEEE 802.11-2020 9.4.2).
type element struct {
	name    string
	subtype frame.Field // zero if it has none
	// At most one of these is set: value, if one line says it all.
	value  func([]byte) string
	fields decoder
}

// elements reads a run of elements and returns the SSID among them, if any.
func elements(r *reader) (network string) {
	l := &frame.ElementLayout
	for r.more() {
		id, size := r.peekElement()
		head := frame.Element(r.peek(l.Vendor.End()))
		e := standardElement(id)
		switch extension, isExtension := head.Extension(); {
		case isExtension && size >= l.Extension.Len:
			e = extensionElement(extension)
			e.subtype = l.Extension
		case id == frame.IDVendor && size >= l.Vendor.Len:
			e = vendorElement(head.Vendor())
			e.subtype = l.Vendor
		}
		value := e.read(r)
		if id == frame.IDSSID {
			network = cmp.Or(network, value)
		}
	}
	return network
}

// peekElement returns the next element's identifier, and the size that it claims for its data.
func (r *reader) peekElement() (id frame.ElementID, size int) {
	length := frame.ElementLayout.Length
	head := r.peek(length.End())
	return frame.Element(head).ID(), int(head[length.At])
}

// read reads one whole element.
func (e element) read(r *reader) string {
	l := &frame.ElementLayout
	_, size := r.peekElement()
	value := r.sized(e.name, l.Length.End()+size, func(r *reader) string {
		r.number(l.ID, decimal)
		r.number(l.Length, decimal)
		if e.subtype.Len > 0 {
			r.bytes(e.subtype, hexBytes)
		}
		switch {
		case e.fields != nil:
			return e.fields(r)
		case e.value != nil:
			return r.field(e.name, len(r.data), e.value)
		}
		return r.tail("Data", hexBytes)
	})
	if e.fields == nil {
		r.leaf()
	}
	return value
}

var otherElements = names{
	11: "BSS Load", 13: "TSPEC", 16: "Challenge Text", 32: "Power Constraint", 33: "Power Capability", 35: "TPC Report",
	36: "Supported Channels", 38: "Measurement Request", 39: "Measurement Report", 42: "ERP",
	59: "Supported Operating Classes", 71: "Multiple BSSID", 72: "20/40 BSS Coexistence",
	74: "Overlapping BSS Scan Parameters",
	90: "BSS Max Idle Period", 107: "Interworking", 110: "QoS Map", 159: "ADDBA Extension",
	195: "Transmit Power Envelope", 199: "Operating Mode Notification", 221: "Vendor Specific",
}

func standardElement(id frame.ElementID) element {
	if e, ok := meshElement(id); ok {
		return e
	}
	switch id {
	case frame.IDSSID:
		return element{name: "SSID", value: ssid}
	case frame.IDRates:
		return element{name: "Supported Rates", value: rates}
	case frame.IDExtendedRates:
		return element{name: "Extended Supported Rates", value: rates}
	case frame.IDDSParams:
		return element{name: "DS Parameter Set", value: each(1, channel)}
	case frame.IDTIM:
		return element{name: "Traffic Indication Map", fields: trafficMap}
	case frame.IDIBSSParams:
		return element{name: "IBSS Parameter Set", fields: ibssParameters}
	case frame.IDLinkIdentifier:
		return element{name: "Link Identifier", fields: linkIdentifier}
	case frame.IDAID:
		return element{name: "AID", fields: func(r *reader) string { return r.shown(frame.AIDField, decimal) }}
	case frame.IDCountry:
		return element{name: "Country", fields: country}
	case frame.IDRSN:
		return element{name: "RSN", fields: rsnElement}
	case frame.IDTimeoutInterval:
		return element{name: "Timeout Interval", fields: timeoutInterval}
	case frame.IDMobilityDomain:
		return element{name: "Mobility Domain", fields: mobilityDomain}
	case frame.IDFastTransition:
		return element{name: "Fast BSS Transition", fields: fastTransition}
	case frame.IDNeighborReport:
		return element{name: "Neighbor Report", fields: neighborReport}
	case frame.IDRMCapabilities:
		return element{name: "RM Enabled Capabilities", fields: measurementCapabilities}
	case frame.IDExtendedCapabilities:
		return element{name: "Extended Capabilities", value: extendedCapabilities}
	case frame.IDHTCapabilities:
		return element{name: "HT Capabilities", fields: htCapabilities}
	case frame.IDHTOperation:
		return element{name: "HT Operation", fields: htOperation}
	case frame.IDVHTCapabilities:
		return element{name: "VHT Capabilities", fields: vhtCapabilities}
	case frame.IDVHTOperation:
		return element{name: "VHT Operation", fields: vhtOperation}
	case frame.IDChannelSwitch:
		return element{name: "Channel Switch Announcement", fields: channelSwitch}
	case frame.IDExtendedSwitch:
		return element{name: "Extended Channel Switch Announcement", fields: extendedChannelSwitch}
	case frame.IDSecondaryOffset:
		return element{name: "Secondary Channel Offset", value: number(secondary.name).value}
	case frame.IDWideSwitch:
		return element{name: "Wide Bandwidth Channel Switch", fields: vhtChannel}
	case frame.IDSwitchWrapper:
		return element{name: "Channel Switch Wrapper", fields: subelements}
	case frame.IDMME:
		return element{name: "Management MIC", fields: managementMIC}
	case frame.IDReducedNeighbor:
		return element{name: "Reduced Neighbor Report", value: neighbors}
	case frame.IDRSNX:
		return element{name: "RSN Extension", fields: func(r *reader) string { return r.flagNames(frame.RSNXField) }}
	default:
		return element{name: cmp.Or(otherElements.of(uint64(id)), "Element "+decimal(uint64(id)))}
	}
}

func extensionElement(id frame.ExtensionID) element {
	switch id {
	case frame.ExtOWEDH:
		return element{name: "OWE DH Parameter", fields: func(r *reader) string {
			group := r.shown(frame.OWEDHLayout.Group, groups.numbered)
			r.bytes(frame.OWEDHLayout.PublicKey, hexBytes)
			return group
		}}
	case frame.ExtPasswordID:
		return element{name: "Password Identifier", value: text}
	case frame.ExtHECapabilities:
		return element{name: "HE Capabilities", fields: heCapabilities}
	case frame.ExtHEOperation:
		return element{name: "HE Operation", fields: heOperation}
	default:
		others := names{
			38: "MU EDCA Parameter Set", 39: "Spatial Reuse Parameter Set", 59: "HE 6 GHz Band Capabilities",
			92: "Rejected Groups", 93: "Anti-Clogging Token Container",
		}
		return element{name: cmp.Or(others.of(uint64(id)), "Extension "+decimal(uint64(id)))}
	}
}

func vendorElement(vendor frame.VendorType) element {
	if vendor == frame.VendorWPA {
		return element{name: "WPA", fields: rsnElement}
	}
	if vendor == frame.VendorP2P {
		return element{name: "Wi-Fi Direct", fields: p2pElement}
	}
	const pmkidKDE = 0x000fac04
	others := map[frame.VendorType]string{
		frame.VendorWMM: "WMM", frame.VendorWPS: "WPS", pmkidKDE: "PMKID",
		frame.VendorHS20: "Hotspot 2.0", frame.VendorOWETransition: "OWE Transition Mode",
	}
	return element{name: cmp.Or(others[vendor], fmt.Sprintf("Vendor %06x:%d", uint32(vendor>>8), uint8(vendor)))}
}

func channel(b []byte) string { return "channel " + decimal(uint64(b[0])) }

// rates marks with (B) the basic rates, which every station must support.
func rates(b []byte) string {
	words := make([]string, len(b))
	for i, rate := range b {
		words[i] = strconv.FormatFloat(float64(rate&^frame.RateBasic)/2, 'f', -1, 64)
		switch {
		case rate == frame.SelectorH2EOnly:
			words[i] = "H2E-only"
		case rate&frame.RateBasic != 0:
			words[i] += "(B)"
		}
	}
	return strings.Join(append(words, "Mbit/s"), " ")
}

func trafficMap(r *reader) string {
	l := &frame.TIMLayout
	at, period := r.number(l.Count, decimal), r.number(l.Period, decimal)
	r.number(l.Control, hexNumber)
	r.bytes(l.Bitmap, hexBytes)
	return fmt.Sprintf("DTIM %d of %d", at, period)
}

func ibssParameters(r *reader) string {
	return "ATIM window of " + r.shown(frame.ATIMWindow, unit("TU"))
}

func country(r *reader) string {
	l := &frame.CountryLayout
	code := r.bytes(l.Code, text)
	r.number(l.Environment, names{' ': "any", 'I': "indoor", 'O': "outdoor"}.name)
	for len(r.data) >= l.Range.Len {
		r.bytes(l.Range, channelRange)
	}
	r.bytes(l.Padding, hexBytes)
	return code
}

func channelRange(b []byte) string {
	run := frame.ParseChannelRange(b)
	if class, isClass := run.Class(); isClass {
		return fmt.Sprintf("of operating class %d", class)
	}
	return fmt.Sprintf("%d from channel %d, up to %d dBm", run.Count, run.First, run.MaxPower)
}

func rsnElement(r *reader) string {
	var said [len(frame.RSNLayout)]string
	for place, l := range frame.RSNLayout {
		field := frame.RSNField(place)
		if field != frame.RSNFieldVersion && !r.more() {
			break
		}
		switch field {
		case frame.RSNFieldVersion:
			r.number(l.Item, decimal)
		case frame.RSNFieldGroup, frame.RSNFieldPairwise, frame.RSNFieldGroupManagement:
			said[field] = r.list(l, ciphers.suite(binary.BigEndian))
		case frame.RSNFieldAKMs:
			said[field] = r.list(l, akms.suite(binary.BigEndian))
		case frame.RSNFieldCapabilities:
			said[field] = r.flagNames(frame.FlagField{Field: l.Item, Bits: frame.RSNCapabilityBits})
		case frame.RSNFieldPMKIDs:
			r.list(l, hexBytes)
		}
	}
	summary := []string{said[frame.RSNFieldAKMs], said[frame.RSNFieldPairwise], said[frame.RSNFieldCapabilities]}
	return brief(summary, "; ")
}

// list reads a list's items, after their count if it has one.
func (r *reader) list(l frame.List, format func([]byte) string) string {
	if !l.IsCounted() {
		return r.bytes(l.Item, format)
	}
	n := int(r.number(l.Count, decimal))
	if n == 0 {
		return ""
	}
	return r.field(l.Item.Name, n*l.Item.Len, each(l.Item.Len, format))
}

func timeoutInterval(r *reader) string {
	l := &frame.TimeoutLayout
	kinds := names{
		frame.TimeoutReassociation: "reassociation deadline", frame.TimeoutKeyLifetime: "key lifetime",
		frame.TimeoutComeback: "association comeback time",
	}
	return kinds.name(r.number(l.Type, kinds.numbered)) + " " + r.shown(l.Interval, decimal)
}

func managementMIC(r *reader) string {
	l := &frame.MMELayout
	id, pn := r.number(l.KeyID, decimal), r.number(l.IPN, decimal)
	r.bytes(l.MIC, hexBytes)
	return fmt.Sprintf("key %d, packet number %d", id, pn)
}

func neighbors(b []byte) string {
	var words []string
	for _, neighbor := range (frame.Elements{}).With(frame.IDReducedNeighbor, b...).Neighbors() {
		words = append(words, fmt.Sprintf("%s on %d MHz", neighbor.BSSID, neighbor.Freq))
	}
	return cmp.Or(phrase(words...), hexBytes(b))
}
