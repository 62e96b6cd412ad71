//go:build !portable

package sim

import (
	"errors"
	"fmt"
	"path/filepath"

	"golang.org/x/sys/unix"
)

const socketFlags = unix.SOCK_NONBLOCK | unix.SOCK_CLOEXEC

// hostTypes are the host's numbers for the kinds of socket.
var hostTypes = [...]int{datagram: unix.SOCK_DGRAM, seqpacket: unix.SOCK_SEQPACKET, stream: unix.SOCK_STREAM}

// unixTransport makes real AF_UNIX sockets.
type unixTransport struct{}

func newTransport() transport { return unixTransport{} }

func (unixTransport) pair() (a, b endpoint, err error) {
	fds, err := unix.Socketpair(unix.AF_UNIX, unix.SOCK_SEQPACKET|socketFlags, 0)
	if err != nil {
		return nil, nil, err
	}
	return &unixSocket{descriptor: fds[0], kind: seqpacket}, &unixSocket{descriptor: fds[1], kind: seqpacket}, nil
}

func (unixTransport) open(kind socketKind) (endpoint, error) {
	fd, err := unix.Socket(unix.AF_UNIX, hostTypes[kind]|socketFlags, 0)
	if err != nil {
		return nil, err
	}
	return &unixSocket{descriptor: fd, kind: kind}, nil
}

func (unixTransport) adopt(fd int) (endpoint, socketKind, error) {
	s := &unixSocket{descriptor: fd}
	hostType, _ := unix.GetsockoptInt(fd, unix.SOL_SOCKET, unix.SO_TYPE) // it fails for a device
	for kind, known := range hostTypes {
		if known == hostType {
			s.kind = socketKind(kind)
		}
	}
	if err := unix.SetNonblock(fd, true); err != nil {
		s.close()
		return nil, device, err
	}
	return s, s.kind, nil
}

// unixSocket is a non-blocking descriptor.
type unixSocket struct {
	descriptor int
	kind       socketKind
	file       string // removed by close
}

func (s *unixSocket) bind(host *Host, devicePath string) error {
	path := host.Path(devicePath)
	err := atPath(unix.Bind, s.descriptor, path)
	if errors.Is(err, unix.EADDRINUSE) && s.abandoned(path) {
		err = unix.Unlink(path)
		if err == nil {
			err = atPath(unix.Bind, s.descriptor, path)
		}
	}
	if err == nil {
		s.file = path
	}
	return err
}

// abandoned reports whether the file is a socket that a crashed server left.
func (s *unixSocket) abandoned(path string) bool {
	var stat unix.Stat_t
	if unix.Lstat(path, &stat) != nil || stat.Mode&unix.S_IFMT != unix.S_IFSOCK {
		return false
	}
	probe, err := unixTransport{}.open(s.kind)
	if err != nil {
		return false
	}
	defer probe.close()
	return errors.Is(atPath(unix.Connect, probe.fd(), path), unix.ECONNREFUSED)
}

func (s *unixSocket) autobind() (Addr, error) {
	if err := unix.Bind(s.descriptor, &unix.SockaddrUnix{}); err != nil {
		return "", err
	}
	name, err := unix.Getsockname(s.descriptor)
	return addrOf(name), err
}

func (s *unixSocket) connect(host *Host, devicePath string) error {
	return atPath(unix.Connect, s.descriptor, host.Path(devicePath))
}

func (s *unixSocket) listen() error { return unix.Listen(s.descriptor, unix.SOMAXCONN) }

func (s *unixSocket) accept() (endpoint, Addr, error) {
	fd, from, err := unix.Accept4(s.descriptor, socketFlags)
	if err != nil {
		return nil, "", err
	}
	return &unixSocket{descriptor: fd, kind: stream}, addrOf(from), nil
}

func (s *unixSocket) write(message []byte, to Addr) (int, error) {
	if to == "" {
		return rawWrite(s.descriptor, message)
	}
	return len(message), unix.Sendto(s.descriptor, message, unix.MSG_NOSIGNAL, &unix.SockaddrUnix{Name: string(to)})
}

func (s *unixSocket) read(into []byte) (int, error) { return rawRead(s.descriptor, into) }

func (s *unixSocket) readFrom(into []byte) (int, Addr, error) {
	n, sender, err := unix.Recvfrom(s.descriptor, into, 0)
	return n, addrOf(sender), err
}

func (s *unixSocket) hungUp() bool {
	fds := []unix.PollFd{{Fd: int32(s.descriptor), Events: unix.POLLRDHUP}}
	_, err := unix.Poll(fds, 0)
	return err == nil && fds[0].Revents != 0
}

func (s *unixSocket) setSendBuffer(size int) error {
	return unix.SetsockoptInt(s.descriptor, unix.SOL_SOCKET, unix.SO_SNDBUF, size)
}

func (s *unixSocket) hostBacklog() (Backlog, bool) {
	in, inErr := unix.IoctlGetInt(s.descriptor, unix.SIOCINQ)
	out, outErr := unix.IoctlGetInt(s.descriptor, unix.SIOCOUTQ)
	limit, limitErr := unix.GetsockoptInt(s.descriptor, unix.SOL_SOCKET, unix.SO_SNDBUF)
	return Backlog{HasInput: in > 0, Unread: out, Limit: limit}, errors.Join(inErr, outErr, limitErr) == nil
}

func (s *unixSocket) fd() int { return s.descriptor }

func (s *unixSocket) close() {
	if s.file != "" {
		_ = unix.Unlink(s.file) // its folder may already be gone
	}
	_ = unix.Close(s.descriptor)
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
