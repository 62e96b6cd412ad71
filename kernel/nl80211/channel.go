package nl80211

import (
	"cmp"
	"math"
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// widths holds enum nl80211_chan_width's value for each width. Without HT, 20 MHz has another.
var widths = [...]uint32{
	dot11.Width20: linux.NL80211_CHAN_WIDTH_20, dot11.Width40: linux.NL80211_CHAN_WIDTH_40,
	dot11.Width80: linux.NL80211_CHAN_WIDTH_80, dot11.Width160: linux.NL80211_CHAN_WIDTH_160,
	dot11.Width80Plus80: linux.NL80211_CHAN_WIDTH_80P80,
}

// channel reads a channel definition, like nl80211_parse_chandef. What may be done there is cfg80211's to say.
func (r *request) channel() (def cfg80211.ChannelDef, err error) {
	freq := r.Freq(linux.NL80211_ATTR_WIPHY_FREQ)
	switch {
	case r.Has(linux.NL80211_ATTR_WIPHY_CHANNEL_TYPE):
		def, err = r.typedChannel(freq)
	case r.Has(linux.NL80211_ATTR_CHANNEL_WIDTH):
		def, err = r.centredChannel(freq)
	default:
		def = cfg80211.ChannelDef{Freq: freq}
	}
	if err := cmp.Or(r.checkFreq(freq), err); err != nil {
		return def, err
	}
	span := def.Span()
	closed := func(part dot11.Freq) bool { return !r.channelAt(r.wiphy, part).Usable() }
	switch {
	case !span.Valid():
		return def, invalid("invalid channel definition")
	case slices.ContainsFunc(span.Channels(), closed):
		return def, invalid("(extension) channel is disabled")
	}
	return def, nil
}

// centredChannel reads the newer form: a width, and the centre of each segment.
func (r *request) centredChannel(freq dot11.Freq) (cfg80211.ChannelDef, error) {
	def := cfg80211.ChannelDef{Freq: freq, Center1: freq, Center2: r.Freq(linux.NL80211_ATTR_CENTER_FREQ2)}
	if r.Has(linux.NL80211_ATTR_CENTER_FREQ1) {
		def.Center1 = r.Freq(linux.NL80211_ATTR_CENTER_FREQ1)
	}
	if value := r.U32(linux.NL80211_ATTR_CHANNEL_WIDTH); value != linux.NL80211_CHAN_WIDTH_20_NOHT {
		width := slices.Index(widths[:], value)
		if width < 0 {
			return def, invalid("the radio has no channels of that width")
		}
		def.HT, def.Width = true, dot11.Width(width)
	}
	if def.Width == dot11.Width20 {
		if def.Center1 != freq {
			return def, invalid("invalid channel definition")
		}
		def.Center1 = 0
	}
	return def, r.checkCenterOffset()
}

// typedChannel reads the older form, which goes up to 40 MHz. The centres need not be given.
func (r *request) typedChannel(freq dot11.Freq) (cfg80211.ChannelDef, error) {
	kind := r.U32(linux.NL80211_ATTR_WIPHY_CHANNEL_TYPE)
	def := cfg80211.ChannelDef{Freq: freq, HT: kind != linux.NL80211_CHAN_NO_HT}
	switch kind {
	case linux.NL80211_CHAN_NO_HT, linux.NL80211_CHAN_HT20:
	case linux.NL80211_CHAN_HT40MINUS:
		def.Width, def.Center1 = dot11.Width40, freq-10
	case linux.NL80211_CHAN_HT40PLUS:
		def.Width, def.Center1 = dot11.Width40, freq+10
	default:
		return def, invalid("invalid channel type")
	}
	switch {
	case r.Has(linux.NL80211_ATTR_CENTER_FREQ1) && r.Freq(linux.NL80211_ATTR_CENTER_FREQ1) != cmp.Or(def.Center1, freq):
		return def, invalid("bad center frequency 1")
	case r.Freq(linux.NL80211_ATTR_CENTER_FREQ2) != 0:
		return def, invalid("center frequency 2 can't be used")
	}
	return def, nil
}

// putChannel is nl80211_send_chandef.
func putChannel(b *nlattr.Builder, def cfg80211.ChannelDef) {
	b.U32(linux.NL80211_ATTR_WIPHY_FREQ, uint32(def.Freq)).U32(linux.NL80211_ATTR_WIPHY_FREQ_OFFSET, 0)
	switch {
	case def.Narrow != 0: // the older form has no name for it
	case def.Width == dot11.Width20:
		b.U32(linux.NL80211_ATTR_WIPHY_CHANNEL_TYPE, bitIf(def.HT, linux.NL80211_CHAN_HT20))
	case def.Width == dot11.Width40 && def.Center1 < def.Freq:
		b.U32(linux.NL80211_ATTR_WIPHY_CHANNEL_TYPE, linux.NL80211_CHAN_HT40MINUS)
	case def.Width == dot11.Width40:
		b.U32(linux.NL80211_ATTR_WIPHY_CHANNEL_TYPE, linux.NL80211_CHAN_HT40PLUS)
	}
	b.U32(linux.NL80211_ATTR_CHANNEL_WIDTH, cmp.Or(narrowWidths[def.Narrow], bitIf(def.HT, widths[def.Width]))).
		U32(linux.NL80211_ATTR_CENTER_FREQ1, uint32(cmp.Or(def.Center1, def.Freq)))
	if def.Center2 != 0 {
		b.U32(linux.NL80211_ATTR_CENTER_FREQ2, uint32(def.Center2))
	}
}

// channelControl is the further methods of a control that are about radar and moving.
type channelControl interface {
	StartCAC(channel cfg80211.ChannelDef) error
	ReportRadar(channel cfg80211.ChannelDef) error
	SwitchChannel(request cfg80211.ChannelSwitch) error
}

func (r *request) withChannel(do func(channelControl, cfg80211.ChannelDef) error) error {
	channel, err := r.channel()
	if err != nil {
		return err
	}
	return with(r.control, func(c channelControl) error { return do(c, channel) })
}

func startRadarDetection(r *request) error { return r.withChannel(channelControl.StartCAC) }

func notifyRadar(r *request) error { return r.withChannel(channelControl.ReportRadar) }

func channelSwitch(r *request) error {
	during, count := r.Nested(linux.NL80211_ATTR_CSA_IES), r.U32(linux.NL80211_ATTR_CH_SWITCH_COUNT)
	switch {
	case r.iface.Type == cfg80211.AdHoc, r.iface.Type == cfg80211.MeshPoint:
		return switchAsPeer(r)
	case r.iface.Type.Role() != cfg80211.AP:
		return linux.EOPNOTSUPP
	case !r.iface.Beaconing:
		return linux.ENOTCONN
	case !r.hasAll(linux.NL80211_ATTR_CH_SWITCH_COUNT, linux.NL80211_ATTR_CSA_IES), count > math.MaxUint8,
		len(during.Bytes(linux.NL80211_ATTR_CNTDWN_OFFS_BEACON))%2 != 0, !r.hasBeacon():
		return linux.EINVAL
	}
	if err := checkProbeCount(during, uint8(count)); err != nil {
		return err
	}
	return r.withChannel(func(c channelControl, channel cfg80211.ChannelDef) error {
		return c.SwitchChannel(cfg80211.ChannelSwitch{
			Channel: channel, Count: uint8(count), Quiet: r.Has(linux.NL80211_ATTR_CH_SWITCH_BLOCK_TX),
			During: during.beacon(), After: r.beacon(),
			CountOffsets: during.halfWords(linux.NL80211_ATTR_CNTDWN_OFFS_BEACON),
		})
	})
}
