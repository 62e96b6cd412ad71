package nlclient

import (
	"encoding/binary"
	"errors"
	"fmt"
	"iter"
	"sync"
	"time"

	"github.com/mdlayher/genetlink"
	"github.com/mdlayher/netlink"

	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/sim"
)

var errMalformed = errors.New("the kernel sent a malformed netlink message")

// socket is the netlink.Socket under a genetlink.Conn. The Conn sees only the
// answer to its latest request: events are set aside, and late answers to
// requests that timed out are dropped.
type socket struct {
	proc    *sim.Process
	raw     *sim.Socket
	onEvent func(netlink.Message)

	// The Conn starts counting from the wall clock, so the wire has its own numbers.
	sequence uint32
	request  netlink.Header
	deadline time.Duration
	// refusal is the kernel's errno for the request. The Conn can read one only on Linux.
	refusal linux.Errno
}

// sharedConn is a Conn that serves one socket after another. Each new one seeds
// 5 kB of random numbers, which takes longer than a request.
type sharedConn struct {
	*socket
	conn *genetlink.Conn
}

var conns = sync.Pool{New: func() any {
	shared := new(sharedConn)
	shared.conn = genetlink.NewConn(netlink.NewConn(shared, 0))
	return shared
}}

// execute borrows a Conn for one request. That of a task which is killed meanwhile is not reused.
func (s *socket) execute(family uint16, m genetlink.Message, flags netlink.HeaderFlags) ([]genetlink.Message, error) {
	shared, _ := conns.Get().(*sharedConn)
	shared.socket = s
	replies, err := shared.conn.Execute(m, family, netlink.Request|flags)
	shared.socket = nil
	conns.Put(shared)

	op, ok := errors.AsType[*netlink.OpError](err)
	switch {
	case !ok:
		return replies, err
	case s.refusal == 0:
		return nil, op.Err
	case op.Message == "":
		return nil, s.refusal
	}
	return nil, fmt.Errorf("%w (%s)", s.refusal, op.Message)
}

func (s *socket) Close() error {
	s.raw.Close()
	return nil
}

func (s *socket) Send(m netlink.Message) error {
	s.request, s.deadline = m.Header, s.proc.Now()+DefaultTimeout
	s.refusal = 0
	s.sequence = max(s.sequence+1, 1) // 0 marks an event
	m.Header.Sequence = s.sequence
	datagram, err := m.MarshalBinary()
	if err != nil {
		return err
	}
	return s.raw.Send(datagram, DefaultTimeout)
}

func (s *socket) SendMessages([]netlink.Message) error { return errors.ErrUnsupported }

func (s *socket) Receive() ([]netlink.Message, error) { return nil, errors.ErrUnsupported }

// ReceiveIter yields the whole answer, without the acknowledgement, which the
// Conn would take for a reply.
func (s *socket) ReceiveIter() iter.Seq2[netlink.Message, error] {
	return func(yield func(netlink.Message, error) bool) {
		for {
			answers, err := s.read(max(s.deadline-s.proc.Now(), sim.NoWait))
			if err != nil {
				yield(netlink.Message{}, err)
				return
			}
			for _, m := range answers {
				m.Header.Sequence = s.request.Sequence
				s.refusal = Refusal(m)
				last := m.Header.Flags&netlink.Multi == 0 && s.request.Flags&netlink.Acknowledge == 0
				if isAck(m) || !yield(m, nil) || last {
					return
				}
			}
		}
	}
}

// Refusal returns the errno with which NLMSG_ERROR and NLMSG_DONE begin, and 0 for any other message.
func Refusal(m netlink.Message) linux.Errno {
	const errnoSize = 4
	kind := m.Header.Type
	if kind != netlink.Error && kind != netlink.Done || len(m.Data) < errnoSize {
		return 0
	}
	return linux.Errno(-int32(binary.NativeEndian.Uint32(m.Data)))
}

func isAck(m netlink.Message) bool {
	return m.Header.Type == netlink.Error && len(m.Data) >= 4 && binary.NativeEndian.Uint32(m.Data) == 0
}

// read takes one datagram, passes on its events and returns its answers.
func (s *socket) read(timeout time.Duration) (answers []netlink.Message, err error) {
	datagram, err := s.raw.Recv(timeout)
	if err != nil {
		return nil, err
	}
	messages, err := Split(datagram)
	answers = messages[:0]
	for _, m := range messages {
		switch m.Header.Sequence {
		case 0:
			s.onEvent(m)
		case s.sequence:
			answers = append(answers, m)
		}
	}
	return answers, err
}

// Split returns the messages of a datagram.
func Split(datagram []byte) (messages []netlink.Message, err error) {
	for len(datagram) >= linux.NLMSG_HDRLEN {
		size := nlattr.Align(int(binary.NativeEndian.Uint32(datagram)))
		if size < 0 || size > len(datagram) {
			return nil, errMalformed
		}
		var m netlink.Message
		if err := m.UnmarshalBinary(datagram[:size]); err != nil {
			return nil, errMalformed
		}
		messages = append(messages, m)
		datagram = datagram[size:]
	}
	return messages, nil
}

// Bind joins the multicast groups whose bits are set. The emulated kernel takes
// a datagram that is a struct sockaddr_nl for the system call.
func Bind(socket *sim.Socket, groups uint32) error {
	addr := make([]byte, linux.SizeofSockaddrNetlink)
	binary.NativeEndian.PutUint16(addr, linux.AF_NETLINK)
	binary.NativeEndian.PutUint32(addr[8:], groups)
	return socket.Send(addr, DefaultTimeout)
}
