package hostapd

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/phy"
	"github.com/wifistack/wifistack/internal/printable"
)

// widthKeys are the settings of hostapd.conf that together give the channel's width.
type widthKeys struct {
	above, below bool // [HT40+] and [HT40-]
	vht, he      operation
}

// operation is the three keys that start with vht_oper or he_oper.
type operation struct {
	chwidth    int
	seg0, seg1 dot11.Channel
}

// The words of ht_capab and vht_capab that the radio has, with their bits.
var (
	htWords = map[string]uint16{
		"HT20": 0, "HT40+": 0, "HT40-": 0, "GF": 1 << 4, "SHORT-GI-20": frame.HTShortGI20,
		"SHORT-GI-40": frame.HTShortGI40, "DSSS_CCK-40": 1 << 12, "40-INTOLERANT": frame.HTIntolerant40,
	}
	vhtWords = map[string]uint32{
		"MAX-MPDU-7991": 1, "MAX-MPDU-11454": 2, "VHT160": frame.VHTWidth160, "VHT160-80PLUS80": frame.VHTWidth80Plus,
		"RXLDPC": 1 << 4, "SHORT-GI-80": frame.VHTShortGI80, "SHORT-GI-160": frame.VHTShortGI160,
		"TX-STBC-2BY1": 1 << 7,
		"RX-STBC-1":    1 << 8, "RX-STBC-12": 2 << 8, "RX-STBC-123": 3 << 8, "RX-STBC-1234": 4 << 8,
		"MAX-A-MPDU-LEN-EXP0": 0, "MAX-A-MPDU-LEN-EXP1": 1 << 23, "MAX-A-MPDU-LEN-EXP2": 2 << 23,
		"MAX-A-MPDU-LEN-EXP3": 3 << 23, "MAX-A-MPDU-LEN-EXP4": 4 << 23, "MAX-A-MPDU-LEN-EXP5": 5 << 23,
		"MAX-A-MPDU-LEN-EXP6": 6 << 23, "MAX-A-MPDU-LEN-EXP7": 7 << 23,
	}
)

func (f *configFile) setWidth(key, value string) error {
	switch key {
	case "ieee80211ac":
		return setBool(&f.VHT, value)
	case "ieee80211ax":
		return setBool(&f.HE, value)
	case "ht_capab":
		f.width.above, f.width.below = strings.Contains(value, "[HT40+]"), strings.Contains(value, "[HT40-]")
		return setCapabilities(&f.HTCapab, value, htWords)
	case "vht_capab":
		return setCapabilities(&f.VHTCapab, value, vhtWords)
	}
	if name, found := strings.CutPrefix(key, "vht_oper_"); found {
		return f.width.vht.set(name, value)
	}
	if name, found := strings.CutPrefix(key, "he_oper_"); found {
		return f.width.he.set(name, value)
	}
	return errUnknownKey
}

func (o *operation) set(name, value string) error {
	switch name {
	case "chwidth":
		return setNumber(&o.chwidth, value, chwidthUseHT, chwidth80Plus80)
	case "centr_freq_seg0_idx":
		return setNumber(&o.seg0, value, 0, math.MaxUint8)
	case "centr_freq_seg1_idx":
		return setNumber(&o.seg1, value, 0, math.MaxUint8)
	}
	return errUnknownKey
}

// setCapabilities reads the likes of "[HT40+][SHORT-GI-40]".
func setCapabilities[T uint16 | uint32](field *T, value string, words map[string]T) error {
	*field = 0
	for word := range strings.FieldsFuncSeq(value, func(r rune) bool { return strings.ContainsRune("[] \r", r) }) {
		bits, known := words[word]
		if !known {
			return fmt.Errorf("the radio does not support [%s]; leave it out", printable.String(word))
		}
		*field |= bits
	}
	return nil
}

// finishWidth works out the channel, once its primary frequency is known. As in the real
// daemon, the keys of a generation that is off do not count, and HE's come before VHT's.
func (f *configFile) finishWidth() error {
	var keys operation
	switch band := f.Freq.Band(); {
	case band == dot11.Band6GHz:
		f.finish6GHzWidth()
		return nil
	case band == dot11.Band2GHz:
	case f.HE && f.VHT:
		keys = cmp.Or(f.width.he, f.width.vht)
	case f.HE:
		keys = f.width.he
	case f.VHT:
		keys = f.width.vht
	}
	above, below := f.width.above, f.width.below
	switch {
	case keys.chwidth != chwidthUseHT:
		f.setSegments(dot11.Width40+dot11.Width(keys.chwidth), keys)
		if span := f.span(); span.Valid() && above != below && above != span.SecondaryAbove() {
			return errors.New("ht_capab has the secondary channel on the wrong side; swap [HT40+] and [HT40-]")
		}
	case !f.mode().HT:
	case above && below:
		f.Width = dot11.Width40
	case above:
		f.Width, f.Center1 = dot11.Width40, f.Freq+10
	case below:
		f.Width, f.Center1 = dot11.Width40, f.Freq-10
	}
	return nil
}

// finish6GHzWidth goes by the operating class (IEEE 802.11ax-2021 table E-4), or else by he_oper_chwidth.
func (f *configFile) finish6GHzWidth() {
	const class20, class80Plus80 = 131, 135
	keys := f.width.he
	switch forty, _ := phy.Around(f.Freq, dot11.Width40); {
	case f.class > class20 && f.class <= class80Plus80:
		f.setSegments(dot11.Width(f.class-class20), keys)
	case keys.chwidth != chwidthUseHT:
		f.setSegments(dot11.Width40+dot11.Width(keys.chwidth), keys)
	case keys.seg0 != 0 && keys.seg0 == forty.Center1.Channel():
		f.Width = dot11.Width40
	}
}

func (f *configFile) setSegments(width dot11.Width, keys operation) {
	f.Width, f.Center1 = width, segment(keys.seg0, f.Freq.Band())
	if width == dot11.Width80Plus80 {
		f.Center2 = segment(keys.seg1, f.Freq.Band())
	}
}

// segment keeps an index that the band lacks from passing for "not set".
func segment(index dot11.Channel, band dot11.Band) dot11.Freq {
	return cmp.Or(index.Freq(band), dot11.Freq(index))
}
