package eap

import (
	"crypto/hmac"
	"crypto/sha1"
	"encoding/binary"
	"slices"
)

// peapBytes returns an inner packet as it goes into the tunnel. Version 0 leaves out the header, but for TLVs.
func peapBytes(version byte, p Packet) []byte {
	if version == 0 && p.Code.hasType() && p.Type != typeTLV {
		return p.Bytes()[headerSize:]
	}
	return p.Bytes()
}

// parsePEAP undoes peapBytes. A packet with no header gets the code and the id of like.
func parsePEAP(version byte, b []byte, like Packet) (Packet, error) {
	whole, err := Parse(b)
	if version > 0 || len(b) == 0 {
		return whole, err
	}
	// FreeRADIUS keeps the header of its request for the identity too.
	if err == nil && whole.Code == like.Code && (whole.Type == typeTLV || whole.Type == TypeIdentity && len(b) == 5) {
		return whole, nil
	}
	return Packet{Code: like.Code, ID: like.ID, Type: Type(b[0]), Data: b[1:]}, nil
}

// The TLVs by which the two ends agree on the outcome where nobody can forge it.
const (
	tlvMandatory = 0x8000
	tlvTypeMask  = 0x3fff
	tlvResult    = 3
	tlvBinding   = 12

	resultSuccess = 1
	resultFailure = 2
)

// verdict is the data of a TLV packet.
type verdict struct {
	success bool
	// binding is the whole cryptobinding TLV, if there is one.
	binding []byte
}

func (v verdict) bytes() []byte {
	status := byte(resultFailure)
	if v.success {
		status = resultSuccess
	}
	return append([]byte{tlvMandatory >> 8, tlvResult, 0, 2, 0, status}, v.binding...)
}

func parseVerdict(b []byte) (verdict, error) {
	var v verdict
	var result []byte
	for len(b) > 0 {
		if len(b) < 4 || len(b) < 4+int(binary.BigEndian.Uint16(b[2:])) {
			return verdict{}, malformed("a PEAP TLV is cut short")
		}
		kind, end := binary.BigEndian.Uint16(b), 4+int(binary.BigEndian.Uint16(b[2:]))
		switch {
		case kind&tlvTypeMask == tlvResult:
			result = b[4:end]
		case kind&tlvTypeMask == tlvBinding:
			v.binding = b[:end]
		case kind&tlvMandatory != 0:
			return verdict{}, malformed("the mandatory PEAP TLV %d is not supported", kind&tlvTypeMask)
		}
		b = b[end:]
	}
	if len(result) != 2 {
		return verdict{}, malformed("a PEAP TLV packet has no result")
	}
	v.success = binary.BigEndian.Uint16(result) == resultSuccess
	return v, nil
}

// The layout of a cryptobinding TLV ([MS-PEAP] 2.2.8.1.1).
const (
	bindingRequest  = 0
	bindingResponse = 1

	bindingNonceAt = 8
	bindingMACAt   = bindingNonceAt + 32
	bindingSize    = bindingMACAt + sha1.Size
)

// binder mixes the tunnel's key with the inner method's. That proves that both ran
// between the same two ends, and nobody has relayed the inner method from elsewhere.
type binder struct {
	version   byte
	ipmk, cmk []byte
}

// newBinder takes a nil innerKey for a method that makes none.
func newBinder(version byte, tunnelKey, innerKey []byte) binder {
	b := binder{version: version}
	isk := make([]byte, 32)
	copy(isk, innerKey)
	keys := b.prf(tunnelKey[:40], append([]byte("Inner Methods Compound Keys"), isk...), 60)
	b.ipmk, b.cmk = keys[:40], keys[40:]
	return b
}

func (b binder) prf(key, seed []byte, size int) []byte {
	var out, block []byte
	for n := byte(1); len(out) < size; n++ {
		tail := []byte{n, 0, 0}
		if b.version > 0 {
			tail = []byte{byte(size), n}
		}
		block = hmacSHA1(key, slices.Concat(block, seed, tail))
		out = append(out, block...)
	}
	return out[:size]
}

func hmacSHA1(key, data []byte) []byte {
	mac := hmac.New(sha1.New, key)
	mac.Write(data)
	return mac.Sum(nil)
}

func (b binder) mac(tlv []byte) []byte {
	return hmacSHA1(b.cmk, slices.Concat(tlv[:bindingMACAt], make([]byte, sha1.Size), []byte{byte(TypePEAP)}))
}

func (b binder) tlv(subtype byte, nonce []byte) []byte {
	tlv := append([]byte{0, tlvBinding, 0, bindingSize - 4, 0, b.version, b.version, subtype}, nonce...)
	return append(tlv, b.mac(tlv)...)
}

func (b binder) valid(tlv []byte, subtype byte) bool {
	const versionAt, subtypeAt = 5, 7
	return len(tlv) == bindingSize && tlv[versionAt] == b.version && tlv[subtypeAt] == subtype &&
		hmac.Equal(tlv[bindingMACAt:], b.mac(tlv))
}

// msk replaces the tunnel's own, once both ends have sent their TLV.
func (b binder) msk() []byte {
	return b.prf(b.ipmk, []byte("Session Key Generating Function\x00"), 128)[:mskSize]
}
