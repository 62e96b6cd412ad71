//go:build !windows

package privatedir

import (
	"io/fs"
	"os"
	"syscall"
)

// IsMine reports whether what info describes, which is at path, belongs to this user.
func IsMine(_ string, info fs.FileInfo) bool {
	stat, ok := info.Sys().(*syscall.Stat_t)
	return !ok || int(stat.Uid) == os.Geteuid()
}

// restrictNew has nothing to add to the mode that the folder was made with.
func restrictNew(string) error { return nil }

func restrict(path string) error { return os.Chmod(path, 0o700) }
