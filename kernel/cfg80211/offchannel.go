package cfg80211

import (
	"cmp"
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
)

// The limits on a stay on another channel.
const (
	minStay = 10 * time.Millisecond
	MaxStay = 5 * time.Second
)

// OffChannelOps is for a driver that can listen and send outside its networks'
// channel. It honours [MgmtFrame.OffChannel] too.
type OffChannelOps interface {
	// RemainOnChannel listens there when the radio is free, between two calls of [Interface.StayChanged].
	RemainOnChannel(iface *Interface, stay Stay) error
	// CancelStay ends a stay, or a frame's wait for its answer. It is ENOENT for an unknown cookie.
	CancelStay(iface *Interface, cookie Cookie) error
	// WatchGroupFrames says whether user space wants group-addressed management frames, such as probe requests.
	WatchGroupFrames(iface *Interface, wanted bool)
}

// Stay is some time on a channel.
type Stay struct {
	Cookie   Cookie
	Freq     dot11.Freq
	Duration time.Duration
}

// mayLeave checks that the radio can go to another channel for a while.
func (i *Interface) mayLeave(freq dot11.Freq, duration time.Duration) error {
	w := i.wiphy
	watching := func(other *Interface) bool {
		return (other.kind == AP || other.beaconsAsPeer()) && w.NeedsRadarWatch(other.channel)
	}
	switch {
	case !w.Channel(freq).Usable(), duration < minStay, duration > MaxStay:
		return linux.EINVAL
	case freq != i.channel.Freq && slices.ContainsFunc(w.interfaces, watching):
		return linux.EBUSY // on real hardware the watch for radar would have a gap
	}
	return nil
}

// RemainOnChannel has the radio listen on a channel for a while. [StayChanged] events follow.
func (c control) RemainOnChannel(freq dot11.Freq, duration time.Duration) (Cookie, error) {
	i, w := c.i, c.i.wiphy
	if !w.desc.Features.Has(FeatureOffChannel) {
		return 0, linux.EOPNOTSUPP
	}
	err := cmp.Or(i.need(Station, AP, P2PDevice, AdHoc, MeshPoint, OCB), i.mayLeave(freq, duration))
	if err != nil {
		return 0, err
	}
	stay := Stay{Cookie: w.newCookie(), Freq: freq, Duration: duration}
	return stay.Cookie, w.ops.(OffChannelOps).RemainOnChannel(i, stay)
}

// CancelStay ends a stay, or a frame's wait for its answer.
func (c control) CancelStay(cookie Cookie) error {
	if !c.i.wiphy.desc.Features.Has(FeatureOffChannel) {
		return linux.EOPNOTSUPP
	}
	return c.i.wiphy.ops.(OffChannelOps).CancelStay(c.i, cookie)
}

// StayChanged reports that a stay has begun or ended.
func (i *Interface) StayChanged(event StayChanged) { i.emit(event) }

// RegisterGroupFrame is RegisterFrame for frames that are sent to a group too.
func (c control) RegisterGroupFrame(frameControl uint16, match []byte, owner Owner) error {
	if !c.i.wiphy.desc.Features.Has(FeatureOffChannel) {
		return linux.EOPNOTSUPP
	}
	return c.i.register(frameControl, registration{owner: owner, match: match, group: true})
}

func (i *Interface) registrationsChanged() {
	if i.wiphy.desc.Features.Has(FeatureOffChannel) {
		wanted := func(r registration) bool { return r.group || r.subtype == typeProbeRequest }
		i.wiphy.ops.(OffChannelOps).WatchGroupFrames(i, slices.ContainsFunc(i.registrations, wanted))
	}
}
