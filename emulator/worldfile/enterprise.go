package worldfile

import "slices"

// PEM is a certificate, a chain of them or a private key. The zero value is none.
type PEM struct {
	// Path is the file as it was named. A relative one starts at the folder of [World.Path].
	Path string
	// Text is the content, in PEM. [World.Complete] reads it from Path if it is empty.
	Text string
}

// IsZero reports whether none is given.
func (p PEM) IsZero() bool { return p == PEM{} }

// User is an account on an enterprise network.
type User struct {
	Identity string
	// Password is empty for a user who has only a certificate.
	Password string
}

// CertificateKind is the sort of certificate that a world issues to a RADIUS server.
type CertificateKind string

// The kinds of certificate.
const (
	ValidCertificate      CertificateKind = "valid"
	ExpiredCertificate    CertificateKind = "expired"
	SelfSignedCertificate CertificateKind = "self-signed"
)

// RADIUS describes the server that checks the users of an enterprise network.
type RADIUS struct {
	// Domain is the name in its certificate. The default is "radius." and the first user's realm, or radius.example.
	Domain string
	// Certificate defaults to a valid one. It stays empty with a ServerCert.
	Certificate CertificateKind
	// CACert signs the certificates of EAP-TLS's users. The default is the world's CA.
	CACert PEM
	// ServerCert and PrivateKey, together, replace those that the world would issue.
	ServerCert, PrivateKey PEM
}

// EAPMethod is how a phone proves who its user is.
type EAPMethod string

// The methods.
const (
	PEAP EAPMethod = "peap"
	TTLS EAPMethod = "ttls"
	TLS  EAPMethod = "tls"
)

// Phase2 is the method inside the tunnel of PEAP or TTLS.
type Phase2 string

// The inner methods.
const (
	MSCHAPv2 Phase2 = "mschapv2"
	PAP      Phase2 = "pap" // only in TTLS
	GTC      Phase2 = "gtc"
)

// EAP is what a phone needs to join an enterprise network.
type EAP struct {
	Method EAPMethod
	// Phase2 defaults to MSCHAPv2. It stays empty with TLS.
	Phase2   Phase2
	Identity string
	// AnonymousIdentity is sent in place of Identity outside the tunnel.
	AnonymousIdentity string
	Password          string
	// Domain is what the server's name must be, or end in. The default is the RADIUS domain of the
	// world's network of that SSID. It stays empty if there is none, and with NoCACert.
	Domain string
	// CACert must have signed the server's certificate. The default is the world's CA.
	CACert PEM
	// NoCACert makes the phone trust any server.
	NoCACert bool
	// ClientCert and PrivateKey are for TLS. By default the world's CA issues them to Identity.
	ClientCert, PrivateKey PEM
}

// Network returns what a phone must save to join a completed ap. On an enterprise network it is the first user
// with a password, by PEAP, or else the first user, by TLS. It trusts a ServerCert as it is.
func (ap AccessPoint) Network() Network {
	network := Network{SSID: ap.SSID, Security: ap.Security, Passphrase: ap.Passphrase, Hidden: ap.Hidden}
	if len(ap.Users) == 0 {
		return network
	}
	user := ap.Users[max(slices.IndexFunc(ap.Users, func(u User) bool { return u.Password != "" }), 0)]
	network.EAP = EAP{
		Method: TLS, Identity: user.Identity, Password: user.Password,
		Domain: ap.RADIUS.Domain, CACert: ap.RADIUS.ServerCert,
	}
	if user.Password != "" {
		network.EAP.Method, network.EAP.Phase2 = PEAP, MSCHAPv2
	}
	return network
}

// WriteCertificates writes the world's ca.pem, and each user's certificate and key, for stock programs.
type WriteCertificates struct{ Dir string }

func certificatesKind() stepKind {
	return kindOf("Writes the world's ca.pem, and each user's certificate and key, for stock programs.",
		[]string{"certificates"},
		need("certificates", text[string](), func(w *WriteCertificates) *string { return &w.Dir },
			"The folder to write to."))
}

func (w WriteCertificates) check(c *checker, path string) {
	if w.Dir == "" {
		c.fail(path, "certificates", "expected the name of a folder, like certs")
	}
}

func (WriteCertificates) control() {}
