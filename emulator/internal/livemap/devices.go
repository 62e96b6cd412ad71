package livemap

import (
	"net/netip"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/sim/air"
)

type scenePhone struct {
	Name    string            `json:"name"`
	X       float64           `json:"x"`
	Y       float64           `json:"y"`
	Android worldfile.Android `json:"android"`
	On      bool              `json:"on"`
	State   string            `json:"state"`
	Phase   phase             `json:"phase"`
	Hotspot string            `json:"hotspot"`
	SSID    string            `json:"ssid"`
	Via     string            `json:"via"`
	Signal  dot11.DBm         `json:"signal"`
	IP      netip.Addr        `json:"ip"`
	// Internet is empty before Android 15.
	Internet worldfile.Internet `json:"internet"`
}

// phase is how far a phone has come.
type phase string

const (
	phaseOff  phase = "off"
	phaseIdle phase = "idle"
	// phaseLinked has keys, and waits for a lease.
	phaseLinked  phase = "linked"
	phaseJoined  phase = "joined"
	phaseRoaming phase = "roaming"
)

func phaseOf(p emulator.PhoneStatus) phase {
	switch {
	case !p.WifiOn:
		return phaseOff
	case p.Connected():
		return phaseJoined
	case p.Roaming:
		return phaseRoaming
	case p.SSID != "":
		return phaseLinked
	}
	return phaseIdle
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
	Band      string           `json:"band"`
	Channel   dot11.Channel    `json:"channel"`
	Hidden    bool             `json:"hidden"`
	On        bool             `json:"on"`
	Stations  int              `json:"stations"`
	Uplink    worldfile.Uplink `json:"uplink"`
	// AwaitsChannel is true, and On false, while it listens for radar.
	AwaitsChannel bool `json:"awaitsChannel"`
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

func newScenePhone(p emulator.PhoneStatus, state string) scenePhone {
	return scenePhone{
		Name: p.Name, X: p.Position.X, Y: p.Position.Y, Android: p.Android, On: p.WifiOn,
		State: state, Phase: phaseOf(p), Hotspot: p.Hotspot.String(),
		SSID: p.SSID.String(), Via: p.AccessPoint, Signal: p.Signal, IP: p.IP, Internet: p.Internet,
	}
}

func newSceneRouter(router *emulator.Router, ap emulator.RouterStatus) sceneRouter {
	out := sceneRouter{
		Name: ap.Name, X: ap.Position.X, Y: ap.Position.Y, SSID: ap.SSID.String(), BSSID: ap.BSSID.String(),
		Security: ap.Security, Frequency: ap.Frequency, Width: ap.Width.MHz(),
		Band: ap.Frequency.Band().String(), Channel: ap.Frequency.Channel(), AwaitsChannel: ap.AwaitsChannel,
		Hidden: ap.Hidden, On: ap.On, Stations: ap.Stations, Uplink: ap.Uplink,
	}
	if router.AccessPoint().TxPower == 0 {
		out.Contours = contours(ap.Frequency)
	}
	return out
}
