package sim

import (
	"errors"
	"fmt"
	"net"
	"path/filepath"

	"golang.org/x/sys/unix"
)

const socketFlags = unix.SOCK_NONBLOCK | unix.SOCK_CLOEXEC

// SocketPair returns the two ends of a SOCK_SEQPACKET connection, one owned by
// p and one by other. name shows in [Scheduler.Waiting].
func (p *Process) SocketPair(other *Process, name string) (mine, theirs *Socket, err error) {
	if p.exited || other.exited {
		return nil, nil, net.ErrClosed
	}
	fds, err := unix.Socketpair(unix.AF_UNIX, unix.SOCK_SEQPACKET|socketFlags, 0)
	if err != nil {
		return nil, nil, descriptorError("socketpair", err)
	}
	mine, theirs = p.own(fds[0], unix.SOCK_SEQPACKET, name), other.own(fds[1], unix.SOCK_SEQPACKET, name)
	mine.peer, theirs.peer = theirs, mine
	return mine, theirs, nil
}

// Adopt takes over a descriptor whose other end is outside the world: a socket
// or a device. It needs the real clock. On error the descriptor is closed.
func (p *Process) Adopt(fd int, name string) (*Socket, error) {
	kind, _ := unix.GetsockoptInt(fd, unix.SOL_SOCKET, unix.SO_TYPE) // 0 if it is no socket
	s := p.own(fd, max(kind, 0), name)
	err := unix.SetNonblock(fd, true)
	switch {
	case p.exited:
		err = net.ErrClosed
	case p.sched.poller == nil:
		err = errors.New("outside programs need the real clock")
	case err == nil:
		err = s.expose()
	}
	return s.orClose("adopt", err)
}

// ListenDatagram returns a datagram socket bound to a path on the device. The
// folder must exist. A socket file that nobody serves is replaced.
func (p *Process) ListenDatagram(devicePath string) (*Socket, error) {
	return p.bind(unix.SOCK_DGRAM, devicePath)
}

// DialDatagram returns a datagram socket connected to a path on the device.
func (p *Process) DialDatagram(devicePath string) (*Socket, error) {
	s, err := p.connect(unix.SOCK_DGRAM, devicePath)
	if err != nil {
		return nil, err
	}
	s.peer = p.sched.sockets.byAddr[Addr(p.host.Path(devicePath))]
	if s.peer == nil {
		return s.orClose("connect", s.expose())
	}
	return s, nil
}

func (p *Process) own(fd, kind int, name string) *Socket {
	s := &Socket{proc: p, fd: fd, kind: kind, name: name}
	p.sockets = append(p.sockets, s)
	return s
}

func (p *Process) socket(kind int, name string) (*Socket, error) {
	if p.exited {
		return nil, net.ErrClosed
	}
	fd, err := unix.Socket(unix.AF_UNIX, kind|socketFlags, 0)
	if err != nil {
		return nil, descriptorError("socket", err)
	}
	return p.own(fd, kind, name), nil
}

func (p *Process) bind(kind int, devicePath string) (*Socket, error) {
	s, err := p.socket(kind, devicePath)
	if err != nil {
		return nil, err
	}
	path := p.host.Path(devicePath)
	err = atPath(unix.Bind, s.fd, path)
	if errors.Is(err, unix.EADDRINUSE) && p.abandoned(kind, devicePath) {
		err = unix.Unlink(path)
		if err == nil {
			err = atPath(unix.Bind, s.fd, path)
		}
	}
	if err == nil {
		s.file = path
		s.register(Addr(path))
		err = s.expose()
	}
	return s.orClose("bind", err)
}

// abandoned reports whether the file is a socket that a crashed server left.
func (p *Process) abandoned(kind int, devicePath string) bool {
	var stat unix.Stat_t
	if unix.Lstat(p.host.Path(devicePath), &stat) != nil || stat.Mode&unix.S_IFMT != unix.S_IFSOCK {
		return false
	}
	probe, err := p.connect(kind, devicePath)
	if err == nil {
		probe.Close()
	}
	return errors.Is(err, unix.ECONNREFUSED)
}

// connect lets the kernel pick the client's address, which leaves no file
// behind. A datagram socket gets it only once connected, when nobody else can
// write to it; a stream needs it first, to be recognised by accept.
func (p *Process) connect(kind int, devicePath string) (*Socket, error) {
	s, err := p.socket(kind, devicePath)
	if err != nil {
		return nil, err
	}
	if kind == unix.SOCK_STREAM {
		err = s.autobind()
	}
	if err == nil {
		err = atPath(unix.Connect, s.fd, p.host.Path(devicePath))
	}
	if err == nil && kind == unix.SOCK_DGRAM {
		err = s.autobind()
	}
	return s.orClose("connect", err)
}

func (s *Socket) autobind() error {
	if err := unix.Bind(s.fd, &unix.SockaddrUnix{}); err != nil {
		return err
	}
	name, err := unix.Getsockname(s.fd)
	s.register(addrOf(name))
	return err
}

func (s *Socket) register(addr Addr) {
	table := &s.proc.sched.sockets
	if table.byAddr == nil {
		table.byAddr = map[Addr]*Socket{}
	}
	s.addr, table.byAddr[addr] = addr, s
}

func (s *Socket) expose() error {
	s.open = true
	if poller := s.proc.sched.poller; poller != nil {
		return poller.add(s)
	}
	return nil
}

func (s *Socket) orClose(op string, err error) (*Socket, error) {
	if err != nil {
		s.Close()
		return nil, fmt.Errorf("%s %s: %w", op, s.name, err)
	}
	return s, nil
}

// atPath binds or connects. A path beyond sun_path's 108 bytes is reached
// through a descriptor of its folder.
func atPath(call func(int, unix.Sockaddr) error, fd int, path string) error {
	if len(path) >= len(unix.RawSockaddrUnix{}.Path) {
		dir, err := unix.Open(filepath.Dir(path), unix.O_PATH|unix.O_CLOEXEC, 0)
		if err != nil {
			return err
		}
		defer func() { _ = unix.Close(dir) }()
		path = fmt.Sprintf("/proc/self/fd/%d/%s", dir, filepath.Base(path))
	}
	return call(fd, &unix.SockaddrUnix{Name: path})
}

// addrOf returns "" for a sender that has no address and so cannot be answered.
func addrOf(sockaddr unix.Sockaddr) Addr {
	if local, ok := sockaddr.(*unix.SockaddrUnix); ok && local.Name != "@" {
		return Addr(local.Name)
	}
	return ""
}

func descriptorError(op string, err error) error {
	if errors.Is(err, unix.EMFILE) || errors.Is(err, unix.ENFILE) {
		return fmt.Errorf("%s: %w: raise the limit with ulimit -n, or use fewer devices", op, err)
	}
	return fmt.Errorf("%s: %w", op, err)
}
