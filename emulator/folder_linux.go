//go:build !portable

package emulator

import (
	"os"

	"golang.org/x/sys/unix"
)

const sharedMemory = "/dev/shm"

// makeTemporaryDir prefers memory to disk, unless TMPDIR says where to go. A disk's
// file system takes as long over a phone's few files as the phone takes to boot.
func makeTemporaryDir() (string, error) {
	const pattern = "wifistack-"
	if os.Getenv("TMPDIR") == "" && hasRoom(sharedMemory) {
		if path, err := os.MkdirTemp(sharedMemory, pattern); err == nil {
			return path, nil
		}
	}
	return os.MkdirTemp("", pattern)
}

// hasRoom reports whether the files of a few thousand phones fit under path.
func hasRoom(path string) bool {
	const enough = 32 << 20
	var stat unix.Statfs_t
	err := unix.Statfs(path, &stat)
	return err == nil && stat.Bavail*uint64(stat.Bsize) >= enough
}
