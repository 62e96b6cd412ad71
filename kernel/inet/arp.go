package inet

import (
	"bytes"
	"net/netip"
	"slices"
	"time"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/dot11"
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
	arpBacklog    = 3 // packets held for an unanswered request
	arpReachable  = 5 * time.Minute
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
		return unix.ENETDOWN
	}
	n := i.neighbours[addr]
	stale := n != nil && !n.mac.IsZero() && n.expires <= i.stack.kernel.Now()
	switch {
	case stale && i.monitored():
		i.probe(addr, n)
	case stale, n == nil:
		n = i.addNeighbour(addr)
		i.resolve(addr, n)
	}
	if !n.mac.IsZero() {
		return i.transmit(n.mac, unix.ETH_P_IP, packet)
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
			delete(i.neighbours, addr)
			i.report(addr, dot11.MAC{})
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

func (i *Interface) forgetNeighbours() {
	for _, n := range i.neighbours {
		n.retry.Stop()
	}
	i.neighbours = nil
}

func (i *Interface) sendARP(op byte, to, targetMAC dot11.MAC, target netip.Addr) {
	mac := i.MAC()
	message := slices.Concat([]byte(arpPrefix), []byte{op}, mac[:], i.addr.Addr().AsSlice(), targetMAC[:], target.AsSlice())
	_ = i.transmit(to, unix.ETH_P_ARP, message) // like any lost frame, it is asked for again
}

func (i *Interface) receiveARP(b []byte) {
	if len(b) < arpLen || !bytes.HasPrefix(b, []byte(arpPrefix)) || addrAt(b[24:]) != i.addr.Addr() {
		return
	}
	senderMAC, sender := dot11.MAC(b[8:]), addrAt(b[14:])
	if senderMAC.IsGroup() || senderMAC.IsZero() {
		return
	}
	if b[7] == arpRequest {
		i.sendARP(arpReply, senderMAC, senderMAC, sender)
	}
	if !i.addr.Contains(sender) {
		return
	}
	n := i.neighbours[sender]
	if n == nil {
		n = i.addNeighbour(sender)
	}
	n.retry.Stop()
	backlog := n.backlog
	*n = neighbour{mac: senderMAC, expires: i.stack.kernel.Now() + arpReachable}
	for _, packet := range backlog {
		_ = i.transmit(senderMAC, unix.ETH_P_IP, packet) // IP promises no delivery
	}
	i.report(sender, senderMAC)
}
