//go:build linux && !portable

package fusefs

import (
	"errors"
	"fmt"

	"golang.org/x/sys/unix"
)

// openFUSE opens /dev/fuse. A host without udevd has no such file until the module is loaded,
// so root makes a node of its own. Opening that loads the module, as opening udevd's does.
func openFUSE() (int, error) {
	fd, err := unix.Open("/dev/fuse", unix.O_RDWR|unix.O_CLOEXEC, 0)
	if errors.Is(err, unix.ENOENT) {
		own, refusal := openOwnNode()
		if refusal == nil {
			return own, nil
		}
	}
	if err != nil {
		return 0, fmt.Errorf("open /dev/fuse: %w", err)
	}
	return fd, nil
}

// openOwnNode makes it in a file system that is mounted nowhere, so that nobody else sees it.
func openOwnNode() (int, error) {
	const miscMajor, fuseMinor = 10, 229
	tmpfs, err := unix.Fsopen("tmpfs", unix.FSOPEN_CLOEXEC)
	if err != nil {
		return 0, err
	}
	defer unix.Close(tmpfs)
	if err := unix.FsconfigCreate(tmpfs); err != nil {
		return 0, err
	}
	folder, err := unix.Fsmount(tmpfs, unix.FSMOUNT_CLOEXEC, 0)
	if err != nil {
		return 0, err
	}
	defer unix.Close(folder)
	if err := unix.Mknodat(folder, "fuse", unix.S_IFCHR|0o600, int(unix.Mkdev(miscMajor, fuseMinor))); err != nil {
		return 0, err
	}
	return unix.Openat(folder, "fuse", unix.O_RDWR|unix.O_CLOEXEC, 0)
}
