package sysfs

import (
	"errors"
	"fmt"
	"os"

	"golang.org/x/sys/unix"
)

// /proc/net is a link to the reader's own /proc/PID/net, so there is no one folder
// to cover. The link is covered instead, with one to a folder of ours. That
// folder is within /proc, so that the two stay together wherever /proc is bound:
// on a mount point that Linux keeps empty for the NFS server.
const (
	sparePoint = "fs/nfsd"
	// OwnProcNet leads from there to the reader's own folder.
	OwnProcNet = "../../self/net/"
)

// ReplaceProcNet has mount make a folder, and /proc/net lead to it.
func ReplaceProcNet(mount func(target string) error) error {
	const link, whole = Stage + "/net", Stage + "/proc"
	if err := errors.Join(os.Symlink(sparePoint, link), os.Mkdir(whole, 0o755)); err != nil {
		return err
	}
	// A user namespace may mount a /proc of its own only while some /proc has nothing covered.
	if err := bind("/proc", whole); err != nil {
		return err
	}
	if err := mount("/proc/" + sparePoint); err != nil {
		return errors.Join(err, unix.Unmount(whole, unix.MNT_DETACH))
	}
	// Unlike mount(2), these do not follow links.
	const flags = unix.OPEN_TREE_CLONE | unix.OPEN_TREE_CLOEXEC | unix.AT_SYMLINK_NOFOLLOW
	tree, err := unix.OpenTree(unix.AT_FDCWD, link, flags)
	if err != nil {
		return fmt.Errorf("open_tree: %w", err)
	}
	defer unix.Close(tree)
	if err := unix.MoveMount(tree, "", unix.AT_FDCWD, "/proc/net", unix.MOVE_MOUNT_F_EMPTY_PATH); err != nil {
		return fmt.Errorf("mount /proc/net: %w", err)
	}
	return nil
}
