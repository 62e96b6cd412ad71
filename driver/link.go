package driver

import (
	"cmp"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/air"
)

// mac80211's limits on a silent access point.
const (
	beaconLossCount = 7
	maxPolls        = 2
	pollWait        = 500 * time.Millisecond
	// After this long without sending, a null frame finds out whether the access point still knows the station.
	keepAlive = 30 * time.Second
)

// link is a station's association, with the watch that it keeps on the access point.
type link struct {
	ap       *peer
	patience time.Duration // how long beacons may be missing
	alive    time.Duration // when a beacon came, or a poll was acknowledged
	lastSent time.Duration
	polls    int // since then
	watch    *sim.Timer
	trouble  *timer

	reported dot11.DBm // the level in the last CQM report, or 0

	dozing   bool
	lastBusy time.Duration // when a packet last came or went
	idle     *timer
}

// cqm is what user space asked of the connection quality monitor.
type cqm struct{ threshold, hysteresis dot11.DBm }

func (a *adapter) startLink(ap *peer, beaconInterval uint16) {
	now := a.proc.Now()
	l := &link{
		ap: ap, patience: beaconLossCount * time.Duration(cmp.Or(beaconInterval, 100)) * timeUnit,
		alive: now, lastSent: now, lastBusy: now,
		watch: a.proc.NewTimer(a.checkLink), trouble: a.newTimer(a.pollSilentAP), idle: a.newTimer(a.doze),
	}
	a.link = l
	a.detached(func() { l.watch.Reset(l.patience) })
	a.planDoze()
}

func (l *link) stop() {
	l.watch.Stop()
	l.trouble.stop()
	l.idle.stop()
}

// beaconHeard runs in the receive interrupt. It is the firmware's beacon filter.
func (a *adapter) beaconHeard(rx air.Rx) {
	l := a.link
	l.alive, l.polls = a.proc.Now(), 0
	l.ap.signal, l.ap.lastActive = rx.Signal, l.alive
	l.ap.frames.add(rx.Signal)
	l.ap.beacons.add(rx.Signal)
	l.ap.counters.Beacons++
	if l.ap.counters.Beacons == 1 && len(rx.Bytes) > frame.HeaderLen+frame.BeaconFixedLen {
		l.ap.counters.BSS.DTIMPeriod, _ = frame.Elements(rx.Bytes[frame.HeaderLen+frame.BeaconFixedLen:]).DTIMPeriod()
	}
	a.checkSignal(rx.Signal)
	if a.powerSave && len(rx.Bytes) > frame.HeaderLen+frame.BeaconFixedLen &&
		frame.Elements(rx.Bytes[frame.HeaderLen+frame.BeaconFixedLen:]).HasTrafficFor(l.ap.aid) {
		a.detached(a.wake)
	}
}

// checkLink is the firmware's timer: it wakes the MC thread only for a silent access point.
func (a *adapter) checkLink() {
	l, now := a.link, a.proc.Now()
	if left := l.alive + l.patience - now; left > 0 {
		l.watch.Reset(left)
		if now-l.lastSent >= keepAlive {
			a.sendNullToAP(nil)
		}
		return
	}
	l.trouble.reset(0)
}

func (a *adapter) pollSilentAP() {
	l := a.link
	switch {
	case a.proc.Now() < l.alive+l.patience:
		a.detached(a.checkLink)
		return
	case l.polls == maxPolls:
		a.logf("connection to %s lost", l.ap.addr)
		a.abandon()
		return
	case l.polls == 0:
		a.proc.Trace(traceBeaconLoss, "%d beacons of %s missed", beaconLossCount, l.ap.addr)
		l.ap.counters.BeaconLoss++
		a.iface.CQMBeaconLoss()
	}
	l.polls++
	l.trouble.reset(pollWait)
	a.sendNullToAP(func(status air.Status) {
		if status.Acked {
			l.alive, l.polls = a.proc.Now(), 0
		}
	})
}

func (a *adapter) SetCQM(threshold, hysteresis dot11.DBm) error {
	a.cqm = cqm{threshold, hysteresis}
	if a.link != nil {
		a.link.reported = 0
	}
	return nil
}

// checkSignal reports the first level, and then each crossing of the threshold.
func (a *adapter) checkSignal(level dot11.DBm) {
	c, last := a.cqm, a.link.reported
	low := level < c.threshold
	switch {
	case c.threshold == 0 || level == c.threshold:
	case last == 0, low != (last < c.threshold) && max(level-last, last-level) > c.hysteresis:
		a.link.reported = level
		a.detached(func() { a.iface.CQMRSSI(low, level) })
	}
}
