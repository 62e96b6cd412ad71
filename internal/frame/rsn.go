package frame

import (
	"encoding/binary"
	"errors"
	"slices"

	"github.com/wifistack/wifistack/dot11"
)

// ErrAbsent is returned for an element that is not there.
var ErrAbsent = errors.New("no such element")

// RSNCapabilities is the capabilities field of an RSN element.
type RSNCapabilities uint16

// RSN capability bits (IEEE 802.11-2020 9.4.2.24.4).
const (
	RSNPreauth          RSNCapabilities = 1 << 0
	RSN16ReplayCounters RSNCapabilities = 3 << 2
	RSNMFPRequired      RSNCapabilities = 1 << 6
	RSNMFPCapable       RSNCapabilities = 1 << 7
)

// PMKID names a cached pairwise master key.
type PMKID = [16]byte

// RSN is the content of an RSN element, or of the WPA element that preceded it.
// A WPA element's suites are translated to and from their RSN selectors.
type RSN struct {
	Group           dot11.Cipher
	Pairwise        []dot11.Cipher
	AKMs            []dot11.AKM
	Capabilities    RSNCapabilities
	PMKIDs          []PMKID
	GroupManagement dot11.Cipher // zero if left out, which means BIP
}

const (
	ouiIEEE      = 0x000fac
	ouiMicrosoft = 0x0050f2
	rsnVersion   = 1
)

// RSN parses the RSN element.
func (es Elements) RSN() (RSN, error) {
	data, ok := es.Find(IDRSN)
	if !ok {
		return RSN{}, ErrAbsent
	}
	return ParseRSN(data)
}

// WPA parses the WPA element.
func (es Elements) WPA() (RSN, error) {
	data, ok := es.FindVendor(VendorWPA)
	if !ok {
		return RSN{}, ErrAbsent
	}
	r, _, err := parseSuites(data, ouiMicrosoft, dot11.CipherTKIP)
	return r, err
}

// ParseRSN reads an RSN element's data. Fields left off its end get the standard's defaults.
func ParseRSN(data []byte) (RSN, error) {
	r, rest, err := parseSuites(data, ouiIEEE, dot11.CipherCCMP)
	if err != nil || len(rest) < 2 {
		return r, err
	}
	count, rest := int(le.Uint16(rest)), rest[2:]
	if len(rest) < count*len(PMKID{}) {
		return RSN{}, ErrTruncated
	}
	for range count {
		r.PMKIDs, rest = append(r.PMKIDs, PMKID(rest)), rest[len(PMKID{}):]
	}
	if len(rest) >= 4 {
		r.GroupManagement = dot11.Cipher(binary.BigEndian.Uint32(rest))
	}
	return r, nil
}

// parseSuites reads the fields that RSN and WPA share, and returns what follows them.
func parseSuites(data []byte, oui uint32, defaultCipher dot11.Cipher) (r RSN, rest []byte, err error) {
	if len(data) < 2 || le.Uint16(data) != rsnVersion {
		return RSN{}, nil, ErrMalformed
	}
	r.Group = defaultCipher
	rest = data[2:]
	switch {
	case len(rest) >= 4:
		r.Group, rest = swapOUI(dot11.Cipher(binary.BigEndian.Uint32(rest)), oui), rest[4:]
	case len(rest) > 0:
		return RSN{}, nil, ErrTruncated
	}
	r.Pairwise, rest, err = parseSuiteList(rest, oui, defaultCipher)
	if err != nil {
		return RSN{}, nil, err
	}
	r.AKMs, rest, err = parseSuiteList(rest, oui, dot11.AKM8021X)
	if err != nil {
		return RSN{}, nil, err
	}
	if len(rest) < 2 {
		return r, nil, nil
	}
	r.Capabilities = RSNCapabilities(le.Uint16(rest))
	return r, rest[2:], nil
}

func parseSuiteList[S ~uint32](b []byte, oui uint32, fallback S) (suites []S, rest []byte, err error) {
	if len(b) == 0 {
		return []S{fallback}, nil, nil
	}
	if len(b) < 2 || len(b)-2 < 4*int(le.Uint16(b)) {
		return nil, nil, ErrTruncated
	}
	suites = make([]S, le.Uint16(b))
	if len(suites) == 0 {
		return nil, nil, ErrMalformed
	}
	for i := range suites {
		suites[i] = swapOUI(S(binary.BigEndian.Uint32(b[2+4*i:])), oui)
	}
	return suites, b[2+4*len(suites):], nil
}

// swapOUI exchanges the IEEE's OUI and the given one, and so is its own inverse.
func swapOUI[S ~uint32](suite S, oui uint32) S {
	if own := uint32(suite >> 8); own == oui || own == ouiIEEE {
		return suite ^ S((oui^ouiIEEE)<<8)
	}
	return suite
}

func appendSuiteList[S ~uint32](b []byte, oui uint32, suites []S) []byte {
	b = le.AppendUint16(b, uint16(len(suites)))
	for _, suite := range suites {
		b = binary.BigEndian.AppendUint32(b, uint32(swapOUI(suite, oui)))
	}
	return b
}

func (r RSN) suites(oui uint32) []byte {
	b := le.AppendUint16(make([]byte, 0, 48), rsnVersion)
	b = binary.BigEndian.AppendUint32(b, uint32(swapOUI(r.Group, oui)))
	return appendSuiteList(appendSuiteList(b, oui, r.Pairwise), oui, r.AKMs)
}

// WithRSN appends an RSN element.
func (es Elements) WithRSN(r RSN) Elements {
	data := le.AppendUint16(r.suites(ouiIEEE), uint16(r.Capabilities))
	if len(r.PMKIDs) > 0 || r.GroupManagement != 0 {
		data = le.AppendUint16(data, uint16(len(r.PMKIDs)))
	}
	for _, id := range r.PMKIDs {
		data = append(data, id[:]...)
	}
	if r.GroupManagement != 0 {
		data = binary.BigEndian.AppendUint32(data, uint32(r.GroupManagement))
	}
	return es.With(IDRSN, data...)
}

// WithWPA appends a WPA element with r's suites.
func (es Elements) WithWPA(r RSN) Elements {
	return es.WithVendor(VendorWPA, r.suites(ouiMicrosoft)...)
}

// HasAKM reports whether r offers a key management suite.
func (r RSN) HasAKM(akm dot11.AKM) bool { return slices.Contains(r.AKMs, akm) }

// HasPairwise reports whether r offers a pairwise cipher.
func (r RSN) HasPairwise(cipher dot11.Cipher) bool { return slices.Contains(r.Pairwise, cipher) }

// MFPCapable reports whether the sender can protect management frames.
func (r RSN) MFPCapable() bool { return r.Capabilities&RSNMFPCapable != 0 }

// MFPRequired reports whether the sender insists on protected management frames.
func (r RSN) MFPRequired() bool { return r.Capabilities&RSNMFPRequired != 0 }
