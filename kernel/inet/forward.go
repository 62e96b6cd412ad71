package inet

import (
	"net/netip"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/sim"
)

// Forwarding says how an interface serves as its neighbours' gateway.
type Forwarding struct {
	// Upstream is asked, for each packet, which interface leads on. With nil, the network is unreachable.
	// No packet is forwarded to any other interface.
	Upstream func() *Interface
	// Masquerade hides the neighbours behind the upstream interface's address.
	Masquerade bool
}

type forwarder struct {
	Forwarding
	owner *sim.Process
	nat   nat
}

// Forward has the interface pass on packets that are for other hosts, and their answers, until stop is called or
// owner ends.
func (i *Interface) Forward(owner *sim.Process, how Forwarding) (stop func()) {
	f := &forwarder{Forwarding: how, owner: owner}
	i.forwarder = f
	return func() {
		if i.forwarder == f {
			i.forwarder = nil
		}
	}
}

func (i *Interface) forwards() bool { return i.forwarder != nil && !i.forwarder.owner.Exited() }

// forward reports whether a packet that was sent to this interface's hardware address was for another host.
func (i *Interface) forward(packet ipv4) bool {
	if !packet.dst.IsGlobalUnicast() || len(packet.payload) < leastTransport {
		return false
	}
	if i.forwards() && !i.isLocal(packet.dst) && i.addr.Contains(packet.src) && !i.addr.Contains(packet.dst) {
		i.forwardUp(packet)
		return true
	}
	for _, down := range i.stack.interfaces {
		if down == i || !down.forwards() {
			continue
		}
		inner, ok := down.answerFrom(i, packet)
		if ok {
			i.passOn(packet, inner, down)
			return true
		}
	}
	return false
}

func (i *Interface) forwardUp(packet ipv4) {
	f := i.forwarder
	up := f.Upstream()
	if up == nil || !up.reaches(packet.dst) {
		i.sendError(packet, icmpUnreachable, netUnreachable)
		return
	}
	outer, ok := packet, true
	if f.Masquerade {
		outer, ok = f.nat.hide(packet, up)
	}
	if ok {
		i.passOn(packet, outer, up)
	}
}

func (i *Interface) reaches(dst netip.Addr) bool {
	_, err := i.nextHop(dst)
	return err == nil && i.addr.IsValid()
}

// answerFrom returns what a packet that came in by up becomes here, if it is for one of this interface's neighbours.
func (i *Interface) answerFrom(up *Interface, packet ipv4) (ipv4, bool) {
	if i.forwarder.Masquerade {
		return i.forwarder.nat.reveal(packet, up)
	}
	return packet, i.addr.Contains(packet.dst) && !i.isLocal(packet.dst) && i.forwarder.Upstream() == up
}

// passOn sends what a received packet has become through another interface.
func (i *Interface) passOn(received, packet ipv4, out *Interface) {
	if received.ttl <= 1 {
		i.sendError(received, icmpTimeExceeded, 0)
		return
	}
	packet.ttl = received.ttl - 1
	_ = out.send(packet, dot11.MAC{}) // IP promises no delivery
}
