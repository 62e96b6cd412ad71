// Package radiusd is the RADIUS server of an enterprise network: it runs EAP with each
// station through its access point, and hands that access point the station's key.
//
// It models hostapd as an authentication server, src/radius/radius_server.c. It has
// one shared secret for all clients, does no accounting, and proxies for no other realm.
package radiusd

import (
	"cmp"
	"fmt"
	"net/netip"
	"slices"

	"go.uber.org/zap"

	"github.com/wifistack/wifistack/internal/eap"
	"github.com/wifistack/wifistack/internal/radiusmsg"
	"github.com/wifistack/wifistack/kernel/inet"
	"github.com/wifistack/wifistack/sim"
)

// Config is what a server knows.
type Config struct {
	// Secret is shared with every access point.
	Secret string
	// EAP holds the certificates and the users. The server supplies its Entropy and Now.
	EAP eap.ServerConfig
	// Silent, if set, is asked about each packet, and may have it ignored.
	Silent func(client netip.Addr) bool
}

type server struct {
	p      *sim.Process
	loop   *sim.Loop
	log    *zap.Logger
	config Config
	// sessions are the conversations, oldest first.
	sessions []*session
}

// Start runs a server in p, on the interface's UDP port 1812, until p ends.
func Start(p *sim.Process, iface *inet.Interface, config Config) error {
	s := newServer(p, config)
	var port *inet.Binding
	port, err := iface.ListenUDP(p, radiusmsg.Port, func(d inet.Datagram) {
		s.loop.Post(func() {
			reply := s.receive(d.From, d.Payload)
			if reply != nil {
				_ = port.Reply(d, reply) // the client asks again for one that is lost
			}
		})
	})
	if err != nil {
		return fmt.Errorf("RADIUS server: %w", err)
	}
	p.Go("main", s.loop.Serve)
	return nil
}

func newServer(p *sim.Process, config Config) *server {
	config.EAP.Entropy, config.EAP.Now = p.Entropy(), p.Scheduler().Wall
	s := &server{p: p, loop: p.NewLoop(), log: p.Logger("radiusd"), config: config}
	p.OnExit(func() {
		for _, session := range s.sessions {
			session.eap.Close()
		}
	})
	return s
}

// receive returns the answer to a packet, or nil for none.
func (s *server) receive(client netip.AddrPort, data []byte) []byte {
	if s.config.Silent != nil && s.config.Silent(client.Addr()) {
		s.drop(client, "the server is silent: an injected fault")
		return nil
	}
	request, err := radiusmsg.ParseRequest(data, s.config.Secret)
	if err != nil {
		s.drop(client, err.Error())
		return nil
	}
	s.p.TraceWire(&tpReceive, radiusmsg.Wire(data), "%v from %v for %s%s", request, client.Addr(), who(request),
		carried(request))

	if session := s.find(func(c *session) bool { return c.repeats(client, request) }); session != nil {
		s.p.TraceWire(&tpDuplicate, radiusmsg.Wire(session.reply), "%v again: the same reply goes out", request)
		return session.reply
	}
	session := s.find(func(c *session) bool { return c.continuedBy(client, request) })
	switch {
	case len(request.EAP) == 0:
		return s.reject(request, "the request carries no EAP-Message")
	case session == nil && len(request.State) > 0:
		return s.reject(request, "its conversation is not known, or has timed out")
	case session == nil:
		session = s.open(client, request)
	}
	return s.advance(session, request)
}

func (s *server) find(matches func(*session) bool) *session {
	if i := slices.IndexFunc(s.sessions, matches); i >= 0 {
		return s.sessions[i]
	}
	return nil
}

// advance gives a conversation its next EAP packet, and returns the answer.
func (s *server) advance(session *session, request radiusmsg.Message) []byte {
	step := session.eap.Receive(request.EAP)
	s.report(step.Events)
	var reply radiusmsg.Message
	switch user := session.user(); {
	case step.Outcome == eap.Succeeded:
		reply = request.Reply(radiusmsg.AccessAccept)
		// The name from the tunnel is kept from the access point, as from anybody else on the way.
		reply.UserName, reply.MSK = request.UserName, step.MSK
		s.log.Info("Login OK: " + user)
		s.p.Trace(&tpDecide, "accept %s", user)
	case step.Outcome == eap.Failed:
		reply = request.Reply(radiusmsg.AccessReject)
		s.refuse(user, step.Failure.Detail)
	case step.Send == nil:
		if session.reply == nil {
			s.remove(session) // it never began
		}
		return nil
	default:
		reply = request.Reply(radiusmsg.AccessChallenge)
		reply.State = session.state
	}
	reply.EAP = step.Send
	session.remember(request, s.send(reply), step.Outcome != eap.Continuing)
	return session.reply
}

// reject refuses a request that belongs to no conversation.
func (s *server) reject(request radiusmsg.Message, why string) []byte {
	s.refuse(who(request), why)
	reply := request.Reply(radiusmsg.AccessReject)
	if packet, err := eap.Parse(request.EAP); err == nil {
		reply.EAP = eap.Packet{Code: eap.CodeFailure, ID: packet.ID}.Bytes()
	}
	return s.send(reply)
}

func (s *server) send(reply radiusmsg.Message) []byte {
	data, err := reply.Encode(s.config.Secret, s.p.Entropy())
	if err != nil {
		s.log.Error("RADIUS SRV: cannot send a reply", zap.Error(err))
		return nil
	}
	s.p.TraceWire(&tpSend, radiusmsg.Wire(data), "%v%s", reply, carried(reply))
	return data
}

// fragmentSize keeps a challenge within the access point's Framed-MTU, and within one IP packet. The world's own
// certificates then need no fragments, which Wireshark mixes up when several stations of one access point log in.
func fragmentSize(request radiusmsg.Message) int {
	const headers, least, most = 14, 64, 1360 // the headers are EAPOL's, EAP's and TLS's
	return int(min(max(cmp.Or(request.FramedMTU, most+headers), least), most+headers)) - headers
}
