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

// HTCapabilitiesLayout is the element's.
var HTCapabilitiesLayout = struct {
	Info                                        FlagField
	AMPDU, MCS, Extended, Beamforming, Antennas Field
}{
	Info: FlagField{Field{"Capabilities", 0, 2}, []Bit{
		{1 << 0, "LDPC"}, {HTWidth40, "40 MHz"}, {1 << 4, "Greenfield"}, {HTShortGI20, "short GI 20"},
		{HTShortGI40, "short GI 40"}, {1 << 7, "TX STBC"}, {1 << 11, "long A-MSDU"}, {1 << 12, "DSSS/CCK in 40 MHz"},
		{HTIntolerant40, "40 MHz intolerant"},
	}},
	AMPDU:       Field{"A-MPDU parameters", 2, 1},
	MCS:         Field{"MCS set", 3, 16},
	Extended:    Field{"Extended capabilities", 19, 2},
	Beamforming: Field{"Beamforming", 21, 4},
	Antennas:    Field{"Antenna selection", 25, 1},
}

// HTCapabilitiesLen is the length of the element's data, for tables that need a constant.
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
	l := &HTCapabilitiesLayout
	return HTCapabilities{Info: l.Info.u16(data), AMPDU: l.AMPDU.u8(data), MCS: [16]byte(l.MCS.of(data))}, true
}

// Bytes returns the element's data.
func (c HTCapabilities) Bytes() []byte { return Element(Elements(nil).WithHTCapabilities(c)).Data() }

// Rates returns the indexes that the radio receives.
func (c HTCapabilities) Rates() (set phy.MCSSet) {
	for n := range set {
		set[n] = uint16(c.MCS[n])
	}
	return set
}

// WithHTCapabilities appends an HT Capabilities element.
func (es Elements) WithHTCapabilities(c HTCapabilities) Elements {
	l := &HTCapabilitiesLayout
	es, data := es.withRoom(IDHTCapabilities, HTCapabilitiesLen)
	l.Info.put(data, uint64(c.Info))
	l.AMPDU.put(data, uint64(c.AMPDU))
	copy(l.MCS.of(data), c.MCS[:])
	return es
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

// Count returns how many indexes the map has for n+1 streams.
func (m MCSMap) Count(n, step int) int {
	if value := int(m >> (2 * n) & 3); value != 3 {
		return 8 + step*value
	}
	return 0
}

// indexes returns a bit for each of them.
func (m MCSMap) indexes(n, step int) uint16 { return 1<<m.Count(n, step) - 1 }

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

// VHTCapabilitiesLayout is the element's.
var VHTCapabilitiesLayout = struct {
	Info                         FlagField
	Rx, RxHighest, Tx, TxHighest Field
}{
	Info: FlagField{Field{"Capabilities", 0, 4}, []Bit{
		{VHTWidth160, "160 MHz"}, {VHTWidth80Plus, "160 and 80+80 MHz"}, {1 << 4, "LDPC"},
		{VHTShortGI80, "short GI 80"}, {VHTShortGI160, "short GI 160"}, {1 << 7, "TX STBC"},
		{1 << 11, "SU beamformer"}, {1 << 12, "SU beamformee"}, {1 << 19, "MU beamformer"},
		{1 << 20, "MU beamformee"},
	}},
	Rx:        Field{"RX MCS map", 4, 2},
	RxHighest: Field{"RX highest rate", 6, 2},
	Tx:        Field{"TX MCS map", 8, 2},
	TxHighest: Field{"TX highest rate", 10, 2},
}

// VHTHighestRateMask has the bits of the two highest rates, in Mbit/s.
const VHTHighestRateMask = 0x1fff

// VHTCapabilitiesLen is like [HTCapabilitiesLen].
const VHTCapabilitiesLen = 12

// ParseVHTCapabilities reads the element's data.
func ParseVHTCapabilities(data []byte) (VHTCapabilities, bool) {
	if len(data) < VHTCapabilitiesLen {
		return VHTCapabilities{}, false
	}
	l := &VHTCapabilitiesLayout
	return VHTCapabilities{Info: l.Info.u32(data), Rx: MCSMap(l.Rx.u16(data)), Tx: MCSMap(l.Tx.u16(data))}, true
}

// Bytes returns the element's data.
func (c VHTCapabilities) Bytes() []byte { return Element(Elements(nil).WithVHTCapabilities(c)).Data() }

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
	l := &VHTCapabilitiesLayout
	es, data := es.withRoom(IDVHTCapabilities, VHTCapabilitiesLen)
	l.Info.put(data, uint64(c.Info))
	l.Rx.put(data, uint64(c.Rx))
	l.Tx.put(data, uint64(c.Tx))
	return es
}

// HTCapabilities returns the HT Capabilities element.
func (es Elements) HTCapabilities() (HTCapabilities, bool) {
	return ParseHTCapabilities(es.Get(IDHTCapabilities).Data())
}

// VHTCapabilities returns the VHT Capabilities element.
func (es Elements) VHTCapabilities() (VHTCapabilities, bool) {
	return ParseVHTCapabilities(es.Get(IDVHTCapabilities).Data())
}
