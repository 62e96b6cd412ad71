//go:build linux && !portable

package sysfs

import (
	"errors"
	"os"
	"path/filepath"
	"slices"

	"github.com/wifistack/wifistack/emulator/exec/internal/mounts"
	"github.com/wifistack/wifistack/internal/debugfs"
)

// written shows the devices' folders as ordinary files, on a host without FUSE.
// What an interface has from its twin is a link, until [Inspect] is called for it.
type written struct {
	hasTwins bool
	devices  []Device
}

func (*written) start(Kernel) error { return nil }

func (w *written) show(devices []Device) (err error) {
	type place struct {
		ID
		folder string
	}
	wanted, kept := map[place]bool{}, map[place]Device{}
	for _, d := range devices {
		wanted[place{d.ID, d.Folder}] = true
	}
	for _, d := range slices.Backward(w.devices) {
		if at := (place{d.ID, d.Folder}); wanted[at] {
			kept[at] = d
		} else {
			mounts.Detach(d.Folder)
			err = errors.Join(err, os.RemoveAll(work+d.Folder))
		}
	}
	for _, d := range devices {
		switch before, exists := kept[place{d.ID, d.Folder}]; {
		case !exists:
			err = errors.Join(err, w.add(d))
		case before != d:
			err = errors.Join(err, rewrite(d))
		}
	}
	w.devices = devices
	return err
}

func ownFiles(d Device) []debugfs.Entry {
	return append(d.attributes(), debugfs.Text("uevent", d.Properties))
}

func (w *written) add(d Device) error {
	err := os.MkdirAll(work+d.Folder, 0o755)
	entries := ownFiles(d)
	if d.Class == Net && w.hasTwins {
		entries = append(entries, linksToTwin(d)...)
	}
	for _, entry := range entries {
		err = errors.Join(err, write(entry, filepath.Join(work, d.Folder, entry.Name)))
	}
	return err
}

// rewrite replaces each file in one step, so that a reader never finds it missing.
func rewrite(d Device) (err error) {
	const draft = work + "/draft"
	for _, entry := range ownFiles(d) {
		if entry.List == nil {
			err = errors.Join(err, write(entry, draft), os.Rename(draft, filepath.Join(work, d.Folder, entry.Name)))
		}
	}
	return err
}

func write(entry debugfs.Entry, path string) error {
	switch {
	case entry.List != nil:
		return os.Mkdir(path, 0o755)
	case entry.Target != "":
		return os.Symlink(entry.Target, path)
	}
	return os.WriteFile(path, []byte(entry.Read()), 0o444)
}

func linksToTwin(d Device) []debugfs.Entry {
	twin := netDevices + "/" + d.Name()
	// hostapd looks in brport for an interface's bridge. Until there is one, that link leads nowhere.
	links := []debugfs.Entry{debugfs.Link("brport", twin+"/brport")}
	entries, _ := os.ReadDir(twin) // if it has just gone, we shall hear of that
	for _, entry := range entries {
		if name := entry.Name(); name != "brport" && fromTwin(name) {
			links = append(links, debugfs.Link(name, twin+"/"+name))
		}
	}
	return links
}

// bindTwin lays the twin's own files over the links to them, since libudev reads no link. It
// takes some thirty mounts, which is why an interface gets them only when libudev comes to it.
func bindTwin(folder string) error {
	entries, err := os.ReadDir(folder)
	// With a mount of its own under the others, they can all be taken away at once.
	err = errors.Join(err, mounts.Bind(folder, folder))
	for _, entry := range entries {
		path := filepath.Join(folder, entry.Name())
		target, _ := os.Readlink(path) // what is no link is ours
		if info, absence := os.Lstat(target); filepath.IsAbs(target) && absence == nil && info.Mode().IsRegular() {
			err = errors.Join(err, mounts.Graft(target, path))
		}
	}
	return err
}
