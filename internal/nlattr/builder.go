package nlattr

import (
	"encoding/binary"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
)

// Builder appends attributes. Its methods return it, so that calls can be
// chained. An attribute holds less than 64 KiB, which is for the caller to mind.
type Builder struct{ buf []byte }

// New returns an empty builder.
func New() *Builder { return &Builder{buf: make([]byte, 0, 128)} }

// NewSized is New for attributes that are known to take about size bytes.
func NewSized(size int) *Builder { return &Builder{buf: make([]byte, 0, size)} }

// Reset empties the builder, and overwrites what List returned before.
func (b *Builder) Reset() *Builder {
	b.buf = b.buf[:0]
	return b
}

// List returns what has been built. A nil builder has built nothing.
func (b *Builder) List() List {
	if b == nil {
		return nil
	}
	return b.buf
}

func (b *Builder) header(attr uint16, size int) []byte {
	return binary.NativeEndian.AppendUint16(binary.NativeEndian.AppendUint16(b.buf, uint16(linux.NLA_HDRLEN+size)), attr)
}

func (b *Builder) pad(buf []byte) *Builder {
	buf = append(buf, zeros[:Align(len(buf))-len(buf)]...)
	b.buf = buf
	return b
}

// Bytes adds an attribute with any payload, even an empty one.
func (b *Builder) Bytes(attr uint16, data []byte) *Builder {
	return b.pad(append(b.header(attr, len(data)), data...))
}

// Optional is Bytes, but adds nothing if data is empty.
func (b *Builder) Optional(attr uint16, data []byte) *Builder {
	if len(data) == 0 {
		return b
	}
	return b.Bytes(attr, data)
}

// Flag adds an attribute with no payload, if set.
func (b *Builder) Flag(attr uint16, set bool) *Builder {
	if set {
		b.buf = b.header(attr, 0)
	}
	return b
}

// U8 adds a one-byte attribute.
func (b *Builder) U8(attr uint16, v uint8) *Builder { return b.pad(append(b.header(attr, 1), v)) }

// U16 adds a two-byte attribute.
func (b *Builder) U16(attr, v uint16) *Builder {
	return b.pad(binary.NativeEndian.AppendUint16(b.header(attr, 2), v))
}

// U32 adds a four-byte attribute.
func (b *Builder) U32(attr uint16, v uint32) *Builder {
	b.buf = binary.NativeEndian.AppendUint32(b.header(attr, 4), v)
	return b
}

// U64 adds an eight-byte attribute.
func (b *Builder) U64(attr uint16, v uint64) *Builder {
	b.buf = binary.NativeEndian.AppendUint64(b.header(attr, 8), v)
	return b
}

// MAC adds a hardware address.
func (b *Builder) MAC(attr uint16, addr dot11.MAC) *Builder { return b.Bytes(attr, addr[:]) }

// Text adds a string with its NUL.
func (b *Builder) Text(attr uint16, text string) *Builder {
	return b.pad(append(append(b.header(attr, len(text)+1), text...), 0))
}

// Nest adds an attribute that holds what fill adds to b. A client may set
// NLA_F_NESTED in attr; nl80211 itself never does.
func (b *Builder) Nest(attr uint16, fill func()) *Builder {
	start := len(b.buf)
	b.buf = b.header(attr, 0)
	fill()
	binary.NativeEndian.PutUint16(b.buf[start:], uint16(len(b.buf)-start))
	return b
}

// Array adds an attribute that is a C array of four-byte values, such as cipher suites.
func Array[T ~uint32](b *Builder, attr uint16, values ...T) *Builder {
	b.buf = b.header(attr, 4*len(values))
	for _, v := range values {
		b.buf = binary.NativeEndian.AppendUint32(b.buf, uint32(v))
	}
	return b
}

// Values reads the payload of an [Array].
func Values[T ~uint32](data []byte) []T {
	values := make([]T, len(data)/4)
	for i := range values {
		values[i] = T(binary.NativeEndian.Uint32(data[4*i:]))
	}
	return values
}
