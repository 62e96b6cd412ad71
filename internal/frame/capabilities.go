package frame

import (
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/phy"
)

// HTCapabilities is what a radio can do of 802.11n (IEEE 802.11-2020 9.4.2.55).
type HTCapabilities struct {
	Info  uint16
	AMPDU uint8    // the exponent of the longest aggregate, then from bit 2 the least spacing
	MCS   [16]byte // a bit for each index that it receives, in the first ten bytes
}

// Bits of HTCapabilities.Info.
const (
	HTWidth40      = 1 << 1
	HTSMPSMask     = 3 << 2 // all set: spatial multiplexing power save is off; none: one stream only
	HTShortGI20    = 1 << 5
	HTShortGI40    = 1 << 6
	HTIntolerant40 = 1 << 14
)

// HTCapabilitiesLen is the length of the element's data.
const HTCapabilitiesLen = 26

// TwoStreamHT returns the capabilities of a radio with MCS 0 to 15.
func TwoStreamHT(info uint16) HTCapabilities {
	const ampdu64KiB8us, eightMCSs, txMCSDefined = 0x1b, 0xff, 0x01
	return HTCapabilities{Info: info, AMPDU: ampdu64KiB8us, MCS: [16]byte{eightMCSs, eightMCSs, 12: txMCSDefined}}
}

// ParseHTCapabilities reads the element's data.
func ParseHTCapabilities(data []byte) (HTCapabilities, bool) {
	if len(data) < HTCapabilitiesLen {
		return HTCapabilities{}, false
	}
	return HTCapabilities{Info: le.Uint16(data), AMPDU: data[2], MCS: [16]byte(data[3:])}, true
}

// Bytes returns the element's data.
func (c HTCapabilities) Bytes() []byte {
	data := make([]byte, HTCapabilitiesLen)
	le.PutUint16(data, c.Info)
	data[2] = c.AMPDU
	copy(data[3:], c.MCS[:])
	return data
}

// Rates returns the indexes that the radio receives.
func (c HTCapabilities) Rates() (set phy.MCSSet) {
	for n := range set {
		set[n] = uint16(c.MCS[n])
	}
	return set
}

// WithHTCapabilities appends an HT Capabilities element.
func (es Elements) WithHTCapabilities(c HTCapabilities) Elements {
	return es.With(IDHTCapabilities, c.Bytes()...)
}

// MCSMap has two bits for each of eight numbers of spatial streams: how far the
// indexes go, or 3 for none.
type MCSMap uint16

// NoMCS is the map of a radio that has no rate, and TwoStreams that of one with every index on one or two streams.
const (
	NoMCS      MCSMap = 0xffff
	TwoStreams MCSMap = 0xfffa
)

// A value of 0 in a map stands for the first eight indexes. Each one above adds this many.
const (
	VHTStep = 1
	HEStep  = 2
)

// indexes returns a bit for each index that the map has for n+1 streams.
func (m MCSMap) indexes(n, step int) uint16 {
	if value := int(m >> (2 * n) & 3); value != 3 {
		return 1<<(8+step*value) - 1
	}
	return 0
}

func (m MCSMap) rates(step int) (set phy.MCSSet) {
	for n := range set {
		set[n] = m.indexes(n, step)
	}
	return set
}

// Covers reports whether the map has all that is wanted: a bit for each index, for up to eight numbers of streams.
func (m MCSMap) Covers(wanted []uint16, step int) bool {
	for n, indexes := range wanted {
		if indexes&^m.indexes(n, step) != 0 {
			return false
		}
	}
	return true
}

// VHTCapabilities is what a radio can do of 802.11ac (IEEE 802.11-2020 9.4.2.157).
type VHTCapabilities struct {
	Info   uint32
	Rx, Tx MCSMap
}

// Bits of VHTCapabilities.Info.
const (
	VHTWidth160     = 1 << 2
	VHTWidth80Plus  = 1 << 3 // both 160 and 80+80 MHz
	VHTShortGI80    = 1 << 5
	VHTShortGI160   = 1 << 6
	VHTWidthSetMask = VHTWidth160 | VHTWidth80Plus
)

// VHTCapabilitiesLen is the length of the element's data.
const VHTCapabilitiesLen = 12

// ParseVHTCapabilities reads the element's data.
func ParseVHTCapabilities(data []byte) (VHTCapabilities, bool) {
	if len(data) < VHTCapabilitiesLen {
		return VHTCapabilities{}, false
	}
	return VHTCapabilities{
		Info: le.Uint32(data), Rx: MCSMap(le.Uint16(data[4:])), Tx: MCSMap(le.Uint16(data[8:])),
	}, true
}

// Bytes returns the element's data.
func (c VHTCapabilities) Bytes() []byte {
	return appendFields(le.AppendUint32(nil, c.Info), uint16(c.Rx), 0, uint16(c.Tx), 0)
}

// Rates returns the indexes that the radio receives.
func (c VHTCapabilities) Rates() phy.MCSSet { return c.Rx.rates(VHTStep) }

// Widest returns the widest channel that the radio can use.
func (c VHTCapabilities) Widest() dot11.Width {
	switch {
	case c.Info&VHTWidth80Plus != 0:
		return dot11.Width80Plus80
	case c.Info&VHTWidth160 != 0:
		return dot11.Width160
	}
	return dot11.Width80
}

// WithVHTCapabilities appends a VHT Capabilities element.
func (es Elements) WithVHTCapabilities(c VHTCapabilities) Elements {
	return es.With(IDVHTCapabilities, c.Bytes()...)
}

// HECapabilities is what a radio can do of 802.11ax (IEEE 802.11ax-2021 9.4.2.248).
type HECapabilities struct {
	MAC [6]byte
	PHY [11]byte
	// MCS has a map for receiving and one for sending, for up to 80, for 160 and for 80+80 MHz.
	MCS [6]MCSMap
}

// Bits of HECapabilities.PHY[0].
const (
	HEWidth40In2GHz = 1 << 1
	HEWidth80       = 1 << 2 // 40 and 80 MHz on 5 and 6 GHz
	HEWidth160      = 1 << 3
	HEWidth80Plus   = 1 << 4
)

// maps returns the places in MCS of the pairs that are on the air.
func (c HECapabilities) maps() []int {
	switch c.PHY[0] & (HEWidth160 | HEWidth80Plus) {
	case 0:
		return []int{0, 1}
	case HEWidth160:
		return []int{0, 1, 2, 3}
	case HEWidth80Plus:
		return []int{0, 1, 4, 5}
	}
	return []int{0, 1, 2, 3, 4, 5}
}

// ParseHECapabilities reads the element's data, after its extension identifier.
func ParseHECapabilities(data []byte) (HECapabilities, bool) {
	const fixedLen = 17
	if len(data) < fixedLen {
		return HECapabilities{}, false
	}
	c := HECapabilities{MAC: [6]byte(data), PHY: [11]byte(data[6:])}
	c.MCS = [6]MCSMap{NoMCS, NoMCS, NoMCS, NoMCS, NoMCS, NoMCS}
	places := c.maps()
	if len(data) < fixedLen+2*len(places) {
		return HECapabilities{}, false
	}
	for n, place := range places {
		c.MCS[place] = MCSMap(le.Uint16(data[fixedLen+2*n:]))
	}
	return c, true
}

// Bytes returns the element's data, after its extension identifier.
func (c HECapabilities) Bytes() []byte {
	data := append(c.MAC[:], c.PHY[:]...)
	for _, place := range c.maps() {
		data = le.AppendUint16(data, uint16(c.MCS[place]))
	}
	return data
}

// Rates returns the indexes that the radio receives on up to 80 MHz.
func (c HECapabilities) Rates() phy.MCSSet { return c.MCS[0].rates(HEStep) }

// Widest returns the widest channel that the radio can use in a band.
func (c HECapabilities) Widest(band dot11.Band) dot11.Width {
	widths := c.PHY[0]
	switch {
	case band == dot11.Band2GHz && widths&HEWidth40In2GHz != 0:
		return dot11.Width40
	case band == dot11.Band2GHz, widths&HEWidth80 == 0:
		return dot11.Width20
	case widths&HEWidth80Plus != 0:
		return dot11.Width80Plus80
	case widths&HEWidth160 != 0:
		return dot11.Width160
	}
	return dot11.Width80
}

// WithHECapabilities appends an HE Capabilities element.
func (es Elements) WithHECapabilities(c HECapabilities) Elements {
	return es.WithExtension(ExtHECapabilities, c.Bytes()...)
}

// WithHE6GHz appends an HE 6 GHz Band Capabilities element, which stands in
// there for the parts of HT's and VHT's that still matter.
func (es Elements) WithHE6GHz(info uint16) Elements {
	return es.WithExtension(ExtHE6GHz, le.AppendUint16(nil, info)...)
}

// HTCapabilities returns the HT Capabilities element.
func (es Elements) HTCapabilities() (HTCapabilities, bool) {
	return ParseHTCapabilities(es.Get(IDHTCapabilities).Data())
}

// VHTCapabilities returns the VHT Capabilities element.
func (es Elements) VHTCapabilities() (VHTCapabilities, bool) {
	return ParseVHTCapabilities(es.Get(IDVHTCapabilities).Data())
}

// HECapabilities returns the HE Capabilities element.
func (es Elements) HECapabilities() (HECapabilities, bool) {
	data, _ := es.FindExtension(ExtHECapabilities)
	return ParseHECapabilities(data)
}
