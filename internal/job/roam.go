package job

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/sim/trace"
)

const (
	// twinDistance, in metres, leaves a stretch in which the first router is weak but not yet lost.
	twinDistance = 60
	// walkLimit is time for a walk of half a kilometre, and for the slowest scans after it.
	walkLimit = 10 * time.Minute
	// forgetting outlasts two checks for inactivity. Until then the old router takes the phone for present, and
	// with protected management frames it would turn it away for a second, to ask whether that is so.
	forgetting = 11 * time.Minute
	// reasonWidth keeps an indented line of the report as narrow as the trace.
	reasonWidth = 96
)

// Roam follows a phone that walks away from its access point until it moves to
// another of the same network. A network with only one gets a second. For an
// empty ssid it takes a network that has several, or else the first that can be joined.
// With back, the phone has already made that walk, and the job follows its return.
func Roam(world worldfile.World, ssid dot11.SSID, variation Variation, back bool) (Job, error) {
	if ssid == "" {
		ssid = roamingNetwork(world)
	}
	world, err := variation.apply(world, ssid)
	if err != nil {
		return Job{}, err
	}
	network, err := networkFor(world, ssid)
	if err != nil {
		return Job{}, err
	}
	// With nothing else saved, the phone has nowhere else to go.
	firstPhone(&world).Networks = nil
	var goal, home emulator.RouterStatus
	return Job{
		Title: "Roam within " + ssid.String(), World: world,
		prepare: func(w *emulator.World, phone *emulator.Phone) error {
			err := twinForFastTransition(w, ssid)
			if err == nil {
				err = outwaitOwnScan(w, phone)
			}
			if err == nil {
				_, err = join(w, phone, network)
			}
			if err == nil {
				err = keepNetwork(w, phone)
			}
			if err == nil {
				home, goal, err = twoRouters(w, phone.Status(), ssid)
			}
			if err == nil && back {
				_, err = walk(w, phone, goal)
				goal = home
				lieLow(w, phone)
			}
			return err
		},
		request: func(w *emulator.World, phone *emulator.Phone) (Result, error) { return walk(w, phone, goal) },
		story:   roamTree,
	}, nil
}

// lieLow waits for the old router to forget the phone. The screen is off meanwhile, since scans would remind it.
func lieLow(w *emulator.World, phone *emulator.Phone) {
	if isAndroid15(phone) && phone.Status().ScreenOn {
		phone.SetScreen(false)
		defer phone.SetScreen(true)
	}
	w.Sleep(forgetting)
}

func roamingNetwork(world worldfile.World) (ssid dot11.SSID) {
	seen := map[dot11.SSID]bool{}
	for _, ap := range world.AccessPoints {
		switch {
		case ap.Disabled || ap.SSID == "" || !ap.Joinable():
			continue
		case seen[ap.SSID]:
			return ap.SSID
		case ssid == "":
			ssid = ap.SSID
		}
		seen[ap.SSID] = true
	}
	return ssid
}

var errLinkLost = errors.New("the link broke before the phone found a better access point; " +
	"move the routers closer together")

// walk goes towards a router until the phone has moved to another one.
func walk(w *emulator.World, phone *emulator.Phone, goal emulator.RouterStatus) (Result, error) {
	before := phone.Status()
	path := []worldfile.Position{goal.Position}
	if err := w.Walk(worldfile.Walk{Name: phone.Name(), Path: path, Background: true}); err != nil {
		return nil, err
	}
	for deadline := w.Now() + walkLimit; w.Now() < deadline; {
		w.Scheduler().Sleep(time.Second)
		switch now := phone.Status(); {
		case now.BSSID.IsZero(): // between two access points, or without one
		case now.BSSID != before.BSSID:
			w.Scheduler().Sleep(time.Second) // for the renewal of its lease
			network, err := phone.Wifi().ConnectionInfo()
			return roamed{before, phone.Status(), network.Security}, err
		}
		network, err := phone.Wifi().ConnectionInfo()
		if err == nil && network.NetworkID == wifi.NoNetwork {
			return nil, errLinkLost
		}
	}
	if isAndroid15(phone) && !before.ScreenOn {
		return nil, fmt.Errorf("%s stayed with %s: with a link and the screen off, Android 15 does not scan; "+
			"switch the screen on", phone.Name(), before.AccessPoint)
	}
	return nil, fmt.Errorf("%s stayed with %s: even beside %s its signal was good enough; "+
		"move the routers further apart", phone.Name(), before.AccessPoint, goal.Name)
}

// causes returns the steps that led to the phone's first roam, from the root on.
func causes(events []trace.Event, device string) (chain []trace.Event) {
	at := slices.IndexFunc(events, func(e trace.Event) bool {
		return e.Device == device && e.State != nil && e.State.To == "RoamingState"
	})
	for i := at; i >= 0; i-- {
		if i == at || events[i].ID == chain[0].Parent {
			chain = slices.Insert(chain, 0, events[i])
		}
	}
	return chain
}

// roamTree begins where the phone first noticed that it should look around. Nobody asked it to.
func roamTree(events []trace.Event, device string) []trace.Event {
	chain := causes(events, device)
	if len(chain) == 0 {
		return nil
	}
	return trace.Tree(events, chain[0].ID)
}

// isDecision picks the reasons for a roam. Android 15 has moved them from the state machine to the service.
func isDecision(e trace.Event, release worldfile.Android) bool {
	class, _, _ := strings.Cut(e.Name, ".")
	deciders := []string{"WifiConnectivityManager", "WifiNetworkSelector", "ThroughputScorer"}
	decides := e.Layer == trace.StateMachine || release == worldfile.Android15 && slices.Contains(deciders, class)
	return decides && !e.Minor && e.State == nil
}

type roamed struct {
	before, after emulator.PhoneStatus
	security      dot11.Security
}

func (r roamed) handover(events []trace.Event) (handover, bool) {
	return findHandover(events, r.after.Name, r.after.AccessPoint, r.security)
}

// Report gives the decisions in full, which the trace's lines scatter or cut.
func (r roamed) Report(events []trace.Event) string {
	report := fmt.Sprintf("%s moved from %s to %s (%s, %d dBm) and is %s. Why:\n",
		r.after.Name, r.before.AccessPoint, r.after.AccessPoint, r.after.BSSID, r.after.Signal, r.after.IP)
	steps := causes(events, r.after.Name)
	if len(steps) > 0 && r.after.Android == worldfile.Android15 {
		// The scores lie beside the chain of causes, each on a branch of its own.
		roam := steps[len(steps)-1]
		steps = slices.DeleteFunc(slices.Clone(events), func(e trace.Event) bool {
			return e.ID > roam.ID || e.Device != roam.Device
		})
	}
	for _, e := range steps {
		if isDecision(e, r.after.Android) {
			report += reason(e)
		}
	}
	if measured, ok := r.handover(events); ok {
		report += "\n" + measured.report()
	}
	return report
}
