package eap

import "slices"

// serverName goes into MSCHAPv2's challenge, where nothing depends on it.
const serverName = "wifistack"

// checkPassword dooms the conversation unless the user has a password of which right approves.
// The peer is not told whether it was the name or the password.
func (s *Server) checkPassword(right func(Password) bool) bool {
	switch password, known := s.config.Users(s.identity); {
	case !known:
		s.journal.doom(failure(BadCredentials, "there is no user %q", s.identity))
	case password.IsZero():
		s.journal.doom(failure(BadCredentials, "the user %q has no password, and must use EAP-TLS", s.identity))
	case !right(password):
		s.journal.doom(failure(BadCredentials, "the password of %q is wrong", s.identity))
	default:
		s.journal.note("EAP: Phase 2 password of %q is correct", s.identity)
		return true
	}
	return false
}

// checkMSCHAP returns the server's side of MSCHAPv2, and whether the peer's response is right.
func (s *Server) checkMSCHAP(name string, challenge, response []byte) (m mschap, right bool) {
	right = s.checkPassword(func(password Password) bool {
		m = newMSCHAP(password, name, challenge, response[:challengeSize])
		return m.matches(response)
	})
	return m, right
}

// innerEAP runs EAP-MSCHAPv2, or GTC if the peer prefers, over ask. It returns the method's key, if it has one.
// A refusal is no error, since the tunnel can go on to report it: it dooms the conversation.
func (s *Server) innerEAP(ask swap) ([]byte, error) {
	challenge, id := random(s.config.Entropy, challengeSize), s.id+1
	body := slices.Concat([]byte{challengeSize}, challenge, []byte(serverName))
	in, err := ask(Packet{Type: TypeMSCHAPv2, Data: mschapPacket{opChallenge, id, body}.bytes()})
	switch {
	case err != nil:
		return nil, err
	case in.Type == TypeMSCHAPv2:
		return s.innerMSCHAP(ask, challenge, in)
	case in.Type != TypeNak:
		return nil, malformed("the peer answered MSCHAPV2 with %v", in.Type)
	case slices.Contains(in.Data, byte(TypeGTC)):
		return nil, s.innerGTC(ask)
	}
	s.journal.doom(failure(NoMethod, "the peer refuses the inner method MSCHAPV2, and %s", wishes(in)))
	return nil, nil
}

func (s *Server) innerMSCHAP(ask swap, challenge []byte, in Packet) ([]byte, error) {
	s.tunnel.begin(EAPMSCHAPv2)
	packet, err := parseMSCHAP(in.Data)
	if err != nil {
		return nil, err
	}
	response, name, err := packet.value(responseSize + 1)
	if err != nil || packet.op != opResponse {
		return nil, malformed("the peer's EAP-MSCHAPv2 packet is no response to the challenge")
	}
	mschap, right := s.checkMSCHAP(name, challenge, response)
	result := mschapPacket{opFailure, packet.id, []byte(mschapFailure)}
	if right {
		result = mschapPacket{opSuccess, packet.id, []byte(mschap.successText() + " M=OK")}
	}
	in, err = ask(Packet{Type: TypeMSCHAPv2, Data: result.bytes()})
	if err != nil {
		return nil, err
	}
	if in.Type != TypeMSCHAPv2 || len(in.Data) == 0 || in.Data[0] != result.op {
		return nil, malformed("the peer does not accept the result of EAP-MSCHAPv2")
	}
	return mschap.key, nil
}

func (s *Server) innerGTC(ask swap) error {
	s.tunnel.begin(EAPGTC)
	in, err := ask(Packet{Type: TypeGTC, Data: []byte("Password")})
	if err != nil {
		return err
	}
	if in.Type != TypeGTC {
		return malformed("the peer answered GTC with %v", in.Type)
	}
	s.checkPassword(func(password Password) bool { return password.is(in.Data) })
	return nil
}
