package mac80211

import (
	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/internal/frame"
)

// An access point holds a dozing station's packets, and says so in the beacons,
// until the station says that it is awake (IEEE 802.11-2020 11.2.3).
const (
	maxHeld      = 64  // for one station
	maxHeldGroup = 128 // group frames, which follow the next DTIM beacon
)

type heldFrames = causal.Queue[*txFrame]

func (a *accessPoint) holds(tx *txFrame) bool {
	switch {
	case !tx.Kind.HasPayload():
		return false
	case tx.to == nil && (a.dozers > 0 || a.held.Len() > 0):
		a.hold(&a.held, maxHeldGroup, tx)
	case tx.to != nil && tx.to.dozing && tx.packet.Type != frame.EtherTypeEAPOL:
		a.hold(&tx.to.held, maxHeld, tx)
	default:
		return false
	}
	return true
}

// hold queues a frame, in place of the oldest if need be.
func (a *accessPoint) hold(queue *heldFrames, limit int, tx *txFrame) {
	if a.tracing() {
		a.proc.Trace(traceHold, "for %s", tx.Addr1)
	}
	queue.PushLimit(a.proc, tx, limit)
	a.trafficChanged()
}

func (a *accessPoint) release(queue *heldFrames) {
	if queue.Len() == 0 {
		return
	}
	a.trafficChanged()
	for tx := range queue.Drain(a.proc) {
		tx.resume()
	}
}

func (a *accessPoint) trafficChanged() {
	if a.beacon != nil {
		a.beacon.stale = true
	}
}

// heardFrom follows the Power Management bit of a station's frames.
func (a *accessPoint) heardFrom(in *rxFrame) { a.setDozing(in.from, in.Flags&frame.PowerSave != 0) }

func (a *accessPoint) setDozing(s *station, dozing bool) {
	if s.dozing == dozing {
		return
	}
	s.dozing = dozing
	if dozing {
		a.dozers++
		return
	}
	a.dozers--
	a.release(&s.held)
}

func (a *accessPoint) stationRemoved(s *station) {
	s.held = heldFrames{}
	a.trafficChanged()
	a.setDozing(s, false)
}
