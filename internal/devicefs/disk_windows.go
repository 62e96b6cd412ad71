package devicefs

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"time"

	"golang.org/x/sys/windows"

	"github.com/wifistack/wifistack/internal/linux"
)

// rename tries for a second. Windows refuses to replace a file that is open, and a virus scanner opens each new one.
func rename(from, to string) error {
	const tries, pause = 50, 20 * time.Millisecond
	for range tries {
		err := os.Rename(from, to)
		busy := errors.Is(err, windows.ERROR_SHARING_VIOLATION) || errors.Is(err, windows.ERROR_ACCESS_DENIED)
		if !busy || isFolder(to) {
			return err
		}
		time.Sleep(pause) //nolint:forbidigo // the scanner is outside any world
	}
	return os.Rename(from, to)
}

// asOnLinux gives an error Linux's words, which a device's log then has on every system.
func asOnLinux(err error, path string) error {
	errno, _ := errors.AsType[syscall.Errno](err)
	switch {
	case errno == windows.ERROR_DIR_NOT_EMPTY:
		return linux.ENOTEMPTY
	case errno == windows.ERROR_DISK_FULL, errno == windows.ERROR_HANDLE_DISK_FULL:
		return linux.ENOSPC
	case errno == windows.ERROR_WRITE_PROTECT:
		return linux.EROFS
	case errno == windows.ERROR_DIRECTORY, errors.Is(err, fs.ErrNotExist) && leadsThroughFile(path):
		return linux.ENOTDIR
	case errors.Is(err, fs.ErrNotExist):
		return linux.ENOENT
	case errors.Is(err, fs.ErrExist):
		return linux.EEXIST
	case errno == syscall.EISDIR, errno == windows.ERROR_INVALID_FUNCTION && isFolder(path):
		return linux.EISDIR
	case errors.Is(err, fs.ErrPermission):
		return linux.EACCES
	}
	return err
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// leadsThroughFile reports whether the longest part of path that exists is no folder.
func leadsThroughFile(path string) bool {
	for ; path != filepath.Dir(path); path = filepath.Dir(path) {
		info, err := os.Stat(path)
		if err == nil {
			return !info.IsDir()
		}
	}
	return false
}
