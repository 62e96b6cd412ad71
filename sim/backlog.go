package sim

import (
	"net"

	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/ring"
)

// Between two tasks, the world itself decides when a socket is full. The host's own account differs from one kernel
// to the next, and would change the order in which tasks run. These are Linux's defaults.
const (
	defaultSendBuffer = 212992 // net.core.wmem_default
	// maxDatagrams is how many may wait at a socket that anyone can write to: net.unix.max_dgram_qlen.
	maxDatagrams = 10
	// maxSegment is the most of a stream that Linux is sure to take in one piece.
	maxSegment = 32 << 10
	// datagramMargin is what Linux keeps of the send buffer for itself.
	datagramMargin = 32
)

// charge is what a message takes up of its sender's buffer. It is never less than
// Linux counts, which rounds up to a power of two, so the host's socket is never the first to fill.
func charge(size int) int { return 2*size + 1024 }

// Backlog is what waits in a socket.
type Backlog struct {
	// HasInput is set if there are bytes to receive.
	HasInput bool
	// Unread is the room that messages take up which were sent and not yet received, as SIOCOUTQ gives it.
	Unread int
	// Limit is the value of Unread at which a send has to wait.
	Limit int
}

// Backlog returns what waits in the socket now, from or for outside programs too.
func (s *Socket) Backlog() Backlog {
	if s.watched() {
		if backlog, ok := s.end.hostBacklog(); ok {
			return backlog
		}
	}
	return Backlog{HasInput: s.notes.Len() > 0, Unread: s.unread, Limit: s.sendBuffer}
}

// SetSendBuffer is setsockopt for SO_SNDBUF. As in Linux, the limit becomes twice the size, for the overhead.
func (s *Socket) SetSendBuffer(size int) error {
	if s.closed {
		return net.ErrClosed
	}
	const minSendBuffer = 4608
	s.sendBuffer = max(2*min(size, defaultSendBuffer), minSendBuffer)
	return s.end.setSendBuffer(size)
}

// admit returns how much of a message the socket can send to a task now.
func (s *Socket) admit(message []byte, reader *Socket) ([]byte, error) {
	switch {
	case s.kind != stream && len(message) > s.sendBuffer-datagramMargin:
		return nil, linux.EMSGSIZE
	case s.unread >= s.sendBuffer:
		return nil, linux.EAGAIN
	case reader.peer != s && reader.notes.Len() > maxDatagrams:
		return nil, linux.EAGAIN
	case s.kind == stream:
		return message[:min(len(message), maxSegment, s.sendBuffer/4)], nil
	}
	return message, nil
}

// pushNote records a message that a task has sent to s.
func (s *Socket) pushNote(n note) {
	n.sender.unread += charge(n.size)
	s.notes.Push(n)
}

// popNote takes the oldest, and gives its sender the room back.
func (s *Socket) popNote() (note, bool) {
	n, ok := s.notes.Pop()
	if ok {
		n.sender.unread -= charge(n.size)
	}
	return n, ok
}

func (s *Socket) dropNotes() {
	for s.notes.Len() > 0 {
		s.popNote()
	}
	s.notes = ring.Buffer[note]{}
}
