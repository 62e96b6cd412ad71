//go:build linux && !portable

package sysfs

import (
	"errors"
	"slices"
)

// Copies looks after the mount namespaces that began as copies of ours, as with `unshare --mount`.
// They share our tree's files, but do not get the mounts that redirect a later twin.
type Copies struct {
	Tree *Tree
	// procs are the folders under /proc of the threads that have been seen in one.
	procs []string
}

// Note takes a thread that is in another mount namespace than ours, and brings that up to date if it is a copy.
func (c *Copies) Note(proc string) error {
	if c.hasLeft(proc) {
		return nil
	}
	if !slices.Contains(c.procs, proc) {
		c.procs = append(slices.DeleteFunc(c.procs, c.hasLeft), proc)
	}
	return c.update(proc)
}

// Refresh follows [Tree.Update].
func (c *Copies) Refresh() (err error) {
	c.procs = slices.DeleteFunc(c.procs, c.hasLeft)
	for _, proc := range c.procs {
		err = errors.Join(err, c.update(proc))
	}
	return err
}

// hasLeft reports whether a thread has ended, or does not have our tree's folders where we have them.
func (*Copies) hasLeft(proc string) bool {
	device, _ := deviceOf(classes) // we have mounted it
	return !isOn(proc+"/root"+classes, device) || !isOn(proc+"/root"+work, device)
}

func (c *Copies) update(proc string) error {
	if len(c.Tree.exposedTwins(proc+"/root")) == 0 {
		return nil
	}
	return inside(proc, c.Tree.redirectTwins)
}
