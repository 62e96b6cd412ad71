package inet

import (
	"bytes"
	"net/netip"
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/sim"
)

// ARP for IPv4 over Ethernet (RFC 826).
const (
	arpPrefix  = "\x00\x01\x08\x00\x06\x04\x00" // hardware, protocol, their sizes, top of the opcode
	arpLen     = 28
	arpRequest = 1
	arpReply   = 2

	arpTries      = 3
	arpInterval   = time.Second
	arpBacklog    = 16               // packets held for an unanswered request
	arpReachable  = 30 * time.Second // base_reachable_time: how long an answer is trusted
	maxNeighbours = 1 << 16
)

type neighbour struct {
	mac     dot11.MAC // zero until it answers
	expires time.Duration
	backlog [][]byte
	retry   *sim.Timer
}

func (i *Interface) sendToNeighbour(addr netip.Addr, packet []byte) error {
	if !i.dev.IsUp() {
		return linux.ENETDOWN
	}
	if i.noARP {
		return i.transmit(i.MAC(), linux.ETH_P_IP, packet)
	}
	n := i.neighbours[addr]
	stale := n != nil && !n.mac.IsZero() && n.expires <= i.stack.kernel.Now()
	switch {
	case stale:
		i.probe(addr, n)
	case n == nil:
		n = i.addNeighbour(addr)
		i.resolve(addr, n)
	}
	if !n.mac.IsZero() {
		return i.transmit(n.mac, linux.ETH_P_IP, packet)
	}
	if len(n.backlog) < arpBacklog {
		n.backlog = append(n.backlog, packet)
	}
	return nil
}

func (i *Interface) addNeighbour(addr netip.Addr) *neighbour {
	if len(i.neighbours) >= maxNeighbours {
		i.forgetNeighbours()
	}
	if i.neighbours == nil {
		i.neighbours = map[netip.Addr]*neighbour{}
	}
	i.neighbours[addr] = &neighbour{}
	return i.neighbours[addr]
}

// resolve asks everyone who has addr.
func (i *Interface) resolve(addr netip.Addr, n *neighbour) {
	plan := Solicits{Broadcasts: arpTries, Interval: arpInterval}
	if i.monitored() {
		plan.Interval = i.monitor.Solicits.Interval
	}
	i.solicit(addr, n, plan)
}

// solicit sends requests until the neighbour answers, and forgets it if it never does.
func (i *Interface) solicit(addr netip.Addr, n *neighbour, plan Solicits) {
	tries := 0
	ask := func() {
		tries++
		if tries > plan.Unicasts+plan.Broadcasts {
			i.giveUp(addr, tries-1)
			return
		}
		to := dot11.Broadcast()
		if tries <= plan.Unicasts {
			to = n.mac
		}
		n.retry.Reset(plan.Interval)
		i.sendARP(arpRequest, to, dot11.MAC{}, addr)
	}
	n.retry.Stop()
	n.retry = i.stack.kernel.NewTimer(ask)
	ask()
}

func (i *Interface) giveUp(addr netip.Addr, requests int) {
	delete(i.neighbours, addr)
	i.stack.kernel.Trace(&traceARPFailed, "%v did not answer %d ARP requests", addr, requests)
	for _, c := range i.conns() {
		if hop, _ := i.nextHop(c.remote.Addr()); hop == addr {
			c.unreachable(linux.EHOSTUNREACH)
		}
	}
	i.report(addr, dot11.MAC{})
}

// DisableARP is IFF_NOARP, for a link with one peer: every frame then goes to the interface's own hardware address.
func (i *Interface) DisableARP() { i.noARP = true }

// IgnoreARP has ignore asked about each ARP request for the interface's address. True leaves it unanswered.
func (i *Interface) IgnoreARP(ignore func() bool) { i.ignoreARP = ignore }

func (i *Interface) forgetNeighbours() {
	for _, n := range i.neighbours {
		n.retry.Stop()
	}
	i.neighbours = nil
}

func (i *Interface) sendARP(op byte, to, targetMAC dot11.MAC, target netip.Addr) {
	i.sendARPAs(i.addr.Addr(), op, to, targetMAC, target)
}

func (i *Interface) sendARPAs(sender netip.Addr, op byte, to, targetMAC dot11.MAC, target netip.Addr) {
	mac := i.MAC()
	message := slices.Concat([]byte(arpPrefix), []byte{op}, mac[:], sender.AsSlice(), targetMAC[:], target.AsSlice())
	_ = i.transmit(to, etherTypeARP, message) // like any lost frame, it is asked for again
}

type arpPacket struct {
	request        bool
	senderMAC      dot11.MAC
	sender, target netip.Addr
}

func parseARP(b []byte) (arpPacket, bool) {
	if len(b) < arpLen || !bytes.HasPrefix(b, []byte(arpPrefix)) {
		return arpPacket{}, false
	}
	arp := arpPacket{b[7] == arpRequest, dot11.MAC(b[8:]), addrAt(b[14:]), addrAt(b[24:])}
	return arp, !arp.senderMAC.IsGroup() && !arp.senderMAC.IsZero()
}

func (i *Interface) receiveARP(b []byte) {
	arp, ok := parseARP(b)
	if !ok {
		return
	}
	known := i.neighbours[arp.sender]
	forUs := arp.target == i.addr.Addr() && arp.sender != arp.target
	if forUs && arp.request {
		ignored := i.ignoreARP != nil && i.ignoreARP()
		if ignored {
			i.stack.kernel.Trace(&traceARPIgnored, "%v asks for %v", arp.sender, arp.target)
			return
		}
		i.sendARP(arpReply, arp.senderMAC, arp.senderMAC, arp.sender)
	}
	switch {
	case !i.addr.Contains(arp.sender), known == nil && !forUs:
	case known != nil && known.mac == arp.senderMAC && (arp.request || !forUs):
		// Only an answer shows that a neighbour hears us.
	default:
		i.learn(arp.sender, arp.senderMAC)
	}
}

func (i *Interface) learn(addr netip.Addr, mac dot11.MAC) {
	n := i.neighbours[addr]
	if n == nil {
		n = i.addNeighbour(addr)
	}
	n.retry.Stop()
	backlog := n.backlog
	*n = neighbour{mac: mac, expires: i.stack.kernel.Now() + arpReachable}
	for _, packet := range backlog {
		_ = i.transmit(mac, linux.ETH_P_IP, packet) // IP promises no delivery
	}
	i.report(addr, mac)
}
