package mac80211

import "github.com/wifistack/wifistack/kernel/cfg80211"

// channelSwitch is a move that has been announced, by an access point or to a station (IEEE 802.11-2020 11.8.8).
type channelSwitch struct {
	to     cfg80211.ChannelDef
	quiet  bool
	paused heldFrames // the packets that wait for the new channel, if quiet
}

func (v *vif) beginSwitch(to cfg80211.ChannelDef, count uint8, quiet bool) {
	v.switching = &channelSwitch{to: to, quiet: quiet}
	v.iface.SwitchStarted(to, count, quiet)
}

// destination returns the channel that the interface will be on.
func (v *vif) destination() cfg80211.ChannelDef {
	if v.switching != nil {
		return v.switching.to
	}
	return v.channel
}

// finishSwitch moves the radio. The interfaces that are on their way to the same
// channel go along. If another stays behind, this one's network ends.
func (v *vif) finishSwitch() {
	to := v.switching.to
	for _, other := range v.vifs {
		if !compatible(other.destination(), to) {
			v.logf("cannot switch channels: %s holds the radio", other.iface.Name())
			v.dropSwitch()
			v.iface.GiveUp()
			return
		}
	}
	for _, mover := range v.vifs {
		if mover == v || !compatible(mover.channel, to) {
			mover.arrive()
		}
	}
}

func (v *vif) arrive() {
	s := v.switching
	v.proc.Trace(traceSwitched, "from %d to %s", v.channel.Freq, s.to.Span())
	if s.to.Freq.Band() != v.channel.Freq.Band() {
		v.basic = 0
	}
	v.switching = nil
	v.useChannel(s.to)
	v.mode.switched()
	v.iface.Switched(s.to)
	for tx := range s.paused.Drain(v.proc) {
		tx.send()
	}
}

func (v *vif) dropSwitch() {
	if v.switching != nil {
		v.discard(&v.switching.paused)
		v.switching = nil
	}
}

// waitForSwitch keeps packets off a channel that must be left at once, as after radar.
func (tx *txFrame) waitForSwitch() error {
	const maxPaused = 1000
	s := tx.vif.bss.switching
	if s == nil || !s.quiet || !tx.Kind.HasPayload() {
		return nil
	}
	tx.wait(&s.paused, maxPaused)
	return errTaken
}
