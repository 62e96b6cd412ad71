package inet

import (
	"errors"
	"net"

	"github.com/soypat/lneto/tcp"

	"github.com/wifistack/wifistack/internal/linux"
)

// input takes a segment of this connection.
func (c *Conn) input(in segment) {
	block := c.tcb.ControlBlock()
	switch {
	case in.Flags.HasAny(tcp.FlagRST):
		c.inputReset(in)
	case c.tcb.IsAwaitingControl() && in.Flags.HasAny(tcp.FlagACK) && in.ACK != block.SendNext():
		c.iface.refuse(in) // it is of an older connection
	case c.tcb.State() == tcp.StateSynSent:
		c.deliver(in)
	case c.tcb.State() == tcp.StateSynRcvd && in.Flags.HasAny(tcp.FlagSYN) && !in.Flags.HasAny(tcp.FlagACK):
		c.tcb.RequeueControl()
		c.output()
	case in.Flags.HasAny(tcp.FlagSYN):
		c.acknowledge()
	case in.Flags.HasAny(tcp.FlagACK):
		c.inputSynchronized(in)
	}
}

func (c *Conn) inputSynchronized(in segment) {
	block := c.tcb.ControlBlock()
	fresh := in.fit(block.RecvNext())
	switch {
	case !fresh: // a repeat, a keep-alive or a window probe
		c.acknowledge()
	case block.SendNext().LessThan(in.ACK):
		c.acknowledge()
	case c.closed && len(in.data) > 0: // nobody will read it
		c.abort(net.ErrClosed)
	case c.peerDone && in.LEN() > 0:
	case in.LEN() == 0 && in.WND == 0 && in.ACK == block.SendUNA():
		c.retries = 0 // a refused probe, which lneto would take for a sign of loss
	default:
		c.noteWindow(in)
		c.deliverAcknowledgement(in)
		c.deliver(in)
	}
}

// noteWindow has a refused probe's byte sent again as soon as there is room for it.
func (c *Conn) noteWindow(in segment) {
	if in.ACK.LessThan(c.tcb.ControlBlock().SendUNA()) {
		return
	}
	c.rto.resend = c.rto.resend || c.peerFull && in.WND > 0
	c.peerFull = in.WND == 0
}

// deliverAcknowledgement is for a segment whose data must wait, in which lneto would overlook it.
func (c *Conn) deliverAcknowledgement(in segment) {
	block := c.tcb.ControlBlock()
	waits := in.SEQ != block.RecvNext() || block.RecvWindow() == 0
	if in.LEN() > 0 && waits && in.SEQ.InWindow(block.RecvNext(), receiveBuffer) && block.SendUNA().LessThan(in.ACK) {
		header := tcp.Segment{SEQ: block.RecvNext(), ACK: in.ACK, WND: in.WND, Flags: tcp.FlagACK}
		c.deliver(segment{endpoints: in.endpoints, Segment: header})
	}
}

// inputReset believes only a reset at exactly the expected place (RFC 5961).
func (c *Conn) inputReset(in segment) {
	block := c.tcb.ControlBlock()
	switch {
	case c.tcb.State() == tcp.StateSynSent:
		if in.Flags.HasAny(tcp.FlagACK) && in.ACK == block.SendNext() {
			c.fail(linux.ECONNREFUSED)
		}
	case in.SEQ == block.RecvNext() && (c.closed || c.peerDone && c.writeClosed):
		c.finish(net.ErrClosed)
	case in.SEQ == block.RecvNext():
		c.fail(linux.ECONNRESET)
	case in.SEQ.InWindow(block.RecvNext(), block.RecvWindow()):
		c.acknowledge()
	}
}

// deliver hands a segment to lneto, and acts on what it changed.
func (c *Conn) deliver(in segment) {
	err := c.tcb.Recv(in.marshal())
	state := c.tcb.State()
	if errors.Is(err, net.ErrClosed) { // our FIN, the second, is acknowledged
		c.finish(net.ErrClosed)
		return
	}
	if err == nil && !c.tcb.IsAwaitingControl() {
		c.retries = 0
		c.peerDone = c.peerDone || in.Flags.HasAny(tcp.FlagFIN) && state != tcp.StateEstablished
		c.establish()
	}
	c.output()
	c.changed.Broadcast()
}

func (c *Conn) establish() {
	if c.established {
		return
	}
	c.established, c.controlDue = true, 0
	if c.listener != nil {
		c.listener.ready.Put(c)
		return
	}
	c.iface.stack.kernel.Trace(&traceEstablished, "%v answers", c.remote)
}

// unreachable takes an ICMP error, or the failure of ARP. As in Linux, only an opening connection gives up at once.
func (c *Conn) unreachable(err error) {
	c.softError = err
	if !c.established {
		c.fail(err)
	}
}
