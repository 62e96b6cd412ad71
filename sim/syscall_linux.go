//go:build !portable

package sim

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// A socket's calls never block, so they need not tell Go's scheduler, which
// takes time and keeps its monitor thread awake.

func rawRead(fd int, p []byte) (int, error) { return transfer(unix.SYS_READ, fd, p) }

func rawWrite(fd int, p []byte) (int, error) { return transfer(unix.SYS_WRITE, fd, p) }

func transfer(call uintptr, fd int, p []byte) (int, error) {
	n, _, errno := unix.RawSyscall(call, uintptr(fd), uintptr(unsafe.Pointer(unsafe.SliceData(p))), uintptr(len(p)))
	if errno != 0 {
		return 0, errno
	}
	return int(n), nil
}
