//go:build !windows

package devicefs

import (
	"os"

	"github.com/wifistack/wifistack/internal/linux"
)

func rename(from, to string) error { return os.Rename(from, to) }

// asOnLinux gives an error Linux's words, which a device's log then has on every system.
func asOnLinux(err error, _ string) error {
	errno, ok := linux.ErrnoOf(err)
	if !ok || errno == linux.EIO { // which also stands for those that Linux lacks
		return err
	}
	return errno
}
