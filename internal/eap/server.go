package eap

import (
	"crypto/x509"
	"io"
	"slices"
	"time"

	"github.com/wifistack/wifistack/internal/pki"
)

// ServerConfig is what a server knows.
type ServerConfig struct {
	Credential pki.Credential
	// ClientCAs vouch for the users of EAP-TLS.
	ClientCAs []*x509.Certificate
	// Users finds an account. One with no password is only for EAP-TLS.
	Users func(identity string) (password Password, known bool)
	// Methods are those that it offers, the best first. None stands for PEAP, TTLS and TLS.
	Methods []Type
	// FragmentSize is the most TLS data in one packet. Zero stands for hostap's 1398.
	FragmentSize int

	Entropy io.Reader
	// Now gives the date against which certificates are checked.
	Now func() time.Time
}

// Server is the end of one EAP conversation that decides. Retransmission is left to its caller.
type Server struct {
	config    ServerConfig
	journal   journal
	coroutine *coroutine // nil until the first packet
	// id is that of the request that waits for its response.
	id     uint8
	rounds int
	over   bool

	identity string
	tunnel   tunnel
	hello    helloTap
	keyLog   keyLog
	msk      []byte
}

// NewServer returns a server for one conversation. It must be closed, unless it has come to an outcome.
func NewServer(config ServerConfig) *Server { return &Server{config: config} }

// Close abandons the conversation, and frees its coroutine.
func (s *Server) Close() {
	if s.coroutine != nil {
		s.coroutine.stop()
	}
	s.coroutine, s.tunnel, s.msk, s.over = nil, tunnel{}, nil, true
}

// Identity returns who the peer claims to be: the name from the tunnel or from its certificate, once there is one.
func (s *Server) Identity() string { return s.identity }

// Receive takes one packet from the peer. The first is its identity, or else empty to have the server ask for that.
func (s *Server) Receive(data []byte) Step {
	in, err := Parse(slices.Clone(data))
	switch first := s.coroutine == nil; {
	case s.over:
		return s.journal.discard("the conversation is over")
	case first && len(data) == 0:
		s.coroutine = newCoroutine(s.run)
	case err != nil:
		return s.journal.discard("%v", err)
	case in.Code != CodeResponse || !first && in.ID != s.id:
		return s.journal.discard("%v does not answer the request", in)
	case first:
		s.coroutine, s.id = newCoroutine(s.run), in.ID
	}
	s.rounds++
	if s.rounds > maxRounds {
		return s.conclude(malformed("there were more than %d rounds", maxRounds))
	}
	out, running := s.coroutine.feed(in)
	if !running {
		return s.conclude(s.coroutine.err)
	}
	s.id++
	out.Code, out.ID = CodeRequest, s.id
	return s.journal.step(Step{Send: out.Bytes()})
}

func (s *Server) conclude(err error) Step {
	defer s.Close()
	if err != nil {
		s.journal.doom(err)
	}
	if failure := s.journal.failure; failure != nil {
		refusal := Packet{Code: CodeFailure, ID: s.id}
		return s.journal.step(Step{Send: refusal.Bytes(), Outcome: Failed, Failure: failure})
	}
	return s.journal.step(Step{Send: Packet{Code: CodeSuccess, ID: s.id}.Bytes(), Outcome: Succeeded, MSK: s.msk})
}

// run is the whole conversation. It has succeeded if it returns nil and nothing has doomed it.
func (s *Server) run(in Packet, swap swap) error {
	var err error
	if in.Code == 0 {
		in, err = swap(Packet{Type: TypeIdentity})
	}
	if err != nil {
		return err
	}
	if in.Type != TypeIdentity {
		return malformed("the conversation begins with %v, not with an identity", in.Type)
	}
	s.identify(string(in.Data), false)
	hello, err := s.negotiate(swap)
	if err != nil {
		return err
	}
	err = s.handshake(hello, swap)
	if err != nil {
		return err
	}
	switch hello.Type {
	case TypePEAP:
		return s.peap()
	case TypeTTLS:
		return s.ttls()
	default:
		return s.eapTLS()
	}
}

func (s *Server) identify(identity string, inner bool) {
	s.identity = identity
	s.journal.add(Identified{identity, inner})
}

// negotiate proposes methods until the peer takes one, and returns its first packet of that method.
func (s *Server) negotiate(swap swap) (Packet, error) {
	offers := slices.Clone(s.config.Methods)
	if len(offers) == 0 {
		offers = []Type{TypePEAP, TypeTTLS, TypeTLS}
	}
	method := offers[0]
	if password, known := s.config.Users(s.identity); known && password.IsZero() && slices.Contains(offers, TypeTLS) {
		method = TypeTLS
	}
	for {
		in, err := swap(Packet{Type: method, Data: []byte{flagStart | highestVersion(method)}})
		if err != nil {
			return Packet{}, err
		}
		s.journal.add(Proposed{Method: method, Refused: in.Type != method})
		if in.Type == method {
			s.journal.add(Selected{method})
			return in, nil
		}
		if in.Type != TypeNak {
			return Packet{}, malformed("the peer answered %v with %v", method, in.Type)
		}
		offers = slices.DeleteFunc(offers, func(offer Type) bool { return offer == method })
		next := slices.IndexFunc(offers, func(offer Type) bool { return slices.Contains(in.Data, byte(offer)) })
		if next < 0 {
			return Packet{}, failure(NoMethod, "the peer refuses %v, and %s", method, wishes(in))
		}
		method = offers[next]
	}
}

func highestVersion(method Type) byte {
	if method == TypePEAP {
		return 1
	}
	return 0
}

// wishes puts a Nak into words.
func wishes(nak Packet) string {
	if len(nak.Data) == 0 || nak.Data[0] == 0 {
		return "names no other method"
	}
	return "asks for " + Type(nak.Data[0]).String() + ", which is not offered"
}
