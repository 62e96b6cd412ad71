package eap

import (
	"crypto/sha256"
	"crypto/x509"
	"fmt"

	"github.com/wifistack/wifistack/internal/printable"
)

// Event is something for the caller's log and trace: one of this file's types, or a *[Failure].
// Its String is one line that is safe for a terminal, in hostap's words where hostap has any.
type Event interface{ fmt.Stringer }

// Started is a request for the peer's identity, with which a conversation begins.
type Started struct{}

func (Started) String() string { return "CTRL-EVENT-EAP-STARTED EAP authentication started" }

// Identified is a name that the server has heard, in the open or inside the tunnel.
type Identified struct {
	Identity string
	Inner    bool
}

func (e Identified) String() string {
	if e.Inner {
		return fmt.Sprintf("EAP: Phase 2 identity '%s'", printable.String(e.Identity))
	}
	return fmt.Sprintf("EAP-Response/Identity '%s'", printable.String(e.Identity))
}

// Proposed is the server's offer of a method.
type Proposed struct {
	Method  Type
	Refused bool
}

func (e Proposed) String() string {
	line := fmt.Sprintf("CTRL-EVENT-EAP-PROPOSED-METHOD vendor=0 method=%d", e.Method)
	if e.Refused {
		line += " -> NAK"
	}
	return line
}

// Selected is the method that both ends have agreed on.
type Selected struct{ Method Type }

func (e Selected) String() string {
	return fmt.Sprintf("CTRL-EVENT-EAP-METHOD EAP vendor 0 method %d (%v) selected", e.Method, e.Method)
}

// Certificate is one link of the other end's chain. Depth 0 is its own.
type Certificate struct {
	Depth       int
	Certificate *x509.Certificate
}

// Subject returns whose certificate it is, as OpenSSL spells that: /O=Campus/CN=radius.example.
func (e Certificate) Subject() string { return subject(e.Certificate) }

// AltSubjects returns its other names, such as DNS:radius.example, safe for a terminal.
func (e Certificate) AltSubjects() []string {
	names := altSubjects(e.Certificate)
	for i, name := range names {
		names[i] = printable.String(name)
	}
	return names
}

func (e Certificate) String() string {
	return fmt.Sprintf("CTRL-EVENT-EAP-PEER-CERT depth=%d subject='%s' hash=%x",
		e.Depth, e.Subject(), sha256.Sum256(e.Certificate.Raw))
}

// Reason is hostap's number for what is wrong with a certificate, its enum tls_fail_reason.
type Reason uint8

// The reasons that occur here.
const (
	ReasonUnspecified          Reason = 0
	ReasonUntrusted            Reason = 1
	ReasonNotYetValid          Reason = 3
	ReasonExpired              Reason = 4
	ReasonSubjectMismatch      Reason = 5
	ReasonAltSubjectMismatch   Reason = 6
	ReasonDomainSuffixMismatch Reason = 9
	ReasonDomainMismatch       Reason = 10
)

// CertificateError is the refusal of the other end's chain.
type CertificateError struct {
	Reason  Reason
	Depth   int
	Subject string
	// Text is in OpenSSL's or hostap's words.
	Text string
}

func (e CertificateError) String() string {
	return fmt.Sprintf("CTRL-EVENT-EAP-TLS-CERT-ERROR reason=%d depth=%d subject='%s' err='%s'",
		e.Reason, e.Depth, e.Subject, e.Text)
}

// Verified means that the other end's chain has passed every check that is configured.
type Verified struct{}

func (Verified) String() string {
	return "EAP: Status notification: remote certificate verification (param=success)"
}

// Alert is a TLS alert that ends the handshake.
type Alert struct {
	// Local is set for one that this end sends.
	Local bool
	// Description is in OpenSSL's words, such as "unknown CA".
	Description string
}

func (e Alert) String() string {
	if e.Local {
		return "SSL: SSL3 alert: write (local SSL3 detected an error):fatal:" + e.Description
	}
	return "SSL: SSL3 alert: read (remote end reported an error):fatal:" + e.Description
}

// Established is the end of the TLS handshake.
type Established struct {
	Method Type
	// CipherSuite is in OpenSSL's spelling.
	CipherSuite string
}

func (e Established) String() string {
	return fmt.Sprintf("EAP-%v: TLS done (TLSv1.2, %s)", e.Method, e.CipherSuite)
}

// Phase2 is the start of the method inside the tunnel.
type Phase2 struct {
	Method Type
	Inner  Inner
	// Version is PEAP's. That of TTLS is always 0.
	Version uint8
}

func (e Phase2) String() string { return fmt.Sprintf("EAP-%v: Phase 2 method %v", e.Method, e.Inner) }

// Notification is the server's text for the user.
type Notification struct{ Text string }

func (e Notification) String() string {
	return "CTRL-EVENT-EAP-NOTIFICATION " + printable.String(e.Text)
}

// Note is a line for the log, mostly on how the inner method goes.
type Note string

func (e Note) String() string { return string(e) }

// Discarded is why a packet was ignored.
type Discarded string

func (e Discarded) String() string { return "EAP: Discarded a packet: " + string(e) }
