package eap

import (
	"slices"

	"github.com/wifistack/wifistack/internal/printable"
)

// ttls is the second phase of TTLS, in which the peer speaks first.
func (m *peerMethod) ttls() error {
	key, err := m.tunnel.export(labelTTLS, mskSize)
	if err != nil {
		return err
	}
	switch inner := m.config.inner(); {
	case slices.Contains(inner, MSCHAPv2):
		return m.ttlsMSCHAP(key)
	case slices.Contains(inner, PAP):
		return m.ttlsPAP(key)
	}
	return m.ttlsEAP(key)
}

// ttlsPAP hands the server the password itself. Only the check of the certificate has vouched for that server.
func (m *peerMethod) ttlsPAP(key []byte) error {
	m.offerPassword(PAP)
	m.msk = key
	request := slices.Concat(
		avp(avpUserName, []byte(m.config.Identity)),
		avp(avpUserPassword, pad([]byte(m.config.Password.text), 16)))
	_, err := m.exchangeAVPs(request)
	if err != nil {
		return err
	}
	return m.acknowledge() // the server had a message for the user
}

// ttlsMSCHAP takes the server's challenge from TLS, so that a response cannot be relayed from another tunnel.
func (m *peerMethod) ttlsMSCHAP(key []byte) error {
	implicit, err := m.tunnel.export(labelTTLSChallenge, challengeSize+1)
	if err != nil {
		return err
	}
	challenge, id := implicit[:challengeSize], implicit[challengeSize]
	m.offerPassword(MSCHAPv2)
	mschap := newMSCHAP(m.config.Password, m.config.Identity, challenge, random(m.config.Entropy, challengeSize))
	reply, err := m.exchangeAVPs(slices.Concat(
		avp(avpUserName, []byte(m.config.Identity)),
		avp(avpMSCHAPChallenge, challenge),
		avp(avpMSCHAP2Response, append([]byte{id, 0}, mschap.response...))))
	switch success := reply[avpMSCHAP2Success]; {
	case err != nil:
		return err
	case reply[avpMSCHAPError] != nil:
		m.journal.note("EAP-TTLS/MSCHAPV2: Received MS-CHAP-Error - failed")
		m.refused()
	case len(success) == 0 || success[0] != id || !mschap.provenBy(success[1:]):
		m.journal.note("EAP-TTLS: Invalid authenticator response in Phase 2 MSCHAPV2 success request")
		return errNoProof()
	default:
		m.journal.note("EAP-TTLS: Phase 2 MSCHAPV2 authentication succeeded")
		m.msk = key
	}
	return m.acknowledge()
}

func (m *peerMethod) ttlsEAP(key []byte) error {
	inner := innerPeer{peerMethod: m}
	request := Packet{Code: CodeRequest, Type: TypeIdentity} // nobody sends this one
	for {
		response, err := inner.answer(request)
		if err != nil {
			return err
		}
		m.msk = nil
		if inner.done {
			m.msk = key
		}
		reply, err := m.exchangeAVPs(avp(avpEAP, response.Bytes()))
		if err != nil {
			return err
		}
		if len(reply[avpEAP]) == 0 {
			return m.acknowledge()
		}
		request, err = Parse(reply[avpEAP])
		if err != nil {
			return err
		}
		if request.Code == CodeFailure {
			m.refused()
		}
		if !request.Code.hasType() {
			return m.acknowledge()
		}
	}
}

func (m *peerMethod) exchangeAVPs(request []byte) (map[avpName][]byte, error) {
	data, err := m.tunnel.exchange(request)
	if err != nil {
		return nil, err
	}
	reply, err := parseAVPs(data)
	if text := reply[avpReplyMessage]; text != nil {
		m.journal.note("EAP-TTLS: AVP - Reply-Message '%s'", printable.String(string(text)))
	}
	return reply, err
}
