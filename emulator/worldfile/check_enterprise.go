package worldfile

import (
	"cmp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/printable"
)

const (
	maxIdentityLen = 253 // what RADIUS's User-Name holds
	maxPasswordLen = 256 // MSCHAPv2's limit
	maxDomainLen   = 253
	maxLabelLen    = 63

	onlyEnterprise = "applies only to an enterprise network: remove it, or set security to enterprise"
)

func (c *checker) enterprise(path string, ap AccessPoint) {
	switch hasServer := ap.RADIUS != (RADIUS{}); {
	case len(ap.Users) > 0 && !ap.Security.IsEnterprise():
		c.fail(path, "users", onlyEnterprise)
	case hasServer && !ap.Security.IsEnterprise():
		c.fail(path, "radius", onlyEnterprise)
	case hasServer && ap.isOnlyListed():
		c.fail(path, "radius", "a network with no users is only listed, and has no server: add users")
	case len(ap.Users) > 0 && ap.frequency().Band() == dot11.Band6GHz && ap.Security == Enterprise &&
		len(ap.Elements) == 0:
		c.fail(path, "security", "6 GHz allows no WPA2: expected wpa3-enterprise")
	}
	owners := map[string]string{}
	for i, user := range ap.Users {
		path := indexPath(keyPath(path, "users"), i)
		if user.Identity == "" {
			c.fail(path, "identity", "a user needs an identity, like ana@uni.example")
		}
		c.credential(path, "identity", user.Identity, maxIdentityLen)
		c.credential(path, "password", user.Password, maxPasswordLen)
		if owner, taken := owners[user.Identity]; taken {
			c.clash(path, "identity", quote(user.Identity), owner)
		}
		owners[user.Identity] = path
	}
	c.radius(keyPath(path, "radius"), ap.RADIUS)
}

func (c *checker) radius(path string, r RADIUS) {
	checkChoice(c, path, "certificate", r.Certificate, certificateKinds)
	c.pair(path, "server_cert", r.ServerCert, r.PrivateKey)
	switch {
	case !r.ServerCert.IsZero() && r.Certificate != "":
		c.fail(path, "certificate", "give either certificate or server_cert, not both")
	case r.ServerCert.IsZero() && r.Domain != "" && !isHostName(r.Domain):
		c.fail(path, "domain", "expected a host's name, like radius.uni.example, found %s", quote(r.Domain))
	}
}

// pair checks that a certificate and its key come together.
func (c *checker) pair(path, certificateKey string, certificate, key PEM) {
	switch {
	case certificate.IsZero() && !key.IsZero():
		c.fail(path, "private_key", "applies only together with %s", certificateKey)
	case !certificate.IsZero() && key.IsZero():
		c.fail(path, certificateKey, "needs its private_key, which may name the same file")
	}
}

// credential never repeats the text, which may be a password.
func (c *checker) credential(path, key, text string, longest int) {
	switch {
	case len(text) > longest:
		c.fail(path, key, "expected at most %d bytes, and this has %d", longest, len(text))
	case hasControl(text) || !utf8.ValidString(text):
		c.fail(path, key, "expected UTF-8 text with no line break, tab or other control character")
	}
}

func (c *checker) eap(path string, network Network) {
	eap := network.EAP
	if !network.Security.IsEnterprise() {
		c.noEAP(path, network)
		return
	}
	if eap.Method == "" {
		c.fail(path, "eap", "security %s needs the key eap, with %s",
			network.Security, printable.Alternatives(eapMethods))
	}
	checkChoice(c, path, "eap", eap.Method, eapMethods)
	checkChoice(c, path, "phase2", eap.Phase2, innerMethods)
	if eap.Identity == "" {
		c.fail(path, "identity", "an enterprise network needs an identity, like ana@uni.example")
	}
	c.credential(path, "identity", eap.Identity, maxIdentityLen)
	c.credential(path, "anonymous_identity", eap.AnonymousIdentity, maxIdentityLen)
	c.credential(path, "password", eap.Password, maxPasswordLen)
	if !isSuffix(eap.Domain) {
		c.fail(path, "domain", "expected the end of the server's name, like uni.example, found %s", quote(eap.Domain))
	}
	if eap.NoCACert && !eap.CACert.IsZero() {
		c.fail(path, "ca_cert", "give either a CA or none, not both")
	}
	if eap.Method == TLS {
		c.eapTLS(path, eap)
	} else {
		c.tunnel(path, eap)
	}
}

// noEAP names the first key of enterprise networks that another kind has.
func (c *checker) noEAP(path string, network Network) {
	if network.EAP == (EAP{}) {
		return
	}
	if network.EAP == (EAP{Password: network.EAP.Password}) {
		c.fail(path, "password", `applies only to an enterprise network: did you mean "passphrase"?`)
	}
	for _, k := range eapKeys() {
		if k.write(&network) != "" {
			c.fail(path, k.name, onlyEnterprise)
		}
	}
}

func (c *checker) eapTLS(path string, eap EAP) {
	const remedy = "remove it, or set eap to peap or ttls"
	switch {
	case eap.Password != "":
		c.fail(path, "password", "tls proves the user by a certificate, and takes no password: "+remedy)
	case eap.Phase2 != "":
		c.fail(path, "phase2", "tls has no inner method: "+remedy)
	case eap.AnonymousIdentity != "":
		c.fail(path, "anonymous_identity", "tls has no tunnel to hide the identity in: "+remedy)
	}
	c.pair(path, "client_cert", eap.ClientCert, eap.PrivateKey)
}

func (c *checker) tunnel(path string, eap EAP) {
	const onlyTLS = "applies only with eap tls: remove it, or set eap to tls"
	switch {
	case !eap.ClientCert.IsZero():
		c.fail(path, "client_cert", onlyTLS)
	case !eap.PrivateKey.IsZero():
		c.fail(path, "private_key", onlyTLS)
	case eap.Password == "":
		c.fail(path, "password", "eap %s needs a password; for a user with only a certificate, set eap to tls",
			eap.Method)
	case eap.Method == PEAP && eap.Phase2 == PAP:
		c.fail(path, "phase2", "peap cannot carry pap: expected mschapv2 or gtc, or set eap to ttls")
	}
}

func hasControl(text string) bool {
	return strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r == 0x7f })
}

func isHostName(name string) bool {
	return len(name) <= maxDomainLen && !slices.ContainsFunc(strings.Split(name, "."), func(label string) bool {
		return label == "" || len(label) > maxLabelLen ||
			strings.ContainsFunc(label, func(r rune) bool { return !isNameRune(r) })
	})
}

// isSuffix is looser than isHostName, since a certificate's common name may be any words.
func isSuffix(domain string) bool {
	return len(domain) <= maxDomainLen && !hasControl(domain) && !strings.ContainsAny(domain, `@/*"`) &&
		!strings.HasPrefix(domain, ".") && !strings.HasSuffix(domain, ".")
}

// domain returns the name of ap's RADIUS server. With a ServerCert, the files must have been read.
func (ap *AccessPoint) domain() string {
	if ap.RADIUS.Domain != "" || !ap.RADIUS.ServerCert.IsZero() {
		return ap.RADIUS.Domain
	}
	if len(ap.Users) > 0 {
		identity := ap.Users[0].Identity
		at := strings.LastIndexByte(identity, '@')
		if name := "radius." + strings.ToLower(identity[at+1:]); at >= 0 && isHostName(name) {
			return name
		}
	}
	return "radius.example"
}

func (ap *AccessPoint) fillRADIUS() {
	if !ap.Security.IsEnterprise() || ap.isOnlyListed() {
		return
	}
	ap.RADIUS.Domain = ap.domain()
	if ap.RADIUS.ServerCert.IsZero() {
		ap.RADIUS.Certificate = cmp.Or(ap.RADIUS.Certificate, ValidCertificate)
	}
}

// fillEAP gives each saved enterprise network its inner method, and the domain of the first router of its SSID.
func (w *World) fillEAP() {
	domains := map[dot11.SSID]string{}
	w.eachAccessPoint(func(_ place, ap *AccessPoint) {
		if _, found := domains[ap.SSID]; !found && ap.Security.IsEnterprise() {
			domains[ap.SSID] = ap.domain()
		}
	})
	w.eachEnterpriseNetwork(func(_ string, network *Network) {
		eap := &network.EAP
		if eap.Method != TLS {
			eap.Phase2 = cmp.Or(eap.Phase2, MSCHAPv2)
		}
		if !eap.NoCACert {
			eap.Domain = cmp.Or(eap.Domain, domains[network.SSID])
		}
	})
}
