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

// Guests looks after the /sys of programs that have mounted their own, as `ip
// netns exec` does. The zero value is ready to use.
type Guests struct {
	// trees are by the device number of their /sys/class. Linux reuses that of one
	// that is gone, which keeps the map small.
	trees map[uint64]guest
}

type guest struct {
	*Tree
	network string // the namespace that it describes, as /proc names it
	ns      *netdev.Namespace
	procs   []string // of the threads that have been seen using it
}

func (g guest) hasLeft(proc string) bool {
	network, _ := os.Readlink(proc + "/ns/net") // one that has ended is in none
	return network != g.network
}

// Update is [Mount] and [Tree.Update] for the thread whose folder under /proc
// is given. It leaves alone a /sys that is another network namespace's.
func (g *Guests) Update(proc string, ns *netdev.Namespace, view View) error {
	var stat unix.Stat_t
	var filesystem unix.Statfs_t
	root, _ := os.Readlink(proc + "/root")
	network, _ := os.Readlink(proc + "/ns/net")
	if path := proc + "/root" + classes; root != "/" || unix.Stat(path, &stat) != nil || unix.Statfs(path, &filesystem) != nil {
		return nil // it has ended, is in a chroot, or has no /sys
	}
	known, unchanged := g.trees[stat.Dev], filesystem.Type == unix.SYSFS_MAGIC
	if !unchanged && known.network != network {
		return nil
	}
	return inside(proc, func() error {
		if unchanged {
			tree, err := Mount()
			err = errors.Join(err, unix.Stat(classes, &stat))
			if err != nil {
				return err
			}
			if g.trees == nil {
				g.trees = map[uint64]guest{}
			}
			known = guest{Tree: tree, network: network, ns: ns}
		}
		if !slices.Contains(known.procs, proc) {
			known.procs = append(slices.DeleteFunc(known.procs, known.hasLeft), proc)
		}
		g.trees[stat.Dev] = known
		return known.Update(view)
	})
}

// Refresh updates each /sys that is out of date, if one of its users still runs.
func (g *Guests) Refresh(viewFrom func(*netdev.Namespace) View) (err error) {
	for _, device := range slices.Sorted(maps.Keys(g.trees)) {
		known := g.trees[device]
		view := viewFrom(known.ns)
		if known.shows(view) {
			continue
		}
		if at := slices.IndexFunc(known.procs, func(proc string) bool { return !known.hasLeft(proc) }); at >= 0 {
			err = errors.Join(err, g.Update(known.procs[at], known.ns, view))
		}
	}
	return err
}

// inside runs fn in another thread's network and mount namespaces.
func inside(proc string, fn func() error) error {
	return thread.Disposable(func() error {
		if err := unix.Unshare(unix.CLONE_FS); err != nil {
			return fmt.Errorf("unshare: %w", err)
		}
		for _, kind := range []string{"net", "mnt"} {
			file, err := os.Open(proc + "/ns/" + kind)
			if err != nil {
				return err
			}
			if err := errors.Join(unix.Setns(int(file.Fd()), 0), file.Close()); err != nil {
				return fmt.Errorf("setns: %w", err)
			}
		}
		return fn()
	})
}
