package emulator

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/supplicant/hostapd"
)

// pullTimeout is short enough that a router gives up on a key holder, after four
// attempts, before the station gives up on the router.
const pullTimeout = 20 * time.Millisecond

// configureRoaming sets up 802.11k, v and r. The routers of an SSID are one mobility domain, and push keys to
// each other. One that was off, or is added later, asks for a key by broadcast, and so needs no introduction.
func (r *Router) configureRoaming(config *hostapd.Config) error {
	ap := &r.desc
	config.NeighborReports, config.BSSTransition = ap.NeighborReports, ap.BSSTransition
	if _, imported := frame.Elements(ap.Elements).MobilityDomain(); !ap.FastTransition && !imported {
		return nil
	}
	config.AddFastTransition()
	domain := frame.ShortSSID(ap.SSID)
	config.FT = hostapd.FastTransition{Domain: [2]byte{byte(domain >> 8), byte(domain)}, GenerateLocal: true}
	if ap.Security == dot11.WPA2 || !ap.Joinable() {
		return nil
	}
	wire, err := r.wired()
	if err != nil {
		return err
	}
	// Only routers with the same credentials trust each other, so an evil twin gets no keys.
	key := sha256.Sum256(fmt.Appendf(nil, "%d %q", r.world.sched.Seed(), []string{
		string(ap.SSID), ap.Passphrase, ap.RADIUS.Domain, string(ap.RADIUS.Certificate), ap.RADIUS.ServerCert.Text,
	}))
	config.FT.Wire, config.FT.Push, config.FT.PullTimeout = wire.dev, true, pullTimeout
	config.FT.R0KeyHolders = []hostapd.R0KeyHolder{{Addr: dot11.Broadcast(), ID: "*", Key: key}}
	config.FT.R1KeyHolders = []hostapd.R1KeyHolder{{Key: key}}
	return nil
}

// Steer has the router of a phone ask it to move to another, with a BSS transition request. It does not
// wait: the phone may scan first, and may refuse. As for [World.RadarAt], a machine's radio can stand for the phone.
func (w *World) Steer(step worldfile.Steer) error {
	to, err := w.Router(step.To)
	if err != nil {
		return err
	}
	from, addr, err := w.routerOf(step.Device)
	switch {
	case err != nil:
		return err
	case to == from:
		return fmt.Errorf("%s has already joined %s; steer it to another access point", step.Device, to.Name())
	case to.desc.SSID != from.desc.SSID:
		return fmt.Errorf("%s is in another network than %s; steer to an access point with the same ssid",
			to.Name(), from.Name())
	case !to.On():
		return fmt.Errorf("access point %s is off; switch it on first", to.Name())
	}
	err = from.daemon.RequestTransition(addr, to.daemon, step.Disassociate)
	switch {
	case errors.Is(err, hostapd.ErrNoBSSTransition):
		return fmt.Errorf("access point %s: %w; give it bss_transition: true", from.Name(), err)
	case errors.Is(err, hostapd.ErrStationNoBSSTransition):
		return fmt.Errorf("%s: %w; deauthenticate it instead", step.Device, err)
	}
	return err
}
