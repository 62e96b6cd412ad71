//go:build unix

package emulator

import (
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"
)

func TestAFolderIsFreeThoughAChildStillHasItsDescriptor(t *testing.T) {
	path := t.TempDir()
	first, err := lockDir(path)
	require.NoError(t, err)
	inherited, err := unix.Dup(int(first.dir.Fd()))
	require.NoError(t, err)
	defer unix.Close(inherited)
	require.NoError(t, first.Close())

	second, err := lockDir(path)
	require.NoError(t, err)
	require.NoError(t, second.Close())
}
