package supplicant

import (
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/rsn"
	"github.com/wifistack/wifistack/sim"
)

// reportTime is how long the radio gets to send a last word, before leaving drops the key.
const reportTime = 10 * time.Millisecond

// countermeasures outlasts a link: an attacker gains nothing by making the station join again.
type countermeasures struct {
	rsn.MichaelGuard
	timer *sim.Timer
}

// MichaelFailure follows wpa_supplicant_event_michael_mic_failure.
func (s *station) MichaelFailure(pairwise bool) {
	l := s.link
	if l == nil || l.keys == nil || !l.usesTKIP() {
		return
	}
	s.proc.Trace(pointMichaelFailure, "from %s", l.BSSID)
	s.warn("Michael MIC failure detected")
	report, err := l.keys.ReportMichaelFailure(pairwise)
	s.logFailure("report a Michael failure", err)
	if err == nil {
		s.sendEAPOL(report)
	}
	second := s.michael.Fail(s.proc.Now())
	if second {
		s.startCountermeasures()
	}
}

func (s *station) startCountermeasures() {
	s.proc.Trace(pointCountermeasures, "no TKIP for %s", rsn.CountermeasureTime)
	s.warn("TKIP countermeasures started")
	s.michael.timer = s.loop.AfterFunc(rsn.CountermeasureTime, s.stopCountermeasures)
	s.proc.Sleep(reportTime)
	s.breakLink(dot11.ReasonMichaelFailure, false)
}

// stopCountermeasures follows wpa_supplicant_stop_countermeasures.
func (s *station) stopCountermeasures() {
	s.say("WPA: TKIP countermeasures stopped")
	if s.link == nil && !s.idle && s.state != stateInterfaceDisabled {
		s.requestScan(0)
	}
}
