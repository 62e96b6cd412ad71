package netlink

import (
	"errors"
	"time"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/sim"
)

const (
	defaultReceiveBuffer = 212992 // net.core.rmem_default
	minReceiveBuffer     = 8192
	datagramOverhead     = 512 // Linux charges a socket for each skb too
)

// outbox holds what the reader has had no room for yet. Messages go ahead of
// the rest of a dump, so that a long dump never costs the reader an event.
type outbox struct {
	queued, dump causal.Queue[[]byte]
	charged      int
	overrun      bool // messages were lost, and the queue has not run empty since
	flushing     bool
}

// SetReceiveBuffer is setsockopt for SO_RCVBUF: it sets roughly how many unread
// bytes the socket holds before it loses messages.
func (c *Conn) SetReceiveBuffer(size int) error {
	c.limit = min(max(size, minReceiveBuffer), defaultReceiveBuffer)
	return c.resize(c.limit)
}

func (c *Conn) resize(size int) error {
	if c.closed {
		return unix.EBADF
	}
	return unix.SetsockoptInt(c.socket.Fd(), unix.SOL_SOCKET, unix.SO_SNDBUF, size)
}

// write sends a datagram even if it is longer than the reader's buffer, which
// netlink allows and AF_UNIX does not.
func (c *Conn) write(datagram []byte, timeout time.Duration) error {
	err := c.socket.Send(datagram, timeout)
	if !errors.Is(err, unix.EMSGSIZE) {
		return err
	}
	if err := c.resize(len(datagram)); err != nil {
		return err
	}
	err = c.socket.Send(datagram, timeout)
	return errors.Join(err, c.resize(c.limit))
}

// sentAtOnce reports false if the datagram has to queue. A reader that is gone
// needs nothing more: its end of file is on the way to receive.
func (c *Conn) sentAtOnce(datagram []byte) bool {
	return !c.flushing && !errors.Is(c.write(datagram, sim.NoWait), sim.ErrTimeout)
}

// post sends a datagram, queues it or drops it, but never waits.
func (c *Conn) post(datagram []byte) {
	if c.overrun {
		return
	}
	sent := c.sentAtOnce(datagram)
	if sent {
		return
	}
	if c.charged > c.limit {
		if c.noENOBUFS {
			return
		}
		c.overrun = true
		if c.peer.OnOverrun != nil && c.peer.OnOverrun() {
			return
		}
		datagram = appendMessage(nil, header{kind: unix.NLMSG_ERROR, flags: unix.NLM_F_CAPPED, port: c.port},
			errnoBytes(unix.ENOBUFS), make([]byte, unix.NLMSG_HDRLEN))
	}
	c.charged += len(datagram) + datagramOverhead
	c.enqueue(&c.queued, datagram)
}

// postDump sends one datagram of a dump, which is never dropped.
func (c *Conn) postDump(datagram []byte) {
	sent := c.sentAtOnce(datagram)
	if !sent {
		c.enqueue(&c.dump, datagram)
	}
}

func (c *Conn) enqueue(queue *causal.Queue[[]byte], datagram []byte) {
	queue.Push(c.bus.proc, datagram)
	if !c.flushing {
		c.flushing = true
		c.bus.proc.Go("netlink_unicast", c.flush)
	}
}

func (c *Conn) flush() {
	for !c.closed && c.queued.Len()+c.dump.Len() > 0 {
		_ = c.write(c.next(), sim.Forever) // as in sentAtOnce
	}
	c.outbox = outbox{}
}

// next takes the datagram whose turn it is.
func (o *outbox) next() []byte {
	if o.queued.Len() == 0 {
		datagram, _ := o.dump.Pop()
		return datagram
	}
	datagram, _ := o.queued.Pop()
	o.charged -= len(datagram) + datagramOverhead
	o.overrun = o.overrun && o.queued.Len() > 0
	return datagram
}
