package hostapd

import (
	"fmt"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/sim/trace"
)

// Request is what a station asks for.
type Request uint8

// The requests that [Config.Refuse] is asked about.
const (
	Authentication Request = iota
	Association            // or reassociation
)

// The parts of the real daemon that log about a station.
const (
	moduleMLME   = "IEEE 802.11"
	module8021X  = "IEEE 802.1X"
	moduleRADIUS = "RADIUS"
	moduleFT     = "FT"
	moduleWNM    = "WNM"
)

// explain gives a decision about a station and its reason to the trace, and to the log as hostapd_logger does.
func (d *Daemon) explain(point *trace.Point, module string, addr dot11.MAC, format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	d.proc.Trace(point, "%s: %s", addr, text)
	d.log.Info(fmt.Sprintf("%s: STA %s %s: %s", d.config.Interface, addr, module, text))
}

// screen decides whether a station may begin to authenticate. A refusal may come with elements.
func (b *bss) screen(addr dot11.MAC, request frame.Auth) (dot11.Status, frame.Elements) {
	if !b.config.Filter.admits(addr) {
		b.explain(pointACL, moduleMLME, addr, "not allowed to authenticate, due to ACL reject")
		return dot11.StatusUnspecified, nil
	}
	if request.Transaction == 1 {
		if peer, seen := b.seenOn(b.config.Steering.NoAuthIfSeenOn, addr); peer != nil {
			seen.refusals++
			b.explain(pointSteered, moduleMLME, addr,
				"reject authentication since STA has been seen on %s (%s, %d dBm)",
				peer.radio.Addr, peer.config.Freq.Band(), seen.signal)
			return dot11.StatusTryAnotherBSS, frame.Elements{}.WithNeighborReports(b.reportOf(peer))
		}
		status := b.refusal(Authentication, addr)
		if status != dot11.StatusSuccess {
			return status, nil
		}
	}
	if !b.hasRoomFor(addr) {
		b.explain(pointFull, moduleMLME, addr, "no more room for new STAs (%d/%d)",
			len(b.stations.order), b.config.MaxStations)
		return dot11.StatusTooManyStations, nil
	}
	return dot11.StatusSuccess, nil
}

func (b *bss) hasRoomFor(addr dot11.MAC) bool {
	return len(b.stations.order) < b.config.MaxStations || b.stations.get(addr) != nil
}

// refusal asks [Config.Refuse].
func (b *bss) refusal(request Request, addr dot11.MAC) dot11.Status {
	if b.config.Refuse == nil {
		return dot11.StatusSuccess
	}
	status := b.config.Refuse(request)
	if status != dot11.StatusSuccess {
		what := [...]string{Authentication: "authentication", Association: "association"}[request]
		b.explain(pointFault, moduleMLME, addr, "injected fault: reject %s with status %d", what, status)
	}
	return status
}

// shuns reports whether a station's probe must go unanswered. As in the real
// daemon, steering still answers a probe that is addressed to this access point.
func (b *bss) shuns(probe frame.Frame) bool {
	if !b.config.Filter.admits(probe.Addr2) {
		b.proc.Trace(pointACL, "%s: ignore Probe Request due to ACL reject", probe.Addr2)
		return true
	}
	peer, _ := b.seenOn(b.config.Steering.NoProbeResponseIfSeenOn, probe.Addr2)
	if peer == nil || !probe.Addr1.IsGroup() || !probe.Addr3.IsGroup() {
		return false
	}
	b.proc.Trace(pointSteered, "%s: ignore Probe Request since STA has been seen on %s", probe.Addr2, peer.radio.Addr)
	return true
}
