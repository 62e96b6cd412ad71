package inet

import (
	"cmp"
	"net"
	"sync"
	"time"

	"github.com/soypat/lneto/tcp"

	"github.com/wifistack/wifistack/internal/linux"
)

// Linux's defaults.
const (
	initialRTO    = time.Second
	maxRTO        = 2 * time.Minute
	synRetries    = 6  // tcp_syn_retries
	dataRetries   = 15 // tcp_retries2
	orphanRetries = 8  // for a connection that its process has closed
	finTimeout    = time.Minute
)

// segmentBuffer holds a segment until it has been copied into a packet.
type segmentBuffer [mtu - ipv4HeaderLen]byte

var segmentBuffers = sync.Pool{New: func() any { return new(segmentBuffer) }}

// output sends whatever is due, and sets the timer for what follows.
func (c *Conn) output() {
	buffer, _ := segmentBuffers.Get().(*segmentBuffer)
	defer segmentBuffers.Put(buffer)
	for c.err == nil {
		c.finishWriting()
		n, err := c.tcb.Send(buffer[:])
		if n == 0 || err != nil {
			break
		}
		c.iface.sendTCP(c.endpoints, buffer[:n])
	}
	switch {
	case c.err != nil:
	case c.tcb.IsTxOver():
		c.finish(net.ErrClosed)
	default:
		c.setTimer()
	}
}

// finishWriting has the FIN sent once all data is acknowledged. It is then alone in flight, and easy to repeat.
func (c *Conn) finishWriting() {
	block := c.tcb.ControlBlock()
	drained := c.tcb.BufferedUnsent() == 0 && block.SendUNA() == block.SendNext()
	if c.writeClosed && !c.finSent && c.established && drained && !block.HasPending() {
		c.finSent = true
		_ = c.tcb.Close() // it is open
	}
}

// controlInFlight reports whether a SYN or a FIN awaits its acknowledgement. lneto's timer covers only data.
func (c *Conn) controlInFlight() bool {
	block := c.tcb.ControlBlock()
	return !c.established || c.finSent && block.SendUNA() != block.SendNext()
}

func (c *Conn) setTimer() {
	now := c.iface.stack.kernel.Now()
	switch {
	case c.controlInFlight():
		wait := initialRTO
		if c.established {
			wait = c.rto.CurrentRTO()
		}
		c.controlDue = cmp.Or(c.controlDue, now+min(wait<<c.retries, maxRTO))
		c.timer.Reset(c.controlDue - now)
	case c.finSent && c.closed:
		c.timer.Reset(finTimeout)
	case c.rto.Running():
		c.timer.Reset(max(time.Duration(c.rto.NextDeadline())-now, time.Millisecond))
	default:
		c.timer.Stop()
	}
}

func (c *Conn) mostRetries() int {
	switch {
	case !c.established:
		return synRetries
	case c.closed:
		return orphanRetries
	}
	return dataRetries
}

func (c *Conn) timeout() {
	kernel, block := c.iface.stack.kernel, c.tcb.ControlBlock()
	c.retries++
	c.controlDue = 0
	switch {
	case c.finSent && !c.controlInFlight(): // the peer never closed its side
		c.finish(net.ErrClosed)
		return
	case c.retries > c.mostRetries():
		c.fail(cmp.Or[error](c.softError, linux.ETIMEDOUT))
		return
	case !c.established:
		kernel.Trace(&traceRetransmit, "SYN to %v, try %d", c.remote, c.retries+1)
		c.tcb.RequeueControl()
	case c.finSent:
		c.sendControl(block.SendUNA(), tcp.FlagFIN|tcp.FlagACK)
	default:
		kernel.Trace(&traceRetransmit, "data to %v, try %d", c.remote, c.retries+1)
	}
	c.output()
}

func (c *Conn) acknowledge() { c.sendControl(c.tcb.ControlBlock().SendNext(), tcp.FlagACK) }

func (c *Conn) sendControl(seq tcp.Value, flags tcp.Flags) {
	block := c.tcb.ControlBlock()
	header := tcp.Segment{SEQ: seq, ACK: block.RecvNext(), WND: block.RecvWindow(), Flags: flags}
	c.iface.sendControl(c.endpoints, header)
}

// abort resets the connection.
func (c *Conn) abort(why error) {
	if c.err != nil {
		return
	}
	c.finish(why)
	if c.tcb.State() != tcp.StateSynSent {
		c.sendControl(c.tcb.ControlBlock().SendNext(), tcp.FlagRST|tcp.FlagACK)
	}
}

// fail ends a connection that its process still wanted.
func (c *Conn) fail(why error) {
	if !c.closed && c.listener == nil {
		c.iface.stack.kernel.Trace(&traceFailed, "%v: %v", c.remote, why)
	}
	c.finish(why)
}

// finish makes the kernel forget the connection. What it has received can still be read.
func (c *Conn) finish(why error) {
	if c.err != nil {
		return
	}
	c.err = why
	c.timer.Stop()
	if c.listener != nil && !c.established {
		c.listener.backlog--
	}
	delete(c.iface.tcp.conns, c.endpoints)
	c.iface.tidySockets()
	c.changed.Broadcast()
}
