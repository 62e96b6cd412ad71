// Package cfg80211 is the kernel's Wi-Fi configuration layer. It checks what
// nl80211 asks for, passes it to a driver, and keeps what is common to all
// drivers: the radios and their interfaces, the table of access points, the
// state of the connection and the regulatory rules.
//
// A driver implements [Ops], calls [Core.Register], and reports through
// [Interface]. nl80211 uses [Core] and [Control], and hears each [Event].
// Nothing here waits, so there is no lock like Linux's RTNL.
//
// It models net/wireless in Linux 6.1. Unlike Linux it has the regulatory database
// built in, and 5 and 10 MHz channels only for networks without an access point.
// A scan that names no frequencies leaves out the 6 GHz channels that are neither
// preferred scanning channels nor reported by a neighbour.
package cfg80211

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/kernel/rfkill"
	"github.com/wifistack/wifistack/sim"
)

// WiphyIndex numbers a kernel's radios from 0.
type WiphyIndex uint32

// WdevID identifies an interface: its radio's index, then 32 bits that count from 1.
type WdevID uint64

// Owner identifies a netlink socket that holds some state. Zero is nobody.
type Owner uint32

// Core is one kernel's cfg80211.
type Core struct {
	proc      *sim.Process
	ns        *netdev.Namespace
	law       law
	dfs       dfs
	wiphys    []*Wiphy
	nextWiphy WiphyIndex
	listener  Listener
	rfkill    rfkill.Core
}

// New returns a cfg80211 in the world domain, whose radios start out in ns.
func New(kernel *sim.Process, ns *netdev.Namespace) *Core {
	world, _ := LookupDomain(dot11.WorldDomain)
	causal.Aside(kernel, func() { kernel.Trace(pointInit, "country %s", dot11.WorldDomain) })
	c := &Core{proc: kernel, ns: ns, law: law{domain: world, initiator: ByCore}}
	c.law.enforce, c.dfs.timer = kernel.NewTimer(c.enforceLaw), kernel.NewTimer(c.reviewFindings)
	return c
}

// SetListener says who hears the events.
func (c *Core) SetListener(listener Listener) { c.listener = listener }

func (c *Core) emit(origin Origin, event Event) {
	if c.listener != nil {
		c.listener(origin, event)
	}
}

// Wiphy is a radio, as its driver sees it.
type Wiphy struct {
	core       *Core
	desc       *Description
	ops        Ops
	index      WiphyIndex
	name       string
	addr       dot11.MAC
	ns         *netdev.Namespace
	interfaces []*Interface
	created    WdevID
	cookies    Cookie
	params     WiphyParams
	rfkill     *rfkill.Switch

	table           bssTable
	scan            *scan
	schedScan       *schedScan
	beaconListeners []Owner
}

// WiphyInfo describes a radio.
type WiphyInfo struct {
	*Description
	Index     WiphyIndex
	Name      string
	Addr      dot11.MAC
	Namespace *netdev.Namespace
	Params    WiphyParams // zero without [FeatureTxSettings]
}

// Register adds a radio with no interfaces, like wiphy_register.
func (c *Core) Register(desc *Description, addr dot11.MAC, ops Ops) *Wiphy {
	w := &Wiphy{core: c, desc: desc.backedBy(ops), ops: ops, addr: addr, index: c.nextWiphy}
	w.name, w.ns = cmp.Or(desc.Placement.Name, "phy"+strconv.Itoa(int(w.index))), cmp.Or(desc.Placement.Namespace, c.ns)
	if w.desc.Features.Has(FeatureTxSettings) {
		w.params = WiphyParams{RetryShort: 7, RetryLong: 4, FragThreshold: ThresholdOff, RTSThreshold: ThresholdOff}
		ops.(TxOps).SetWiphyParams(w.params)
	}
	w.rfkill = c.rfkill.Register(switched{w})
	c.nextWiphy++
	c.wiphys = append(c.wiphys, w)
	w.announce(false)
	return w
}

// Unregister removes the radio and its interfaces.
func (w *Wiphy) Unregister() {
	if !slices.Contains(w.core.wiphys, w) {
		return
	}
	for _, i := range slices.Clone(w.interfaces) {
		i.remove()
	}
	w.core.wiphys = without(w.core.wiphys, w)
	w.rfkill.Unregister()
	w.announce(true)
}

func (w *Wiphy) announce(gone bool) {
	w.core.emit(Origin{Namespace: w.ns, Wiphy: w.index}, WiphyChanged{Name: w.name, Gone: gone})
}

// Info describes the radio.
func (w *Wiphy) Info() WiphyInfo {
	return WiphyInfo{Description: w.desc, Index: w.index, Name: w.name, Addr: w.addr, Namespace: w.ns, Params: w.params}
}

func (w *Wiphy) newCookie() Cookie {
	w.cookies++
	return w.cookies
}

// Wiphys describes the radios of all namespaces, oldest first.
func (c *Core) Wiphys() []WiphyInfo {
	infos := make([]WiphyInfo, len(c.wiphys))
	for n, w := range c.wiphys {
		infos[n] = w.Info()
	}
	return infos
}

func (c *Core) withWiphy(index WiphyIndex, do func(*Wiphy) error) error {
	for _, w := range c.wiphys {
		if w.index == index {
			return do(w)
		}
	}
	return linux.ENODEV
}

// RenameWiphy gives a radio another name. Names like phy7 are kept for the radio with that index.
func (c *Core) RenameWiphy(index WiphyIndex, name string) error {
	return c.withWiphy(index, func(w *Wiphy) error {
		if name == w.name {
			return nil
		}
		if len(name) > 3 && name[:3] == "phy" {
			if n, err := strconv.Atoi(name[3:]); err == nil && n != int(index) {
				return linux.EINVAL
			}
		}
		if name == "" || slices.ContainsFunc(c.wiphys, func(other *Wiphy) bool { return other.name == name }) {
			return linux.EINVAL
		}
		w.name = name
		w.announce(false)
		return nil
	})
}

// SetTxPower limits a radio's power.
func (c *Core) SetTxPower(index WiphyIndex, limit dot11.DBm) error {
	return c.withWiphy(index, func(w *Wiphy) error { return w.ops.SetTxPower(min(limit, w.desc.MaxPower)) })
}

// MoveWiphy takes a radio's interfaces down and moves them with it to another namespace.
func (c *Core) MoveWiphy(index WiphyIndex, target *netdev.Namespace) error {
	return c.withWiphy(index, func(w *Wiphy) error {
		if target == w.ns {
			return nil
		}
		for n, i := range w.interfaces {
			if err := i.dev.MoveTo(target); err != nil {
				for _, moved := range w.interfaces[:n] {
					_ = moved.dev.MoveTo(w.ns) // the first error is the one to report
				}
				return err
			}
		}
		w.announce(true)
		w.ns = target
		w.announce(false)
		return nil
	})
}

// WatchBeacons has the beacons of other access points sent to owner.
func (c *Core) WatchBeacons(index WiphyIndex, owner Owner) error {
	return c.withWiphy(index, func(w *Wiphy) error {
		if slices.Contains(w.beaconListeners, owner) {
			return linux.EALREADY
		}
		w.beaconListeners = append(w.beaconListeners, owner)
		return nil
	})
}

// WantsBeacons reports whether user space has asked for the beacons of an access point's neighbours.
func (w *Wiphy) WantsBeacons() bool { return len(w.beaconListeners) > 0 }

// Release ends all that a closed socket owned.
func (c *Core) Release(owner Owner) {
	for _, w := range c.wiphys {
		w.beaconListeners = without(w.beaconListeners, owner)
		if s := w.schedScan; s != nil && s.owner == owner {
			s.iface.stopSchedScan()
		}
		for _, i := range slices.Clone(w.interfaces) {
			i.release(owner)
		}
	}
}

func without[T comparable](list []T, item T) []T {
	return slices.DeleteFunc(list, func(other T) bool { return other == item })
}
