package livemap

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/worldfile"
)

// verb is a kind of action. These are all that the page can do: none names a file or runs a command.
type verb string

const (
	verbMove       verb = "move"
	verbKill       verb = "kill"
	verbWifi       verb = "wifi"
	verbScan       verb = "scan"
	verbJoin       verb = "join"
	verbDisconnect verb = "disconnect"
	verbPower      verb = "power"
	verbExtend     verb = "extend"
	// verbOwners marks a [Job]. No request can have it.
	verbOwners verb = "job"
)

// request is an action as the page asks for it.
type request struct {
	Verb   verb   `json:"verb"`
	Device string `json:"device"`
	// Target is the router to join, or the process to kill.
	Target string             `json:"target"`
	On     bool               `json:"on"`
	To     worldfile.Position `json:"to"`
}

const (
	actionTimeout = 30 * time.Second
	// maxPending actions may wait at once. Each is a task in the world.
	maxPending = 16
	// maxRouters is as far as the page may grow a world.
	maxRouters = 200
	// extendBy is far enough, in metres, that a phone roams on its way from one router to the other.
	extendBy = 40
)

var errBusy = errors.New("too many actions are under way; wait for one to end")

// job is a request that has been checked. run may wait, and says how it went.
type job struct {
	title string
	run   func() (outcome string, err error)
	// whole is set if the action is all but over when run returns.
	whole bool
}

// act starts an action and returns its number. The outcome comes with the world's state.
func (s *Session) act(body []byte) (int, error) {
	var req request
	decoder := json.NewDecoder(bytes.NewReader(body))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&req); err != nil {
		return 0, fmt.Errorf("expected an action as JSON: %w", err)
	}
	todo, err := s.plan(req)
	if err != nil {
		return 0, err
	}
	return s.start(req, todo)
}

func (s *Session) start(req request, todo job) (int, error) {
	if s.pending >= maxPending {
		return 0, errBusy
	}
	j, now := s.journal, s.world.Now()
	a := &action{Title: todo.title, verb: req.Verb, device: req.Device}
	if phone, err := s.world.Phone(req.Device); err == nil {
		a.phone = phone.Name()
	}
	// A drag is many moves, and one action.
	if n := len(j.actions) - 1; n >= 0 && a.verb == verbMove && j.actions[n].verb == verbMove && j.actions[n].device == a.device && now < j.actions[n].until {
		a = j.actions[n]
	} else {
		j.add(a)
	}
	a.Pending, a.until = true, now+aftermath
	s.pending++
	s.proc.Go(string(req.Verb), func() {
		outcome, err := todo.run()
		a.Failed = err != nil
		if a.Failed {
			outcome = err.Error()
		}
		a.Outcome, a.Pending = outcome, false
		if todo.whole {
			a.until = s.world.Now() + time.Second
		}
		s.pending--
	})
	return a.ID, nil
}

func (s *Session) plan(req request) (job, error) {
	w := s.world
	switch req.Verb {
	case verbMove:
		_, err := w.Radio(req.Device)
		return job{title: "Move " + req.Device, run: func() (string, error) {
			return fmt.Sprintf("to [%.1f, %.1f] m", req.To.X, req.To.Y), w.Move(req.Device, req.To)
		}}, err
	case verbKill:
		kill, err := killControl(req.Device, req.Target)
		return job{title: fmt.Sprintf("Kill %s on %s", req.Target, req.Device), run: func() (string, error) { return "", w.Apply(kill, io.Discard) }}, err
	case verbPower, verbExtend:
		router, err := w.Router(req.Device)
		if err != nil {
			return job{}, err
		}
		if req.Verb == verbExtend {
			return job{title: "Add a router for " + router.AccessPoint().SSID.String(), run: func() (string, error) { return extend(w, router) }}, nil
		}
		return job{title: fmt.Sprintf("Switch %s %s", req.Device, onOff(req.On)), run: func() (string, error) { return "", router.SetPower(req.On) }}, nil
	case verbWifi, verbScan, verbJoin, verbDisconnect:
		phone, err := w.Phone(req.Device)
		if err != nil {
			return job{}, err
		}
		todo, err := s.planForApp(phone, req)
		todo.whole = req.Verb != verbWifi // a phone that is switched on goes on to scan and join
		return todo, err
	}
	return job{}, fmt.Errorf("unknown verb %q; expected move, kill, power, extend, wifi, scan, join or disconnect", req.Verb)
}

// planForApp plans what the Settings app does through WifiManager.
func (s *Session) planForApp(phone *emulator.Phone, req request) (job, error) {
	on := " on " + phone.Name()
	switch req.Verb {
	case verbWifi:
		return job{title: fmt.Sprintf("Switch %s's Wi-Fi %s", phone.Name(), onOff(req.On)), run: func() (string, error) {
			if req.On {
				return "", phone.Wifi().Enable(actionTimeout)
			}
			return "", phone.Wifi().Disable(actionTimeout)
		}}, nil
	case verbScan:
		return job{title: "Scan" + on, run: func() (string, error) {
			found, err := phone.Wifi().Scan(actionTimeout)
			return describeScan(found), err
		}}, nil
	case verbDisconnect:
		return job{title: "Disconnect " + phone.Name(), run: func() (string, error) { return "", phone.Wifi().Disconnect() }}, nil
	default:
		router, err := s.world.Router(req.Target)
		if err != nil {
			return job{}, err
		}
		ap := router.AccessPoint()
		return job{title: "Join " + ap.SSID.String() + on, run: func() (string, error) {
			config, err := s.world.Configuration(ap.Network())
			if err != nil {
				return "", err
			}
			info, err := phone.Wifi().Join(config, actionTimeout)
			return fmt.Sprint("got the address ", info.IP), err
		}}, nil
	}
}

func killControl(device, process string) (worldfile.Control, error) {
	return worldfile.ParseControl([]string{"fault", "kill", process, device})
}

func describeScan(found []wifi.ScanResult) string {
	const listed = 4
	text, separator := fmt.Sprint("found ", len(found)), ": "
	for _, result := range found[:min(len(found), listed)] {
		name := result.SSID.String()
		if result.SSID.IsHidden() {
			name = "(hidden)"
		}
		text, separator = text+separator+name, ", "
	}
	if len(found) > listed {
		text += ", …"
	}
	return text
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
