//go:build linux && !portable

package seccomp

import (
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

// SocketName is what /proc shows for every descriptor of one socket: "socket:[inode]".
type SocketName string

// NameOf returns the name of a socket of our own.
func NameOf(fd int) (SocketName, error) {
	var stat unix.Stat_t
	err := unix.Fstat(fd, &stat)
	return SocketName(fmt.Sprintf("socket:[%d]", stat.Ino)), err
}

// Socket returns the name of the socket in the first argument. It is "" for what is none, or cannot be seen.
func (c *Call) Socket() SocketName {
	if c.socket == nil {
		target, _ := os.Readlink(c.descriptor(0)) // the host reports a bad descriptor
		if !strings.HasPrefix(target, "socket:") {
			target = ""
		}
		c.socket = new(SocketName(target))
	}
	return *c.socket
}

// Protocol names that of the socket in the first argument, such as TCP or NETLINK. It costs less than [Call.Borrow].
func (c *Call) Protocol() string {
	if c.Socket() == "" { // it may be a file that our own kernel serves
		return ""
	}
	var name [32]byte
	_, _ = unix.Getxattr(c.descriptor(0), "system.sockprotoname", name[:]) // it may have been closed
	return unix.ByteSliceToString(name[:])
}

// IsNoSocket reports whether the descriptor in an argument is known to be closed, or something else.
func (c *Call) IsNoSocket(arg int) bool {
	target, err := os.Readlink(c.descriptor(arg))
	return !errors.Is(err, os.ErrPermission) && !strings.HasPrefix(target, "socket:")
}

func (c *Call) descriptor(arg int) string { return c.Proc("fd/" + strconv.Itoa(c.Int(arg))) }

// Borrow returns a descriptor of ours, to be closed, for the socket in the first argument.
func (c *Call) Borrow() (fd int, err error) {
	if c.Socket() == "" { // it may be a file that our own kernel serves
		return 0, unix.ENOTSOCK
	}
	process, err := c.openProcess()
	if err != nil {
		return 0, err
	}
	defer unix.Close(process)
	fd, err = unix.PidfdGetfd(process, c.Int(0), 0)
	if err != nil {
		return 0, err
	}
	if name, _ := NameOf(fd); name != c.Socket() || !c.Waiting() {
		return 0, errors.Join(unix.EBADF, unix.Close(fd))
	}
	return fd, nil
}

// openProcess returns a pidfd. Before Linux 6.9, only a process's first thread can have one.
func (c *Call) openProcess() (int, error) {
	const anyThread = unix.O_EXCL // PIDFD_THREAD
	fd, err := unix.PidfdOpen(c.Thread, anyThread)
	if err == nil {
		return fd, nil
	}
	status, err := c.Status()
	if err != nil {
		return 0, err
	}
	pid, err := strconv.Atoi(status["Tgid"])
	if err != nil {
		return 0, err
	}
	return unix.PidfdOpen(pid, 0)
}

// addFD is struct seccomp_notif_addfd.
type addFD struct {
	id                            uint64
	flags, source, target, fdFlag uint32
}

// Lowest has [Call.Give] choose the number as open does.
const Lowest = -1

// Give puts a copy of our descriptor fd into the caller's table, under number,
// and returns the number that it got.
func (c *Call) Give(fd, number int, closeOnExec bool) (int, error) {
	request := addFD{id: c.id, source: uint32(fd)}
	if number != Lowest {
		request.flags, request.target = unix.SECCOMP_ADDFD_FLAG_SETFD, uint32(number)
	}
	if closeOnExec {
		request.fdFlag = unix.O_CLOEXEC
	}
	return ioctl(c.listener, unix.SECCOMP_IOCTL_NOTIF_ADDFD, &request)
}
