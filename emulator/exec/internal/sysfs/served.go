//go:build linux && !portable

package sysfs

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/wifistack/wifistack/emulator/exec/internal/fusefs"
	"github.com/wifistack/wifistack/internal/debugfs"
)

// served shows the devices' folders through FUSE.
type served struct {
	mount  fusefs.Mount
	kernel Kernel
	twins  twins

	devices    map[string]Device   // by folder
	subfolders map[string][]string // those that are, or lead to, a device's
	// listed keeps our own entries until a device changes, since every step of every path asks for some.
	listed map[string][]debugfs.Entry
}

func newServed(hasTwins bool) (*served, error) {
	mount, err := fusefs.MountFolder("radios", radioDevices)
	if err != nil {
		return nil, err
	}
	s := &served{mount: mount, listed: map[string][]debugfs.Entry{}}
	if hasTwins {
		s.twins.root, _ = os.OpenRoot(netDevices) // without it, an interface has only what we know of it
	}
	return s, nil
}

func (s *served) start(kernel Kernel) error {
	s.kernel = kernel
	return kernel.Files.ServeFolder(s.mount, func(int) []debugfs.Entry { return s.list(radioDevices) }, s.twins.close)
}

func (s *served) show(devices []Device) error {
	s.devices, s.subfolders = map[string]Device{}, map[string][]string{}
	clear(s.listed)
	placed := map[string]bool{radioDevices: true}
	for _, d := range devices {
		s.devices[d.Folder] = d
		for folder := d.Folder; !placed[folder]; folder = filepath.Dir(folder) {
			placed[folder] = true
			s.subfolders[filepath.Dir(folder)] = append(s.subfolders[filepath.Dir(folder)], folder)
		}
	}
	return nil
}

func (s *served) list(folder string) []debugfs.Entry {
	entries, known := s.listed[folder]
	if !known {
		entries = s.ownEntries(folder)
		s.listed[folder] = entries
	}
	if d := s.devices[folder]; d.Class == Net && s.twins.root != nil {
		return slices.Concat(entries, s.twins.list(d.Name(), folder, fromTwin))
	}
	return entries
}

func (s *served) ownEntries(folder string) (entries []debugfs.Entry) {
	for _, below := range s.subfolders[folder] {
		entries = append(entries, debugfs.Dir(filepath.Base(below), func() []debugfs.Entry { return s.list(below) }))
	}
	d, isDevice := s.devices[folder]
	if !isDevice {
		return entries
	}
	uevent := debugfs.Text("uevent", d.Properties)
	uevent.Write = func(text string) error { return s.kernel.Trigger(d, text) }
	return append(append(entries, uevent), d.attributes()...)
}

// twins passes reads and writes on to the host's folders for our interfaces. It
// holds them open, since we serve other mount namespaces than our own too.
type twins struct{ root *os.Root }

func (t twins) close() {
	if t.root != nil {
		_ = t.root.Close()
	}
}

// list returns the wanted entries of a folder below the root, for one of ours.
func (t twins) list(path, shownAs string, wanted func(name string) bool) (entries []debugfs.Entry) {
	found, _ := fs.ReadDir(t.root.FS(), path) // the twin may just have gone
	for _, entry := range found {
		if info, err := entry.Info(); err == nil && wanted(entry.Name()) {
			entries = append(entries, t.entry(filepath.Join(path, entry.Name()), shownAs, info.Mode()))
		}
	}
	return entries
}

func (t twins) entry(path, shownIn string, mode fs.FileMode) debugfs.Entry {
	name := filepath.Base(path)
	switch {
	case mode.IsDir():
		return debugfs.Dir(name, func() []debugfs.Entry {
			return t.list(path, filepath.Join(shownIn, name), func(string) bool { return true })
		})
	case mode&fs.ModeSymlink != 0:
		target, _ := t.root.Readlink(path) // it was there a moment ago
		return link(shownIn, name, filepath.Join(netDevices, filepath.Dir(path), target))
	}
	file := debugfs.Entry{Name: name}
	if mode&0o400 != 0 {
		file.Fetch = func() (string, error) {
			text, err := t.root.ReadFile(path)
			return string(text), err
		}
	}
	if mode&0o200 != 0 {
		file.Write = func(text string) error { return t.write(path, text) }
	}
	return file
}

func (t twins) write(path, text string) error {
	file, err := t.root.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	_, err = file.WriteString(text)
	return errors.Join(err, file.Close())
}
