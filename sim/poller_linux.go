//go:build !portable

package sim

import (
	"fmt"
	"os"
	"time"

	"golang.org/x/sys/unix"
)

// poller is the real clock's view of descriptors that outside programs use.
type poller struct {
	epoll   int
	wakeup  int // an eventfd, for other goroutines
	sockets map[int32]*Socket
	events  [64]unix.EpollEvent
	// unfinished are the sockets that have used up their ration, and may hold more.
	unfinished []*Socket
	looks
}

func newPoller() (*poller, error) {
	epoll, err := unix.EpollCreate1(unix.EPOLL_CLOEXEC)
	if err != nil {
		return nil, os.NewSyscallError("epoll_create", err)
	}
	wakeup, err := unix.Eventfd(0, unix.EFD_CLOEXEC|unix.EFD_NONBLOCK)
	if err != nil {
		_ = unix.Close(epoll)
		return nil, os.NewSyscallError("eventfd", err)
	}
	p := &poller{epoll: epoll, wakeup: wakeup, sockets: map[int32]*Socket{}}
	if err := p.control(unix.EPOLL_CTL_ADD, wakeup, 0); err != nil {
		p.close()
		return nil, err
	}
	return p, nil
}

func (p *poller) control(op, fd int, extra uint32) error {
	event := unix.EpollEvent{Events: unix.EPOLLIN | unix.EPOLLRDHUP | unix.EPOLLET | extra, Fd: int32(fd)}
	if err := unix.EpollCtl(p.epoll, op, fd, &event); err != nil {
		return fmt.Errorf("epoll_ctl: %w", err)
	}
	return nil
}

func (p *poller) add(socket *Socket) error {
	p.sockets[int32(socket.Fd())] = socket
	return p.control(unix.EPOLL_CTL_ADD, socket.Fd(), 0)
}

func (p *poller) remove(socket *Socket) {
	delete(p.sockets, int32(socket.Fd()))
	// Closing would not be enough while a forked child holds a copy.
	_ = p.control(unix.EPOLL_CTL_DEL, socket.Fd(), 0)
}

// watchRoom says whether to report that a full socket has room again.
func (p *poller) watchRoom(socket *Socket, on bool) error {
	if on {
		return p.control(unix.EPOLL_CTL_MOD, socket.Fd(), unix.EPOLLOUT)
	}
	return p.control(unix.EPOLL_CTL_MOD, socket.Fd(), 0)
}

func (p *poller) interrupt() {
	// Only a counter at its limit refuses, and that wakes the scheduler as well.
	_, _ = unix.Write(p.wakeup, []byte{1, 0, 0, 0, 0, 0, 0, 0})
}

func (p *poller) close() {
	_ = unix.Close(p.wakeup)
	_ = unix.Close(p.epoll)
}

// wait sleeps for up to timeout, and reports false if all that time passed with no input.
func (p *poller) wait(timeout time.Duration) bool {
	if len(p.unfinished) > 0 {
		return true
	}
	limit := unix.NsecToTimespec(int64(timeout))
	ready, err := unix.Ppoll([]unix.PollFd{{Fd: int32(p.epoll), Events: unix.POLLIN}}, &limit, nil)
	return ready > 0 || err != nil // an interrupted wait only brings us round again
}

// ration is how many messages one look outside may bring from a socket. A flood
// then leaves the world room to settle, and so to move its clock.
const ration = 64

// poll wakes the readers of the sockets that have input, and the writers if one has room.
func (p *poller) poll(drained *Cond) {
	unfinished := p.unfinished
	p.unfinished = nil
	for _, socket := range unfinished {
		socket.allowance = ration
		socket.notify()
	}
	n, _ := unix.EpollWait(p.epoll, p.events[:], 0)
	for _, event := range p.events[:max(n, 0)] {
		socket := p.sockets[event.Fd]
		if socket == nil {
			continue
		}
		if event.Events&^unix.EPOLLIN != 0 {
			drained.Broadcast()
		}
		if event.Events&^unix.EPOLLOUT != 0 {
			socket.allowance = ration
			socket.notify()
		}
	}
}

// charge counts a message against the socket's ration.
func (p *poller) charge(socket *Socket) {
	socket.allowance--
	if socket.allowance == 0 {
		p.unfinished = append(p.unfinished, socket)
	}
}
