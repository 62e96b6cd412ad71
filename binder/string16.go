package binder

import (
	"encoding/binary"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/wifistack/wifistack/sim/trace"
)

// escapeBase plus a byte that is not UTF-8 gives the lone surrogate that carries it.
const escapeBase = 0xdc00

// WriteString writes v as a String16.
func (p *Parcel) WriteString(name, v string) {
	p.putString(v)
	if p.layout != nil {
		p.label(name, describeString(v))
	}
}

// WriteSecret is WriteString for a passphrase or key, which traces mask.
func (p *Parcel) WriteSecret(name, v string) {
	start := len(p.data)
	p.putString(v)
	if p.layout != nil && v != "" {
		p.layout.secrets = append(p.layout.secrets, trace.Span{
			Offset: start + wordSize, Length: len(p.data) - start - wordSize,
		})
	}
	if p.layout != nil {
		p.label(name, describeString(v))
	}
}

func (p *Parcel) putString(v string) {
	start := len(p.data)
	p.putInt32(0)
	data := p.data
	for i, r := range v {
		switch {
		case r == utf8.RuneError && !strings.HasPrefix(v[i:], string(utf8.RuneError)):
			r = escapeBase + rune(v[i])
		case r > 0xffff:
			var high rune
			high, r = utf16.EncodeRune(r)
			data = binary.LittleEndian.AppendUint16(data, uint16(high))
		}
		data = binary.LittleEndian.AppendUint16(data, uint16(r))
	}
	binary.LittleEndian.PutUint32(data[start:], uint32((len(data)-start-wordSize)/2))
	data = append(data, 0, 0)
	p.data = data
	p.pad()
}

// ReadString reads a String16. Null reads as "".
func (p *Parcel) ReadString() string {
	n := int(p.ReadInt32())
	if n == null {
		return ""
	}
	units, ok := p.take(2*n + 2)
	if !ok {
		return ""
	}
	unit := func(i int) rune { return rune(binary.LittleEndian.Uint16(units[2*i:])) }
	if unit(n) != 0 {
		p.Fail(ErrBadValue)
		return ""
	}
	var text strings.Builder
	text.Grow(n)
	for i := 0; i < n; i++ {
		switch r := unit(i); {
		case r < utf8.RuneSelf, r >= escapeBase+utf8.RuneSelf && r <= escapeBase+0xff:
			text.WriteByte(byte(r))
		case utf16.DecodeRune(r, unit(i+1)) != utf8.RuneError:
			i++
			text.WriteRune(utf16.DecodeRune(r, unit(i)))
		default:
			text.WriteRune(r)
		}
	}
	return text.String()
}
