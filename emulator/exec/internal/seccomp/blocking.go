//go:build linux && !portable

package seccomp

import (
	"bytes"
	"errors"
	"os"
	"time"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/sim"
)

const (
	// signalPeriod is how often a caller that we keep waiting is checked for signals. Nothing tells us of one.
	signalPeriod = 20 * time.Millisecond
	// restart is ERESTARTSYS. Linux turns it into EINTR or a new try, as the signal's handler has asked.
	restart unix.Errno = 512
)

// AwaitInput keeps the caller waiting until a borrowed socket has something to read. It fails as a blocking
// receive does at a signal, or after timeout, if that is not 0. It closes fd first, so that the socket ends
// as soon as its owner does.
func (c *Call) AwaitInput(fd int, timeout time.Duration) error {
	poller, err := c.watch(fd)
	_ = unix.Close(fd) // it is only a copy
	if err != nil {
		return err
	}
	defer poller.Close()
	start := c.kernel.Now()
	var cause error
	var check *sim.Timer
	check = c.kernel.NewTimer(func() {
		cause = c.interruption(timeout != 0)
		if cause == nil && timeout != 0 && c.kernel.Now()-start >= timeout {
			cause = unix.EAGAIN
		}
		if cause != nil {
			poller.Close()
			return
		}
		check.Reset(signalPeriod)
	})
	check.Reset(signalPeriod)
	defer check.Stop()
	err = poller.AwaitInput()
	if cause != nil {
		return cause
	}
	return err
}

// watch returns an epoll instance. The scheduler cannot take the socket itself, as it would make it non-blocking.
func (c *Call) watch(fd int) (*sim.Socket, error) {
	poller, err := unix.EpollCreate1(unix.EPOLL_CLOEXEC)
	if err != nil {
		return nil, err
	}
	err = unix.EpollCtl(poller, unix.EPOLL_CTL_ADD, fd, &unix.EpollEvent{Events: unix.EPOLLIN})
	if err != nil {
		return nil, errors.Join(err, unix.Close(poller))
	}
	return c.kernel.Adopt(poller, "a message for an outside program")
}

// interruption returns the error for a caller that must stop waiting, or nil. When a signal, a stop or a
// debugger wakes a thread whose call we have taken up, it goes back to sleep in the state D, where it was in S.
func (c *Call) interruption(timed bool) error {
	stat, _ := os.ReadFile(c.Proc("stat")) // one that has ended is not waiting
	afterName := stat[bytes.LastIndexByte(stat, ')')+1:]
	switch {
	case !c.Waiting():
		return unix.EINTR
	case !bytes.HasPrefix(afterName, []byte(" D")):
		return nil
	case timed: // Linux never starts a timeout again
		return unix.EINTR
	}
	return restart
}
