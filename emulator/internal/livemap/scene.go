package livemap

import (
	"cmp"
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/sim/air"
	"github.com/wifistack/wifistack/sim/trace"
)

// scene is the world as the map draws it. SSIDs are escaped as for a terminal, since they need not be text.
type scene struct {
	// World is what a request gives as world=, to be sure of this one.
	World   string        `json:"world"`
	Phones  []scenePhone  `json:"phones"`
	Routers []sceneRouter `json:"routers"`
	Radios  []sceneRadio  `json:"radios"`
	Actions []action      `json:"actions"`
	News    []newsItem    `json:"news"`
	// LastStep changes whenever a trace may have grown.
	LastStep trace.ID `json:"lastStep"`

	// The rest is about the device that the page has selected.
	Selected string   `json:"selected"`
	Daemons  []string `json:"daemons"`
	// InRange is what the air would let it hear, and Networks what it has heard. A router has no Networks.
	InRange  []neighbour  `json:"inRange"`
	Networks *networkList `json:"networks"`
	// Tuning is nil unless it is on a channel. It can be narrower than its router's.
	Tuning *tuning `json:"tuning"`
	// Latest is the last news of it, if there is any.
	Latest *newsItem `json:"latest"`
}

// neighbour is a network that a phone could hear, with its loudest router.
type neighbour struct {
	Router string    `json:"router"`
	Signal dot11.DBm `json:"signal"`
}

const listedNeighbours = 6

// shownNews is how many pieces of news a scene has.
const shownNews = 10

// scene only looks: watching leaves no trace, and changes nothing.
func (s *Session) scene(selected string) scene {
	status := s.world.Status()
	out := scene{World: s.id, LastStep: s.journal.recorder.Last(), News: s.news.newest(shownNews)}
	for _, phone := range status.Phones {
		out.Phones = append(out.Phones, newScenePhone(phone, s.journal.state(phone.Name)))
	}
	for i, router := range s.world.Routers() {
		out.Routers = append(out.Routers, newSceneRouter(router, status.AccessPoints[i]))
	}
	for _, radio := range status.Radios {
		out.Radios = append(out.Radios, newSceneRadio(radio))
	}
	for _, a := range s.journal.actions {
		a.Growing = s.world.Now() < a.until
		out.Actions = append(out.Actions, *a)
	}
	s.describeSelected(&out, selected, status)
	return out
}

func (s *Session) describeSelected(out *scene, name string, status emulator.Status) {
	key := ""
	if radio, found := s.radio(name, status); found {
		key = radio.ID
		out.Selected = radio.Name
		if machine, err := s.world.Machine(radio.Machine); err == nil {
			out.Networks = radioNetworks(machine, radio, s.world.Now())
			out.Tuning = tuningOf(machine, func(i cfg80211.InterfaceInfo) bool { return i.Wiphy == radio.Wiphy })
		}
	} else if machine, err := s.world.Machine(name); err == nil {
		key = machine.Name()
		out.Selected = machine.Name()
		out.Daemons = daemons(machine)
		if phone, err := s.world.Phone(machine.Name()); err == nil {
			out.Networks = phoneNetworks(phone, s.world.Now())
			out.Tuning = tuningOf(machine, func(i cfg80211.InterfaceInfo) bool { return i.Type == cfg80211.Station })
		}
	}
	out.InRange = s.inRange(key, status.AccessPoints)
	if item, found := s.news.latest[key]; found {
		out.Latest = &item
	}
}

// tuning is the channel that a device's kernel has.
type tuning struct {
	Band  string `json:"band"`
	Width int    `json:"width"` // MHz
}

func tuningOf(machine *emulator.Machine, wanted func(cfg80211.InterfaceInfo) bool) *tuning {
	for _, i := range machine.Cfg80211().Interfaces() {
		if wanted(i) && i.Channel.Freq != 0 {
			return &tuning{i.Channel.Freq.Band().String(), i.Channel.Width.MHz()}
		}
	}
	return nil
}

// radio finds a machine's radio by any of its names, or the first for "".
func (s *Session) radio(name string, status emulator.Status) (emulator.RadioStatus, bool) {
	if len(status.Radios) == 0 {
		return emulator.RadioStatus{}, false
	}
	hardware, err := s.world.Radio(cmp.Or(name, status.Radios[0].ID))
	for _, radio := range status.Radios {
		if err == nil && radio.ID == hardware.Name() {
			return radio, true
		}
	}
	return emulator.RadioStatus{}, false
}

// daemons names the processes that can be killed.
func daemons(machine *emulator.Machine) (names []string) {
	for _, p := range machine.Host().Processes() {
		if _, err := killControl(machine.Name(), p.Name()); err == nil {
			names = append(names, p.Name())
		}
	}
	slices.Sort(names) // a daemon that restarts keeps its place
	return names
}

// inRange lists the loudest networks at a device.
func (s *Session) inRange(device string, routers []emulator.RouterStatus) (heard []neighbour) {
	here, err := s.world.Radio(device)
	if err != nil {
		return nil
	}
	places := map[dot11.SSID]int{}
	for _, ap := range routers {
		radio, err := s.world.Radio(ap.Name)
		if err != nil || !ap.On {
			continue
		}
		n := neighbour{ap.Name, radio.SignalAt(here, ap.Frequency)}
		switch i, known := places[ap.SSID]; {
		case n.Signal <= air.Sensitivity:
		case !known:
			places[ap.SSID], heard = len(heard), append(heard, n)
		case n.Signal > heard[i].Signal:
			heard[i] = n
		}
	}
	slices.SortStableFunc(heard, func(a, b neighbour) int { return cmp.Compare(b.Signal, a.Signal) })
	return heard[:min(len(heard), listedNeighbours)]
}
