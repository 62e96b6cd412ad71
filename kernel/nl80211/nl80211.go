// Package nl80211 is the generic netlink family through which programs reach
// cfg80211. It turns each request's attributes into a call, and each of
// cfg80211's events into a message.
//
// It models net/wireless/nl80211.c in Linux 6.1, and has the part of its
// commands that [Commands] lists. The rest are EOPNOTSUPP. A handler can read an
// attribute only through its rule in policy.go; unread.go lists those that make no
// difference, and refused.go those that ask for too much.
package nl80211

import (
	"fmt"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlnames"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/kernel/netlink"
)

// Core is what nl80211 needs of the layer below. [cfg80211.Core] implements it,
// and documents its methods. For the optional [cfg80211.Features], nl80211 asserts for
// further methods of it and of its controls, and a request that needs a missing one is EOPNOTSUPP.
type Core interface {
	SetListener(listener cfg80211.Listener)
	Release(owner cfg80211.Owner)

	Wiphys() []cfg80211.WiphyInfo
	RenameWiphy(index cfg80211.WiphyIndex, name string) error
	SetTxPower(index cfg80211.WiphyIndex, limit dot11.DBm) error
	MoveWiphy(index cfg80211.WiphyIndex, target *netdev.Namespace) error
	WatchBeacons(index cfg80211.WiphyIndex, owner cfg80211.Owner) error

	Interfaces() []cfg80211.InterfaceInfo
	AddInterface(index cfg80211.WiphyIndex, params cfg80211.InterfaceParams) (cfg80211.InterfaceInfo, error)
	Control(id cfg80211.WdevID) (cfg80211.Control, error)

	Domain() cfg80211.Domain
	SetCountry(country dot11.Country) error
}

// The multicast groups.
const (
	groupConfig = linux.NL80211_MULTICAST_GROUP_CONFIG
	groupScan   = linux.NL80211_MULTICAST_GROUP_SCAN
	groupReg    = linux.NL80211_MULTICAST_GROUP_REG
	groupMLME   = linux.NL80211_MULTICAST_GROUP_MLME
	groupVendor = linux.NL80211_MULTICAST_GROUP_VENDOR
)

// family is one kernel's nl80211.
type family struct {
	netlink.Family
	bus  *netlink.Bus
	core Core
	// generation counts changes to the lists that can be dumped.
	generation uint32
}

// Register is nl80211_init: it adds the family to bus, and makes it the listener of core. It is
// EEXIST if the bus has an nl80211 already.
func Register(bus *netlink.Bus, core Core) error {
	f := &family{bus: bus, core: core}
	f.Family = netlink.Family{
		Name: linux.NL80211_GENL_NAME, Version: 1, MaxAttr: linux.NL80211_ATTR_MAX, Policy: policy(),
		Groups:      []string{groupConfig, groupScan, groupReg, groupMLME, groupVendor},
		Ops:         make([]netlink.Op, len(ops)),
		CommandName: nlnames.Command,
		Point:       pointInit, Quiet: refusedByLinuxToo,
		Release: func(id netlink.ConnID) { core.Release(cfg80211.Owner(id)) },
	}
	serve := f.serve
	for n := range ops {
		o := &ops[n]
		f.Ops[n] = netlink.Op{Command: o.command, Admin: o.flags&admin != 0, Point: o.point, Dumped: o.dumped}
		if o.do != nil {
			f.Ops[n].Do = serve
		}
		if o.dump != nil {
			f.Ops[n].Dump = serve
		}
	}
	if err := bus.Register(&f.Family); err != nil {
		return fmt.Errorf("register nl80211: %w", err)
	}
	core.SetListener(f.notify)
	return nil
}

// Command describes a row of the operations table.
type Command struct {
	ID   uint8
	Name string // as in linux/nl80211.h, without NL80211_CMD_
	// Do and Dump say whether it serves a plain request, and one with NLM_F_DUMP.
	Do, Dump bool
	Admin    bool // it needs CAP_NET_ADMIN
	NeedsUp  bool // it is ENETDOWN while the interface is down
}

// Commands lists the supported commands, by subject.
func Commands() []Command {
	commands := make([]Command, len(ops))
	for n, o := range ops {
		commands[n] = Command{
			ID: o.command, Name: nlnames.Command(o.command), Do: o.do != nil, Dump: o.dump != nil,
			Admin: o.flags&admin != 0, NeedsUp: o.flags&needUp != 0,
		}
	}
	return commands
}
