package supplicant

import (
	"fmt"

	"github.com/wifistack/wifistack/internal/eap"
	"github.com/wifistack/wifistack/supplicant/ctrl"
)

func (m monitors) eapEvent(e event) {
	switch e := e.(type) {
	case eapProgress:
		m.reportEAP(e.Event)
	case eapEnded:
		if e.succeeded {
			m.eapStatus("completion", "success")
			m.announce(pointEvent, "CTRL-EVENT-EAP-SUCCESS EAP authentication completed successfully")
		} else {
			m.eapStatus("completion", "failure")
			m.announce(pointEvent, "CTRL-EVENT-EAP-FAILURE EAP authentication failed")
		}
	}
}

// reportEAP follows eap.c and eap_peer_sm_tls_event.
func (m monitors) reportEAP(e eap.Event) {
	const verification = "remote certificate verification"
	switch e := e.(type) {
	case eap.Started:
		m.say("%s", e)
		m.eapStatus("started", "")
	case eap.Proposed:
		m.say("%s", e)
		m.eapStatus([...]string{"accept", "refuse"}[bit(e.Refused)]+" proposed method", e.Method.String())
	case eap.Selected, eap.Notification:
		m.say("%s", e)
	case eap.Certificate:
		m.reportCertificate(e)
	case eap.Verified:
		m.eapStatus(verification, "success")
	case eap.CertificateError:
		m.announce(pointEvent, e.String())
		m.eapStatus(verification, e.Text)
	case eap.Alert:
		m.log.Info(m.name + ": " + e.String())
		m.eapStatus([...]string{"remote", "local"}[bit(e.Local)]+" TLS alert", e.Description)
	case *eap.Failure:
		m.log.Warn(m.name + ": " + e.String())
	default:
		m.log.Detail(ctrl.Debug, "%s: %s", m.name, e)
	}
}

// reportCertificate follows wpas_notify_certification.
func (m monitors) reportCertificate(e eap.Certificate) {
	m.say("%s", e)
	if m.monitored() && m.config.Int("cert_in_cb") != 0 {
		text := fmt.Sprintf("CTRL-EVENT-EAP-PEER-CERT depth=%d subject='%s' cert=%x",
			e.Depth, e.Subject(), e.Certificate.Raw)
		m.notify(pointRoutineEvent, text)
	}
	for _, name := range e.AltSubjects() {
		m.say("CTRL-EVENT-EAP-PEER-ALT depth=%d %s", e.Depth, name)
	}
}

func (m monitors) eapStatus(status, parameter string) {
	m.notify(pointRoutineEvent, fmt.Sprintf("CTRL-EVENT-EAP-STATUS status='%s' parameter='%s'", status, parameter))
}
