package mac80211

import (
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/delayed"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

const (
	// probeDelay is how long a radio that is new on a channel listens before it speaks, so that it
	// does not talk over an exchange whose start it missed. It is what mac80211_hwsim takes to get there.
	probeDelay = 20 * time.Millisecond
	// linger is how long the radio remains after a stay has run out, unless it is needed elsewhere.
	// A program that listens for long asks again and again, and would be deaf in between.
	linger = 20 * time.Millisecond
)

// visit is the second receiver's time on one channel, which can serve many stays.
type visit struct {
	freq    dot11.Freq
	settled time.Duration // from when on it may send
	leave   *delayed.Work
}

// isTo reports whether the receiver is on a channel. v may be nil.
func (v *visit) isTo(freq dot11.Freq) bool { return v != nil && v.freq == freq }

// visit takes the second receiver to a channel, or keeps it there. Zero gives it back to the driver.
func (l *local) visit(freq dot11.Freq) {
	if l.away != nil {
		l.away.leave.Stop()
	}
	switch {
	case l.away.isTo(freq), l.away == nil && freq == 0:
		return
	case freq == 0:
		l.away = nil
	default:
		l.away = &visit{freq: freq, settled: l.proc.Now() + probeDelay, leave: l.newTimer(func() { l.visit(0) })}
	}
	l.hw.Listen(freq)
}

// stay is an errand to listen on a channel, perhaps for the answer to a frame. It is struct ieee80211_roc_work.
type stay struct {
	cfg80211.Stay
	vif      *vif
	forFrame bool
	unsent   *txFrame      // that frame, until it has gone
	next     *delayed.Work // takes its next step; nil until that starts
}

func (s *stay) owner() *vif       { return s.vif }
func (s *stay) place() dot11.Freq { return s.Freq }
func (s *stay) running() bool     { return s.next != nil }

func (s *stay) start() {
	v, now := s.vif, s.vif.proc.Now()
	v.proc.Trace(traceStay, "%d MHz for %s", s.Freq, s.Duration)
	if !s.forFrame { // the request's answer must come first: iwd drops an event whose cookie it does not know yet
		s.next = v.newTimer(s.announce)
		s.next.Reset(0)
		return
	}
	s.next = v.newTimer(s.proceed)
	if v.away.settled > now && !v.config.isOn(s.Freq) {
		s.next.Reset(v.away.settled - now)
	} else {
		s.proceed()
	}
}

// announce tells user space that the radio is listening.
func (s *stay) announce() {
	s.next = s.vif.newTimer(s.proceed)
	s.next.Reset(s.Duration)
	s.vif.iface.StayChanged(cfg80211.StayChanged{Stay: s.Stay})
}

// proceed sends the frame and waits for its answer or, after that, ends the stay.
func (s *stay) proceed() {
	tx := s.unsent
	if tx == nil {
		s.end(linger)
		return
	}
	s.unsent = nil
	s.next.Reset(s.Duration)
	tx.send()
}

func (s *stay) drop() { s.end(0) }

// end finishes the stay. If no errand follows, the receiver remains for a while, or with 0 leaves at once.
func (s *stay) end(remain time.Duration) {
	s.next.Stop()
	if s.unsent != nil {
		s.unsent.report(TxStatus{})
	}
	if s.Cookie != 0 {
		s.vif.iface.StayChanged(cfg80211.StayChanged{Stay: s.Stay, Ended: true, ForFrame: s.forFrame})
	}
	v := s.vif
	v.errandDone(s)
	switch {
	case len(v.errands) > 0:
	case remain > 0:
		v.detached(func() { v.away.leave.Reset(remain) })
	default:
		v.visit(0)
	}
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
	return linux.ENOENT
}
