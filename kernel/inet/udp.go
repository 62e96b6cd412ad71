package inet

import (
	"encoding/binary"
	"fmt"
	"maps"
	"net/netip"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/sim"
)

const udpHeaderLen = 8

// Port is a UDP or TCP port.
type Port uint16

// Linux's ip_local_port_range.
const (
	firstEphemeral = 32768
	ephemeralPorts = 28232
)

// ephemeralPort returns a port that is not taken. Ports go round from a random start, so none is soon used again.
func (i *Interface) ephemeralPort(taken func(Port) bool) (Port, error) {
	s := i.stack
	if s.lastPort == 0 {
		s.lastPort = Port(firstEphemeral + s.kernel.Rand().IntN(ephemeralPorts))
	}
	for range ephemeralPorts {
		s.lastPort = firstEphemeral + (s.lastPort-firstEphemeral+1)%ephemeralPorts
		if !taken(s.lastPort) {
			return s.lastPort, nil
		}
	}
	return 0, linux.EADDRNOTAVAIL
}

// Datagram is what a UDP port receives.
type Datagram struct {
	From, To netip.AddrPort
	Payload  []byte
}

// Binding is a UDP port on one interface.
type Binding struct {
	iface  *Interface
	owner  *sim.Process
	port   Port
	handle func(Datagram)
	// raw marks one that stands for a DHCP program's packet socket.
	raw         bool
	unreachable func(error)
}

// BindUDP has handle called with each datagram for port, until the binding is
// closed or its owner ends. handle must not wait. As DHCP needs, it works before
// the interface has an address, and gets datagrams whatever address they are for.
func (i *Interface) BindUDP(owner *sim.Process, port Port, handle func(payload []byte)) (*Binding, error) {
	return i.bind(&Binding{owner: owner, port: port, raw: true, handle: func(d Datagram) { handle(d.Payload) }})
}

// ListenUDP has handle called with each datagram for port at this host's address, until the binding is closed or
// its owner ends. Port 0 takes a free one. handle must not wait.
func (i *Interface) ListenUDP(owner *sim.Process, port Port, handle func(Datagram)) (*Binding, error) {
	if port == 0 {
		var err error
		port, err = i.ephemeralPort(func(p Port) bool { return i.binding(p) != nil })
		if err != nil {
			return nil, fmt.Errorf("a UDP port on %s: %w", i.dev.Name(), err)
		}
	}
	return i.bind(&Binding{owner: owner, port: port, handle: handle})
}

func (i *Interface) bind(b *Binding) (*Binding, error) {
	if i.binding(b.port) != nil {
		return nil, fmt.Errorf("UDP port %d on %s: %w", b.port, i.dev.Name(), linux.EADDRINUSE)
	}
	if i.ports == nil {
		i.ports = map[Port]*Binding{}
	}
	maps.DeleteFunc(i.ports, func(_ Port, old *Binding) bool { return old.owner.Exited() })
	b.iface, i.ports[b.port] = i, b
	return b, nil
}

func (i *Interface) binding(port Port) *Binding {
	if b := i.ports[port]; b != nil && !b.owner.Exited() {
		return b
	}
	return nil
}

// OnUnreachable has fn told when ICMP reports that a datagram from this port did not arrive. fn must not wait.
func (b *Binding) OnUnreachable(fn func(error)) { b.unreachable = fn }

// Close frees the port.
func (b *Binding) Close() {
	if b.iface.ports[b.port] == b {
		delete(b.iface.ports, b.port)
	}
}

// Send sends a datagram. If via is not zero it goes straight to that hardware
// address, which is how to reach a host that cannot answer ARP yet.
func (b *Binding) Send(payload []byte, to netip.Addr, port Port, via dot11.MAC) error {
	from := netip.IPv4Unspecified()
	if b.iface.addr.IsValid() {
		from = b.iface.addr.Addr()
	}
	return b.send(payload, from, netip.AddrPortFrom(to, uint16(port)), via)
}

// SendTo routes a datagram.
func (b *Binding) SendTo(payload []byte, to netip.AddrPort) error {
	return b.Send(payload, to.Addr(), Port(to.Port()), dot11.MAC{})
}

// Reply answers a datagram, from the address that it was sent to.
func (b *Binding) Reply(to Datagram, payload []byte) error {
	if !b.iface.isLocal(to.To.Addr()) {
		return b.SendTo(payload, to.From)
	}
	return b.send(payload, to.To.Addr(), to.From, dot11.MAC{})
}

func (b *Binding) send(payload []byte, from netip.Addr, to netip.AddrPort, via dot11.MAC) error {
	if !to.Addr().Is4() {
		return linux.ENETUNREACH
	}
	udp := make([]byte, udpHeaderLen, udpHeaderLen+len(payload))
	binary.BigEndian.PutUint16(udp, uint16(b.port))
	binary.BigEndian.PutUint16(udp[2:], to.Port())
	binary.BigEndian.PutUint16(udp[4:], uint16(cap(udp)))
	packet := ipv4{src: from, dst: to.Addr(), protocol: protocolUDP, payload: append(udp, payload...)}
	packet.seal()
	return b.iface.send(packet, via)
}

func (i *Interface) receiveUDP(packet ipv4) {
	udp := packet.payload
	if len(udp) < udpHeaderLen {
		return
	}
	length := int(binary.BigEndian.Uint16(udp[4:]))
	if length < udpHeaderLen || length > len(udp) {
		return
	}
	from, to := packet.ends()
	local := i.isLocal(packet.dst)
	switch b := i.binding(Port(to.Port())); {
	case b != nil && (b.raw || (local || packet.dst == Broadcast()) && packet.intact()):
		b.handle(Datagram{From: from, To: to, Payload: udp[udpHeaderLen:length]})
	case b == nil && local && to.Port() != dhcpClientPort && to.Port() != dhcpServerPort:
		i.sendError(packet, icmpUnreachable, portUnreachable)
	}
}

// A late DHCP message is not refused: real DHCP programs keep a socket open so that it is not.
const (
	dhcpServerPort = 67
	dhcpClientPort = 68
)
