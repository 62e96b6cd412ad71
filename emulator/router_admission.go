package emulator

import (
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/sim/air"
	"github.com/wifistack/wifistack/supplicant/hostapd"
)

// Band steering must not lock out a client that 5 GHz cannot serve. So it goes only by a recent
// and usable signal, and gives in after one refusal, since Android counts each against the network.
const (
	steeringMemory             = 30 * time.Second
	steeringSignal   dot11.DBm = -75
	steeringPatience           = 1
)

// configureAdmission sets whom the router keeps out.
func (r *Router) configureAdmission(config *hostapd.Config) {
	ap := &r.desc
	config.MaxStations = ap.MaxClients
	config.Filter = hostapd.MACFilter{
		OnlyAccepted: ap.Allow != nil, Accept: addresses(ap.Allow), Deny: addresses(ap.Deny),
	}
	config.Refuse = r.refuse

	tracking := hostapd.Tracking{Max: frame.MaxAID, MaxAge: steeringMemory}
	steersHere := func(other *Router) bool { return other.steersTo(r) }
	if ap.Frequency.Band() == dot11.Band5GHz && slices.ContainsFunc(r.world.routers, steersHere) {
		config.Tracking = tracking
	}
	if !ap.BandSteering {
		return
	}
	config.Steering = hostapd.Steering{NoAuthIfSeenOn: wlan0, MinSignal: steeringSignal, Patience: steeringPatience}
	if !ap.Hidden { // or else nothing but a probe response would ever tell of it
		config.Steering.NoProbeResponseIfSeenOn = wlan0
	}
	for _, other := range r.world.routers {
		if r.steersTo(other) && other.daemon != nil {
			other.daemon.Track(tracking)
		}
	}
}

func (r *Router) steersTo(other *Router) bool {
	return r.desc.BandSteering && r.desc.SSID == other.desc.SSID && other.desc.Frequency.Band() == dot11.Band5GHz
}

func addresses(clients []worldfile.Client) (macs []dot11.MAC) {
	for _, client := range clients {
		macs = append(macs, client.MAC)
	}
	return macs
}

func (r *Router) refuse(request hostapd.Request) dot11.Status {
	if request == hostapd.Authentication {
		return r.rejectFault(air.Auth)
	}
	return r.rejectFault(air.AssocRequest)
}
