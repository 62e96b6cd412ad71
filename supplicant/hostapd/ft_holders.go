package hostapd

import (
	"bytes"
	"io"
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/supplicant/hostapd/internal/rrb"
)

// How long a key holder that only a wildcard stands for is remembered: rkh_pos_timeout and rkh_neg_timeout.
const (
	holderLifetime = 24 * time.Hour
	holderBlock    = time.Minute
	// maxQuestions limits the sequence number requests to one key holder that await an answer.
	maxQuestions = 100
)

// keyHolder is another access point in one role, like struct ft_remote_r0kh and ft_remote_r1kh.
type keyHolder struct {
	// r0 and r1 name the two ends. One of them is ours.
	r0   string
	r1   dot11.MAC
	addr dot11.MAC
	key  rrb.Key

	wildcard bool
	blocked  bool
	expires  time.Duration // only with wildcard

	window    rrb.Window
	questions []question
}

// question is a request for a key holder's sequence number. waiting, if any, is the frame that gave rise to it.
type question struct {
	nonce   []byte
	at      time.Duration
	waiting *rrb.Frame
}

// listenOnWire is for as long as the process lives.
func (d *Daemon) listenOnWire() {
	if d.config.FT.Wire == nil {
		return
	}
	d.proc.OnExit(d.config.FT.Wire.OnReceive(func(raw []byte) {
		f, err := rrb.Parse(raw)
		// A frame of our own would pass for the other side's, since both sign with one key.
		if err != nil || f.From == d.radio.Addr || !f.To.IsGroup() && f.To != d.radio.Addr {
			return
		}
		d.loop.Post(func() {
			if d.bss != nil {
				d.bss.receiveFromHolder(f)
			}
		})
	}))
}

func (b *bss) knownHolder(r0 string, r1 dot11.MAC) *keyHolder {
	b.holders = slices.DeleteFunc(b.holders, func(h *keyHolder) bool { return h.wildcard && h.expires <= b.proc.Now() })
	if i := slices.IndexFunc(b.holders, func(h *keyHolder) bool { return h.r0 == r0 && h.r1 == r1 }); i >= 0 {
		return b.holders[i]
	}
	return nil
}

// r0Holder follows wpa_ft_rrb_lookup_r0kh. A new one is forgotten again unless [bss.remember] is called.
func (b *bss) r0Holder(id string) *keyHolder {
	h := b.knownHolder(id, b.member().R1KH)
	if h != nil {
		return h
	}
	for _, line := range b.config.FT.R0KeyHolders {
		if line.ID == id || line.ID == "*" && h == nil {
			h = &keyHolder{r0: id, r1: b.member().R1KH, addr: line.Addr, key: line.Key, wildcard: line.ID == "*"}
		}
	}
	return h
}

// r1Holder is like [bss.r0Holder].
func (b *bss) r1Holder(id dot11.MAC) *keyHolder {
	h := b.knownHolder(b.member().R0KH, id)
	if h != nil {
		return h
	}
	for _, line := range b.config.FT.R1KeyHolders {
		if line.ID == id || line.ID.IsZero() && h == nil {
			h = &keyHolder{r0: b.member().R0KH, r1: id, addr: line.Addr, key: line.Key, wildcard: line.ID.IsZero()}
		}
	}
	return h
}

func (b *bss) remember(h *keyHolder, atLeast time.Duration) {
	h.expires = max(h.expires, b.proc.Now()+atLeast)
	if !slices.Contains(b.holders, h) {
		b.holders = append(b.holders, h)
	}
}

// block follows wpa_ft_block_r0kh: for a while, stations are refused at once.
func (b *bss) block(h *keyHolder) {
	if h.wildcard {
		h.blocked, h.expires = true, b.proc.Now()+holderBlock
	}
}

func (b *bss) newNonce() []byte {
	nonce := make([]byte, rrb.NonceLen)
	_, _ = io.ReadFull(b.proc.Entropy(), nonce) // a process's stream does not end
	return nonce
}

// tell sends a frame to a key holder.
func (b *bss) tell(h *keyHolder, to dot11.MAC, kind rrb.Kind, nonce []byte, secret rrb.Fields) {
	var signed rrb.Fields
	if kind != rrb.Push {
		signed = signed.With(rrb.TagNonce, nonce)
	}
	if kind != rrb.SequenceRequest {
		signed = signed.WithSequence(b.nextSequence())
	}
	signed = signed.With(rrb.TagR0KH, []byte(h.r0)).With(rrb.TagR1KH, h.r1[:])
	f := rrb.Frame{To: to, From: b.radio.Addr, Kind: kind, Clear: signed, Secret: secret}
	b.succeeded("send to a key holder", b.config.FT.Wire.Transmit(f.Seal(h.key)))
}

func (b *bss) nextSequence() rrb.Sequence {
	if b.sequence.Domain == 0 {
		b.sequence = rrb.Sequence{Domain: b.proc.Rand().Uint32() | 1, Number: b.proc.Rand().Uint32()}
	}
	b.sequence.Number++
	b.sequence.Seconds = uint32(b.proc.Now() / time.Second)
	return b.sequence
}

// askSequence follows wpa_ft_rrb_seq_req.
func (b *bss) askSequence(h *keyHolder, to dot11.MAC, waiting *rrb.Frame) {
	now := b.proc.Now()
	h.questions = slices.DeleteFunc(h.questions, func(q question) bool { return now-q.at > rrb.Freshness })
	if len(h.questions) == maxQuestions {
		return
	}
	q := question{b.newNonce(), now, waiting}
	h.questions = append(h.questions, q)
	b.proc.Trace(pointFTSequence, "to %s", to)
	b.tell(h, to, rrb.SequenceRequest, q.nonce, nil)
}

// sender returns the key holder at the other end of a frame, or nil if the frame is not for us.
func (b *bss) sender(f *rrb.Frame) *keyHolder {
	r1, ok := f.Clear.Sized(rrb.TagR1KH, len(dot11.MAC{}))
	if !ok {
		return nil
	}
	r0, us := string(f.Clear.Get(rrb.TagR0KH)), b.member()
	switch toR0, toR1 := r0 == us.R0KH, dot11.MAC(r1) == us.R1KH; {
	case toR0 && !toR1 && f.Kind != rrb.Response && f.Kind != rrb.Push:
		return b.r1Holder(dot11.MAC(r1))
	case toR1 && !toR0 && f.Kind != rrb.Pull:
		return b.r0Holder(r0)
	}
	return nil
}

// receiveFromHolder follows wpa_ft_rrb_oui_rx.
func (b *bss) receiveFromHolder(f *rrb.Frame) {
	h := b.sender(f)
	nonce, hasNonce := f.Clear.Sized(rrb.TagNonce, rrb.NonceLen)
	if h == nil || !hasNonce && f.Kind != rrb.Push {
		return
	}
	err := f.Open(h.key)
	if err != nil {
		b.log.Warn("FT: Dropped a frame from " + f.From.String() + ": " + err.Error())
		return
	}
	switch f.Kind {
	case rrb.SequenceRequest:
		b.tell(h, f.From, rrb.SequenceResponse, nonce, nil)
	case rrb.SequenceResponse:
		b.sequenceAnswered(h, f)
	case rrb.Pull, rrb.Response, rrb.Push:
		verdict := b.dispatch(h, f)
		if verdict == rrb.Unsure {
			b.remember(h, rrb.Freshness)
			b.askSequence(h, f.From, f)
		}
	}
}

// sequenceAnswered follows wpa_ft_rrb_rx_seq_resp. The answer also tells where a wildcard's key holder is.
func (b *bss) sequenceAnswered(h *keyHolder, f *rrb.Frame) {
	sequence, ok := f.Clear.Sequence()
	i := slices.IndexFunc(h.questions, func(q question) bool {
		return bytes.Equal(q.nonce, f.Clear.Get(rrb.TagNonce)) && b.proc.Now()-q.at <= rrb.Freshness
	})
	if !ok || i < 0 {
		return
	}
	waiting := h.questions[i].waiting
	h.questions = slices.Delete(h.questions, i, i+1)
	h.window.Synchronize(sequence, b.proc.Now())
	if h.wildcard {
		h.addr, h.blocked = f.From, false
	}
	b.remember(h, holderLifetime)
	if waiting != nil {
		b.dispatch(h, waiting)
	}
}

// dispatch acts on a frame about a key, if that is fresh.
func (b *bss) dispatch(h *keyHolder, f *rrb.Frame) rrb.Verdict {
	sequence, ok := f.Clear.Sequence()
	if !ok {
		return rrb.Replayed
	}
	verdict := h.window.Accept(sequence, b.proc.Now())
	if verdict != rrb.Fresh {
		return verdict
	}
	h.blocked = false
	b.remember(h, holderLifetime)
	switch f.Kind {
	case rrb.Pull:
		b.answerPull(h, f)
	case rrb.Push:
		b.takePush(h, f)
	default:
		b.finishPull(h, f)
	}
	return verdict
}
