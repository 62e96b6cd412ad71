package eap

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
)

// peerMethod is the peer's side of one run of EAP-TLS, PEAP or TTLS.
type peerMethod struct {
	kind      Type
	config    *PeerConfig
	journal   *journal
	coroutine *coroutine
	link      link
	tunnel    tunnel
	// msk is set for as long as the method would accept a success.
	msk []byte
	// suspicion is the likely reason, should the server now give up without one.
	suspicion *Failure
}

func newPeerMethod(kind Type, config *PeerConfig, journal *journal) *peerMethod {
	m := &peerMethod{kind: kind, config: config, journal: journal}
	m.coroutine = newCoroutine(m.run)
	return m
}

// run returns only when it fails. Success comes from outside, while it waits for another request.
func (m *peerMethod) run(start Packet, swap swap) error {
	if len(start.Data) == 0 || start.Data[0]&flagStart == 0 {
		return malformed("the server's first %v packet is not a start", m.kind)
	}
	m.link = link{swap: swap, method: m.kind, size: cmp.Or(max(m.config.FragmentSize, 0), defaultFragment)}
	if m.kind == TypePEAP {
		err := m.choosePEAPVersion(start.Data[0] & versionMask)
		if err != nil {
			return err
		}
	}
	err := m.handshake()
	if err != nil {
		return err
	}
	switch m.kind {
	case TypePEAP:
		return m.peap()
	case TypeTTLS:
		return m.ttls()
	default:
		return m.eapTLS()
	}
}

func (m *peerMethod) handshake() error {
	config := tlsConfig(m.config.Entropy, m.config.Now)
	config.InsecureSkipVerify = true // Go's check is for the web. Ours follows.
	config.VerifyConnection = func(state tls.ConnectionState) error {
		return m.tunnel.verify(m.config.Trust, state.PeerCertificates, x509.ExtKeyUsageServerAuth, m.config.Now())
	}
	config.GetClientCertificate = func(*tls.CertificateRequestInfo) (*tls.Certificate, error) {
		if len(m.config.Credential.Chain) == 0 {
			return &tls.Certificate{}, nil
		}
		m.suspicion = failure(Rejected, "the server has refused the user's certificate")
		return new(m.config.Credential.TLS()), nil
	}
	m.tunnel = tunnel{link: &m.link, journal: m.journal, other: "server"}
	m.tunnel.tls = tls.Client(&m.tunnel, config)
	err := m.tunnel.handshake()
	if err != nil {
		// The server gets our alert, or the acknowledgement of its own, and has the last word.
		_ = m.tunnel.turn()
	}
	return err
}

// eapTLS has no second phase: the two certificates were the proof.
func (m *peerMethod) eapTLS() error {
	var err error
	m.msk, err = m.tunnel.export(labelTLS, mskSize)
	if err != nil {
		return err
	}
	return m.acknowledge()
}

// acknowledge sends the method's last packet, to which the only right answer is an EAP-Success or an EAP-Failure.
func (m *peerMethod) acknowledge() error {
	_, err := m.tunnel.exchange(nil)
	if err != nil {
		return err
	}
	return malformed("the server goes on after the end of %v", m.kind)
}

// offerPassword notes that from now on a refusal is most likely about the password.
func (m *peerMethod) offerPassword(inner Inner) {
	m.tunnel.begin(inner)
	m.suspicion = failure(BadCredentials, "the server has refused the identity or the password")
}
