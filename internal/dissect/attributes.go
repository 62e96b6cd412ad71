package dissect

import (
	"encoding/binary"
	"fmt"

	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/internal/nlnames"
)

// schema describes one level of netlink attributes, which do not describe themselves.
type schema struct {
	names nlnames.Enum
	kinds map[uint16]attribute
	other attribute // for those not in kinds
}

// attribute says how to show a payload: by one of the two, or else by its size.
type attribute struct {
	value  func([]byte) string
	fields decoder
}

const attributeTypeMask = ^uint16(linux.NLA_F_NESTED | linux.NLA_F_NET_BYTEORDER)

// attributes reads a run of attributes and returns their values.
func attributes(r *reader, s schema) (values []string) {
	for r.more() {
		header := r.peek(linux.NLA_HDRLEN)
		size := max(int(binary.NativeEndian.Uint16(header)), linux.NLA_HDRLEN)
		id := binary.NativeEndian.Uint16(header[2:]) & attributeTypeMask
		a, ok := s.kinds[id]
		if !ok {
			a = s.other
		}
		name := s.names.Name(uint32(id))
		if a.fields != nil {
			values = append(values, r.sized(name, size, func(r *reader) string {
				r.skip(linux.NLA_HDRLEN)
				return a.fields(r)
			}))
		} else {
			values = append(values, r.field(name, size, func(b []byte) string { return a.format(b[linux.NLA_HDRLEN:]) }))
		}
		r.skip(nlattr.Align(size) - size)
	}
	return values
}

func (a attribute) format(payload []byte) string {
	switch {
	case a.value != nil:
		return a.value(payload)
	case len(payload) == 0:
		return "set"
	}
	return number(decimal).value(payload)
}

// number is an attribute that holds one integer, of any width.
func number(format func(uint64) string) attribute {
	return attribute{value: func(b []byte) string {
		if n := len(b); n != 1 && n != 2 && n != 4 && n != 8 {
			return hexBytes(b)
		}
		return format(unsigned(b, binary.NativeEndian))
	}}
}

func enum(e nlnames.Enum) attribute {
	return number(func(v uint64) string { return e.Name(uint32(v)) })
}

// nested is an attribute that holds others. The first stands for them all.
func nested(s schema) attribute {
	return attribute{fields: func(r *reader) string {
		if values := attributes(r, s); len(values) > 0 {
			return values[0]
		}
		return ""
	}}
}

// listOf is an attribute that holds numbered items of one kind.
func listOf(item attribute) attribute {
	return attribute{fields: func(r *reader) string {
		const few = 4
		values := attributes(r, schema{other: item})
		if len(values) > few {
			return fmt.Sprintf("%s, … (%d in all)", phrase(values[:few-1]...), len(values))
		}
		return phrase(values...)
	}}
}
