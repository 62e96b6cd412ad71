package netdev

import (
	"slices"
	"strconv"
	"strings"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
)

// Change is something that happened to an interface, after the NETDEV_* notifications.
type Change uint8

// The changes.
const (
	Registered Change = iota
	Unregistered
	Up
	Down
	CarrierChanged
	AddrChanged
	LinkChanged
	Renamed
)

// Mirror gives each interface of a namespace a twin in the host's kernel, for
// unmodified programs to see.
type Mirror interface {
	// Create makes the twin and returns its index, which the interface takes.
	Create(d *Device) (Index, error)
}

// Namespace is a network namespace. The zero value is an empty one.
type Namespace struct {
	// Mirror, if set, chooses the indexes. It learns of changes through Watch.
	Mirror Mirror

	devices  []*Device
	created  Index
	watchers []*func(*Device, Change)
}

// Register adds an Ethernet interface, down and without carrier.
func (ns *Namespace) Register(name string, addr dot11.MAC, ops Ops) (*Device, error) {
	d := &Device{ops: ops, name: name, addr: addr, permAddr: addr, link: Ethernet}
	if err := ns.add(d); err != nil {
		return nil, err
	}
	return d, nil
}

func (ns *Namespace) add(d *Device) (err error) {
	d.name = ns.allocName(d.name)
	if err := ns.checkName(d.name); err != nil {
		return err
	}
	ns.created++
	d.index = ns.created + 1 // 1 is the loopback interface
	if ns.Mirror != nil {
		d.index, err = ns.Mirror.Create(d)
		if err != nil {
			return err
		}
	}
	d.ns = ns
	ns.devices = append(ns.devices, d)
	ns.notify(d, Registered)
	return nil
}

// allocName is dev_alloc_name: %d in a name stands for the lowest free number.
func (ns *Namespace) allocName(pattern string) string {
	before, after, numbered := strings.Cut(pattern, "%d")
	for n := 0; numbered; n++ {
		if name := before + strconv.Itoa(n) + after; ns.ByName(name) == nil {
			return name
		}
	}
	return pattern
}

func (ns *Namespace) checkName(name string) error {
	switch {
	case name == "" || name == "." || name == ".." || len(name) >= linux.IFNAMSIZ,
		strings.ContainsAny(name, "%/: \t\n\v\f\r\x00"):
		return linux.EINVAL
	case ns.ByName(name) != nil:
		return linux.EEXIST
	}
	return nil
}

// Unregister takes the interface down and removes it.
func (d *Device) Unregister() {
	ns := d.ns
	if ns == nil {
		return
	}
	_ = d.SetUp(false) // going down cannot fail
	ns.devices = slices.DeleteFunc(ns.devices, func(other *Device) bool { return other == d })
	d.ns = nil
	ns.notify(d, Unregistered)
}

// MoveTo takes the interface down and moves it to another namespace, where it
// may get another index. If that fails it stays where it was.
func (d *Device) MoveTo(target *Namespace) error {
	home := d.ns
	if home == nil {
		return linux.ENODEV
	}
	if err := target.checkName(d.name); err != nil {
		return err
	}
	d.Unregister()
	err := target.add(d)
	if err != nil {
		_ = home.add(d) // the first error is the one to report
	}
	return err
}

// Rename changes the interface's name.
func (d *Device) Rename(name string) error {
	if d.ns == nil {
		return linux.ENODEV
	}
	if err := d.ns.checkName(name); err != nil {
		return err
	}
	d.name = name
	d.ns.notify(d, Renamed)
	return nil
}

// Devices returns the interfaces, oldest first.
func (ns *Namespace) Devices() []*Device { return slices.Clone(ns.devices) }

// ByName returns the interface with that name, or nil.
func (ns *Namespace) ByName(name string) *Device {
	return ns.find(func(d *Device) bool { return d.name == name })
}

// ByIndex returns the interface with that index, or nil.
func (ns *Namespace) ByIndex(index Index) *Device {
	return ns.find(func(d *Device) bool { return d.index == index })
}

func (ns *Namespace) find(match func(*Device) bool) *Device {
	if i := slices.IndexFunc(ns.devices, match); i >= 0 {
		return ns.devices[i]
	}
	return nil
}

// Watch has fn told of every change, like a netdevice notifier, until cancel is
// called. fn must not wait.
func (ns *Namespace) Watch(fn func(*Device, Change)) (cancel func()) {
	return subscribe(&ns.watchers, fn)
}

func (ns *Namespace) notify(d *Device, change Change) {
	if ns == nil {
		return
	}
	for _, watcher := range ns.watchers {
		(*watcher)(d, change)
	}
}
