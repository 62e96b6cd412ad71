package sim

import (
	"errors"
	"fmt"
	"net"

	"github.com/wifistack/wifistack/internal/shortage"
)

// SocketPair returns the two ends of a SOCK_SEQPACKET connection, one owned by
// p and one by other. name shows in [Scheduler.Waiting].
func (p *Process) SocketPair(other *Process, name string) (mine, theirs *Socket, err error) {
	return p.pair(p.sched.sockets.transport, other, name)
}

// SocketPairInMemory is [Process.SocketPair] without descriptors, which limit how large a world can be.
func (p *Process) SocketPairInMemory(other *Process, name string) (mine, theirs *Socket, err error) {
	return p.pair(new(memoryTransport), other, name)
}

func (p *Process) pair(over transport, other *Process, name string) (mine, theirs *Socket, err error) {
	if p.exited || other.exited {
		return nil, nil, net.ErrClosed
	}
	a, b, err := over.pair()
	if err != nil {
		return nil, nil, p.sched.hostError(fmt.Errorf("socketpair: %w", err))
	}
	mine, theirs = p.own(a, seqpacket, name), other.own(b, seqpacket, name)
	mine.peer, theirs.peer = theirs, mine
	return mine, theirs, nil
}

// Adopt takes over a descriptor whose other end is outside the world: a socket
// or a device. It needs Linux and the real clock. On error the descriptor is closed.
func (p *Process) Adopt(fd int, name string) (*Socket, error) {
	end, kind, err := p.sched.sockets.transport.adopt(fd)
	if err != nil {
		return nil, fmt.Errorf("adopt %s: %w", name, err)
	}
	s := p.own(end, kind, name)
	switch {
	case p.exited:
		err = net.ErrClosed
	case p.sched.poller == nil:
		err = errors.New("outside programs need the real clock")
	default:
		err = s.expose()
	}
	return s.orClose("adopt", err)
}

// ListenDatagram returns a datagram socket bound to a path on the device. The
// folder must exist. A socket file that nobody serves is replaced.
func (p *Process) ListenDatagram(devicePath string) (*Socket, error) {
	return p.bind(datagram, devicePath)
}

// DialDatagram returns a datagram socket connected to a path on the device.
func (p *Process) DialDatagram(devicePath string) (*Socket, error) {
	s, err := p.connect(datagram, devicePath)
	if err != nil {
		return nil, err
	}
	s.peer = p.sched.sockets.byAddr[Addr(p.host.Path(devicePath))]
	if s.peer == nil {
		return s.orClose("connect", s.expose())
	}
	return s, nil
}

func (p *Process) own(end endpoint, kind socketKind, name string) *Socket {
	s := &Socket{proc: p, end: end, kind: kind, name: name, sendBuffer: defaultSendBuffer}
	p.sockets = append(p.sockets, s)
	return s
}

func (p *Process) socket(kind socketKind, name string) (*Socket, error) {
	if p.exited {
		return nil, net.ErrClosed
	}
	end, err := p.sched.sockets.transport.open(kind)
	if err != nil {
		return nil, p.sched.hostError(fmt.Errorf("socket: %w", err))
	}
	return p.own(end, kind, name), nil
}

func (p *Process) bind(kind socketKind, devicePath string) (*Socket, error) {
	s, err := p.socket(kind, devicePath)
	if err != nil {
		return nil, err
	}
	err = s.end.bind(p.host, devicePath)
	if err == nil {
		s.register(Addr(p.host.Path(devicePath)))
		err = s.expose()
	}
	return s.orClose("bind", err)
}

// connect lets the transport pick the client's address, which leaves no file
// behind. A datagram socket gets it only once connected, when nobody else can
// write to it; a stream needs it first, to be recognised by accept.
func (p *Process) connect(kind socketKind, devicePath string) (*Socket, error) {
	s, err := p.socket(kind, devicePath)
	if err != nil {
		return nil, err
	}
	if kind == stream {
		err = s.autobind()
	}
	if err == nil {
		err = s.end.connect(p.host, devicePath)
	}
	if err == nil && kind == datagram {
		err = s.autobind()
	}
	return s.orClose("connect", err)
}

func (s *Socket) autobind() error {
	addr, err := s.end.autobind()
	if err == nil {
		s.register(addr)
	}
	return err
}

func (s *Socket) register(addr Addr) {
	s.addr = addr
	s.proc.sched.sockets.byAddr[addr] = s
}

func (s *Socket) expose() error {
	s.open = true
	if s.watched() {
		return s.proc.sched.poller.add(s)
	}
	return nil
}

// watched reports whether the world hears of what outside programs do to the socket.
func (s *Socket) watched() bool { return s.open && s.proc.sched.poller != nil }

func (s *Socket) orClose(op string, err error) (*Socket, error) {
	if err != nil {
		s.Close()
		return nil, s.proc.sched.hostError(fmt.Errorf("%s %s: %w", op, s.name, err))
	}
	return s, nil
}

// hostError returns the error of one of this machine's system calls, after reporting it if it is a shortage.
func (s *Scheduler) hostError(err error) error {
	if s.config.OnShortage != nil && shortage.Remedy(err) != "" {
		s.config.OnShortage(err)
	}
	return err
}
