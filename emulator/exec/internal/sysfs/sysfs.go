// Package sysfs makes /sys describe the emulated radios and the current network
// namespace, and leaves the rest of it as the host has it.
//
// It models net/wireless/sysfs.c in Linux. Since sysfs takes no new entries,
// the folders that need some are covered with ordinary ones, which link back
// to what was there.
package sysfs

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/hwsim"
	"github.com/wifistack/wifistack/kernel/netdev"
	"github.com/wifistack/wifistack/kernel/rfkill"
)

const (
	classes     = "/sys/class"
	phyClass    = "/sys/class/ieee80211"
	hwsimClass  = "/sys/class/mac80211_hwsim"
	rfkillClass = "/sys/class/rfkill"
	netClass    = "/sys/class/net"
	netDevices  = "/sys/devices/virtual/net"
	// work holds the mounts behind the changes.
	work = "/run/.wifistack-sysfs"
	// cover is shown, sealed, as /sys/class.
	cover = work + "/class"
)

const (
	// Stage is a folder for the mounts that are to be shown elsewhere. The caller makes it.
	Stage = "/run/.wifistack"
	// Switches is the folder that is shown as /sys/class/rfkill. The caller makes it.
	Switches = Stage + "/switches"
)

// ownClasses are filled by us, whatever the host has there.
var ownClasses = []string{phyClass, hwsimClass, rfkillClass, netClass}

// Tree is the changed /sys of the caller's mount namespace.
type Tree struct {
	// fresh is a sysfs of our network namespace. It is empty if the host allows none.
	fresh string
	phys  []phy
	links []link
}

type phy struct {
	index  cfg80211.WiphyIndex
	name   string
	device hwsim.ID
	addrs  [2]dot11.MAC
	rfkill rfkill.Index
}

type link struct {
	index netdev.Index
	name  string
	kind  netdev.Link
	phy   phy
}

// Mount changes /sys. It needs a writable /run.
func Mount() (*Tree, error) {
	if err := os.MkdirAll(work, 0o755); err != nil {
		return nil, err
	}
	if err := unix.Mount("tmpfs", work, "tmpfs", 0, "mode=755"); err != nil {
		return nil, fmt.Errorf("mount %s: %w", work, err)
	}
	t := &Tree{fresh: filepath.Join(work, "fresh")}
	if err := errors.Join(os.MkdirAll(t.fresh, 0o755), os.MkdirAll(cover, 0o755)); err != nil {
		return nil, err
	}
	// A container that masks parts of /sys may not mount it anew.
	if mountSysfs(t.fresh) != nil {
		t.fresh = ""
	}
	entries, err := os.ReadDir(classes)
	if err != nil {
		return nil, err
	}
	for _, entry := range entries {
		if path := filepath.Join(classes, entry.Name()); entry.IsDir() && !slices.Contains(ownClasses, path) {
			target := filepath.Join(cover, entry.Name())
			err = errors.Join(err, os.Mkdir(target, 0o755), bind(path, target))
		}
	}
	for _, class := range ownClasses {
		err = errors.Join(err, os.Mkdir(writable(class), 0o755))
	}
	err = errors.Join(err, bind(cover, classes))
	if err == nil {
		err = seal(classes)
	}
	if err == nil {
		_ = bind(Switches, rfkillClass) // a program that mounts its own /sys may have its own /run too
	}
	if err == nil && t.fresh != "" {
		err = errors.Join(bind(t.fresh+"/class/net", netClass), bind(t.fresh+"/devices/virtual/net", netDevices))
	}
	if err == nil {
		err = t.coverAirMonitor()
	}
	return t, err
}

// coverAirMonitor gives hwsim0, if this namespace has it, the link type that its twin cannot have.
func (t *Tree) coverAirMonitor() error {
	const target, source = netDevices + "/hwsim0/type", work + "/radiotap"
	if _, err := os.Stat(target); t.fresh == "" || err != nil {
		return nil
	}
	if err := os.WriteFile(source, fmt.Appendln(nil, uint16(netdev.Radiotap)), 0o444); err != nil {
		return err
	}
	return errors.Join(bind(source, target), seal(target))
}

// mountSysfs falls back to read-only, which a user namespace must if the host's is.
func mountSysfs(target string) error {
	const flags = unix.MS_NOSUID | unix.MS_NODEV | unix.MS_NOEXEC
	if unix.Mount("sysfs", target, "sysfs", flags, "") == nil {
		return nil
	}
	return unix.Mount("sysfs", target, "sysfs", flags|unix.MS_RDONLY, "")
}

func bind(source, target string) error {
	if err := unix.Mount(source, target, "", unix.MS_BIND|unix.MS_REC, ""); err != nil {
		return fmt.Errorf("mount %s: %w", target, err)
	}
	return nil
}

// seal makes a mount of ours read-only, but for its pipes and the mounts within it. Otherwise a
// write to a file that we do not serve would make an ordinary one, and seem to have had its effect.
func seal(target string) error {
	const flags = unix.MS_REMOUNT | unix.MS_BIND | unix.MS_RDONLY | unix.MS_NOSUID | unix.MS_NODEV
	if err := unix.Mount("", target, "", flags, ""); err != nil {
		return fmt.Errorf("make %s read-only: %w", target, err)
	}
	return nil
}

// writable returns the path by which we can change one under /sys/class.
func writable(path string) string { return cover + strings.TrimPrefix(path, classes) }

// View is what one network namespace sees.
type View struct {
	Radios []hwsim.Radio
	// Interfaces may include those of other radios.
	Interfaces []cfg80211.InterfaceInfo
}

// IsFileName reports whether a radio can have a folder. A program chooses the name, which must not lead elsewhere.
func IsFileName(name string) bool {
	return name == filepath.Base(name) && filepath.IsLocal(name) && name != "."
}

func (v View) entries() (phys []phy, links []link) {
	for _, radio := range v.Radios {
		w := radio.Wiphy().Info()
		if !IsFileName(w.Name) {
			continue
		}
		p := phy{index: w.Index, name: w.Name, device: radio.ID, addrs: radio.Addrs}
		p.rfkill = radio.Wiphy().Switch().Index()
		phys = append(phys, p)
		for _, i := range v.Interfaces {
			if i.Wiphy == w.Index && i.Index != 0 {
				links = append(links, link{i.Index, i.Name, linkType(i.Type), p})
			}
		}
	}
	return phys, links
}

func linkType(kind cfg80211.IfType) netdev.Link {
	if kind == cfg80211.Monitor {
		return netdev.Radiotap
	}
	return netdev.Ethernet
}

// shows reports whether the tree is up to date.
func (t *Tree) shows(view View) bool {
	phys, links := view.entries()
	return slices.Equal(phys, t.phys) && slices.Equal(links, t.links)
}

// Update touches no file if the view is as before.
func (t *Tree) Update(view View) error {
	phys, links := view.entries()
	return errors.Join(reconcile(&t.phys, phys, addPhy, removePhy), reconcile(&t.links, links, t.addLink, t.removeLink))
}

func reconcile[T comparable](have *[]T, want []T, add, remove func(T) error) (err error) {
	for _, item := range *have {
		if !slices.Contains(want, item) {
			err = errors.Join(err, remove(item))
		}
	}
	for _, item := range want {
		if !slices.Contains(*have, item) {
			err = errors.Join(err, add(item))
		}
	}
	*have = want
	return err
}

func (p phy) dir() string       { return filepath.Join(phyClass, p.name) }
func (p phy) deviceDir() string { return fmt.Sprintf("%s/hwsim%d", hwsimClass, p.device) }

func addPhy(p phy) error {
	dir, device, rfkill := writable(p.dir()), writable(p.deviceDir()), fmt.Sprint("/rfkill", p.rfkill)
	err := errors.Join(
		os.Mkdir(dir, 0o755), os.MkdirAll(device+"/net", 0o755), os.Mkdir(device+"/ieee80211", 0o755),
		os.Symlink(p.deviceDir(), dir+"/device"), os.Symlink(p.dir(), device+"/ieee80211/"+p.name),
		os.Symlink(rfkillClass+rfkill, dir+rfkill),
	)
	for name, value := range map[string]string{
		"index": fmt.Sprint(p.index), "name": p.name, "macaddress": p.addrs[0].String(),
		"addresses": p.addrs[0].String() + "\n" + p.addrs[1].String(), "address_mask": dot11.MAC{}.String(),
	} {
		err = errors.Join(err, os.WriteFile(filepath.Join(dir, name), []byte(value+"\n"), 0o444))
	}
	return err
}

func removePhy(p phy) error {
	return errors.Join(os.RemoveAll(writable(p.dir())), os.RemoveAll(writable(p.deviceDir())))
}

func (l link) underPhy() string { return filepath.Join(writable(l.phy.deviceDir()), "net", l.name) }

func (t *Tree) addLink(l link) error {
	dir := filepath.Join(netClass, l.name)
	if t.fresh == "" {
		return errors.Join(os.Mkdir(writable(dir), 0o755), l.fill(writable(dir)))
	}
	if err := t.coverLink(l.name); err != nil {
		return err
	}
	return errors.Join(l.fill(dir), seal(dir))
}

// fill adds to an interface's folder what makes it a wireless one.
func (l link) fill(dir string) error {
	uevent := fmt.Sprintf("DEVTYPE=wlan\nINTERFACE=%s\nIFINDEX=%d\n", l.name, l.index)
	return errors.Join(os.WriteFile(dir+"/uevent", []byte(uevent), 0o444),
		os.WriteFile(dir+"/type", fmt.Appendln(nil, uint16(l.kind)), 0o444),
		os.Symlink(l.phy.dir(), dir+"/phy80211"), os.Symlink(l.phy.deviceDir(), dir+"/device"),
		os.Mkdir(dir+"/wireless", 0o755), os.Symlink(filepath.Join(netClass, l.name), l.underPhy()))
}

func (t *Tree) coverLink(name string) error {
	dir, original := filepath.Join(netDevices, name), filepath.Join(t.fresh, "devices/virtual/net", name)
	entries, err := os.ReadDir(original)
	if err != nil {
		return err
	}
	_ = unix.Unmount(dir, unix.MNT_DETACH) // an earlier cover may have come along with a rename
	if err := unix.Mount("tmpfs", dir, "tmpfs", 0, "mode=755"); err != nil {
		return fmt.Errorf("mount %s: %w", dir, err)
	}
	// hostapd looks in brport for an interface's bridge. Until there is one, that link leads nowhere.
	names := []string{"brport"}
	for _, entry := range entries {
		if !slices.Contains([]string{"brport", "uevent", "type"}, entry.Name()) {
			names = append(names, entry.Name())
		}
	}
	for _, name := range names {
		err = errors.Join(err, os.Symlink(filepath.Join(original, name), filepath.Join(dir, name)))
	}
	return err
}

func (t *Tree) removeLink(l link) error {
	err := os.RemoveAll(l.underPhy())
	if t.fresh == "" {
		return errors.Join(err, os.RemoveAll(filepath.Join(writable(netClass), l.name)))
	}
	_ = unix.Unmount(filepath.Join(netDevices, l.name), unix.MNT_DETACH) // it goes by itself with a deleted interface
	return err
}
