//go:build linux && !portable

// Package genl makes socket(AF_NETLINK, ..., NETLINK_GENERIC) in an unmodified
// program open a socket of an emulated kernel.
//
// The program gets one end of a SOCK_SEQPACKET pair, under a watched number, and
// the calls that would show the difference are answered here. A copy under
// another number still carries messages, as such a socket ignores addresses.
// Requests to the families that the host has, such as WireGuard's, are relayed there.
package genl

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strconv"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/emulator/exec/internal/nlsock"
	"github.com/wifistack/wifistack/emulator/exec/internal/seccomp"
	"github.com/wifistack/wifistack/internal/printable"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/kernel/netlink"
	"github.com/wifistack/wifistack/sim"
)

// Rules lists the calls that the supervisor answers.
func (s *Supervisor) Rules() []seccomp.Rule {
	bind, connect, setOption := s.answer((*socket).bind), s.answer((*socket).connect), s.answer((*socket).setOption)
	send := s.answer((*socket).send)
	return slices.Concat(
		[]seccomp.Rule{
			nlsock.OnOpen(unix.NETLINK_GENERIC, s.open),
			// These show by their arguments that they are for netlink, so they work under any number.
			seccomp.On(unix.SYS_BIND, bind, seccomp.Equal(2, unix.SizeofSockaddrNetlink)),
			seccomp.On(unix.SYS_CONNECT, connect, seccomp.Equal(2, unix.SizeofSockaddrNetlink)),
			seccomp.On(unix.SYS_SENDTO, send, seccomp.Equal(5, unix.SizeofSockaddrNetlink)),
			seccomp.On(unix.SYS_SETSOCKOPT, setOption, seccomp.Equal(1, unix.SOL_NETLINK)),
		},
		seccomp.OnWatched(bind, unix.SYS_BIND),
		seccomp.OnWatched(connect, unix.SYS_CONNECT),
		seccomp.OnWatched(setOption, unix.SYS_SETSOCKOPT),
		seccomp.OnWatched(s.answer((*socket).option), unix.SYS_GETSOCKOPT),
		seccomp.OnWatched(s.answer((*socket).name), unix.SYS_GETSOCKNAME),
		seccomp.OnWatched(s.answer((*socket).peerName), unix.SYS_GETPEERNAME),
		nlsock.OnCopy(s.answer((*socket).copy)),
		nlsock.OnSend(send),
		nlsock.OnReceive(s.answer((*socket).receive)),
	)
}

// Namespaces finds the emulated namespace for one of the host's, given as a path under /proc.
type Namespaces interface {
	Namespace(path string) (*netdev.Namespace, error)
	// Open is Namespace for one that a radio is about to move to.
	Open(path string) (*netdev.Namespace, error)
	// Socket opens a socket of the host's there.
	Socket(path string, domain, kind, protocol int) (int, error)
}

// Supervisor answers the socket calls of outside programs.
type Supervisor struct {
	Kernel     *sim.Process
	Bus        *netlink.Bus
	Namespaces Namespaces
	// BeforeRequest is called before each request is served. It may wait.
	BeforeRequest func()
	// BeforeReceive is called when a program's requests have been served, and when it is about to get a message.
	BeforeReceive func()

	sockets map[seccomp.SocketName]*socket
	opened  uint32
	warned  string // the latest warning
}

// Attach hooks the supervisor into its bus. It comes before the first call is answered.
func (s *Supervisor) Attach() {
	s.sockets = map[seccomp.SocketName]*socket{}
	before := s.Bus.BeforeRequest
	s.Bus.BeforeRequest = func(r *netlink.Request) error {
		s.BeforeRequest()
		s.noticeScan(r)
		return before(r)
	}
}

// Has reports whether a socket is one of ours.
func (s *Supervisor) Has(name seccomp.SocketName) bool { return s.sockets[name] != nil }

// answer has a method answer the calls on our sockets, once the requests already sent have been served.
func (s *Supervisor) answer(method func(*socket, *seccomp.Call) seccomp.Result) seccomp.Answer {
	return func(call *seccomp.Call) seccomp.Result {
		socket := s.sockets[call.Socket()]
		if socket == nil {
			return seccomp.Proceed
		}
		socket.conn.Settle(patience)
		socket.noticeCall()
		return method(socket, call)
	}
}

func (s *Supervisor) open(call *seccomp.Call) seccomp.Result {
	flags := call.Int(1) & (unix.SOCK_CLOEXEC | unix.SOCK_NONBLOCK)
	kind := call.Int(1) &^ flags
	if kind != unix.SOCK_RAW && kind != unix.SOCK_DGRAM {
		return seccomp.Outcome(unix.ESOCKTNOSUPPORT)
	}
	peer, err := s.describe(call)
	if err != nil {
		return seccomp.Outcome(err)
	}
	ends, err := unix.Socketpair(unix.AF_UNIX, unix.SOCK_SEQPACKET|unix.SOCK_CLOEXEC|flags, 0)
	if err != nil {
		return seccomp.Outcome(err)
	}
	defer unix.Close(ends[1])
	opened := &socket{supervisor: s, fd: ends[0], kind: kind, flags: map[int]bool{}}
	err = s.adopt(opened, ends[1], peer)
	if err != nil {
		return seccomp.Outcome(err)
	}

	number, err := s.give(call, ends[1], flags&unix.SOCK_CLOEXEC != 0, peer.Name)
	if err != nil {
		return seccomp.Outcome(err)
	}
	opened.watched = seccomp.IsWatched(number)
	return seccomp.Return(number)
}

// give falls back to an ordinary number, and then tells the user what to expect.
func (s *Supervisor) give(call *seccomp.Call, fd int, closeOnExec bool, program string) (int, error) {
	number, err := call.GiveWatched(fd, 0, closeOnExec)
	var trouble string
	switch {
	case errors.Is(err, seccomp.ErrNoNumber):
		trouble = " has too few descriptors left, so getsockname will not call its socket netlink; " +
			"raise its limit with ulimit -n"
	case errors.Is(err, os.ErrPermission):
		trouble = " is not dumpable, which hides its descriptors, so it cannot bind its socket; run wifistack as root"
	default:
		return number, err
	}
	number, err = call.Give(fd, seccomp.Lowest, closeOnExec)
	warning := printable.String(program) + trouble
	if err == nil && warning != s.warned { // a program may open many sockets
		s.warned = warning
		s.Kernel.Logger("netlink").Warn(warning)
	}
	return number, err
}

// adopt connects a new socket, whose other end is theirs, to the emulated kernel. On error our end is closed.
func (s *Supervisor) adopt(opened *socket, theirs int, peer netlink.Peer) error {
	name, err := seccomp.NameOf(theirs)
	err = errors.Join(err, s.nameAsKernel(opened.fd))
	if err != nil {
		return errors.Join(err, unix.Close(opened.fd))
	}
	peer.OnClose = func() {
		delete(s.sockets, name)
		if opened.relay != nil {
			opened.relay.socket.Close()
		}
	}
	peer.OnOverrun, peer.OnDeliver = opened.noteOverrun, opened.delivered.add
	opened.conn, err = s.Bus.Adopt(opened.fd, peer)
	if err != nil {
		return err
	}
	opened.quiet = s.Kernel.NewTimer(opened.conn.Deliver)
	s.sockets[name] = opened
	return nil
}

// nameAsKernel binds our end to an address that reads as a struct sockaddr_nl
// with nl_pid 0, which libnl checks. It is an abstract name, unique in nl_groups.
func (s *Supervisor) nameAsKernel(fd int) error {
	s.opened++
	name := order.AppendUint32([]byte("@\x00\x00\x00\x00\x00"), s.opened)
	return unix.Bind(fd, &unix.SockaddrUnix{Name: string(name)})
}

func (s *Supervisor) describe(call *seccomp.Call) (netlink.Peer, error) {
	status, err := call.Status()
	if err != nil {
		return netlink.Peer{}, err
	}
	pid, pidErr := strconv.Atoi(status["Tgid"])
	ns, err := s.Namespaces.Namespace(call.Proc("ns/net"))
	open := func(path string, absent unix.Errno) (*netdev.Namespace, error) {
		ns, err := s.Namespaces.Open(path)
		if errors.Is(err, unix.ENOENT) {
			return nil, absent
		}
		return ns, err
	}
	return netlink.Peer{
		Name: status["Name"], PID: pid, Namespace: ns, Admin: call.IsNetAdmin(),
		NamespaceByFD: func(fd int) (*netdev.Namespace, error) {
			return open(fmt.Sprintf("/proc/%d/fd/%d", pid, fd), unix.EBADF)
		},
		NamespaceByPID: func(pid int) (*netdev.Namespace, error) {
			return open(fmt.Sprintf("/proc/%d/ns/net", pid), unix.ESRCH)
		},
	}, errors.Join(err, pidErr)
}
