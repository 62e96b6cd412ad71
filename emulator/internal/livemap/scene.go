package livemap

import (
	"cmp"
	"net/netip"
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/worldfile"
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
	// LastStep changes whenever a trace may have grown.
	LastStep trace.ID `json:"lastStep"`

	// The rest is about the device that the page has selected.
	Selected string      `json:"selected"`
	Daemons  []string    `json:"daemons"`
	InRange  []neighbour `json:"inRange"`
}

type scenePhone struct {
	Name    string            `json:"name"`
	X       float64           `json:"x"`
	Y       float64           `json:"y"`
	Android worldfile.Android `json:"android"`
	On      bool              `json:"on"`
	State   string            `json:"state"`
	Hotspot string            `json:"hotspot"`
	SSID    string            `json:"ssid"`
	Via     string            `json:"via"`
	Signal  dot11.DBm         `json:"signal"`
	IP      netip.Addr        `json:"ip"`
	// Internet is empty before Android 15.
	Internet worldfile.Internet `json:"internet"`
}

type sceneRouter struct {
	Name      string           `json:"name"`
	X         float64          `json:"x"`
	Y         float64          `json:"y"`
	SSID      string           `json:"ssid"`
	BSSID     string           `json:"bssid"`
	Security  dot11.Security   `json:"security"`
	Frequency dot11.Freq       `json:"frequency"`
	Width     int              `json:"width"` // MHz
	Hidden    bool             `json:"hidden"`
	On        bool             `json:"on"`
	Stations  int              `json:"stations"`
	Uplink    worldfile.Uplink `json:"uplink"`
	// Contours is empty for a router that has a power of its own.
	Contours []contour `json:"contours"`
}

// sceneRadio is one that outside programs drive.
type sceneRadio struct {
	Name      string     `json:"name"`
	ID        string     `json:"id"`
	X         float64    `json:"x"`
	Y         float64    `json:"y"`
	On        bool       `json:"on"`
	Mode      string     `json:"mode"`
	Frequency dot11.Freq `json:"frequency"`
	Hotspot   string     `json:"hotspot"`
	Stations  int        `json:"stations"`
	SSID      string     `json:"ssid"`
	Via       string     `json:"via"`
	Signal    dot11.DBm  `json:"signal"`
}

func newSceneRadio(r emulator.RadioStatus) sceneRadio {
	return sceneRadio{
		Name: r.Name, ID: r.ID, X: r.Position.X, Y: r.Position.Y, On: r.On, Mode: r.Mode, Frequency: r.Frequency,
		Hotspot: r.Hotspot.String(), Stations: r.Stations, SSID: r.SSID.String(), Via: r.AccessPoint, Signal: r.Signal,
	}
}

type contour struct {
	Signal dot11.DBm `json:"signal"`
	Metres float64   `json:"metres"`
}

// contours are where a phone starts to look for a better router, and where frames start to be lost.
func contours(freq dot11.Freq) []contour {
	const weak = -70
	return []contour{{weak, air.Distance(freq, weak)}, {air.Reliable, air.Distance(freq, air.Reliable)}}
}

// neighbour is a network that a phone could hear, with its loudest router.
type neighbour struct {
	Router string    `json:"router"`
	Signal dot11.DBm `json:"signal"`
}

const listedNeighbours = 6

// scene reads the kernels and the air only, so watching leaves no trace.
func (s *Session) scene(selected string) scene {
	status := s.world.Status()
	out := scene{World: s.id, LastStep: s.journal.recorder.Last()}
	for _, p := range status.Phones {
		out.Phones = append(out.Phones, scenePhone{
			Name: p.Name, X: p.Position.X, Y: p.Position.Y, Android: p.Android, On: p.WifiOn,
			State: s.journal.state(p.Name), Hotspot: p.Hotspot.String(),
			SSID: p.SSID.String(), Via: p.AccessPoint, Signal: p.Signal, IP: p.IP, Internet: p.Internet,
		})
	}
	routers := s.world.Routers()
	for i, ap := range status.AccessPoints {
		out.Routers = append(out.Routers, sceneRouter{
			Name: ap.Name, X: ap.Position.X, Y: ap.Position.Y, SSID: ap.SSID.String(), BSSID: ap.BSSID.String(),
			Security: ap.Security, Frequency: ap.Frequency, Width: ap.Width.MHz(),
			Hidden: ap.Hidden, On: ap.On, Stations: ap.Stations, Uplink: ap.Uplink,
		})
		if routers[i].AccessPoint().TxPower == 0 {
			out.Routers[i].Contours = contours(ap.Frequency)
		}
	}
	for _, radio := range status.Radios {
		out.Radios = append(out.Radios, newSceneRadio(radio))
	}
	for _, a := range s.journal.actions {
		a.Growing = s.world.Now() < a.until
		out.Actions = append(out.Actions, *a)
	}
	if radio, found := s.radio(selected, status); found {
		out.Selected, out.InRange = radio.Name, s.inRange(radio.ID, status.AccessPoints)
	} else if machine, err := s.world.Machine(selected); err == nil {
		out.Selected, out.Daemons, out.InRange = machine.Name(), daemons(machine), s.inRange(machine.Name(), status.AccessPoints)
	}
	return out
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
