package cfg80211

import (
	"slices"

	"github.com/wifistack/wifistack/internal/linux"
)

// This file has what the networks of equals have in common: IBSS, mesh and OCB.

// beaconsAsPeer reports whether the interface has been told to be in a network whose members all beacon.
func (i *Interface) beaconsAsPeer() bool { return i.ibss != nil || i.mesh != nil }

// MayBeaconAsPeer reports whether a member of such a network may use a channel. The kernel moves
// no network after radar, so where there can be any, user space must have promised to.
func (w *Wiphy) MayBeaconAsPeer(channel ChannelDef, handlesDFS bool) bool {
	return w.mayBeacon(channel) && (handlesDFS || !w.NeedsRadarWatch(channel))
}

// switchAsPeer starts a channel switch for which the driver makes the announcements itself.
func (i *Interface) switchAsPeer(request *ChannelSwitch) error {
	switch err := i.need(AdHoc, MeshPoint); {
	case err != nil:
		return err
	case !i.beaconsAsPeer():
		return linux.ENOTCONN
	case !i.wiphy.MayBeaconAsPeer(request.Channel, request.HandlesDFS):
		return linux.EINVAL
	}
	i.proc.Trace(pointSwitch, "to %s, in %d beacons", request.Channel.Span(), request.Count)
	return i.wiphy.ops.(ChannelOps).SwitchChannel(i, request)
}

// SetMulticastRate sets [TxSettings.MulticastRate].
func (c control) SetMulticastRate(rate Rate) error {
	switch i := c.i; {
	case i.kind != AdHoc && i.kind != MeshPoint && i.kind != OCB:
		return linux.EOPNOTSUPP
	case !i.wiphy.desc.hasRate(rate):
		return linux.EINVAL
	}
	return c.i.setMulticastRate(rate)
}

// setMulticastRate takes a rate that has been checked, or 0.
func (i *Interface) setMulticastRate(rate Rate) error {
	if rate == i.tx.MulticastRate {
		return nil
	}
	return i.changeTx(func(s *TxSettings) { s.MulticastRate = rate })
}

// hasRate reports whether any band has a legacy rate.
func (d *Description) hasRate(rate Rate) bool {
	return slices.ContainsFunc(d.Bands, func(b Band) bool { return slices.Contains(b.Rates, rate) })
}
