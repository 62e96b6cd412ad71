package dissect

import (
	"encoding/binary"
	"sync"

	"github.com/wifistack/wifistack/internal/radiusmsg"
)

// radiusAttribute says how to show one kind of attribute.
type radiusAttribute struct {
	name  string
	value func([]byte) string
}

const (
	radiusUserName = 1
	radiusVendor   = 26
	radiusEAP      = 79
)

// radiusAttributes has those of RFC 2865, 2866, 2869 and 7268 that Wi-Fi uses.
var radiusAttributes = sync.OnceValue(func() map[byte]radiusAttribute {
	integer := func(format func(uint64) string) func([]byte) string {
		return each(4, func(b []byte) string { return format(unsigned(b, binary.BigEndian)) })
	}
	cipher, akm := each(4, ciphers.suite(binary.BigEndian)), each(4, akms.suite(binary.BigEndian))
	return map[byte]radiusAttribute{
		radiusUserName: {"User-Name", text},
		2:              {"User-Password", byteCount},
		4:              {"NAS-IP-Address", each(4, ip)},
		5:              {"NAS-Port", integer(decimal)},
		6:              {"Service-Type", integer(names{radiusmsg.ServiceFramed: "Framed"}.numbered)},
		12:             {"Framed-MTU", integer(decimal)},
		18:             {"Reply-Message", text},
		24:             {"State", hexBytes},
		25:             {"Class", hexBytes},
		27:             {"Session-Timeout", integer(unit("s"))},
		29:             {"Termination-Action", integer(names{radiusmsg.Reauthenticate: "RADIUS-Request"}.numbered)},
		30:             {"Called-Station-Id", text},
		31:             {"Calling-Station-Id", text},
		32:             {"NAS-Identifier", text},
		33:             {"Proxy-State", hexBytes},
		44:             {"Acct-Session-Id", text},
		50:             {"Acct-Multi-Session-Id", text},
		61:             {"NAS-Port-Type", integer(names{radiusmsg.PortWireless: "IEEE 802.11"}.numbered)},
		77:             {"Connect-Info", text},
		80:             {"Message-Authenticator", hexBytes},
		102:            {"EAP-Key-Name", hexBytes},
		177:            {"Mobility-Domain-Id", integer(hexNumber)},
		185:            {"WLAN-Reason-Code", integer(reasons.numbered)},
		186:            {"WLAN-Pairwise-Cipher", cipher},
		187:            {"WLAN-Group-Cipher", cipher},
		188:            {"WLAN-AKM-Suite", akm},
		189:            {"WLAN-Group-Mgmt-Cipher", cipher},
	}
})

// radius follows RFC 2865 sections 3 and 5.
func radius(r *reader) string {
	code := r.field("Code", 1, func(b []byte) string { return radiusmsg.Code(b[0]).String() })
	r.be("Identifier", 1, decimal)
	r.be("Length", 2, decimal)
	r.field("Authenticator", 16, hexBytes)
	var user, carried string
	for r.more() && !r.short {
		kind, size := r.data[0], max(2, int(r.peek(2)[1]))
		switch {
		case kind == radiusEAP && carried == "":
			carried = r.sized("EAP-Message", size, withAttributeHeader(eap))
		case kind == radiusEAP:
			r.field("EAP-Message", size, func(b []byte) string { return byteCount(b[2:]) + " more" })
		case kind == radiusVendor:
			r.sized("Vendor-Specific", size, withAttributeHeader(radiusVendorAttribute))
		case kind == radiusUserName:
			user = plainAttribute(r, kind, size)
		default:
			plainAttribute(r, kind, size)
		}
	}
	return phrase("RADIUS "+code, user, carried)
}

func plainAttribute(r *reader, kind byte, size int) string {
	a, known := radiusAttributes()[kind]
	if !known {
		a = radiusAttribute{"Attribute " + decimal(uint64(kind)), hexBytes}
	}
	return r.field(a.name, size, func(b []byte) string { return a.value(b[2:]) })
}

func withAttributeHeader(value decoder) decoder {
	return func(r *reader) string {
		r.be("Attribute", 1, decimal)
		r.be("Attribute length", 1, decimal)
		return value(r)
	}
}

// radiusVendorAttribute knows the two of RFC 2548 that bring the master key to the access point.
func radiusVendorAttribute(r *reader) string {
	const microsoft = 311
	vendors, keys := names{microsoft: "Microsoft"}, names{16: "MS-MPPE-Send-Key", 17: "MS-MPPE-Recv-Key"}
	vendor := r.be("Vendor", 4, vendors.numbered)
	key := keys[uint64(r.peek(1)[0])]
	if vendor != microsoft || key == "" {
		return "of vendor " + vendors.name(vendor)
	}
	r.be("Type", 1, keys.numbered)
	r.be("Length", 1, decimal)
	r.field("Salt", 2, hexBytes)
	r.tail("Encrypted key", byteCount)
	return key
}
