package binder

import (
	"errors"
	"fmt"

	"go.uber.org/zap"

	kernel "github.com/wifistack/wifistack/kernel/binder"
)

// A call on its way in: from the driver to the object, and its reply.

func (p *Process) serveNested(t *kernel.Transaction) {
	defer t.Free()
	p.serve(t)
}

// serve is executeCommand for BR_TRANSACTION.
func (p *Process) serve(t *kernel.Transaction) {
	m, object := t.Message(), p.exported[t.Target]
	if p.owner.Tracing() {
		p.owner.Trace(p.library.executeStep, "%s, called by uid %d", object, t.SenderUID)
	}
	data := p.receive(m)
	defer data.Recycle()
	leave := p.enter(p.owner.Scheduler().Current(), frame{t, Identity{t.SenderPID, t.SenderUID}})
	defer leave()

	reply, s, err := object.onTransact(Code(m.Code), data)
	var flags Flags
	if err != nil {
		reply, flags = p.statusParcel(err), kernel.StatusCode
	}
	if m.Flags&OneWay != 0 {
		if reply.thrown != nil {
			p.log().Warn("One-way call failed", zap.String("method", s.call.Name), zap.Error(reply.thrown))
		}
		return
	}
	p.traceReply(s, reply)
	err = p.sendReply(t, reply, flags)
	if err != nil && !errors.Is(err, kernel.ErrDead) {
		p.log().Error("Reply failed", zap.String("method", s.call.Name), zap.Error(err))
	}
}

func (p *Process) log() *zap.Logger { return p.owner.Logger("Binder") }

// statusParcel is the reply to a call that failed as a whole.
func (p *Process) statusParcel(err error) *Parcel {
	status, ok := errors.AsType[Status](err)
	if !ok {
		status = ErrUnknown
	}
	reply := p.NewParcel()
	reply.WriteInt32("status", int32(status))
	reply.thrown = err
	return reply
}

// sendReply answers the call. If the reply cannot be sent, the caller hears of that instead.
func (p *Process) sendReply(t *kernel.Transaction, reply *Parcel, flags Flags) error {
	p.owner.Trace(p.library.replyStep, "BC_REPLY")
	message, err := p.flatten(reply)
	if err != nil {
		failure := kernel.Message{Flags: kernel.StatusCode, Data: p.statusParcel(ErrFailedTransaction).data}
		_ = t.Reply(failure) // on failure the driver tells the caller
		return err
	}
	message.Flags = flags
	err = t.Reply(message)
	p.keepExported(reply)
	return err
}

func (p *Process) traceReply(s *signature, reply *Parcel) {
	if !p.owner.Tracing() {
		return
	}
	wire, summary := reply.wire()
	if reply.thrown != nil {
		summary = shorten(fmt.Sprint(reply.thrown), summaryWidth)
	}
	p.owner.TraceWire(&s.replied, wire, "%s", summary)
}
