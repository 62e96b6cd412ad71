package rfkill

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/wifistack/wifistack/internal/linux"
)

// operation is enum rfkill_operation.
type operation uint8

const (
	opAdd operation = iota
	opDel
	opChange
	opChangeAll
)

// Of enum rfkill_type.
const (
	typeAll = iota
	typeWLAN
	types = 9
)

// The fields of struct rfkill_event_ext after the index. A program gets the last one only if it asks.
const (
	typeAt = 4 + iota
	operationAt
	softAt
	hardAt
	reasonsAt
	eventLen
)

const (
	// maxUnread bounds what a program that never reads can cost.
	maxUnread = 1000
	// ioctlMaxSize is RFKILL_IOCTL_MAX_SIZE, by which a program says how long an event it can take.
	ioctlMaxSize = 0x40045202
)

// File is an open /dev/rfkill. Its methods never wait, and fail with a [linux.Errno].
type File struct {
	core    *Core
	unread  [][eventLen]byte
	maxSize int
	arrived func()
}

// Open returns a file that starts with an event for each switch. arrived is
// called for each later event, and must not wait.
func (c *Core) Open(arrived func()) *File {
	f := &File{core: c, maxSize: reasonsAt, arrived: func() {}}
	for _, s := range c.switches {
		f.post(s, opAdd)
	}
	f.arrived = arrived
	c.files = append(c.files, f)
	return f
}

func (f *File) post(s *Switch, op operation) {
	if len(f.unread) >= maxUnread {
		return
	}
	event := [eventLen]byte{typeAt: typeWLAN, operationAt: byte(op)}
	binary.NativeEndian.PutUint32(event[:], uint32(s.index))
	if s.blocked {
		event[softAt] = 1
	}
	f.unread = append(f.unread, event)
	f.arrived()
}

// Readable reports whether there is an event to read.
func (f *File) Readable() bool { return len(f.unread) > 0 }

// Read takes one event, and drops what does not fit. It is EAGAIN without one.
func (f *File) Read(buffer []byte) (int, error) {
	if !f.Readable() {
		return 0, linux.EAGAIN
	}
	event := f.unread[0]
	f.unread = f.unread[1:]
	return copy(buffer, event[:min(eventLen, f.maxSize)]), nil
}

// Write takes one order, in the form of an event, to block or allow one radio or all.
func (f *File) Write(order []byte) (int, error) {
	if len(order) <= softAt || order[typeAt] >= types {
		return 0, linux.EINVAL
	}
	op, block := operation(order[operationAt]), order[softAt] != 0
	if op != opChange && op != opChangeAll {
		return 0, linux.EINVAL
	}
	if order[typeAt] == typeAll || order[typeAt] == typeWLAN {
		f.core.obey(op, Index(binary.NativeEndian.Uint32(order)), block)
	}
	return min(len(order), eventLen, f.maxSize), nil
}

func (c *Core) obey(op operation, index Index, block bool) {
	if op == opChangeAll {
		c.blockNew = block
	}
	for _, s := range c.switches {
		if op == opChangeAll || s.index == index {
			s.SetBlocked(block)
		}
	}
}

// Ioctl serves RFKILL_IOCTL_MAX_SIZE, whose argument is given. Any other is ENOSYS.
func (f *File) Ioctl(request uint32, argument []byte) error {
	if request != ioctlMaxSize || len(argument) < 4 {
		return linux.ENOSYS
	}
	size := binary.NativeEndian.Uint32(argument)
	if size < reasonsAt || size > math.MaxUint8 {
		return linux.EINVAL
	}
	f.maxSize = int(size)
	return nil
}

// Close ends the events.
func (f *File) Close() {
	f.core.files = slices.DeleteFunc(f.core.files, func(other *File) bool { return other == f })
}
