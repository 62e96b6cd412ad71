//go:build linux && !portable

package mirror

import (
	"sync"
	"unsafe"

	"golang.org/x/sys/unix"
)

// backlog carries received frames to the host, like Linux's queue of that name.
// A write runs the host's whole receive path, TCP included, so it is done on
// another core than the world's.
type backlog struct {
	mu      sync.Mutex
	waiting burst
	// due wakes the writer. That costs as much as several frames do, so it is done once for a burst.
	due chan struct{}
	// spare is the writer's. It changes places with waiting, so steady traffic allocates nothing.
	spare burst
}

// burst is frames that lie end to end.
type burst struct {
	bytes   []byte
	lengths []int
}

const backlogSize = 4096

func newBacklog() *backlog { return &backlog{due: make(chan struct{}, 1)} }

// offer copies the frame, or drops it if the host cannot keep up.
func (b *backlog) offer(frame []byte) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if len(b.waiting.lengths) < backlogSize {
		b.waiting.bytes = append(b.waiting.bytes, frame...)
		b.waiting.lengths = append(b.waiting.lengths, len(frame))
	}
}

// flush has the writer send what has been offered.
func (b *backlog) flush() {
	select {
	case b.due <- struct{}{}:
	default:
	}
}

func (b *backlog) close() { close(b.due) }

// writeTo sends all that is waiting.
func (b *backlog) writeTo(socket int) {
	b.mu.Lock()
	rest := b.waiting
	b.waiting, b.spare = burst{b.spare.bytes[:0], b.spare.lengths[:0]}, rest
	b.mu.Unlock()
	for len(rest.lengths) > 0 {
		for range rest.sendSome(socket) {
			rest = burst{rest.bytes[rest.lengths[0]:], rest.lengths[1:]}
		}
	}
}

// mmsghdr is one message of sendmmsg.
type mmsghdr struct {
	unix.Msghdr
	_ uint32 // how many bytes were sent
}

// sendSome makes one system call, and returns how many of the frames it has dealt with.
func (b burst) sendSome(socket int) int {
	const most = 64
	var messages [most]mmsghdr
	var parts [most]unix.Iovec
	count, rest := min(len(b.lengths), most), b.bytes
	for n, length := range b.lengths[:count] {
		parts[n].Base, rest = unsafe.SliceData(rest), rest[length:]
		parts[n].SetLen(length)
		messages[n].Iov = &parts[n]
		messages[n].SetIovlen(1)
	}
	// The call never blocks. If Go's scheduler knew of it, it would start another thread in its place.
	sent, _, errno := unix.RawSyscall6(unix.SYS_SENDMMSG, uintptr(socket), uintptr(unsafe.Pointer(&messages)),
		uintptr(count), unix.MSG_DONTWAIT, 0, 0)
	if errno != 0 {
		return 1 // an interface that has lost its carrier drops it
	}
	return int(sent)
}
