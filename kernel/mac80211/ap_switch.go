package mac80211

import (
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// countdown is an access point's part in a channel switch.
type countdown struct {
	offsets []uint16 // of the count in the beacon's tail
	after   cfg80211.Beacon
}

func (a *accessPoint) announceSwitch(request *cfg80211.ChannelSwitch) error {
	switch {
	case a.switching != nil:
		return linux.EBUSY
	case request.Channel == a.channel:
		return linux.EINVAL
	}
	a.proc.Trace(traceAnnounceSwitch, "to %s", request.Channel.Span())
	a.countdown = countdown{offsets: request.CountOffsets, after: request.After}
	a.setTemplate(request.During)
	a.beginSwitch(request.Channel, request.Count, request.Quiet)
	a.switching.countRunningInterval()
	return nil
}

// patchCount writes the beacons that are left into a frame, at the places that user space named.
func (a *accessPoint) patchCount(bytes []byte, offsets []uint16) {
	if a.switching != nil {
		for _, at := range offsets {
			bytes[at] = a.switching.count
		}
	}
}

func (a *accessPoint) switched() { a.setTemplate(a.countdown.after) }
