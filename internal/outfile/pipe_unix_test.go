//go:build unix

package outfile

import (
	"io"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func fifo(t *testing.T) (path string, out io.WriteCloser) {
	path = filepath.Join(t.TempDir(), "fifo")
	require.NoError(t, syscall.Mkfifo(path, 0o600))
	out, err := Create(path)
	require.NoError(t, err)
	return path, out
}

func TestALateReaderGetsAllOfIt(t *testing.T) {
	path, out := fifo(t)
	_, err := io.WriteString(out, "before, ")
	require.NoError(t, err)
	reader, err := os.OpenFile(path, os.O_RDONLY|syscall.O_NONBLOCK, 0)
	require.NoError(t, err)
	defer reader.Close()
	_, err = io.WriteString(out, "after")
	require.NoError(t, err)
	require.NoError(t, out.Close())

	text, err := io.ReadAll(reader)
	require.NoError(t, err)
	assert.Equal(t, "before, after", string(text))
}

func TestOnlySoMuchIsKeptForAReaderThatNeverComes(t *testing.T) {
	path, out := fifo(t)
	_, err := out.Write(make([]byte, heldLimit+1))
	assert.EqualError(t, err, "nothing has opened the pipe "+path+"; start its reader first")
	assert.NoError(t, out.Close(), "it is told once")
}
