package dissect

import (
	"cmp"
	"encoding/binary"
	"fmt"

	"github.com/wifistack/wifistack/internal/frame"
)

// vendorEasyConnect is the Wi-Fi Alliance's OUI, and its type for Easy Connect (DPP).
const vendorEasyConnect frame.VendorType = 0x506f9a1a

var (
	p2pFrames = names{
		0: "GO negotiation request", 1: "GO negotiation response", 2: "GO negotiation confirmation",
		3: "invitation request", 4: "invitation response", 5: "device discoverability request",
		6: "device discoverability response", 7: "provision discovery request", 8: "provision discovery response",
	}
	p2pAttributeNames = names{
		0: "Status", 2: "Capability", 3: "Device ID", 4: "Group Owner Intent", 5: "Configuration Timeout",
		6: "Listen Channel", 7: "Group BSSID", 8: "Extended Listen Timing", 9: "Intended Interface Address",
		11: "Channel List", 12: "Notice of Absence", 13: "Device Info", 14: "Group Info", 15: "Group ID",
		17: "Operating Channel", 18: "Invitation Flags", 21: "Service Hash",
	}
	dppFrames = names{
		0: "authentication request", 1: "authentication response", 2: "authentication confirm",
		5: "peer discovery request", 6: "peer discovery response", 7: "PKEX exchange request",
		8: "PKEX exchange response", 9: "PKEX commit-reveal request", 10: "PKEX commit-reveal response",
		11: "configuration result", 12: "connection status result", 13: "presence announcement",
	}
)

func dppAttributeName(id uint64) string {
	return map[uint64]string{
		0x1000: "Status", 0x1001: "Initiator Key Hash", 0x1002: "Responder Key Hash", 0x1003: "Initiator Protocol Key",
		0x1004: "Wrapped Data", 0x1009: "Responder Protocol Key", 0x100d: "Connector", 0x1016: "Transaction ID",
		0x1018: "Channel", 0x1019: "Protocol Version",
	}[id]
}

// attributeFormat describes one of the Wi-Fi Alliance's kinds of attribute.
type attributeFormat struct {
	id, length frame.Field
	name       func(id uint64) string
	value      func(id uint64, r *reader) string
}

// vendorPublicAction reads the frames by which Wi-Fi Direct and Easy Connect talk before there is a link.
func vendorPublicAction(r *reader) string {
	vendor := frame.VendorType(binary.BigEndian.Uint32(r.peek(4)))
	r.field("OUI and type", 4, hexBytes)
	switch vendor {
	case frame.VendorP2P:
		kind := r.le("Subtype", 1, p2pFrames.numbered)
		return phrase("Wi-Fi Direct "+p2pFrames.name(kind), withToken(trailing)(r))
	case vendorEasyConnect:
		r.le("Crypto suite", 1, decimal)
		kind := r.le("Frame type", 1, dppFrames.numbered)
		format := attributeFormat{
			id: frame.Field{Name: "Attribute ID", At: 0, Len: 2}, length: frame.Field{Name: "Length", At: 2, Len: 2},
			name: dppAttributeName, value: func(uint64, *reader) string { return "" },
		}
		for r.more() {
			format.read(r)
		}
		return "Easy Connect " + dppFrames.name(kind)
	default:
		return ""
	}
}

func (f attributeFormat) read(r *reader) (id uint64, summary string) {
	head := r.peek(f.length.End())
	id = unsigned(head[:f.id.End()], binary.LittleEndian)
	size := int(unsigned(head[f.length.At:], binary.LittleEndian))
	name := cmp.Or(f.name(id), "Attribute "+decimal(id))
	return id, r.sized(name, len(head)+size, func(r *reader) string {
		r.number(f.id, decimal)
		r.number(f.length, decimal)
		summary := f.value(id, r)
		r.rest("Value")
		return summary
	})
}

// p2pElement reads the attributes of a P2P element, and returns the device's name if it is among them.
func p2pElement(r *reader) (device string) {
	const deviceInfo = 13
	l := &frame.P2PAttributeLayout
	format := attributeFormat{id: l.ID, length: l.Length, name: p2pAttributeNames.of, value: p2pValue}
	for r.more() {
		id, summary := format.read(r)
		if id == deviceInfo {
			device = summary
		}
	}
	return device
}

func p2pValue(id uint64, r *reader) string {
	switch id {
	case 0:
		return decimal(r.le("Status", 1, decimal))
	case 3, 7, 9:
		return r.field("Address", 6, mac)
	case 4:
		intent := func(v uint64) string { return fmt.Sprintf("%d, tie breaker %d", v>>1, v&1) }
		return intent(r.le("Intent", 1, intent))
	case 6, 17:
		r.field("Country", 3, text)
		r.le("Operating class", 1, decimal)
		return r.field("Channel", 1, channel)
	case frame.P2PNoticeOfAbsence:
		return noticeOfAbsence(r)
	case 13:
		return p2pDeviceInfo(r)
	case 15:
		return phrase(r.field("Owner", 6, mac), r.tail("SSID", ssid))
	}
	return ""
}

func noticeOfAbsence(r *reader) string {
	l := &frame.AbsenceLayout
	r.number(l.Index, decimal)
	r.number(l.Window, hexNumber)
	absences := 0
	for ; r.more(); absences++ {
		r.number(l.Count, decimal)
		r.number(l.Duration, unit("µs"))
		r.number(l.Interval, unit("µs"))
		r.number(l.Start, decimal)
	}
	return count(absences, "schedule")
}

func p2pDeviceInfo(r *reader) string {
	const typeLen = 8
	r.field("Address", 6, mac)
	r.be("Config methods", 2, hexNumber)
	r.field("Device type", typeLen, hexBytes)
	for range r.le("Secondary types", 1, decimal) {
		r.field("Device type", typeLen, hexBytes)
	}
	r.field("Name's WPS header", 4, hexBytes)
	return r.tail("Device name", text)
}
