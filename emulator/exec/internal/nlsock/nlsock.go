//go:build linux && !portable

// Package nlsock carries out an outside program's sends and receives on a netlink
// socket, so that what passes can be read and changed. It models the calls' side
// of netlink_sendmsg and netlink_recvmsg in Linux's net/netlink/af_netlink.c.
package nlsock

import (
	"encoding/binary"
	"os"
	"slices"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/emulator/exec/internal/seccomp"
)

var order = binary.NativeEndian

// Address is struct sockaddr_nl. The zero value is the kernel's.
type Address struct{ Port, Groups uint32 }

// Encode lays the address out.
func (a Address) Encode() []byte {
	b := order.AppendUint16(nil, unix.AF_NETLINK)
	b = order.AppendUint32(append(b, 0, 0), a.Port)
	return order.AppendUint32(b, a.Groups)
}

// ReadAddress returns that of a bind or a connect.
func ReadAddress(call *seccomp.Call) (Address, error) {
	if call.Int(2) < unix.SizeofSockaddrNetlink {
		return Address{}, unix.EINVAL
	}
	b, err := call.Read(1, unix.SizeofSockaddrNetlink)
	if err == nil && order.Uint16(b) != unix.AF_NETLINK {
		err = unix.EINVAL
	}
	return Address{order.Uint32(b[4:]), order.Uint32(b[8:])}, err
}

// OnOpen returns a rule for the calls that open a socket of one protocol, such as NETLINK_ROUTE.
func OnOpen(protocol uint32, answer seccomp.Answer) seccomp.Rule {
	return seccomp.On(unix.SYS_SOCKET, answer, seccomp.Equal(0, unix.AF_NETLINK), seccomp.Equal(2, protocol))
}

// OnSend returns the rules for every kind of send on a watched number.
func OnSend(answer seccomp.Answer) []seccomp.Rule {
	return seccomp.OnWatched(answer,
		unix.SYS_WRITE, unix.SYS_WRITEV, unix.SYS_SENDTO, unix.SYS_SENDMSG, unix.SYS_SENDMMSG)
}

// OnReceive returns the rules for every kind of receive on a watched number.
func OnReceive(answer seccomp.Answer) []seccomp.Rule {
	return seccomp.OnWatched(answer,
		unix.SYS_READ, unix.SYS_READV, unix.SYS_RECVFROM, unix.SYS_RECVMSG, unix.SYS_RECVMMSG)
}

// OnCopy returns the rules for the calls that leave the number of a watched descriptor's copy to the kernel.
// F_DUPFD is among them only from 0 up, since programs use it to move a descriptor to one exact number.
func OnCopy(answer seccomp.Answer) []seccomp.Rule {
	fcntl := seccomp.OnWatched(answer, unix.SYS_FCNTL)
	return slices.Concat(
		seccomp.OnWatched(answer, unix.SYS_DUP),
		seccomp.And(fcntl, seccomp.Equal(1, unix.F_DUPFD_CLOEXEC)),
		seccomp.And(seccomp.And(fcntl, seccomp.Equal(1, unix.F_DUPFD)), seccomp.Equal(2, 0)),
	)
}

// Copy answers such a call with another watched number.
func Copy(call *seccomp.Call) seccomp.Result {
	least, closeOnExec := 0, false
	if call.Syscall == unix.SYS_FCNTL {
		least, closeOnExec = call.Int(2), call.Int(1) == unix.F_DUPFD_CLOEXEC
	}
	if least < 0 || least == 0 && replacesStdio(call) {
		return seccomp.Proceed
	}
	fd, err := call.Borrow()
	if err != nil {
		return seccomp.Proceed
	}
	defer unix.Close(fd)
	number, err := call.GiveWatched(fd, least, closeOnExec)
	if err != nil {
		return seccomp.Proceed
	}
	return seccomp.Return(number)
}

// replacesStdio reports whether the caller has closed a standard descriptor, and so counts on the lowest number.
func replacesStdio(call *seccomp.Call) bool {
	return slices.ContainsFunc([]string{"fd/0", "fd/1", "fd/2"}, func(entry string) bool {
		_, err := os.Readlink(call.Proc(entry))
		return err != nil
	})
}
