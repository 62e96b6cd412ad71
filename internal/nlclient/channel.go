package nlclient

import (
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/internal/phy"
)

// ChannelDef is a channel definition, as nl80211 carries it.
type ChannelDef struct {
	phy.Span
	HT bool // false only for 20 MHz with the rates from before 802.11n
}

// widths holds the value of enum nl80211_chan_width for each [dot11.Width].
var widths = [...]uint32{
	linux.NL80211_CHAN_WIDTH_20, linux.NL80211_CHAN_WIDTH_40, linux.NL80211_CHAN_WIDTH_80,
	linux.NL80211_CHAN_WIDTH_160, linux.NL80211_CHAN_WIDTH_80P80,
}

// Put adds the definition to a command.
func (c ChannelDef) Put(b *nlattr.Builder) *nlattr.Builder {
	b.U32(linux.NL80211_ATTR_WIPHY_FREQ, uint32(c.Primary))
	switch {
	case c.Width == dot11.Width20 && c.HT:
		return b.U32(linux.NL80211_ATTR_WIPHY_CHANNEL_TYPE, linux.NL80211_CHAN_HT20)
	case c.Width == dot11.Width20:
		return b.U32(linux.NL80211_ATTR_WIPHY_CHANNEL_TYPE, linux.NL80211_CHAN_NO_HT)
	case c.Width == dot11.Width80Plus80:
		b.U32(linux.NL80211_ATTR_CENTER_FREQ2, uint32(c.Center2))
	}
	b.U32(linux.NL80211_ATTR_CHANNEL_WIDTH, widths[c.Width])
	return b.U32(linux.NL80211_ATTR_CENTER_FREQ1, uint32(c.Center1))
}

// ParseChannelDef reads the definition in an event or an answer. It is zero if there is none.
func ParseChannelDef(a nlattr.List) ChannelDef {
	c := ChannelDef{Span: phy.Span{Primary: dot11.Freq(a.U32(linux.NL80211_ATTR_WIPHY_FREQ))}}
	width := slices.Index(widths[:], a.U32(linux.NL80211_ATTR_CHANNEL_WIDTH))
	c.HT = width >= 0
	if width > int(dot11.Width20) {
		c.Width = dot11.Width(width)
		c.Center1 = dot11.Freq(a.U32(linux.NL80211_ATTR_CENTER_FREQ1))
		c.Center2 = dot11.Freq(a.U32(linux.NL80211_ATTR_CENTER_FREQ2))
	}
	return c
}

// parseRate reads a nest of NL80211_RATE_INFO attributes.
func parseRate(a nlattr.List) phy.Rate {
	// The 16-bit attribute is missing above 6,553 Mbit/s.
	rate := phy.Rate{Kbps: 100 * a.U32(linux.NL80211_RATE_INFO_BITRATE32)}
	for attr := range a.All() {
		switch attr.Type {
		case linux.NL80211_RATE_INFO_MCS:
			rate.HT, rate.MCS = true, a.U8(attr.Type)
		case linux.NL80211_RATE_INFO_VHT_MCS:
			rate.VHT, rate.MCS = true, a.U8(attr.Type)
		case linux.NL80211_RATE_INFO_HE_MCS:
			rate.HE, rate.MCS = true, a.U8(attr.Type)
		case linux.NL80211_RATE_INFO_VHT_NSS, linux.NL80211_RATE_INFO_HE_NSS:
			rate.Streams = a.U8(attr.Type)
		case linux.NL80211_RATE_INFO_SHORT_GI:
			rate.ShortGI = true
		case linux.NL80211_RATE_INFO_40_MHZ_WIDTH:
			rate.Width = dot11.Width40
		case linux.NL80211_RATE_INFO_80_MHZ_WIDTH:
			rate.Width = dot11.Width80
		case linux.NL80211_RATE_INFO_160_MHZ_WIDTH:
			rate.Width = dot11.Width160
		case linux.NL80211_RATE_INFO_80P80_MHZ_WIDTH:
			rate.Width = dot11.Width80Plus80
		}
	}
	return rate
}
