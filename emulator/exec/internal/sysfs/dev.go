//go:build linux && !portable

package sysfs

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/emulator/exec/internal/mounts"
)

// ReplaceDevice has the file at source appear as /dev/NAME, and leaves the host's
// /dev as it is. If the host has no such device, that takes its root.
func ReplaceDevice(name, source string) error {
	target := filepath.Join("/dev", name)
	if _, err := os.Stat(target); err != nil {
		if err := extendDev(name); err != nil {
			return err
		}
	}
	return mounts.Bind(source, target)
}

// HideDevice covers /dev/NAME, if there is one, with a socket, which nobody can open.
func HideDevice(name string) error {
	target, cover := filepath.Join("/dev", name), filepath.Join(mounts.Stage, "no-"+name)
	if _, err := os.Stat(target); errors.Is(err, os.ErrNotExist) {
		return nil
	}
	if err := unix.Mknod(cover, unix.S_IFSOCK, 0); err != nil {
		return fmt.Errorf("make %s: %w", cover, err)
	}
	return mounts.Bind(cover, target)
}

// extendDev lays a private layer over /dev, with one more file in it.
func extendDev(name string) error {
	if os.Geteuid() != 0 { // the attempt would leave a warning in the host's log
		return fmt.Errorf("the host has no /dev/%s, and only root can add one", name)
	}
	layer, scratch, merged := mounts.Stage+"/dev-layer", mounts.Stage+"/dev-scratch", mounts.Stage+"/dev"
	err := errors.Join(os.Mkdir(layer, 0o755), os.Mkdir(scratch, 0o755), os.Mkdir(merged, 0o755),
		os.WriteFile(filepath.Join(layer, name), nil, 0o600))
	if err != nil {
		return err
	}
	options := fmt.Sprintf("lowerdir=/dev,upperdir=%s,workdir=%s", layer, scratch)
	if err := unix.Mount("dev", merged, "overlay", unix.MS_NOSUID, options); err != nil {
		return fmt.Errorf("mount an overlay of /dev: %w", err)
	}
	// No device can be opened through a mount that was made in a user namespace.
	err = os.WriteFile(merged+"/null", nil, 0)
	for _, path := range keptInDev() {
		if err == nil {
			err = mounts.Bind(path, mounts.Stage+path)
		}
	}
	if err == nil {
		err = unix.Mount(merged, "/dev", "", unix.MS_MOVE, "")
	}
	if err != nil {
		return errors.Join(err, unix.Unmount(merged, unix.MNT_DETACH))
	}
	return nil
}

// keptInDev lists what an overlay would hide or disguise: the mounts within /dev, the files that programs
// recognise by their inode, such as the terminal that they were started on, and the sockets and pipes,
// such as /dev/log, whose other end Linux finds by it.
func keptInDev() []string {
	kept := map[string]bool{"null": true}
	paths := mounts.Below("/dev")
	for fd := range 3 {
		path, _ := os.Readlink(fmt.Sprint("/proc/self/fd/", fd)) // it may be closed
		paths = append(paths, path)
	}
	for _, path := range paths {
		if below, inDev := strings.CutPrefix(path, "/dev/"); inDev {
			top, _, _ := strings.Cut(below, "/")
			kept[top] = true
		}
	}
	var list []string
	entries, _ := os.ReadDir("/dev") // it has just been mounted
	for _, entry := range entries {
		kind := entry.Type()
		if kind&(os.ModeSocket|os.ModeNamedPipe) != 0 || kept[entry.Name()] && kind != os.ModeSymlink {
			list = append(list, "/dev/"+entry.Name())
		}
	}
	return list
}
