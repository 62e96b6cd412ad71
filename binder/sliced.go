package binder

import (
	"encoding/binary"
	"slices"
)

// A process's Binder buffer holds about 1 MB, so a longer list crosses in slices, as a ParceledListSlice does. Behind
// each slice but the last stands an object from which the reader fetches the next.

// sliceSize is the size of a parcel at which a slice ends: MAX_IPC_SIZE.
const sliceSize = 256 << 10

// retriever writes the next slice.
type retriever func(reply *Parcel)

var (
	retrieverContract = Interface[retriever]{
		Descriptor: "android.content.pm.ParceledListSlice",
		Source:     "frameworks/base: core/java/android/content/pm/ParceledListSlice.java",
		Doc:        "Fetches the next part of a list or a text that is too long for one transaction. The name is ours.",
	}
	retrieve = retrieverContract.Method(FirstCall, "retrieve").Handle(func(next retriever, _, reply *Parcel) error {
		next(reply)
		return nil
	})
)

// SlicedList is [List] for one of any length. A short one crosses just as that does. The items must not change once
// they are written, the call must not be one-way, and no [Object] may come straight after the list.
func SlicedList[T any](name string, item Codec[T]) Codec[[]T] {
	writeSlice := func(p *Parcel, items []T) (count int) {
		p.Begin(name)
		countAt := len(p.data)
		p.writeCount(len(items))
		start := len(p.data)
		for count < len(items) && (count == 0 || len(p.data) < sliceSize) {
			item.Write(p, items[count])
			if count == 0 {
				p.reserve(len(p.data)-start, len(items))
			}
			count++
		}
		binary.LittleEndian.PutUint32(p.data[countAt:], uint32(count))
		p.End()
		return count
	}
	return sliced(List(name, item), writeSlice)
}

// SlicedBytes is to [Bytes] what [SlicedList] is to [List]. It is for text that Android sends through a pipe.
func SlicedBytes(name string) Codec[[]byte] {
	writeSlice := func(p *Parcel, data []byte) (count int) {
		count = min(len(data), max(sliceSize-len(p.data), 0))
		p.WriteBytes(name, data[:count])
		return count
	}
	return sliced(Bytes(name), writeSlice)
}

func sliced[T any](whole Codec[[]T], writeSlice func(*Parcel, []T) (count int)) Codec[[]T] {
	var write func(p *Parcel, items []T)
	write = func(p *Parcel, items []T) {
		if p.sender == nil {
			whole.Write(p, items)
			return
		}
		count := writeSlice(p, items)
		if count < len(items) {
			next := func(reply *Parcel) { write(reply, items[count:]) }
			p.WriteBinder("retriever", retrieverContract.NewStub(p.sender, next))
		}
	}
	read := func(p *Parcel) []T {
		items := whole.Read(p)
		for next := p.readRetriever(); next != nil; {
			current := next
			next = nil
			err := retrieve.Call(current, nil, func(reply *Parcel) {
				items = append(items, whole.Read(reply)...)
				next = reply.readRetriever()
			})
			current.Release()
			if err != nil {
				p.Fail(err)
			}
		}
		return items
	}
	return Codec[[]T]{write, read}
}

// readRetriever returns the object that comes next, if one does. The caller releases it.
func (p *Parcel) readRetriever() Binder {
	if p.err != nil || !slices.ContainsFunc(p.objects, func(o placed) bool { return o.offset == p.pos }) {
		return nil
	}
	b := p.ReadBinder()
	if p.isReply {
		p.given = p.given[:len(p.given)-1] // or Recycle might release it too
	} else {
		b.Acquire()
	}
	return b
}
