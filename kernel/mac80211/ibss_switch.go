package mac80211

import (
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/sim/trace"
)

// Any member may move the network. The others repeat its announcement, for not all of them may have heard it.

const actionChannelSwitch = 4 // in the category of spectrum management

var traceIBSSFollow = point(trace.Up, "ieee80211_ibss_process_chanswitch", mac+"ibss.c",
	"A peer has announced that the ad-hoc network moves. This member repeats that, and counts down with it.")

// switchAnnouncer is a mode that can take its network to another channel.
type switchAnnouncer interface {
	announceSwitch(request *cfg80211.ChannelSwitch) error
}

func (a *adHoc) announceSwitch(request *cfg80211.ChannelSwitch) error {
	to := request.Channel
	switch {
	case a.switching != nil:
		return linux.EBUSY
	case a.cell == nil, to == a.channel, !a.canMoveTo(to):
		return linux.EINVAL
	}
	a.proc.Trace(traceAnnounceSwitch, "to %s", to.Span())
	a.beginSwitch(to, request.Count, request.Quiet)
	body := frame.Elements{byte(frame.CategorySpectrum), actionChannelSwitch}
	a.sendTo(dot11.Broadcast(), frame.KindAction, body.WithChannelSwitch(a.switchNotice()))
	a.switching.countRunningInterval()
	return nil
}

// canMoveTo demands the same band and the same shape, for the members keep their own whatever is announced.
func (a *adHoc) canMoveTo(to cfg80211.ChannelDef) bool {
	return to.Freq.Band() == a.channel.Freq.Band() && to.Width <= dot11.Width40 && to == a.movedTo(to.Freq)
}

// movedTo returns the interface's channel with another primary one.
func (a *adHoc) movedTo(freq dot11.Freq) cfg80211.ChannelDef {
	moved := a.channel
	moved.Freq = freq
	if moved.Center1 != 0 {
		moved.Center1 += freq - a.channel.Freq
	}
	return moved
}

func (a *adHoc) switchNotice() frame.ChannelSwitch {
	return frame.ChannelSwitch{To: a.switching.to.Span(), Count: a.switching.count, Quiet: a.switching.quiet}
}

func (a *adHoc) switched() { a.wish.Channel = a.channel }

func (a *adHoc) actionReceived(in *rxFrame) bool {
	announces := frame.Category(in.Body[0]) == frame.CategorySpectrum && in.Body[1] == actionChannelSwitch
	if announces && a.isOwnCell(in.Addr3) {
		a.followSwitch(in.Body[2:])
	}
	return announces
}

// followSwitch goes along if the elements announce a move. A member that cannot starts to search again.
func (a *adHoc) followSwitch(elements frame.Elements) {
	from := a.channel
	announced, ok := elements.ChannelSwitch(from.Freq.Band())
	if !ok || a.switching != nil || announced.To.Primary == from.Freq {
		return
	}
	a.proc.Trace(traceIBSSFollow, "to %d MHz, in %d beacons", announced.To.Primary, announced.Count)
	request := cfg80211.ChannelSwitch{
		Channel: a.movedTo(announced.To.Primary), Count: announced.Count, Quiet: announced.Quiet,
	}
	if a.wiphy.MayBeaconAsPeer(request.Channel, a.wish.HandlesDFS) && a.canMoveTo(request.Channel) {
		_ = a.announceSwitch(&request) // it has passed that function's checks
	} else {
		a.logf("IBSS %s switches to a channel that cannot be used (%d MHz)", a.cell.bssid, announced.To.Primary)
		a.searchAgain()
	}
	if a.wiphy.NeedsRadarWatch(from) { // radar is why networks leave such a channel
		a.wiphy.RadarDetected(from)
	}
}

func (a *adHoc) searchAgain() {
	a.leaveCell()
	a.iface.SetCarrier(false)
	a.releaseChannel()
	a.iface.IBSSLost()
	a.wish.work.Reset(0)
}
