// Package air is the medium that all the radios of a world share. It carries
// real 802.11 frames, and is the one source of signal levels for scans, link
// polls and captures.
//
// It plays the part of mac80211_hwsim and wmediumd. Signal follows position by
// log-distance path loss, weak links lose frames, and unicast frames are
// acknowledged and retried. Contention, interference and PHY detail are not
// modelled: a wide channel's frames travel on its primary 20 MHz, and a frame
// arrives after its own airtime however busy the channel is, though never before
// an earlier frame of the same sender. On the real clock frames take no time, as with hwsim.
package air

import (
	"math"
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/sim"
)

// Medium is the air of one world.
type Medium struct {
	sched *sim.Scheduler
	index index
	taps  []*func(Transmission)
	hooks []*func(Transmission) Fault

	radarWatchers []*Radio
}

// New returns an empty medium.
func New(sched *sim.Scheduler) *Medium { return &Medium{sched: sched, index: newIndex()} }

// Transmission is one frame on the air.
type Transmission struct {
	Time   time.Duration // since the world began
	Freq   dot11.Freq
	Rate   Rate
	Sender *Radio
	// Receiver is the radio that a unicast frame is addressed to, if it is on the channel.
	Receiver *Radio
	// Bytes is the frame without FCS. It must not be changed, nor kept after the call.
	Bytes []byte
	// Repeat is set when the radio sends the frame again, for want of an acknowledgement.
	Repeat bool
}

// Kind says what sort of frame it is.
func (t Transmission) Kind() Kind { return Classify(t.Bytes) }

// Signal returns the level at the frame's receiver, or at [0, 0] if it has none.
func (t Transmission) Signal() dot11.DBm {
	if t.Receiver == nil {
		return round(t.Sender.levelAt(Position{}, t.Freq))
	}
	return t.SignalAt(t.Receiver)
}

// SignalAt returns the level at which r hears the frame.
func (t Transmission) SignalAt(r *Radio) dot11.DBm { return t.Sender.SignalAt(r, t.Freq) }

// Tap has fn see everything that is sent, retries, acknowledgements and frames
// that nobody receives included, until cancel is called. fn must not wait.
func (m *Medium) Tap(fn func(Transmission)) (cancel func()) { return subscribe(&m.taps, fn) }

// Fault is what to do to a frame. The zero value leaves it alone.
type Fault struct {
	// Drop loses the frame and all its retries. Taps still see them.
	Drop bool
	// Delay holds the frame back, while later ones pass it.
	Delay time.Duration
	// Replace, if set, is sent in the frame's place, as if the damage had escaped the FCS.
	Replace []byte
}

// Intercept has fn decide the fate of each frame, once, before its first
// attempt, until cancel is called. The faults of several hooks add up.
func (m *Medium) Intercept(fn func(Transmission) Fault) (cancel func()) {
	return subscribe(&m.hooks, fn)
}

func (m *Medium) judge(sent *Transmission) (sum Fault) {
	for _, hook := range m.hooks {
		t := *sent
		if sum.Replace != nil {
			t.Bytes = sum.Replace
		}
		fault := (*hook)(t)
		sum.Drop = sum.Drop || fault.Drop
		sum.Delay += fault.Delay
		if fault.Replace != nil {
			sum.Replace = fault.Replace
		}
	}
	return sum
}

func (m *Medium) show(t *Transmission) {
	for _, tap := range m.taps {
		(*tap)(*t)
	}
}

// subscribe replaces the list on each change, so that it can change while it is being walked.
func subscribe[F any](list *[]*F, fn F) (cancel func()) {
	*list = append(slices.Clip(*list), &fn)
	return func() { *list = remove(slices.Clone(*list), &fn) }
}

func remove[T comparable](list []T, item T) []T {
	if i := slices.Index(list, item); i >= 0 {
		return slices.Delete(list, i, i+1)
	}
	return list
}

func round(level float64) dot11.DBm { return dot11.DBm(math.Round(level)) }
