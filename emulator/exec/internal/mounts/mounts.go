// Package mounts changes what the caller's mount namespace shows of the host's files, and leaves those as they are.
package mounts

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"golang.org/x/sys/unix"
)

// Stage is a folder, in the private /run, for the files that are shown elsewhere.
const Stage = "/run/.wifistack"

// MakeFolder is [os.MkdirAll] for a folder that all may read, whatever the user's umask. Daemons give up root.
func MakeFolder(path string) error {
	return errors.Join(os.MkdirAll(path, 0o755), os.Chmod(path, 0o755))
}

// Bind shows source, with the mounts within it, at target.
func Bind(source, target string) error {
	if err := unix.Mount(source, target, "", unix.MS_BIND|unix.MS_REC, ""); err != nil {
		return fmt.Errorf("mount %s: %w", target, err)
	}
	return nil
}

// Graft is [Bind] for a file or a symbolic link, over a file or a symbolic link. It follows neither.
func Graft(source, target string) error { return GraftAt(source, unix.AT_FDCWD, target) }

// GraftAt is [Graft] for a target in an open folder.
func GraftAt(source string, folder int, target string) error {
	const flags = unix.OPEN_TREE_CLONE | unix.OPEN_TREE_CLOEXEC | unix.AT_SYMLINK_NOFOLLOW
	tree, err := unix.OpenTree(unix.AT_FDCWD, source, flags)
	if err != nil {
		return fmt.Errorf("open_tree %s: %w", source, err)
	}
	defer unix.Close(tree)
	if err := unix.MoveMount(tree, "", folder, target, unix.MOVE_MOUNT_F_EMPTY_PATH); err != nil {
		return fmt.Errorf("mount %s: %w", target, err)
	}
	return nil
}

// Detach takes away the mount at target, if there is one. It does not follow a link.
func Detach(target string) {
	_ = unix.Unmount(target, unix.MNT_DETACH|unix.UMOUNT_NOFOLLOW) // it goes by itself with the file that it is on
}

// Seal makes a mount of ours read-only, but for its pipes and the mounts within it. Otherwise a
// write to a file that we do not serve would make an ordinary one, and seem to have had its effect.
func Seal(target string) error {
	const flags = unix.MS_REMOUNT | unix.MS_BIND | unix.MS_RDONLY | unix.MS_NOSUID | unix.MS_NODEV
	if err := unix.Mount("", target, "", flags, ""); err != nil {
		return fmt.Errorf("make %s read-only: %w", target, err)
	}
	return nil
}

// Cover lays one folder over another, so that entries can be added to it. All that
// the target had is bound into the cover first, but for the names that are left out.
func Cover(cover, target string, leftOut ...string) error {
	entries, err := os.ReadDir(target)
	err = errors.Join(err, MakeFolder(cover))
	for _, entry := range entries {
		if name := entry.Name(); err == nil && !slices.Contains(leftOut, name) {
			err = carryOver(entry, filepath.Join(target, name), filepath.Join(cover, name))
		}
	}
	if err != nil {
		return err
	}
	return Bind(cover, target)
}

func carryOver(entry os.DirEntry, from, to string) error {
	switch {
	case entry.Type() == os.ModeSymlink:
		target, err := os.Readlink(from)
		return errors.Join(err, os.Symlink(target, to))
	case entry.IsDir():
		return errors.Join(os.Mkdir(to, 0o755), Bind(from, to))
	}
	return errors.Join(os.WriteFile(to, nil, 0o600), Bind(from, to))
}
