package binder

import (
	"encoding/binary"
	"math"
	"slices"
	"strconv"
)

const wordSize = 4

// Parcel is the data of a call or a reply, in Android 5.1's layout. The zero
// value is empty.
//
// Each write takes a name, which is for the trace only. After a read fails,
// later reads return zero values: check [Parcel.Err] once, at the end.
type Parcel struct {
	data    []byte
	objects []placed // ascending
	layout  *layout  // nil unless tracing
	thrown  error    // the exception that a reply being written holds
	sender  *Process // nil unless a process made it

	pos int
	err error

	receiver *Process // if set, the parcel holds a reference to each of its objects
	isReply  bool     // ReadBinder hands out references
	given    []Binder // those references
}

// ParcelOf returns a parcel for reading data.
func ParcelOf(data []byte) *Parcel { return &Parcel{data: data} }

// Bytes returns the parcel's data, without copying it.
func (p *Parcel) Bytes() []byte { return p.data }

// Remaining returns the number of bytes not yet read.
func (p *Parcel) Remaining() int { return len(p.data) - p.pos }

// Err returns the first failure to read.
func (p *Parcel) Err() error { return p.err }

// Fail sets the read error, unless there is one. A [Parcelable] uses it to refuse a value.
func (p *Parcel) Fail(err error) {
	if p.err == nil {
		p.err = err
	}
}

// Recycle drops the references that a reply from Transact holds. If reading it
// failed, that includes those that ReadBinder returned.
func (p *Parcel) Recycle() {
	if p.err != nil {
		for _, b := range p.given {
			b.Release()
		}
	}
	if p.receiver != nil {
		for _, object := range p.objects {
			p.receiver.drop(object)
		}
	}
	p.objects, p.given = nil, nil
}

func padded(n int) int { return (n + wordSize - 1) &^ (wordSize - 1) }

func (p *Parcel) pad() { p.data = append(p.data, make([]byte, padded(len(p.data))-len(p.data))...) }

func (p *Parcel) putInt32(v int32) { p.data = binary.LittleEndian.AppendUint32(p.data, uint32(v)) }

// take returns the next n bytes and skips their padding.
func (p *Parcel) take(n int) ([]byte, bool) {
	if n < 0 || n > p.Remaining() || padded(n) > p.Remaining() {
		p.Fail(ErrNotEnoughData)
	}
	if p.err != nil {
		return nil, false
	}
	start := p.pos
	p.pos += padded(n)
	return p.data[start : start+n], true
}

// WriteInt32 writes v.
func (p *Parcel) WriteInt32(name string, v int32) {
	p.putInt32(v)
	if p.layout != nil {
		p.label(name, strconv.Itoa(int(v)))
	}
}

// ReadInt32 reads an int32.
func (p *Parcel) ReadInt32() int32 {
	if b, ok := p.take(4); ok {
		return int32(binary.LittleEndian.Uint32(b))
	}
	return 0
}

// WriteInt64 writes v.
func (p *Parcel) WriteInt64(name string, v int64) {
	p.data = binary.LittleEndian.AppendUint64(p.data, uint64(v))
	if p.layout != nil {
		p.label(name, strconv.FormatInt(v, 10))
	}
}

// ReadInt64 reads an int64.
func (p *Parcel) ReadInt64() int64 {
	if b, ok := p.take(8); ok {
		return int64(binary.LittleEndian.Uint64(b))
	}
	return 0
}

// WriteFloat64 writes a double.
func (p *Parcel) WriteFloat64(name string, v float64) {
	p.data = binary.LittleEndian.AppendUint64(p.data, math.Float64bits(v))
	if p.layout != nil {
		p.label(name, strconv.FormatFloat(v, 'g', -1, 64))
	}
}

// ReadFloat64 reads a double.
func (p *Parcel) ReadFloat64() float64 { return math.Float64frombits(uint64(p.ReadInt64())) }

// WriteBool writes v as an int32.
func (p *Parcel) WriteBool(name string, v bool) {
	if v {
		p.putInt32(1)
	} else {
		p.putInt32(0)
	}
	p.label(name, strconv.FormatBool(v))
}

// ReadBool reads an int32, and reports whether it is not zero.
func (p *Parcel) ReadBool() bool { return p.ReadInt32() != 0 }

// WriteBytes writes a byte array. A nil slice is null.
func (p *Parcel) WriteBytes(name string, v []byte) {
	if v == nil {
		p.WriteNull(name)
		return
	}
	p.putInt32(int32(len(v)))
	p.data = append(p.data, v...)
	p.pad()
	if p.layout != nil {
		p.label(name, describeBytes(v))
	}
}

// ReadBytes reads a byte array. Null is a nil slice.
func (p *Parcel) ReadBytes() []byte {
	n := p.ReadInt32()
	if n == null {
		return nil
	}
	b, _ := p.take(int(n))
	return slices.Clone(b)
}

// null stands in place of a length.
const null = -1

// WriteNull writes a null string or array.
func (p *Parcel) WriteNull(name string) {
	p.putInt32(null)
	p.label(name, "null")
}

// ReadCount reads the length of an array, which is 0 if it is null. A length
// that the rest of the parcel cannot hold fails, so it is safe to allocate by.
func (p *Parcel) ReadCount() int {
	n := int(p.ReadInt32())
	if n < null || n > p.Remaining()/wordSize {
		p.Fail(ErrNotEnoughData)
		return 0
	}
	return max(n, 0)
}

// Parcelable is a value that can cross Binder. Its pointer implements this.
type Parcelable interface {
	WriteToParcel(p *Parcel)
	ReadFromParcel(p *Parcel)
}

// WriteSized writes v after its length in bytes, so that a process that does
// not know its type can pass it on with ReadBytes. v must hold no Binder.
func (p *Parcel) WriteSized(name string, v Parcelable) {
	p.Begin(name)
	start := len(p.data)
	p.putInt32(0)
	p.label("length", "")
	v.WriteToParcel(p)
	binary.LittleEndian.PutUint32(p.data[start:], uint32(len(p.data)-start-wordSize))
	p.End()
}
