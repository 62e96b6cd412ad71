package mac80211

import (
	"slices"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/delayed"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// errand is work for which the radio leaves its channel: a scan, or a stay on
// another channel. Errands wait their turn in one queue.
type errand interface {
	owner() *vif
	// place returns the one channel of a stay, and 0 for a scan.
	place() dot11.Freq
	running() bool
	start()
	// drop ends the errand before it returns, whether or not it has started.
	drop()
}

func (l *local) addErrand(e errand) {
	l.errands = append(l.errands, e)
	l.runErrands()
}

func (l *local) errandDone(e errand) {
	l.errands = without(l.errands, e)
	if e.place() != 0 && e.running() && l.awayOn() == 0 { // one that only waited must leave a scan its receiver
		l.hw.Listen(0)
	}
	l.runErrands()
}

// runErrands starts the first errand, and those after it that stay on the same channel.
func (l *local) runErrands() {
	for n, e := range l.errands {
		if n > 0 && (e.place() == 0 || e.place() != l.errands[0].place()) {
			return
		}
		if !e.running() {
			e.start()
		}
	}
}

// awayOn returns the channel of the stays that are running, or 0.
func (l *local) awayOn() dot11.Freq {
	if len(l.errands) == 0 || !l.errands[0].running() {
		return 0
	}
	return l.errands[0].place()
}

// dropErrands ends the interface's errands, the last first so that none is started for nothing.
func (v *vif) dropErrands() {
	for _, e := range slices.Backward(v.errands) {
		if e.owner() == v {
			e.drop()
		}
	}
}

// stay is an errand to listen on a channel, perhaps after sending a frame there. It is struct ieee80211_roc_work.
type stay struct {
	cfg80211.Stay
	vif   *vif
	frame *txFrame      // may be nil
	end   *delayed.Work // nil until it starts
}

func (s *stay) owner() *vif       { return s.vif }
func (s *stay) place() dot11.Freq { return s.Freq }
func (s *stay) running() bool     { return s.end != nil }

func (s *stay) start() {
	v := s.vif
	v.proc.Trace(traceStay, "%d MHz for %s", s.Freq, s.Duration)
	s.end = v.newTimer(s.drop)
	s.end.Reset(s.Duration)
	v.hw.Listen(s.Freq)
	if s.frame != nil {
		s.frame.send()
	} else {
		v.iface.StayChanged(cfg80211.StayChanged{Stay: s.Stay})
	}
}

func (s *stay) drop() {
	s.end.Stop()
	if s.frame != nil && !s.running() {
		s.frame.report(TxStatus{})
	}
	if s.Cookie != 0 {
		s.vif.iface.StayChanged(cfg80211.StayChanged{Stay: s.Stay, Ended: true, ForFrame: s.frame != nil})
	}
	s.vif.errandDone(s)
}

func (l *local) RemainOnChannel(iface *cfg80211.Interface, request cfg80211.Stay) error {
	l.addErrand(&stay{Stay: request, vif: l.find(iface.ID())})
	return nil
}

func (l *local) CancelStay(_ *cfg80211.Interface, cookie cfg80211.Cookie) error {
	for _, e := range l.errands {
		if s, ok := e.(*stay); ok && s.Cookie == cookie && cookie != 0 {
			s.drop()
			return nil
		}
	}
	return unix.ENOENT
}
