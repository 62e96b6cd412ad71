package binder

import (
	"fmt"
	"slices"
	"strconv"
)

// Codec says how an argument or a result of type T crosses a Parcel. The name
// given to its constructor is for the trace.
type Codec[T any] struct {
	Write func(p *Parcel, v T)
	Read  func(p *Parcel) T
}

// Integer is any type whose values are whole numbers.
type Integer interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64
}

// Int is AIDL's int: 32 bits. If T has a String method, the trace shows that.
func Int[T Integer](name string) Codec[T] {
	return Codec[T]{
		Write: func(p *Parcel, v T) {
			p.WriteInt32(name, int32(v))
			if p.layout != nil {
				if named, ok := any(v).(fmt.Stringer); ok {
					p.Describe(named)
				}
			}
		},
		Read: func(p *Parcel) T { return T(p.ReadInt32()) },
	}
}

// Long is AIDL's long: 64 bits.
func Long[T Integer](name string) Codec[T] {
	return Codec[T]{
		Write: func(p *Parcel, v T) { p.WriteInt64(name, int64(v)) },
		Read:  func(p *Parcel) T { return T(p.ReadInt64()) },
	}
}

// Bool is AIDL's boolean.
func Bool(name string) Codec[bool] {
	return Codec[bool]{func(p *Parcel, v bool) { p.WriteBool(name, v) }, (*Parcel).ReadBool}
}

// String is AIDL's String.
func String[T ~string](name string) Codec[T] {
	return Codec[T]{
		Write: func(p *Parcel, v T) { p.WriteString(name, string(v)) },
		Read:  func(p *Parcel) T { return T(p.ReadString()) },
	}
}

// Secret is a String that traces mask.
func Secret[T ~string](name string) Codec[T] {
	return Codec[T]{func(p *Parcel, v T) { p.WriteSecret(name, string(v)) }, String[T](name).Read}
}

// Bytes is AIDL's byte[].
func Bytes(name string) Codec[[]byte] {
	return Codec[[]byte]{func(p *Parcel, v []byte) { p.WriteBytes(name, v) }, (*Parcel).ReadBytes}
}

// Object is an IBinder or any AIDL interface. It may be nil.
func Object(name string) Codec[Binder] {
	return Codec[Binder]{func(p *Parcel, v Binder) { p.WriteBinder(name, v) }, (*Parcel).ReadBinder}
}

// ParcelablePointer is *T, where that is [Parcelable].
type ParcelablePointer[T any] interface {
	*T
	Parcelable
}

// Nullable is a parcelable that may be nil: an int32 0, or a 1 and the value.
func Nullable[T any, P ParcelablePointer[T]](name string) Codec[*T] {
	return Codec[*T]{
		Write: func(p *Parcel, v *T) {
			if v == nil {
				p.putInt32(0)
				p.label(name, "null")
				return
			}
			p.Begin(name)
			p.WriteBool(fieldPresent, true)
			P(v).WriteToParcel(p)
			p.End()
		},
		Read: func(p *Parcel) *T {
			if !p.ReadBool() {
				return nil
			}
			v := new(T)
			P(v).ReadFromParcel(p)
			return v
		},
	}
}

// Value is [Nullable] for a parcelable that must be there. Null is a NullPointerException.
func Value[T any, P ParcelablePointer[T]](name string) Codec[T] {
	nullable := Nullable[T, P](name)
	return Codec[T]{
		Write: func(p *Parcel, v T) { nullable.Write(p, &v) },
		Read: func(p *Parcel) (v T) {
			if read := nullable.Read(p); read != nil {
				return *read
			}
			p.Fail(NullPointerException.Errorf("%s must not be null", name))
			return v
		},
	}
}

// List is an array or a typed list: a count, then each item. Null and empty read as nil.
func List[T any](name string, item Codec[T]) Codec[[]T] {
	return Codec[[]T]{
		Write: func(p *Parcel, items []T) {
			p.Begin(name)
			p.writeCount(len(items))
			start := len(p.data)
			for n, v := range items {
				item.Write(p, v)
				if n == 0 {
					p.reserve(len(p.data)-start, len(items))
				}
			}
			p.End()
		},
		Read: func(p *Parcel) (items []T) {
			const trusted = 64 // a false count must not take much memory
			count := p.ReadCount()
			items = slices.Grow(items, min(count, trusted))
			for len(items) < count && p.err == nil {
				items = append(items, item.Read(p))
			}
			return items
		},
	}
}

func (p *Parcel) writeCount(count int) {
	p.putInt32(int32(count))
	if p.layout != nil {
		p.label("count", "["+strconv.Itoa(count)+"]")
	}
}

// reserve makes room for a list whose items will be much like its first.
func (p *Parcel) reserve(firstSize, count int) {
	const most = 64 << 10
	p.data = slices.Grow(p.data, min(firstSize*count, most))
}
