package lab

import (
	"strings"

	"github.com/wifistack/wifistack/emulator/lab/internal/evidence"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/eap"
	"github.com/wifistack/wifistack/internal/pki"
)

// With these causes, 802.1X fails.

var eapFails = clue{
	ask:  askHowFar,
	says: "The phone associates, and EAP begins. It never succeeds.",
	find: func(c *evidence.Case) evidence.Exhibits {
		return c.Log(`CTRL-EVENT-EAP-STARTED`).First().Unless(c.Log(`CTRL-EVENT-EAP-SUCCESS`))
	},
}

const (
	askWhoEnds     = "Which side ends the conversation, and when? Read the supplicant's lines after EAP-STARTED."
	askCertificate = "What did the server show? Its certificate crosses the air before the tunnel is up."
)

var distrustsServer = clue{
	ask:  askWhoEnds,
	says: "The phone breaks off TLS with an alert, before it has sent any password.",
	find: logged(`SSL3 alert: write`),
}

var expiredCertificate = cause{
	name:    "expired-radius-certificate",
	summary: "The RADIUS server's certificate has run out.",
	remedy:  "Renew the server's certificate, from the same CA. Do not tell users to switch validation off.",
	stage:   authentication, on: enterprise, releases: mostly15,
	arrange: func(s *scene) { s.serve(s.campus.ca, s.campus.serverName(), -s.between(1, 3)) },
	sign: []clue{eapFails, distrustsServer, {
		ask:  askCertificate,
		says: "The certificate's last day is before the day of the capture.",
		find: func(c *evidence.Case) evidence.Exhibits {
			expired := toPhone(c, evidence.ShowsCertificate()).Where(func(e evidence.Exhibit) bool {
				return e.Frame.Certificate().NotAfter.Before(e.Frame.Time)
			})
			return evidence.All(c.Log(`TLS-CERT-ERROR reason=4 `).First(), expired.First())
		},
	}},
}

var untrustedServer = cause{
	name:    "untrusted-radius-server",
	summary: "The RADIUS server's certificate has another name or signer than the phone expects.",
	remedy: "Ask the network's owner. If the change is theirs, the phones need a new profile. If not, this is an " +
		"impostor, and the phone has kept the password from it.",
	stage: authentication, on: enterprise, releases: mostly15,
	arrange: func(s *scene) {
		_, provider := s.networkName(s.router.Security)
		ca, name := s.campus.ca, s.campus.serverName()
		if s.oneIn(2) {
			ca = pki.NewAuthority(s.Uint64(), provider+" Trust CA")
		} else {
			name = "auth." + strings.ToLower(provider) + ".example"
		}
		s.serve(ca, name, s.between(360, 364))
	},
	sign: []clue{eapFails, distrustsServer, {
		ask: askCertificate,
		says: "The certificate is in date. But the saved network names another CA (the supplicant's reason 1), or " +
			"another domain (reason 9).",
		find: func(c *evidence.Case) evidence.Exhibits {
			shown := toPhone(c, evidence.ShowsCertificate())
			return evidence.All(c.Log(`TLS-CERT-ERROR reason=[19] `).First(), shown.First())
		},
	}},
}

var rejectedAccount = cause{
	name:    "rejected-account",
	summary: "The RADIUS server does not accept the user's identity or password.",
	remedy:  "Enter the account's current password. The server's log says whether it knows the user at all.",
	stage:   authentication, on: enterprise, releases: mostly15,
	arrange: func(s *scene) { s.saved.EAP.Password = s.mistype(s.saved.EAP.Password) },
	sign: []clue{eapFails, {
		ask:  askWhoEnds,
		says: "The phone accepts the certificate, and goes on into the tunnel. Then the server says Failure.",
		find: func(c *evidence.Case) evidence.Exhibits {
			failure := toPhone(c, evidence.EAP(eap.CodeFailure)).First()
			certificate := c.Log(`CTRL-EVENT-EAP-PEER-CERT depth=0`).First()
			return evidence.All(certificate, failure).Unless(c.Log(`TLS-CERT-ERROR`))
		},
	}, {
		ask:  "How do other devices fare with this server?",
		says: "Another user gets Success, so the server works. It is this account that it refuses.",
		find: func(c *evidence.Case) evidence.Exhibits {
			return toOthers(c, evidence.EAP(eap.CodeSuccess)).First()
		},
	}},
}

var silentRADIUS = cause{
	name:    "silent-radius-server",
	summary: "The RADIUS server does not answer the router.",
	remedy:  "Check that the server is up, that the router can reach it, and that both have the same shared secret.",
	stage:   authentication, on: enterprise, releases: mostly15,
	arrange: func(s *scene) { s.apply(0, worldfile.SilenceRADIUS{AccessPoint: routerName}) },
	sign: []clue{eapFails, {
		ask: "How far does the conversation get? Follow the phone's EAP packets in the capture.",
		says: "The router asks who the user is, which it does by itself, and has the answer. The next request " +
			"would be the server's, and it never comes.",
		find: func(c *evidence.Case) evidence.Exhibits {
			question, answer := toPhone(c, evidence.Identity()), fromPhone(c, evidence.Identity())
			further := toPhone(c, evidence.EAP(eap.CodeRequest), evidence.Not(evidence.Identity()))
			return evidence.All(question.First(), answer.Where(isAcknowledged).First()).Unless(further)
		},
	}, {
		ask:  "How do other devices fare on this network?",
		says: "They are asked too, and get no further.",
		find: func(c *evidence.Case) evidence.Exhibits {
			further := toOthers(c, evidence.EAP(eap.CodeRequest), evidence.Not(evidence.Identity()))
			return toOthers(c, evidence.Identity()).First().Unless(further)
		},
	}},
}
