// Package genl makes socket(AF_NETLINK, ..., NETLINK_GENERIC) in an unmodified
// program open a socket of an emulated kernel.
//
// The program gets one end of a SOCK_SEQPACKET pair. Data flows through that
// untouched, as such a socket ignores destination addresses; the calls that
// would show the difference are answered here.
package genl

import (
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"strconv"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/emulator/exec/internal/seccomp"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/kernel/netlink"
	"github.com/wifistack/wifistack/sim"
)

// Our sockets get descriptor numbers from this range, the top of what select
// takes. A filter sees only numbers, so that lets it stop receives on these
// sockets and on hardly any others.
const (
	lowestFD  = 896
	highestFD = 1023
)

// OnOpen returns a rule for the calls that open a generic netlink socket.
func OnOpen(answer seccomp.Answer) seccomp.Rule {
	return seccomp.On(unix.SYS_SOCKET, answer, seccomp.Equal(0, unix.AF_NETLINK), seccomp.Equal(2, unix.NETLINK_GENERIC))
}

// Rules lists the calls that the supervisor answers.
func (s *Supervisor) Rules() []seccomp.Rule {
	ours := seccomp.Test{Arg: 0, Min: lowestFD, Max: highestFD}
	netlinkAddress, netlinkLevel := seccomp.Equal(2, unix.SizeofSockaddrNetlink), seccomp.Equal(1, unix.SOL_NETLINK)
	rules := []seccomp.Rule{
		OnOpen(s.Answer),
		// These work on a duplicate of the descriptor too.
		seccomp.On(unix.SYS_BIND, s.Answer, netlinkAddress),
		seccomp.On(unix.SYS_CONNECT, s.Answer, netlinkAddress),
		seccomp.On(unix.SYS_SETSOCKOPT, s.Answer, netlinkLevel),
		seccomp.On(unix.SYS_GETSOCKNAME, s.Answer),
	}
	for _, call := range append([]seccomp.Syscall{
		unix.SYS_BIND, unix.SYS_CONNECT, unix.SYS_GETPEERNAME, unix.SYS_SETSOCKOPT, unix.SYS_GETSOCKOPT,
	}, receives...) {
		rules = append(rules, seccomp.On(call, s.Answer, ours))
	}
	return rules
}

// Namespaces finds the emulated namespace for one of the host's, given as a path under /proc.
type Namespaces interface {
	Namespace(path string) (*netdev.Namespace, error)
	// Open is Namespace for one that a radio is about to move to.
	Open(path string) (*netdev.Namespace, error)
}

// Supervisor answers the socket calls of outside programs.
type Supervisor struct {
	Kernel     *sim.Process
	Bus        *netlink.Bus
	Namespaces Namespaces
	// BeforeRequest is called before each request is served. It may wait.
	BeforeRequest func()
	// BeforeReceive is called when a program's requests have been served and it
	// is about to read the answers.
	BeforeReceive func()

	sockets map[socketName]*socket
	opened  uint32
	served  sim.Cond
}

// Attach hooks the supervisor into its bus. It comes before the first call is answered.
func (s *Supervisor) Attach() {
	tap, before := s.Bus.Tap, s.Bus.BeforeRequest
	s.Bus.Tap = func(direction netlink.Direction, datagram []byte) {
		s.served.Broadcast() // those woken run once the request is done
		tap(direction, datagram)
	}
	s.Bus.BeforeRequest = func(r *netlink.Request) error {
		s.BeforeRequest()
		s.noticeScan(r)
		return before(r)
	}
}

// socketName is what /proc shows for a descriptor of the socket: "socket:[inode]".
type socketName string

// Answer must be called from a task of the kernel's world.
func (s *Supervisor) Answer(call *seccomp.Call) seccomp.Result {
	if call.Syscall == unix.SYS_SOCKET {
		fd, err := s.open(call)
		if err != nil {
			return seccomp.Outcome(err)
		}
		return seccomp.Return(fd)
	}
	name, _ := os.Readlink(descriptor(call.Thread, call.Int(0))) // the host reports a bad descriptor
	if socket := s.sockets[socketName(name)]; socket != nil {
		return socket.answer(call)
	}
	return seccomp.Proceed
}

func descriptor(thread, fd int) string { return fmt.Sprintf("/proc/%d/fd/%d", thread, fd) }

func (s *Supervisor) open(call *seccomp.Call) (fd int, err error) {
	flags := call.Int(1) & (unix.SOCK_CLOEXEC | unix.SOCK_NONBLOCK)
	kind := call.Int(1) &^ flags
	if kind != unix.SOCK_RAW && kind != unix.SOCK_DGRAM {
		return 0, unix.ESOCKTNOSUPPORT
	}
	peer, err := s.describe(call)
	if err != nil {
		return 0, err
	}
	ends, err := unix.Socketpair(unix.AF_UNIX, unix.SOCK_SEQPACKET|unix.SOCK_CLOEXEC|flags, 0)
	if err != nil {
		return 0, err
	}
	ours, theirs := ends[0], ends[1]
	defer unix.Close(theirs)
	name, err := os.Readlink(descriptor(os.Getpid(), theirs))
	err = errors.Join(err, s.nameAsKernel(ours))
	if err != nil {
		return 0, errors.Join(err, unix.Close(ours))
	}
	peer.OnClose = func() { delete(s.sockets, socketName(name)) }
	opened := &socket{supervisor: s, fd: ours, kind: kind, program: peer.Name}
	peer.OnOverrun = opened.noteOverrun
	opened.conn, err = s.Bus.Adopt(ours, peer)
	if err != nil {
		return 0, err
	}
	opened.quiet = s.Kernel.NewTimer(opened.conn.Deliver)
	if s.sockets == nil {
		s.sockets = map[socketName]*socket{}
	}
	s.sockets[socketName(name)] = opened

	closeOnExec := flags&unix.SOCK_CLOEXEC != 0
	fd, err = call.Give(theirs, call.FreeNumber(lowestFD, highestFD), closeOnExec)
	if errors.Is(err, unix.EBADF) { // the number is past the program's limit
		return call.Give(theirs, seccomp.Lowest, closeOnExec)
	}
	opened.watched = fd >= lowestFD && fd <= highestFD
	return fd, err
}

// nameAsKernel binds our end to an address that reads as a struct sockaddr_nl
// with nl_pid 0, which libnl checks. It is an abstract name, unique in nl_groups.
func (s *Supervisor) nameAsKernel(fd int) error {
	s.opened++
	name := binary.NativeEndian.AppendUint32([]byte("@\x00\x00\x00\x00\x00"), s.opened)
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
		Name: status["Name"], PID: pid, Namespace: ns, Admin: status.Capable(unix.CAP_NET_ADMIN),
		NamespaceByFD: func(fd int) (*netdev.Namespace, error) { return open(descriptor(pid, fd), unix.EBADF) },
		NamespaceByPID: func(pid int) (*netdev.Namespace, error) {
			return open(fmt.Sprintf("/proc/%d/ns/net", pid), unix.ESRCH)
		},
	}, errors.Join(err, pidErr)
}
