package frame

import (
	"encoding/binary"
	"iter"
	"slices"

	"github.com/wifistack/wifistack/dot11"
)

// ElementID is the first byte of an element.
type ElementID uint8

// Element identifiers (IEEE 802.11-2020 table 9-92).
const (
	IDSSID                 ElementID = 0
	IDRates                ElementID = 1
	IDDSParams             ElementID = 3
	IDTIM                  ElementID = 5
	IDCountry              ElementID = 7
	IDBSSLoad              ElementID = 11
	IDChallenge            ElementID = 16
	IDPowerConstraint      ElementID = 32
	IDPowerCapability      ElementID = 33
	IDSupportedChannels    ElementID = 36
	IDChannelSwitch        ElementID = 37
	IDMeasurementRequest   ElementID = 38
	IDMeasurementReport    ElementID = 39
	IDERP                  ElementID = 42
	IDHTCapabilities       ElementID = 45
	IDRSN                  ElementID = 48
	IDExtendedRates        ElementID = 50
	IDNeighborReport       ElementID = 52
	IDMobilityDomain       ElementID = 54
	IDFastTransition       ElementID = 55
	IDTimeoutInterval      ElementID = 56
	IDOperatingClasses     ElementID = 59
	IDExtendedSwitch       ElementID = 60
	IDHTOperation          ElementID = 61
	IDSecondaryOffset      ElementID = 62
	IDRMCapabilities       ElementID = 70
	IDMultipleBSSID        ElementID = 71
	IDCoexistence          ElementID = 72
	IDMME                  ElementID = 76
	IDNontransmitted       ElementID = 83
	IDBSSIDIndex           ElementID = 85
	IDMeshID               ElementID = 114
	IDExtendedCapabilities ElementID = 127
	IDMultiBand            ElementID = 158
	IDVHTCapabilities      ElementID = 191
	IDVHTOperation         ElementID = 192
	IDWideSwitch           ElementID = 194
	IDSwitchWrapper        ElementID = 196
	IDOperatingMode        ElementID = 199
	IDReducedNeighbor      ElementID = 201
	IDVendor               ElementID = 221
	IDFILSIndication       ElementID = 240
	IDRSNX                 ElementID = 244
	IDExtension            ElementID = 255
)

// ExtensionID is the first byte of the data of an [IDExtension] element.
type ExtensionID uint8

// Element identifier extensions.
const (
	ExtFILSSession       ExtensionID = 4
	ExtOWEDH             ExtensionID = 32
	ExtPasswordID        ExtensionID = 33
	ExtHECapabilities    ExtensionID = 35
	ExtHEOperation       ExtensionID = 36
	ExtNonInheritance    ExtensionID = 56
	ExtHE6GHz            ExtensionID = 59
	ExtRejectedGroups    ExtensionID = 92
	ExtAntiCloggingToken ExtensionID = 93
)

// VendorType is the OUI and type that begin a vendor-specific element.
type VendorType uint32

// Vendor-specific elements.
const (
	VendorWPA           VendorType = 0x0050f201
	VendorWMM           VendorType = 0x0050f202
	VendorWPS           VendorType = 0x0050f204
	VendorP2P           VendorType = 0x506f9a09
	VendorHS20          VendorType = 0x506f9a10
	VendorOSEN          VendorType = 0x506f9a12
	VendorOWETransition VendorType = 0x506f9a1c
)

// Every element begins with its identifier and the length of its data. Two kinds begin their data with a subtype.
const headLen, lengthAt, extensionLen, vendorLen = 2, 1, 1, 4

// ElementLayout is that beginning. An element has one of the subtypes at most.
var ElementLayout = struct {
	ID, Length, Extension, Vendor Field
}{
	ID:        Field{"Element ID", 0, 1},
	Length:    Field{"Length", lengthAt, 1},
	Extension: Field{"Subtype", headLen, extensionLen},
	Vendor:    Field{"Subtype", headLen, vendorLen},
}

// MaxElementLen is the most data that one element holds.
const MaxElementLen = 255

// Elements is a run of elements, as on the air. The With methods append to it,
// as append does.
type Elements []byte

// Element is one whole element, with its identifier and length; nil stands for
// none. It is also a valid [Elements].
type Element []byte

// ID returns the identifier of an element that is not nil.
func (e Element) ID() ElementID { return ElementID(e[0]) }

// Data returns what follows the identifier and length.
func (e Element) Data() []byte { return e[min(headLen, len(e)):] }

// Vendor returns the type of a vendor-specific element, and 0 for any other.
func (e Element) Vendor() VendorType {
	if len(e) < headLen+vendorLen || e.ID() != IDVendor {
		return 0
	}
	return VendorType(binary.BigEndian.Uint32(e[headLen:]))
}

// VendorData returns what follows the type of a vendor-specific element.
func (e Element) VendorData() []byte { return e[min(headLen+vendorLen, len(e)):] }

// Extension returns the second identifier of an extension element, and false for any other.
func (e Element) Extension() (ExtensionID, bool) {
	if len(e) < headLen+extensionLen || e.ID() != IDExtension {
		return 0, false
	}
	return ExtensionID(e[headLen]), true
}

// ExtensionData returns what follows that identifier.
func (e Element) ExtensionData() []byte { return e[min(headLen+extensionLen, len(e)):] }

// First returns as much of the first element as there is, which is less than its length says if it is cut short.
func (es Elements) First() Element {
	if len(es) < headLen {
		return Element(es)
	}
	return Element(es[:min(headLen+int(es[lengthAt]), len(es))])
}

// All yields each element in order, and stops at one that is cut short.
func (es Elements) All() iter.Seq[Element] {
	return func(yield func(Element) bool) {
		for rest := es; len(rest) >= headLen; {
			end := headLen + int(rest[lengthAt])
			if end > len(rest) || !yield(Element(rest[:end:end])) {
				return
			}
			rest = rest[end:]
		}
	}
}

// Valid reports whether es is whole elements and nothing else.
func (es Elements) Valid() bool {
	length := 0
	for e := range es.All() {
		length += len(e)
	}
	return length == len(es)
}

// Get returns the first element with the given identifier, or nil.
func (es Elements) Get(id ElementID) Element {
	for e := range es.All() {
		if e.ID() == id {
			return e
		}
	}
	return nil
}

// Find returns the data of the first element with the given identifier.
func (es Elements) Find(id ElementID) (data []byte, ok bool) {
	e := es.Get(id)
	return e.Data(), e != nil
}

// FindExtension returns the data, after the extension's identifier, of the first such element.
func (es Elements) FindExtension(id ExtensionID) (data []byte, ok bool) {
	for e := range es.All() {
		if e.ID() == IDExtension && len(e) > headLen && ExtensionID(e[headLen]) == id {
			return e.ExtensionData(), true
		}
	}
	return nil, false
}

// FindVendor returns the data, after the OUI and type, of the first such element.
func (es Elements) FindVendor(vendor VendorType) (data []byte, ok bool) {
	for e := range es.All() {
		if len(e) >= headLen+vendorLen && e.Vendor() == vendor {
			return e.VendorData(), true
		}
	}
	return nil, false
}

// Without returns a copy that lacks the elements with the given identifiers.
func (es Elements) Without(ids ...ElementID) Elements {
	var kept Elements
	for e := range es.All() {
		if !slices.Contains(ids, e.ID()) {
			kept = append(kept, e...)
		}
	}
	return kept
}

// With appends an element. Data past [MaxElementLen] is cut off.
func (es Elements) With(id ElementID, data ...byte) Elements { return es.with(id, nil, data) }

// WithExtension appends an extension element.
func (es Elements) WithExtension(id ExtensionID, data ...byte) Elements {
	return es.with(IDExtension, []byte{byte(id)}, data)
}

// WithVendor appends a vendor-specific element.
func (es Elements) WithVendor(vendor VendorType, data ...byte) Elements {
	var prefix [vendorLen]byte
	binary.BigEndian.PutUint32(prefix[:], uint32(vendor))
	return es.with(IDVendor, prefix[:], data)
}

func (es Elements) with(id ElementID, prefix, data []byte) Elements {
	data = data[:min(len(data), MaxElementLen-len(prefix))]
	es = append(es, byte(id), byte(len(prefix)+len(data)))
	return append(append(es, prefix...), data...)
}

// withRoom appends an element of zeros, and returns its data for fields to be put in.
func (es Elements) withRoom(id ElementID, length int) (_ Elements, data []byte) {
	es, added := extend(es, headLen+length)
	added[0], added[lengthAt] = byte(id), byte(length)
	return es, added[headLen:]
}

// withNumber appends an element that has one field.
func (es Elements) withNumber(id ElementID, f Field, value uint64) Elements {
	es, data := es.withRoom(id, f.End())
	f.put(data, value)
	return es
}

// SSID returns the network's name. An over-long one counts as absent.
func (es Elements) SSID() (dot11.SSID, bool) {
	data, ok := es.Find(IDSSID)
	if !ok || len(data) > dot11.MaxSSIDLen {
		return "", false
	}
	return dot11.SSID(data), true
}

// WithSSID appends an SSID element.
func (es Elements) WithSSID(ssid dot11.SSID) Elements { return es.With(IDSSID, []byte(ssid)...) }
