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

	"github.com/insomniacslk/dhcp/dhcpv4"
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
	s.port, err = iface.BindUDP(p, dhcpv4.ServerPort, func(payload []byte) {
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
		request, err := dhcpv4.FromBytes(payload)
		if err != nil || request.OpCode != dhcpv4.OpcodeBootRequest || len(request.ClientHWAddr) != len(dot11.MAC{}) {
			continue
		}
		client := dot11.MAC(request.ClientHWAddr)
		if !client.IsZero() && !client.IsGroup() && !says(s.Ignore) {
			s.handle(request, client)
		}
	}
}

func says(hook func() bool) bool { return hook != nil && hook() }

func (s *server) handle(request *dhcpv4.DHCPv4, client dot11.MAC) {
	now := s.proc.Now()
	if chosen := request.ServerIdentifier(); chosen != nil && dhcpmsg.Addr(chosen) != s.Pool.gateway.Addr() {
		return
	}
	switch request.MessageType() {
	case dhcpv4.MessageTypeDiscover:
		s.discover(request, client)
	case dhcpv4.MessageTypeRequest:
		s.request(request, client)
	case dhcpv4.MessageTypeRelease:
		s.Pool.disown(client, now)
	case dhcpv4.MessageTypeDecline: // the client found it in use
		s.proc.Trace(&tpNoReply, "DHCPDECLINE %v from %v: set aside for %v", request.RequestedIPAddress(), client,
			s.Lease)
		s.Pool.disown(client, now+s.Lease)
	default:
	}
}

func (s *server) request(request *dhcpv4.DHCPv4, client dot11.MAC) {
	addr := dhcpmsg.Addr(request.RequestedIPAddress())
	if !addr.IsValid() {
		addr = dhcpmsg.Addr(request.ClientIPAddr)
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

func (s *server) grant(request *dhcpv4.DHCPv4, client dot11.MAC, addr netip.Addr) {
	now := s.proc.Now()
	claimed := s.Pool.claim(client, addr, now, now+s.Lease)
	if !claimed {
		s.nak(request, "address in use")
		return
	}
	s.reply(request, dhcpv4.MessageTypeAck, addr)
}

func (s *server) discover(request *dhcpv4.DHCPv4, client dot11.MAC) {
	now := s.proc.Now()
	addr, ok := netip.Addr{}, !says(s.Exhausted)
	if ok {
		addr, ok = s.Pool.offer(client, now)
	}
	switch {
	case !ok:
		s.proc.Trace(&tpNoReply, "DHCPDISCOVER from %v: no address available", client)
		s.proc.Logger("dnsmasq").Warn("no address available", zap.Stringer("client", client))
	case s.RapidCommit && request.Options.Has(dhcpv4.OptionRapidCommit):
		s.Pool.claim(client, addr, now, now+s.Lease)
		s.reply(request, dhcpv4.MessageTypeAck, addr)
	default:
		s.reply(request, dhcpv4.MessageTypeOffer, addr)
	}
}

func (s *server) answer(request *dhcpv4.DHCPv4, kind dhcpv4.MessageType, addr netip.Addr) *dhcpv4.DHCPv4 {
	return &dhcpv4.DHCPv4{
		OpCode: dhcpv4.OpcodeBootReply, HWType: request.HWType, TransactionID: request.TransactionID,
		Flags: request.Flags, ClientHWAddr: request.ClientHWAddr, YourIPAddr: addr.AsSlice(),
		Options: dhcpv4.OptionsFromList(
			dhcpv4.OptMessageType(kind), dhcpv4.OptServerIdentifier(s.Pool.gateway.Addr().AsSlice())),
	}
}

func (s *server) nak(request *dhcpv4.DHCPv4, why string) {
	reply := s.answer(request, dhcpv4.MessageTypeNak, netip.IPv4Unspecified())
	reply.UpdateOption(dhcpv4.OptMessage(why))
	s.proc.Logger("dnsmasq").Info("DHCPNAK " + why)
	s.send(reply, why)
}

func (s *server) reply(request *dhcpv4.DHCPv4, kind dhcpv4.MessageType, addr netip.Addr) {
	gateway := net.IP(s.Pool.gateway.Addr().AsSlice())
	reply := s.answer(request, kind, addr)
	reply.UpdateOption(dhcpv4.OptIPAddressLeaseTime(s.Lease))
	reply.UpdateOption(dhcpv4.OptSubnetMask(net.CIDRMask(s.Pool.gateway.Bits(), 32)))
	reply.UpdateOption(dhcpv4.OptRouter(gateway))
	reply.UpdateOption(dhcpv4.OptDNS(gateway))
	if s.PortalAPI != "" && request.IsOptionRequested(dhcpv4.OptionURL) {
		reply.UpdateOption(dhcpv4.OptGeneric(dhcpv4.OptionURL, []byte(s.PortalAPI)))
	}
	if kind == dhcpv4.MessageTypeAck && request.MessageType() == dhcpv4.MessageTypeDiscover {
		reply.UpdateOption(dhcpv4.OptGeneric(dhcpv4.OptionRapidCommit, nil))
	}
	if kind == dhcpv4.MessageTypeAck && s.OnGrant != nil {
		s.OnGrant(addr)
	}
	s.send(reply, addr.String())
}

func (s *server) send(reply *dhcpv4.DHCPv4, detail string) {
	// RFC 2131 4.1: a refusal is broadcast, as is the reply to a client that asks for that.
	to, via := dhcpmsg.Addr(reply.YourIPAddr), dot11.MAC(reply.ClientHWAddr)
	if reply.MessageType() == dhcpv4.MessageTypeNak || reply.IsBroadcast() {
		to, via = inet.Broadcast(), dot11.Broadcast()
	}
	payload := reply.ToBytes()
	s.proc.TraceWire(&tpReply, trace.Wire{Protocol: trace.DHCP, Bytes: payload}, "DHCP%v %s", reply.MessageType(),
		detail)
	if err := s.port.Send(payload, to, dhcpv4.ClientPort, via); err != nil {
		s.proc.Logger("dnsmasq").Warn("cannot send the reply", zap.Error(err))
	}
}
