//go:build !portable

package shortage

import (
	"os"
	"syscall"
)

// DescriptorLimit returns how many descriptors this program may have. Go has already raised it to the hard limit.
func DescriptorLimit() int {
	var limit syscall.Rlimit
	if err := syscall.Getrlimit(syscall.RLIMIT_NOFILE, &limit); err != nil {
		return unlimited
	}
	return int(min(limit.Cur, unlimited))
}

// OpenDescriptors returns how many it has, or 0 if it cannot tell.
func OpenDescriptors() int {
	open, _ := os.ReadDir("/proc/self/fd")
	return max(len(open)-1, 0) // one was for the reading
}
