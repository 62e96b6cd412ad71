package worldfile

import (
	"math"
	"strings"

	"github.com/wifistack/wifistack/dot11"
)

// Control is an action that `wifistack ctl` can also take on a running world:
// [List], [Move], [Walk], [Link], [Enable], [Disable], [Add], [Remove], [Deauth],
// [Radar], [Plug], [Unplug], [Screen], [StartCapture], [StopCapture], [Approve],
// [Decline], [Airplane], [Steer], [SetUplink], [SignIn], [WriteCertificates] or a [Fault].
type Control interface {
	Action
	control()
}

// List prints the phones and access points.
type List struct{}

// Move puts a phone or an access point somewhere else, at once.
type Move struct {
	Name string
	To   Position
}

// Link replaces the settings of the link between two phones or access points.
// What it leaves unset follows their positions again.
type Link struct {
	Between [2]string
	// Signal is the level at which each hears the other.
	Signal dot11.DBm
	// Loss is the chance, from 0 to 1, that an attempt to send a frame fails.
	Loss *float64
}

// Enable switches an access point on.
type Enable struct{ AccessPoint string }

// Disable switches an access point off.
type Disable struct{ AccessPoint string }

// Add sets up another access point.
type Add struct{ AccessPoint AccessPoint }

// Remove takes an access point out of the world.
type Remove struct{ AccessPoint string }

// Deauth has a phone's access point deauthenticate it.
type Deauth struct {
	Device string
	// Reason is zero for hostapd's default.
	Reason dot11.Reason
}

// Plug connects a phone's charger.
type Plug struct{ Device string }

// Unplug disconnects a phone's charger.
type Unplug struct{ Device string }

// Screen switches a phone's screen on or off.
type Screen struct {
	On     bool
	Device string
}

// StartCapture begins writing the air and netlink to a pcapng file.
type StartCapture struct{ File string }

// StopCapture ends the capture and closes its file.
type StopCapture struct{}

func controlKinds() []stepKind {
	name := text[string]()
	const either, router, phone = "A phone or an access point.", "The access point's name.", "The phone's name."
	return []stepKind{
		kindOf("Prints the phones and access points, and under exec the radios.", nil, variant[List]("list", "all")),
		kindOf("Moves a phone or an access point at once.", []string{"move", "to"},
			need("move", name, func(m *Move) *string { return &m.Name }, either),
			need("to", position(), func(m *Move) *Position { return &m.To }, "Where to."),
		),
		walkKind(),
		kindOf("Replaces a link's settings. What is left out follows the positions again.", []string{"link"},
			need("link", namePair(), func(l *Link) *[2]string { return &l.Between }, "The phones or access points at its ends."),
			field("signal", integer[dot11.DBm](minSignal, maxSignal, "dBm"), func(l *Link) *dot11.DBm { return &l.Signal },
				"How loud each is at the other."),
			field("loss", optional(fraction()), func(l *Link) **float64 { return &l.Loss }, "How many attempts to send a frame fail."),
		),
		kindOf("Switches an access point on.", []string{"enable"},
			need("enable", name, func(e *Enable) *string { return &e.AccessPoint }, router)),
		kindOf("Switches an access point off.", []string{"disable"},
			need("disable", name, func(d *Disable) *string { return &d.AccessPoint }, router)),
		kindOf("Sets up another access point.", []string{"ssid"},
			need("add", accessPointValue(), func(a *Add) *AccessPoint { return &a.AccessPoint }, "As in access_points.")),
		kindOf("Takes an access point out of the world.", []string{"remove"},
			need("remove", name, func(r *Remove) *string { return &r.AccessPoint }, router)),
		kindOf("Has a phone's access point deauthenticate it.", []string{"deauth"},
			need("deauth", name, func(d *Deauth) *string { return &d.Device }, phone),
			field("reason", integer[dot11.Reason](1, math.MaxUint16, ""), func(d *Deauth) *dot11.Reason { return &d.Reason },
				"The 802.11 reason code. Default: hostapd's."),
		),
		radarKind(),
		steerKind(),
		uplinkKind(),
		signInKind(),
		certificatesKind(),
		kindOf("Connects a phone's charger.", []string{"plug"},
			need("plug", name, func(p *Plug) *string { return &p.Device }, phone)),
		kindOf("Disconnects a phone's charger.", []string{"unplug"},
			need("unplug", name, func(u *Unplug) *string { return &u.Device }, phone)),
		kindOf("Switches a phone's screen on or off.", []string{"screen", "device"},
			need("screen", onOff(), func(s *Screen) *bool { return &s.On }, ""),
			phoneKey(func(s *Screen) *string { return &s.Device }),
		),
		kindOf("Starts to capture the air and netlink.", []string{"file"},
			variant[StartCapture]("capture", "start"),
			need("file", text[string](), func(s *StartCapture) *string { return &s.File }, "The pcapng file to write."),
		),
		kindOf("Ends the capture.", nil, variant[StopCapture]("capture", "stop")),
	}
}

func (List) check(*checker, string) {}

func (m Move) check(c *checker, path string) {
	c.refer(path, "move", m.Name, eitherOne)
	c.position(path, "to", m.To)
}

func (l Link) check(c *checker, path string) {
	for _, name := range l.Between {
		c.refer(path, "link", name, eitherOne)
	}
	if l.Between[0] == l.Between[1] {
		c.fail(path, "link", "expected two different names, found %s twice", quote(l.Between[0]))
	}
	if l.Signal != 0 {
		c.between(path, "signal", int(l.Signal), minSignal, maxSignal)
	}
	if l.Loss != nil {
		c.fraction(path, "loss", *l.Loss)
	}
}

func (e Enable) check(c *checker, path string) {
	c.refer(path, "enable", e.AccessPoint, aRouter)
	c.canStart(path, "enable", e.AccessPoint)
}

func (d Disable) check(c *checker, path string) { c.refer(path, "disable", d.AccessPoint, aRouter) }
func (d Deauth) check(c *checker, path string)  { c.referOrRadio(path, "deauth", d.Device, aPhone) }
func (p Plug) check(c *checker, path string)    { c.refer(path, "plug", p.Device, aPhone) }
func (u Unplug) check(c *checker, path string)  { c.refer(path, "unplug", u.Device, aPhone) }
func (s Screen) check(c *checker, path string)  { c.refer(path, "device", s.Device, aPhone) }

func (a Add) check(c *checker, path string) {
	if c.roles == nil {
		return // the running world checks it against its country and its names
	}
	ap := a.AccessPoint
	if len(c.routers) >= MaxAccessPoints {
		c.fail(path, "add", "a world holds at most %d access points: remove one first", MaxAccessPoints)
	}
	if ap.BSSID.IsZero() {
		ap.BSSID = c.nextBSSID()
	}
	c.accessPoint(keyPath(path, "add"), ap)
	c.roles[ap.Name], c.routers[ap.Name] = aRouter, ap
}

func (r Remove) check(c *checker, path string) {
	c.refer(path, "remove", r.AccessPoint, aRouter)
	delete(c.roles, r.AccessPoint)
	c.release(r.AccessPoint)
	c.removed[c.names[strings.ToLower(r.AccessPoint)]] = true
}

func (s StartCapture) check(c *checker, path string) {
	if s.File == "" {
		c.fail(path, "file", "expected the name of a file, like air.pcapng")
	}
	if c.capturing {
		c.fail(path, "capture", `a capture is already running: put "capture: stop" before this step`)
	}
	c.capturing = true
}

func (StopCapture) check(c *checker, path string) {
	if c.roles != nil && !c.capturing {
		c.fail(path, "capture", `no capture is running: put "capture: start" before this step`)
	}
	c.capturing = false
}

func (List) control()         {}
func (Move) control()         {}
func (Walk) control()         {}
func (Link) control()         {}
func (Enable) control()       {}
func (Disable) control()      {}
func (Add) control()          {}
func (Remove) control()       {}
func (Deauth) control()       {}
func (Radar) control()        {}
func (Plug) control()         {}
func (Unplug) control()       {}
func (Screen) control()       {}
func (StartCapture) control() {}
func (StopCapture) control()  {}
