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
	if data := es.Get(IDDSParams).Data(); len(data) > 0 {
		return dot11.Channel(data[0]), true
	}
	if data := es.Get(IDHTOperation).Data(); HTOperationLayout.Primary.isIn(data) {
		return dot11.Channel(HTOperationLayout.Primary.u8(data)), true
	}
	return 0, false
}

// WithDSParams appends a DS Parameter Set element.
func (es Elements) WithDSParams(channel dot11.Channel) Elements {
	return es.With(IDDSParams, byte(channel))
}

// Bits of the ERP element, which is one byte (IEEE 802.11-2020 9.4.2.11).
const erpUseProtection, erpBarkerPreamble = 0x02, 0x04

// WithERP appends the element of a 2.4 GHz network that has no 802.11b station.
func (es Elements) WithERP() Elements { return es.With(IDERP, erpBarkerPreamble) }

// AsksForProtection reports whether the ERP element wants frames announced in a way that 802.11b understands.
func (es Elements) AsksForProtection() bool {
	data := es.Get(IDERP).Data()
	return len(data) > 0 && data[0]&erpUseProtection != 0
}

// BSSLoadLayout is the element's (9.4.2.27).
var BSSLoadLayout = struct {
	Stations, Utilization, Capacity Field
}{
	Stations:    Field{"Station count", 0, 2},
	Utilization: Field{"Channel utilization", 2, 1},
	Capacity:    Field{"Admission capacity", 3, 2},
}

// Utilization returns for how many 255ths of the time the BSS Load element says that the channel is busy.
func (es Elements) Utilization() (uint8, bool) {
	l, data := &BSSLoadLayout, es.Get(IDBSSLoad).Data()
	if len(data) != l.Capacity.End() {
		return 0, false
	}
	return l.Utilization.u8(data), true
}

// OperatingMode is the one byte of an Operating Mode Notification, as an element or as a frame (9.4.1.53).
type OperatingMode uint8

// Width returns the width that it names.
func (m OperatingMode) Width() dot11.Width { return dot11.Width(m & 0x03) }

// IsWider reports whether a width of 80 MHz stands for 160 and 80+80.
func (m OperatingMode) IsWider() bool { return m&0x04 != 0 }

// Streams returns how many spatial streams the sender receives.
func (m OperatingMode) Streams() uint8 { return uint8(m>>4&7) + 1 }

// IsForBeamforming reports whether that count is only for frames that are beamformed.
func (m OperatingMode) IsForBeamforming() bool { return m&0x80 != 0 }

// OperatingMode returns the Operating Mode Notification element.
func (es Elements) OperatingMode() (OperatingMode, bool) {
	if data := es.Get(IDOperatingMode).Data(); len(data) > 0 {
		return OperatingMode(data[0]), true
	}
	return 0, false
}

// Bits of the Extended Capabilities element, by number.
const (
	ExtCapBSSTransition = 19
	ExtCapTDLS          = 37
	ExtCapTDLSWider     = 61 // the direct link may be wider than the access point's channel
)

// ExtendedCapabilityBits names some of the first 64 (table 9-153).
var ExtendedCapabilityBits = []Bit{
	{1 << 0, "20/40 Coexistence"}, {1 << 2, "Extended Channel Switching"}, {1 << 12, "Proxy ARP"},
	{1 << 17, "WNM Sleep"}, {1 << ExtCapBSSTransition, "BSS Transition"}, {1 << 22, "Multiple BSSID"},
	{1 << 25, "SSID List"}, {1 << 31, "Interworking"}, {1 << 32, "QoS Map"}, {1 << ExtCapTDLS, "TDLS"},
	{1 << 46, "WNM Notification"}, {1 << 48, "UTF-8 SSID"}, {1 << 54, "SCS"},
	{1 << ExtCapTDLSWider, "TDLS Wider Bandwidth"}, {1 << 62, "Operating Mode Notification"},
}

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
