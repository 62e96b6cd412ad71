// Package dnsmasq is the DHCP server (RFC 2131) and the DNS forwarder of routers and of a phone's hotspot.
//
// It stands for dnsmasq, which netd starts for tethering, run as authoritative and with no-ping. It departs from it
// by having no cache and no names of its own, and by serving DNS only over UDP.
package dnsmasq

import (
	"fmt"
	"net"
	"net/netip"
	"time"

	"go.uber.org/zap"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/dhcpmsg"
	"github.com/wifistack/wifistack/internal/dnsmsg"
	"github.com/wifistack/wifistack/kernel/inet"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/trace"
)

// Config describes a server.
type Config struct {
	Pool *Pool
	// Lease is how long an address is granted for. The default is an hour.
	Lease time.Duration
	// Ignore, if set, is asked about each request. True leaves it unanswered.
	Ignore func() bool
	// RapidCommit grants an address in answer to a DISCOVER that asks for that (RFC 4039).
	RapidCommit bool
	// Refuse, if set, is asked about each REQUEST. True answers it with a NAK.
	Refuse func() bool
	// Exhausted, if set, is asked about each DISCOVER. True treats it as if no address were left.
	Exhausted func() bool
	// OnGrant, if set, hears of each address that is about to be granted.
	OnGrant func(netip.Addr)
	// PortalAPI, if set, is the URL of a captive portal's API, for clients that ask for option 114 (RFC 8910).
	PortalAPI string
	// Upstream, if set, is asked for each DNS query which interface's servers it goes to. With none it is refused.
	Upstream func() *inet.Interface
}

type server struct {
	Config
	proc    *sim.Process
	port    *inet.Binding
	stopped bool

	dnsPort  *inet.Binding
	forwards []*forward
}

// maxBacklog bounds the requests that a hung server piles up.
const maxBacklog = 1024

// Start serves DHCP and DNS on iface until p ends. The interface should have the pool's
// gateway address.
func Start(p *sim.Process, iface *inet.Interface, config Config) error {
	_, err := Serve(p, iface, config)
	return err
}

// Serve is [Start] for a server that may end before p does. stop frees its ports and ends its task.
func Serve(p *sim.Process, iface *inet.Interface, config Config) (stop func(), err error) {
	if config.Lease == 0 {
		config.Lease = time.Hour
	}
	s := &server{Config: config, proc: p}
	requests := sim.NewQueue[[]byte](p, "DHCP request")
	started := false
	s.port, err = iface.BindUDP(p, dhcpmsg.ServerPort, func(payload []byte) {
		if requests.Len() < maxBacklog {
			requests.Put(payload)
		}
		// Most routers in a world never see a client, and so need no task.
		if !started {
			started = true
			p.Go("dnsmasq", func() { s.serve(requests) })
		}
	})
	if err != nil {
		return nil, fmt.Errorf("start the DHCP server: %w", err)
	}
	s.dnsPort, err = iface.ListenUDP(p, dnsmsg.Port, s.receiveQuery)
	if err != nil {
		s.port.Close()
		return nil, fmt.Errorf("start the DNS server: %w", err)
	}
	return func() {
		s.stopped = true
		s.stopDNS()
		s.port.Close()
		requests.Close()
	}, nil
}

func (s *server) serve(requests *sim.Queue[[]byte]) {
	for {
		payload, _ := requests.Get(sim.Forever)
		if s.stopped {
			return
		}
		request, err := dhcpmsg.Parse(payload)
		if err != nil || request.Op != dhcpmsg.BootRequest {
			continue
		}
		client := request.Client
		if !client.IsZero() && !client.IsGroup() && !says(s.Ignore) {
			s.handle(request, client)
		}
	}
}

func says(hook func() bool) bool { return hook != nil && hook() }

func (s *server) handle(request *dhcpmsg.Message, client dot11.MAC) {
	now := s.proc.Now()
	if chosen := request.Options.Addr(dhcpmsg.ServerIdentifier); chosen.IsValid() && chosen != s.Pool.gateway.Addr() {
		return
	}
	switch request.Kind() {
	case dhcpmsg.Discover:
		s.discover(request, client)
	case dhcpmsg.Request:
		s.request(request, client)
	case dhcpmsg.Release:
		s.Pool.disown(client, now)
	case dhcpmsg.Decline: // the client found it in use
		addr := request.Options.Addr(dhcpmsg.RequestedAddress)
		s.proc.Trace(&tpNoReply, "DHCPDECLINE %v from %v: set aside for %v", addr, client, s.Lease)
		s.Pool.disown(client, now+s.Lease)
	default:
	}
}

func (s *server) request(request *dhcpmsg.Message, client dot11.MAC) {
	addr := request.Options.Addr(dhcpmsg.RequestedAddress)
	if !addr.IsValid() {
		addr = request.ClientAddr
	}
	refused := says(s.Refuse)
	switch {
	case !s.Pool.gateway.Contains(addr):
		s.nak(request, "wrong network")
	case refused || !s.Pool.usable(addr):
		s.nak(request, "address not available")
	default:
		s.grant(request, client, addr)
	}
}

func (s *server) grant(request *dhcpmsg.Message, client dot11.MAC, addr netip.Addr) {
	now := s.proc.Now()
	claimed := s.Pool.claim(client, addr, now, now+s.Lease)
	if !claimed {
		s.nak(request, "address in use")
		return
	}
	s.reply(request, dhcpmsg.Ack, addr)
}

func (s *server) discover(request *dhcpmsg.Message, client dot11.MAC) {
	now := s.proc.Now()
	addr, ok := netip.Addr{}, !says(s.Exhausted)
	if ok {
		addr, ok = s.Pool.offer(client, now)
	}
	switch {
	case !ok:
		s.proc.Trace(&tpNoReply, "DHCPDISCOVER from %v: no address available", client)
		s.proc.Logger("dnsmasq").Warn("no address available", zap.Stringer("client", client))
	case s.RapidCommit && request.Options.Has(dhcpmsg.RapidCommit):
		s.Pool.claim(client, addr, now, now+s.Lease)
		s.reply(request, dhcpmsg.Ack, addr)
	default:
		s.reply(request, dhcpmsg.Offer, addr)
	}
}

func (s *server) answer(request *dhcpmsg.Message, kind dhcpmsg.Kind, addr netip.Addr) *dhcpmsg.Message {
	return &dhcpmsg.Message{
		Op: dhcpmsg.BootReply, ID: request.ID, Broadcast: request.Broadcast, Client: request.Client, YourAddr: addr,
		Options: dhcpmsg.Options{
			dhcpmsg.MessageType: {byte(kind)}, dhcpmsg.ServerIdentifier: s.Pool.gateway.Addr().AsSlice(),
		},
	}
}

func (s *server) nak(request *dhcpmsg.Message, why string) {
	reply := s.answer(request, dhcpmsg.Nak, netip.IPv4Unspecified())
	reply.Options[dhcpmsg.ErrorMessage] = []byte(why)
	s.proc.Logger("dnsmasq").Info("DHCPNAK " + why)
	s.send(reply, why)
}

func (s *server) reply(request *dhcpmsg.Message, kind dhcpmsg.Kind, addr netip.Addr) {
	gateway := s.Pool.gateway.Addr().AsSlice()
	reply := s.answer(request, kind, addr)
	reply.Options.SetDuration(dhcpmsg.LeaseTime, s.Lease)
	reply.Options[dhcpmsg.SubnetMask] = net.CIDRMask(s.Pool.gateway.Bits(), 32)
	reply.Options[dhcpmsg.Router] = gateway
	reply.Options[dhcpmsg.DomainNameServer] = gateway
	if s.PortalAPI != "" && request.Options.Requests(dhcpmsg.CaptivePortal) {
		reply.Options[dhcpmsg.CaptivePortal] = []byte(s.PortalAPI)
	}
	if kind == dhcpmsg.Ack && request.Kind() == dhcpmsg.Discover {
		reply.Options[dhcpmsg.RapidCommit] = nil
	}
	if kind == dhcpmsg.Ack && s.OnGrant != nil {
		s.OnGrant(addr)
	}
	s.send(reply, addr.String())
}

func (s *server) send(reply *dhcpmsg.Message, detail string) {
	// RFC 2131 4.1: a refusal is broadcast, as is the reply to a client that asks for that.
	to, via := reply.YourAddr, reply.Client
	if reply.Kind() == dhcpmsg.Nak || reply.Broadcast {
		to, via = inet.Broadcast(), dot11.Broadcast()
	}
	payload := reply.Bytes()
	s.proc.TraceWire(&tpReply, trace.Wire{Protocol: trace.DHCP, Bytes: payload}, "DHCP%v %s", reply.Kind(),
		detail)
	if err := s.port.Send(payload, to, dhcpmsg.ClientPort, via); err != nil {
		s.proc.Logger("dnsmasq").Warn("cannot send the reply", zap.Error(err))
	}
}
