package nl80211

import (
	"encoding/binary"
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/internal/regdb"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// channelAt returns what the hardware and the law allow on a frequency.
func (r *request) channelAt(w cfg80211.WiphyInfo, freq dot11.Freq) cfg80211.Channel {
	core, knowsMore := r.core.(interface {
		Channel(cfg80211.WiphyIndex, dot11.Freq) cfg80211.Channel
	})
	if knowsMore { // of radar and hints
		return core.Channel(w.Index, freq)
	}
	return w.Channel(r.core.Domain(), freq)
}

// putOldBands describes 2.4 and 5 GHz in brief.
func (r *request) putOldBands(b *nlattr.Builder, w cfg80211.WiphyInfo) {
	b.Nest(linux.NL80211_ATTR_WIPHY_BANDS, func() {
		for n := range w.Bands {
			if band := &w.Bands[n]; band.ID != dot11.Band6GHz {
				b.Nest(uint16(band.ID), func() {
					putBandAbilities(b, band)
					putList(b, linux.NL80211_BAND_ATTR_FREQS, band.Freqs, func(freq dot11.Freq) {
						putFrequency(b, r.channelAt(w, freq))
					})
				})
			}
		}
	})
}

// splitBand describes a band in as many parts as a program's buffer needs.
func (r *request) splitBand(d *draft, w cfg80211.WiphyInfo, band *cfg80211.Band, endPart func()) {
	const fullPart = 2800 // bytes, which leaves room for one more channel
	d.channels = d.channels[:0]
	for _, freq := range band.Freqs {
		d.channels = append(d.channels, r.channelAt(w, freq))
	}
	b, channels, next := &d.builder, d.channels, 0
	putSome := func() {
		b.Nest(linux.NL80211_BAND_ATTR_FREQS, func() {
			for ; next < len(channels) && len(b.List()) < fullPart; next++ {
				b.Nest(uint16(next), func() {
					putFrequency(b, channels[next])
					r.putFrequencyDetails(b, channels, next)
				})
			}
		})
	}
	b.Nest(linux.NL80211_ATTR_WIPHY_BANDS, func() {
		b.Nest(uint16(band.ID), func() {
			putBandAbilities(b, band)
			putHE(b, w.IfTypes, band)
		})
	})
	endPart()
	for next < len(channels) {
		b.Nest(linux.NL80211_ATTR_WIPHY_BANDS, func() { b.Nest(uint16(band.ID), putSome) })
		endPart()
	}
}

func putBandAbilities(b *nlattr.Builder, band *cfg80211.Band) {
	if ht := band.HT; ht != nil {
		b.Bytes(linux.NL80211_BAND_ATTR_HT_MCS_SET, ht.MCS[:]).U16(linux.NL80211_BAND_ATTR_HT_CAPA, ht.Info).
			U8(linux.NL80211_BAND_ATTR_HT_AMPDU_FACTOR, ht.AMPDUFactor).
			U8(linux.NL80211_BAND_ATTR_HT_AMPDU_DENSITY, ht.AMPDUDensity)
	}
	if vht, ok := frame.ParseVHTCapabilities(band.VHT); ok {
		b.Bytes(linux.NL80211_BAND_ATTR_VHT_MCS_SET, vht.Bytes()[4:]).U32(linux.NL80211_BAND_ATTR_VHT_CAPA, vht.Info)
	}
	putList(b, linux.NL80211_BAND_ATTR_RATES, band.Rates, func(rate cfg80211.Rate) {
		shortPreamble := rate == 20 || rate == 55 || rate == 110
		b.U32(linux.NL80211_BITRATE_ATTR_RATE, uint32(rate)).
			Flag(linux.NL80211_BITRATE_ATTR_2GHZ_SHORTPREAMBLE, shortPreamble)
	})
}

// putHE gives stations and access points the band's 802.11ax capabilities, if it has any.
func putHE(b *nlattr.Builder, types []cfg80211.IfType, band *cfg80211.Band) {
	const thresholdsLen = 25 // of the PPE thresholds, which are not present
	he, ok := frame.ParseHECapabilities(band.HE)
	if !ok {
		return
	}
	var maps []byte
	for _, m := range he.MCS {
		maps = binary.LittleEndian.AppendUint16(maps, uint16(m))
	}
	types = slices.DeleteFunc(slices.Clone(types), func(t cfg80211.IfType) bool {
		return t != cfg80211.Station && t != cfg80211.AP && t != cfg80211.MeshPoint
	})
	putList(b, linux.NL80211_BAND_ATTR_IFTYPE_DATA, types, func(t cfg80211.IfType) {
		b.Nest(linux.NL80211_BAND_IFTYPE_ATTR_IFTYPES, func() { b.Flag(uint16(t), true) }).
			Bytes(linux.NL80211_BAND_IFTYPE_ATTR_HE_CAP_MAC, he.MAC[:]).
			Bytes(linux.NL80211_BAND_IFTYPE_ATTR_HE_CAP_PHY, he.PHY[:]).
			Bytes(linux.NL80211_BAND_IFTYPE_ATTR_HE_CAP_MCS_SET, maps).
			Bytes(linux.NL80211_BAND_IFTYPE_ATTR_HE_CAP_PPE, make([]byte, thresholdsLen))
		if band.HE6GHz != 0 {
			b.Bytes(linux.NL80211_BAND_IFTYPE_ATTR_HE_6GHZ_CAPA, binary.LittleEndian.AppendUint16(nil, band.HE6GHz))
		}
	})
}

// frequencyAttrNoIBSS is an obsolete twin of NO_IR, which Linux still sends and iw still reads.
const frequencyAttrNoIBSS = linux.NL80211_FREQUENCY_ATTR_NO_IR + 1

// putFrequency is the part of nl80211_msg_put_channel that every program gets.
func putFrequency(b *nlattr.Builder, c cfg80211.Channel) {
	b.U32(linux.NL80211_FREQUENCY_ATTR_FREQ, uint32(c.Freq)).Flag(linux.NL80211_FREQUENCY_ATTR_DISABLED, !c.Usable()).
		Flag(linux.NL80211_FREQUENCY_ATTR_NO_IR, c.Flags&cfg80211.NoIR != 0).
		Flag(frequencyAttrNoIBSS, c.Flags&cfg80211.NoIR != 0).
		Flag(linux.NL80211_FREQUENCY_ATTR_RADAR, c.Flags&cfg80211.Radar != 0).
		U32(linux.NL80211_FREQUENCY_ATTR_MAX_TX_POWER, mBm(c.MaxPower))
}

// putFrequencyDetails adds what is known of radar on one of a band's channels, and how wide it may be.
func (r *request) putFrequencyDetails(b *nlattr.Builder, channels []cfg80211.Channel, n int) {
	c := &channels[n]
	if !c.Usable() {
		return
	}
	if c.Flags&cfg80211.Radar != 0 {
		b.U32(linux.NL80211_FREQUENCY_ATTR_DFS_STATE, uint32(c.DFS)).
			U32(linux.NL80211_FREQUENCY_ATTR_DFS_TIME, uint32((r.bus.Now()-c.DFSSince).Milliseconds())).
			U32(linux.NL80211_FREQUENCY_ATTR_DFS_CAC_TIME, uint32(c.CAC.Milliseconds()))
	}
	pairsWith := func(freq dot11.Freq) bool {
		for near := max(n-4, 0); near < min(n+5, len(channels)); near++ {
			if other := &channels[near]; other.Freq == freq {
				return other.Usable() && min(c.Widest, other.Widest) >= dot11.Width40
			}
		}
		return false
	}
	b.Flag(linux.NL80211_FREQUENCY_ATTR_NO_HT40_MINUS, !pairsWith(c.Freq-20)).
		Flag(linux.NL80211_FREQUENCY_ATTR_NO_HT40_PLUS, !pairsWith(c.Freq+20)).
		Flag(linux.NL80211_FREQUENCY_ATTR_NO_80MHZ, c.Widest < dot11.Width80).
		Flag(linux.NL80211_FREQUENCY_ATTR_NO_160MHZ, c.Widest < dot11.Width160).
		Flag(linux.NL80211_FREQUENCY_ATTR_INDOOR_ONLY, c.Flags&cfg80211.IndoorOnly != 0)
	if c.WMM != nil {
		putList(b, linux.NL80211_FREQUENCY_ATTR_WMM, c.WMM.Client[:], func(limits regdb.AC) {
			b.U16(linux.NL80211_WMMR_CW_MIN, limits.CWMin).U16(linux.NL80211_WMMR_CW_MAX, limits.CWMax).
				U8(linux.NL80211_WMMR_AIFSN, limits.AIFSN).U16(linux.NL80211_WMMR_TXOP, 1000*limits.COT) // in µs
		})
	}
}
