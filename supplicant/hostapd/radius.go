package hostapd

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"net/netip"
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/radiusmsg"
	"github.com/wifistack/wifistack/sim"
)

// RADIUS is the server that decides on the users of an enterprise network.
type RADIUS struct {
	Server netip.AddrPort // auth_server_addr and auth_server_port
	Secret string         // auth_server_shared_secret
	OwnIP  netip.Addr     // own_ip_addr
	// ReauthPeriod is how often a user is checked again: eap_reauth_period; default an hour; negative for never.
	ReauthPeriod time.Duration
	Transport    RADIUSTransport
}

// RADIUSTransport is a UDP socket.
type RADIUSTransport interface {
	// Connect has receive called with each datagram from the server, until p ends. receive does not wait.
	Connect(p *sim.Process, server netip.AddrPort, receive func(datagram []byte)) error
	// Send sends a datagram to the server. It does not wait for an answer.
	Send(datagram []byte) error
}

// radiusFirstWait doubles with each retransmission.
const radiusFirstWait = 3 * time.Second

// radiusClient matches the server's replies to requests, and repeats those that get none. It follows
// src/radius/radius_client.c, but forgets a request as soon as its station has given up.
type radiusClient struct {
	daemon  *Daemon
	lastID  uint8
	pending []*radiusRequest // oldest first

	roundTrip                                time.Duration
	requests, retransmissions                int
	accepts, rejects, challenges             int
	malformed, badAuthenticators, unexpected int
}

// radiusRequest awaits its reply.
type radiusRequest struct {
	message  radiusmsg.Message
	packet   []byte
	station  dot11.MAC
	sent     time.Duration
	wait     time.Duration
	timer    *sim.Timer
	answered func(radiusmsg.Message)
}

func (d *Daemon) connectRADIUS() error {
	settings := &d.config.RADIUS
	if !settings.Server.IsValid() {
		return nil
	}
	d.radius = &radiusClient{daemon: d}
	err := settings.Transport.Connect(d.proc, settings.Server, func(datagram []byte) {
		packet := bytes.Clone(datagram)
		d.loop.Post(func() { d.radius.receive(packet) })
	})
	if err != nil {
		return fmt.Errorf("RADIUS client initialization failed: %w", err)
	}
	d.log.Info(fmt.Sprintf("%s: RADIUS Authentication server %s", d.config.Interface, settings.Server))
	return nil
}

// newMessage begins an Access-Request. If all 256 identifiers are in use, it takes the oldest request's.
func (c *radiusClient) newMessage() radiusmsg.Message {
	const identifiers = 256
	if len(c.pending) == identifiers {
		c.cancel(c.pending[0])
	}
	c.lastID++
	for c.find(c.lastID) != nil {
		c.lastID++
	}
	return radiusmsg.NewRequest(c.lastID, c.daemon.proc.Entropy())
}

func (c *radiusClient) find(id uint8) *radiusRequest {
	if i := slices.IndexFunc(c.pending, func(r *radiusRequest) bool { return r.message.ID == id }); i >= 0 {
		return c.pending[i]
	}
	return nil
}

// send sends a request until it is answered or cancelled.
func (c *radiusClient) send(m radiusmsg.Message, about dot11.MAC, answered func(radiusmsg.Message)) *radiusRequest {
	d := c.daemon
	packet, err := m.Encode(d.config.RADIUS.Secret, d.proc.Entropy())
	if !d.succeeded("build a RADIUS request", err) {
		return nil
	}
	r := &radiusRequest{message: m, packet: packet, station: about, wait: radiusFirstWait, answered: answered}
	r.timer = d.loop.NewTimer(func() { c.retransmit(r) })
	c.pending = append(c.pending, r)
	c.requests++
	if d.proc.Tracing() {
		d.proc.TraceWire(pointRADIUSSent, radiusmsg.Wire(packet), "%s for %s", m, about)
	}
	c.transmit(r)
	return r
}

func (c *radiusClient) transmit(r *radiusRequest) {
	r.sent = c.daemon.proc.Now()
	r.timer.Reset(r.wait)
	c.daemon.succeeded("send to the RADIUS server", c.daemon.config.RADIUS.Transport.Send(r.packet))
}

func (c *radiusClient) retransmit(r *radiusRequest) {
	c.daemon.explain(pointRADIUSAgain, moduleRADIUS, r.station, "Resending RADIUS message (id=%d); no reply in %s",
		r.message.ID, r.wait)
	c.retransmissions++
	r.wait *= 2
	c.transmit(r)
}

// cancel does nothing to a request that is nil or answered.
func (c *radiusClient) cancel(r *radiusRequest) {
	if i := slices.Index(c.pending, r); i >= 0 {
		r.timer.Stop()
		c.pending = slices.Delete(c.pending, i, i+1)
	}
}

// receive follows radius_client_receive. A reply that fails its checks is as if it had not come.
func (c *radiusClient) receive(packet []byte) {
	d := c.daemon
	id, whole := radiusmsg.ID(packet)
	r := c.find(id)
	switch {
	case !whole:
		c.malformed++
		return
	case r == nil:
		c.unexpected++
		return
	}
	reply, err := radiusmsg.ParseReply(packet, d.config.RADIUS.Secret, r.message)
	if err != nil {
		c.countFailure(err)
		d.explain(pointRADIUSDropped, moduleRADIUS, r.station, "incoming RADIUS packet dropped: %v", err)
		return
	}
	c.cancel(r)
	c.count(reply.Code)
	c.roundTrip = d.proc.Now() - r.sent
	if d.proc.Tracing() {
		d.proc.TraceWire(pointRADIUSReceived, radiusmsg.Wire(packet), "%s for %s", reply, r.station)
	}
	r.answered(reply)
}

func (c *radiusClient) countFailure(err error) {
	if errors.Is(err, radiusmsg.ErrNotAuthentic) {
		c.badAuthenticators++
	} else {
		c.malformed++
	}
}

func (c *radiusClient) count(code radiusmsg.Code) {
	switch code {
	case radiusmsg.AccessAccept:
		c.accepts++
	case radiusmsg.AccessReject:
		c.rejects++
	default:
		c.challenges++
	}
}

// describe writes the objects of RFC 2618. Its times are in hundredths of a second.
func (c *radiusClient) describe(w io.Writer) {
	server := c.daemon.config.RADIUS.Server
	fmt.Fprintf(w, "radiusAuthServerIndex=1\nradiusAuthServerAddress=%s\n", server.Addr())
	writeCounters(w, "radiusAuthClient", []counter{
		{"ServerPortNumber", int(server.Port())}, {"RoundTripTime", int(c.roundTrip / (10 * time.Millisecond))},
		{"AccessRequests", c.requests}, {"AccessRetransmissions", c.retransmissions},
		{"AccessAccepts", c.accepts}, {"AccessRejects", c.rejects}, {"AccessChallenges", c.challenges},
		{"MalformedAccessResponses", c.malformed}, {"BadAuthenticators", c.badAuthenticators},
		{"PendingRequests", len(c.pending)}, {"Timeouts", c.retransmissions}, {"PacketsDropped", c.unexpected},
	})
}
