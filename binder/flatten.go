package binder

import (
	"errors"
	"slices"

	kernel "github.com/wifistack/wifistack/kernel/binder"
)

// How references to objects cross in a Parcel, as flat_binder_objects.

// placed is a reference in a parcel. One that came from the driver is only a
// handle until somebody reads it.
type placed struct {
	offset int
	binder Binder
	handle kernel.Handle
}

// WriteBinder writes a reference to an object. b may be nil.
func (p *Parcel) WriteBinder(name string, b Binder) {
	object, text := kernel.Object{Type: kernel.TypeBinder}, "null"
	if b != nil {
		p.objects = append(p.objects, placed{offset: len(p.data), binder: b})
		object = b.flatten()
		if p.layout != nil {
			text = b.String()
		}
	}
	p.data = object.Append(p.data)
	p.label(name, text)
}

// ReadBinder is readStrongBinder: it reads a reference, or nil. From a call's data
// it is lent until the method returns; from a reply it is the reader's to Release.
func (p *Parcel) ReadBinder() Binder {
	offset := p.pos
	_, ok := p.take(kernel.ObjectSize)
	if !ok {
		return nil
	}
	i, listed := slices.BinarySearchFunc(p.objects, offset, func(o placed, at int) int { return o.offset - at })
	if !listed {
		// Bytes that only look like an object never passed the driver's checks.
		if object, _ := kernel.ObjectAt(p.data, offset); object != (kernel.Object{Type: kernel.TypeBinder}) {
			p.Fail(ErrBadType)
		}
		return nil
	}
	if p.receiver != nil {
		p.receiver.owner.Trace(pointReadBinder, "the object at offset %d", offset)
		p.receiver.unflatten(&p.objects[i])
	}
	b := p.objects[i].binder
	if p.isReply {
		b.Acquire()
		p.given = append(p.given, b)
	}
	return b
}

// unflatten is unflatten_binder: an object of this process comes back as itself, and any other as a proxy.
func (p *Process) unflatten(object *placed) {
	if _, ours := object.binder.(*Local); ours {
		p.owner.Trace(pointUnflatten, "BINDER_TYPE_BINDER: %s", object.binder)
		return
	}
	p.owner.Trace(pointUnflatten, "BINDER_TYPE_HANDLE: handle %d", object.handle)
	if object.binder == nil {
		object.binder = p.proxyFor(object.handle)
		p.driver.Release(object.handle) // the proxy holds it from here on
	}
}

// unflattenAll readies a parcel that was received for being sent on.
func (p *Parcel) unflattenAll() {
	for i := range p.objects {
		if p.objects[i].binder == nil {
			p.receiver.unflatten(&p.objects[i])
		}
	}
}

// receive makes a parcel of what the driver delivered. It holds its handles until it is recycled.
func (p *Process) receive(m kernel.Message) *Parcel {
	parcel := &Parcel{data: m.Data, receiver: p}
	for _, offset := range m.Offsets {
		flat, _ := kernel.ObjectAt(m.Data, offset)
		object := placed{offset: offset}
		if flat.Type == kernel.TypeHandle {
			object.handle = kernel.Handle(flat.Value)
			_ = p.driver.Acquire(object.handle) // fails only for the dead, which the first call reports
		} else {
			object.binder = p.exported[kernel.Pointer(flat.Value)]
		}
		parcel.objects = append(parcel.objects, object)
	}
	return parcel
}

// drop gives up a received parcel's reference.
func (p *Process) drop(object placed) {
	if object.binder == nil {
		p.driver.Release(object.handle)
	} else {
		object.binder.Release()
	}
}

var errForeignObject = errors.New("the Parcel holds a released proxy, or an object of another process")

// flatten returns the parcel as the driver takes it: the bytes, and where the objects are.
func (p *Process) flatten(data *Parcel) (kernel.Message, error) {
	data.unflattenAll()
	m := kernel.Message{Data: data.data}
	for _, object := range data.objects {
		if x, ok := object.binder.(*Proxy); object.binder.process() != p || ok && x.refs == 0 {
			return m, errForeignObject
		}
		m.Offsets = append(m.Offsets, object.offset)
	}
	return m, nil
}

// keepExported keeps the local objects of a parcel that was sent, for as long as the driver needs them.
func (p *Process) keepExported(data *Parcel) {
	for _, object := range data.objects {
		if local, ok := object.binder.(*Local); ok && p.driver.Exports(local.pointer) {
			p.exported[local.pointer] = local
		}
	}
}
