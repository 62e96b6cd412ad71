package phy

import (
	"time"

	"github.com/wifistack/wifistack/dot11"
)

// Rate is the speed of a frame. It converts to and from air.Rate, which has the same fields.
type Rate struct {
	Kbps uint32
	HT   bool
	MCS  uint8
	dot11.Format
}

// FCSLen is the length of the checksum that ends a frame on the air.
const FCSLen = 4

// Airtime returns how long a frame of size bytes takes, with preamble and FCS.
func Airtime(kbps uint32, size int) time.Duration {
	preamble := 20 * time.Microsecond
	if kbps < 6000 {
		preamble = 192 * time.Microsecond
	}
	return preamble + time.Duration(uint32(size+FCSLen)*8000/max(kbps, 1))*time.Microsecond
}

// schemes are the modulation and coding schemes by index: the data bits that one
// subcarrier carries in a symbol, in twelfths, and the weakest signal that a
// receiver must decode on 20 MHz (IEEE 802.11ax-2021 table 27-51). The last
// column is our own: what two streams are taken to need.
var schemes = [...]struct {
	twelfths          uint32
	level, twoStreams dot11.DBm
}{
	{6, -82, -70}, {12, -79, -70}, {18, -77, -70}, {24, -74, -70}, {36, -70, -66}, {48, -66, -63},
	{54, -65, -62}, {60, -64, -61}, {72, -59, -56}, {80, -57, -54}, {90, -54, -51}, {100, -52, -49},
}

// The subcarriers that carry data, by width.
var (
	htCarriers = [...]uint32{52, 108, 234, 468, 468}
	heCarriers = [...]uint32{234, 468, 980, 1960, 1960}
)

// HTRate returns the 802.11n rate with an index from 0 to 31.
func HTRate(mcs uint8, width dot11.Width, shortGI bool) Rate {
	rate := VHTRate(mcs%8, mcs/8+1, width, shortGI)
	rate.HT, rate.MCS, rate.VHT, rate.Streams = true, mcs, false, 0
	return rate
}

// VHTRate returns an 802.11ac rate. mcs is at most 9.
func VHTRate(mcs, streams uint8, width dot11.Width, shortGI bool) Rate {
	symbol := uint32(40) // tenths of a microsecond
	if shortGI {
		symbol = 36
	}
	format := dot11.Format{VHT: true, Streams: streams, Width: width, ShortGI: shortGI}
	return Rate{Kbps: (kbps(htCarriers[width], mcs, streams, symbol) + unit/2) / unit * unit, MCS: mcs, Format: format}
}

// HERate returns an 802.11ax rate, with the 0.8 µs guard interval. mcs is at most 11.
func HERate(mcs, streams uint8, width dot11.Width) Rate {
	const symbol = 136
	format := dot11.Format{HE: true, Streams: streams, Width: width}
	return Rate{Kbps: kbps(heCarriers[width], mcs, streams, symbol) / unit * unit, MCS: mcs, Format: format}
}

// unit is the kbit/s in which nl80211 counts. Linux rounds HT and VHT rates to it, and cuts HE rates off.
const unit = 100

func kbps(carriers uint32, mcs, streams uint8, symbol uint32) uint32 {
	twelfths := uint64(carriers * schemes[mcs].twelfths * uint32(streams))
	return uint32(twelfths * 10000 / uint64(12*symbol))
}

// vhtExists is false for the few combinations whose bits do not divide among
// the encoders (IEEE 802.11-2020 21.5).
func vhtExists(mcs, streams uint8, width dot11.Width) bool {
	switch width.MHz() {
	case 20:
		return mcs != 9 || streams%3 == 0
	case 80:
		return mcs != 6 || streams != 3
	case 160:
		return mcs != 9 || streams != 3
	}
	return true
}

// LegacyRates is a set of the twelve rates from before 802.11n.
type LegacyRates uint16

// The two families of legacy rates.
const (
	CCK  LegacyRates = 0x00f // 1 to 11 Mbit/s, on 2.4 GHz only
	OFDM LegacyRates = 0xff0 // 6 to 54 Mbit/s
)

// legacy lists the rates by bit, in units of 500 kbit/s, with the weakest signal
// that each needs (IEEE 802.11-2020 table 17-18 for OFDM).
var legacy = [...]struct {
	units byte
	level dot11.DBm
}{
	{2, -94}, {4, -91}, {11, -87}, {22, -80},
	{12, -82}, {18, -81}, {24, -79}, {36, -77}, {48, -74}, {72, -70}, {96, -66}, {108, -65},
}

// LegacySet returns the rates that a Supported Rates element lists. It passes over what is no rate.
func LegacySet(list []byte) (set LegacyRates) {
	for _, units := range list {
		for bit, rate := range legacy {
			if units&0x7f == rate.units {
				set |= 1 << bit
			}
		}
	}
	return set
}

// List returns the rates as a Supported Rates element has them, with none marked basic.
func (set LegacyRates) List() []byte {
	list := make([]byte, 0, len(legacy))
	for bit, rate := range legacy {
		if set&(1<<bit) != 0 {
			list = append(list, rate.units)
		}
	}
	return list
}

// First returns the set's first rate, with which mac80211 sends what everybody
// must understand. It is zero if the set is empty.
func (set LegacyRates) First() Rate {
	for bit, rate := range legacy {
		if set&(1<<bit) != 0 {
			return Rate{Kbps: uint32(rate.units) * 500}
		}
	}
	return Rate{}
}
