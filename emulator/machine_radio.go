package emulator

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/wifistack/wifistack/driver"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/netlink"
	"github.com/wifistack/wifistack/sim/air"
)

// machineRadio is a radio of a machine from [World.AddMachine], such as one of exec's. On the air and in
// faults it is MACHINE.phyN for good. People call it by an interface's name, which its programs may change.
type machineRadio struct {
	machine *Machine
	radio   *air.Radio
	module  *driver.Module
	wiphy   cfg80211.WiphyIndex
	// born is the name of the interface that it came with, if any.
	born string
}

// enrol makes a radio known by its interfaces, once its driver is loaded.
func (m *Machine) enrol(radio *air.Radio, module *driver.Module) {
	r := &machineRadio{machine: m, radio: radio, module: module, wiphy: module.Wiphy().Info().Index}
	if own := r.among(m.core.Interfaces()); len(own) > 0 {
		r.born = own[0].Name
	}
	m.radios = append(m.radios, r)
}

// among returns the radio's own interfaces, oldest first.
func (r *machineRadio) among(all []cfg80211.InterfaceInfo) (own []cfg80211.InterfaceInfo) {
	for _, info := range all {
		if info.Wiphy == r.wiphy {
			own = append(own, info)
		}
	}
	return own
}

// radioView is a machine's radio with the interfaces that it has at one moment.
type radioView struct {
	*machineRadio
	interfaces []cfg80211.InterfaceInfo
}

// radioViews are all such radios of a world.
type radioViews []radioView

func (w *World) machineRadios() (views radioViews) {
	for _, m := range w.machines {
		all := m.core.Interfaces()
		for _, r := range m.radios {
			views = append(views, radioView{r, r.among(all)})
		}
	}
	return views
}

// claim ranks the radios that could be meant by a name, since each network namespace may have a wlan0. It is 0
// for one that is not. The name that a radio was born with outlasts the interface, which iwd deletes and makes again.
func (v radioView) claim(name string) (rank int) {
	const atHome, born, current, permanent = 1, 2, 4, 8
	switch name {
	case "":
		return 0
	case v.radio.Name():
		return permanent
	case v.born:
		rank = born
	}
	for _, info := range v.interfaces {
		if info.Name == name {
			return rank + current + pick(info.Namespace == &v.machine.ns, atHome, 0)
		}
	}
	return rank
}

// called returns the radios with the best claim to a name.
func (views radioViews) called(name string) (best radioViews) {
	highest := 1
	for _, v := range views {
		switch rank := v.claim(name); {
		case rank > highest:
			best, highest = radioViews{v}, rank
		case rank == highest:
			best = append(best, v)
		}
	}
	return best
}

// nameOf returns the handiest name that leads to a radio. Those of phones and routers come first.
func (w *World) nameOf(v radioView, all radioViews) string {
	names := []string{v.born}
	if at := slices.IndexFunc(v.interfaces, func(i cfg80211.InterfaceInfo) bool { return i.Name != "" }); at >= 0 {
		names = []string{v.interfaces[at].Name, v.born}
	}
	for _, name := range names {
		best := all.called(name)
		if len(best) == 1 && best[0].machineRadio == v.machineRadio && !w.hasDevice(name) {
			return name
		}
	}
	return v.radio.Name()
}

// hasDevice reports whether a name belongs to something that cannot be renamed.
func (w *World) hasDevice(name string) bool {
	return w.radios[name] != nil || slices.ContainsFunc(w.machines, func(m *Machine) bool { return m.Name() == name })
}

// isTaken reports whether a new device would hide something that has its name, or be hidden by a later radio.
func (w *World) isTaken(name string) bool {
	_, isRadio, _ := w.machineRadio(name) // several radios are as good as one
	reserved := slices.ContainsFunc(w.machines, func(m *Machine) bool { return isRadioOf(m.Name(), name) })
	return isRadio || reserved || w.hasDevice(name)
}

// isRadioOf reports whether a name has the form MACHINE.phyN.
func isRadioOf(machine, name string) bool {
	number, found := strings.CutPrefix(name, machine+".phy")
	_, err := strconv.ParseUint(number, 10, 32)
	return found && err == nil
}

// machineRadio finds a radio by any of its names. It reports false if the name is a phone's or a router's, or nobody's.
func (w *World) machineRadio(name string) (v radioView, found bool, err error) {
	best := w.machineRadios().called(name)
	if len(best) == 0 || w.hasDevice(name) && best[0].radio.Name() != name {
		return v, false, nil
	}
	if len(best) > 1 {
		var names []string
		for _, v := range best {
			names = append(names, v.radio.Name())
		}
		err = wrongName(fmt.Sprintf("several radios go by %q; say which: %s", name, strings.Join(names, ", ")))
	}
	return best[0], true, err
}

// choose returns the first interface that suits, or the one with that name if it does.
func (v radioView) choose(name string, suits func(cfg80211.InterfaceInfo) bool) (chosen cfg80211.InterfaceInfo) {
	for _, info := range slices.Backward(v.interfaces) {
		if suits(info) && (chosen.ID == 0 || chosen.Name != name) {
			chosen = info
		}
	}
	return chosen
}

// stationLink returns the link of an interface that has an access point, or none.
func (v radioView) stationLink(name string) link {
	return v.machine.linkAt(v.choose(name, func(info cfg80211.InterfaceInfo) bool {
		return !v.machine.linkAt(info).bssid.IsZero()
	}))
}

// addressee returns the radio that an nl80211 request is about, or nil if it names none.
func (m *Machine) addressee(request *netlink.Request) *machineRadio {
	attrs, ns := nlattr.List(request.Attrs), request.Conn.Peer().Namespace
	index, id := attrs.U32(linux.NL80211_ATTR_IFINDEX), cfg80211.WdevID(attrs.U64(linux.NL80211_ATTR_WDEV))
	wiphy, named := cfg80211.WiphyIndex(attrs.U32(linux.NL80211_ATTR_WIPHY)), attrs.Has(linux.NL80211_ATTR_WIPHY)
	for _, info := range m.core.Interfaces() {
		if info.Namespace == ns && (index != 0 && uint32(info.Index) == index || info.ID == id) {
			wiphy, named = info.Wiphy, true
		}
	}
	for _, r := range m.radios {
		if named && r.wiphy == wiphy && r.module.Wiphy().Info().Namespace == ns {
			return r
		}
	}
	return nil
}
