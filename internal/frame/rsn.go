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

// A suite is an OUI and a type. The WPA element's have Microsoft's OUI.
const (
	OUIIEEE      = 0x000fac
	OUIMicrosoft = 0x0050f2

	suiteLen, countLen, pmkidLen = 4, 2, len(PMKID{})
	rsnVersion                   = 1
)

// List is a count, and then as many items.
type List struct{ Count, Item Field }

// RSNLayout is the element's (9.4.2.24), which may end after any field. The WPA element's is the same.
var RSNLayout = struct {
	Version, Group  Field
	Pairwise, AKMs  List
	Capabilities    FlagField
	PMKIDs          List
	GroupManagement Field
}{
	Version:  Field{"Version", 0, 2},
	Group:    Field{"Group cipher", 2, suiteLen},
	Pairwise: List{Field{"Pairwise cipher count", 0, countLen}, Field{"Pairwise cipher", 0, suiteLen}},
	AKMs:     List{Field{"Key management count", 0, countLen}, Field{"Key management", 0, suiteLen}},
	Capabilities: FlagField{Field{"Capabilities", 0, 2}, []Bit{
		{uint64(RSNPreauth), "Preauthentication"}, {uint64(RSNMFPRequired), "MFP required"},
		{uint64(RSNMFPCapable), "MFP capable"}, {1 << 13, "Extended Key ID"}, {1 << 14, "OCV"},
	}},
	PMKIDs:          List{Field{"PMKID count", 0, countLen}, Field{"PMKID", 0, pmkidLen}},
	GroupManagement: Field{"Group management cipher", 0, suiteLen},
}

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
	r, _, err := parseSuites(data, OUIMicrosoft, dot11.CipherTKIP)
	return r, err
}

// ParseRSN reads an RSN element's data. Fields left off its end get the standard's defaults.
func ParseRSN(data []byte) (RSN, error) {
	r, rest, err := parseSuites(data, OUIIEEE, dot11.CipherCCMP)
	if err != nil || len(rest) < countLen {
		return r, err
	}
	count, rest := int(le.Uint16(rest)), rest[countLen:]
	if len(rest) < count*pmkidLen {
		return RSN{}, ErrTruncated
	}
	for range count {
		r.PMKIDs, rest = append(r.PMKIDs, PMKID(rest)), rest[pmkidLen:]
	}
	if RSNLayout.GroupManagement.isIn(rest) {
		r.GroupManagement = dot11.Cipher(binary.BigEndian.Uint32(rest))
	}
	return r, nil
}

// parseSuites reads the fields that RSN and WPA share, and returns what follows them.
func parseSuites(data []byte, oui uint32, defaultCipher dot11.Cipher) (r RSN, rest []byte, err error) {
	l := &RSNLayout
	if !l.Version.isIn(data) || l.Version.u16(data) != rsnVersion {
		return RSN{}, nil, ErrMalformed
	}
	r.Group = defaultCipher
	rest = l.Version.after(data)
	switch {
	case l.Group.isIn(data):
		r.Group, rest = swapOUI(dot11.Cipher(binary.BigEndian.Uint32(l.Group.of(data))), oui), l.Group.after(data)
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
	if !l.Capabilities.isIn(rest) {
		return r, nil, nil
	}
	r.Capabilities = RSNCapabilities(l.Capabilities.u16(rest))
	return r, l.Capabilities.after(rest), nil
}

func parseSuiteList[S ~uint32](b []byte, oui uint32, fallback S) (suites []S, rest []byte, err error) {
	if len(b) == 0 {
		return []S{fallback}, nil, nil
	}
	if len(b) < countLen || len(b)-countLen < suiteLen*int(le.Uint16(b)) {
		return nil, nil, ErrTruncated
	}
	suites = make([]S, le.Uint16(b))
	if len(suites) == 0 {
		return nil, nil, ErrMalformed
	}
	for i := range suites {
		suites[i] = swapOUI(S(binary.BigEndian.Uint32(b[countLen+suiteLen*i:])), oui)
	}
	return suites, b[countLen+suiteLen*len(suites):], nil
}

// swapOUI exchanges the IEEE's OUI and the given one, and so is its own inverse.
func swapOUI[S ~uint32](suite S, oui uint32) S {
	if own := uint32(suite >> 8); own == oui || own == OUIIEEE {
		return suite ^ S((oui^OUIIEEE)<<8)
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
	data := le.AppendUint16(r.suites(OUIIEEE), uint16(r.Capabilities))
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
	return es.WithVendor(VendorWPA, r.suites(OUIMicrosoft)...)
}

// HasAKM reports whether r offers a key management suite.
func (r RSN) HasAKM(akm dot11.AKM) bool { return slices.Contains(r.AKMs, akm) }

// HasPairwise reports whether r offers a pairwise cipher.
func (r RSN) HasPairwise(cipher dot11.Cipher) bool { return slices.Contains(r.Pairwise, cipher) }

// MFPCapable reports whether the sender can protect management frames.
func (r RSN) MFPCapable() bool { return r.Capabilities&RSNMFPCapable != 0 }

// MFPRequired reports whether the sender insists on protected management frames.
func (r RSN) MFPRequired() bool { return r.Capabilities&RSNMFPRequired != 0 }
