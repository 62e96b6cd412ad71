package mac80211

import (
	"cmp"
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/phy"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// abilities is what one end of a link can do in its band.
type abilities struct {
	legacy               phy.LegacyRates
	hasHT, hasVHT, hasHE bool
	ht                   frame.HTCapabilities
	vht                  frame.VHTCapabilities
	he                   frame.HECapabilities
	he6GHz               uint16
}

// What a program may turn off in a station's capabilities, as in Linux.
var (
	htMask = frame.HTCapabilities{
		Info: 0x4be3, AMPDU: 0x1f, MCS: [16]byte{0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff},
	}
	vhtMask = frame.VHTCapabilities{Info: 0x33801ff0, Rx: frame.NoMCS, Tx: frame.NoMCS}
)

func abilitiesOf(band *cfg80211.Band) abilities {
	a := abilities{legacy: legacySet(band.Rates), hasHT: band.HT != nil, he6GHz: band.HE6GHz}
	if ht := band.HT; ht != nil {
		a.ht = frame.HTCapabilities{Info: ht.Info, AMPDU: ht.AMPDUFactor | ht.AMPDUDensity<<2, MCS: ht.MCS}
	}
	a.vht, a.hasVHT = frame.ParseVHTCapabilities(band.VHT)
	a.he, a.hasHE = frame.ParseHECapabilities(band.HE)
	return a
}

// abilitiesIn reads a peer's elements. One that lists no rate is taken to have all.
func abilitiesIn(elements frame.Elements) abilities {
	a := abilities{legacy: cmp.Or(phy.LegacySet(elements.Rates()), phy.CCK|phy.OFDM)}
	a.ht, a.hasHT = elements.HTCapabilities()
	a.vht, a.hasVHT = elements.VHTCapabilities()
	a.he, a.hasHE = elements.HECapabilities()
	return a
}

func legacySet(rates []cfg80211.Rate) (set phy.LegacyRates) {
	for _, rate := range rates {
		set |= phy.LegacySet([]byte{byte(rate / 5)})
	}
	return set
}

// basicIn returns the rates that an access point's elements mark as basic.
func basicIn(elements frame.Elements) phy.LegacyRates {
	return phy.LegacySet(slices.DeleteFunc(elements.Rates(), func(r frame.Rate) bool { return r&frame.RateBasic == 0 }))
}

func (a *abilities) appendHT(elements frame.Elements) frame.Elements {
	if a.hasHT {
		return elements.WithHTCapabilities(a.ht)
	}
	return elements
}

// appendNewer appends the capabilities of the generations after HT.
func (a *abilities) appendNewer(elements frame.Elements) frame.Elements {
	if a.hasVHT {
		elements = elements.WithVHTCapabilities(a.vht)
	}
	if a.hasHE {
		elements = elements.WithHECapabilities(a.he)
	}
	if a.hasHE && a.he6GHz != 0 {
		elements = elements.WithHE6GHz(a.he6GHz)
	}
	return elements
}

// widest returns the widest channel that this end can use.
func (a *abilities) widest(band dot11.Band) dot11.Width {
	switch {
	case a.hasHE && band == dot11.Band6GHz:
		return a.he.Widest(band)
	case !a.hasHT || a.ht.Info&frame.HTWidth40 == 0:
		return dot11.Width20
	case a.hasVHT:
		return a.vht.Widest()
	}
	return dot11.Width40
}

// narrow takes back the claim to channels wider than limit.
func (a *abilities) narrow(limit dot11.Width) {
	if limit < dot11.Width80Plus80 && a.vht.Info&frame.VHTWidth80Plus != 0 {
		a.vht.Info ^= frame.VHTWidth80Plus | frame.VHTWidth160
	}
	if limit < dot11.Width80Plus80 {
		a.he.PHY[0] &^= frame.HEWidth80Plus
	}
	if limit < dot11.Width160 {
		a.vht.Info &^= frame.VHTWidthSetMask | frame.VHTShortGI160
		a.he.PHY[0] &^= frame.HEWidth160
	}
	if limit < dot11.Width80 { // a VHT station must have 80 MHz
		a.hasVHT = false
		a.he.PHY[0] &^= frame.HEWidth80
	}
	if limit < dot11.Width40 {
		a.ht.Info &^= frame.HTWidth40 | frame.HTShortGI40
	}
}

// override turns off what a program asks to. It never adds an ability.
func (a *abilities) override(options *cfg80211.JoinOptions) {
	value, _ := frame.ParseHTCapabilities(options.HT)
	mask, _ := frame.ParseHTCapabilities(options.HTMask)
	a.ht.Info &^= htMask.Info & mask.Info &^ value.Info
	a.ht.Info |= frame.HTIntolerant40 & mask.Info & value.Info
	for n := range a.ht.MCS {
		a.ht.MCS[n] &^= htMask.MCS[n] & mask.MCS[n] &^ value.MCS[n]
	}
	const lengthField, spacingField = 0x03, 0x1c
	length, spacing := a.ht.AMPDU&lengthField, a.ht.AMPDU&spacingField
	if mask.AMPDU&lengthField != 0 {
		length = min(length, value.AMPDU&lengthField)
	}
	if mask.AMPDU&spacingField != 0 {
		spacing = max(spacing, value.AMPDU&spacingField)
	}
	a.ht.AMPDU = length | spacing

	vhtValue, _ := frame.ParseVHTCapabilities(options.VHT)
	vhtBits, _ := frame.ParseVHTCapabilities(options.VHTMask)
	a.vht.Info &^= vhtMask.Info & vhtBits.Info &^ vhtValue.Info
	a.vht.Rx, a.vht.Tx = lesserMap(a.vht.Rx, vhtValue.Rx, vhtBits.Rx), lesserMap(a.vht.Tx, vhtValue.Tx, vhtBits.Tx)
}

// lesserMap takes, for each number of streams that mask names, the entry of value if that offers less.
func lesserMap(own, value, mask frame.MCSMap) frame.MCSMap {
	for shift := 0; shift < 16; shift += 2 {
		field := frame.MCSMap(3) << shift
		if mask&field != 0 && own&field != field && (value&field == field || value&field < own&field) {
			own = own&^field | value&field
		}
	}
	return own
}
