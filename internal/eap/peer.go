package eap

import (
	"bytes"
	"cmp"
	"slices"
)

// Peer is the end of EAP that proves who it is. One Peer serves one conversation
// after another: each new request for its identity starts the next.
type Peer struct {
	config  PeerConfig
	journal journal

	// request and response are the latest pair, by which a retransmission is known and answered.
	request, response []byte
	rounds            int
	// suspicion is the likely reason, should the server now give up without one.
	suspicion *Failure
	method    *peerMethod // nil until one is agreed
	over      bool
}

// NewPeer returns a peer that waits for a request. It must be closed.
func NewPeer(config PeerConfig) *Peer { return &Peer{config: config} }

// Close abandons the conversation, and frees its coroutine.
func (p *Peer) Close() {
	if p.method != nil {
		p.method.coroutine.stop()
	}
	*p = Peer{config: p.config, over: true}
}

// Receive takes one packet from the authenticator.
func (p *Peer) Receive(data []byte) Step {
	in, err := Parse(slices.Clone(data))
	switch {
	case err != nil:
		return p.journal.discard("%v", err)
	case in.Code == CodeResponse:
		return p.journal.discard("%v is for a server", in)
	case in.Code != CodeRequest:
		return p.conclude(in)
	case bytes.Equal(in.Bytes(), p.request):
		p.journal.note("EAP: %v is a retransmission, and gets the same response", in)
		return p.journal.step(Step{Send: slices.Clone(p.response)})
	case in.Type == TypeIdentity:
		p.Close()
		p.over = false
		p.journal.add(Started{})
		identity := cmp.Or(p.config.AnonymousIdentity, p.config.Identity)
		return p.respond(in, Packet{Type: TypeIdentity, Data: []byte(identity)})
	case p.over:
		return p.journal.discard("%v belongs to no conversation", in)
	case p.rounds >= maxRounds:
		return p.fail(malformed("there were more than %d rounds", maxRounds))
	case in.Type == TypeNotification:
		p.journal.add(Notification{string(in.Data)})
		return p.respond(in, Packet{Type: TypeNotification})
	case p.method == nil && in.Type != TypeNak:
		return p.choose(in)
	case p.method == nil || in.Type != p.method.kind:
		return p.journal.discard("%v is not of the agreed method", in)
	}
	return p.advance(in)
}

func (p *Peer) respond(in, out Packet) Step {
	out.Code, out.ID = CodeResponse, in.ID
	p.request, p.response = in.Bytes(), out.Bytes()
	p.rounds++
	return p.journal.step(Step{Send: out.Bytes()})
}

// choose takes the server's proposal, or names the methods that it would take.
func (p *Peer) choose(in Packet) Step {
	usable := p.config.usable()
	if !slices.Contains(usable, in.Type) {
		p.journal.add(Proposed{Method: in.Type, Refused: true})
		p.suspicion = failure(NoMethod, "the server proposed %v, and offers none of %v", in.Type, usable)
		if len(usable) == 0 {
			p.suspicion.Detail = "no EAP method has the password or the certificate that it needs"
		}
		return p.respond(in, nak(usable))
	}
	p.journal.add(Proposed{Method: in.Type})
	p.journal.add(Selected{in.Type})
	p.suspicion, p.method = nil, newPeerMethod(in.Type, &p.config, &p.journal)
	return p.advance(in)
}

func nak(wanted []Type) Packet {
	p := Packet{Type: TypeNak}
	for _, method := range wanted {
		p.Data = append(p.Data, byte(method))
	}
	if len(wanted) == 0 {
		p.Data = []byte{0}
	}
	return p
}

func (p *Peer) advance(in Packet) Step {
	out, running := p.method.coroutine.feed(in)
	if !running {
		return p.fail(p.method.coroutine.err)
	}
	return p.respond(in, out)
}

// conclude takes an EAP-Success or EAP-Failure. Anybody can forge those, so a success
// counts only if the method has come to the same conclusion in a way that is protected.
func (p *Peer) conclude(in Packet) Step {
	// Some servers count on by one or two, and hostap puts up with that.
	const slack = 2
	switch {
	case p.request == nil || in.ID-p.request[1] > slack:
		return p.journal.discard("%v answers no response", in)
	case in.Code == CodeSuccess && p.satisfied():
		return p.succeed()
	case in.Code == CodeSuccess:
		return p.fail(failure(Unproven, "an EAP-Success came before the method had finished"))
	case p.method != nil && p.method.suspicion != nil:
		return p.fail(p.method.suspicion)
	}
	return p.fail(cmp.Or(p.suspicion, failure(Rejected, "the server has refused, and gave no reason")))
}

// LowerLayerSuccess tells the peer that the 4-way handshake has begun, so an EAP-Success was lost.
// The step has Succeeded if that was all that the peer waited for, and is empty otherwise.
func (p *Peer) LowerLayerSuccess() Step {
	if !p.satisfied() {
		return Step{}
	}
	return p.succeed()
}

func (p *Peer) satisfied() bool {
	return p.journal.failure == nil && p.method != nil && p.method.msk != nil && !p.method.link.sending
}

func (p *Peer) succeed() Step {
	defer p.Close()
	return p.journal.step(Step{Outcome: Succeeded, MSK: p.method.msk})
}

func (p *Peer) fail(err error) Step {
	defer p.Close()
	p.journal.doom(err)
	return p.journal.step(Step{Outcome: Failed, Failure: p.journal.failure})
}
