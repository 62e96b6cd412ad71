//go:build unix && (!linux || portable)

package outfile

import (
	"errors"
	"os"
	"syscall"
	"time"
)

// writeForAWhile returns [os.ErrDeadlineExceeded] if the pipe has not taken all of data when patience ends.
// It keeps trying, since on macOS Go cannot wait for a FIFO.
func writeForAWhile(pipe *os.File, data []byte) (written int, err error) {
	const pause = time.Millisecond
	for range patience / pause {
		n, err := writeWhatFits(pipe, data[written:])
		written += n
		if err != nil || written == len(data) {
			return written, err
		}
		if n == 0 {
			time.Sleep(pause) //nolint:forbidigo // the reader is outside any world
		}
	}
	return written, os.ErrDeadlineExceeded
}

func writeWhatFits(pipe *os.File, data []byte) (n int, err error) {
	raw, err := pipe.SyscallConn()
	if err != nil {
		return 0, err
	}
	controlErr := raw.Control(func(fd uintptr) { n, err = syscall.Write(int(fd), data) })
	if errors.Is(err, syscall.EAGAIN) || errors.Is(err, syscall.EINTR) {
		return 0, nil
	}
	return max(n, 0), errors.Join(err, controlErr)
}
