//go:build linux && !portable

package seccomp

import (
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"
)

// With a few dozen radios, the pipe that starts the command would get such a number.
func TestNoNewDescriptorIsOneWhoseReadsAreStopped(t *testing.T) {
	next := func(from int) int {
		number, err := unix.FcntlInt(uintptr(unix.Stderr), unix.F_DUPFD_CLOEXEC, from)
		require.NoError(t, err)
		require.NoError(t, unix.Close(number))
		return number
	}
	before := next(low.first)
	release, err := occupy()
	require.NoError(t, err)
	require.Greater(t, next(low.first), low.last)
	release()
	require.Equal(t, before, next(low.first))
}
