package netclient

import (
	"encoding/binary"
	"fmt"
	"io"
	"net/netip"
	"strings"
	"time"

	"github.com/miekg/dns"

	"github.com/wifistack/wifistack/internal/dnsmsg"
	"github.com/wifistack/wifistack/kernel/inet"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/trace"
)

// Android's defaults.
const (
	baseTimeout = 5 * time.Second
	rounds      = 2
	mostServers = 4
)

// Lookup returns the IPv4 addresses of a name, or the address that it spells. With a zero timeout, only the
// resolver's own apply.
func (c Client) Lookup(name string, timeout time.Duration) ([]netip.Addr, error) {
	addrs, err := c.begin(timeout).lookup(name)
	if err != nil {
		return nil, &Error{Stage: Resolving, Host: name, Err: err}
	}
	return addrs, nil
}

func (c call) lookup(name string) ([]netip.Addr, error) {
	if addr, err := netip.ParseAddr(name); err == nil {
		return []netip.Addr{addr.Unmap()}, nil
	}
	if strings.EqualFold(name, "localhost") { // from the hosts file
		return []netip.Addr{netip.AddrFrom4([4]byte{127, 0, 0, 1})}, nil
	}
	if !dnsmsg.IsHostName(name) {
		return nil, ErrNoSuchHost
	}
	addrs, err := c.query(name)
	if err != nil {
		c.Process.Trace(&traceResolved, "%s: %v", name, err)
		return nil, err
	}
	c.Process.Trace(&traceResolved, "%s is %v", name, addrs[0])
	return addrs, nil
}

// query asks each server in turn, and then each once more.
func (c call) query(name string) ([]netip.Addr, error) {
	servers := c.DNS[:min(len(c.DNS), mostServers)]
	question := &dns.Msg{ // SetQuestion would draw the id from the real machine's randomness
		MsgHdr:   dns.MsgHdr{Id: uint16(c.Process.Rand().Uint32()), RecursionDesired: true},
		Question: []dns.Question{{Name: dns.Fqdn(name), Qtype: dns.TypeA, Qclass: dns.ClassINET}},
	}
	err := ErrNoServers
	for try := range rounds * len(servers) {
		if c.over() != nil {
			return nil, c.over()
		}
		n := try % len(servers)
		var answer *dns.Msg
		answer, err = c.ask(question, netip.AddrPortFrom(servers[n], dnsmsg.Port), patience(n, len(servers)))
		if c.OnQuery != nil {
			c.OnQuery(err)
		}
		switch {
		case err != nil:
		case answer.Rcode == dns.RcodeSuccess || answer.Rcode == dns.RcodeNameError:
			return addresses(answer)
		default:
			err = fmt.Errorf("%w: %s", ErrServerFailure, dnsmsg.Outcome(answer))
		}
	}
	return nil, err
}

// patience is how long the n-th server is waited for.
func patience(n, servers int) time.Duration {
	if n == 0 {
		return baseTimeout
	}
	return baseTimeout << n / time.Duration(servers)
}

func addresses(answer *dns.Msg) ([]netip.Addr, error) {
	addrs := dnsmsg.Addresses(answer)
	if len(addrs) == 0 {
		return nil, ErrNoSuchHost
	}
	return addrs, nil
}

func (c call) ask(question *dns.Msg, server netip.AddrPort, patience time.Duration) (*dns.Msg, error) {
	query, err := question.Pack()
	if err != nil {
		return nil, err
	}
	c.Process.TraceWire(&traceQuery, trace.Wire{Protocol: trace.DNS, Bytes: query},
		"%s to %v", dnsmsg.Question(question), server.Addr())
	answer, err := c.askByUDP(question, query, server, patience)
	if err == nil && answer.Truncated {
		return c.askByTCP(question, query, server, patience)
	}
	return answer, err
}

func (c call) askByUDP(
	question *dns.Msg, query []byte, server netip.AddrPort, patience time.Duration,
) (*dns.Msg, error) {
	var (
		answer  *dns.Msg
		failure error
		changed sim.Cond
	)
	socket, err := c.Interface.ListenUDP(c.Process, 0, func(d inet.Datagram) {
		if reply, ok := dnsmsg.ParseAnswer(d.Payload, question); ok && d.From == server {
			answer = reply
			changed.Broadcast()
		}
	})
	if err != nil {
		return nil, err
	}
	defer socket.Close()
	socket.OnUnreachable(func(err error) {
		failure = err
		changed.Broadcast()
	})
	err = socket.SendTo(query, server)
	if err != nil {
		return nil, err
	}
	settled := func() bool { return answer != nil || failure != nil }
	inTime := c.Process.Scheduler().WaitUntil(&changed, "DNS answer", c.within(patience), settled)
	if !inTime {
		return nil, sim.ErrTimeout
	}
	return answer, failure
}

// askByTCP fetches an answer that is too long for a datagram.
func (c call) askByTCP(
	question *dns.Msg, query []byte, server netip.AddrPort, patience time.Duration,
) (*dns.Msg, error) {
	conn, err := c.Client.begin(c.within(patience)).dial(server, Options{})
	if err != nil {
		return nil, err
	}
	defer conn.Close()
	length := binary.BigEndian.AppendUint16(nil, uint16(len(query)))
	_, err = conn.Write(append(length, query...))
	if err != nil {
		return nil, err
	}
	_, err = io.ReadFull(conn, length)
	if err != nil {
		return nil, err
	}
	reply := make([]byte, binary.BigEndian.Uint16(length))
	_, err = io.ReadFull(conn, reply)
	if err != nil {
		return nil, err
	}
	answer, ok := dnsmsg.ParseAnswer(reply, question)
	if !ok {
		return nil, ErrServerFailure
	}
	return answer, nil
}
