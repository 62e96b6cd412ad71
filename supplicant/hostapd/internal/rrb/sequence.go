package rrb

import (
	"slices"
	"time"
)

const (
	// Freshness is how far a frame's time may be from its sender's clock.
	Freshness = 10 * time.Second
	// backlog is how many frames may overtake one before it counts as a replay.
	backlog     = 16
	sequenceLen = 12
)

// Sequence guards against replays. Domain is drawn anew whenever its sender starts.
type Sequence struct {
	Domain, Number uint32
	Seconds        uint32 // on the sender's clock
}

// WithSequence appends the field.
func (fs Fields) WithSequence(s Sequence) Fields {
	return fs.With(TagSequence, le.AppendUint32(le.AppendUint32(le.AppendUint32(nil, s.Domain), s.Number), s.Seconds))
}

// Sequence reads the field.
func (fs Fields) Sequence() (Sequence, bool) {
	data, ok := fs.Sized(TagSequence, sequenceLen)
	if !ok {
		return Sequence{}, false
	}
	return Sequence{le.Uint32(data), le.Uint32(data[4:]), le.Uint32(data[8:])}, true
}

// Verdict is what a [Window] makes of a frame.
type Verdict uint8

// The verdicts.
const (
	Fresh Verdict = iota
	Replayed
	// Unsure means that the sender must first be asked where its numbers stand.
	Unsure
)

// Window is what is known of another key holder's numbers. The zero value knows nothing.
type Window struct {
	domain uint32
	offset time.Duration // our clock less its clock
	seen   []uint32      // the newest, in ascending order
}

// Known reports whether the sender has ever proved where its numbers stand.
func (w *Window) Known() bool { return len(w.seen) > 0 }

// Synchronize starts over from a number that came in answer to our own nonce.
func (w *Window) Synchronize(s Sequence, now time.Duration) {
	if w.Accept(s, now) == Unsure {
		// Frames that were sent just before this one may be waiting for it.
		*w = Window{s.Domain, now - time.Duration(s.Seconds)*time.Second, []uint32{s.Number - backlog, s.Number}}
	}
}

// Accept judges a frame whose signature is good, and remembers a fresh one.
func (w *Window) Accept(s Sequence, now time.Duration) Verdict {
	const farAhead, behind = 1 << 30, 3 << 30
	age := now - w.offset - time.Duration(s.Seconds)*time.Second
	if !w.Known() || s.Domain != w.domain || age.Abs() > Freshness {
		return Unsure
	}
	oldest := w.seen[0]
	switch ahead := s.Number - oldest; {
	case ahead > behind || slices.Contains(w.seen, s.Number):
		return Replayed
	case ahead > farAhead:
		return Unsure
	}
	w.seen = append(w.seen, s.Number)
	slices.SortFunc(w.seen, func(a, b uint32) int { return int(int32(a - b)) })
	w.seen = w.seen[max(len(w.seen)-backlog, 0):]
	return Fresh
}
