package frame

import (
	"slices"

	"github.com/wifistack/wifistack/dot11"
)

// Rate is a bit rate in units of 500 kbit/s, possibly marked [RateBasic].
type Rate = byte

const (
	// RateBasic marks a rate that every station of the network must support.
	RateBasic Rate = 0x80
	// SelectorH2EOnly is listed among the rates to say that SAE must use hash-to-element.
	SelectorH2EOnly = RateBasic | 123

	maxRatesInElement = 8
)

// BandRates returns the legacy rates of a band, with an access point's usual basic ones marked.
func BandRates(band dot11.Band) []Rate {
	if band == dot11.Band2GHz {
		return []Rate{2 | RateBasic, 4 | RateBasic, 11 | RateBasic, 22 | RateBasic, 12, 18, 24, 36, 48, 72, 96, 108}
	}
	return []Rate{12 | RateBasic, 18, 24 | RateBasic, 36, 48 | RateBasic, 72, 96, 108}
}

// Rates returns the supported rates, then the extended ones.
func (es Elements) Rates() []Rate {
	return slices.Concat(es.Get(IDRates).Data(), es.Get(IDExtendedRates).Data())
}

// WithRates appends the first eight rates.
func (es Elements) WithRates(rates []Rate) Elements {
	return es.With(IDRates, rates[:min(len(rates), maxRatesInElement)]...)
}

// WithExtendedRates appends the rates past the eighth, if there are any.
func (es Elements) WithExtendedRates(rates []Rate) Elements {
	if len(rates) <= maxRatesInElement {
		return es
	}
	return es.With(IDExtendedRates, rates[maxRatesInElement:]...)
}

// Channel returns the channel that the DS Parameter Set or HT Operation element names.
func (es Elements) Channel() (dot11.Channel, bool) {
	for _, id := range [...]ElementID{IDDSParams, IDHTOperation} {
		if data, _ := es.Find(id); len(data) > 0 {
			return dot11.Channel(data[0]), true
		}
	}
	return 0, false
}

// WithDSParams appends a DS Parameter Set element.
func (es Elements) WithDSParams(channel dot11.Channel) Elements {
	return es.With(IDDSParams, byte(channel))
}

// WithTIM appends a traffic indication map that announces no buffered frame.
func (es Elements) WithTIM(dtimCount, dtimPeriod uint8) Elements {
	return es.WithTraffic(TIM{DTIMCount: dtimCount, DTIMPeriod: dtimPeriod})
}

// DTIMPeriod returns the number of beacons from one delivery of group traffic to the next.
func (es Elements) DTIMPeriod() (uint8, bool) {
	if data, _ := es.Find(IDTIM); len(data) >= 2 {
		return data[1], true
	}
	return 0, false
}

// ChannelRange is a run of channels with one power limit, in a Country element.
type ChannelRange struct {
	First    dot11.Channel
	Count    uint8
	MaxPower dot11.DBm
}

// Country returns the country that the network says it is in.
func (es Elements) Country() (dot11.Country, bool) {
	if data, _ := es.Find(IDCountry); len(data) >= 3 {
		return dot11.Country(data[:2]), true
	}
	return "", false
}

// WithCountry appends a Country element for indoor and outdoor use.
func (es Elements) WithCountry(country dot11.Country, ranges []ChannelRange) Elements {
	data := append([]byte(country), ' ')
	for _, r := range ranges {
		data = append(data, byte(r.First), r.Count, byte(r.MaxPower))
	}
	if len(data)%2 != 0 {
		data = append(data, 0)
	}
	return es.With(IDCountry, data...)
}

// WithERP appends the element of a 2.4 GHz network that has no 802.11b station.
func (es Elements) WithERP() Elements {
	const barkerPreamble = 0x04
	return es.With(IDERP, barkerPreamble)
}

// ExtCapBSSTransition is the bit of the Extended Capabilities element that stands for BSS transition management.
const ExtCapBSSTransition = 19

// WithExtendedCapabilities appends the element, with the bits in base and the given ones, unless it would be empty.
func (es Elements) WithExtendedCapabilities(base []byte, bits ...uint) Elements {
	data := slices.Clone(base)
	for _, bit := range bits {
		data = append(data, make([]byte, max(0, int(bit/8)+1-len(data)))...)
		data[bit/8] |= 1 << (bit % 8)
	}
	if len(data) == 0 {
		return es
	}
	return es.With(IDExtendedCapabilities, data...)
}

// HasExtendedCapability reports whether a bit of the Extended Capabilities element is set.
func (es Elements) HasExtendedCapability(bit uint) bool {
	data, _ := es.Find(IDExtendedCapabilities)
	return bit/8 < uint(len(data)) && data[bit/8]&(1<<(bit%8)) != 0
}

// HasWMM reports whether the sender uses QoS data frames.
func (es Elements) HasWMM() bool {
	_, ok := es.FindVendor(VendorWMM)
	return ok
}

// WithWMMInfo appends a station's WMM Information element.
func (es Elements) WithWMMInfo() Elements { return es.WithVendor(VendorWMM, 0, 1, 0) }

// WithWMMParameters appends an access point's WMM Parameter element, with the default EDCA values.
func (es Elements) WithWMMParameters() Elements {
	return es.WithVendor(VendorWMM, 1, 1, 1, 0,
		0x03, 0xa4, 0, 0, // best effort
		0x27, 0xa4, 0, 0, // background
		0x42, 0x43, 94, 0, // video
		0x62, 0x32, 47, 0) // voice
}
