package emulator

import (
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"
)

func TestAFolderIsFreeThoughAChildStillHasItsDescriptor(t *testing.T) {
	path := t.TempDir()
	first, err := openFolder(path)
	require.NoError(t, err)
	inherited, err := unix.Dup(int(first.lock.Fd()))
	require.NoError(t, err)
	defer unix.Close(inherited)
	require.NoError(t, first.unlock())

	second, err := openFolder(path)
	require.NoError(t, err)
	require.NoError(t, second.unlock())
}
