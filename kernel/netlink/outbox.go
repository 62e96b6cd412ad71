package netlink

import (
	"bytes"
	"errors"
	"time"

	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/sim"
)

const (
	defaultReceiveBuffer = 212992 // net.core.rmem_default
	minReceiveBuffer     = 8192
	datagramOverhead     = 512 // Linux charges a socket for each skb too
)

// parcel is a datagram on its way, with its group if it is multicast.
type parcel struct {
	datagram []byte
	group    GroupID
}

// outbox holds what the reader has had no room for yet. Messages go ahead of
// the rest of a dump, so that a long dump never costs the reader an event.
type outbox struct {
	queued, dump causal.Queue[parcel]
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
		return linux.EBADF
	}
	return c.socket.SetSendBuffer(size)
}

func (c *Conn) deliver(p parcel, timeout time.Duration) error {
	err := c.write(p.datagram, timeout)
	if err == nil && c.peer.OnDeliver != nil {
		c.peer.OnDeliver(len(p.datagram), p.group)
	}
	return err
}

// write sends a datagram even if it is longer than the reader's buffer, which
// netlink allows and AF_UNIX does not.
func (c *Conn) write(datagram []byte, timeout time.Duration) error {
	err := c.socket.Send(datagram, timeout)
	if !errors.Is(err, linux.EMSGSIZE) {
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
func (c *Conn) sentAtOnce(p parcel) bool {
	return !c.flushing && !errors.Is(c.deliver(p, sim.NoWait), sim.ErrTimeout)
}

// post sends a datagram, queues it or drops it, but never waits.
func (c *Conn) post(p parcel) {
	if c.overrun {
		return
	}
	sent := c.sentAtOnce(p)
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
		h := header{kind: linux.NLMSG_ERROR, flags: linux.NLM_F_CAPPED, port: c.port}
		p = parcel{datagram: appendMessage(nil, h, errnoBytes(linux.ENOBUFS), make([]byte, linux.NLMSG_HDRLEN))}
	}
	c.charged += len(p.datagram) + datagramOverhead
	c.enqueue(&c.queued, p)
}

// postDump sends one datagram of a dump, which is never dropped.
func (c *Conn) postDump(datagram []byte) {
	p := parcel{datagram: datagram}
	sent := c.sentAtOnce(p)
	if !sent {
		c.enqueue(&c.dump, p)
	}
}

// Relay sends a datagram that comes from a family of another kernel's. Its group is 0 unless it is multicast.
func (c *Conn) Relay(datagram []byte, group GroupID) {
	if group == 0 {
		c.postDump(datagram)
		return
	}
	c.post(parcel{datagram, group})
}

func (c *Conn) enqueue(queue *causal.Queue[parcel], p parcel) {
	p.datagram = bytes.Clone(p.datagram) // it may be part of a draft
	queue.Push(c.bus.proc, p)
	if !c.flushing {
		c.flushing = true
		c.bus.proc.Go("netlink_unicast", c.flush)
	}
}

func (c *Conn) flush() {
	for !c.closed && c.queued.Len()+c.dump.Len() > 0 {
		_ = c.deliver(c.next(), sim.Forever) // as in sentAtOnce
	}
	c.outbox = outbox{}
}

// next takes the datagram whose turn it is.
func (o *outbox) next() parcel {
	if o.queued.Len() == 0 {
		p, _ := o.dump.Pop()
		return p
	}
	p, _ := o.queued.Pop()
	o.charged -= len(p.datagram) + datagramOverhead
	o.overrun = o.overrun && o.queued.Len() > 0
	return p
}
