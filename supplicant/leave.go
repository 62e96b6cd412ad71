package supplicant

import (
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
)

func (l *link) stop() {
	l.timeout.Stop()
	l.rekey.Stop()
	l.bgscan.Stop()
	l.saQuery.timer.Stop()
	l.measurements.timeout.Stop()
	l.keying.stop()
}

// deauthenticate makes sure that the kernel is done with the link, and with the
// one before it if a roam never got as far as leaving that.
func (s *station) deauthenticate(reason dot11.Reason) {
	l := s.link
	s.proc.Trace(pointDeauthenticate, "%s, reason %d", l.BSSID, reason)
	err := s.device.Deauthenticate(l.BSSID, reason)
	if linux.Is(err, linux.ENOTCONN) && !l.previous.IsZero() {
		err = s.device.Deauthenticate(l.previous, reason)
	}
	if !linux.Is(err, linux.ENOTCONN) {
		s.logFailure("deauthenticate", err)
	}
}

// endLink reports that we have left, if there was a link, and forgets it.
func (s *station) endLink() {
	if s.link != nil {
		s.emit(disconnected{s.link.BSSID, dot11.ReasonDeauthLeaving, true})
		s.dropLink()
	}
}

// dropLink follows wpa_supplicant_mark_disassoc. The state event still names the network.
func (s *station) dropLink() {
	s.link.stop()
	if s.state == stateFourWayHandshake {
		s.counts.handshakeFailures++
	}
	if s.next == nil {
		s.endWork(workConnect)
	}
	s.setState(stateDisconnected)
	s.link = nil
}

// leave ends the link because the user has other plans.
func (s *station) leave() {
	if s.link != nil {
		s.deauthenticate(dot11.ReasonDeauthLeaving)
		s.endLink()
	}
}

// disconnect follows wpas_request_disconnection.
func (s *station) disconnect() {
	s.idle, s.reassociate = true, false
	s.scanner.timer.Stop()
	s.cancelJoin()
	s.leave()
	s.rest()
}

// abandon gives up an attempt that never got as far as an association.
func (s *station) abandon() {
	l := s.link
	s.deauthenticate(dot11.ReasonDeauthLeaving)
	if !l.previous.IsZero() {
		s.emit(disconnected{l.previous, dot11.ReasonDeauthLeaving, true})
	}
	s.attemptFailed(l)
	s.dropLink()
}

// breakLink ends an association that has gone wrong.
func (s *station) breakLink(reason dot11.Reason, wrongKey bool) {
	s.deauthenticate(reason)
	s.linkLost(reason, true, wrongKey)
}

// Disconnected follows wpas_event_disconnect. A roaming station also hears that
// it has left its old access point, which is no news.
func (s *station) Disconnected(bssid dot11.MAC, reason dot11.Reason, local bool) {
	if s.link != nil && s.link.BSSID == bssid {
		s.proc.Trace(pointDisconnected, "%s, reason %d", bssid, reason)
		s.linkLost(reason, local, !local && s.passphraseInDoubt())
	}
}

// linkLost follows wpa_supplicant_event_disassoc_finish.
func (s *station) linkLost(reason dot11.Reason, local, wrongKey bool) {
	l, established := s.link, s.state == stateCompleted
	s.emit(disconnected{l.BSSID, reason, local})
	if wrongKey {
		s.say("WPA: 4-Way Handshake failed - pre-shared key may be incorrect")
		s.pause(l.network, pauseWrongKey)
	}
	p, usesEAP := l.port()
	unwelcome := reason == dot11.Reason8021XFailed || usesEAP && p.failed
	if unwelcome {
		s.pause(l.network, pauseAuthFailed)
	}
	if !established || unwelcome {
		s.dropMasterKey(l.network, l.BSSID)
	}
	if s.next == nil {
		s.idle = s.idle || !s.autoReconnect
		s.attemptFailed(l)
	}
	s.dropLink()
	// These reasons mean only that the access point has forgotten us, so no scan is needed.
	forgotten := reason == dot11.ReasonInactivity || reason == dot11.ReasonClass2FromNonAuth || reason == dot11.ReasonClass3FromNonAssoc
	if established && forgotten && !local && !s.idle && s.next == nil {
		if again, err := s.newLink(l.network, l.bss); err == nil {
			s.join(again)
		}
	}
}

func (s *station) BeaconsLost() {
	if s.link != nil {
		s.emit(beaconsLost{})
	}
}

func (s *station) SignalChanged(above bool) {
	if s.state < stateAssociated {
		return
	}
	if stats, err := s.device.LinkStats(s.link.BSSID); err == nil {
		s.emit(signalCrossed{above, stats})
	}
}
