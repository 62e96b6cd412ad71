package mac80211

import (
	"cmp"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/internal/phy"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// The radio has one channel context, which its stations and access points share.
// It is as wide as the widest of them. A monitor takes no part in it: it hears
// whatever the others have chosen.

func channelOf(s phy.Span, ht bool) cfg80211.ChannelDef {
	return cfg80211.ChannelDef{Freq: s.Primary, HT: ht, Width: s.Width, Center1: s.Center1, Center2: s.Center2}
}

// compatible reports whether one radio can be on both channels, of which either may be "none".
func compatible(a, b cfg80211.ChannelDef) bool {
	return a.Freq == 0 || b.Freq == 0 || a.Span().Holds(b.Span()) || b.Span().Holds(a.Span())
}

// mayUse checks that no other interface holds the radio on a channel that does not go with this one.
func (v *vif) mayUse(channel cfg80211.ChannelDef) error {
	for _, other := range v.vifs {
		if other != v && !compatible(other.channel, channel) {
			return unix.EBUSY
		}
	}
	return nil
}

// useChannel joins the context, like ieee80211_link_use_channel. The caller has asked mayUse.
func (v *vif) useChannel(channel cfg80211.ChannelDef) {
	v.channel = channel
	v.refreshRates()
	v.configure()
}

func (v *vif) releaseChannel() { v.useChannel(cfg80211.ChannelDef{}) }

// claimChannel is mayUse and useChannel.
func (v *vif) claimChannel(channel cfg80211.ChannelDef) error {
	err := v.mayUse(channel)
	if err == nil {
		v.useChannel(channel)
	}
	return err
}

func (l *local) SetWidth(iface *cfg80211.Interface, channel cfg80211.ChannelDef) error {
	return l.find(iface.ID()).claimChannel(channel)
}

// configure gives the radio the channel, power and filter that the interfaces need.
func (l *local) configure() {
	var config Config
	var context cfg80211.ChannelDef
	for _, v := range l.vifs {
		v.mode.needs(&config)
		if context.Freq == 0 || v.channel.Width > context.Width {
			context = v.channel
		}
	}
	config.Channel = cmp.Or(context, config.Channel)
	l.config = config
	l.config.Power = l.loudest()
	l.hw.Configure(l.config)
	l.updateDoze()
}

// updateDoze lets the receiver doze if no interface needs it.
func (l *local) updateDoze() {
	dozing := l.config.Channel.Freq != 0
	for _, v := range l.vifs {
		dozing = dozing && !v.mode.awake()
	}
	l.hw.Doze(dozing)
}

// An availability check is an access point's holding its channel without a beacon.

func (l *local) StartCAC(iface *cfg80211.Interface, channel cfg80211.ChannelDef) error {
	return l.find(iface.ID()).claimChannel(channel)
}

func (l *local) EndCAC(iface *cfg80211.Interface) { l.find(iface.ID()).releaseChannel() }

// RadarDetected reports radar on the configured channel, like ieee80211_radar_detected.
// It must come on the thread that runs [Hardware.QueueWork].
func (d *Device) RadarDetected() {
	if channel := d.local.config.Channel; channel.Freq != 0 {
		d.local.wiphy.RadarDetected(channel)
	}
}
