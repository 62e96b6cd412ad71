package eap

import "encoding/binary"

// avpName is the vendor and the code of an attribute in a TTLS tunnel. They are RADIUS's.
type avpName struct{ vendor, code uint32 }

const microsoft = 311

var (
	avpUserName        = avpName{0, 1}
	avpUserPassword    = avpName{0, 2}
	avpReplyMessage    = avpName{0, 18}
	avpEAP             = avpName{0, 79}
	avpMSCHAPError     = avpName{microsoft, 2}
	avpMSCHAPChallenge = avpName{microsoft, 11}
	avpMSCHAP2Response = avpName{microsoft, 25}
	avpMSCHAP2Success  = avpName{microsoft, 26}
)

const (
	avpHasVendor = 0x80
	avpMandatory = 0x40
)

// avp returns one mandatory attribute in Diameter's layout, padded to four bytes.
func avp(name avpName, value []byte) []byte {
	flags, vendor := uint32(avpMandatory), []byte(nil)
	if name.vendor != 0 {
		flags, vendor = flags|avpHasVendor, binary.BigEndian.AppendUint32(nil, name.vendor)
	}
	b := binary.BigEndian.AppendUint32(nil, name.code)
	b = binary.BigEndian.AppendUint32(b, flags<<24|uint32(8+len(vendor)+len(value)))
	return pad(append(append(b, vendor...), value...), 4)
}

// pad adds zeros up to a multiple of unit.
func pad(b []byte, unit int) []byte { return append(b, make([]byte, (unit-len(b)%unit)%unit)...) }

// parseAVPs returns the known attributes. The pieces of an EAP packet are joined.
func parseAVPs(b []byte) (map[avpName][]byte, error) {
	values := map[avpName][]byte{}
	for len(b) > 0 {
		if len(b) < 8 {
			return nil, malformed("a TTLS attribute is cut short")
		}
		name, flags := avpName{code: binary.BigEndian.Uint32(b)}, b[4]
		start, end := 8, int(binary.BigEndian.Uint32(b[4:])&0xffffff)
		if flags&avpHasVendor != 0 {
			start += 4
		}
		if end < start || end > len(b) {
			return nil, malformed("a TTLS attribute claims %d of the %d bytes that are left", end, len(b))
		}
		if flags&avpHasVendor != 0 {
			name.vendor = binary.BigEndian.Uint32(b[8:])
		}
		switch name {
		case avpEAP:
			values[name] = append(values[name], b[start:end]...)
		case avpUserName, avpUserPassword, avpReplyMessage,
			avpMSCHAPError, avpMSCHAPChallenge, avpMSCHAP2Response, avpMSCHAP2Success:
			values[name] = b[start:end]
		default:
			if flags&avpMandatory != 0 {
				return nil, failure(NoMethod, "the mandatory TTLS attribute %d of vendor %d is not supported",
					name.code, name.vendor)
			}
		}
		b = b[min((end+3)&^3, len(b)):]
	}
	return values, nil
}
