package driver

import (
	"time"

	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/sim/air"
)

// Power save (IEEE 802.11-2020 11.2.3): an idle station says that it dozes. Its
// access point then holds its packets, and says so in the beacons, until the
// station says that it is awake.
const (
	dozeAfter    = 100 * time.Millisecond
	maxHeld      = 64  // packets for one station
	maxHeldGroup = 128 // group packets, which follow the next DTIM beacon
)

func (a *adapter) SetPowerSave(enabled bool) error {
	a.powerSave = enabled
	switch {
	case a.link == nil:
	case !enabled && a.link.dozing:
		a.wake()
	default:
		a.planDoze()
	}
	return nil
}

func (a *adapter) planDoze() {
	if a.powerSave {
		a.detached(func() { a.link.idle.reset(dozeAfter) })
	}
}

func (a *adapter) doze() {
	l := a.link
	switch left := l.lastBusy + dozeAfter - a.proc.Now(); {
	case !a.powerSave || l.dozing || !l.ap.authorized(): // opening the port plans another try
	case left > 0:
		l.idle.reset(left)
	default:
		l.dozing = true
		a.account()
		a.sendNullToAP(nil)
	}
}

// busy notes a station's traffic. What it sends next tells the access point that it is awake.
func (a *adapter) busy() {
	l := a.link
	l.lastBusy = a.proc.Now()
	if l.dozing {
		l.dozing = false
		a.account()
		a.planDoze()
	}
}

func (a *adapter) wake() {
	a.busy()
	a.sendNullToAP(nil)
}

func (a *adapter) sendNullToAP(done func(air.Status)) {
	l := a.link
	header := frame.Header{Kind: frame.KindNull, Flags: frame.ToDS, Addr1: l.ap.addr, Addr2: a.addr, Addr3: l.ap.addr}
	if l.dozing {
		header.Flags |= frame.PowerSave
	}
	l.lastSent = a.proc.Now()
	a.sendManagement(frame.Frame{Header: header}, done)
}

// heldPackets wait for a dozing station.
type heldPackets = causal.Queue[frame.Ethernet]

// hold queues a packet, in place of the oldest if need be.
func (a *adapter) hold(queue *heldPackets, limit int, packet frame.Ethernet) {
	if a.tracing() {
		a.proc.Trace(traceHold, "for %s", packet.Destination)
	}
	queue.PushLimit(a.proc, packet, limit)
	a.bss.stale = true
}

// flush sends the packets held for a station, or with nil those for all.
func (a *adapter) flush(queue *heldPackets, to *peer) {
	a.bss.stale = true
	for packet := range queue.Drain(a.proc) {
		a.sendPacket(packet, to)
	}
}

// setDozing follows the Power Management bit of a station's frames.
func (a *adapter) setDozing(p *peer, dozing bool) {
	if p.dozing == dozing {
		return
	}
	p.dozing = dozing
	if dozing {
		a.bss.dozers++
		return
	}
	a.bss.dozers--
	if p.held.Len() > 0 {
		a.flush(&p.held, p)
	}
}
