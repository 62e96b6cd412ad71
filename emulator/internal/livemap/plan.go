package livemap

import (
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/worldfile"
)

// verb is a kind of action. These are all that the page can do: none names a file or runs a command.
type verb string

const (
	verbMove verb = "move"
	verbKill verb = "kill"
	// These are for a router.
	verbPower  verb = "power"
	verbExtend verb = "extend"
	verbUplink verb = "uplink"
	// These are for a phone.
	verbWifi       verb = "wifi"
	verbScan       verb = "scan"
	verbJoin       verb = "join"
	verbDisconnect verb = "disconnect"
	verbForget     verb = "forget"
	verbBrowse     verb = "browse"
	verbSignIn     verb = "sign-in"
	// verbOwners marks a [Job]. No request can have it.
	verbOwners verb = "job"
)

// request is an action as the page asks for it.
type request struct {
	Verb   verb   `json:"verb"`
	Device string `json:"device"`
	// Target is the process to kill, or a router whose network to join with the world's own passphrase.
	Target string `json:"target"`
	// Network is the one to join or to forget, as the phone's user knows it.
	Network *networkRequest    `json:"network"`
	On      bool               `json:"on"`
	To      worldfile.Position `json:"to"`
	Uplink  worldfile.Uplink   `json:"uplink"`
}

const (
	// maxRouters is as far as the page may grow a world.
	maxRouters = 200
	// extendBy is far enough, in metres, that a phone roams on its way from one router to the other.
	extendBy = 40
)

// plan checks a request, and does nothing yet.
func (s *Session) plan(req request) (job, error) {
	switch req.Verb {
	case verbMove:
		return s.planMove(req)
	case verbKill:
		return s.planKill(req)
	case verbPower, verbExtend, verbUplink:
		router, err := s.world.Router(req.Device)
		if err != nil {
			return job{}, err
		}
		return s.planForRouter(router, req), nil
	case verbWifi, verbScan, verbJoin, verbDisconnect, verbForget, verbBrowse, verbSignIn:
		phone, err := s.world.Phone(req.Device)
		if err != nil {
			return job{}, err
		}
		return settings{s.world, phone}.plan(req)
	case verbOwners:
	}
	return job{}, fmt.Errorf("unknown verb %q; expected move, kill, power, extend, uplink, wifi, scan, join, "+
		"disconnect, forget, browse or sign-in", req.Verb)
}

func (s *Session) planMove(req request) (job, error) {
	_, err := s.world.Radio(req.Device)
	move := func() (string, error) {
		return fmt.Sprintf("to [%.1f, %.1f] m", req.To.X, req.To.Y), s.world.Move(req.Device, req.To)
	}
	return job{title: "Move " + req.Device, run: move}, err
}

func (s *Session) planKill(req request) (job, error) {
	control, err := killControl(req.Device, req.Target)
	kill := func() (string, error) { return "", s.world.Apply(control, io.Discard) }
	return job{title: fmt.Sprintf("Kill %s on %s", req.Target, req.Device), run: kill}, err
}

func killControl(device, process string) (worldfile.Control, error) {
	return worldfile.ParseControl([]string{"fault", "kill", process, device})
}

func (s *Session) planForRouter(router *emulator.Router, req request) job {
	if req.Verb == verbExtend {
		return job{
			title: "Add a router for " + router.AccessPoint().SSID.String(),
			run:   func() (string, error) { return extend(s.world, router) },
		}
	}
	if req.Verb == verbUplink {
		return job{
			title: fmt.Sprintf("Set %s's uplink to %s", router.Name(), req.Uplink),
			run:   func() (string, error) { return "its stations are not told", router.SetUplink(req.Uplink) },
		}
	}
	return job{
		title: fmt.Sprintf("Switch %s %s", router.Name(), onOff(req.On)),
		run:   func() (string, error) { return "", router.SetPower(req.On) },
	}
}

// extend adds a router of the same network, to the right of those that it has.
func extend(w *emulator.World, router *emulator.Router) (string, error) {
	ap, all := router.AccessPoint(), w.Status().AccessPoints
	if len(all) >= maxRouters {
		return "", fmt.Errorf("the world has %d routers already; add more with wifistack ctl", len(all))
	}
	at := worldfile.Position{X: math.Inf(-1)}
	for _, other := range all {
		if other.SSID == ap.SSID && other.Position.X+extendBy > at.X {
			at = worldfile.Position{X: other.Position.X + extendBy, Y: other.Position.Y}
		}
	}
	twin := ap.Twin()
	twin.Position = &at
	for n := 2; twin.Name == ""; n++ {
		name := fmt.Sprint(strings.TrimRight(ap.Name, "0123456789"), n)
		if _, err := w.Machine(name); err != nil {
			twin.Name = name
		}
	}
	_, err := w.AddAccessPoint(twin)
	return "it is called " + twin.Name, err
}

func onOff(on bool) string {
	if on {
		return "on"
	}
	return "off"
}
