package eap

// peap is PEAP's second phase: who the user really is, the inner method, and the outcome.
func (s *Server) peap() error {
	s.msk = s.export(labelTLS, mskSize)
	s.journal.note("EAP-PEAP: Using PEAP version %d", s.tunnel.link.version)
	err := s.sendAcknowledged(nil)
	if err != nil {
		return err
	}
	in, err := s.askPEAP(Packet{Type: TypeIdentity})
	if err != nil {
		return err
	}
	if in.Type != TypeIdentity {
		return malformed("the tunnel begins with %v, not with an identity", in.Type)
	}
	s.identify(string(in.Data), true)
	innerKey, err := s.innerEAP(s.askPEAP)
	if err != nil {
		return err
	}
	if s.tunnel.link.version == 0 {
		return s.endPEAPv0(innerKey)
	}
	return s.endPEAPv1()
}

func (s *Server) askPEAP(request Packet) (Packet, error) {
	version := s.tunnel.link.version
	request.Code, request.ID = CodeRequest, s.id+1
	data, err := s.tunnel.exchange(peapBytes(version, request))
	if err != nil {
		return Packet{}, err
	}
	in, err := parsePEAP(version, data, Packet{Code: CodeResponse, ID: request.ID})
	if err == nil && in.Code != CodeResponse {
		err = malformed("%v came inside the tunnel", in)
	}
	return in, err
}

// endPEAPv0 swaps verdicts with the peer. It offers cryptobinding, and goes without if the peer does.
func (s *Server) endPEAPv0(innerKey []byte) error {
	binder := newBinder(0, s.msk, innerKey)
	ours := verdict{success: s.journal.failure == nil}
	if ours.success {
		ours.binding = binder.tlv(bindingRequest, random(s.config.Entropy, bindingMACAt-bindingNonceAt))
	}
	in, err := s.askPEAP(Packet{Type: typeTLV, Data: ours.bytes()})
	if err != nil {
		return err
	}
	theirs, err := parseVerdict(in.Data)
	switch {
	case err != nil || in.Type != typeTLV:
		return malformed("the peer does not answer the result TLV with its own")
	case !theirs.success:
		return failure(Rejected, "the peer's result TLV reports a failure")
	case theirs.binding == nil:
		return nil
	case !binder.valid(theirs.binding, bindingResponse):
		return malformed("the peer's cryptobinding is invalid")
	}
	s.journal.note("EAP-PEAP: Valid cryptobinding TLV received")
	s.msk = binder.msk()
	return nil
}

// endPEAPv1 sends the outcome through the tunnel. A peer either acknowledges or repeats it.
func (s *Server) endPEAPv1() error {
	outcome := Packet{Code: CodeSuccess, ID: s.id + 1}
	if s.journal.failure != nil {
		outcome.Code = CodeFailure
	}
	reply, err := s.tunnel.exchange(outcome.Bytes())
	if err == nil && len(reply) > 0 && Code(reply[0]) != outcome.Code {
		return failure(Rejected, "the peer does not agree with the outcome inside the tunnel")
	}
	return err
}
