package lab

import (
	"fmt"
	"strings"

	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/pki"
)

// campus is the organisation behind an enterprise network.
type campus struct {
	realm string
	ca    *pki.Authority
}

func (c campus) serverName() string { return "radius." + c.realm }

func (s *scene) setUpCampus(place string) {
	s.campus = campus{strings.ToLower(place) + ".example", pki.NewAuthority(s.Uint64(), place+" Root CA")}
	s.serve(s.campus.ca, s.campus.serverName(), s.between(30, 300))
	s.saved.EAP = s.newAccount()
}

// serve gives the RADIUS server a certificate for a year, of which some days are left.
func (s *scene) serve(ca *pki.Authority, name string, daysLeft int) {
	until := s.date.AddDate(0, 0, daysLeft)
	credential, err := ca.Server(pki.Between(until.AddDate(-1, 0, 0), until), name)
	if err != nil {
		s.fail(err)
		return
	}
	s.router.RADIUS = worldfile.RADIUS{
		ServerCert: worldfile.PEM{Text: string(credential.CertificatePEM())},
		PrivateKey: worldfile.PEM{Text: string(credential.KeyPEM())},
	}
}

// newAccount adds a user to the network, and returns the settings for their phone.
func (s *scene) newAccount() worldfile.EAP {
	identity := fmt.Sprintf("s%d%d@%s", s.between(1000, 9999), len(s.router.Users), s.campus.realm)
	user := worldfile.User{Identity: identity, Password: s.password()}
	s.router.Users = append(s.router.Users, user)
	return worldfile.EAP{
		Method: oneOf(s.dice, worldfile.PEAP, worldfile.TTLS), Identity: user.Identity, Password: user.Password,
		Domain: s.campus.realm, CACert: worldfile.PEM{Text: string(s.campus.ca.PEM())},
	}
}
