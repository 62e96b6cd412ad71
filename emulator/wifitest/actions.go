package wifitest

import (
	"io"
	"slices"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/scenario"
	"github.com/wifistack/wifistack/emulator/shell"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/manager"
)

// Phone returns the phone with that name, or the first one for "".
func (w *World) Phone(name string) *emulator.Phone {
	w.tb.Helper()
	phone, err := w.World.Phone(name)
	w.must(err)
	return phone
}

// Router returns the router of the access point with that name.
func (w *World) Router(name string) *emulator.Router {
	w.tb.Helper()
	router, err := w.World.Router(name)
	w.must(err)
	return router
}

// Wifi returns the first phone's WifiManager, which may do anything.
func (w *World) Wifi() *manager.Manager {
	w.tb.Helper()
	return w.Phone("").Wifi()
}

// Scan has the first phone scan, and returns the results.
func (w *World) Scan() []wifi.ScanResult {
	w.tb.Helper()
	results, err := w.Wifi().Scan(w.limit)
	w.must(err)
	return results
}

// Join has the first phone join a network, with the passphrase or as the first user
// that the world gives it, and returns once it has an address.
func (w *World) Join(ssid dot11.SSID) wifi.Info {
	w.tb.Helper()
	routers := w.Routers()
	i := slices.IndexFunc(routers, func(r *emulator.Router) bool { return r.AccessPoint().SSID == ssid })
	if i < 0 {
		w.tb.Fatalf("no access point has the SSID \"%s\"; for any other network use Wifi().Join", ssid)
	}
	config, err := w.Configuration(routers[i].AccessPoint().Network())
	w.must(err)
	info, err := w.Wifi().Join(config, w.limit)
	w.must(err)
	return info
}

// AwaitInternet returns once the first phone finds that behind its network, as for [worldfile.ExpectInternet].
func (w *World) AwaitInternet(state worldfile.Internet) {
	w.tb.Helper()
	w.Play(worldfile.ExpectInternet{State: state, Watch: worldfile.Watch{Within: w.limit}})
}

// Shell runs a line in the first phone's shell, and returns what it printed.
func (w *World) Shell(line string) string {
	w.tb.Helper()
	out, err := shell.Run(w.Phone(""), line)
	w.must(err)
	return out
}

// Ctl changes the world with the words of `wifistack ctl`, such as "move phone 30,0".
func (w *World) Ctl(line string) {
	w.tb.Helper()
	words, err := shell.Split(line)
	w.must(err)
	control, err := worldfile.ParseControl(words)
	w.must(err)
	w.must(w.Apply(control, io.Discard))
}

// Inject makes something go wrong, at once or whenever the fault's rule says.
func (w *World) Inject(fault worldfile.Fault) {
	w.tb.Helper()
	w.must(w.World.Inject(fault))
}

// Play carries out the steps of a scenario. Without any, it plays those of the world's file.
func (w *World) Play(actions ...worldfile.Action) {
	w.tb.Helper()
	steps := w.desc.Steps
	if len(actions) > 0 {
		steps = nil
	}
	for _, action := range actions {
		steps = append(steps, worldfile.Step{Action: action})
	}
	w.must(scenario.Play(w.tb.Context(), w.World, steps, io.Discard))
}

// Until lets the world run until done reports true. It asks every 10 ms of virtual time.
func (w *World) Until(what string, done func() bool) {
	w.tb.Helper()
	for deadline := w.Now() + w.limit; !done(); w.Sleep(10 * time.Millisecond) {
		if w.Now() >= deadline {
			w.tb.Fatalf("waited %v for %s", w.limit, what)
		}
	}
}
