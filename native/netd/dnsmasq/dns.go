package dnsmasq

import (
	"fmt"
	"net/netip"
	"slices"
	"time"

	"github.com/miekg/dns"

	"github.com/wifistack/wifistack/internal/dnsmsg"
	"github.com/wifistack/wifistack/kernel/inet"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/trace"
)

// dnsmasq's defaults.
const (
	mostForwards   = 150 // dns-forward-max
	forwardTimeout = 10 * time.Second
)

// forward is a query that waits for an upstream server.
type forward struct {
	port  *inet.Binding
	timer *sim.Timer
}

// receiveQuery does not wait, so it needs no task. A stopped process does not read its socket, though.
func (s *server) receiveQuery(from inet.Datagram) {
	query, ok := dnsmsg.ParseQuery(from.Payload)
	if !ok || s.proc.Stopped() {
		return
	}
	var up *inet.Interface
	if s.Upstream != nil {
		up = s.Upstream()
	}
	switch {
	case up == nil || len(up.Resolvers()) == 0:
		s.refuse(from, query, "there is no upstream server")
	case len(s.forwards) >= mostForwards:
		s.refuse(from, query, "too many queries wait for an answer")
	default:
		err := s.forward(from, query, up)
		if err != nil {
			s.refuse(from, query, err.Error())
		}
	}
}

func (s *server) refuse(to inet.Datagram, query *dns.Msg, why string) {
	payload, err := dnsmsg.Reply(query, dns.RcodeRefused).Pack()
	if err != nil {
		return
	}
	what := fmt.Sprintf("%s is REFUSED: %s", dnsmsg.Question(query), why)
	s.proc.TraceWire(&tpRefuse, trace.Wire{Protocol: trace.DNS, Bytes: payload}, "%s", what)
	s.proc.Logger("dnsmasq").Info(what)
	_ = s.dnsPort.Reply(to, payload) // the client asks again
}

// forward asks every upstream server from a port of its own, and passes on the first answer.
func (s *server) forward(client inet.Datagram, query *dns.Msg, up *inet.Interface) error {
	f, servers := &forward{}, up.Resolvers()
	var err error
	f.port, err = up.ListenUDP(s.proc, 0, func(d inet.Datagram) {
		answer, ok := dnsmsg.ParseAnswer(d.Payload, query)
		if !ok || !slices.Contains(servers, d.From.Addr()) || s.proc.Stopped() {
			return
		}
		s.endForward(f)
		s.proc.TraceWire(&tpAnswer, trace.Wire{Protocol: trace.DNS, Bytes: d.Payload},
			"%s is %s", dnsmsg.Question(query), dnsmsg.Outcome(answer))
		_ = s.dnsPort.Reply(client, d.Payload) // the client asks again
	})
	if err != nil {
		return err
	}
	f.timer = s.proc.AfterFunc(forwardTimeout, func() { s.endForward(f) })
	s.forwards = append(s.forwards, f)
	s.proc.Trace(&tpForward, "%s to %v", dnsmsg.Question(query), servers[0])
	for _, server := range servers {
		_ = f.port.SendTo(client.Payload, netip.AddrPortFrom(server, dnsmsg.Port)) // as if it were lost
	}
	return nil
}

func (s *server) endForward(f *forward) {
	f.port.Close()
	f.timer.Stop()
	s.forwards = slices.DeleteFunc(s.forwards, func(other *forward) bool { return other == f })
}

func (s *server) stopDNS() {
	s.dnsPort.Close()
	for len(s.forwards) > 0 {
		s.endForward(s.forwards[0])
	}
}
