package mac80211

import (
	"cmp"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/delayed"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/sim"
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
	request *cfg80211.AssocRequest // that made it
	setup   *tdlsSetup             // nil unless a direct link is being set up

	ap          *station
	transmitter dot11.MAC     // of the beacons: the access point, or one that speaks for it
	interval    time.Duration // between beacons
	patience    time.Duration // how long beacons may be missing
	alive       time.Duration // when a beacon came, or a poll was acknowledged
	lastSent    time.Duration
	polls       int    // since then
	beaconCRC   uint32 // of the last one
	watch       *sim.Timer
	trouble     *delayed.Work

	nextForgeryReport time.Duration
	move              *delayed.Work // set by a channel switch
	admission         admission

	reported dot11.DBm // the level in the last CQM report, or 0

	dozing   bool
	lastBusy time.Duration // when a packet last came or went
	idle     *delayed.Work
}

func (m *managed) startLink(ap *station, bss *cfg80211.BSS) {
	now, interval := m.proc.Now(), time.Duration(cmp.Or(bss.BeaconInterval, 100))*frame.TimeUnit
	l := &link{
		ap: ap, transmitter: cmp.Or(bss.Transmitter, ap.addr), interval: interval, patience: beaconLossCount * interval,
		alive: now, lastSent: now, lastBusy: now,
		watch: m.proc.NewTimer(m.checkLink), trouble: m.newTimer(m.pollSilentAP), idle: m.newTimer(m.doze),
	}
	_, moving := frame.Elements(bss.BeaconIEs).ChannelSwitch(bss.Freq.Band())
	if !moving && m.iface.Type() != cfg80211.P2PClient { // or the first beacon has news, whatever the scan heard
		l.beaconCRC = beaconCRC(bss.BeaconIEs)
	}
	m.link = l
	if l.transmitter != ap.addr {
		m.configure()
	}
	m.detached(func() { l.watch.Reset(l.patience) })
	m.planDoze()
}

func (l *link) stop() {
	l.watch.Stop()
	l.trouble.Stop()
	l.idle.Stop()
	l.move.Stop()
	l.setup.stop()
}

// checkLink is the firmware's timer: it wakes the MC thread only for a silent access point.
func (m *managed) checkLink() {
	l, now := m.link, m.proc.Now()
	if left := l.alive + l.patience - now; left > 0 {
		l.watch.Reset(left)
		if now-l.lastSent >= keepAlive {
			m.sendNullToAP(nil)
		}
		return
	}
	l.trouble.Reset(0)
}

func (m *managed) pollSilentAP() {
	l := m.link
	switch {
	case m.proc.Now() < l.alive+l.patience:
		m.detached(m.checkLink)
		return
	case l.polls == maxPolls:
		m.logf("connection to %s lost", l.ap.addr)
		m.abandon()
		return
	case l.polls == 0:
		m.proc.Trace(traceBeaconLoss, "%d beacons of %s missed", beaconLossCount, l.ap.addr)
		l.ap.counters.BeaconLoss++
		m.iface.CQMBeaconLoss()
	}
	l.polls++
	l.trouble.Reset(pollWait)
	m.sendNullToAP(func(status TxStatus) {
		if status.Acked {
			l.alive, l.polls = m.proc.Now(), 0
		}
	})
}
