package mac80211

import (
	"cmp"
	"time"

	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// An access point holds a dozing station's frames, and says so in the beacons
// (IEEE 802.11-2020 11.2.3). The station gets them by waking, one at a time by
// PS-Poll, or with U-APSD by sending a frame of the same access category.
const (
	maxHeld      = 64  // for one station
	maxHeldGroup = 128 // group frames, which follow the next DTIM beacon
)

// dozeState is an access point's account of one station.
type dozeState struct {
	dozing         bool
	uapsd          cfg80211.UAPSD
	listenInterval uint16 // how many beacons it may sleep through
	// triggered holds the frames of the U-APSD categories, and polled the rest.
	polled, triggered heldFrames
}

// usesUAPSD reports whether a frame's access category is delivered on a trigger.
func (d *dozeState) usesUAPSD(h *frame.Header) bool {
	bits := [...]uint8{voice: 1 << 0, video: 1 << 1, background: 1 << 2, bestEffort: 1 << 3}
	category := voice
	if h.Kind.HasPayload() || h.Kind.IsQoS() {
		category = categoryOf(h.TID())
	}
	return d.uapsd.Queues&bits[category] != 0
}

// announced returns the frames that the TIM element and a PS-Poll are about.
func (d *dozeState) announced() *heldFrames {
	const allCategories = 0x0f
	if d.uapsd.Queues == allCategories {
		return &d.triggered
	}
	return &d.polled
}

func (a *accessPoint) holds(tx *txFrame) bool {
	var queue *heldFrames
	limit := maxHeld
	switch bufferable := tx.Kind.IsData() || tx.Kind == frame.KindAction; {
	case !bufferable || tx.freq != 0:
		return false
	case tx.Addr1.IsGroup() && (a.dozers > 0 || a.held.Len() > 0):
		queue, limit = &a.held, maxHeldGroup
	case tx.to == nil || !tx.to.doze.dozing:
		return false
	case tx.to.doze.usesUAPSD(&tx.Header):
		queue = &tx.to.doze.triggered
	default:
		queue = &tx.to.doze.polled
	}
	if a.tracing() {
		a.proc.Trace(traceHold, "for %s", tx.Addr1)
	}
	tx.wait(queue, limit)
	a.trafficChanged()
	return true
}

func (a *accessPoint) trafficChanged() {
	if a.beacon != nil {
		a.beacon.stale = true
	}
}

// expire drops the frames that a station has had two chances to fetch, and reports whether any are left.
func (a *accessPoint) expire(d *dozeState) (left bool) {
	const atLeast = 10 * time.Second
	nap := time.Duration(d.listenInterval) * time.Duration(a.network.BeaconInterval) * frame.TimeUnit
	tooOld := a.proc.Now() - max(2*nap, atLeast)
	for _, queue := range [...]*heldFrames{&d.polled, &d.triggered} {
		for queue.Len() > 0 && queue.Oldest().heldSince < tooOld {
			a.dropOldest(queue)
		}
	}
	return d.polled.Len()+d.triggered.Len() > 0
}

// release sends up to limit frames of a queue. last, if not nil, may change the final one before it goes.
func (a *accessPoint) release(queue *heldFrames, limit int, stillDozing bool, last func(*txFrame)) {
	for left := min(limit, queue.Len()); left > 0; left-- {
		causal.Aside(a.proc, func() {
			tx, _ := queue.Pop()
			if stillDozing && queue.Len() > 0 {
				tx.Flags |= frame.MoreData
			}
			if left == 1 && last != nil {
				last(tx)
			}
			tx.resume()
		})
		a.trafficChanged()
	}
}

func (a *accessPoint) releaseGroup() { a.release(&a.held, maxHeldGroup, true, nil) }

func (a *accessPoint) followPowerState(in *rxFrame) {
	s, stillDozing := in.from, in.Flags&frame.PowerSave != 0
	switch {
	case in.Kind == frame.KindPSPoll:
		a.answerPoll(s)
	case !in.Kind.IsData() || in.Flags&frame.MoreFragments != 0:
	case s.doze.dozing && stillDozing && in.Kind.IsQoS() && s.doze.usesUAPSD(&in.Header):
		a.serve(s, in.TID())
	default:
		a.setDozing(s, stillDozing)
	}
}

func (a *accessPoint) answerPoll(s *station) {
	if queue := s.doze.announced(); queue.Len() > 0 {
		a.release(queue, 1, true, nil)
	} else {
		a.nullFrame(s).resume()
	}
}

// serve runs a U-APSD service period. Its last frame says so, and the station can doze again.
func (a *accessPoint) serve(s *station, tid uint8) {
	const endOfService = 0x10
	ended := false
	a.release(&s.doze.triggered, cmp.Or(int(s.doze.uapsd.MaxFrames), maxHeld), true, func(tx *txFrame) {
		if tx.Kind.IsQoS() {
			tx.QoS |= endOfService
			ended = true
		}
	})
	if !ended {
		null := a.nullFrame(s)
		null.Kind, null.QoS = frame.KindQoSNull, uint16(tid)|endOfService
		null.resume()
	}
}

func (a *accessPoint) setDozing(s *station, dozing bool) {
	if s.doze.dozing == dozing {
		return
	}
	s.doze.dozing = dozing
	if dozing {
		a.dozers++
		return
	}
	a.dozers--
	a.release(&s.doze.triggered, maxHeld, false, nil)
	a.release(&s.doze.polled, maxHeld, false, nil)
}

func (a *accessPoint) stationRemoved(s *station) {
	a.discard(&s.doze.triggered)
	a.discard(&s.doze.polled)
	a.trafficChanged()
	a.setDozing(s, false)
}
