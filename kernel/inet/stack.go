// Package inet is a host's IPv4: ARP, ICMP, UDP, TCP, and a gateway's forwarding and masquerading.
//
// It models net/ipv4 in Linux. A socket belongs to one interface, as if bound to its device. There are no fragments
// and no loopback interface, and TCP has no TIME-WAIT, selective acknowledgements or congestion control.
// Programs under `wifistack exec` use the host kernel's TCP/IP instead.
//
// TCP's states, windows, reassembly and timing of retransmissions are those of lneto's tcp.Handler and rto.Timer,
// which have no goroutine or clock. Its Conn and Listener poll under locks, so this package has its own, which wait
// through the scheduler. It also adds what the handler lacks: repeating a SYN or a FIN, giving up, answering
// keep-alives, taking a segment that overlaps old data or whose data must wait, recovering from a burst of losses,
// and keeping what arrived before a reset.
package inet

import (
	"fmt"
	"net/netip"
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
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
	owners     []*sim.Process // the living processes that have used TCP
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
		return nil, fmt.Errorf("interface %s: %w", name, linux.ENODEV)
	}
	for _, i := range s.interfaces {
		if i.dev == dev {
			return i, nil
		}
	}
	i := &Interface{stack: s, dev: dev}
	i.detach = dev.OnReceiveIf(i.mayWant, i.receive)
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

// Interface is a network interface's address, neighbours and sockets.
type Interface struct {
	stack     *Stack
	dev       *netdev.Device
	detach    func()
	addr      netip.Prefix
	gateway   netip.Addr
	virtual   dot11.MAC
	resolvers []netip.Addr

	neighbours map[netip.Addr]*neighbour
	ports      map[Port]*Binding
	lastID     uint16
	monitor    *NeighbourMonitor
	tcp        *sockets
	forwarder  *forwarder
	firewall   Firewall
	ignoreARP  func() bool
	noARP      bool
}

// SetAddr gives the interface an address and, if gateway is valid, a default route.
func (i *Interface) SetAddr(addr netip.Prefix, gateway netip.Addr) {
	changed, moved := addr != i.addr, addr.Addr() != i.addr.Addr()
	i.addr, i.gateway = addr, gateway
	if moved {
		i.resolvers = nil
		// Android destroys the sockets of an address that is removed.
		for _, c := range i.conns() {
			c.fail(linux.ECONNABORTED)
		}
	}
	if changed {
		i.forgetNeighbours()
		i.stack.addrChanged()
	}
}

// ClearAddr removes the address and the route.
func (i *Interface) ClearAddr() { i.SetAddr(netip.Prefix{}, netip.Addr{}) }

// Addr returns the interface's address, which is not valid if it has none.
func (i *Interface) Addr() netip.Prefix { return i.addr }

// Gateway returns where the default route leads, which is not valid if there is none.
func (i *Interface) Gateway() netip.Addr { return i.gateway }

// SetResolvers notes the DNS servers that go with the interface's address. The kernel only keeps them for programs
// to read, as in Linux's /proc/net/pnp. On Android, netd does.
func (i *Interface) SetResolvers(servers []netip.Addr) { i.resolvers = slices.Clone(servers) }

// Resolvers returns the DNS servers of the interface's network.
func (i *Interface) Resolvers() []netip.Addr { return slices.Clone(i.resolvers) }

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

// mayWant is false for a broadcast to a port that nobody has bound, such as a neighbour's DHCP request. On a large
// network that is most of what a host hears, and it is not worth a copy.
func (i *Interface) mayWant(frame []byte) bool {
	eth, ok := parseEthernet(frame)
	if !ok || !eth.dst.IsGroup() || eth.etherType != linux.ETH_P_IP || i.firewall != nil {
		return true
	}
	packet, ok := parseIPv4(eth.payload)
	if !ok || packet.protocol != protocolUDP || packet.dst != Broadcast() || len(packet.payload) < udpHeaderLen {
		return true
	}
	_, to := packet.ends()
	return i.binding(Port(to.Port())) != nil
}

func (i *Interface) receive(frame []byte) {
	eth, ok := parseEthernet(frame)
	if !ok || i.dev.Link() != netdev.Ethernet || eth.dst != i.MAC() && !eth.dst.IsGroup() {
		return
	}
	switch eth.etherType {
	case linux.ETH_P_ARP:
		i.receiveARP(eth.payload)
	case linux.ETH_P_IP:
		if packet, ok := parseIPv4(eth.payload); ok {
			i.receiveIP(packet, eth.dst.IsGroup())
		}
	}
}

func (i *Interface) receiveIP(packet ipv4, broadcast bool) {
	forwarded := !broadcast && i.forward(packet)
	if forwarded {
		return
	}
	allowed := i.filter(packet)
	switch {
	case !allowed:
	case packet.protocol == protocolUDP:
		i.receiveUDP(packet)
	case !i.isLocal(packet.dst):
	case packet.protocol == protocolICMP:
		i.receiveICMP(packet)
	case packet.protocol == protocolTCP && !broadcast:
		i.receiveTCP(packet)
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
		i.receive(ethernet{i.MAC(), i.MAC(), linux.ETH_P_IP, bytes}.marshal())
		return nil
	default:
		hop, err := i.nextHop(packet.dst)
		if err != nil {
			return err
		}
		return i.sendToNeighbour(hop, bytes)
	}
	return i.transmit(to, linux.ETH_P_IP, bytes)
}

func (i *Interface) transmit(to dot11.MAC, etherType uint16, payload []byte) error {
	return i.dev.Transmit(ethernet{to, i.MAC(), etherType, payload}.marshal())
}

// Broadcast returns 255.255.255.255.
func Broadcast() netip.Addr { return netip.AddrFrom4([4]byte{255, 255, 255, 255}) }
