package mac80211

import (
	"time"

	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// tids is the number of traffic classes, or user priorities.
const tids = 8

// category is one of WMM's four access categories, in the order of its parameter element.
type category uint8

const (
	bestEffort category = iota
	background
	video
	voice
)

func categoryOf(tid uint8) category {
	return [tids]category{bestEffort, background, background, bestEffort, video, video, voice, voice}[tid%tids]
}

// classify returns the traffic class that a packet asks for, like cfg80211_classify8021d.
func classify(packet frame.Ethernet, qosMap *cfg80211.QoSMap) uint8 {
	const vlanTag, mostUrgent = 0x8100, 7
	var dscp uint8
	switch p := packet.Payload; {
	case packet.Type == frame.EtherTypeEAPOL:
		return mostUrgent
	case len(p) < 2:
		return 0
	case packet.Type == vlanTag:
		return p[0] >> 5
	case packet.Type == frame.EtherTypeIPv4:
		dscp = p[1] >> 2
	case packet.Type == frame.EtherTypeIPv6:
		dscp = (p[0]<<4 | p[1]>>4) >> 2
	default:
		return 0
	}
	if qosMap != nil {
		for _, exception := range qosMap.Exceptions {
			if exception[0] == dscp {
				return exception[1]
			}
		}
		for class, dscps := range qosMap.Ranges {
			if dscps[0] <= dscp && dscp <= dscps[1] {
				return uint8(class)
			}
		}
	}
	return dscp >> 3
}

// admission is a station's part in admission control. Where the access point
// demands it, a category is closed but for the airtime that a stream was granted.
type admission [4]struct {
	demanded bool
	stream   cfg80211.Stream // with no time admitted if there is none
	used     time.Duration   // in the second that began at since
	since    time.Duration
}

// follow reads the access point's WMM Parameter element.
func (a *admission) follow(elements frame.Elements) {
	for e := range elements.All() {
		for category, demanded := range e.Admission() {
			a[category].demanded = demanded
		}
	}
}

func (a *admission) add(stream cfg80211.Stream) error {
	c := &a[categoryOf(stream.Priority)]
	if c.stream.Admitted != 0 {
		return linux.EBUSY
	}
	c.stream, c.used = stream, 0
	return nil
}

func (a *admission) remove(id uint8) error {
	for n := range a {
		if a[n].stream.Admitted != 0 && a[n].stream.ID == id {
			a[n].stream = cfg80211.Stream{}
			return nil
		}
	}
	return linux.ENOENT
}

// admit lowers a priority, a category at a time, until the station may use it.
func (a *admission) admit(priority uint8, now time.Duration) uint8 {
	lower := [...]uint8{voice: 5, video: 3, bestEffort: 2}
	for categoryOf(priority) != background {
		c := &a[categoryOf(priority)]
		if now-c.since >= time.Second {
			c.since, c.used = now, 0
		}
		if !c.demanded || c.stream.Priority == priority && c.used < c.stream.Admitted {
			break
		}
		priority = lower[categoryOf(priority)]
	}
	return priority
}

func (a *admission) charge(tid uint8, airtime time.Duration) { a[categoryOf(tid)].used += airtime }
