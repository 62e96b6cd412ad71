package mac80211

import (
	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// The radio has one channel context, which its stations and access points share.
// A monitor takes no part in it: it hears whatever the others have chosen.

// mayUse checks that no other interface holds the radio on a channel that does not go with this one.
func (v *vif) mayUse(channel cfg80211.ChannelDef) error {
	for _, other := range v.vifs {
		if other != v && other.channel.Freq != 0 && other.channel.Freq != channel.Freq {
			return unix.EBUSY
		}
	}
	return nil
}

// useChannel joins the context, like ieee80211_link_use_channel. The caller has asked mayUse.
func (v *vif) useChannel(channel cfg80211.ChannelDef) {
	v.channel = channel
	v.configure()
}

func (v *vif) releaseChannel() { v.useChannel(cfg80211.ChannelDef{}) }

// configure gives the radio the channel, power and filter that the interfaces need.
func (l *local) configure() {
	var config Config
	for _, v := range l.vifs {
		v.mode.needs(&config)
	}
	for _, v := range l.vifs {
		if v.channel.Freq != 0 {
			config.Channel = v.channel
		}
	}
	l.tuned = config.Channel
	config.Power = l.power()
	l.hw.Configure(config)
	l.updateDoze()
}

// updateDoze lets the receiver doze if no interface needs it.
func (l *local) updateDoze() {
	dozing := l.tuned.Freq != 0
	for _, v := range l.vifs {
		dozing = dozing && !v.mode.awake()
	}
	l.hw.Doze(dozing)
}

func (l *local) power() dot11.DBm {
	if l.tuned.Freq == 0 {
		return l.powerLimit
	}
	return min(l.powerLimit, l.wiphy.Channel(l.tuned.Freq).MaxPower)
}

func (v *vif) TxPower() dot11.DBm { return v.power() }
