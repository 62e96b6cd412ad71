package radiusd

import (
	"fmt"
	"net/netip"

	"github.com/wifistack/wifistack/internal/eap"
	"github.com/wifistack/wifistack/internal/printable"
	"github.com/wifistack/wifistack/internal/radiusmsg"
)

// report puts what EAP has done into the trace and the log.
func (s *server) report(events []eap.Event) {
	for _, event := range events {
		switch event := event.(type) {
		case eap.Identified:
			s.p.Trace(&tpIdentity, "%v", event)
		case eap.Proposed:
			if event.Refused {
				s.p.Trace(&tpMethod, "the peer refuses %v", event.Method)
			}
		case eap.Selected:
			s.p.Trace(&tpMethod, "the peer takes %v", event.Method)
		case eap.Phase2:
			s.p.Trace(&tpMethod, "%v", event)
		case eap.Certificate:
			s.p.Trace(&tpCertificate, "depth=%d subject='%s'", event.Depth, event.Subject())
		case eap.CertificateError:
			s.p.Trace(&tpCertificate, "depth=%d subject='%s': %s", event.Depth, event.Subject, event.Text)
		case eap.Established, eap.Alert:
			s.p.Trace(&tpTLS, "%v", event)
		case *eap.Failure:
			// The peer may leave before the Access-Reject, so the reason is told now.
			s.p.Trace(&tpDoomed, "%s", event.Detail)
			s.log.Info(event.String())
			continue
		default:
			s.p.Trace(&tpStep, "%v", event)
		}
		s.log.Debug(event.String())
	}
}

func (s *server) refuse(user, why string) {
	s.log.Warn(fmt.Sprintf("Login incorrect (%s): %s", why, user))
	s.p.Trace(&tpDecide, "reject %s: %s", user, why)
}

func (s *server) drop(client netip.AddrPort, why string) {
	s.log.Warn(fmt.Sprintf("RADIUS SRV: Dropped a packet from %v: %s", client.Addr(), why))
	s.p.Trace(&tpDrop, "a packet from %v gets no answer: %s", client.Addr(), why)
}

func who(request radiusmsg.Message) string {
	return printable.String(fmt.Sprintf("[%s] (station %s)", request.UserName, request.CallingStation))
}

// carried names the EAP packet in a message, if there is one.
func carried(m radiusmsg.Message) string {
	packet, err := eap.Parse(m.EAP)
	if err != nil {
		return ""
	}
	return ": " + packet.String()
}
