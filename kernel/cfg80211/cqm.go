package cfg80211

import (
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
)

func (c control) SetCQM(threshold, hysteresis dot11.DBm) error {
	switch {
	case threshold > 0 || hysteresis < 0:
		return linux.EINVAL
	case c.i.kind != Station:
		return linux.EOPNOTSUPP
	}
	return c.i.ops.SetCQM(threshold, hysteresis)
}

// CQMOps is for a driver that can watch several thresholds at once.
type CQMOps interface {
	// SetCQMList asks for [Interface.CQMRSSI] whenever the signal has passed one of the ascending thresholds by
	// hysteresis. It and SetCQM replace each other. The interface is a station, and may be down.
	SetCQMList(iface *Interface, thresholds []dot11.DBm, hysteresis dot11.DBm) error
}

// SetCQMList is SetCQM for two or more thresholds.
func (c control) SetCQMList(thresholds []dot11.DBm, hysteresis dot11.DBm) error {
	for n, threshold := range thresholds {
		if threshold > 0 || n > 0 && threshold <= thresholds[n-1] {
			return linux.EINVAL
		}
	}
	switch w := c.i.wiphy; {
	case hysteresis < 0:
		return linux.EINVAL
	case c.i.kind != Station || !w.desc.Features.Has(FeatureCQMList):
		return linux.EOPNOTSUPP
	default:
		return w.ops.(CQMOps).SetCQMList(c.i, thresholds, hysteresis)
	}
}

// CQMRSSI reports that the signal fell below, or rose above, the threshold.
func (i *Interface) CQMRSSI(low bool, level dot11.DBm) {
	i.proc.Trace(pointCQM, "%d dBm", level)
	i.emit(SignalCrossed{Low: low, Level: level})
}

// CQMBeaconLoss reports that the access point's beacons have stopped.
func (i *Interface) CQMBeaconLoss() {
	i.proc.Trace(pointCQM, "beacons lost")
	i.emit(BeaconsLost{})
}

// CQMPacketLoss reports that a peer has stopped acknowledging. hostapd's disassoc_low_ack then drops it.
func (i *Interface) CQMPacketLoss(peer dot11.MAC, count uint32) {
	i.proc.Trace(pointCQM, "%d frames to %s lost", count, peer)
	i.emit(PacketsLost{Peer: peer, Count: count})
}
