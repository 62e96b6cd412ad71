package binder

import (
	"encoding/binary"
	"slices"
)

// ObjectType says what a flat [Object] holds.
type ObjectType uint32

// The object types that the driver carries.
const (
	TypeBinder ObjectType = 0x73622a85 // a Pointer of the process that has the data
	TypeHandle ObjectType = 0x73682a85 // a Handle of that process
)

// ObjectSize is the size of a flat_binder_object in protocol version 8.
const ObjectSize = 24

// objectFlags is the lowest scheduling priority and FLAT_BINDER_FLAG_ACCEPTS_FDS.
const objectFlags = 0x17f

// Object is a flat_binder_object. A TypeBinder with Value zero is null.
type Object struct {
	Type  ObjectType
	Value uint64
}

// ObjectAt decodes the object at offset, and reports false if it does not fit.
func ObjectAt(data []byte, offset int) (Object, bool) {
	if offset < 0 || offset%4 != 0 || offset > len(data)-ObjectSize {
		return Object{}, false
	}
	return Object{
		ObjectType(binary.LittleEndian.Uint32(data[offset:])), binary.LittleEndian.Uint64(data[offset+8:]),
	}, true
}

// Append appends the object's bytes to data.
func (o Object) Append(data []byte) []byte {
	var cookie uint64
	if o.Type == TypeBinder {
		cookie = o.Value
	}
	data = binary.LittleEndian.AppendUint32(data, uint32(o.Type))
	data = binary.LittleEndian.AppendUint32(data, objectFlags)
	data = binary.LittleEndian.AppendUint64(data, o.Value)
	return binary.LittleEndian.AppendUint64(data, cookie)
}

// Flags qualify a [Message].
type Flags uint32

// The transaction flags.
const (
	OneWay     Flags = 0x01 // the sender does not wait, and there is no reply
	StatusCode Flags = 0x08 // the reply's data is one int32 error
)

// Message is the content of a call or a reply. The driver looks only at the
// objects that Offsets points to.
type Message struct {
	Code    uint32
	Flags   Flags
	Data    []byte
	Offsets []int // ascending
}

// buffer is a message copied into a process. It keeps the objects in it alive.
type buffer struct {
	Message
	proc   *Proc
	size   int
	refs   []*ref
	pinned []*node
}

// copyIn takes room in p for a message from sender, and rewrites each object
// into p's terms.
func (p *Proc) copyIn(sender *Proc, m Message) (buffer, error) {
	const word = 8
	size := max(word, (len(m.Data)+word-1)&^(word-1)+word*len(m.Offsets))
	async := m.Flags&OneWay != 0
	if p.used+size > p.bufferSize || async && p.usedAsync+size > p.bufferSize/2 {
		return buffer{}, ErrNoSpace
	}
	p.used += size
	if async {
		p.usedAsync += size
	}
	m.Data, m.Offsets = slices.Clone(m.Data), slices.Clone(m.Offsets)
	b := buffer{Message: m, proc: p, size: size}
	end := 0
	for _, offset := range m.Offsets {
		err := ErrBadObject
		if object, ok := ObjectAt(m.Data, offset); ok && offset >= end {
			err = b.translate(sender, object, offset)
		}
		if err != nil {
			b.free()
			return buffer{}, err
		}
		end = offset + ObjectSize
	}
	return b, nil
}

func (b *buffer) translate(sender *Proc, object Object, offset int) error {
	var n *node
	switch {
	case object.Type == TypeBinder && object.Value != 0:
		n = sender.nodeFor(Pointer(object.Value))
	case object.Type == TypeHandle:
		r, err := sender.lookup(Handle(object.Value))
		if err != nil {
			return ErrBadHandle
		}
		n = r.node
	default:
		return ErrBadObject
	}
	if n.proc == b.proc {
		n.pins++
		b.pinned, object = append(b.pinned, n), Object{TypeBinder, uint64(n.pointer)}
	} else {
		r := b.proc.refFor(n)
		r.count++
		sender.owner.Trace(pointRefForNode, "handle %d in %s", r.handle, b.proc.owner.Name())
		b.refs, object = append(b.refs, r), Object{TypeHandle, uint64(r.handle)}
	}
	object.Append(b.Data[:offset]) // in place
	return nil
}

// free is BC_FREE_BUFFER. It does nothing the second time.
func (b *buffer) free() {
	if b.proc == nil {
		return
	}
	b.proc.used -= b.size
	if b.Flags&OneWay != 0 {
		b.proc.usedAsync -= b.size
	}
	for _, r := range b.refs {
		r.release()
	}
	for _, n := range b.pinned {
		n.unpin()
	}
	b.proc, b.refs, b.pinned = nil, nil, nil
}
