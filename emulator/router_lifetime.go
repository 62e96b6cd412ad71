package emulator

import (
	"fmt"
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/sim/air"
)

// AddAccessPoint sets up another router, and switches it on unless it is disabled.
func (w *World) AddAccessPoint(ap worldfile.AccessPoint) (*Router, error) {
	desc := w.desc
	desc.AccessPoints, desc.Steps = append(slices.Clone(desc.AccessPoints), ap), nil
	desc, err := desc.Complete()
	if err != nil {
		return nil, err
	}
	ap = desc.AccessPoints[len(desc.AccessPoints)-1]
	if w.isTaken(ap.Name) {
		return nil, fmt.Errorf("the name %s is taken; choose another", ap.Name)
	}
	router, err := w.newRouter(ap)
	if err != nil {
		return nil, err
	}
	w.desc, w.routers = desc, append(w.routers, router)
	if err := router.SetPower(!ap.Disabled); err != nil {
		w.remove(router)
		return nil, err
	}
	return router, nil
}

// RemoveAccessPoint switches a router off and takes it out of the world, with the settings of its links.
func (w *World) RemoveAccessPoint(name string) error {
	router, err := w.Router(name)
	if err != nil {
		return err
	}
	w.remove(router)
	return nil
}

func (w *World) remove(router *Router) {
	w.forget(router)
	_ = router.SetPower(false) // going off cannot fail
	router.removed = true
	router.host.Shutdown()
	w.releaseLAN(router.lan)
	w.remember(departure{router.desc.SSID, router.desc.Passphrase})
}

func (w *World) forget(router *Router) {
	w.routers = slices.DeleteFunc(w.routers, func(other *Router) bool { return other == router })
	w.forgetRadio(router.radio)
	w.releaseRADIUS(router)
	if router.jack != nil {
		router.jack.detach()
		router.jack = nil
	}
	delete(w.owners, router.desc.BSSID)
	w.desc.AccessPoints = nil
	for _, other := range w.routers {
		if other.desc.Colocated == router.Name() {
			other.desc.Colocated = ""
		}
		w.desc.AccessPoints = append(w.desc.AccessPoints, other.desc)
	}
}

// forgetRadio is for a radio that leaves the world.
func (w *World) forgetRadio(radio *air.Radio) {
	delete(w.radios, radio.Name())
	w.endWalk(radio)
	for _, other := range w.radios {
		radio.ResetLink(other)
	}
}

// departure is the network of a router that was removed.
type departure struct {
	ssid       dot11.SSID
	passphrase string
}

// rememberedDepartures is how many networks can come back to the subnet, the leases and the hashed passphrase that
// they had. Those that the world began with keep their subnets and leases in any case.
const rememberedDepartures = 4

// remember notes a departure, and lets go of what was kept for the oldest.
func (w *World) remember(latest departure) {
	w.departures = slices.DeleteFunc(w.departures, func(d departure) bool { return d == latest })
	w.departures = append(w.departures, latest)
	if len(w.departures) <= rememberedDepartures {
		return
	}
	oldest := w.departures[0]
	w.departures = slices.Delete(w.departures, 0, 1)
	wanted := slices.Clone(w.departures)
	for _, router := range w.routers {
		wanted = append(wanted, departure{router.desc.SSID, router.desc.Passphrase})
	}
	if !slices.Contains(wanted, oldest) {
		w.psks.Forget(oldest.passphrase, oldest.ssid)
	}
	named := slices.ContainsFunc(wanted, func(d departure) bool { return d.ssid == oldest.ssid })
	if l := w.lans[oldest.ssid]; l != nil && !named && !l.original {
		delete(w.lans, oldest.ssid)
	}
}
