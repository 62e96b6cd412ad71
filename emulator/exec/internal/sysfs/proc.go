//go:build linux && !portable

package sysfs

import (
	"errors"
	"os"

	"github.com/wifistack/wifistack/emulator/exec/internal/mounts"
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
	const link, hidden, whole = mounts.Stage + "/net", mounts.Stage + "/hidden", mounts.Stage + "/hidden/proc"
	if err := errors.Join(os.Symlink(sparePoint, link), os.MkdirAll(whole, 0o755)); err != nil {
		return err
	}
	// A user namespace may mount a /proc of its own only while some /proc has nothing covered.
	if err := mounts.Bind("/proc", whole); err != nil {
		return err
	}
	if err := mounts.Hide(hidden, mounts.Below(hidden)...); err != nil {
		return err
	}
	if err := mount("/proc/" + sparePoint); err != nil {
		return err
	}
	return mounts.Graft(link, "/proc/net")
}
