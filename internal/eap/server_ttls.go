package eap

import "bytes"

// ttls is the second phase of TTLS. The peer's first attributes show which inner method it uses.
func (s *Server) ttls() error {
	s.msk = s.export(labelTTLS, mskSize)
	first, err := s.exchangeAVPs(nil)
	switch {
	case err != nil:
		return err
	case len(first) == 0 || first[avpEAP] != nil:
		return s.ttlsEAP(first[avpEAP])
	}
	s.identify(string(first[avpUserName]), true)
	switch {
	case first[avpMSCHAP2Response] != nil:
		return s.ttlsMSCHAP(first[avpMSCHAPChallenge], first[avpMSCHAP2Response])
	case first[avpUserPassword] != nil:
		s.tunnel.begin(PAP)
		text := bytes.TrimRight(first[avpUserPassword], "\x00")
		s.checkPassword(func(password Password) bool { return password.is(text) })
		return nil
	}
	return failure(NoMethod, "the peer uses none of PAP, MSCHAPV2 and EAP inside the tunnel")
}

func (s *Server) exchangeAVPs(request []byte) (map[avpName][]byte, error) {
	data, err := s.tunnel.exchange(request)
	if err != nil {
		return nil, err
	}
	return parseAVPs(data)
}

func (s *Server) ttlsMSCHAP(challenge, response []byte) error {
	s.tunnel.begin(MSCHAPv2)
	implicit := s.export(labelTTLSChallenge, challengeSize+1)
	id := implicit[challengeSize]
	if len(response) != 2+responseSize || response[0] != id || !bytes.Equal(challenge, implicit[:challengeSize]) {
		return malformed("the peer's MSCHAPV2 response is not to this tunnel's challenge")
	}
	mschap, right := s.checkMSCHAP(s.identity, challenge, response[2:])
	if !right {
		return s.sendAcknowledged(avp(avpMSCHAPError, append([]byte{id}, mschapFailure...)))
	}
	return s.sendAcknowledged(avp(avpMSCHAP2Success, append([]byte{id}, mschap.successText()...)))
}

// ttlsEAP starts from the peer's identity, and asks for it if the peer has not offered it.
func (s *Server) ttlsEAP(first []byte) error {
	in, err := Parse(first)
	if first == nil {
		in, err = s.askTTLS(Packet{Type: TypeIdentity})
	}
	if err != nil {
		return err
	}
	if in.Code != CodeResponse || in.Type != TypeIdentity {
		return malformed("the tunnel begins with %v, not with an identity", in)
	}
	s.identify(string(in.Data), true)
	_, err = s.innerEAP(s.askTTLS)
	return err
}

func (s *Server) askTTLS(request Packet) (Packet, error) {
	request.Code, request.ID = CodeRequest, s.id+1
	reply, err := s.exchangeAVPs(avp(avpEAP, request.Bytes()))
	if err != nil {
		return Packet{}, err
	}
	in, err := Parse(reply[avpEAP])
	if err == nil && in.Code != CodeResponse {
		err = malformed("%v came inside the tunnel", in)
	}
	return in, err
}
