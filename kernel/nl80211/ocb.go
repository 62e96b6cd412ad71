package nl80211

import (
	"cmp"
	"slices"

	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

var ocbOps = []op{
	{command: linux.NL80211_CMD_JOIN_OCB, do: joinOCB, flags: adminUp, point: pointJoinOCB},
	{command: linux.NL80211_CMD_LEAVE_OCB, do: leaveOCB, flags: adminUp, point: pointLeaveOCB},
}

var (
	pointJoinOCB = down("nl80211_join_ocb",
		"A program names the channel on which the interface is to talk to anybody, with no network around them.")
	pointLeaveOCB = down("nl80211_leave_ocb", "A program takes the interface off that channel.")
)

// ocbControl is the further methods of a control that are for talking outside the context of a BSS.
type ocbControl interface {
	JoinOCB(channel cfg80211.ChannelDef) error
	LeaveOCB() error
}

func joinOCB(r *request) error {
	channel, err := r.channelOrNarrow()
	if err != nil {
		return err
	}
	return with(r.control, func(c ocbControl) error { return c.JoinOCB(channel) })
}

func leaveOCB(r *request) error { return with(r.control, ocbControl.LeaveOCB) }

// narrowWidths holds enum nl80211_chan_width's value for a channel without HT.
var narrowWidths = [...]uint32{
	0:                    linux.NL80211_CHAN_WIDTH_20_NOHT,
	cfg80211.Narrow10MHz: linux.NL80211_CHAN_WIDTH_10,
	cfg80211.Narrow5MHz:  linux.NL80211_CHAN_WIDTH_5,
}

// channelOrNarrow is channel, which for OCB, IBSS and a mesh may also be 5 or 10 MHz wide.
func (r *request) channelOrNarrow() (cfg80211.ChannelDef, error) {
	narrow := slices.Index(narrowWidths[:], r.U32(linux.NL80211_ATTR_CHANNEL_WIDTH))
	if narrow <= 0 || r.Has(linux.NL80211_ATTR_WIPHY_CHANNEL_TYPE) {
		return r.channel()
	}
	def := cfg80211.ChannelDef{Freq: r.Freq(linux.NL80211_ATTR_WIPHY_FREQ), Narrow: cfg80211.Narrowing(narrow)}
	offCentre := r.Has(linux.NL80211_ATTR_CENTER_FREQ1) && r.Freq(linux.NL80211_ATTR_CENTER_FREQ1) != def.Freq
	return def, cmp.Or(
		r.checkFreq(def.Freq), r.checkCenterOffset(), invalidIf(offCentre, r.Freq(linux.NL80211_ATTR_CENTER_FREQ2) != 0),
	)
}
