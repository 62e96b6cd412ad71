//go:build linux && !portable

// Package sysfs makes /sys describe the emulated radios and the current network
// namespace, and leaves the rest of it as the host has it.
//
// It models net/wireless/sysfs.c in Linux. Since sysfs takes no new entries,
// the folders that need some are covered with ordinary ones, into which what
// was there is bound. The radios' own folders are served through FUSE, or
// without it written out as files that can only be read.
package sysfs

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/emulator/exec/internal/fusefs"
	"github.com/wifistack/wifistack/emulator/exec/internal/mounts"
	"github.com/wifistack/wifistack/kernel/netdev"
)

const (
	classes      = "/sys/class"
	virtual      = "/sys/devices/virtual"
	radioDevices = virtual + "/mac80211_hwsim"
	// netDevices has the host kernel's interfaces, among them the twins of ours.
	netDevices = virtual + "/net"
	drivers    = "/sys/bus/platform/drivers"
	driver     = drivers + "/mac80211_hwsim"
	// work holds the mounts behind the changes. work+PATH is where we write what PATH shows.
	work = "/run/.wifistack-sysfs"
	// fresh is a sysfs of our network namespace. It stays mounted, out of sight, since
	// a user namespace may mount a sysfs of its own only while some sysfs has nothing covered.
	hidden = work + "/hidden"
	fresh  = hidden + "/sys"
)

// Kernel is what a tree needs of the emulated kernel.
type Kernel struct {
	Files fusefs.Host
	// Trigger takes a write to a device's uevent file.
	Trigger func(d Device, text string) error
}

// Tree is the changed /sys of one mount namespace.
type Tree struct {
	ns *netdev.Namespace
	// hasTwins is false if the host allows no sysfs of our network namespace.
	hasTwins bool
	folders  folders
	shown    []Device
}

// folders is what shows the devices' own folders.
type folders interface {
	// start is called once, and not on a borrowed thread.
	start(Kernel) error
	// show is given the devices that have a folder here.
	show([]Device) error
}

// Mount changes the caller's /sys, whose network namespace is ns. It needs a writable /run.
func Mount(kernel Kernel, ns *netdev.Namespace) (*Tree, error) {
	t, err := mount(ns)
	if err != nil {
		return nil, err
	}
	return t, t.folders.start(kernel)
}

func mount(ns *netdev.Namespace) (*Tree, error) {
	if err := os.MkdirAll(work, 0o755); err != nil {
		return nil, err
	}
	if err := unix.Mount("tmpfs", work, "tmpfs", 0, "mode=755"); err != nil {
		return nil, fmt.Errorf("mount %s: %w", work, err)
	}
	err := errors.Join(os.MkdirAll(fresh, 0o755),
		extend(classes, string(Hwsim), string(Phy), string(Rfkill), string(Net)),
		extend(virtual, filepath.Base(radioDevices)), extend(drivers, filepath.Base(driver)))
	if err != nil {
		return nil, err
	}
	// A container that masks parts of /sys may not mount it anew.
	refusal := mountSysfs(fresh)
	t := &Tree{ns: ns, hasTwins: refusal == nil}
	if t.hasTwins {
		err = errors.Join(mounts.Bind(fresh+"/class/net", Net.folder()),
			mounts.Bind(fresh+"/devices/virtual/net", netDevices), coverAirMonitor(), mounts.Hide(hidden, fresh))
	}
	if err != nil {
		return nil, err
	}
	t.folders, err = newServed(t.hasTwins)
	if err != nil {
		t.folders = &written{hasTwins: t.hasTwins}
	}
	return t, nil
}

// extend gives a folder of the host's some of ours, whatever it has by those names.
func extend(folder string, own ...string) (err error) {
	for _, name := range own {
		err = errors.Join(err, mounts.MakeFolder(filepath.Join(work, folder, name)))
	}
	if _, absence := os.Stat(folder); err != nil || absence != nil && folder != classes {
		return err // a container may hide it
	}
	if err := mounts.Cover(work+folder, folder, own...); err != nil {
		return err
	}
	return mounts.Seal(folder)
}

// mountSysfs falls back to read-only, which a user namespace must if the host's is.
func mountSysfs(target string) error {
	const flags = unix.MS_NOSUID | unix.MS_NODEV | unix.MS_NOEXEC
	if unix.Mount("sysfs", target, "sysfs", flags, "") == nil {
		return nil
	}
	return unix.Mount("sysfs", target, "sysfs", flags|unix.MS_RDONLY, "")
}

// coverAirMonitor gives hwsim0, if this namespace has it, the link type that its twin cannot have.
func coverAirMonitor() error {
	const target, source = netDevices + "/hwsim0/type", work + "/radiotap"
	if unix.Access(target, unix.F_OK) != nil {
		return nil
	}
	if err := os.WriteFile(source, fmt.Appendln(nil, uint16(netdev.Radiotap)), 0o444); err != nil {
		return err
	}
	return errors.Join(mounts.Bind(source, target), mounts.Seal(target))
}

func (t *Tree) known(devices []Device) []Device {
	return slices.DeleteFunc(slices.Clone(devices), func(d Device) bool { return !d.IsKnownIn(t.ns) })
}

// shows reports whether the tree is up to date.
func (t *Tree) shows(devices []Device) bool { return slices.Equal(t.shown, t.known(devices)) }

// Update takes the devices of all namespaces. It touches no file of one that is as before.
func (t *Tree) Update(devices []Device) error {
	before := t.shown
	t.shown = t.known(devices)
	var err error
	if !slices.Equal(before, t.shown) {
		here := slices.DeleteFunc(slices.Clone(t.shown), func(d Device) bool { return !d.hasFolderIn(t.ns) })
		old := listings(before)
		err = errors.Join(t.folders.show(here), reconcile(&old, listings(t.shown), listing.add, listing.remove))
	}
	return errors.Join(err, t.redirectTwins())
}

// listing is a link to a device, in its class or its driver.
type listing struct{ path, folder string }

func listings(devices []Device) (all []listing) {
	for _, d := range devices {
		all = append(all, listing{d.Class.folder() + "/" + d.Name(), d.Folder})
		if d.Class == Hwsim {
			all = append(all, listing{driver + "/" + d.Name(), d.Folder})
		}
	}
	return all
}

func (l listing) add() error {
	return os.Symlink(relative(filepath.Dir(l.path), l.folder), work+l.path)
}

func (l listing) remove() error {
	mounts.Detach(l.path)
	return os.Remove(work + l.path)
}

// redirectTwins lays our link to each interface over the host's link to its twin. The
// host takes ours away with its own, even if the twin is back by the time that we hear of it.
func (t *Tree) redirectTwins() (err error) {
	for _, path := range t.exposedTwins("") {
		err = errors.Join(err, mounts.Graft(work+path, path))
	}
	return err
}

// exposedTwins returns the links that still lead to a twin, as they are seen below a root.
func (t *Tree) exposedTwins(root string) (paths []string) {
	for _, d := range t.shown {
		if d.Class != Net || !t.hasTwins {
			continue
		}
		path := Net.folder() + "/" + d.Name()
		if target, _ := os.Readlink(root + path); target == relative(Net.folder(), netDevices+"/"+d.Name()) {
			paths = append(paths, path)
		}
	}
	return paths
}

func reconcile[T comparable](have *[]T, want []T, add, remove func(T) error) (err error) {
	had, wanted := setOf(*have), setOf(want)
	for _, item := range *have {
		if !wanted[item] {
			err = errors.Join(err, remove(item))
		}
	}
	for _, item := range want {
		if !had[item] {
			err = errors.Join(err, add(item))
		}
	}
	*have = want
	return err
}

func setOf[T comparable](items []T) map[T]bool {
	set := make(map[T]bool, len(items))
	for _, item := range items {
		set[item] = true
	}
	return set
}
