package unwritable_test

import (
	"io/fs"
	"os"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/devicefs"
	"github.com/wifistack/wifistack/internal/unwritable"
)

func TestEachCauseHasItsRemedy(t *testing.T) {
	for cause, remedy := range map[syscall.Errno]string{
		syscall.ENOSPC: "free some space", syscall.EDQUOT: "free some space",
		syscall.EROFS: "writable", syscall.EACCES: "writable", syscall.EIO: "check the file",
	} {
		err := unwritable.Explain("/data/x", &fs.PathError{Op: "open", Path: "/real/x", Err: cause})
		assert.ErrorContains(t, err, "write /data/x: "+cause.Error()+"; ")
		assert.ErrorContains(t, err, remedy)
		assert.NotContains(t, err.Error(), "/real")
	}
}

func TestProbeLeavesNothingBehind(t *testing.T) {
	dir := t.TempDir()
	require.NoError(t, unwritable.Probe(devicefs.Under(dir), "/file"))
	left, err := os.ReadDir(dir)
	require.NoError(t, err)
	assert.Empty(t, left)
	assert.ErrorIs(t, unwritable.Probe(devicefs.Under(dir), "/absent/file"), fs.ErrNotExist)
}
