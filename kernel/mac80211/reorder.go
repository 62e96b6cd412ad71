package mac80211

import (
	"cmp"
	"slices"
	"time"

	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/internal/delayed"
	"github.com/wifistack/wifistack/internal/frame"
)

// reorderTimeout is how long frames wait for one that is missing before them.
const reorderTimeout = 100 * time.Millisecond

// rxSession is the receiving end of a block-ack session, after struct tid_ampdu_rx.
type rxSession struct {
	vif     *vif
	window  uint16
	started bool
	head    uint16                  // the sequence number that is due
	waiting []causal.Held[*rxFrame] // later ones, in order
	giveUp  *delayed.Work           // nil until a frame has had to wait

	timeout time.Duration // without a frame, which ends the session; or 0
	idle    *delayed.Work
}

func (s *station) newRxSession(agreed frame.BlockAck) *rxSession {
	const timedOut = 39
	r := &rxSession{vif: s.vif, window: agreed.Window, timeout: time.Duration(agreed.Timeout) * frame.TimeUnit}
	if r.timeout != 0 {
		r.idle = s.vif.newTimer(func() {
			s.endReceiving(agreed.TID)
			s.sendAction(frame.BlockAck{Action: frame.DelBA, TID: agreed.TID, Status: timedOut}.Append(nil))
		})
		r.idle.Reset(r.timeout)
	}
	return r
}

// rxSession returns the session of a traffic class, or nil.
func (s *station) rxSession(tid uint8) *rxSession {
	if s.sessions == nil || tid >= tids {
		return nil
	}
	return s.sessions.rx[tid]
}

func (r *rxSession) stop() {
	r.giveUp.Stop()
	r.idle.Stop()
}

// ahead returns how far a sequence number is past the head. From halfway round it is behind instead.
func (r *rxSession) ahead(sequence uint16) uint16 { return (sequence - r.head) & sequenceMask }

const halfway = sequenceMask/2 + 1

// reorder lets the frames of a session go on in the order in which they were
// numbered. Nothing protects that number, so a forged frame can push the window
// ahead. A frame behind it therefore goes on too, for its packet number to judge.
func (in *rxFrame) reorder() error {
	r := in.from.rxSession(in.TID())
	fragmented := in.Fragment != 0 || in.Flags&frame.MoreFragments != 0
	if r == nil || in.Kind != frame.KindQoSData || in.Addr1.IsGroup() || fragmented {
		return nil
	}
	if r.timeout != 0 {
		r.idle.Reset(r.timeout)
	}
	if !r.started { // the sender did not wait for the answer, so some frames have passed already
		r.started, r.head = true, in.Sequence
	}
	switch ahead := r.ahead(in.Sequence); {
	case ahead == 0 && len(r.waiting) == 0:
		r.head++
		return nil
	case ahead >= halfway:
		return nil
	case ahead >= r.window:
		r.advance(in.Sequence - r.window + 1)
	}
	byPlace := func(h causal.Held[*rxFrame], ahead uint16) int {
		return cmp.Compare(r.ahead(h.Value.Sequence), ahead)
	}
	at, repeated := slices.BinarySearchFunc(r.waiting, r.ahead(in.Sequence), byPlace)
	if repeated {
		return nil
	}
	r.waiting = slices.Insert(r.waiting, at, causal.Hold(in.vif.proc, new(*in)))
	r.advance(r.head)
	return errTaken
}

// advance stops waiting for what comes before a sequence number, and passes on all that is then due.
func (r *rxSession) advance(to uint16) {
	skipped := r.ahead(to)
	moved := false
	for len(r.waiting) > 0 && r.ahead(r.waiting[0].Value.Sequence) <= skipped {
		first := r.waiting[0]
		r.waiting, moved = r.waiting[1:], true
		skipped = max(skipped, r.ahead(first.Value.Sequence)+1)
		first.Branch(func() { first.Value.conclude(first.Value.resumeData()) })
	}
	r.head += skipped
	switch {
	case len(r.waiting) == 0:
		r.giveUp.Stop()
	case moved || len(r.waiting) == 1:
		if r.giveUp == nil {
			r.giveUp = r.vif.newTimer(r.flush)
		}
		r.giveUp.Reset(reorderTimeout)
	}
}

func (r *rxSession) flush() {
	if len(r.waiting) > 0 {
		r.advance(r.waiting[len(r.waiting)-1].Value.Sequence)
	}
}

// moveWindow takes a Block Ack Request, by which the sender gives up the frames before a number.
func (s *station) moveWindow(body []byte) {
	request, err := frame.ParseBlockAckRequest(body)
	if r := s.rxSession(request.TID); err == nil && r != nil && r.started && r.ahead(request.Start) < halfway {
		r.advance(request.Start)
	}
}
