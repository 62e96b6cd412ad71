//go:build linux && !portable

package mirror

import (
	"errors"
	"fmt"
	"os"
	"runtime"

	"github.com/jsimonetti/rtnetlink/v2"
	"golang.org/x/sys/unix"
)

// threadNetns names the network namespace of whichever thread opens it.
const threadNetns = "/proc/thread-self/ns/net"

// netns is an open network namespace of the host's kernel.
type netns struct {
	file *os.File
	rtnl *rtnetlink.Conn
}

func openNetns(path string) (*netns, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	n := &netns{file: file}
	if err := n.inside(n.dial); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return n, nil
}

// newBackstage makes the namespace that hides our ends of the veth pairs.
func newBackstage() (*netns, error) {
	n := &netns{}
	return n, elsewhere(func() (err error) {
		if err := unix.Unshare(unix.CLONE_NEWNET); err != nil {
			return fmt.Errorf("unshare: %w", err)
		}
		// Its own IPv6 must not answer what passes by. The file is absent without IPv6
		// and read-only in a container, where having no addresses must do.
		_ = os.WriteFile("/proc/sys/net/ipv6/conf/default/disable_ipv6", []byte("1"), 0)
		n.file, err = os.Open(threadNetns)
		if err != nil {
			return err
		}
		return n.dial()
	})
}

func (n *netns) dial() (err error) {
	n.rtnl, err = rtnetlink.Dial(nil)
	return err
}

func (n *netns) close() {
	_ = n.rtnl.Close()
	_ = n.file.Close()
}

// inside runs fn on a thread in the namespace.
func (n *netns) inside(fn func() error) error {
	return elsewhere(func() error {
		if err := unix.Setns(int(n.file.Fd()), unix.CLONE_NEWNET); err != nil {
			return fmt.Errorf("setns: %w", err)
		}
		return fn()
	})
}

// socket opens a socket in the namespace and, unless addr is nil, binds it. It has
// the domain's first protocol, which for netlink is NETLINK_ROUTE.
func (n *netns) socket(domain, kind int, addr unix.Sockaddr) (fd int, err error) {
	err = n.inside(func() (err error) {
		fd, err = unix.Socket(domain, kind|unix.SOCK_CLOEXEC, 0)
		return err
	})
	if err == nil && addr != nil {
		err = unix.Bind(fd, addr)
		if err != nil {
			_ = unix.Close(fd)
		}
	}
	return fd, err
}

// elsewhere runs fn on a thread that it may move to another network namespace.
func elsewhere(fn func() error) error {
	done := make(chan error)
	go func() {
		runtime.LockOSThread()
		home, err := os.Open(threadNetns)
		if err != nil {
			done <- err
			return
		}
		defer home.Close()
		err = fn()
		// A thread that cannot go back stays locked, and so ends with the goroutine.
		if unix.Setns(int(home.Fd()), unix.CLONE_NEWNET) == nil {
			runtime.UnlockOSThread()
		}
		done <- err
	}()
	return <-done
}
