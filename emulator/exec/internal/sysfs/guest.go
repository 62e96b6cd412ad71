//go:build linux && !portable

package sysfs

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/emulator/exec/internal/thread"
	"github.com/wifistack/wifistack/kernel/netdev"
)

// Guests looks after the /sys of programs that have mounted their own, as `ip netns exec` does.
type Guests struct {
	Kernel Kernel
	// trees are by the device number of their /sys/class. Linux reuses that of one
	// that is gone, which keeps the map small.
	trees map[uint64]*guest
}

type guest struct {
	*Tree
	network string   // the namespace that it describes, as /proc names it
	procs   []string // of the threads that have been seen using it
}

// hasLeft reports whether a thread has ended, or moved on from the /sys with that device number.
func (g *guest) hasLeft(proc string, device uint64) bool {
	network, _ := os.Readlink(proc + "/ns/net") // one that has ended is in none
	return network != g.network || !isOn(proc+"/root"+classes, device)
}

// MountFor mounts sysfs on /sys, with mount(2)'s source and flags, for the thread whose folder under /proc is given.
func MountFor(proc, source string, flags uintptr) error {
	return inside(proc, func() error { return unix.Mount(source, "/sys", "sysfs", flags, "") })
}

// Update is [Mount] and [Guests.Note] for the thread whose folder under /proc is given, which is in ns.
func (g *Guests) Update(proc string, ns *netdev.Namespace, devices []Device) error {
	// A container's /run may be on the host's disk, where our files must not go.
	if filesystemOf(proc+"/root"+classes) != unix.SYSFS_MAGIC || filesystemOf(proc+"/root/run") != unix.TMPFS_MAGIC {
		return g.Note(proc, devices)
	}
	network, _ := os.Readlink(proc + "/ns/net")
	return g.add(proc, &guest{network: network, procs: []string{proc}}, ns, devices)
}

// Note is [Tree.Update] for a thread's /sys, if that is one of these and describes its own network namespace.
func (g *Guests) Note(proc string, devices []Device) error {
	device, _ := deviceOf(proc + "/root" + classes) // no tree has 0
	known := g.trees[device]
	if known == nil || known.hasLeft(proc, device) {
		return nil
	}
	if !slices.Contains(known.procs, proc) {
		known.forgetLeavers(device)
		known.procs = append(known.procs, proc)
	}
	if known.shows(devices) {
		return nil
	}
	return inside(proc, func() error { return known.Update(devices) })
}

func (g *Guests) add(proc string, added *guest, ns *netdev.Namespace, devices []Device) error {
	var device uint64
	err := inside(proc, func() (err error) {
		added.Tree, err = mount(ns)
		if err != nil {
			return err
		}
		device, _ = deviceOf(classes) // it has just been mounted
		return added.Update(devices)
	})
	if added.Tree == nil {
		return err
	}
	if g.trees == nil {
		g.trees = map[uint64]*guest{}
	}
	g.trees[device] = added
	return errors.Join(err, added.folders.start(g.Kernel))
}

func (g *guest) forgetLeavers(device uint64) {
	g.procs = slices.DeleteFunc(g.procs, func(proc string) bool { return g.hasLeft(proc, device) })
}

// Refresh updates each /sys that is out of date, if one of its users still runs.
func (g *Guests) Refresh(devices []Device) (err error) {
	for _, device := range slices.Sorted(maps.Keys(g.trees)) {
		known := g.trees[device]
		if len(known.procs) == 0 || known.shows(devices) {
			continue
		}
		known.forgetLeavers(device)
		if len(known.procs) > 0 {
			err = errors.Join(err, inside(known.procs[0], func() error { return known.Update(devices) }))
		}
	}
	return err
}

// filesystemOf returns the type of the one that a path is on, or 0.
func filesystemOf(path string) int64 {
	var filesystem unix.Statfs_t
	_ = unix.Statfs(path, &filesystem) // then it stays 0
	return int64(filesystem.Type)      //nolint:unconvert // it is narrower on some architectures
}

// inside runs fn in another thread's network and mount namespaces, and under its root, unless that thread has ended.
func inside(proc string, fn func() error) error {
	return thread.Disposable(func() error {
		err := join(proc)
		switch {
		case errors.Is(err, os.ErrNotExist), errors.Is(err, unix.ESRCH):
			return nil
		case err != nil:
			return err
		}
		return fn()
	})
}

// join changes its thread for good. It opens all that it needs first, as the other's /proc may not be ours.
func join(proc string) error {
	var places []int
	for _, entry := range []string{"ns/net", "ns/mnt", "root"} {
		fd, err := unix.Open(proc+"/"+entry, unix.O_RDONLY|unix.O_CLOEXEC, 0)
		if err != nil {
			return fmt.Errorf("open %s/%s: %w", proc, entry, err)
		}
		defer unix.Close(fd)
		places = append(places, fd)
	}
	if err := unix.Unshare(unix.CLONE_FS); err != nil {
		return fmt.Errorf("unshare: %w", err)
	}
	if err := errors.Join(unix.Setns(places[0], 0), unix.Setns(places[1], 0)); err != nil {
		return fmt.Errorf("setns: %w", err)
	}
	if err := unix.Fchdir(places[2]); err != nil {
		return fmt.Errorf("fchdir: %w", err)
	}
	return os.NewSyscallError("chroot", unix.Chroot("."))
}
