package mac80211

import (
	"time"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/delayed"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// probeDelay is how long a radio that is new on a channel listens before it speaks, so that it
// does not talk over an exchange whose start it missed. It is what mac80211_hwsim takes to get there.
const probeDelay = 20 * time.Millisecond

// stay is an errand to listen on a channel, perhaps for the answer to a frame. It is struct ieee80211_roc_work.
type stay struct {
	cfg80211.Stay
	vif      *vif
	forFrame bool
	unsent   *txFrame      // that frame, until it has gone
	next     *delayed.Work // sends the frame or ends the stay; nil until that starts
	// settled is when the radio will have been on the channel for long enough to send.
	settled time.Duration
}

func (s *stay) owner() *vif       { return s.vif }
func (s *stay) place() dot11.Freq { return s.Freq }
func (s *stay) running() bool     { return s.next != nil }

func (s *stay) start() {
	v, now := s.vif, s.vif.proc.Now()
	v.proc.Trace(traceStay, "%d MHz for %s", s.Freq, s.Duration)
	switch first := v.errands[0].(*stay); {
	case first != s:
		s.settled = first.settled
	case !v.config.isOn(s.Freq):
		s.settled = now + probeDelay
	}
	s.next = v.newTimer(s.proceed)
	v.hw.Listen(s.Freq)
	switch {
	case !s.forFrame:
		s.next.Reset(s.Duration)
		v.iface.StayChanged(cfg80211.StayChanged{Stay: s.Stay})
	case s.settled > now:
		s.next.Reset(s.settled - now)
	default:
		s.proceed()
	}
}

// proceed sends the frame and waits for its answer or, after that, ends the stay.
func (s *stay) proceed() {
	tx := s.unsent
	if tx == nil {
		s.drop()
		return
	}
	s.unsent = nil
	s.next.Reset(s.Duration)
	tx.send()
}

func (s *stay) drop() {
	s.next.Stop()
	if s.unsent != nil {
		s.unsent.report(TxStatus{})
	}
	if s.Cookie != 0 {
		s.vif.iface.StayChanged(cfg80211.StayChanged{Stay: s.Stay, Ended: true, ForFrame: s.forFrame})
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
