package radiusd

import (
	"bytes"
	"fmt"
	"io"
	"net/netip"
	"slices"
	"time"

	"github.com/wifistack/wifistack/internal/eap"
	"github.com/wifistack/wifistack/internal/radiusmsg"
	"github.com/wifistack/wifistack/sim"
)

const (
	maxSessions = 1000
	// idleLimit is how long a conversation waits for its next request.
	idleLimit = time.Minute
	// afterlife is how long one that has ended still answers retransmissions. hostapd's third is at 21 s.
	afterlife = 30 * time.Second
)

// session is one station's conversation.
type session struct {
	client  netip.Addr
	station string
	// state goes out with each challenge, and comes back with the next request.
	state []byte
	eap   *eap.Server
	ended bool
	timer *sim.Timer

	// The latest request, and the reply to it.
	id            uint8
	authenticator [16]byte
	reply         []byte
}

func (s *server) open(client netip.AddrPort, request radiusmsg.Message) *session {
	if len(s.sessions) >= maxSessions {
		// One that has ended is the least loss, and next the oldest.
		victim := max(slices.IndexFunc(s.sessions, func(c *session) bool { return c.ended }), 0)
		s.expire(s.sessions[victim], "its place is needed")
	}
	config := s.config.EAP
	config.FragmentSize = fragmentSize(request)
	c := &session{
		client: client.Addr(), station: request.CallingStation, state: make([]byte, 16), eap: eap.NewServer(config),
	}
	_, _ = io.ReadFull(s.p.Entropy(), c.state) // a world's stream does not end
	c.timer = s.loop.NewTimer(func() { s.expire(c, fmt.Sprintf("no request came for %v", idleLimit)) })
	s.sessions = append(s.sessions, c)
	return c
}

func (s *server) expire(c *session, why string) {
	if !c.ended {
		s.log.Info(fmt.Sprintf("RADIUS SRV: Timing out the authentication session of %s: %s", c.user(), why))
		s.p.Trace(&tpTimeout, "%s: %s", c.user(), why)
	}
	s.remove(c)
}

func (s *server) remove(c *session) {
	c.timer.Stop()
	c.eap.Close()
	s.sessions = slices.DeleteFunc(s.sessions, func(other *session) bool { return other == c })
}

// repeats reports whether a request is a retransmission of the latest.
func (c *session) repeats(client netip.AddrPort, request radiusmsg.Message) bool {
	return c.id == request.ID && c.authenticator == request.Authenticator && c.client == client.Addr()
}

func (c *session) continuedBy(client netip.AddrPort, request radiusmsg.Message) bool {
	return !c.ended && c.client == client.Addr() && bytes.Equal(c.state, request.State)
}

func (c *session) remember(request radiusmsg.Message, reply []byte, ended bool) {
	c.id, c.authenticator, c.reply, c.ended = request.ID, request.Authenticator, reply, ended
	if ended {
		c.timer.Reset(afterlife)
	} else {
		c.timer.Reset(idleLimit)
	}
}

func (c *session) user() string {
	return who(radiusmsg.Message{UserName: c.eap.Identity(), CallingStation: c.station})
}
