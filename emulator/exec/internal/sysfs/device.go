//go:build linux && !portable

package sysfs

import (
	"cmp"
	"fmt"
	"path/filepath"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/debugfs"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/hwsim"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/kernel/rfkill"
)

// Class is a kind of device, which udev calls a subsystem.
type Class string

// A radio is one device of each of the first three classes, and one of the last for each interface.
const (
	Hwsim  Class = "mac80211_hwsim"
	Phy    Class = "ieee80211"
	Rfkill Class = "rfkill"
	Net    Class = "net"
)

func (c Class) folder() string { return classes + "/" + string(c) }

// ID stays with a device when it is renamed or moved.
type ID struct {
	Class  Class
	number uint64
}

// Device is a folder with a uevent file, as it is at one moment.
type Device struct {
	ID
	// Folder is its place under /sys/devices.
	Folder string
	// Properties is what its uevent file says.
	Properties string
	// Index is that of an interface.
	Index netdev.Index

	ns      *netdev.Namespace // whose /sys has the folder; nil for all
	parent  string
	details details
}

// details is what one class adds. Values can be compared, which is how a change is noticed.
type details interface {
	attributes(d Device) []debugfs.Entry
}

// Name returns the device's name, such as phy0.
func (d Device) Name() string { return filepath.Base(d.Folder) }

func (d Device) hasFolderIn(ns *netdev.Namespace) bool { return d.ns == nil || d.ns == ns }

// IsKnownIn reports whether a namespace has the device in its class, and gets its uevents.
// All know of a switch, though only those in its radio's namespace can follow the link.
func (d Device) IsKnownIn(ns *netdev.Namespace) bool { return d.hasFolderIn(ns) || d.Class == Rfkill }

// attributes lists what is in the device's folder, but for uevent, other devices and what a twin supplies.
func (d Device) attributes() []debugfs.Entry {
	entries := append(d.details.attributes(d), link(d.Folder, "subsystem", d.Class.folder()))
	if d.parent != "" {
		entries = append(entries, link(d.Folder, "device", d.parent))
	}
	return entries
}

func link(folder, name, target string) debugfs.Entry {
	return debugfs.Link(name, relative(folder, target))
}

// relative spells a link as sysfs does, which always ends in the target's name.
func relative(folder, target string) string {
	way, _ := filepath.Rel(folder, filepath.Dir(target)) // both are absolute
	return filepath.Join(way, filepath.Base(target))
}

// IsFileName reports whether a radio can have a folder. A program chooses the name, which must not lead elsewhere.
func IsFileName(name string) bool {
	return name == filepath.Base(name) && filepath.IsLocal(name) && name != "."
}

// Describe lists the devices of all namespaces, in the order in which Linux adds them. before is the last list.
func Describe(before []Device, radios []hwsim.Radio, interfaces []cfg80211.InterfaceInfo) (devices []Device) {
	byRadio := map[cfg80211.WiphyIndex][]cfg80211.InterfaceInfo{}
	for _, i := range interfaces {
		if i.Index != 0 {
			byRadio[i.Wiphy] = append(byRadio[i.Wiphy], i)
		}
	}
	firstNames := map[*rfkill.Switch]string{} // a switch keeps the name that its radio was made with
	for _, d := range before {
		if s, isSwitch := d.details.(switchDetails); isSwitch {
			firstNames[s.live] = s.name
		}
	}
	for _, radio := range radios {
		w, s := radio.Wiphy().Info(), radio.Wiphy().Switch()
		if !IsFileName(w.Name) {
			continue
		}
		top := fmt.Sprintf("%s/hwsim%d", radioDevices, radio.ID)
		phy := top + "/ieee80211/" + w.Name
		state := switchDetails{s, cmp.Or(firstNames[s], w.Name), s.Blocked()}
		devices = append(devices, Device{
			ID: ID{Hwsim, uint64(radio.ID)}, Folder: top, Properties: "DRIVER=mac80211_hwsim\n",
			details: hwsimDetails{},
		}, Device{
			ID: ID{Phy, uint64(w.Index)}, Folder: phy,
			ns: w.Namespace, parent: top, details: phyDetails{w.Index, radio.Addrs},
		}, Device{
			ID: ID{Rfkill, uint64(s.Index())}, Folder: fmt.Sprint(phy, "/rfkill", s.Index()),
			Properties: state.properties(), ns: w.Namespace, parent: phy, details: state,
		})
		for _, i := range byRadio[w.Index] {
			devices = append(devices, Device{
				ID: ID{Net, uint64(i.ID)}, Folder: top + "/net/" + i.Name, Index: i.Index,
				Properties: fmt.Sprintf("DEVTYPE=wlan\nINTERFACE=%s\nIFINDEX=%d\n", i.Name, i.Index),
				ns:         w.Namespace, parent: top, details: netDetails{phy, i.Type == cfg80211.Monitor},
			})
		}
	}
	return devices
}

type hwsimDetails struct{}

func (hwsimDetails) attributes(d Device) []debugfs.Entry {
	return []debugfs.Entry{link(d.Folder, "driver", driver)}
}

type phyDetails struct {
	index cfg80211.WiphyIndex
	addrs [2]dot11.MAC
}

func (p phyDetails) attributes(d Device) []debugfs.Entry {
	return []debugfs.Entry{
		debugfs.Line("index", "%d", p.index),
		debugfs.Line("name", "%s", d.Name()),
		debugfs.Line("macaddress", "%s", p.addrs[0]),
		debugfs.Line("addresses", "%s\n%s", p.addrs[0], p.addrs[1]),
		debugfs.Line("address_mask", "%s", dot11.MAC{}),
	}
}

type switchDetails struct {
	live    *rfkill.Switch
	name    string
	blocked bool
}

func (s switchDetails) soft() int {
	if s.blocked {
		return 1
	}
	return 0
}

func (s switchDetails) properties() string {
	const format = "RFKILL_NAME=%s\nRFKILL_TYPE=wlan\nRFKILL_STATE=%d\nRFKILL_HW_BLOCK_REASON=0x0\n"
	return fmt.Sprintf(format, s.name, 1-s.soft())
}

func (s switchDetails) attributes(Device) []debugfs.Entry {
	// The older file, state, has it the other way round.
	blockOn := func(blocking uint64) func(uint64) error {
		return func(value uint64) error {
			if value > 1 {
				return unix.EINVAL
			}
			s.live.SetBlocked(value == blocking)
			return nil
		}
	}
	return []debugfs.Entry{
		debugfs.Line("name", "%s", s.name),
		debugfs.Line("type", "wlan"),
		debugfs.Line("index", "%d", s.live.Index()),
		debugfs.Line("persistent", "0"),
		debugfs.Line("hard", "0"),
		debugfs.Line("hard_block_reasons", "0x0"),
		debugfs.Line("soft", "%d", s.soft()).Setting(blockOn(1)),
		debugfs.Line("state", "%d", 1-s.soft()).Setting(blockOn(0)),
	}
}

type netDetails struct {
	phy     string
	monitor bool
}

func (n netDetails) attributes(d Device) []debugfs.Entry {
	kind := netdev.Ethernet
	if n.monitor {
		kind = netdev.Radiotap
	}
	return []debugfs.Entry{
		debugfs.Line("type", "%d", kind),
		debugfs.Line("ifindex", "%d", d.Index),
		debugfs.Line("iflink", "%d", d.Index), // a twin's names its other end
		link(d.Folder, "phy80211", n.phy),
		debugfs.Dir("wireless", func() []debugfs.Entry { return nil }),
	}
}

// fromTwin reports whether an entry in the folder of an interface's twin is true of the interface.
func fromTwin(name string) bool {
	switch name {
	case "uevent", "subsystem", "type", "ifindex", "iflink", "speed", "duplex":
		return false
	}
	return true
}
