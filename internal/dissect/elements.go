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
	name string
	// At most one of these is set: value, if one line says it all.
	value  func([]byte) string
	fields decoder
}

// elements reads a run of elements and returns the SSID among them, if any.
func elements(r *reader) (network string) {
	for r.more() {
		head := r.peek(6)
		id, size := frame.ElementID(head[0]), int(head[1])
		e, subtypeLen := standardElement(id), 0
		switch {
		case id == frame.IDExtension && size >= 1:
			e, subtypeLen = extensionElement(frame.ExtensionID(head[2])), 1
		case id == frame.IDVendor && size >= 4:
			e, subtypeLen = vendorElement(frame.VendorType(binary.BigEndian.Uint32(head[2:]))), 4
		}
		value := e.read(r, size, subtypeLen)
		if id == frame.IDSSID {
			network = cmp.Or(network, value)
		}
	}
	return network
}

// read reads one whole element, whose data has size bytes and may begin with a subtype.
func (e element) read(r *reader, size, subtypeLen int) string {
	value := r.sized(e.name, 2+size, func(r *reader) string {
		r.le("Element ID", 1, decimal)
		r.le("Length", 1, decimal)
		if subtypeLen > 0 {
			r.field("Subtype", subtypeLen, hexBytes)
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
		return element{name: "AID", fields: func(r *reader) string { return decimal(r.le("AID", 2, decimal)) }}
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
		return element{name: "RSN Extension", fields: func(r *reader) string {
			extended := bits{4: "Protected TWT", "SAE hash-to-element", "SAE-PK"}
			return extended.list(r.le("Capabilities", 1, extended.flags))
		}}
	default:
		return element{name: cmp.Or(otherElements[uint64(id)], "Element "+decimal(uint64(id)))}
	}
}

func extensionElement(id frame.ExtensionID) element {
	switch id {
	case frame.ExtOWEDH:
		return element{name: "OWE DH Parameter", fields: func(r *reader) string {
			group := r.le("Group", 2, groups.numbered)
			r.rest("Public key")
			return groups.numbered(group)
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
		return element{name: cmp.Or(others[uint64(id)], "Extension "+decimal(uint64(id)))}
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
	others := names{
		uint64(frame.VendorWMM): "WMM", uint64(frame.VendorWPS): "WPS", pmkidKDE: "PMKID",
		uint64(frame.VendorHS20): "Hotspot 2.0", uint64(frame.VendorOWETransition): "OWE Transition Mode",
	}
	return element{name: cmp.Or(others[uint64(vendor)], fmt.Sprintf("Vendor %06x:%d", uint32(vendor>>8), uint8(vendor)))}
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
	at, period := r.le("DTIM count", 1, decimal), r.le("DTIM period", 1, decimal)
	r.le("Bitmap control", 1, hexNumber)
	r.rest("Partial virtual bitmap")
	return fmt.Sprintf("DTIM %d of %d", at, period)
}

func country(r *reader) string {
	code := r.field("Code", 2, text)
	r.le("Environment", 1, names{' ': "any", 'I': "indoor", 'O': "outdoor"}.name)
	for len(r.data) >= 3 {
		r.field("Channels", 3, func(b []byte) string {
			const firstOperatingTriplet = 201
			if b[0] >= firstOperatingTriplet {
				return fmt.Sprintf("of operating class %d", b[1])
			}
			return fmt.Sprintf("%d from channel %d, up to %d dBm", b[1], b[0], int8(b[2]))
		})
	}
	r.rest("Padding")
	return code
}

// rsnElement reads 9.4.2.24, which may end after any field.
func rsnElement(r *reader) string {
	cipher, akm := ciphers.suite(binary.BigEndian), akms.suite(binary.BigEndian)
	list := func(name string, size int, format func([]byte) string) string {
		if !r.more() {
			return ""
		}
		if n := int(r.le(name+" count", 2, decimal)); n > 0 {
			return r.field(name, n*size, each(size, format))
		}
		return ""
	}
	r.le("Version", 2, decimal)
	if r.more() {
		r.field("Group cipher", 4, cipher)
	}
	pairwise := list("Pairwise cipher", 4, cipher)
	management := list("Key management", 4, akm)
	var offered uint64
	if r.more() {
		offered = r.le("Capabilities", 2, rsnCapabilities.flags)
	}
	list("PMKID", len(frame.PMKID{}), hexBytes)
	if r.more() {
		r.field("Group management cipher", 4, cipher)
	}
	return brief([]string{management, pairwise, rsnCapabilities.list(offered)}, "; ")
}

func timeoutInterval(r *reader) string {
	kinds := names{1: "reassociation deadline", 2: "key lifetime", 3: "association comeback time"}
	return kinds.name(r.le("Type", 1, kinds.numbered)) + " " + decimal(r.le("Interval", 4, decimal))
}

func managementMIC(r *reader) string {
	id, pn := r.le("Key ID", 2, decimal), r.le("Packet number", 6, decimal)
	r.rest("MIC")
	return fmt.Sprintf("key %d, packet number %d", id, pn)
}

func neighbors(b []byte) string {
	var words []string
	for _, neighbor := range (frame.Elements{}).With(frame.IDReducedNeighbor, b...).Neighbors() {
		words = append(words, fmt.Sprintf("%s on %d MHz", neighbor.BSSID, neighbor.Freq))
	}
	return cmp.Or(phrase(words...), hexBytes(b))
}
