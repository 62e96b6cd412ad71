package emulator

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/hal"
	"github.com/wifistack/wifistack/internal/privatedir"
	"github.com/wifistack/wifistack/native/netd"
)

// socketDirs are where a phone's daemons listen.
var socketDirs = []string{hal.SocketDir, filepath.Dir(hal.GlobalSocket), netd.HostapdSocketDir, "/dev/socket"}

const sharedMemory = "/dev/shm"

// ErrDirInUse is wrapped by the error for a folder that another world is running in.
var ErrDirInUse = errors.New("another wifistack is running in that folder")

// folder holds the phones' files and sockets.
type folder struct {
	path string
	// lock is nil for a temporary folder. The kernel drops it when the program
	// dies, so a crash leaves nothing that refuses the next run.
	lock *os.File
}

func openFolder(path string) (*folder, error) {
	if path == "" {
		path, err := temporaryFolder()
		if err != nil {
			return nil, fmt.Errorf("cannot make a folder for the phones' files: %w; set TMPDIR to a writable one", err)
		}
		return &folder{path: path}, nil
	}
	path, err := filepath.Abs(path)
	if err == nil {
		err = os.MkdirAll(path, 0o700)
	}
	if err != nil {
		return nil, err
	}
	lock, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	if err := unix.Flock(int(lock.Fd()), unix.LOCK_EX|unix.LOCK_NB); err != nil {
		if errors.Is(err, unix.EWOULDBLOCK) {
			err = fmt.Errorf("%w; stop it, or choose another folder", ErrDirInUse)
		}
		return nil, errors.Join(fmt.Errorf("%s: %w", path, err), lock.Close())
	}
	return &folder{path: path, lock: lock}, nil
}

// temporaryFolder prefers memory to disk, unless TMPDIR says where to go. A disk's
// file system takes as long over a phone's few files as the phone takes to boot.
func temporaryFolder() (string, error) {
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
	return unix.Statfs(path, &stat) == nil && stat.Bavail*uint64(stat.Bsize) >= enough
}

// lasts reports whether the files stay when the world ends.
func (f *folder) lasts() bool { return f.lock != nil }

func (f *folder) device(name string) string { return filepath.Join(f.path, name) }

// claim makes a phone's folder, and removes the sockets that a crash left in it.
func (f *folder) claim(name string) error {
	path := f.device(name)
	err := privatedir.Make(path)
	if err != nil || f.lock == nil {
		return err
	}
	for _, sockets := range socketDirs {
		entries, _ := os.ReadDir(filepath.Join(path, sockets)) // a folder that is absent holds none
		for _, entry := range entries {
			if entry.Type()&fs.ModeSocket != 0 {
				err = errors.Join(err, os.Remove(filepath.Join(path, sockets, entry.Name())))
			}
		}
	}
	return err
}

func (f *folder) close() error {
	if f.lock == nil {
		return os.RemoveAll(f.path)
	}
	return f.unlock()
}

// unlock does not leave it to closing: a child that is being started holds a copy of the descriptor for a moment.
func (f *folder) unlock() error {
	err := unix.Flock(int(f.lock.Fd()), unix.LOCK_UN)
	return errors.Join(err, f.lock.Close())
}
