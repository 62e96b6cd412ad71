package inet

import (
	"encoding/binary"
	"net/netip"
	"slices"
	"time"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/sim"
)

// ICMP echo (RFC 792).
const (
	icmpEchoReply   = 0
	icmpEchoRequest = 8
	icmpHeaderLen   = 8
	echoPayloadLen  = 56 // as ping sends
)

// Echo is the answer to a ping.
type Echo struct {
	RTT time.Duration
	TTL uint8
}

// pings are the echo requests that wait for an answer.
type pings struct {
	lastID   uint16
	pending  map[uint16]*ping
	answered sim.Cond
}

type ping struct {
	to   netip.Addr
	sent time.Duration
	echo *Echo
}

// Ping sends one echo request and waits for the reply. It fails with
// ENETUNREACH if there is no route, and with [sim.ErrTimeout] if nothing answers.
func (s *Stack) Ping(to netip.Addr, seq uint16, timeout time.Duration) (Echo, error) {
	out := s.route(to)
	if out == nil {
		return Echo{}, unix.ENETUNREACH
	}
	if s.pings.pending == nil {
		s.pings.pending = map[uint16]*ping{}
	}
	s.pings.lastID++
	id, request := s.pings.lastID, &ping{to: to, sent: s.kernel.Now()}
	s.pings.pending[id] = request
	defer delete(s.pings.pending, id)

	message := make([]byte, icmpHeaderLen+echoPayloadLen)
	binary.BigEndian.PutUint16(message[4:], id)
	binary.BigEndian.PutUint16(message[6:], seq)
	if err := out.sendICMP(icmpEchoRequest, message, to); err != nil {
		return Echo{}, err
	}
	if !s.kernel.Scheduler().WaitUntil(&s.pings.answered, "echo reply", timeout, func() bool { return request.echo != nil }) {
		return Echo{}, sim.ErrTimeout
	}
	return *request.echo, nil
}

func (i *Interface) sendICMP(kind byte, message []byte, to netip.Addr) error {
	message[0], message[2], message[3] = kind, 0, 0
	binary.BigEndian.PutUint16(message[2:], checksum(message))
	return i.send(ipv4{src: i.addr.Addr(), dst: to, protocol: unix.IPPROTO_ICMP, payload: message}, dot11.MAC{})
}

func (i *Interface) receiveICMP(packet ipv4) {
	message := packet.payload
	if len(message) < icmpHeaderLen || checksum(message) != 0 {
		return
	}
	switch s := i.stack; message[0] {
	case icmpEchoRequest:
		_ = i.sendICMP(icmpEchoReply, slices.Clone(message), packet.src) // no route back: no answer
	case icmpEchoReply:
		if request := s.pings.pending[binary.BigEndian.Uint16(message[4:])]; request != nil && request.to == packet.src {
			request.echo = &Echo{RTT: s.kernel.Now() - request.sent, TTL: packet.ttl}
			s.pings.answered.Broadcast()
		}
	}
}
