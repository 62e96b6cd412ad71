//go:build unix

package emulator

import (
	"errors"
	"fmt"
	"os"

	"golang.org/x/sys/unix"
)

// dirLock is a folder that is held with flock.
type dirLock struct{ dir *os.File }

func lockDir(path string) (dirLock, error) {
	dir, err := os.Open(path)
	if err != nil {
		return dirLock{}, err
	}
	err = unix.Flock(int(dir.Fd()), unix.LOCK_EX|unix.LOCK_NB)
	if err == nil {
		return dirLock{dir}, nil
	}
	_ = dir.Close()
	if errors.Is(err, unix.EWOULDBLOCK) {
		return dirLock{}, ErrDirInUse
	}
	return dirLock{}, fmt.Errorf("%s: %w", path, err)
}

// Close unlocks first: a child that is being started holds a copy of the descriptor for a moment.
func (l dirLock) Close() error {
	err := unix.Flock(int(l.dir.Fd()), unix.LOCK_UN)
	return errors.Join(err, l.dir.Close())
}
