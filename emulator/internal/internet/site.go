// Package internet is what lies behind the routers of one network: a provider's resolver, a captive portal, and
// every host of the web.
//
// All of it is one emulated host that takes any public address for its own, so no packet or lookup has anywhere
// else to go. The portal models openNDS, standing behind the routers as a hotel's controller does: they share its
// sign-ins, and as they route to it without masquerading, a connection outlives a roam.
package internet

import (
	"crypto/tls"
	"fmt"
	"net/netip"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/dnsmsg"
	"github.com/wifistack/wifistack/internal/pki"
	"github.com/wifistack/wifistack/kernel/inet"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/sim"
)

// Config describes a site.
type Config struct {
	// Network is the name that the portal's pages show.
	Network dot11.SSID
	// Authority signs for the web's hosts.
	Authority func() *pki.Authority
	// Locate returns the station that has an address, and the line of its router, or nil if there is no way to it.
	Locate func(netip.Addr) (dot11.MAC, *Line)
}

// Policy is what a router's stations get.
type Policy struct {
	Uplink worldfile.Uplink
	// API has the portal serve RFC 8908's API.
	API bool
	// Session is how long a sign-in lasts. Zero is for ever.
	Session time.Duration
}

// Site is the internet as one network's routers reach it.
type Site struct {
	Config
	proc *sim.Process
	ns   netdev.Namespace
	dev  *netdev.Device
	dns  *inet.Binding

	lines     map[netip.Addr]*Line
	lastLine  netip.Addr
	signIns   map[dot11.MAC]time.Duration // when each ends
	certified map[string]*tls.Certificate
}

// providerAddr is the site's own address, in the range that RFC 6598 keeps for providers. Its resolver is there.
func providerAddr() netip.Prefix {
	return netip.PrefixFrom(netip.AddrFrom4([4]byte{100, 64, 0, 1}), 10)
}

// Start runs a site on a host of its own.
func Start(host *sim.Host, config Config) (*Site, error) {
	s := &Site{
		Config: config, proc: host.Spawn("internet", 0), lastLine: providerAddr().Addr(),
		lines: map[netip.Addr]*Line{}, signIns: map[dot11.MAC]time.Duration{}, certified: map[string]*tls.Certificate{},
	}
	err := s.start(inet.New(host.Kernel(), &s.ns))
	if err != nil {
		return nil, fmt.Errorf("start the emulated internet: %w", err)
	}
	return s, nil
}

// Close ends the site, with its connections and its sign-ins. Its lines must be closed first.
func (s *Site) Close() { s.proc.Host().Shutdown() }

func (s *Site) start(stack *inet.Stack) error {
	dev, iface, err := plug(&s.ns, stack, s.sendToRouter)
	if err != nil {
		return err
	}
	s.dev = dev
	iface.SetAddr(providerAddr(), providerAddr().Addr().Next()) // whichever router it is, sendToRouter finds it
	iface.AnswerForAll(s.judge)
	s.dns, err = iface.ListenUDP(s.proc, dnsmsg.Port, s.resolve)
	if err != nil {
		return err
	}
	for _, port := range []inet.Port{httpPort, httpsPort} {
		listener, err := iface.ListenTCP(s.proc, port)
		if err != nil {
			return err
		}
		s.proc.Go("accept", func() { s.accept(listener) })
	}
	return nil
}

// visitor is who sent a packet.
type visitor struct {
	Policy
	addr netip.Addr
	mac  dot11.MAC // zero for a router itself
}

func (s *Site) visitor(addr netip.Addr) visitor {
	v := visitor{addr: addr, Policy: Policy{Uplink: worldfile.UplinkOffline}}
	var line *Line
	v.mac, line = s.lineTo(addr)
	if line != nil {
		v.Policy = line.policy()
	}
	return v
}

// judge is the firewall.
func (s *Site) judge(transport inet.Transport, from, to netip.AddrPort) inet.Verdict {
	dst := to.Addr()
	if dst.IsPrivate() || providerAddr().Contains(dst) && dst != providerAddr().Addr() {
		return inet.Unroutable
	}
	lookup := transport == inet.UDP && to.Port() == dnsmsg.Port
	// HTTP is let in only to be redirected.
	if lookup || dst == portalAddr() || transport == inet.TCP && to.Port() == httpPort {
		return inet.Accept
	}
	why, captive := s.captive(s.visitor(from.Addr()))
	if !captive {
		return inet.Accept
	}
	target := to.String()
	if transport == inet.ICMP {
		target = dst.String()
	}
	s.proc.Trace(&traceBlocked, "%v may not reach %s: %s", from.Addr(), target, why)
	return inet.Reject
}
