//go:build linux && !portable

package mirror

import "golang.org/x/sys/unix"

// backlog carries received frames to the host, like Linux's queue of that name.
// A write runs the host's whole receive path, TCP included, so it is done on
// another core than the world's.
type backlog chan []byte

const backlogSize = 4096

// newBacklog writes to a packet socket until the backlog is closed.
func newBacklog(socket int) (backlog, error) {
	fd, err := unix.FcntlInt(uintptr(socket), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		return nil, err
	}
	b := make(backlog, backlogSize)
	go func() {
		defer unix.Close(fd)
		for frame := range b {
			_, _ = unix.Write(fd, frame) // an interface that has lost its carrier drops it
		}
	}()
	return b, nil
}

// offer keeps the frame, or drops it if the host cannot keep up.
func (b backlog) offer(frame []byte) {
	select {
	case b <- frame:
	default:
	}
}
