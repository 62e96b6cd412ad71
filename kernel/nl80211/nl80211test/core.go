// Package nl80211test has a fake of cfg80211, for testing nl80211 and its
// clients alone, and the conformance suite for anything in cfg80211's place.
package nl80211test

import (
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/cfg80211/cfg80211test"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/kernel/nl80211"
	"github.com/wifistack/wifistack/sim"
)

// Core is a fake [nl80211.Core] with one radio. Its fields are what it has been told.
type Core struct {
	// Networks are what a scan finds and a station can join.
	Networks []cfg80211test.Network
	Wiphy    cfg80211.WiphyInfo
	// Devices are the interfaces, oldest first.
	Devices []*Interface

	proc     *sim.Process
	listener cfg80211.Listener
	domain   cfg80211.Domain
	created  cfg80211.WdevID
}

var _ nl80211.Core = (*Core)(nil)

// NewCore returns a core whose radio is in ns, with a station interface named wlan0 that is up.
func NewCore(kernel *sim.Process, ns *netdev.Namespace, networks ...cfg80211test.Network) *Core {
	c := &Core{Networks: networks, proc: kernel, listener: func(cfg80211.Origin, cfg80211.Event) {}}
	c.Wiphy = cfg80211.WiphyInfo{Description: cfg80211test.Hardware(), Name: "phy0", Addr: dot11.MAC{2}, Namespace: ns}
	c.domain, _ = cfg80211.LookupDomain(dot11.WorldDomain)
	c.add(cfg80211.InterfaceParams{Name: "wlan0", Type: cfg80211.Station, Addr: c.Wiphy.Addr}).State.Up = true
	return c
}

// SetListener implements [nl80211.Core].
func (c *Core) SetListener(listener cfg80211.Listener) { c.listener = listener }

// Release implements [nl80211.Core].
func (c *Core) Release(owner cfg80211.Owner) {
	for _, i := range slices.Clone(c.Devices) {
		if i.Port.Owner == owner {
			i.leave(dot11.ReasonDeauthLeaving)
		}
		if i.creator == owner {
			i.remove()
		}
	}
}

// Wiphys implements [nl80211.Core].
func (c *Core) Wiphys() []cfg80211.WiphyInfo { return []cfg80211.WiphyInfo{c.Wiphy} }

func (c *Core) withWiphy(index cfg80211.WiphyIndex, do func()) error {
	if index != c.Wiphy.Index {
		return linux.ENODEV
	}
	do()
	return nil
}

// RenameWiphy implements [nl80211.Core].
func (c *Core) RenameWiphy(index cfg80211.WiphyIndex, name string) error {
	return c.withWiphy(index, func() {
		c.Wiphy.Name = name
		c.listener(cfg80211.Origin{Namespace: c.Wiphy.Namespace}, cfg80211.WiphyChanged{Name: name})
	})
}

// SetTxPower implements [nl80211.Core].
func (c *Core) SetTxPower(index cfg80211.WiphyIndex, limit dot11.DBm) error {
	return c.withWiphy(index, func() {
		for _, i := range c.Devices {
			i.State.TxPower = min(limit, c.Wiphy.MaxPower)
		}
	})
}

// MoveWiphy implements [nl80211.Core].
func (c *Core) MoveWiphy(index cfg80211.WiphyIndex, target *netdev.Namespace) error {
	return c.withWiphy(index, func() {
		c.Wiphy.Namespace = target
		for _, i := range c.Devices {
			i.State.Namespace, i.State.Up = target, false
		}
	})
}

// WatchBeacons implements [nl80211.Core]. No beacon ever comes.
func (c *Core) WatchBeacons(index cfg80211.WiphyIndex, _ cfg80211.Owner) error {
	return c.withWiphy(index, func() {})
}

// Interfaces implements [nl80211.Core].
func (c *Core) Interfaces() (infos []cfg80211.InterfaceInfo) {
	for _, i := range c.Devices {
		infos = append(infos, i.State)
	}
	return infos
}

// AddInterface implements [nl80211.Core].
func (c *Core) AddInterface(index cfg80211.WiphyIndex, params cfg80211.InterfaceParams) (info cfg80211.InterfaceInfo, err error) {
	if !slices.Contains(c.Wiphy.IfTypes, params.Type) {
		return info, linux.EOPNOTSUPP
	}
	err = c.withWiphy(index, func() { info = c.add(params).State })
	return info, err
}

func (c *Core) add(params cfg80211.InterfaceParams) *Interface {
	c.created++
	i := &Interface{core: c, creator: params.Owner, State: cfg80211.InterfaceInfo{
		ID: c.created, Namespace: c.Wiphy.Namespace, Index: netdev.Index(c.created + 1),
		Name: params.Name, Addr: params.Addr, Type: params.Type, TxPower: c.Wiphy.MaxPower,
	}}
	c.Devices = append(c.Devices, i)
	i.Emit(0, cfg80211.InterfaceChanged{Info: i.State, Change: cfg80211.Added})
	return i
}

// Control implements [nl80211.Core].
func (c *Core) Control(id cfg80211.WdevID) (cfg80211.Control, error) {
	for _, i := range c.Devices {
		if i.State.ID == id {
			return control{i}, nil
		}
	}
	return nil, linux.ENODEV
}

// Domain implements [nl80211.Core].
func (c *Core) Domain() cfg80211.Domain { return c.domain }

// SetCountry implements [nl80211.Core].
func (c *Core) SetCountry(country dot11.Country) error {
	domain, ok := cfg80211.LookupDomain(country)
	if !ok {
		return linux.ENOENT
	}
	c.domain = domain
	c.listener(cfg80211.Origin{}, cfg80211.DomainChanged{Country: country})
	return nil
}
