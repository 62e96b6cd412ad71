package job

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/worldfile"
)

func routersOf(w *emulator.World, ssid dot11.SSID) []emulator.RouterStatus {
	return slices.DeleteFunc(w.Status().AccessPoints, func(r emulator.RouterStatus) bool {
		return r.SSID != ssid || !r.On
	})
}

// twinForFastTransition gives a lone router with 802.11r its twin before the phone joins, when keys are handed out.
func twinForFastTransition(w *emulator.World, ssid dot11.SSID) error {
	routers := routersOf(w, ssid)
	if len(routers) != 1 {
		return nil
	}
	router, err := w.Router(routers[0].Name)
	if err == nil && router.AccessPoint().FastTransition {
		_, err = addTwin(w, routers[0])
	}
	return err
}

// twoRouters returns the phone's router and the network's farthest from it, which it sets up if there is none.
func twoRouters(
	w *emulator.World, phone emulator.PhoneStatus, ssid dot11.SSID,
) (own, other emulator.RouterStatus, err error) {
	routers := routersOf(w, phone.SSID)
	at := slices.IndexFunc(routers, func(r emulator.RouterStatus) bool { return r.BSSID == phone.BSSID })
	if at < 0 {
		return own, other, fmt.Errorf("%s did not stay with a router of %s", phone.Name, ssid)
	}
	own = routers[at]
	if others := slices.Delete(routers, at, at+1); len(others) > 0 {
		distance := func(r emulator.RouterStatus) float64 {
			return math.Hypot(r.Position.X-own.Position.X, r.Position.Y-own.Position.Y)
		}
		return own, slices.MaxFunc(others, func(a, b emulator.RouterStatus) int {
			return cmp.Compare(distance(a), distance(b))
		}), nil
	}
	other, err = addTwin(w, own)
	return own, other, err
}

// addTwin sets up a router of the same network, on another channel and some way off.
func addTwin(w *emulator.World, own emulator.RouterStatus) (emulator.RouterStatus, error) {
	router, err := w.Router(own.Name)
	if err != nil {
		return emulator.RouterStatus{}, err
	}
	twin := router.AccessPoint().Twin()
	twin.Name, twin.Channel = own.Name+"-2", otherChannel(own.Frequency)
	twin.Position = &worldfile.Position{X: own.Position.X + twinDistance, Y: own.Position.Y}
	if _, err := w.Radio(twin.Name); err == nil {
		twin.Name = "" // it is taken, so the world makes one up
	}
	added, err := w.AddAccessPoint(twin)
	if err != nil {
		return emulator.RouterStatus{}, err
	}
	return emulator.RouterStatus{Name: added.Name(), Position: *twin.Position}, nil
}

func otherChannel(taken dot11.Freq) dot11.Channel {
	if taken == dot11.Channel(11).Freq(dot11.Band2GHz) {
		return 1
	}
	return 11
}
