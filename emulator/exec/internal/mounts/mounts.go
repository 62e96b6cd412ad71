//go:build linux && !portable

// Package mounts changes what the caller's mount namespace shows of the host's files, and leaves those as they are.
package mounts

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/sys/unix"
)

// Stage is a folder, in the private /run, for the files that are shown elsewhere.
// Nothing of the host's may be in reach there, or a `chmod -R` or `rm -r` of /run would change it.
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
	return graft(unix.AT_FDCWD, source, folder, target)
}

func graft(sourceFolder int, source string, targetFolder int, target string) error {
	const flags = unix.OPEN_TREE_CLONE | unix.OPEN_TREE_CLOEXEC | unix.AT_SYMLINK_NOFOLLOW | unix.AT_RECURSIVE
	tree, err := unix.OpenTree(sourceFolder, source, flags)
	if err != nil {
		return fmt.Errorf("open_tree %s: %w", source, err)
	}
	defer unix.Close(tree)
	if err := unix.MoveMount(tree, "", targetFolder, target, unix.MOVE_MOUNT_F_EMPTY_PATH); err != nil {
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

// Hide puts the mounts within a folder out of reach. An empty folder stands in for each, as df looks at them all.
func Hide(folder string, within ...string) error {
	err := unix.Mount("hidden", folder, "ramfs", 0, "mode=755")
	if err != nil {
		return fmt.Errorf("mount %s: %w", folder, err)
	}
	for _, point := range within {
		err = errors.Join(err, MakeFolder(point))
	}
	return err
}

// Below lists the mount points within a folder.
func Below(folder string) (points []string) {
	table, _ := os.ReadFile("/proc/self/mounts") // the program was started through /proc
	for line := range strings.Lines(string(table)) {
		if point := strings.Fields(line)[1]; strings.HasPrefix(point, folder+"/") {
			points = append(points, point)
		}
	}
	return points
}

// Cover lays one folder over another, so that entries can be added to it. All that the target had is
// shown there again, but for the names that are left out. It cannot be reached by the cover's own path.
func Cover(cover, target string, leftOut ...string) error {
	covered, err := os.Open(target)
	if err != nil {
		return err
	}
	defer covered.Close()
	entries, err := covered.ReadDir(-1)
	entries = slices.DeleteFunc(entries, func(e os.DirEntry) bool { return slices.Contains(leftOut, e.Name()) })
	err = errors.Join(err, MakeFolder(cover))
	for _, entry := range entries {
		err = errors.Join(err, makeStandIn(entry, target, cover))
	}
	if err == nil {
		err = Bind(cover, target)
	}
	for _, entry := range entries {
		if err == nil && entry.Type() != os.ModeSymlink {
			err = graft(int(covered.Fd()), entry.Name(), unix.AT_FDCWD, filepath.Join(target, entry.Name()))
		}
	}
	return err
}

// makeStandIn copies a link from one folder to another. For any other entry it makes something to mount it on.
func makeStandIn(entry os.DirEntry, from, to string) error {
	path := filepath.Join(to, entry.Name())
	switch {
	case entry.Type() == os.ModeSymlink:
		target, err := os.Readlink(filepath.Join(from, entry.Name()))
		return errors.Join(err, os.Symlink(target, path))
	case entry.IsDir():
		return os.Mkdir(path, 0o755)
	}
	return os.WriteFile(path, nil, 0o600)
}
