package dissect

import (
	"encoding/binary"

	"github.com/wifistack/wifistack/sim/trace"
)

// reader turns a run of bytes into fields, from the front. Once the bytes run
// out, every read gives zeros and adds nothing, so a decoder needs no length checks.
type reader struct {
	data   []byte // what is still to read
	offset int    // of data within the whole message
	start  int    // the offset from which a layout counts
	fields []trace.Field
	short  bool // a read went past the end
}

// decoder reads a structure and returns its summary.
type decoder func(*reader) string

func (r *reader) more() bool { return len(r.data) > 0 }

// peek returns the next n bytes without consuming them, padded with zeros.
func (r *reader) peek(n int) []byte {
	if n <= len(r.data) {
		return r.data[:n]
	}
	return append(r.data[:len(r.data):len(r.data)], make([]byte, n-len(r.data))...)
}

func (r *reader) add(name string, n int, value string, children []trace.Field) {
	r.fields = append(r.fields, trace.Field{Span: trace.Span{Offset: r.offset, Length: n}, Name: name, Value: value, Children: children})
	r.skip(n)
}

// skip passes over up to n bytes that deserve no field, such as padding.
func (r *reader) skip(n int) {
	n = min(n, len(r.data))
	r.data, r.offset = r.data[n:], r.offset+n
}

func (r *reader) truncated(name string) {
	if !r.short {
		r.add("Truncated", len(r.data), "in "+name, nil)
		r.short = true
	}
}

// field reads n bytes and returns them as text.
func (r *reader) field(name string, n int, format func([]byte) string) string {
	if r.short || n > len(r.data) {
		r.truncated(name)
		return ""
	}
	value := format(r.data[:n])
	r.add(name, n, value, nil)
	return value
}

// tail reads all that is left, if anything is.
func (r *reader) tail(name string, format func([]byte) string) string {
	if !r.more() {
		return ""
	}
	return r.field(name, len(r.data), format)
}

// rest shows all that is left as plain bytes.
func (r *reader) rest(name string) { r.tail(name, hexBytes) }

// integer reads a number of up to eight bytes.
func (r *reader) integer(name string, n int, order binary.ByteOrder, format func(uint64) string) (v uint64) {
	r.field(name, n, func(b []byte) string {
		v = unsigned(b, order)
		return format(v)
	})
	return v
}

// le reads a number as 802.11 writes it, be as the Internet does, and native as netlink does.
func (r *reader) le(name string, n int, format func(uint64) string) uint64 {
	return r.integer(name, n, binary.LittleEndian, format)
}

func (r *reader) be(name string, n int, format func(uint64) string) uint64 {
	return r.integer(name, n, binary.BigEndian, format)
}

func (r *reader) native(name string, n int, format func(uint64) string) uint64 {
	return r.integer(name, n, binary.NativeEndian, format)
}

func unsigned(b []byte, order binary.ByteOrder) uint64 {
	var wide [8]byte
	if order.Uint16([]byte{1, 0}) == 1 {
		copy(wide[:], b)
	} else {
		copy(wide[8-len(b):], b)
	}
	return order.Uint64(wide[:])
}

// group gathers what decode reads under one field, whose value is its summary.
func (r *reader) group(name string, decode decoder) string {
	inner := reader{data: r.data, offset: r.offset, short: r.short}
	summary := decode(&inner)
	if len(inner.fields) > 0 {
		r.add(name, inner.offset-r.offset, summary, inner.fields)
	}
	r.short = inner.short
	return summary
}

// sized is group for a structure that is said to have n bytes. What is wrong
// within it does not disturb what follows.
func (r *reader) sized(name string, n int, decode decoder) string {
	if r.short {
		return ""
	}
	have := min(n, len(r.data))
	inner := reader{data: r.data[:have], offset: r.offset}
	summary := decode(&inner)
	inner.rest("Data")
	if have < n {
		inner.truncated(name)
		r.short = true
	}
	r.add(name, have, summary, inner.fields)
	return summary
}

// leaf drops the children of the newest field, when its value says it all.
func (r *reader) leaf() {
	if !r.short && len(r.fields) > 0 {
		r.fields[len(r.fields)-1].Children = nil
	}
}
