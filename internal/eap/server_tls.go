package eap

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"slices"

	"github.com/wifistack/wifistack/internal/pki"
)

// handshake runs TLS, from the packet that begins the peer's hello. The server's last records are left unsent.
func (s *Server) handshake(hello Packet, swap swap) error {
	first, err := parseFragment(hello.Data)
	if err != nil {
		return err
	}
	link := &link{swap: swap, method: hello.Type, size: cmp.Or(max(s.config.FragmentSize, 0), defaultFragment)}
	if hello.Type != TypeTLS { // in which those bits are reserved
		link.version = first.flags & versionMask
	}
	if link.version > highestVersion(hello.Type) {
		return failure(NoMethod, "the peer asks for %v version %d", hello.Type, link.version)
	}
	records, err := link.reassemble(first)
	if err != nil {
		return err
	}
	config := tlsConfig(s.config.Entropy, s.config.Now)
	config.Certificates = []tls.Certificate{s.config.Credential.TLS()}
	if hello.Type == TypeTLS {
		config.ClientAuth, config.ClientCAs = tls.RequireAnyClientCert, pki.Pool(s.config.ClientCAs)
		config.VerifyConnection = s.verifyUser
	}
	s.tunnel = tunnel{link: link, journal: &s.journal, other: "peer"}
	s.hello, config.KeyLogWriter = helloTap{Conn: &s.tunnel}, &s.keyLog
	s.tunnel.tls = tls.Server(&s.hello, config)
	s.tunnel.accept(records)
	err = s.tunnel.handshake()
	if err != nil && len(s.tunnel.out) > 0 {
		_ = s.tunnel.turn() // the alert tells the peer why
	}
	return err
}

// verifyUser checks the peer's certificate, and finds its account by its common name or its e-mail address.
// The identity that was sent in the open may be anonymous, but must not be that of another user.
func (s *Server) verifyUser(state tls.ConnectionState) error {
	trust := Trust{CAs: s.config.ClientCAs}
	err := s.tunnel.verify(trust, state.PeerCertificates, x509.ExtKeyUsageClientAuth, s.config.Now())
	if err != nil {
		return err
	}
	certificate := state.PeerCertificates[0]
	names := append([]string{certificate.Subject.CommonName}, certificate.EmailAddresses...)
	known := func(identity string) bool {
		_, known := s.config.Users(identity)
		return known
	}
	switch account := slices.IndexFunc(names, known); {
	case account < 0:
		err = failure(BadCredentials, "the certificate '%s' names no known user", subject(certificate))
	case !known(s.identity):
		s.identity = names[account]
	case !slices.Contains(names, s.identity):
		err = failure(BadCredentials, "the certificate '%s' is not that of %q", subject(certificate), s.identity)
	}
	if err != nil {
		s.tunnel.alert = alertAccessDenied
	}
	return err
}

// eapTLS has no second phase: the two certificates were the proof.
func (s *Server) eapTLS() error {
	s.msk = s.export(labelTLS, mskSize)
	return s.sendAcknowledged(nil)
}

// sendAcknowledged sends data, after any records that still wait, and expects an empty packet in return.
func (s *Server) sendAcknowledged(data []byte) error {
	reply, err := s.tunnel.exchange(data)
	switch {
	case err != nil:
		return err
	case len(reply) > 0:
		return malformed("data came in place of an acknowledgement")
	}
	return nil
}
