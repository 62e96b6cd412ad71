package cfg80211

import (
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/sim/trace"
)

// OCBOps is for a driver that can talk outside the context of a BSS, as IEEE 802.11p's vehicles do.
// It sets the netdev's carrier, and finds and expires its peers itself.
type OCBOps interface {
	JoinOCB(iface *Interface, channel ChannelDef) error
	LeaveOCB(iface *Interface)
}

// Narrowing makes a 20 MHz channel narrower by slowing the radio's clock, so that
// echoes matter less. It is how often the width, and each rate, is halved.
type Narrowing uint8

// The narrow channels, which only [OCB], [AdHoc] and [MeshPoint] interfaces use.
const (
	Narrow10MHz Narrowing = 1
	Narrow5MHz  Narrowing = 2
)

var (
	pointJoinOCB = &trace.Point{
		Layer: trace.Cfg80211, Dir: trace.Down, Name: "cfg80211_join_ocb", Source: "linux: net/wireless/ocb.c",
		Doc: "There is no network to find or to ask. The driver tunes to the channel, and can send at once.",
	}
	pointLeaveOCB = &trace.Point{
		Layer: trace.Cfg80211, Dir: trace.Down, Name: "__cfg80211_leave_ocb", Source: "linux: net/wireless/ocb.c",
		Doc: "The driver lets go of the channel and forgets its peers. There is nobody to say goodbye to.",
	}
)

// JoinOCB starts talking on a channel.
func (c control) JoinOCB(channel ChannelDef) error {
	i, w := c.i, c.i.wiphy
	switch err := i.need(OCB); {
	case err != nil:
		return err
	case !w.desc.Features.Has(FeatureOCB):
		return linux.EOPNOTSUPP
	case !w.Usable(channel), i.inOCB():
		return linux.EINVAL
	}
	i.proc.Trace(pointJoinOCB, "%d MHz", channel.Freq)
	if err := w.ops.(OCBOps).JoinOCB(i, channel); err != nil {
		return err
	}
	i.channel = channel
	return nil
}

// LeaveOCB leaves the channel. It is ENOTCONN without one.
func (c control) LeaveOCB() error {
	switch err := c.i.need(OCB); {
	case err != nil:
		return err
	case !c.i.inOCB():
		return linux.ENOTCONN
	}
	c.i.leaveOCB()
	return nil
}

func (i *Interface) inOCB() bool { return i.kind == OCB && i.channel.Freq != 0 }

func (i *Interface) leaveOCB() {
	if i.inOCB() {
		i.proc.Trace(pointLeaveOCB, "%d MHz", i.channel.Freq)
		i.wiphy.ops.(OCBOps).LeaveOCB(i)
		i.channel = ChannelDef{}
		i.wiphy.networkEnded()
	}
}
