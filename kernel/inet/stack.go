// Package inet is as much of IPv4 as Wi-Fi needs to show that a link works:
// ARP, ICMP echo and the UDP that DHCP runs on.
//
// It models net/ipv4 in Linux, without TCP, fragments or forwarding. Programs
// under `wifistack exec` use the host kernel's TCP/IP instead.
package inet

import (
	"fmt"
	"net/netip"
	"slices"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/sim"
)

// Stack is a host's IPv4 stack.
type Stack struct {
	kernel     *sim.Process
	ns         *netdev.Namespace
	interfaces []*Interface
	pings      pings
	watchers   []*addrWatcher
	lastPort   Port
}

// New returns a stack that serves the interfaces of ns.
func New(kernel *sim.Process, ns *netdev.Namespace) *Stack {
	s := &Stack{kernel: kernel, ns: ns}
	ns.Watch(s.deviceChanged)
	return s
}

// Interface returns the IP side of the named network interface.
func (s *Stack) Interface(name string) (*Interface, error) {
	dev := s.ns.ByName(name)
	if dev == nil {
		return nil, fmt.Errorf("interface %s: %w", name, unix.ENODEV)
	}
	for _, i := range s.interfaces {
		if i.dev == dev {
			return i, nil
		}
	}
	i := &Interface{stack: s, dev: dev}
	i.detach = dev.OnReceive(i.receive)
	s.interfaces = append(s.interfaces, i)
	return i, nil
}

func (s *Stack) deviceChanged(dev *netdev.Device, change netdev.Change) {
	for n, i := range s.interfaces {
		if i.dev != dev {
			continue
		}
		// The link may now lead to other neighbours.
		i.forgetNeighbours()
		if change == netdev.Unregistered {
			i.detach()
			s.interfaces = slices.Delete(s.interfaces, n, n+1)
			i.ClearAddr()
		}
		return
	}
}

// Interface is a network interface's address, neighbours and UDP ports.
type Interface struct {
	stack   *Stack
	dev     *netdev.Device
	detach  func()
	addr    netip.Prefix
	gateway netip.Addr
	virtual dot11.MAC

	neighbours map[netip.Addr]*neighbour
	ports      map[Port]*Binding
	lastID     uint16
	monitor    *NeighbourMonitor
}

// SetAddr gives the interface an address and, if gateway is valid, a default route.
func (i *Interface) SetAddr(addr netip.Prefix, gateway netip.Addr) {
	changed := addr != i.addr
	i.addr, i.gateway = addr, gateway
	if changed {
		i.forgetNeighbours()
		i.stack.addrChanged()
	}
}

// ClearAddr removes the address and the route.
func (i *Interface) ClearAddr() { i.SetAddr(netip.Prefix{}, netip.Addr{}) }

// Addr returns the interface's address, which is not valid if it has none.
func (i *Interface) Addr() netip.Prefix { return i.addr }

// SetVirtualMAC makes the stack use mac in place of the interface's own address.
// The routers of one network share one, so that a roaming client's ARP entry
// for its gateway stays good.
func (i *Interface) SetVirtualMAC(mac dot11.MAC) { i.virtual = mac }

// MAC returns the hardware address that the stack uses.
func (i *Interface) MAC() dot11.MAC {
	if i.virtual.IsZero() {
		return i.dev.Addr()
	}
	return i.virtual
}

func (i *Interface) isLocal(addr netip.Addr) bool { return addr == i.addr.Addr() }

func (i *Interface) receive(frame []byte) {
	eth, ok := parseEthernet(frame)
	if !ok || i.dev.Link() != netdev.Ethernet || eth.dst != i.MAC() && !eth.dst.IsGroup() {
		return
	}
	switch eth.etherType {
	case unix.ETH_P_ARP:
		i.receiveARP(eth.payload)
	case unix.ETH_P_IP:
		packet, ok := parseIPv4(eth.payload)
		switch {
		case ok && packet.protocol == unix.IPPROTO_UDP:
			i.receiveUDP(packet)
		case ok && packet.protocol == unix.IPPROTO_ICMP && packet.dst == i.addr.Addr():
			i.receiveICMP(packet)
		}
	}
}

// send transmits a packet to the hardware address to, or if that is zero, routes it.
func (i *Interface) send(packet ipv4, to dot11.MAC) error {
	i.lastID++
	bytes := packet.marshal(i.lastID)
	switch {
	case !to.IsZero():
	case packet.dst == Broadcast():
		to = dot11.Broadcast()
	case packet.dst == i.addr.Addr():
		i.receive(ethernet{i.MAC(), i.MAC(), unix.ETH_P_IP, bytes}.marshal())
		return nil
	default:
		hop, err := i.nextHop(packet.dst)
		if err != nil {
			return err
		}
		return i.sendToNeighbour(hop, bytes)
	}
	return i.transmit(to, unix.ETH_P_IP, bytes)
}

func (i *Interface) transmit(to dot11.MAC, etherType uint16, payload []byte) error {
	return i.dev.Transmit(ethernet{to, i.MAC(), etherType, payload}.marshal())
}

// Broadcast returns 255.255.255.255.
func Broadcast() netip.Addr { return netip.AddrFrom4([4]byte{255, 255, 255, 255}) }
