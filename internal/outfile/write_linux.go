//go:build !portable

package outfile

import (
	"os"
	"time"
)

// writeForAWhile returns [os.ErrDeadlineExceeded] if the pipe has not taken all of data when patience ends.
func writeForAWhile(pipe *os.File, data []byte) (int, error) {
	err := pipe.SetWriteDeadline(time.Now().Add(patience)) //nolint:forbidigo // the reader is outside any world
	if err != nil {
		return 0, err
	}
	return pipe.Write(data)
}
