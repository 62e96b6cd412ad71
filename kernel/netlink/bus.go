// Package netlink is the kernel's side of generic netlink: it takes requests
// from sockets, checks them against a [Family]'s operations and policy, and
// sends back replies, acknowledgements, dumps and multicast events.
//
// It models net/netlink/{af_netlink,genetlink}.c and lib/nlattr.c in Linux 6.1.
// The messages are Linux's, byte for byte, but they travel over AF_UNIX
// SOCK_SEQPACKET, which leads to three departures. An emulated process joins
// groups by sending a struct sockaddr_nl in place of calling bind. Lost messages
// are reported by an NLMSG_ERROR of ENOBUFS with sequence number 0, not by a
// failed receive (but see [Peer]). A dump shows the moment of its request, so it is never
// marked as interrupted.
package netlink

import (
	"fmt"
	"slices"
	"time"

	"go.uber.org/zap"

	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/sim"
)

// Direction says which way a datagram went.
type Direction uint8

// The directions.
const (
	ToKernel Direction = iota
	ToUser
)

// firstAppUID is where Android's apps begin. They lack CAP_NET_ADMIN.
const firstAppUID = 10000

// Bus is one kernel's NETLINK_GENERIC.
type Bus struct {
	// Tap, if set, sees every datagram, as an nlmon interface does. It must
	// neither wait nor change the bytes.
	Tap func(direction Direction, datagram []byte)
	// Peek, if set, is a second Tap, which gets no copy and so must not keep the bytes.
	Peek func(direction Direction, datagram []byte)
	// BeforeRequest, if set, sees each request to a known family before it is
	// checked. An error refuses the request; a [linux.Errno] or an [*Error] says how.
	BeforeRequest func(*Request) error
	// BootOffset is how far the programs' CLOCK_BOOTTIME is ahead of [Bus.Now].
	BootOffset time.Duration

	proc      *sim.Process
	ns        *netdev.Namespace
	loop      *sim.Loop
	families  []*Family
	nextGroup GroupID
	conns     []*Conn
	opened    ConnID
}

// New returns a bus with only the controller family. Emulated processes that dial it are in ns.
func New(kernel *sim.Process, ns *netdev.Namespace) *Bus {
	b := &Bus{proc: kernel, ns: ns, loop: kernel.NewLoop(), nextGroup: firstGroup}
	b.families = []*Family{b.controller()}
	kernel.Go("genl_rcv", b.loop.Serve)
	return b
}

// Now returns the kernel's time, for a family that reports ages.
func (b *Bus) Now() time.Duration { return b.proc.Now() }

// Logger returns the kernel's log, for a family that has something to tell the user.
func (b *Bus) Logger(tag string) *zap.Logger { return b.proc.Logger(tag) }

// Dial opens a socket for an emulated process, with extended acknowledgements on.
func (b *Bus) Dial(caller *sim.Process) (*sim.Socket, error) {
	theirs, ours, err := caller.SocketPair(b.proc, "netlink")
	if err != nil {
		return nil, fmt.Errorf("dial generic netlink: %w", err)
	}
	c := b.serve(ours, Peer{
		Name: caller.Name(), PID: int(caller.PID()), Namespace: b.ns, Admin: caller.UID() < firstAppUID,
	})
	c.emulated, c.extendedAck = true, true
	return theirs, nil
}

// Adopt serves a program outside the world, which holds the other end of the
// SOCK_SEQPACKET descriptor fd. It needs the real clock. On error fd is closed.
func (b *Bus) Adopt(fd int, peer Peer) (*Conn, error) {
	socket, err := b.proc.Adopt(fd, "netlink")
	if err != nil {
		return nil, err
	}
	if peer.Namespace == nil {
		peer.Namespace = b.ns
	}
	return b.serve(socket, peer), nil
}

func (b *Bus) serve(socket *sim.Socket, peer Peer) *Conn {
	b.opened++
	c := &Conn{bus: b, socket: socket, peer: peer, id: b.opened, limit: defaultReceiveBuffer}
	b.conns = append(b.conns, c)
	b.loop.Watch(socket, c.receive)
	return c
}

func (b *Bus) find(match func(*Family) bool) *Family {
	if i := slices.IndexFunc(b.families, match); i >= 0 {
		return b.families[i]
	}
	return nil
}

func (b *Bus) tap(direction Direction, datagram []byte) {
	if b.Peek != nil {
		b.Peek(direction, datagram)
	}
	if b.Tap != nil {
		b.Tap(direction, slices.Clone(datagram)) // it may keep them, and a draft is used again
	}
}
