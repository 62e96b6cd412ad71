package supplicant

import (
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/internal/nlclient"
)

// LinkChannel follows nl80211_get_channel_width.
func (d *nlDevice) LinkChannel() (LinkChannel, error) {
	iface, err := d.iface.Refresh()
	return LinkChannel(iface.Channel), err
}

func (d *nlDevice) channelSwitch(e nlclient.Event) {
	if listener, ok := d.listener.(SwitchListener); ok {
		to := LinkChannel(nlclient.ParseChannelDef(e.Attrs))
		listener.ChannelSwitch(to, e.Command == linux.NL80211_CMD_CH_SWITCH_NOTIFY)
	}
}

// addTo follows nl80211_ht_vht_overrides. A mask says which bits of a capability are overridden.
func (o Overrides) addTo(attrs *nlattr.Builder) {
	attrs.Flag(linux.NL80211_ATTR_DISABLE_HT, o.DisableHT).Flag(linux.NL80211_ATTR_DISABLE_VHT, o.DisableVHT).
		Flag(linux.NL80211_ATTR_DISABLE_HE, o.DisableHE)
	var ht, htMask frame.HTCapabilities
	if o.DisableHT40 {
		htMask.Info |= frame.HTWidth40 | frame.HTShortGI40
	}
	if o.HT40Intolerant {
		ht.Info |= frame.HTIntolerant40
		htMask.Info |= frame.HTIntolerant40
	}
	if o.DisableSGI {
		htMask.Info |= frame.HTShortGI20 | frame.HTShortGI40
		vhtMask := frame.VHTCapabilities{Info: frame.VHTShortGI80 | frame.VHTShortGI160}
		attrs.Bytes(linux.NL80211_ATTR_VHT_CAPABILITY, frame.VHTCapabilities{}.Bytes()).
			Bytes(linux.NL80211_ATTR_VHT_CAPABILITY_MASK, vhtMask.Bytes())
	}
	if htMask.Info != 0 {
		attrs.Bytes(linux.NL80211_ATTR_HT_CAPABILITY, ht.Bytes()).
			Bytes(linux.NL80211_ATTR_HT_CAPABILITY_MASK, htMask.Bytes())
	}
}
