package dissect

import (
	"strings"

	"github.com/wifistack/wifistack/internal/frame"
)

// Package frame says where each field of an 802.11 frame is, and what it and its bits are called. The decoders here
// only choose how to show it.

// seek moves to a field. One at 0 begins where the reader is, and those that follow count from there.
func (r *reader) seek(f frame.Field) {
	if f.At == 0 {
		r.start = r.offset
	}
	r.skip(max(r.start+f.At-r.offset, 0))
}

// resumeAfter is for a layout whose first fields may have been left out.
func (r *reader) resumeAfter(f frame.Field) { r.start = r.offset - f.End() }

// bytes reads a field as text.
func (r *reader) bytes(f frame.Field, format func([]byte) string) string {
	r.seek(f)
	if f.IsTail() {
		return r.tail(f.Name, format)
	}
	return r.field(f.Name, f.Len, format)
}

// number reads a field as a number.
func (r *reader) number(f frame.Field, format func(uint64) string) uint64 {
	r.seek(f)
	return r.le(f.Name, f.Len, format)
}

// bigEndian is number for 802.1X.
func (r *reader) bigEndian(f frame.Field, format func(uint64) string) uint64 {
	r.seek(f)
	return r.be(f.Name, f.Len, format)
}

// shown is number for a field that the summary repeats.
func (r *reader) shown(f frame.Field, format func(uint64) string) string {
	return format(r.number(f, format))
}

func (r *reader) flags(f frame.FlagField) uint64 { return r.number(f.Field, masks(f.Bits).flags) }

// flagNames is flags for a field whose bits the summary lists.
func (r *reader) flagNames(f frame.FlagField) string { return masks(f.Bits).list(r.flags(f)) }

// named gives a field the name that it has in one place.
func named(name string, f frame.Field) frame.Field {
	f.Name = name
	return f
}

// masks is like [bits].
type masks []frame.Bit

func (m masks) list(v uint64) string {
	var set []string
	for _, bit := range m {
		if v&bit.Mask != 0 {
			set = append(set, bit.Name)
		}
	}
	return strings.Join(set, ", ")
}

func (m masks) flags(v uint64) string { return withBits(v, m.list(v)) }
