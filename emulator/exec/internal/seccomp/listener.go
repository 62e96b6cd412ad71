//go:build linux && !portable

package seccomp

import (
	"errors"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/sim"
)

// Listener receives the selected calls.
type Listener struct {
	fd    int
	rules []Rule
}

func newListener(fd int, rules []Rule) *Listener {
	// From Linux 6.6, this wakes each side on the core where the other is about to wait.
	_ = unix.IoctlSetInt(fd, unix.SECCOMP_IOCTL_NOTIF_SET_FLAGS, unix.SECCOMP_USER_NOTIF_FD_SYNC_WAKE_UP)
	return &Listener{fd, rules}
}

// Result is the answer to a call.
type Result struct {
	value   int64
	errno   unix.Errno
	proceed bool
}

// Proceed lets the host's kernel carry out the call.
var Proceed = Result{proceed: true}

// Return has the call succeed with a value.
func Return(value int) Result { return Result{value: int64(value)} }

// Outcome has the call return 0 if err is nil, or else fail with its errno.
func Outcome(err error) Result {
	errno, ok := errors.AsType[unix.Errno](err)
	if err != nil && !ok {
		errno = unix.EIO
	}
	return Result{errno: errno}
}

// notification is struct seccomp_notif.
type notification struct {
	id      uint64
	pid, _  uint32 // flags
	syscall Syscall
	_       uint32 // the architecture, which the filter has checked
	_       uint64 // the instruction pointer
	args    [6]uint64
}

// response is struct seccomp_notif_resp.
type response struct {
	id    uint64
	value int64
	errno int32
	flags uint32
}

// Serve answers each call in a task of kernel's, until that ends. Later calls fail with ENOSYS.
// All of it runs on the world's own thread: on a busy host, each further one would have to wait for a turn.
func (l *Listener) Serve(kernel *sim.Process) error {
	calls, err := kernel.Adopt(l.fd, "system calls")
	if err != nil {
		return err
	}
	kernel.Go("seccomp", func() {
		for err := error(nil); err == nil; err = calls.AwaitInput() {
			for l.pending() {
				l.take(kernel)
			}
		}
	})
	return nil
}

// pending reports whether a call is waiting. Without one, take would block.
func (l *Listener) pending() bool {
	for {
		fds := []unix.PollFd{{Fd: int32(l.fd), Events: unix.POLLIN}}
		_, err := unix.Poll(fds, 0)
		if !errors.Is(err, unix.EINTR) {
			return fds[0].Revents&unix.POLLIN != 0
		}
	}
}

func (l *Listener) take(kernel *sim.Process) {
	var n notification
	_, err := ioctl(l.fd, unix.SECCOMP_IOCTL_NOTIF_RECV, &n)
	if err != nil {
		return // the caller was interrupted or killed
	}
	call := &Call{Syscall: n.syscall, Thread: int(n.pid), Args: n.args, id: n.id, listener: l.fd, kernel: kernel}
	kernel.Go("system call", func() { l.respond(n.id, l.answer(call)) })
}

func (l *Listener) answer(call *Call) Result {
	result := Proceed
	for _, rule := range l.rules {
		if result == Proceed && rule.selects(call) {
			result = rule.answer(call)
		}
	}
	return result
}

func (l *Listener) respond(id uint64, result Result) {
	r := response{id: id, value: result.value, errno: -int32(result.errno)}
	if result.proceed {
		r.flags = unix.SECCOMP_USER_NOTIF_FLAG_CONTINUE
	}
	_, _ = ioctl(l.fd, unix.SECCOMP_IOCTL_NOTIF_SEND, &r) // fails only if the caller no longer waits
}

func ioctl[T notification | response | addFD | uint64](fd int, request uintptr, arg *T) (int, error) {
	for {
		result, _, errno := unix.Syscall(unix.SYS_IOCTL, uintptr(fd), request, uintptr(unsafe.Pointer(arg)))
		if errno == 0 {
			return int(result), nil
		} else if errno != unix.EINTR {
			return 0, errno
		}
	}
}
