// Package ipserver gives a hotspot's interface a subnet, serves DHCP and DNS there, and passes on the phone's
// uplink, as Android 15 does.
//
// It models IpServer and PrivateAddressCoordinator in packages/modules/Connectivity/Tethering. It departs from them
// by being no state machine, by asking for the upstream interface at each packet, where Android is told of changes,
// and by choosing a new subnet at each start, where Android keeps the last until it reboots. Its DHCP server is
// [dnsmasq], not the network stack's own.
package ipserver

import (
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"time"

	"go.uber.org/zap"

	"github.com/wifistack/wifistack/kernel/inet"
	"github.com/wifistack/wifistack/native/netd/dnsmasq"
	"github.com/wifistack/wifistack/sim"
)

const leaseTime = time.Hour

// Server serves one interface.
type Server struct {
	proc     *sim.Process
	name     string
	iface    *inet.Interface
	stopDHCP func()
	unwatch  func()

	upstream       func() *inet.Interface
	stopForwarding func()
}

// Start gives the interface an address in a private /24 that no other interface's subnet overlaps, and hands out
// the rest of it. If another interface later joins an overlapping subnet, the server moves. It does not wait.
func Start(p *sim.Process, stack *inet.Stack, iface string) (*Server, error) {
	ip, err := stack.Interface(iface)
	if err != nil {
		return nil, fmt.Errorf("serve IP: %w", err)
	}
	s := &Server{proc: p, name: iface, iface: ip, stopDHCP: func() {}}
	s.upstream = func() *inet.Interface { return nil }
	err = s.configureIPv4()
	if err != nil {
		return nil, fmt.Errorf("serve IP on %s: %w", iface, err)
	}
	s.stopForwarding = ip.Forward(p, inet.Forwarding{Upstream: s.findUpstream, Masquerade: true})
	s.unwatch = stack.WatchAddrs(p, s.checkForConflict)
	return s, nil
}

// Share lets the hotspot's guests use whichever network upstream returns, which is nil while the phone has none.
// A local-only hotspot does without, so that its guests reach nothing but the phone. upstream must not wait.
func (s *Server) Share(upstream func() *inet.Interface) { s.upstream = upstream }

func (s *Server) findUpstream() *inet.Interface { return s.upstream() }

// Addr returns the hotspot's own address, which is not valid once it has stopped.
func (s *Server) Addr() netip.Prefix { return s.iface.Addr() }

// Stop ends all that and takes the address off. It does not wait. The interface may be gone, and the server stopped.
func (s *Server) Stop() {
	if s.unwatch == nil {
		return
	}
	s.proc.Trace(traceStop, "%s", s.name)
	s.unwatch()
	s.unwatch = nil
	s.stopForwarding()
	s.stopDHCP()
	s.iface.ClearAddr()
}

func (s *Server) configureIPv4() error {
	addr, ok := downstreamAddress(s.proc.Rand().Uint32(), s.iface.OtherAddrs())
	if !ok {
		return errors.New("other interfaces use every private subnet; disconnect one of them")
	}
	config := dnsmasq.Config{Pool: dnsmasq.NewPool(addr), Lease: leaseTime, RapidCommit: true, Upstream: s.findUpstream}
	stop, err := dnsmasq.Serve(s.proc, s.iface, config)
	if err != nil {
		return err
	}
	s.stopDHCP = stop
	s.proc.Trace(traceConfigure, "%v on %s", addr, s.name)
	s.proc.Logger("IpServer").Info("serving " + addr.String() + " on " + s.name)
	s.iface.SetAddr(addr, netip.Addr{})
	return nil
}

func (s *Server) checkForConflict() {
	if !slices.ContainsFunc(s.iface.OtherAddrs(), s.Addr().Overlaps) {
		return
	}
	s.proc.Trace(traceConflict, "%v is now in use on another interface", s.Addr().Masked())
	s.stopDHCP()
	s.iface.ClearAddr()
	err := s.configureIPv4()
	if err != nil {
		s.proc.Logger("IpServer").Error("cannot move "+s.name+" to another subnet", zap.Error(err))
	}
}
