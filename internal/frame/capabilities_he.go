package frame

import (
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/phy"
)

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

// HECapabilitiesLayout is the element's. The two maps come once for each of the [HEMapPairs] that it has.
var HECapabilitiesLayout = struct {
	MAC                     Field
	Widths                  FlagField
	PHY, Rx, Tx, Thresholds Field
}{
	MAC: Field{"MAC capabilities", 0, 6},
	Widths: FlagField{Field{"Channel widths", 6, 1}, []Bit{
		{HEWidth40In2GHz, "40 MHz in 2.4 GHz"}, {HEWidth80, "80 MHz"}, {HEWidth160, "160 MHz"},
		{HEWidth80Plus, "80+80 MHz"},
	}},
	PHY:        Field{"PHY capabilities", 7, 10},
	Rx:         Field{"RX MCS map", 0, 2},
	Tx:         Field{"TX MCS map", 2, 2},
	Thresholds: Field{"PPE thresholds", 0, toEnd},
}

// HEMapPairs has the bit of the widths that announces each pair. The first is always there.
var HEMapPairs = [...]Bit{{0, "up to 80 MHz"}, {HEWidth160, "160 MHz"}, {HEWidth80Plus, "80+80 MHz"}}

func (c *HECapabilities) hasPair(n int) bool { return HEMapPairs[n].Mask&^uint64(c.PHY[0]) == 0 }

// ParseHECapabilities reads the element's data, after its extension identifier.
func ParseHECapabilities(data []byte) (HECapabilities, bool) {
	l := &HECapabilitiesLayout
	if !l.PHY.isIn(data) {
		return HECapabilities{}, false
	}
	c := HECapabilities{MAC: [6]byte(l.MAC.of(data)), PHY: [11]byte(l.Widths.from(data))}
	c.MCS = [6]MCSMap{NoMCS, NoMCS, NoMCS, NoMCS, NoMCS, NoMCS}
	pairs := l.PHY.after(data)
	for n := range HEMapPairs {
		if !c.hasPair(n) {
			continue
		}
		if !l.Tx.isIn(pairs) {
			return HECapabilities{}, false
		}
		c.MCS[2*n], c.MCS[2*n+1] = MCSMap(l.Rx.u16(pairs)), MCSMap(l.Tx.u16(pairs))
		pairs = l.Tx.after(pairs)
	}
	return c, true
}

// Bytes returns the element's data, after its extension identifier.
func (c HECapabilities) Bytes() []byte {
	l := &HECapabilitiesLayout
	data := make([]byte, l.PHY.End(), l.PHY.End()+len(HEMapPairs)*l.Tx.End())
	copy(l.MAC.of(data), c.MAC[:])
	copy(l.Widths.from(data), c.PHY[:])
	for n := range HEMapPairs {
		if c.hasPair(n) {
			var pair []byte
			data, pair = extend(data, l.Tx.End())
			l.Rx.put(pair, uint64(c.MCS[2*n]))
			l.Tx.put(pair, uint64(c.MCS[2*n+1]))
		}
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

// HECapabilities returns the HE Capabilities element.
func (es Elements) HECapabilities() (HECapabilities, bool) {
	data, _ := es.FindExtension(ExtHECapabilities)
	return ParseHECapabilities(data)
}
