package worldfile

import (
	"strings"
	"sync"
)

var (
	certificateKinds = []CertificateKind{ValidCertificate, ExpiredCertificate, SelfSignedCertificate}
	eapMethods       = []EAPMethod{PEAP, TTLS, TLS}
	innerMethods     = []Phase2{MSCHAPv2, PAP, GTC}
)

// noCA is the value of ca_cert that stands for no file.
const noCA = "none"

var userValue = sync.OnceValue(func() value[User] {
	return object("a user", nil,
		need("identity", identity(), func(u *User) *string { return &u.Identity }, "Like ana@uni.example."),
		field("password", password(), func(u *User) *string { return &u.Password },
			"Without one, the user can join only with eap: tls."),
	)
})

var radiusValue = sync.OnceValue(func() value[RADIUS] {
	v := constrained(radiusRules(), object("a RADIUS server", nil,
		field("domain", text[string](), func(r *RADIUS) *string { return &r.Domain },
			"The name in its certificate. Default: radius. and the first user's realm, or radius.example."),
		field("certificate", choice(certificateKinds), func(r *RADIUS) *CertificateKind { return &r.Certificate },
			"What the world issues to it. Default: valid."),
		field("ca_cert", pemFile(), func(r *RADIUS) *PEM { return &r.CACert },
			"The CA that it trusts for the certificates of users. Default: the world's."),
		field("server_cert", pemFile(), func(r *RADIUS) *PEM { return &r.ServerCert },
			"In place of certificate: its own, with any chain."),
		field("private_key", pemFile(), func(r *RADIUS) *PEM { return &r.PrivateKey },
			"The key of server_cert, not encrypted."),
	))
	v.schema.summary = "keys with values"
	return v
})

func enterpriseKeys() []key[AccessPoint] {
	return []key[AccessPoint]{
		field("users", inlineList(userValue()), func(ap *AccessPoint) *[]User { return &ap.Users },
			"Those whom an enterprise network admits. With none, it is listed but admits nobody."),
		field("radius", inline(radiusValue()), func(ap *AccessPoint) *RADIUS { return &ap.RADIUS },
			"The server that checks the users."),
	}
}

func eapKeys() []key[Network] {
	return []key[Network]{
		field("eap", choice(eapMethods), func(n *Network) *EAPMethod { return &n.EAP.Method },
			"Required on an enterprise network, as is identity."),
		field("phase2", choice(innerMethods), func(n *Network) *Phase2 { return &n.EAP.Phase2 },
			"The method inside peap or ttls; pap only inside ttls. Default: mschapv2."),
		field("identity", identity(), func(n *Network) *string { return &n.EAP.Identity }, "Who the user is."),
		field("anonymous_identity", identity(), func(n *Network) *string { return &n.EAP.AnonymousIdentity },
			"With peap or ttls: sent in place of identity outside the tunnel."),
		field("password", password(), func(n *Network) *string { return &n.EAP.Password },
			"Required with peap and ttls."),
		field("domain", text[string](), func(n *Network) *string { return &n.EAP.Domain },
			"What the server's name must be, or end in. Default: that of the world's network of this SSID."),
		trustKey(),
		field("client_cert", pemFile(), func(n *Network) *PEM { return &n.EAP.ClientCert },
			"With tls: the user's certificate. Default: one that the world's CA issues to identity."),
		field("private_key", pemFile(), func(n *Network) *PEM { return &n.EAP.PrivateKey },
			"The key of client_cert, not encrypted."),
	}
}

// trustKey is a saved network's ca_cert, which sets one of two fields.
func trustKey() key[Network] {
	k := field("ca_cert", pemFile(), func(n *Network) *PEM { return &n.EAP.CACert },
		"The CA that must have signed the server's certificate; none trusts any server. Default: the world's.")
	k.schema.summary += ", or " + noCA
	read, write := k.read, k.write
	k.read = func(network *Network, n *node) *Error {
		if strings.EqualFold(n.text, noCA) {
			network.EAP.NoCACert = true
			return nil
		}
		return read(network, n)
	}
	k.write = func(network *Network) string {
		if network.EAP.NoCACert {
			return noCA
		}
		return write(network)
	}
	return k
}

// pemFile is a file's name, or the text that it would hold.
func pemFile() value[PEM] {
	name := text[string]()
	name.schema.summary, name.schema.MinLength = "a file", 1
	return value[PEM]{name.schema, func(n *node) (PEM, *Error) {
		typed, err := name.read(n)
		switch {
		case err != nil:
			return PEM{}, err
		case typed == "":
			return PEM{}, n.errorf("expected the name of a PEM or DER file, found nothing")
		case strings.Contains(typed, "-----BEGIN"), strings.Contains(typed, "\n"):
			return PEM{Text: typed}, nil
		}
		return PEM{Path: typed}, nil
	}, func(p PEM) string {
		switch {
		case p.Path == "":
			return name.write(p.Text)
		case strings.EqualFold(p.Path, noCA):
			return name.write("./" + p.Path)
		}
		return name.write(p.Path)
	}}
}

func identity() value[string] {
	v := text[string]()
	v.schema.MinLength, v.schema.MaxLength = 1, new(maxIdentityLen)
	return v
}

func password() value[string] {
	v := text[string]()
	v.schema.MaxLength = new(maxPasswordLen)
	return v
}
