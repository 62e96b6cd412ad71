// Package nlattr reads and writes netlink attributes in place, for the kernel
// and for its clients. No input makes a reader panic: an attribute that is
// missing or too short reads as zero.
package nlattr

import (
	"bytes"
	"encoding/binary"
	"iter"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
)

const typeMask = ^uint16(linux.NLA_F_NESTED | linux.NLA_F_NET_BYTEORDER)

// Align rounds a length up to netlink's four-byte boundary.
func Align(n int) int { return (n + 3) &^ 3 }

// List is a run of attributes, or the payload of a nested one.
type List []byte

// Attr is one attribute of a [List].
type Attr struct {
	Type   uint16
	Offset int // of its header within the list
	Data   []byte
}

// All walks the attributes up to the first that is cut short.
func (l List) All() iter.Seq[Attr] {
	return func(yield func(Attr) bool) {
		for at := 0; at+linux.NLA_HDRLEN <= len(l); {
			end := at + int(binary.NativeEndian.Uint16(l[at:]))
			if end < at+linux.NLA_HDRLEN || end > len(l) {
				return
			}
			if !yield(Attr{binary.NativeEndian.Uint16(l[at+2:]) & typeMask, at, l[at+linux.NLA_HDRLEN : end : end]}) {
				return
			}
			at = Align(end)
		}
	}
}

// Last returns a list of one attribute, or nil. As in Linux, the last of several counts.
func (l List) Last(attr uint16) (found List) {
	for at := 0; at+linux.NLA_HDRLEN <= len(l); {
		header := l[at : at+linux.NLA_HDRLEN]
		end := at + int(binary.NativeEndian.Uint16(header))
		if end < at+linux.NLA_HDRLEN || end > len(l) {
			break
		}
		if binary.NativeEndian.Uint16(header[2:])&typeMask == attr {
			found = l[at:end:end]
		}
		at = Align(end)
	}
	return found
}

// Bytes returns an attribute's payload, which is nil only if there is no such attribute.
func (l List) Bytes(attr uint16) []byte {
	if found := l.Last(attr); found != nil {
		return found[linux.NLA_HDRLEN:]
	}
	return nil
}

// Has reports whether an attribute is present.
func (l List) Has(attr uint16) bool { return l.Bytes(attr) != nil }

// Nested returns the attributes within an attribute.
func (l List) Nested(attr uint16) List { return l.Bytes(attr) }

// U8 returns a one-byte attribute.
func (l List) U8(attr uint16) uint8 { return atLeast(l.Bytes(attr), 1)[0] }

// U16 returns a two-byte attribute.
func (l List) U16(attr uint16) uint16 { return binary.NativeEndian.Uint16(atLeast(l.Bytes(attr), 2)) }

// U32 returns a four-byte attribute.
func (l List) U32(attr uint16) uint32 { return Attr{Data: l.Bytes(attr)}.U32() }

// U64 returns an eight-byte attribute.
func (l List) U64(attr uint16) uint64 { return binary.NativeEndian.Uint64(atLeast(l.Bytes(attr), 8)) }

// MAC returns a hardware address.
func (l List) MAC(attr uint16) dot11.MAC { return dot11.MAC(atLeast(l.Bytes(attr), 6)) }

// Text returns a string attribute, up to its NUL.
func (l List) Text(attr uint16) string {
	text, _, _ := bytes.Cut(l.Bytes(attr), []byte{0})
	return string(text)
}

// U32 returns the payload as a four-byte number.
func (a Attr) U32() uint32 { return binary.NativeEndian.Uint32(atLeast(a.Data, 4)) }

// Nested returns the attributes within the payload.
func (a Attr) Nested() List { return a.Data }

var zeros [8]byte

func atLeast(data []byte, size int) []byte {
	if len(data) < size {
		return zeros[:]
	}
	return data
}
