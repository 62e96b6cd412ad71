package emulator

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"runtime"

	"github.com/wifistack/wifistack/hal"
	"github.com/wifistack/wifistack/internal/devicefs"
	"github.com/wifistack/wifistack/internal/privatedir"
	"github.com/wifistack/wifistack/native/netd"
	"github.com/wifistack/wifistack/sim"
)

// socketDirs are where a phone's daemons listen.
var socketDirs = []string{hal.SocketDir, path.Dir(hal.GlobalSocket), netd.HostapdSocketDir, "/dev/socket"}

// ErrDirInUse is wrapped by the error for a folder that another world is running in.
var ErrDirInUse = errors.New("another wifistack is running in that folder")

// folder holds the devices' files and sockets.
type folder interface {
	path() string
	// lasts reports whether the files stay when the world ends.
	lasts() bool
	newHost(sched *sim.Scheduler, name string) *sim.Host
	// claim makes a phone's part ready for its boot.
	claim(phone *sim.Host) error
	close() error
}

func openFolder(dir string) (folder, error) {
	switch {
	case dir != "":
		return openKeptFolder(dir)
	case runtime.GOOS == "js": // a browser has no files
		return memoryFolder{}, nil
	}
	dir, err := makeTemporaryDir()
	if err != nil {
		return nil, fmt.Errorf("cannot make a folder for the phones' files: %w; set %s to a writable one",
			err, temporaryVariable())
	}
	return temporaryFolder{diskFolder{dir}}, nil
}

// temporaryVariable names what [os.TempDir] goes by.
func temporaryVariable() string {
	if runtime.GOOS == "windows" {
		return "TMP"
	}
	return "TMPDIR"
}

type memoryFolder struct{}

func (memoryFolder) path() string          { return "" }
func (memoryFolder) lasts() bool           { return false }
func (memoryFolder) claim(*sim.Host) error { return nil }
func (memoryFolder) close() error          { return nil }

func (memoryFolder) newHost(sched *sim.Scheduler, name string) *sim.Host {
	return sched.NewHostInMemory(name)
}

// diskFolder is what the two kinds of real folder share.
type diskFolder struct{ dir string }

func (f diskFolder) path() string { return f.dir }

func (f diskFolder) newHost(sched *sim.Scheduler, name string) *sim.Host {
	return sched.NewHost(name, devicefs.Locate(f.dir, name))
}

func (f diskFolder) claim(phone *sim.Host) error { return privatedir.Make(phone.Path("/")) }

type temporaryFolder struct{ diskFolder }

func (temporaryFolder) lasts() bool    { return false }
func (f temporaryFolder) close() error { return os.RemoveAll(f.dir) }

// keptFolder is [Options.Dir].
type keptFolder struct {
	diskFolder
	// lock is dropped by the system when the program dies, so a crash leaves nothing that refuses the next run.
	lock io.Closer
}

func openKeptFolder(dir string) (folder, error) {
	dir, err := filepath.Abs(dir)
	if err == nil {
		err = os.MkdirAll(dir, 0o700)
	}
	if err != nil {
		return nil, err
	}
	lock, err := lockDir(dir)
	if errors.Is(err, ErrDirInUse) {
		return nil, fmt.Errorf("%s: %w; stop it, or choose another folder", dir, err)
	}
	if err != nil {
		return nil, err
	}
	return keptFolder{diskFolder{dir}, lock}, nil
}

func (keptFolder) lasts() bool    { return true }
func (f keptFolder) close() error { return f.lock.Close() }

// claim also removes the sockets that a crash left.
func (f keptFolder) claim(phone *sim.Host) error {
	err := f.diskFolder.claim(phone)
	if err != nil {
		return err
	}
	for _, sockets := range socketDirs {
		entries, _ := phone.Files().ReadDir(sockets) // a folder that is absent holds none
		for _, entry := range entries {
			if entry.Type()&fs.ModeSocket != 0 {
				err = errors.Join(err, phone.Files().Remove(path.Join(sockets, entry.Name())))
			}
		}
	}
	return err
}
