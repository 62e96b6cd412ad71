package binder

import (
	"cmp"
	"errors"

	"github.com/wifistack/wifistack/internal/causal"
	kernel "github.com/wifistack/wifistack/kernel/binder"
)

// A call on its way out: from the proxy, through the calling thread's state, into the driver.

func (x *Proxy) transact(s *signature, data *Parcel) (*Parcel, error) {
	if err := x.usable(); err != nil {
		return nil, err
	}
	owner := x.proc.owner
	if s.flags&OneWay != 0 {
		defer causal.Here(owner).Resume() // the sender goes on beside the call, not after it
	}
	if owner.Tracing() {
		wire, summary := data.wire()
		owner.TraceWire(&s.call, wire, "%s", summary)
		point := pointTransact
		if s.java {
			point = pointJavaTransact
		}
		owner.Trace(point, "%s, code %d", x, s.code)
	}
	thread := x.proc.threadState()
	reply, status, err := thread.transact(x.handle, s, data)
	if errors.Is(err, kernel.ErrDead) {
		x.markDead()
	}
	switch {
	case err != nil:
		return nil, statusOf(err)
	case status != 0:
		return nil, status
	}
	return reply, nil
}

// threadState is IPCThreadState, for the length of one call.
type threadState struct {
	*Process
	serving *kernel.Transaction // the call that the thread is in the middle of, or nil
	out     outgoing            // mOut: what the driver has yet to be told
	call    *kernel.Call        // the call whose reply is awaited, or nil
}

// outgoing is a BC_TRANSACTION command. The zero value is none.
type outgoing struct {
	handle  kernel.Handle
	message kernel.Message
	data    *Parcel
}

// threadState is IPCThreadState::self.
func (p *Process) threadState() threadState {
	task := p.owner.Scheduler().Current()
	serving := p.frames[task].transaction
	if serving == nil {
		p.owner.Trace(pointSelf, "serving no call")
	} else if p.owner.Tracing() {
		p.owner.Trace(pointSelf, "serving a call from uid %d", serving.SenderUID)
	}
	return threadState{Process: p, serving: serving}
}

// transact returns the reply, the status that the object sent in its place, or the driver's error.
func (t *threadState) transact(handle kernel.Handle, s *signature, data *Parcel) (*Parcel, Status, error) {
	if s.flags&OneWay != 0 {
		t.owner.Trace(pointThreadTransact, "one-way")
	} else {
		t.owner.Trace(pointThreadTransact, "with a reply")
	}
	if err := t.writeTransactionData(handle, s, data); err != nil {
		return nil, 0, err
	}
	return t.waitForResponse()
}

// writeTransactionData only prepares the command. Nothing has left the process yet.
func (t *threadState) writeTransactionData(handle kernel.Handle, s *signature, data *Parcel) error {
	message, err := t.flatten(data)
	if err != nil {
		return err
	}
	message.Code, message.Flags = uint32(s.code), s.flags
	t.out = outgoing{handle, message, data}
	if t.owner.Tracing() {
		t.owner.Trace(pointWriteData, "BC_TRANSACTION, objects: %d", len(message.Offsets))
	}
	return nil
}

// waitForResponse talks with the driver until the call has ended. Meanwhile it serves calls back into this thread.
func (t *threadState) waitForResponse() (*Parcel, Status, error) {
	t.owner.Trace(pointWaitForResponse, "")
	defer t.endCall()
	for {
		reply, nested, err := t.talkWithDriver()
		switch {
		case err != nil:
			return nil, 0, err
		case t.call == nil: // BR_TRANSACTION_COMPLETE is all that a one-way call gets
			return nil, 0, nil
		case nested != nil:
			t.serveNested(nested)
		case reply.Flags&kernel.StatusCode != 0:
			status := Status(ParcelOf(reply.Data).ReadInt32())
			return nil, cmp.Or(status, ErrUnknown), nil
		default:
			parcel := t.receive(reply)
			parcel.isReply = true
			return parcel, 0, nil
		}
	}
}

// talkWithDriver is one BINDER_WRITE_READ: it writes the waiting command, and
// then sleeps in the driver until there is something to read.
func (t *threadState) talkWithDriver() (reply kernel.Message, nested *kernel.Transaction, err error) {
	out := t.out
	t.out = outgoing{}
	if out.data == nil {
		t.owner.Trace(pointTalk, "BINDER_WRITE_READ: read only")
	} else {
		t.owner.Trace(pointTalk, "BINDER_WRITE_READ")
		t.call, err = t.driver.Transact(out.handle, out.message, t.serving)
		t.keepExported(out.data)
	}
	if t.call == nil {
		return reply, nil, err
	}
	return t.call.Await(t.callTimeout)
}

func (t *threadState) endCall() {
	if t.call != nil {
		t.call.Close()
	}
}
