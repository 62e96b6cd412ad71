package cfg80211

import (
	"slices"

	"github.com/wifistack/wifistack/internal/linux"
)

// ChannelOps is for a driver that can move or resize a running access point.
type ChannelOps interface {
	// SwitchChannel counts down in the beacons, between [Interface.SwitchStarted] and
	// [Interface.Switched]. It is EBUSY during another switch.
	SwitchChannel(iface *Interface, request *ChannelSwitch) error
	// SetWidth changes the channel around the same primary one.
	SetWidth(iface *Interface, channel ChannelDef) error
}

// ChannelSwitch asks an access point to take its stations to another channel, after struct cfg80211_csa_settings.
type ChannelSwitch struct {
	Channel ChannelDef
	Count   uint8 // beacons until then
	Quiet   bool  // nothing but beacons is sent meanwhile
	// During announces the switch, and After follows it. A nil part stays as it is.
	During, After Beacon
	// CountOffsets are the places in During.Tail that hold the count.
	CountOffsets []uint16
	// HandlesDFS is as in [IBSSParams]. It is for a network of equals, which needs none of the three fields above.
	HandlesDFS bool
}

// MaxCountOffsets is how many elements of a beacon can count down.
const MaxCountOffsets = 2

// SwitchChannel starts a channel switch.
func (c control) SwitchChannel(request ChannelSwitch) error {
	i, w := c.i, c.i.wiphy
	if !w.desc.Features.Has(FeatureChannelSwitch) {
		return linux.EOPNOTSUPP
	}
	if i.kind != AP {
		return i.switchAsPeer(&request)
	}
	if err := i.needAP(linux.ENOTCONN); err != nil {
		return err
	}
	misplaced := func(at uint16) bool {
		return int(at) >= len(request.During.Tail) || request.During.Tail[at] != request.Count
	}
	if len(request.CountOffsets) == 0 || len(request.CountOffsets) > MaxCountOffsets ||
		slices.ContainsFunc(request.CountOffsets, misplaced) || !w.mayBeacon(request.Channel) {
		return linux.EINVAL
	}
	request.During, request.After = request.During.over(i.ap.Beacon), request.After.over(i.ap.Beacon)
	if !request.During.valid() || !request.After.valid() {
		return linux.EINVAL
	}
	i.proc.Trace(pointSwitch, "to %s, in %d beacons", request.Channel.Span(), request.Count)
	if err := w.ops.(ChannelOps).SwitchChannel(i, &request); err != nil {
		return err
	}
	i.keepBeacon(request.After)
	return nil
}

// setWidth resizes a running access point's channel.
func (i *Interface) setWidth(channel ChannelDef) error {
	switch {
	case channel == i.channel:
		return nil
	case channel.Freq != i.channel.Freq, !i.wiphy.desc.Features.Has(FeatureChannelSwitch):
		return linux.EBUSY
	}
	err := i.wiphy.ops.(ChannelOps).SetWidth(i, channel)
	if err == nil {
		i.channel = channel
	}
	return err
}

// SwitchStarted reports that the interface, or the access point that it has joined, has announced a switch.
func (i *Interface) SwitchStarted(to ChannelDef, count uint8, quiet bool) {
	i.switchingTo = to
	i.emit(ChannelSwitched{Channel: to, Pending: true, Count: count, Quiet: quiet})
}

// Switched reports that the interface is on its new channel.
func (i *Interface) Switched(to ChannelDef) {
	i.proc.Trace(pointSwitched, "%s", to.Span())
	i.channel, i.switchingTo = to, ChannelDef{}
	if e := i.network(); e != nil {
		i.wiphy.table.move(e, to.Freq)
	}
	i.wiphy.core.reviewFindingsSoon()
	i.emit(ChannelSwitched{Channel: to})
}

// GiveUp reports that the driver cannot keep the interface's network going, like
// cfg80211_stop_iface. cfg80211 ends it a moment later.
func (i *Interface) GiveUp() { i.proc.AfterFunc(0, i.leave) }
