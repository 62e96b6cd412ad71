package binder

import (
	"encoding/binary"

	"github.com/wifistack/wifistack/sim/trace"
)

// Field is one field of a structured parcelable T. Make it with [FieldOf].
type Field[T any] struct {
	write func(*Parcel, *T)
	read  func(*Parcel, *T)
}

// FieldOf returns the field that at points to, which crosses as c says.
func FieldOf[T, F any](c Codec[F], at func(*T) *F) Field[T] {
	return Field[T]{
		write: func(p *Parcel, v *T) { c.Write(p, *at(v)) },
		read:  func(p *Parcel, v *T) { *at(v) = c.Read(p) },
	}
}

// Reserved returns a field that T has no use for. It is written as value, and dropped when read.
func Reserved[T, F any](c Codec[F], value F) Field[T] {
	return FieldOf(c, func(*T) *F { return new(value) })
}

// Structured is a parcelable that an .aidl file declares field by field, as HALs do. Its size goes
// first, so that either side may be the newer: missing fields read as zero, and unknown ones are skipped.
func Structured[T any](name string, fields ...Field[T]) Codec[T] {
	write := func(p *Parcel, v T) {
		p.Begin(name)
		p.WriteBool(fieldPresent, true)
		start := len(p.data)
		p.putInt32(0)
		p.label("size", "")
		for _, field := range fields {
			field.write(p, &v)
		}
		binary.LittleEndian.PutUint32(p.data[start:], uint32(len(p.data)-start))
		p.End()
	}
	read := func(p *Parcel) (v T) {
		if !p.ReadBool() {
			p.Fail(NullPointerException.Errorf("%s must not be null", name))
		}
		start := p.pos
		size := int(p.ReadInt32()) // it counts itself
		if size < wordSize || size > len(p.data)-start {
			p.Fail(BadParcelableException.Errorf("%s cannot have %d bytes", name, size))
			return v
		}
		for _, field := range fields {
			if p.pos < start+size {
				field.read(p, &v)
			}
		}
		p.pos = start + size
		return v
	}
	return Codec[T]{write, read}
}

// SecretBytes is a byte[] that traces mask.
func SecretBytes(name string) Codec[[]byte] {
	write := func(p *Parcel, v []byte) {
		if p.layout != nil && len(v) > 0 {
			p.layout.secrets = append(p.layout.secrets, trace.Span{Offset: len(p.data) + wordSize, Length: len(v)})
		}
		p.WriteBytes(name, v)
	}
	return Codec[[]byte]{write, (*Parcel).ReadBytes}
}
