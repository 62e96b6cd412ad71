package dissect

import (
	"encoding/binary"
	"fmt"
)

// encryptedBody guesses the cipher from the IV, as Wireshark does. Only the keys tell GCMP from CCMP.
func encryptedBody(r *reader) string {
	const extIV = 0x20
	switch iv := r.peek(4); {
	case iv[3]&extIV == 0:
		return wepBody(r)
	case iv[1] == (iv[0]|0x20)&0x7f && iv[2] != 0: // CCMP leaves the third byte 0
		return tkipBody(r)
	}
	return ccmpBody(r)
}

// wepBody follows 12.3.2.2.
func wepBody(r *reader) string {
	header := r.field("WEP header", 4, func(b []byte) string { return fmt.Sprintf("key %d, IV %x", b[3]>>6, b[:3]) })
	encryptedRest(r, "ICV", 4)
	return phrase("encrypted with WEP", header)
}

// tkipBody follows 12.5.2.2. Michael's MIC is inside the encrypted data.
func tkipBody(r *reader) string {
	header := r.field("TKIP header", 8, func(b []byte) string { return extendedIV(b, b[0], b[2]) })
	encryptedRest(r, "ICV", 4)
	return phrase("encrypted with TKIP", header)
}

// ccmpBody follows 12.5.3.2.
func ccmpBody(r *reader) string {
	header := r.field("CCMP header", 8, func(b []byte) string { return extendedIV(b, b[1], b[0]) })
	encryptedRest(r, "MIC", 8)
	return phrase("encrypted", header)
}

// extendedIV is given the packet number's two lowest bytes, which each cipher keeps in another place.
func extendedIV(b []byte, second, lowest byte) string {
	pn := uint64(binary.LittleEndian.Uint32(b[4:]))<<16 | uint64(second)<<8 | uint64(lowest)
	return fmt.Sprintf("key %d, packet number %d", b[3]>>6, pn)
}

func encryptedRest(r *reader, trailer string, length int) {
	r.field("Encrypted data", max(len(r.data)-length, 0), byteCount)
	r.field(trailer, length, hexBytes)
}
