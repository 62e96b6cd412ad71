package inet

import (
	"encoding/binary"
	"net/netip"
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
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
	done bool
	echo Echo
	err  error
}

func (p *pings) answer(id uint16, peer netip.Addr, echo Echo, err error) {
	if request := p.pending[id]; request != nil && request.to == peer && !request.done {
		request.done, request.echo, request.err = true, echo, err
		p.answered.Broadcast()
	}
}

// Ping sends one echo request and waits for the reply. It fails with
// ENETUNREACH if there is no route, with an [*UnreachableError] if a router
// says so, and with [sim.ErrTimeout] if nothing answers.
func (s *Stack) Ping(to netip.Addr, seq uint16, timeout time.Duration) (Echo, error) {
	out := s.route(to)
	if out == nil {
		return Echo{}, linux.ENETUNREACH
	}
	if s.pings.pending == nil {
		s.pings.pending = map[uint16]*ping{}
	}
	s.pings.lastID++
	id, request, sent := s.pings.lastID, &ping{to: to}, s.kernel.Now()
	s.pings.pending[id] = request
	defer delete(s.pings.pending, id)

	message := make([]byte, icmpHeaderLen+echoPayloadLen)
	binary.BigEndian.PutUint16(message[4:], id)
	binary.BigEndian.PutUint16(message[6:], seq)
	err := out.sendICMP(icmpEchoRequest, message, out.addr.Addr(), to)
	if err != nil {
		return Echo{}, err
	}
	if !s.kernel.Scheduler().WaitUntil(&s.pings.answered, "echo reply", timeout, func() bool { return request.done }) {
		return Echo{}, sim.ErrTimeout
	}
	if request.err != nil {
		return Echo{}, request.err
	}
	request.echo.RTT = s.kernel.Now() - sent
	return request.echo, nil
}

func (i *Interface) sendICMP(kind byte, message []byte, from, to netip.Addr) error {
	message[0] = kind
	packet := ipv4{src: from, dst: to, protocol: protocolICMP, payload: message}
	packet.seal()
	return i.send(packet, dot11.MAC{})
}

func (i *Interface) receiveICMP(packet ipv4) {
	message := packet.payload
	if len(message) < icmpHeaderLen || !packet.intact() {
		return
	}
	switch message[0] {
	case icmpEchoRequest:
		_ = i.sendICMP(icmpEchoReply, slices.Clone(message), packet.dst, packet.src) // no route back: no answer
	case icmpEchoReply:
		i.stack.pings.answer(binary.BigEndian.Uint16(message[4:]), packet.src, Echo{TTL: packet.ttl}, nil)
	case icmpUnreachable, icmpTimeExceeded:
		i.receiveError(packet)
	}
}
