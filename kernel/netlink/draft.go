package netlink

import (
	"iter"
	"sync"
)

// draft is the answer to a request while it is written: its datagrams, back to back. The socket copies them, so one
// draft serves request after request.
type draft struct {
	bytes   []byte
	starts  []int // of each datagram
	replies int   // messages from the handler
}

var drafts = sync.Pool{New: func() any { return new(draft) }}

func newDraft() *draft {
	d, _ := drafts.Get().(*draft)
	return d
}

func (d *draft) discard() {
	*d = draft{bytes: d.bytes[:0], starts: d.starts[:0]}
	drafts.Put(d)
}

func (d *draft) beginDatagram() { d.starts = append(d.starts, len(d.bytes)) }

// fits reports whether there is a datagram, and it would stay within limit with size more bytes.
func (d *draft) fits(size, limit int) bool {
	return len(d.starts) > 0 && len(d.bytes)-d.starts[len(d.starts)-1]+size <= limit
}

func (d *draft) datagrams() iter.Seq2[int, []byte] {
	return func(yield func(int, []byte) bool) {
		for n, start := range d.starts {
			end := len(d.bytes)
			if n+1 < len(d.starts) {
				end = d.starts[n+1]
			}
			if !yield(n, d.bytes[start:end]) {
				return
			}
		}
	}
}
