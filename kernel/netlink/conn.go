package netlink

import (
	"encoding/binary"
	"errors"
	"slices"
	"time"

	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/sim"
)

// PortID is a socket's address, nl_pid. It is unique within a namespace.
type PortID uint32

// ConnID tells a bus's sockets apart. It counts from 1 and is never used twice.
type ConnID uint32

// firstSparePort is where Linux starts to count down when a process id is taken: -4097.
const firstSparePort = ^PortID(4096)

// Peer describes the program that holds a socket.
type Peer struct {
	Name      string // for the log
	PID       int
	Namespace *netdev.Namespace // nil for the bus's own
	Admin     bool              // it has CAP_NET_ADMIN
	// NamespaceByFD and NamespaceByPID find the network namespace that the
	// program means by one of its descriptors, or by a process id. Either may be nil.
	NamespaceByFD, NamespaceByPID func(int) (*netdev.Namespace, error)
	// OnClose, if set, is called when the socket has closed.
	OnClose func()
	// OnOverrun, if set, is called when the socket starts to lose messages. It
	// reports true if it will fail the next receive with ENOBUFS, as Linux does.
	OnOverrun func() bool
	// OnDeliver, if set, hears of each datagram as it goes into the socket. Its group is 0 unless it was multicast.
	OnDeliver func(size int, group GroupID)
}

// Conn is the kernel's end of a socket, after struct netlink_sock. Its methods
// are the system calls that a datagram cannot carry, and fail with a [linux.Errno].
type Conn struct {
	bus      *Bus
	socket   *sim.Socket
	peer     Peer
	id       ConnID
	port     PortID
	groups   uint32
	emulated bool
	closed   bool
	serving  bool
	served   sim.Cond

	extendedAck, cappedAck, noENOBUFS bool

	outbox
	withheld    withheld
	limit       int
	unsupported []*Request // one for each command already logged
}

// ID identifies the socket to a [Family].
func (c *Conn) ID() ConnID { return c.id }

// Peer describes the program at the other end.
func (c *Conn) Peer() Peer { return c.peer }

// Addr returns what getsockname would. The port is 0 before Bind and the first request.
func (c *Conn) Addr() (port PortID, groups uint32) { return c.port, c.groups }

// Bind gives the socket a port, a free one if port is 0, and makes it a member
// of exactly the groups whose bits are set.
func (c *Conn) Bind(port PortID, groups uint32) error {
	switch {
	case c.port != 0 && port != c.port:
		return linux.EINVAL
	case port == 0:
		c.autobind()
	case c.taken(port):
		return linux.EADDRINUSE
	default:
		c.port = port
	}
	c.groups = groups
	return nil
}

func (c *Conn) taken(port PortID) bool {
	return slices.ContainsFunc(c.bus.conns, func(other *Conn) bool {
		return other != c && other.port == port && other.peer.Namespace == c.peer.Namespace
	})
}

func (c *Conn) autobind() {
	if c.port != 0 {
		return
	}
	c.port = PortID(c.peer.PID)
	for spare := firstSparePort; c.port == 0 || c.taken(c.port); spare-- {
		c.port = spare
	}
}

// SetOption is setsockopt at level SOL_NETLINK. NETLINK_PKTINFO is among the
// options that are ENOPROTOOPT, since the socket carries no control message; see [Peer.OnDeliver].
func (c *Conn) SetOption(option int, value uint32) error {
	switch option {
	case linux.NETLINK_ADD_MEMBERSHIP, linux.NETLINK_DROP_MEMBERSHIP:
		if value == 0 || GroupID(value) > lastGroup {
			return linux.EINVAL
		}
		c.groups &^= GroupID(value).bit()
		if option == linux.NETLINK_ADD_MEMBERSHIP {
			c.groups |= GroupID(value).bit()
		}
	case linux.NETLINK_EXT_ACK:
		c.extendedAck = value != 0
	case linux.NETLINK_CAP_ACK:
		c.cappedAck = value != 0
	case linux.NETLINK_NO_ENOBUFS:
		c.noENOBUFS = value != 0
	case linux.NETLINK_GET_STRICT_CHK, linux.NETLINK_BROADCAST_ERROR:
		// Linux takes these too, and generic netlink never looks at them.
	default:
		return linux.ENOPROTOOPT
	}
	return nil
}

// Close closes the kernel's end, and ends all that the socket owned.
func (c *Conn) Close() {
	if c.closed {
		return
	}
	c.closed = true
	c.socket.Close()
	c.served.Broadcast()
	c.bus.conns = slices.DeleteFunc(c.bus.conns, func(other *Conn) bool { return other == c })
	for _, f := range c.bus.families {
		if f.Release != nil {
			f.Release(c.id)
		}
	}
	if c.peer.OnClose != nil {
		c.peer.OnClose()
	}
}

// receive serves one datagram, like netlink_rcv_skb.
func (c *Conn) receive() {
	datagram, err := c.socket.Recv(sim.NoWait)
	if err != nil {
		if !errors.Is(err, sim.ErrTimeout) {
			c.Close()
		}
		return
	}
	c.autobind()
	if c.emulated && len(datagram) == linux.SizeofSockaddrNetlink &&
		binary.NativeEndian.Uint16(datagram) == linux.AF_NETLINK {
		c.groups = binary.NativeEndian.Uint32(datagram[8:])
		return
	}
	c.bus.tap(ToKernel, datagram)
	c.serving = true
	for h, message := range messages(datagram) {
		request := &Request{Conn: c, header: h, message: message}
		causal.Aside(c.bus.proc, request.serve)
	}
	c.serving = false
	c.served.Broadcast()
}

// Settle waits, up to limit, until the requests that an outside program has sent are served.
// Linux serves them within the send.
func (c *Conn) Settle(limit time.Duration) {
	c.bus.proc.Scheduler().WaitUntil(&c.served, "netlink requests to be served", limit, func() bool {
		return c.closed || !c.serving && !c.socket.Backlog().HasInput
	})
}
