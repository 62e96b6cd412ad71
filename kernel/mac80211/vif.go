package mac80211

import (
	"fmt"
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/phy"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// vif is one virtual interface, after struct ieee80211_sub_if_data. It holds what
// all roles have, and implements [cfg80211.InterfaceOps].
type vif struct {
	*local
	iface *cfg80211.Interface
	mode  mode
	up    bool
	addr  dot11.MAC // while it is up
	// bss is the interface whose network this one sends in: itself, or a VLAN's access point.
	bss *vif
	// lastNetwork is the one that it last asked to associate with.
	lastNetwork dot11.SSID

	// The network's state.
	channel    cfg80211.ChannelDef // zero while it needs none
	switching  *channelSwitch
	noa        *notice         // nil unless a P2P group has announced absences
	basic      phy.LegacyRates // the rates that every station of the network has
	network    cfg80211.StationBSS
	keys       groupKeys
	privacy    bool // packets must be encrypted
	clearEAPOL bool // except for these
	sequence   uint16
	tsfOffset  uint64 // from the radio's clock to the network's
	fragments  []*reassembly
	constraint *dot11.DBm // on the power, by a station's access point

	// Settings, which outlive a change of role as cfg80211's record of them does.
	settings          cfg80211.TxSettings
	powerLimit, power dot11.DBm
	powerSave         bool
	groupFrames       bool // user space wants group-addressed management frames
}

func (v *vif) Open() error {
	v.up, v.addr, v.bss = true, v.iface.Addr(), v
	if v.iface.Type() == cfg80211.APVLAN {
		v.bss = v.find(v.iface.Parent().ID())
		v.iface.SetCarrier(v.bss.iface.Netdev().HasCarrier())
	}
	v.vifs = append(v.vifs, v)
	v.configure()
	return nil
}

func (v *vif) Stop() {
	v.reset()
	v.up, v.bss = false, v // a VLAN lets go of its access point
	v.vifs = without(v.vifs, v)
	clear(v.usual[:]) // the list has moved, and its old room would keep an interface that goes
	if len(v.errands) == 0 {
		v.visit(0)
	}
	v.configure()
}

func (v *vif) Remove() { v.all = without(v.all, v) }

func (v *vif) ChangeType(to cfg80211.IfType) error {
	v.reset()
	err := v.setMode(to)
	v.configure()
	return err
}

// ChangeAddr refuses while somebody may be about to answer to the old address.
func (l *local) ChangeAddr(iface *cfg80211.Interface, addr dot11.MAC) error {
	v := l.find(iface.ID())
	away := slices.ContainsFunc(l.errands, func(e errand) bool { return e.owner() == v })
	if away || v.managed().accessPoint() != nil {
		return linux.EBUSY
	}
	v.addr = addr
	v.configure()
	return nil
}

// Transmit copies what it keeps of the bytes, so the caller may use them again.
func (v *vif) Transmit(bytes []byte) { v.mode.transmit(bytes) }

// reset ends whatever the interface is doing.
func (v *vif) reset() {
	v.dropErrands()
	v.dropNetwork()
}

// dropNetwork ends the interface's network, with its stations and keys, and lets go of the channel.
func (v *vif) dropNetwork() {
	v.mode.clear()
	v.removeStations()
	v.dropSwitch()
	v.dropNotice()
	v.keys, v.privacy, v.clearEAPOL, v.fragments = groupKeys{}, false, false, nil
	v.basic, v.network, v.constraint = 0, cfg80211.StationBSS{}, nil
	v.iface.SetCarrier(false)
	v.releaseChannel()
}

// logf writes a line for dmesg.
func (v *vif) logf(format string, args ...any) {
	v.log.Info(v.iface.Name() + ": " + fmt.Sprintf(format, args...))
}
