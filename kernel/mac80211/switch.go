package mac80211

import "github.com/wifistack/wifistack/kernel/cfg80211"

// channelSwitch is a move that has been announced, by an access point or to a station (IEEE 802.11-2020 11.8.8).
type channelSwitch struct {
	to     cfg80211.ChannelDef
	count  uint8 // beacons until the move; only an interface that sends them counts down
	quiet  bool
	paused heldFrames // the packets that wait for the new channel, if quiet
}

func (v *vif) beginSwitch(to cfg80211.ChannelDef, count uint8, quiet bool) {
	v.switching = &channelSwitch{to: to, count: count, quiet: quiet}
	v.iface.SwitchStarted(to, count, quiet)
}

// countDown follows a beacon. The one that says 1 is the last on the old channel.
func (v *vif) countDown() {
	switch {
	case v.switching == nil:
	case v.switching.count > 1:
		v.switching.count--
	default:
		v.finishSwitch()
	}
}

// countRunningInterval takes the beacon interval in which a switch is announced for its first.
func (s *channelSwitch) countRunningInterval() {
	if s.count > 1 {
		s.count--
	}
}

// destination returns the channel that the interface will be on.
func (v *vif) destination() cfg80211.ChannelDef {
	if v.switching != nil {
		return v.switching.to
	}
	return v.channel
}

// finishSwitch moves the interface. If the radio has no context to spare, those that are on
// their way elsewhere go along; and if that does not free one, this interface's network ends.
func (v *vif) finishSwitch() {
	to := v.switching.to
	if v.mayUse(to) == nil {
		v.arrive()
		return
	}
	var needed contexts
	for _, other := range v.vifs {
		needed = needed.with(other.destination())
	}
	if len(needed) > 1+v.desc.ExtraChannels {
		v.logf("cannot switch channels: another interface holds the radio")
		quiet := v.switching.quiet
		v.dropSwitch()
		v.mode.switchFailed(quiet)
		return
	}
	for _, mover := range v.vifs {
		if mover == v || mover.switching != nil && !compatible(mover.channel, to) {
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
