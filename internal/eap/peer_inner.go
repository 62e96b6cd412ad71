package eap

import (
	"slices"

	"github.com/wifistack/wifistack/internal/printable"
)

// innerPeer is the second EAP conversation, which runs inside the tunnel.
type innerPeer struct {
	*peerMethod
	chosen Type
	mschap mschap
	// done means that the method has nothing more to check. Only MSCHAPv2 has a key.
	done bool
	key  []byte
}

func (p *innerPeer) answer(in Packet) (Packet, error) {
	out, err := Packet{Type: in.Type}, error(nil)
	switch allowed := p.config.innerTypes(); {
	case in.Code != CodeRequest:
		err = malformed("%v came inside the tunnel", in)
	case in.Type == TypeIdentity:
		out.Data = []byte(p.config.Identity)
	case in.Type == TypeNotification:
		p.journal.add(Notification{string(in.Data)})
	case p.chosen != 0 && in.Type != p.chosen:
		err = malformed("the server changed the inner method from %v to %v", p.chosen, in.Type)
	case !slices.Contains(allowed, in.Type):
		p.journal.note("TLS: Phase 2 Request: Nak type=%d", in.Type)
		p.suspicion = failure(NoMethod, "the server proposed the inner method %v, and offers none of %v", in.Type,
			allowed)
		out = nak(allowed)
	case in.Type == TypeGTC:
		p.offerPassword(EAPGTC)
		p.chosen, p.done, out.Data = in.Type, true, []byte(p.config.Password.text)
	default:
		p.chosen = in.Type
		out.Data, err = p.answerMSCHAP(in.Data)
	}
	out.Code, out.ID = CodeResponse, in.ID
	return out, err
}

func (p *innerPeer) answerMSCHAP(data []byte) ([]byte, error) {
	in, err := parseMSCHAP(data)
	if err != nil {
		return nil, err
	}
	p.done = false
	switch in.op {
	case opChallenge:
		challenge, _, err := in.value(challengeSize)
		if err != nil {
			return nil, err
		}
		p.offerPassword(EAPMSCHAPv2)
		p.mschap = newMSCHAP(p.config.Password, p.config.Identity, challenge, random(p.config.Entropy, challengeSize))
		body := slices.Concat([]byte{responseSize + 1}, p.mschap.response, []byte{0}, []byte(p.config.Identity))
		return mschapPacket{opResponse, in.id, body}.bytes(), nil
	case opSuccess:
		if p.mschap.response == nil || !p.mschap.provenBy(in.body) {
			p.journal.note("EAP-MSCHAPV2: Invalid authenticator response in success request")
			return nil, errNoProof()
		}
		p.journal.note("EAP-MSCHAPV2: Authentication succeeded")
		p.done, p.key = true, p.mschap.key
		return []byte{opSuccess}, nil
	case opFailure:
		p.journal.note("EAP-MSCHAPV2: Received failure: '%s'", printable.String(string(in.body)))
		p.refused()
		return []byte{opFailure}, nil
	}
	return nil, malformed("EAP-MSCHAPv2 has no operation %d", in.op)
}

func errNoProof() error {
	return failure(Unproven, "the server could not prove that it knows the password")
}

// refused takes note that the server has said no inside the tunnel.
func (m *peerMethod) refused() {
	if m.suspicion == nil {
		m.suspicion = failure(BadCredentials, "the server has refused the identity")
	}
	m.journal.doom(m.suspicion)
}
