//go:build linux && !portable

package sysfs

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/sys/unix"
)

// IsOurs reports whether we have put what is at a path there, where Linux has sysfs.
func IsOurs(path string) bool {
	within := func(folder string) bool { return strings.HasPrefix(path+"/", folder+"/") }
	return path == classes || path == virtual || path == drivers ||
		slices.ContainsFunc([]string{radioDevices, driver, Hwsim.folder(), Phy.folder(), Rfkill.folder()}, within)
}

// Inspect readies one of our folders for libudev, which asks what file system it is on before it reads anything there.
// proc is the asking thread's folder under /proc, and descriptor the link there that leads to the folder.
func Inspect(proc, descriptor, folder string) error {
	if isInterface, _ := filepath.Match(radioDevices+"/*/net/*", folder); !isInterface {
		return nil
	}
	// One that we serve needs nothing, and to look into it would be to wait for ourselves.
	if own, ok := deviceOf(descriptor); !ok || !isOn(proc+"/root"+classes, own) {
		return nil
	}
	if target, _ := os.Readlink(proc + "/root" + folder + "/address"); target == "" {
		return nil
	}
	return inside(proc, func() error { return bindTwin(folder) })
}

// deviceOf returns the number of the file system that a path is on, and does not ask that file system.
func deviceOf(path string) (device uint64, ok bool) {
	var stat unix.Statx_t
	err := unix.Statx(unix.AT_FDCWD, path, unix.AT_STATX_DONT_SYNC, unix.STATX_TYPE, &stat)
	return unix.Mkdev(stat.Dev_major, stat.Dev_minor), err == nil
}

func isOn(path string, device uint64) bool {
	found, ok := deviceOf(path)
	return ok && found == device
}
