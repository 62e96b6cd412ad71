package causal

import (
	"iter"

	"github.com/wifistack/wifistack/internal/ring"
	"github.com/wifistack/wifistack/sim"
)

// Held is a value that was set aside, with the place where that happened.
type Held[T any] struct {
	Value T
	Place
}

// Hold sets a value aside.
func Hold[T any](p *sim.Process, value T) Held[T] { return Held[T]{value, Here(p)} }

// Take returns the value, and goes on from where it was set aside.
func (h Held[T]) Take() T {
	h.Resume()
	return h.Value
}

// Queue holds values in order. Unlike sim.Queue it never waits, and the zero value is ready to use.
type Queue[T any] struct {
	held ring.Buffer[Held[T]]
}

// Len returns the number of values held.
func (q *Queue[T]) Len() int { return q.held.Len() }

// Push adds a value at the back.
func (q *Queue[T]) Push(p *sim.Process, value T) { q.held.Push(Hold(p, value)) }

// PushLimit is Push that drops the oldest value rather than hold more than limit.
func (q *Queue[T]) PushLimit(p *sim.Process, value T, limit int) {
	q.held.PushLimit(Hold(p, value), limit)
}

// Pop removes the oldest value, and goes on from where it was pushed. It reports false if there is none.
func (q *Queue[T]) Pop() (T, bool) {
	held, ok := q.held.Pop()
	return held.Take(), ok
}

// Oldest returns the value that Pop would, and leaves it there. The queue must not be empty.
func (q *Queue[T]) Oldest() T { return q.held.At(0).Value }

// Drain empties the queue, and yields each value from where it was pushed.
// The caller then goes on from its own place.
func (q *Queue[T]) Drain(p *sim.Process) iter.Seq[T] {
	return func(yield func(T) bool) {
		defer Here(p).Resume()
		taken := *q
		*q = Queue[T]{}
		for taken.Len() > 0 {
			value, _ := taken.Pop()
			if !yield(value) {
				return
			}
		}
	}
}
