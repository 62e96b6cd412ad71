package emulator

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"golang.org/x/sys/windows"
)

// lockFile stands in for the folder, which Windows cannot lock. No device's name begins with a dot.
const lockFile = ".lock"

// dirLock is a folder whose lockFile is held.
type dirLock struct{ file *os.File }

func lockDir(path string) (io.Closer, error) {
	file, err := os.OpenFile(filepath.Join(path, lockFile), os.O_RDWR|os.O_CREATE, 0o600)
	if err != nil {
		return nil, err
	}
	const flags = windows.LOCKFILE_EXCLUSIVE_LOCK | windows.LOCKFILE_FAIL_IMMEDIATELY
	err = windows.LockFileEx(windows.Handle(file.Fd()), flags, 0, 1, 0, &windows.Overlapped{})
	if err == nil {
		return dirLock{file}, nil
	}
	_ = file.Close()
	if errors.Is(err, windows.ERROR_LOCK_VIOLATION) {
		return nil, ErrDirInUse
	}
	return nil, fmt.Errorf("%s: %w", path, err)
}

// Close unlocks first: Windows may take its time over the lock of a file that is only closed.
func (l dirLock) Close() error {
	err := windows.UnlockFileEx(windows.Handle(l.file.Fd()), 0, 1, 0, &windows.Overlapped{})
	return errors.Join(err, l.file.Close())
}
