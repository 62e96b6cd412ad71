//go:build linux && !portable

package seccomp

import "golang.org/x/sys/unix"

// occupy fills this process's free numbers on which a read or a write may be stopped, until release is called.
// Starting a process takes a pipe, and nobody would yet answer a call on that.
func occupy() (release func(), err error) {
	filler, err := unix.Open("/", unix.O_PATH|unix.O_CLOEXEC, 0)
	if err != nil {
		return nil, err
	}
	held := []int{filler}
	for _, s := range []span{low, high} {
		held = append(held, fill(s, filler)...)
	}
	return func() {
		for _, number := range held {
			_ = unix.Close(number)
		}
	}, nil
}

func fill(s span, filler int) (copies []int) {
	for {
		number, err := unix.FcntlInt(uintptr(filler), unix.F_DUPFD_CLOEXEC, s.first)
		if err != nil { // the limit leaves no such number
			return copies
		}
		if !s.has(number) {
			_ = unix.Close(number)
			return copies
		}
		copies = append(copies, number)
	}
}
