// Package hwsim makes and removes radios while the kernel runs, and is the generic
// netlink family MAC80211_HWSIM, through which programs ask for that.
//
// It models that part of drivers/net/wireless/mac80211_hwsim.c in Linux 6.1. The
// radios themselves come from whoever calls [Register]. Unlike Linux it has no
// regulatory rules for one radio, no multi-link radios, and no commands for
// wmediumd, whose job the air does: all of these are EOPNOTSUPP. A request that
// is refused uses up no number.
package hwsim

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/debugfs"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/kernel/netlink"
)

// ID numbers the radios from 0, as in hwsim0. None is used twice.
type ID uint32

// Params describes a radio, after struct hwsim_new_radio_params. The zero value is the usual one.
type Params struct {
	// Name is phyN unless it is set and free, and Namespace the kernel's first unless set.
	cfg80211.Placement
	// Addr is 02:00:00:00:0N:00 unless set.
	Addr dot11.MAC
	// Channels is how many it can use at once. More than one takes ChannelContexts.
	Channels        int
	ChannelContexts bool
	P2PDevice       bool
	// NoInterface leaves out the station that a radio starts with.
	NoInterface bool
	// IfTypes and Ciphers, unless nil, are the only ones that it has.
	IfTypes []cfg80211.IfType
	Ciphers []dot11.Cipher
}

// Hardware is a radio with its driver.
type Hardware interface {
	Wiphy() *cfg80211.Wiphy
	// Debugfs lists its folder in debugfs.
	Debugfs() []debugfs.Entry
	// Unplug removes it for good. It may wait for its last frames to leave.
	Unplug()
}

// Plug makes a radio. Only radios of the same netgroup may hear each other;
// those made in the kernel's first namespace have 0.
type Plug func(id ID, netgroup uint32, params Params) (Hardware, error)

// Radio is one that exists.
type Radio struct {
	ID ID
	Hardware
	// Addrs are its permanent address, and the one by which wmediumd would know it.
	Addrs [2]dot11.MAC

	params   Params
	netgroup uint32
	owner    netlink.ConnID // if set, the socket that it ends with
}

// Driver is one kernel's mac80211_hwsim.
type Driver struct {
	// OnChange, if set, is called when a radio has come or gone, before any program is told.
	OnChange func()
	// Channels is the module's parameter: how many a program's new radio can use, unless it says. The default is 1.
	Channels int

	family    netlink.Family
	plug      Plug
	home      *netdev.Namespace
	radios    []Radio
	next      ID
	netgroups map[*netdev.Namespace]uint32
}

// Register adds the family to bus, with no radios yet. home is the kernel's first namespace.
func Register(bus *netlink.Bus, home *netdev.Namespace, plug Plug) (*Driver, error) {
	d := &Driver{plug: plug, home: home, netgroups: map[*netdev.Namespace]uint32{home: 0}}
	d.family = d.newFamily()
	if err := bus.Register(&d.family); err != nil {
		return nil, fmt.Errorf("register %s: %w", familyName, err)
	}
	return d, nil
}

// Radios returns those of all namespaces, oldest first.
func (d *Driver) Radios() []Radio { return slices.Clone(d.radios) }

// NewRadio makes a radio, as the module does when it is loaded.
func (d *Driver) NewRadio(params Params) (ID, error) { return d.add(params, 0) }

func (d *Driver) add(params Params, owner netlink.ConnID) (ID, error) {
	params.Namespace, params.Channels = cmp.Or(params.Namespace, d.home), cmp.Or(params.Channels, 1)
	radio := Radio{ID: d.next, Addrs: addresses(d.next, params.Addr), owner: owner}
	params.Addr = radio.Addrs[0]
	if !d.mayName(params.Name) {
		params.Name = ""
	}
	radio.params, radio.netgroup = params, d.netgroup(params.Namespace)
	d.next++
	var err error
	radio.Hardware, err = d.plug(radio.ID, radio.netgroup, params)
	if err != nil {
		return 0, err
	}
	d.radios = append(d.radios, radio)
	d.changed()
	d.announceNew(radio)
	return radio.ID, nil
}

func addresses(id ID, permanent dot11.MAC) [2]dot11.MAC {
	if !permanent.IsZero() {
		return [2]dot11.MAC{permanent, permanent}
	}
	return [2]dot11.MAC{{0x02, 3: byte(id >> 8), 4: byte(id)}, {0x42, 3: byte(id >> 8), 4: byte(id)}}
}

// netgroup numbers a namespace after its first radio, which no other namespace can share.
func (d *Driver) netgroup(ns *netdev.Namespace) uint32 {
	if _, known := d.netgroups[ns]; !known {
		d.netgroups[ns] = uint32(d.next) + 1
	}
	return d.netgroups[ns]
}

// remove takes away the radios that match, and reports whether there were any.
func (d *Driver) remove(match func(Radio) bool) (found bool) {
	// The list may change while a radio is being unplugged.
	for at := slices.IndexFunc(d.radios, match); at >= 0; at = slices.IndexFunc(d.radios, match) {
		radio := d.radios[at]
		info := radio.Wiphy().Info()
		d.radios, found = slices.Delete(d.radios, at, at+1), true
		radio.Unplug()
		d.changed()
		d.announceGone(radio.ID, info)
	}
	return found
}

// NamespaceEnds removes a namespace's radios, like hwsim_exit_net. It spares
// those that were made in the first namespace, for they are to go back there.
func (d *Driver) NamespaceEnds(ns *netdev.Namespace) {
	d.remove(func(r Radio) bool { return r.netgroup != 0 && r.isIn(ns) })
	delete(d.netgroups, ns)
}

func (r Radio) isIn(ns *netdev.Namespace) bool { return r.Wiphy().Info().Namespace == ns }

func (d *Driver) changed() {
	if d.OnChange != nil {
		d.OnChange()
	}
}
