package eap

import (
	"errors"
	"iter"
)

var errClosed = errors.New("the conversation is over")

// swap sends a packet and returns the other end's next one. The caller sets only Type and Data.
type swap func(Packet) (Packet, error)

// coroutine runs a function that waits for packets. It only ever runs inside a call of feed or stop.
type coroutine struct {
	resume   func() (Packet, bool)
	stop     func() // makes every swap fail, so that the function returns
	received Packet
	// err is the function's result, once it has returned.
	err error
}

// newCoroutine prepares body, which starts with the first packet that is fed.
func newCoroutine(body func(first Packet, swap swap) error) *coroutine {
	c := &coroutine{}
	c.resume, c.stop = iter.Pull(func(yield func(Packet) bool) {
		c.err = body(c.received, func(out Packet) (Packet, error) {
			resumed := yield(out)
			if !resumed {
				return Packet{}, errClosed
			}
			return c.received, nil
		})
	})
	return c
}

// feed runs the function until it sends its next packet, or returns.
func (c *coroutine) feed(in Packet) (out Packet, running bool) {
	c.received = in
	return c.resume()
}
