package frame

import (
	"cmp"

	"github.com/wifistack/wifistack/dot11"
)

// Field is one field of a layout. Each element with more than one has a variable such as [TIMLayout], beside its parser
// and its builder. Those two and package dissect all go by it, so that it alone says where a field is.
//
// Layouts are plain data, which the linker lays out. Nothing may change them.
type Field struct {
	Name string
	// At counts from the start of an element's data, after any extension identifier or vendor type. Where fields are
	// optional or repeated, the count starts again: a field at 0 follows whatever came before it.
	At int
	// Len is toEnd for a field that takes all that is left. A number is little-endian, and a suite's big-endian.
	Len int
}

const toEnd = 0

// FlagField is a field whose bits each say something.
type FlagField struct {
	Field
	Bits []Bit // from the lowest
}

// Bit is one of those.
type Bit struct {
	Mask uint64
	Name string
}

// IsTail reports whether the field takes all that is left.
func (f Field) IsTail() bool { return f.Len == toEnd }

// End is the place of what follows.
func (f Field) End() int { return f.At + f.Len }

// isIn reports whether data has the whole field, and so all before it. The methods below need that.
func (f Field) isIn(data []byte) bool { return len(data) >= f.End() }

func (f Field) of(data []byte) []byte    { return data[f.At:f.End()] }
func (f Field) from(data []byte) []byte  { return data[f.At:] }
func (f Field) after(data []byte) []byte { return data[f.End():] }

func (f Field) u8(data []byte) uint8      { return data[f.At] }
func (f Field) u16(data []byte) uint16    { return le.Uint16(f.of(data)) }
func (f Field) u32(data []byte) uint32    { return le.Uint32(f.of(data)) }
func (f Field) mac(data []byte) dot11.MAC { return dot11.MAC(f.of(data)) }

// number reads a field of any length up to eight bytes.
func (f Field) number(data []byte) (value uint64) {
	for n, b := range f.of(data) {
		value |= uint64(b) << (8 * n)
	}
	return value
}

// put is its inverse.
func (f Field) put(data []byte, value uint64) {
	field := f.of(data)
	for n := range field {
		field[n] = byte(value >> (8 * n))
	}
}

// append is put for a field at 0.
func (f Field) append(b []byte, value uint64) []byte {
	b, added := extend(b, f.End())
	f.put(added, value)
	return b
}

// List is a count, and then as many items. Without a count, it is one item.
type List struct{ Count, Item Field }

// IsCounted reports whether the list has a count.
func (l *List) IsCounted() bool { return l.Count != Field{} }

// beginsIn reports whether data has the list's first field.
func (l *List) beginsIn(data []byte) bool { return cmp.Or(l.Count, l.Item).isIn(data) }

// cut returns the items at the start of data, and what follows them.
func (l *List) cut(data []byte) (items, rest []byte, err error) {
	if !l.beginsIn(data) {
		return nil, nil, ErrTruncated
	}
	length := l.Item.Len
	if l.IsCounted() {
		length *= int(l.Count.number(data))
		data = l.Count.after(data)
	}
	if len(data) < length {
		return nil, nil, ErrTruncated
	}
	return data[:length], data[length:], nil
}

// extend appends zeros, and returns them for fields to be put in.
func extend(b []byte, length int) (whole, added []byte) {
	b = append(b, make([]byte, length)...)
	return b, b[len(b)-length:]
}

// bitIf returns a flag's bit if it is set.
func bitIf(set bool, bit uint64) uint64 {
	if set {
		return bit
	}
	return 0
}
