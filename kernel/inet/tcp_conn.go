package inet

import (
	"io"
	"net"
	"time"

	"github.com/soypat/lneto/tcp"

	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/sim"
)

const (
	// The buffers are small, as a thousand phones may connect at once. They hold the four segments that a fast
	// retransmit takes. That is less than TCP's initial congestion window, so nothing more need hold a sender back.
	receiveBuffer    = 6 << 10
	sendBuffer       = 6 << 10
	segmentsInFlight = 16
)

// Conn is a TCP connection, and a [net.Conn] whose calls wait through the scheduler. Its deadlines are read on the
// world's clock, [sim.Scheduler.Wall].
type Conn struct {
	endpoints
	iface    *Interface
	owner    *sim.Process
	listener *Listener // until it is accepted

	tcb        tcp.Handler
	rto        recovery
	timer      *sim.Timer
	retries    int           // since the peer was last heard
	controlDue time.Duration // when a SYN or FIN is sent again

	established, peerDone, finSent bool
	peerFull                       bool  // its window is closed
	writeClosed, closed            bool  // by its process
	softError                      error // what ICMP last reported
	err                            error // why it is over

	changed                     sim.Cond
	readDeadline, writeDeadline time.Time
}

func (i *Interface) newConn(owner *sim.Process, ends endpoints) *Conn {
	kernel := i.stack.kernel
	c := &Conn{endpoints: ends, iface: i, owner: owner}
	// Neither call can fail with these arguments.
	_ = c.tcb.SetBuffers(make([]byte, sendBuffer), make([]byte, receiveBuffer), segmentsInFlight)
	_ = c.rto.Configure(func() int64 { return int64(kernel.Now()) })
	c.tcb.SetPolicy(&c.rto)
	c.timer = kernel.NewTimer(c.timeout)
	i.sockets().conns[ends] = c
	return c
}

// Established waits until the handshake is over, and returns why it failed, or [sim.ErrTimeout].
func (c *Conn) Established(timeout time.Duration) error {
	settled := func() bool { return c.established || c.err != nil }
	c.owner.Scheduler().WaitUntil(&c.changed, "TCP handshake", timeout, settled)
	switch {
	case c.established:
		return nil
	case c.err != nil:
		return c.err
	}
	return sim.ErrTimeout
}

// Read returns what has arrived, also after a reset, and then [io.EOF] or the reason why the connection broke.
func (c *Conn) Read(b []byte) (int, error) {
	for {
		switch {
		case c.closed:
			return 0, net.ErrClosed
		case len(b) == 0:
			return 0, nil
		case c.tcb.BufferedInput() > 0:
			n, err := c.tcb.Read(b)
			c.output() // the window has opened
			return n, err
		case c.peerDone:
			return 0, io.EOF
		case c.err != nil:
			return 0, c.err
		}
		err := c.wait("TCP data", c.readDeadline)
		if err != nil {
			return 0, err
		}
	}
}

// Write returns once all of b is in the send buffer.
func (c *Conn) Write(b []byte) (int, error) {
	written := 0
	for {
		room := min(c.tcb.FreeOutput(), len(b)-written)
		var err error
		switch {
		case c.closed:
			return written, net.ErrClosed
		case c.writeClosed:
			return written, linux.EPIPE
		case c.err != nil:
			return written, c.err
		case written == len(b):
			return written, nil
		case c.established && room > 0:
			room, err = c.tcb.Write(b[written : written+room])
			written += room
			c.output()
		default:
			err = c.wait("room to send", c.writeDeadline)
		}
		if err != nil {
			return written, err
		}
	}
}

// wait returns after any change, or at once if the deadline has passed.
func (c *Conn) wait(reason string, deadline time.Time) error {
	sched, timeout := c.owner.Scheduler(), sim.Forever
	if !deadline.IsZero() {
		timeout = deadline.Sub(sched.Wall())
	}
	if timeout <= 0 {
		return sim.ErrTimeout
	}
	sched.Wait(&c.changed, reason, timeout)
	return nil
}

// CloseWrite ends the stream to the peer, after what was written. The peer may still send.
func (c *Conn) CloseWrite() error {
	if c.closed {
		return net.ErrClosed
	}
	c.writeClosed = true
	c.output()
	c.changed.Broadcast()
	return nil
}

// Close never waits: the kernel goes on to deliver what was written. If data was left unread, the peer is reset.
func (c *Conn) Close() error {
	if c.closed {
		return net.ErrClosed
	}
	c.closed, c.writeClosed = true, true
	if !c.established || c.tcb.BufferedInput() > 0 {
		c.abort(net.ErrClosed)
	}
	c.output()
	c.changed.Broadcast()
	return nil
}

// LocalAddr returns a [*net.TCPAddr].
func (c *Conn) LocalAddr() net.Addr { return net.TCPAddrFromAddrPort(c.local) }

// RemoteAddr returns a [*net.TCPAddr].
func (c *Conn) RemoteAddr() net.Addr { return net.TCPAddrFromAddrPort(c.remote) }

// SetDeadline sets both deadlines. A call that need not wait succeeds whatever they are.
func (c *Conn) SetDeadline(t time.Time) error {
	c.readDeadline = t
	return c.SetWriteDeadline(t)
}

// SetReadDeadline makes a Read that waits fail at t with [sim.ErrTimeout].
func (c *Conn) SetReadDeadline(t time.Time) error {
	c.readDeadline = t
	c.changed.Broadcast()
	return nil
}

// SetWriteDeadline makes a Write that waits fail at t with [sim.ErrTimeout].
func (c *Conn) SetWriteDeadline(t time.Time) error {
	c.writeDeadline = t
	c.changed.Broadcast()
	return nil
}
