package mac80211

import (
	"slices"

	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/phy"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// A channel context is a channel that interfaces share, as wide as the widest of
// them. Most radios have one; Wi-Fi Direct beside a station's link can use a second.
// A monitor takes no part: it hears whatever the others have chosen.

func channelOf(s phy.Span, ht bool) cfg80211.ChannelDef {
	return cfg80211.ChannelDef{Freq: s.Primary, HT: ht, Width: s.Width, Center1: s.Center1, Center2: s.Center2}
}

// compatible reports whether one radio can be on both channels, of which either may be "none".
func compatible(a, b cfg80211.ChannelDef) bool {
	return a.Freq == 0 || b.Freq == 0 || a.Narrow == b.Narrow && (a.Span().Holds(b.Span()) || b.Span().Holds(a.Span()))
}

// contexts are the channels that a radio is on, after its list of struct ieee80211_chanctx.
type contexts []cfg80211.ChannelDef

// with returns the contexts once one more interface is on a channel, which may be "none".
func (c contexts) with(channel cfg80211.ChannelDef) contexts {
	shared := slices.IndexFunc(c, func(context cfg80211.ChannelDef) bool { return compatible(context, channel) })
	switch {
	case channel.Freq == 0:
	case shared < 0:
		return append(c, channel)
	case channel.Width > c[shared].Width:
		c[shared] = channel
	}
	return c
}

// mayUse checks that the radio has a context for a channel, beside those that its other interfaces hold.
func (v *vif) mayUse(channel cfg80211.ChannelDef) error {
	needed := contexts{}.with(channel)
	for _, other := range v.vifs {
		if other != v {
			needed = needed.with(other.channel)
		}
	}
	if len(needed) > 1+v.desc.ExtraChannels {
		return linux.EBUSY
	}
	return nil
}

// useChannel joins a context, like ieee80211_link_use_channel. The caller has asked mayUse.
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
	inUse := make(contexts, 0, 2)
	for _, v := range l.vifs {
		v.mode.needs(&config)
		inUse = inUse.with(v.channel)
	}
	if len(inUse) > 0 {
		config.Channel = inUse[0]
		config.Others = append(config.Others, inUse[1:]...)
	}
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
