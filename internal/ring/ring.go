// Package ring is a first-in, first-out buffer that reuses its memory.
package ring

import "math"

// Ceiling caps every limit in this package. Only the test for leaks lowers it, before any world boots: a log
// that is still filling would look like one.
var Ceiling = math.MaxInt

// Buffer grows as needed. The zero value is empty and ready to use.
type Buffer[T any] struct {
	slots      []T // the length is zero or a power of two
	head, size int
}

// maxIdle is the most slots that an empty buffer keeps. More were for a burst, which may never come again.
const maxIdle = 64

// Len returns the number of values held.
func (b *Buffer[T]) Len() int { return b.size }

// At returns the i-th oldest value.
func (b *Buffer[T]) At(i int) T { return b.slots[(b.head+i)&(len(b.slots)-1)] }

// Push adds v as the newest value.
func (b *Buffer[T]) Push(v T) {
	b.reserve()
	b.slots[(b.head+b.size)&(len(b.slots)-1)] = v
	b.size++
}

// PushLimit is Push that drops the oldest value rather than hold more than limit.
func (b *Buffer[T]) PushLimit(v T, limit int) {
	if b.size >= min(limit, Ceiling) {
		b.Pop()
	}
	b.Push(v)
}

// PushFront adds v as the oldest value.
func (b *Buffer[T]) PushFront(v T) {
	b.reserve()
	b.head = (b.head - 1) & (len(b.slots) - 1)
	b.slots[b.head] = v
	b.size++
}

// Pop removes the oldest value. It reports false if there is none.
func (b *Buffer[T]) Pop() (v T, ok bool) {
	if b.size == 0 {
		return v, false
	}
	v, b.slots[b.head] = b.slots[b.head], v
	b.head = (b.head + 1) & (len(b.slots) - 1)
	b.size--
	if b.size == 0 && len(b.slots) > maxIdle {
		*b = Buffer[T]{}
	}
	return v, true
}

// Slice returns a copy of the values, oldest first.
func (b *Buffer[T]) Slice() []T { return b.copyInto(make([]T, b.size)) }

func (b *Buffer[T]) reserve() {
	if b.size == len(b.slots) {
		b.slots, b.head = b.copyInto(make([]T, max(2, 2*b.size))), 0
	}
}

func (b *Buffer[T]) copyInto(dst []T) []T {
	for i := range b.size {
		dst[i] = b.At(i)
	}
	return dst
}
