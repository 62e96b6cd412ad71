package inet

import (
	"github.com/soypat/lneto/tcp"
	"github.com/soypat/lneto/tcp/rto"
)

// recovery is lneto's retransmission timer, but for one thing. That alone repeats one segment a timeout, each after
// twice as long, so a burst that a roam has lost would take minutes. Here the rest follows at once (RFC 6582).
type recovery struct {
	rto.Timer
	// While recovering, what was sent before until is taken for lost.
	recovering bool
	until      tcp.Value
	resend     bool

	una tcp.Value // before the segment that is being received
}

func (r *recovery) PreTx(h *tcp.Handler, frame tcp.Frame) (limit tcp.Size, from tcp.Value, resend bool) {
	block := h.ControlBlock()
	limit, from, resend = r.Timer.PreTx(h, frame)
	if resend {
		r.recovering, r.until = true, block.SendNext()
	}
	if r.resend {
		r.resend = false
		return limit, block.SendUNA(), true
	}
	return limit, from, resend
}

func (r *recovery) PreRx(h *tcp.Handler, frame tcp.Frame) (keep bool) {
	r.una = h.ControlBlock().SendUNA()
	return r.Timer.PreRx(h, frame)
}

func (r *recovery) PostRx(h *tcp.Handler, before tcp.State, frame tcp.Frame) {
	una := h.ControlBlock().SendUNA()
	if r.recovering && una != r.una {
		r.ObserveRTT(r.SmoothedRTT()) // the peer is heard again, so the back-off ends
		r.recovering = una.LessThan(r.until)
		r.resend = r.recovering
	}
	r.Timer.PostRx(h, before, frame)
}
