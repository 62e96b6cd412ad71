package eap

func (m *peerMethod) choosePEAPVersion(offered byte) error {
	switch {
	case m.config.PEAPVersion == OnlyPEAPv1 && offered == 0:
		return failure(NoMethod, "the server speaks only PEAP version 0, and peapver asks for 1")
	case m.config.PEAPVersion == OnlyPEAPv1, m.config.PEAPVersion == AnyPEAP && m.config.Binding != AlwaysBind:
		// Version 1 has no cryptobinding in practice, so a peer that demands it stays with version 0.
		m.link.version = min(offered, 1)
	}
	m.journal.note("EAP-PEAP: Using PEAP version %d", m.link.version)
	return nil
}

// peapPeer is PEAP's second phase.
type peapPeer struct {
	innerPeer
	tunnelKey []byte
}

func (m *peerMethod) peap() error {
	label := labelTLS
	if m.config.NewPEAPLabel {
		label = labelPEAP
	}
	key, err := m.tunnel.export(label, mskSize)
	if err != nil {
		return err
	}
	p := peapPeer{innerPeer{peerMethod: m}, key}
	// A server may send its first request along with the end of the handshake.
	request, err := m.tunnel.received()
	for err == nil {
		var response []byte
		response, err = p.process(request)
		if err == nil {
			request, err = m.tunnel.exchange(response)
		}
	}
	return err
}

func (p *peapPeer) process(data []byte) ([]byte, error) {
	if len(data) == 0 {
		return nil, nil
	}
	in, err := parsePEAP(p.link.version, data, Packet{Code: CodeRequest})
	if err != nil {
		return nil, err
	}
	p.msk = nil
	var out Packet
	switch {
	case in.Code == CodeSuccess:
		// Version 1 ends with an EAP-Success inside the tunnel, which is only acknowledged.
		p.journal.note("EAP-PEAP: Version 1 - EAP-Success within TLS tunnel")
		p.agree(nil)
		return nil, p.errIfDoomed()
	case in.Code == CodeFailure:
		p.journal.note("EAP-PEAP: Phase 2 Failure")
		p.refused()
		out = in
	case in.Code == CodeRequest && in.Type == typeTLV:
		out, err = p.answerVerdict(in)
	default:
		out, err = p.answer(in)
	}
	return peapBytes(p.link.version, out), err
}

func (p *peapPeer) errIfDoomed() error {
	if p.journal.failure != nil {
		return p.journal.failure
	}
	return nil
}

// answerVerdict is how version 0 ends: each end says how it thinks that it went.
func (p *peapPeer) answerVerdict(in Packet) (Packet, error) {
	theirs, err := parseVerdict(in.Data)
	if err != nil {
		return Packet{}, err
	}
	var ours verdict
	if theirs.success {
		p.journal.note("EAP-TLV: TLV Result - Success - EAP-TLV/Phase2 Completed")
		ours.binding = p.agree(theirs.binding)
	} else {
		p.journal.note("EAP-TLV: TLV Result - Failure")
		p.refused()
	}
	ours.success = p.journal.failure == nil
	return Packet{Code: CodeResponse, ID: in.ID, Type: typeTLV, Data: ours.bytes()}, nil
}

// agree weighs the server's claim of success, and returns the answer to its cryptobinding, if any.
func (p *peapPeer) agree(binding []byte) []byte {
	binder := newBinder(p.link.version, p.tunnelKey, p.key)
	switch {
	case !p.done:
		// Else a server that knows no password could skip the inner method (CVE-2023-52160).
		p.journal.doom(failure(Unproven, "the server claims success before the inner method has finished"))
	case binding == nil && p.config.Binding == AlwaysBind:
		p.journal.doom(failure(Unproven, "the server offers no cryptobinding, and crypto_binding=2 demands it"))
	case binding == nil || p.config.Binding == NeverBind:
		p.msk = p.tunnelKey
	case !binder.valid(binding, bindingRequest):
		p.journal.doom(failure(Unproven, "the server's cryptobinding is invalid"))
	default:
		p.journal.note("EAP-PEAP: Valid cryptobinding TLV received")
		p.msk = binder.msk()
		return binder.tlv(bindingResponse, binding[bindingNonceAt:bindingMACAt])
	}
	return nil
}
