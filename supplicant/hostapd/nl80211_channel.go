package hostapd

import (
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/internal/nlclient"
)

var _ DFSDriver = (*nl80211)(nil)

func (d *nl80211) Channels(band dot11.Band) ([]Channel, error) {
	wiphy, err := d.iface.Radio()
	if err != nil {
		return nil, err
	}
	watchesRadar := wiphy.HasExtFeature(linux.NL80211_EXT_FEATURE_DFS_OFFLOAD)
	var channels []Channel
	for _, c := range wiphy.Channels {
		if c.Disabled || c.Freq.Band() != band {
			continue
		}
		channels = append(channels, Channel{
			Freq: c.Freq, MaxPower: c.MaxPower, NoIR: c.NoIR, Radar: c.Radar && !watchesRadar,
			DFS: DFSState(c.DFSState), CAC: time.Duration(c.CACMillis) * time.Millisecond,
			No40Above: c.No40Above, No40Below: c.No40Below, No80: c.No80, No160: c.No160,
		})
	}
	return channels, nil
}

// StartCAC follows nl80211_start_radar_detection.
func (d *nl80211) StartCAC(span Span, ht bool) error {
	return d.client.Do(linux.NL80211_CMD_RADAR_DETECT, nlclient.ChannelDef{Span: span, HT: ht}.Put(d.iface.Attrs()))
}

// SwitchChannel follows nl80211_switch_channel.
func (d *nl80211) SwitchChannel(s ChannelSwitch) error {
	attrs := d.iface.Attrs().
		U32(linux.NL80211_ATTR_CH_SWITCH_COUNT, uint32(s.Count)).Flag(linux.NL80211_ATTR_CH_SWITCH_BLOCK_TX, s.BlockTx)
	s.After.putChannel(attrs)
	s.After.putBeacon(attrs)
	attrs.Nest(linux.NL80211_ATTR_CSA_IES|linux.NLA_F_NESTED, func() {
		s.During.putBeacon(attrs)
		attrs.U16(linux.NL80211_ATTR_CNTDWN_OFFS_BEACON, s.CountAt)
	})
	return d.client.Do(linux.NL80211_CMD_CHANNEL_SWITCH, attrs)
}

func (ap AP) putChannel(b *nlattr.Builder) { nlclient.ChannelDef{Span: ap.Span(), HT: ap.HT}.Put(b) }

func (ap AP) putBeacon(b *nlattr.Builder) {
	b.Bytes(linux.NL80211_ATTR_BEACON_HEAD, ap.Head).Optional(linux.NL80211_ATTR_BEACON_TAIL, ap.Tail)
}

// dispatchDFS passes on the events about channels. One about radar may name only the radio.
func (d *nl80211) dispatchDFS(e nlclient.Event, listener DFSListener) {
	ourRadio := e.Attrs.Has(linux.NL80211_ATTR_WIPHY) && e.Attrs.U32(linux.NL80211_ATTR_WIPHY) == d.iface.Wiphy
	switch ours := e.Index() == d.iface.Index; {
	case e.Command == linux.NL80211_CMD_RADAR_DETECT && (ours || e.Index() == 0 && ourRadio):
		event := RadarEvent(e.Attrs.U32(linux.NL80211_ATTR_RADAR_EVENT))
		listener.Radar(event, nlclient.ParseChannelDef(e.Attrs).Span)
	case e.Command == linux.NL80211_CMD_CH_SWITCH_STARTED_NOTIFY && ours:
		listener.ChannelSwitch(nlclient.ParseChannelDef(e.Attrs).Span, false)
	case e.Command == linux.NL80211_CMD_CH_SWITCH_NOTIFY && ours:
		listener.ChannelSwitch(nlclient.ParseChannelDef(e.Attrs).Span, true)
	}
}
