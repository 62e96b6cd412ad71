// Package dnsmasq is the DHCP server (RFC 2131) of routers and of a phone's hotspot.
//
// It stands for dnsmasq, which netd starts for tethering, run as authoritative.
// It departs from it by serving no DNS, so its leases name no DNS server.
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
	"github.com/wifistack/wifistack/kernel/inet"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/trace"
)

var tpReply = trace.Point{
	Layer: trace.Netd, Dir: trace.Down, Name: "dhcp_reply", Source: "dnsmasq: src/rfc2131.c",
	Doc: "The access point's DHCP server answers: OFFER proposes an address, ACK grants it and NAK refuses it.",
}

// Config describes a server.
type Config struct {
	Pool *Pool
	// Lease is how long an address is granted for. The default is an hour.
	Lease time.Duration
	// Ignore, if set, is asked about each request. True leaves it unanswered.
	Ignore func() bool
	// RapidCommit grants an address in answer to a DISCOVER that asks for that (RFC 4039).
	RapidCommit bool
}

type server struct {
	Config
	proc    *sim.Process
	port    *inet.Binding
	stopped bool
}

// maxBacklog bounds the requests that a hung server piles up.
const maxBacklog = 1024

// Start serves DHCP on iface until p ends. The interface should have the pool's
// gateway address.
func Start(p *sim.Process, iface *inet.Interface, config Config) error {
	_, err := Serve(p, iface, config)
	return err
}

// Serve is [Start] for a server that may end before p does. stop frees its port and ends its task.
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
	return func() {
		s.stopped = true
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
		if !client.IsZero() && !client.IsGroup() && (s.Ignore == nil || !s.Ignore()) {
			s.handle(request, client)
		}
	}
}

func (s *server) handle(request *dhcpv4.DHCPv4, client dot11.MAC) {
	now := s.proc.Now()
	if chosen := request.ServerIdentifier(); chosen != nil && dhcpmsg.Addr(chosen) != s.Pool.gateway.Addr() {
		return
	}
	switch request.MessageType() {
	case dhcpv4.MessageTypeDiscover:
		s.discover(request, client)
	case dhcpv4.MessageTypeRequest:
		addr := dhcpmsg.Addr(request.RequestedIPAddress())
		if !addr.IsValid() {
			addr = dhcpmsg.Addr(request.ClientIPAddr)
		}
		if s.Pool.claim(client, addr, now, now+s.Lease) {
			s.reply(request, dhcpv4.MessageTypeAck, addr)
		} else {
			s.reply(request, dhcpv4.MessageTypeNak, netip.IPv4Unspecified())
		}
	case dhcpv4.MessageTypeRelease:
		s.Pool.disown(client, now)
	case dhcpv4.MessageTypeDecline: // the client found it in use
		s.Pool.disown(client, now+s.Lease)
	default:
	}
}

func (s *server) discover(request *dhcpv4.DHCPv4, client dot11.MAC) {
	now := s.proc.Now()
	addr, ok := s.Pool.offer(client, now)
	switch {
	case !ok:
		s.proc.Logger("dnsmasq").Warn("no address available", zap.Stringer("client", client))
	case s.RapidCommit && request.Options.Has(dhcpv4.OptionRapidCommit):
		s.Pool.claim(client, addr, now, now+s.Lease)
		s.reply(request, dhcpv4.MessageTypeAck, addr)
	default:
		s.reply(request, dhcpv4.MessageTypeOffer, addr)
	}
}

func (s *server) reply(request *dhcpv4.DHCPv4, kind dhcpv4.MessageType, addr netip.Addr) {
	gateway := net.IP(s.Pool.gateway.Addr().AsSlice())
	reply := &dhcpv4.DHCPv4{
		OpCode: dhcpv4.OpcodeBootReply, HWType: request.HWType, TransactionID: request.TransactionID,
		Flags: request.Flags, ClientHWAddr: request.ClientHWAddr, YourIPAddr: addr.AsSlice(),
		Options: dhcpv4.OptionsFromList(dhcpv4.OptMessageType(kind), dhcpv4.OptServerIdentifier(gateway)),
	}
	// RFC 2131 4.1: a refusal is broadcast, as is the reply to a client that asks for that.
	to, via := addr, dot11.MAC(request.ClientHWAddr)
	if kind == dhcpv4.MessageTypeNak || request.IsBroadcast() {
		to, via = inet.Broadcast(), dot11.Broadcast()
	}
	if kind != dhcpv4.MessageTypeNak {
		reply.UpdateOption(dhcpv4.OptIPAddressLeaseTime(s.Lease))
		reply.UpdateOption(dhcpv4.OptSubnetMask(net.CIDRMask(s.Pool.gateway.Bits(), 32)))
		reply.UpdateOption(dhcpv4.OptRouter(gateway))
	}
	if kind == dhcpv4.MessageTypeAck && request.MessageType() == dhcpv4.MessageTypeDiscover {
		reply.UpdateOption(dhcpv4.OptGeneric(dhcpv4.OptionRapidCommit, nil))
	}
	payload := reply.ToBytes()
	s.proc.TraceWire(&tpReply, trace.Wire{Protocol: trace.DHCP, Bytes: payload}, "DHCP%v %v", kind, addr)
	if err := s.port.Send(payload, to, dhcpv4.ClientPort, via); err != nil {
		s.proc.Logger("dnsmasq").Warn("cannot send the reply", zap.Error(err))
	}
}
