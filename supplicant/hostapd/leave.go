package hostapd

import (
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
)

const (
	// unassociatedLifetime is how long a station is remembered without an association.
	unassociatedLifetime = 30 * time.Second
	// answerTime is how long a poll, or the frame that expels a station, may take.
	answerTime = 3 * time.Second
)

// The two ways to expel a station. After a disassociation it is still authenticated.
const (
	deauthentication = frame.KindDeauth
	disassociation   = frame.KindDisassoc
)

// handleLeave is for a station that says goodbye. The kernel has already dropped
// the frame if it should have been protected and was not.
func (b *bss) handleLeave(f frame.Frame) {
	goodbye, err := frame.ParseDeauth(f.Body)
	s := b.stations.get(f.Addr2)
	if err != nil || s == nil {
		return
	}
	b.proc.Trace(pointLeave, "%s left, reason %d", s.addr, goodbye.Reason)
	if f.Kind == deauthentication {
		b.forget(s)
	} else {
		b.disassociate(s)
	}
}

// handleStranger tells a station that sends data that it is not associated, as after our restart.
func (b *bss) handleStranger(addr dot11.MAC) {
	switch s := b.stations.get(addr); {
	case addr.IsGroup() || s != nil && s.inKernel:
	case s != nil && s.authenticated:
		b.sendExpulsion(addr, disassociation, dot11.ReasonClass3FromNonAssoc)
	default:
		b.sendExpulsion(addr, deauthentication, dot11.ReasonClass3FromNonAssoc)
	}
}

func (b *bss) sendExpulsion(addr dot11.MAC, kind frame.Kind, reason dot11.Reason) {
	b.proc.Trace(pointExpel, "%s, reason %d", addr, reason)
	s := b.stations.get(addr)
	b.send(kind, addr, frame.Deauth{Reason: reason}.Append(nil), s != nil && s.inKernel)
}

// expel throws out a station, or all of them for the broadcast address.
func (b *bss) expel(addr dot11.MAC, kind frame.Kind, reason dot11.Reason) {
	b.sendExpulsion(addr, kind, reason)
	if addr == dot11.Broadcast() {
		for _, s := range slices.Clone(b.stations.order) {
			b.forget(s)
		}
		return
	}
	s := b.stations.get(addr)
	if s == nil {
		return
	}
	s.authenticated = s.authenticated && kind == disassociation
	if s.link == nil {
		b.finishExpulsion(s)
		return
	}
	// The kernel keeps the station's key until the frame is out, which may need it.
	b.succeeded("close a station's port", b.driver.AuthorizeStation(addr, false))
	b.endLink(s)
	s.checkAfter(answerTime)
}

func (b *bss) finishExpulsion(s *station) {
	switch {
	case s.link != nil: // it is back already
	case s.authenticated:
		b.disassociate(s)
		s.checkAfter(unassociatedLifetime)
	default:
		b.forget(s)
	}
}

// checkStation is a station's timer, like ap_handle_timer.
func (b *bss) checkStation(s *station) {
	l := s.link
	if l == nil {
		b.forget(s)
		return
	}
	stats, err := b.driver.StationStats(s.addr)
	switch {
	case err == nil && stats.Inactive < b.config.MaxInactivity:
		l.polled = false
		s.checkAfter(b.config.MaxInactivity - stats.Inactive)
	case err == nil && !l.polled:
		l.polled = true
		b.succeeded("poll a station", b.driver.PollStation(s.addr))
		s.checkAfter(answerTime)
	default:
		b.expel(s.addr, deauthentication, dot11.ReasonInactivity)
	}
}

func (b *bss) pollAnswered(addr dot11.MAC) {
	if s := b.stations.get(addr); s != nil && s.link != nil && s.link.polled {
		s.link.polled = false
		s.checkAfter(b.config.MaxInactivity)
		b.emit(pollOK{addr})
	}
}
