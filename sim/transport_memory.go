package sim

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path"
	"strconv"

	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/ring"
)

// memoryTransport carries a world's messages in queues. It fails as AF_UNIX does on Linux, but its sockets have no
// files, and no outside program can reach them.
type memoryTransport struct {
	bound     map[Addr]*memorySocket
	autobound int
}

func (t *memoryTransport) pair() (a, b endpoint, err error) {
	one, other := &memorySocket{transport: t, kind: seqpacket}, &memorySocket{transport: t, kind: seqpacket}
	one.peer, other.peer = other, one
	return one, other, nil
}

func (t *memoryTransport) open(kind socketKind) (endpoint, error) {
	return &memorySocket{transport: t, kind: kind}, nil
}

func (*memoryTransport) adopt(fd int) (endpoint, socketKind, error) {
	if fd >= 0 {
		_ = os.NewFile(uintptr(fd), "").Close() // the refusal below says more
	}
	return nil, device, fmt.Errorf("%w: outside programs can join a world only on Linux", errors.ErrUnsupported)
}

type memorySocket struct {
	transport *memoryTransport
	kind      socketKind
	addr      Addr
	peer      *memorySocket
	inbox     ring.Buffer[memoryMessage]
	listening bool
	callers   ring.Buffer[*memorySocket] // connections that are yet to be accepted
	closed    bool
}

type memoryMessage struct {
	from Addr
	data []byte
}

func (s *memorySocket) bind(host *Host, devicePath string) error {
	addr := Addr(host.Path(devicePath))
	folder, folderErr := host.files.Stat(path.Dir(devicePath))
	_, fileErr := host.files.Stat(devicePath)
	switch {
	case folderErr != nil:
		return linux.ENOENT
	case !folder.IsDir():
		return linux.ENOTDIR
	case fileErr == nil, s.transport.bound[addr] != nil:
		return linux.EADDRINUSE
	}
	s.take(addr)
	return nil
}

func (s *memorySocket) autobind() (Addr, error) {
	s.transport.autobound++
	s.take(Addr("@" + strconv.Itoa(s.transport.autobound)))
	return s.addr, nil
}

func (s *memorySocket) take(addr Addr) {
	s.addr = addr
	s.transport.bound[addr] = s
}

func (s *memorySocket) connect(host *Host, devicePath string) error {
	server := s.transport.bound[Addr(host.Path(devicePath))]
	switch {
	case server == nil:
		return linux.ENOENT
	case server.kind != s.kind:
		return linux.EPROTOTYPE
	case s.kind == datagram:
		s.peer = server
	case !server.listening:
		return linux.ECONNREFUSED
	default:
		s.peer = &memorySocket{transport: s.transport, kind: s.kind, peer: s}
		server.callers.Push(s.peer)
	}
	return nil
}

func (s *memorySocket) listen() error {
	s.listening = true
	return nil
}

func (s *memorySocket) accept() (endpoint, Addr, error) {
	conn, ok := s.callers.Pop()
	if !ok {
		return nil, "", linux.EAGAIN
	}
	return conn, conn.peer.addr, nil
}

func (s *memorySocket) write(message []byte, to Addr) (int, error) {
	reader := s.peer
	if to != "" {
		reader = s.transport.bound[to]
	}
	switch {
	case reader == nil && to != "":
		return 0, linux.ECONNREFUSED
	case reader == nil:
		return 0, linux.ENOTCONN
	case reader.peer != nil && reader.peer != s:
		return 0, linux.EPERM // a connected socket hears only its peer
	}
	reader.inbox.Push(memoryMessage{from: s.addr, data: bytes.Clone(message)})
	return len(message), nil
}

func (s *memorySocket) read(into []byte) (int, error) {
	n, _, err := s.readFrom(into)
	return n, err
}

func (s *memorySocket) readFrom(into []byte) (int, Addr, error) {
	message, ok := s.inbox.Pop()
	if !ok {
		return 0, "", linux.EAGAIN
	}
	return copy(into, message.data), message.from, nil
}

func (s *memorySocket) hungUp() bool { return s.peer != nil && s.peer.closed }

// setSendBuffer has nothing to add to the limit that [Socket] keeps.
func (*memorySocket) setSendBuffer(int) error { return nil }

func (*memorySocket) hostBacklog() (Backlog, bool) { return Backlog{}, false }

func (*memorySocket) fd() int { return -1 }

func (s *memorySocket) close() {
	s.closed = true
	s.inbox = ring.Buffer[memoryMessage]{}
	delete(s.transport.bound, s.addr)
}
