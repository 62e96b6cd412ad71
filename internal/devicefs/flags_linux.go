//go:build !portable

package devicefs

import "syscall"

// plainFile has no effect on a regular file. It spares package os the four system calls with which it would set
// and clear this flag, to find out that such a file cannot be polled.
const plainFile = syscall.O_NONBLOCK
