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

// RSNField is a place in [RSNLayout].
type RSNField int

// The fields of the element, in order (9.4.2.24). It may end after any of them.
const (
	RSNFieldVersion RSNField = iota
	RSNFieldGroup
	RSNFieldPairwise
	RSNFieldAKMs
	RSNFieldCapabilities
	RSNFieldPMKIDs
	RSNFieldGroupManagement
)

// RSNLayout is the element's. The WPA element's is the same, as far as the capabilities.
var RSNLayout = [...]List{
	RSNFieldVersion:         {Item: Field{"Version", 0, 2}},
	RSNFieldGroup:           {Item: Field{"Group cipher", 0, suiteLen}},
	RSNFieldPairwise:        {Field{"Pairwise cipher count", 0, countLen}, Field{"Pairwise cipher", 0, suiteLen}},
	RSNFieldAKMs:            {Field{"Key management count", 0, countLen}, Field{"Key management", 0, suiteLen}},
	RSNFieldCapabilities:    {Item: Field{"Capabilities", 0, 2}},
	RSNFieldPMKIDs:          {Field{"PMKID count", 0, countLen}, Field{"PMKID", 0, pmkidLen}},
	RSNFieldGroupManagement: {Item: Field{"Group management cipher", 0, suiteLen}},
}

// RSNCapabilityBits are those of [RSNFieldCapabilities].
var RSNCapabilityBits = []Bit{
	{uint64(RSNPreauth), "Preauthentication"}, {uint64(RSNMFPRequired), "MFP required"},
	{uint64(RSNMFPCapable), "MFP capable"}, {1 << 13, "Extended Key ID"}, {1 << 14, "OCV"},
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
	return parseRSN(data, OUIMicrosoft, dot11.CipherTKIP, RSNFieldCapabilities)
}

// ParseRSN reads an RSN element's data. Fields left off its end get the standard's defaults.
func ParseRSN(data []byte) (RSN, error) {
	return parseRSN(data, OUIIEEE, dot11.CipherCCMP, RSNFieldGroupManagement)
}

// parseRSN reads the fields of an RSN or WPA element, up to last.
func parseRSN(data []byte, oui uint32, defaultCipher dot11.Cipher, last RSNField) (RSN, error) {
	if !RSNLayout[RSNFieldVersion].beginsIn(data) {
		return RSN{}, ErrMalformed
	}
	r := RSN{Group: defaultCipher}
	for field := range last + 1 {
		l := &RSNLayout[field]
		if len(data) == 0 || field > RSNFieldAKMs && !l.beginsIn(data) { // stray bytes may follow the suites
			break
		}
		items, rest, err := l.cut(data)
		if err == nil {
			err = r.setField(field, items, oui)
		}
		if err != nil {
			return RSN{}, err
		}
		data = rest
	}
	if r.Pairwise == nil {
		r.Pairwise = []dot11.Cipher{defaultCipher}
	}
	if r.AKMs == nil {
		r.AKMs = []dot11.AKM{dot11.AKM8021X}
	}
	return r, nil
}

func (r *RSN) setField(field RSNField, items []byte, oui uint32) (err error) {
	switch field {
	case RSNFieldVersion:
		if le.Uint16(items) != rsnVersion {
			err = ErrMalformed
		}
	case RSNFieldGroup:
		r.Group = parseSuite[dot11.Cipher](items, oui)
	case RSNFieldPairwise:
		r.Pairwise, err = parseSuites[dot11.Cipher](items, oui)
	case RSNFieldAKMs:
		r.AKMs, err = parseSuites[dot11.AKM](items, oui)
	case RSNFieldCapabilities:
		r.Capabilities = RSNCapabilities(le.Uint16(items))
	case RSNFieldPMKIDs:
		for id := range slices.Chunk(items, pmkidLen) {
			r.PMKIDs = append(r.PMKIDs, PMKID(id))
		}
	case RSNFieldGroupManagement:
		r.GroupManagement = parseSuite[dot11.Cipher](items, oui)
	}
	return err
}

func parseSuite[S ~uint32](b []byte, oui uint32) S {
	return swapOUI(S(binary.BigEndian.Uint32(b)), oui)
}

func parseSuites[S ~uint32](items []byte, oui uint32) ([]S, error) {
	if len(items) == 0 {
		return nil, ErrMalformed
	}
	suites := make([]S, len(items)/suiteLen)
	for i := range suites {
		suites[i] = parseSuite[S](items[i*suiteLen:], oui)
	}
	return suites, nil
}

// swapOUI exchanges the IEEE's OUI and the given one, and so is its own inverse.
func swapOUI[S ~uint32](suite S, oui uint32) S {
	if own := uint32(suite >> 8); own == oui || own == OUIIEEE {
		return suite ^ S((oui^OUIIEEE)<<8)
	}
	return suite
}

func appendSuites[S ~uint32](b []byte, oui uint32, suites ...S) []byte {
	for _, suite := range suites {
		b = binary.BigEndian.AppendUint32(b, uint32(swapOUI(suite, oui)))
	}
	return b
}

// appendField appends a field's items.
func (r *RSN) appendField(b []byte, field RSNField, oui uint32) []byte {
	switch field {
	case RSNFieldVersion:
		b = le.AppendUint16(b, rsnVersion)
	case RSNFieldGroup:
		b = appendSuites(b, oui, r.Group)
	case RSNFieldPairwise:
		b = appendSuites(b, oui, r.Pairwise...)
	case RSNFieldAKMs:
		b = appendSuites(b, oui, r.AKMs...)
	case RSNFieldCapabilities:
		b = le.AppendUint16(b, uint16(r.Capabilities))
	case RSNFieldPMKIDs:
		for _, id := range r.PMKIDs {
			b = append(b, id[:]...)
		}
	case RSNFieldGroupManagement:
		b = appendSuites(b, oui, r.GroupManagement)
	}
	return b
}

// data returns the fields of an RSN or WPA element, up to last.
func (r *RSN) data(oui uint32, last RSNField) []byte {
	b := make([]byte, 0, 48)
	for field := range last + 1 {
		l, start := &RSNLayout[field], len(b)
		b, _ = extend(b, l.Count.Len)
		b = r.appendField(b, field, oui)
		if l.IsCounted() {
			items := l.Count.after(b[start:])
			l.Count.put(b[start:], uint64(len(items)/l.Item.Len))
		}
	}
	return b
}

// WithRSN appends an RSN element.
func (es Elements) WithRSN(r RSN) Elements {
	last := RSNFieldCapabilities
	switch {
	case r.GroupManagement != 0:
		last = RSNFieldGroupManagement
	case len(r.PMKIDs) > 0:
		last = RSNFieldPMKIDs
	}
	return es.With(IDRSN, r.data(OUIIEEE, last)...)
}

// WithWPA appends a WPA element with r's suites.
func (es Elements) WithWPA(r RSN) Elements {
	return es.WithVendor(VendorWPA, r.data(OUIMicrosoft, RSNFieldAKMs)...)
}

// HasAKM reports whether r offers a key management suite.
func (r RSN) HasAKM(akm dot11.AKM) bool { return slices.Contains(r.AKMs, akm) }

// HasPairwise reports whether r offers a pairwise cipher.
func (r RSN) HasPairwise(cipher dot11.Cipher) bool { return slices.Contains(r.Pairwise, cipher) }

// MFPCapable reports whether the sender can protect management frames.
func (r RSN) MFPCapable() bool { return r.Capabilities&RSNMFPCapable != 0 }

// MFPRequired reports whether the sender insists on protected management frames.
func (r RSN) MFPRequired() bool { return r.Capabilities&RSNMFPRequired != 0 }
