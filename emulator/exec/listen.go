//go:build linux && !portable

package exec

import (
	"errors"
	"fmt"
	"net"
	"os"
	"strconv"

	"golang.org/x/sys/unix"
)

// listenerVariable tells a program that [Enter] has started again which descriptor is its listener.
const listenerVariable = "_WIFISTACK_EXEC_LISTENER"

// Listen is [net.Listen] for a TCP server that the host's programs are to reach. Call it at most once, before
// [Enter]. A socket stays in the network namespace where it was made, so the first process listens, and those
// that Enter starts get the same socket. The command does not.
func Listen(network, address string) (net.Listener, error) {
	if fd, inherited := inheritedListener(); inherited {
		return adoptListener(fd)
	}
	listener, err := net.Listen(network, address)
	if err != nil {
		return nil, err
	}
	if err := bequeath(listener); err != nil {
		return nil, errors.Join(err, listener.Close())
	}
	return listener, nil
}

func inheritedListener() (fd int, inherited bool) {
	fd, err := strconv.Atoi(os.Getenv(listenerVariable))
	return fd, err == nil
}

// bequeath makes a copy of the listener's descriptor that outlasts execve.
func bequeath(listener net.Listener) error {
	tcp, ok := listener.(*net.TCPListener)
	if !ok {
		return fmt.Errorf("%s is not a TCP address", listener.Addr())
	}
	raw, err := tcp.SyscallConn()
	if err != nil {
		return err
	}
	var heir int
	var dupErr error
	err = raw.Control(func(fd uintptr) { heir, dupErr = unix.Dup(int(fd)) })
	if err := errors.Join(err, dupErr); err != nil {
		return err
	}
	return os.Setenv(listenerVariable, strconv.Itoa(heir))
}

// adoptListener leaves fd open, for the next process.
func adoptListener(fd int) (net.Listener, error) {
	own, err := unix.FcntlInt(uintptr(fd), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		return nil, fmt.Errorf("%s is reserved for wifistack's own use; unset it", listenerVariable)
	}
	file := os.NewFile(uintptr(own), "listener")
	defer file.Close()
	return net.FileListener(file)
}

// disinherit keeps the listener and its variable from the command.
func disinherit() error {
	if fd, inherited := inheritedListener(); inherited {
		unix.CloseOnExec(fd)
	}
	return os.Unsetenv(listenerVariable)
}
