package genl

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"time"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/emulator/exec/internal/seccomp"
	"github.com/wifistack/wifistack/kernel/netlink"
	"github.com/wifistack/wifistack/sim"
)

// socket is one that a program believes to be netlink.
type socket struct {
	supervisor *Supervisor
	conn       *netlink.Conn
	fd         int // our end, which conn owns
	kind       int
	program    string
	// watched is set if the program's receives come to us.
	watched bool
	overrun bool       // the next receive is to fail
	quiet   *sim.Timer // pending while events are withheld
}

func (s *socket) noteOverrun() bool {
	s.overrun = s.watched
	return s.watched
}

// address is struct sockaddr_nl. The zero value is the kernel's.
type address struct {
	port   netlink.PortID
	groups uint32
}

func (a address) encode() []byte {
	b := binary.NativeEndian.AppendUint16(nil, unix.AF_NETLINK)
	b = binary.NativeEndian.AppendUint32(append(b, 0, 0), uint32(a.port))
	return binary.NativeEndian.AppendUint32(b, a.groups)
}

func readAddress(call *seccomp.Call) (address, error) {
	if call.Int(2) < unix.SizeofSockaddrNetlink {
		return address{}, unix.EINVAL
	}
	b, err := call.Read(1, unix.SizeofSockaddrNetlink)
	if err == nil && binary.NativeEndian.Uint16(b) != unix.AF_NETLINK {
		err = unix.EINVAL
	}
	return address{netlink.PortID(binary.NativeEndian.Uint32(b[4:])), binary.NativeEndian.Uint32(b[8:])}, err
}

func (s *socket) answer(call *seccomp.Call) seccomp.Result {
	s.catchUp()
	receiving := slices.Contains(receives, call.Syscall)
	s.deliverIfReady(receiving)
	if receiving {
		return s.receive()
	}
	switch call.Syscall {
	case unix.SYS_BIND:
		addr, err := readAddress(call)
		if err == nil {
			err = s.conn.Bind(addr.port, addr.groups)
		}
		return seccomp.Outcome(err)
	case unix.SYS_CONNECT:
		return seccomp.Outcome(s.connect(call))
	case unix.SYS_GETSOCKNAME:
		port, groups := s.conn.Addr()
		return seccomp.Outcome(call.WriteSized(1, address{port, groups}.encode()))
	case unix.SYS_GETPEERNAME:
		return seccomp.Outcome(call.WriteSized(1, address{}.encode()))
	case unix.SYS_SETSOCKOPT:
		return s.setOption(call)
	case unix.SYS_GETSOCKOPT:
		return s.option(call)
	}
	return seccomp.Proceed
}

var receives = []seccomp.Syscall{unix.SYS_RECVMSG, unix.SYS_RECVMMSG, unix.SYS_RECVFROM, unix.SYS_READ}

func (s *socket) receive() seccomp.Result {
	s.supervisor.BeforeReceive()
	if s.overrun {
		s.overrun = false
		return seccomp.Outcome(unix.ENOBUFS)
	}
	return seccomp.Proceed
}

// catchUp waits until the requests already sent have been served. Linux serves
// them within the send, so programs such as hostapd take EAGAIN for an error.
func (s *socket) catchUp() {
	const limit = time.Second // for a program that floods from another thread
	s.supervisor.Kernel.Scheduler().WaitUntil(&s.supervisor.served, "netlink requests to be served", limit, func() bool {
		unread, err := unix.IoctlGetInt(s.fd, unix.SIOCINQ)
		return err != nil || unread == 0
	})
}

// connect accepts only the kernel as the destination, where messages go anyway.
func (s *socket) connect(call *seccomp.Call) error {
	switch to, err := readAddress(call); {
	case err != nil:
		return err
	case to != address{}:
		return unix.EPERM
	}
	return s.conn.Bind(s.conn.Addr())
}

func (s *socket) setOption(call *seccomp.Call) seccomp.Result {
	level, option := call.Int(1), call.Int(2)
	var value uint32
	var err error
	if call.Int(4) >= 4 {
		value, err = call.ReadUint32(3)
	}
	switch {
	case level == unix.SOL_NETLINK && err == nil:
		err = s.conn.SetOption(option, value)
		if errors.Is(err, unix.ENOPROTOOPT) {
			s.supervisor.Kernel.Logger("netlink").Warn(fmt.Sprintf("%s from %s is not supported", optionName(option), s.program))
		}
		return seccomp.Outcome(err)
	case level == unix.SOL_NETLINK:
		return seccomp.Outcome(err)
	case level == unix.SOL_SOCKET && (option == unix.SO_RCVBUF || option == unix.SO_RCVBUFFORCE) && err == nil:
		if err := s.conn.SetReceiveBuffer(int(value)); err != nil {
			return seccomp.Outcome(err)
		}
	}
	return seccomp.Proceed
}

func optionName(option int) string {
	if option == unix.NETLINK_PKTINFO {
		return "NETLINK_PKTINFO"
	}
	return fmt.Sprint("socket option ", option)
}

// option answers the questions that would give the socket's real kind away.
func (s *socket) option(call *seccomp.Call) seccomp.Result {
	var value int
	switch level, option := call.Int(1), call.Int(2); {
	case level == unix.SOL_NETLINK && option == unix.NETLINK_LIST_MEMBERSHIPS:
		_, groups := s.conn.Addr()
		value = int(groups)
	case level == unix.SOL_NETLINK:
		return seccomp.Outcome(unix.ENOPROTOOPT)
	case level == unix.SOL_SOCKET && option == unix.SO_DOMAIN:
		value = unix.AF_NETLINK
	case level == unix.SOL_SOCKET && option == unix.SO_PROTOCOL:
		value = unix.NETLINK_GENERIC
	case level == unix.SOL_SOCKET && option == unix.SO_TYPE:
		value = s.kind
	default:
		return seccomp.Proceed
	}
	return seccomp.Outcome(call.WriteSized(3, binary.NativeEndian.AppendUint32(nil, uint32(value))))
}
