package scenario

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/netlink"
	"github.com/wifistack/wifistack/sim/air"
)

// radioWatch reads what the kernel knows of one radio of a machine, such as exec's.
type radioWatch struct {
	*player
	name    string
	radio   *air.Radio
	machine *emulator.Machine
}

// watchRadio fails for a name that is not that of a machine's radio.
func (p *player) watchRadio(name string) (radioWatch, error) {
	radio, err := p.world.Radio(name)
	if err != nil {
		return radioWatch{}, err
	}
	r := radioWatch{player: p, name: name, radio: radio}
	status, found := r.status()
	if !found {
		return r, fmt.Errorf("%s is neither a phone nor a radio", name)
	}
	r.machine, err = p.world.Machine(status.Machine)
	return r, err
}

func (r radioWatch) status() (emulator.RadioStatus, bool) {
	for _, status := range r.world.Status().Radios {
		if status.ID == r.radio.Name() {
			return status, true
		}
	}
	return emulator.RadioStatus{}, false
}

func (r radioWatch) expect(expectation worldfile.Expectation) *Failure {
	stop := r.listen()
	defer stop()
	check := trial{terms: expectation.Terms(), period: glance, explain: func(seen string) string { return seen }}
	switch e := expectation.(type) {
	case worldfile.ExpectConnected:
		check.wanted = connectionWanted(r.name, e)
		check.look = r.link(func(s emulator.RadioStatus) bool {
			return s.Connected() && cmp.Or(e.SSID, s.SSID) == s.SSID && r.isThrough(s.AccessPoint, e.AccessPoint)
		})
		check.keep = r.acrossRoams(check.look)
	case worldfile.ExpectDisconnected:
		check.wanted = r.name + " to be disconnected"
		check.look = r.link(func(s emulator.RadioStatus) bool { return !s.Connected() })
	case worldfile.ExpectScan:
		check.wanted, check.look = scanWanted(r.name, e), func() (bool, string) { return r.lookAtScan(e) }
	default:
		return &Failure{Expected: "a phone", Happened: r.name + " is a radio: expect connected, disconnected or scan"}
	}
	return r.try(check)
}

// listen makes news of each netlink message, since a program may end the moment that it has joined.
func (r radioWatch) listen() (stop func()) {
	bus := r.machine.Netlink()
	capture := bus.Peek
	bus.Peek = func(direction netlink.Direction, datagram []byte) {
		r.news.Broadcast()
		capture(direction, datagram)
	}
	return func() { bus.Peek = capture }
}

// link returns a probe that asks holds about the radio's status.
func (r radioWatch) link(holds func(emulator.RadioStatus) bool) probe {
	return func() (bool, string) {
		s, found := r.status()
		switch {
		case !found:
			return holds(s), "it had been removed"
		case s.Connected():
			return holds(s), fmt.Sprintf("it was connected to %s%s", s.SSID, phrase(" through ", s.AccessPoint))
		case s.Hotspot != "":
			return holds(s), fmt.Sprintf("it was the hotspot %s", s.Hotspot)
		case !s.On:
			return holds(s), "no interface of it was up"
		}
		return holds(s), "it was not connected"
	}
}

// acrossRoams forgives a gap that soon ends at another access point. The kernel cannot tell a roam in any other way.
func (r radioWatch) acrossRoams(look probe) probe {
	var last dot11.MAC
	return func() (bool, string) {
		holds, seen := look()
		s, _ := r.status()
		if !s.Connected() {
			r.watch(r.link(emulator.RadioStatus.Connected), true, longestRoam, 10*time.Millisecond)
			s, _ = r.status()
			if s.Connected() && s.BSSID != last {
				holds, seen = look()
			}
		}
		last = s.BSSID
		return holds, seen
	}
}

func (r radioWatch) lookAtScan(e worldfile.ExpectScan) (bool, string) {
	if e.Flags != "" {
		return false, "only a phone's scan results have flags"
	}
	results := r.scanResults()
	found := slices.ContainsFunc(results, func(bss cfg80211.BSS) bool {
		return cmp.Or(e.SSID, bss.SSID) == bss.SSID && r.isFrom(bss.BSSID, e.AccessPoint)
	})
	return found != e.Absent, listResults(results, func(bss cfg80211.BSS) string {
		return fmt.Sprintf(`%s "%s"`, bss.BSSID, bss.SSID)
	})
}

// scanResults are the radio's, so any of its interfaces will do.
func (r radioWatch) scanResults() []cfg80211.BSS {
	for _, info := range r.interfacesOf(r.radio.Name()) {
		if control, err := r.machine.Cfg80211().Control(info.ID); err == nil {
			return control.ScanResults()
		}
	}
	return nil
}

// interfacesOf returns those of a machine's radio, and none for any other name.
func (p *player) interfacesOf(name string) []cfg80211.InterfaceInfo {
	r, err := p.watchRadio(name)
	if err != nil {
		return nil
	}
	status, _ := r.status()
	others := func(i cfg80211.InterfaceInfo) bool { return i.Wiphy != status.Wiphy }
	return slices.DeleteFunc(r.machine.Cfg80211().Interfaces(), others)
}

// isThrough reports whether an access point is the wanted one, if any is. A radio has several names.
func (p *player) isThrough(actual, wanted string) bool {
	if wanted == "" || wanted == actual {
		return true
	}
	one, _ := p.world.Radio(actual) // one that is gone is nobody's
	other, _ := p.world.Radio(wanted)
	return one != nil && one == other
}

// isFrom reports whether a BSSID is that of the wanted router or radio, if any is. One that was removed has none.
func (p *player) isFrom(bssid dot11.MAC, wanted string) bool {
	if wanted == "" {
		return true
	}
	if router, err := p.world.Router(wanted); err == nil {
		return router.AccessPoint().BSSID == bssid
	}
	return slices.ContainsFunc(p.interfacesOf(wanted), func(i cfg80211.InterfaceInfo) bool { return i.Addr == bssid })
}
