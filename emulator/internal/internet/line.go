package internet

import (
	"fmt"
	"net/netip"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/kernel/inet"
	"github.com/wifistack/wifistack/kernel/netdev"
)

const (
	// wan0 is the interface at each end of a line.
	wan0 = "wan0"
	// Delay is how long a packet takes between a router and the internet.
	Delay = 5 * time.Millisecond
	// destinationOffset is where an Ethernet frame with IPv4 has the address that it is for.
	destinationOffset = 30
)

// Line is one router's link to a site.
type Line struct {
	site   *Site
	dev    *netdev.Device
	iface  *inet.Interface
	policy func() Policy
}

// Connect gives a router a wan0, with an address, a default route and a DNS server. policy is asked for each packet.
func (s *Site) Connect(ns *netdev.Namespace, stack *inet.Stack, policy func() Policy) (*Line, error) {
	dev, iface, err := plug(ns, stack, s.sendToSite)
	if err != nil {
		return nil, fmt.Errorf("connect to the emulated internet: %w", err)
	}
	provider := providerAddr()
	s.lastLine = s.lastLine.Next()
	iface.SetAddr(netip.PrefixFrom(s.lastLine, provider.Bits()), provider.Addr())
	iface.SetResolvers([]netip.Addr{provider.Addr()})
	s.lines[s.lastLine] = &Line{site: s, dev: dev, iface: iface, policy: policy}
	return s.lines[s.lastLine], nil
}

// Interface returns the router's end.
func (l *Line) Interface() *inet.Interface { return l.iface }

// Close takes the router's wan0 away.
func (l *Line) Close() {
	delete(l.site.lines, l.iface.Addr().Addr())
	l.dev.Unregister()
}

// lineTo finds the way to a router or to a station.
func (s *Site) lineTo(addr netip.Addr) (dot11.MAC, *Line) {
	if line := s.lines[addr]; line != nil {
		return dot11.MAC{}, line
	}
	return s.Locate(addr)
}

func (s *Site) sendToSite(frame []byte) { s.proc.AfterFunc(Delay, func() { s.dev.Receive(frame) }) }

// sendToRouter looks for the station only on arrival, as it may roam meanwhile.
func (s *Site) sendToRouter(frame []byte) {
	s.proc.AfterFunc(Delay, func() {
		_, line := s.lineTo(netip.AddrFrom4([4]byte(frame[destinationOffset:])))
		if line != nil {
			line.dev.Receive(frame)
		}
	})
}

// modem is the driver of a wan0.
type modem func(frame []byte)

func (modem) Open() error { return nil }

func (modem) Stop() {}

func (send modem) Transmit(frame []byte) { send(frame) }

// plug adds a wan0. Like a PPP link it has no ARP, so all have one hardware address.
func plug(ns *netdev.Namespace, stack *inet.Stack, send modem) (*netdev.Device, *inet.Interface, error) {
	dev, err := ns.Register(wan0, dot11.MAC{0x02, 0, 0xfd, 0, 0, 1}, send)
	if err != nil {
		return nil, nil, err
	}
	iface, err := stack.Interface(wan0)
	if err != nil {
		return nil, nil, err
	}
	iface.DisableARP()
	err = dev.SetUp(true)
	dev.SetCarrier(true)
	return dev, iface, err
}
