package sim

import (
	"bytes"
	"errors"
	"io"
	"net"
	"os"
	"slices"
	"sync"
	"time"

	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/ring"
	"github.com/wifistack/wifistack/sim/trace"
)

// ErrTimeout is returned when a socket was not ready in time.
var ErrTimeout = os.ErrDeadlineExceeded

// MaxMessage is the most that one receive returns; a longer datagram is cut.
const MaxMessage = 66 << 10

// Addr is the address of a datagram's sender. It differs from run to run, so it
// does not belong in a trace.
type Addr string

// Socket is a socket that tasks can wait on. On Linux it is a real, non-blocking descriptor.
//
// A write by one task tells the scheduler that the reader has something, and
// what caused it, so the virtual clock never polls. On the real clock, epoll
// reports what outside programs write.
type Socket struct {
	proc *Process
	end  endpoint
	kind socketKind
	name string
	addr Addr
	peer *Socket // the other end, if it is in this world

	open       bool // outside programs can reach it
	allowance  int  // reads left since epoll reported it; 0 once one has come up empty
	sendBuffer int
	unread     int // how much of sendBuffer is taken by messages to tasks
	notes      ring.Buffer[note]
	arrived    Cond
	onReadable func()
	closed     bool
}

// note travels beside a message from one task to another.
type note struct {
	sender *Socket
	size   int
	cause  trace.ID
}

// socketTable is what the sockets of one world share.
type socketTable struct {
	transport transport
	byAddr    map[Addr]*Socket
	drained   Cond // some socket has made room
}

// Send writes one message to the connected peer. While the socket is full the
// task waits, up to timeout.
func (s *Socket) Send(message []byte, timeout time.Duration) error {
	return s.send(message, "", s.peer, timeout)
}

// SendTo is Send for a socket from [Process.ListenDatagram].
func (s *Socket) SendTo(message []byte, to Addr, timeout time.Duration) error {
	return s.send(message, to, s.proc.sched.sockets.byAddr[to], timeout)
}

func (s *Socket) send(message []byte, to Addr, reader *Socket, timeout time.Duration) error {
	sched := s.proc.sched
	for deadline := sched.deadline(timeout); ; {
		n, err := s.write(message, to, reader)
		if errors.Is(err, linux.EAGAIN) {
			if err := s.waitForRoom(sched.until(deadline)); err != nil {
				return err
			}
			continue
		}
		if err != nil {
			return sched.hostError(err)
		}
		if reader != nil {
			reader.pushNote(note{sender: s, size: n, cause: sched.cause})
			reader.notify()
		}
		message = message[n:]
		if len(message) == 0 {
			return nil
		}
	}
}

func (s *Socket) write(message []byte, to Addr, reader *Socket) (int, error) {
	// The host's kernel would say the same, but late if a forked child still
	// holds the reader's descriptor.
	switch {
	case s.closed:
		return 0, net.ErrClosed
	case reader != nil && reader.closed && s.kind == datagram:
		return 0, linux.ECONNREFUSED
	case reader != nil && reader.closed:
		return 0, linux.EPIPE
	case reader == nil:
		return s.end.write(message, to)
	}
	admitted, err := s.admit(message, reader)
	if err != nil {
		return 0, err
	}
	return s.end.write(admitted, to)
}

func (s *Socket) waitForRoom(timeout time.Duration) error {
	sched := s.proc.sched
	if s.watched() && timeout > NoWait {
		if err := sched.poller.watchRoom(s, true); err != nil {
			return err
		}
		defer func() {
			if !s.closed {
				_ = sched.poller.watchRoom(s, false) // failure only costs wake-ups
			}
		}()
	}
	defer sched.SetCause(sched.cause)
	if !sched.Wait(&sched.sockets.drained, "room in "+s.name, timeout) {
		return ErrTimeout
	}
	return nil
}

// Recv returns the next message, and continues its trace. It returns io.EOF
// once the other end of a connection has closed.
func (s *Socket) Recv(timeout time.Duration) ([]byte, error) {
	message, _, err := s.RecvFrom(timeout)
	return message, err
}

// RecvFrom is Recv that also returns the sender's address.
func (s *Socket) RecvFrom(timeout time.Duration) ([]byte, Addr, error) {
	sched := s.proc.sched
	for deadline := sched.deadline(timeout); ; {
		if s.closed {
			return nil, "", net.ErrClosed
		}
		if s.readable() {
			message, from, err := s.read()
			if !errors.Is(err, linux.EAGAIN) {
				return message, from, err
			}
			s.allowance = 0
			s.dropNotes()
		} else if !sched.Wait(&s.arrived, s.name, sched.until(deadline)) {
			return nil, "", ErrTimeout
		}
	}
}

// AwaitInput waits until something new has come from outside, on an adopted descriptor that
// is not read with [Socket.Recv]. The caller must then take all that there is, or postpone it.
func (s *Socket) AwaitInput() error {
	s.proc.sched.WaitUntil(&s.arrived, s.name, Forever, func() bool { return s.closed || s.allowance > 0 })
	s.allowance = 0
	if s.closed {
		return net.ErrClosed
	}
	return nil
}

// Postpone is for a caller of [Socket.AwaitInput] that has left some input. Its next call returns
// when the world next looks outside, whether or not anything new has come.
func (s *Socket) Postpone() {
	if s.watched() {
		s.allowance = 1
		s.proc.sched.poller.charge(s)
	}
}

func (s *Socket) readable() bool {
	return !s.closed && (s.notes.Len() > 0 || s.allowance > 0 || s.hungUp())
}

func (s *Socket) hungUp() bool { return s.kind != datagram && s.peer != nil && s.peer.closed }

func (s *Socket) read() ([]byte, Addr, error) {
	sched := s.proc.sched
	sched.sockets.drained.Broadcast()
	if s.open {
		return s.readOpen()
	}
	note, ok := s.popNote()
	if !ok {
		return nil, "", io.EOF
	}
	sched.cause = note.cause
	message := make([]byte, max(note.size, 1)) // a read of 0 bytes would leave an empty message queued
	n, err := s.end.read(message)
	if errors.Is(err, linux.ECONNRESET) { // reported once, ahead of what the peer did send
		n, err = s.end.read(message)
	}
	return message[:max(n, 0)], note.sender.addr, err
}

// scratchPool holds buffers for the length of one read. A new one for each
// world would be a tenth of all that a short test allocates.
var scratchPool = sync.Pool{New: func() any { return new([MaxMessage]byte) }}

// readOpen reads where the size and the sender are not known beforehand.
func (s *Socket) readOpen() (message []byte, from Addr, err error) {
	sched := s.proc.sched
	scratch, _ := scratchPool.Get().(*[MaxMessage]byte)
	defer scratchPool.Put(scratch)
	var n int
	if s.kind == datagram {
		n, from, err = s.end.readFrom(scratch[:])
	} else {
		n, err = s.end.read(scratch[:])
	}
	if errors.Is(err, linux.ECONNRESET) || err == nil && n == 0 && s.atEnd() {
		err = io.EOF
	}
	if err != nil {
		return nil, "", err
	}
	if s.allowance > 0 {
		sched.poller.charge(s)
	}
	sched.cause = 0
	if s.notes.Len() > 0 && s.notes.At(0).sender.addr == from {
		note, _ := s.popNote()
		sched.cause = note.cause
	}
	return bytes.Clone(scratch[:n]), from, nil
}

// atEnd tells the end of a connection from an empty message: both read as 0 bytes.
func (s *Socket) atEnd() bool {
	if s.kind == seqpacket {
		return s.end.hungUp()
	}
	return s.kind != datagram
}

func (s *Socket) notify() {
	s.arrived.Broadcast()
	if s.onReadable != nil {
		s.onReadable()
	}
}

// Fd returns the descriptor, for options and ioctls. Never read, write or close it.
// It is -1 on a host other than Linux.
func (s *Socket) Fd() int { return s.end.fd() }

// Close closes the socket and wakes the tasks that wait on it or on its peer.
func (s *Socket) Close() {
	if s.closed {
		return
	}
	s.closed = true
	sched := s.proc.sched
	if s.watched() {
		sched.poller.remove(s)
	}
	s.end.close()
	s.dropNotes()
	if sched.sockets.byAddr[s.addr] == s {
		delete(sched.sockets.byAddr, s.addr)
	}
	s.proc.sockets = slices.DeleteFunc(s.proc.sockets, func(other *Socket) bool { return other == s })
	s.notify()
	sched.sockets.drained.Broadcast()
	if s.peer != nil && s.peer.hungUp() {
		s.peer.notify()
	}
}
