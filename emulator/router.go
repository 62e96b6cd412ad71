package emulator

import (
	"fmt"
	"net/netip"

	"github.com/wifistack/wifistack/emulator/internal/internet"
	"github.com/wifistack/wifistack/emulator/internal/spectrum"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/hal"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/phy"
	"github.com/wifistack/wifistack/kernel/inet"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/air"
	"github.com/wifistack/wifistack/supplicant/hostapd"
)

// Router is an access point: a kernel, a driver, hostapd, dnsmasq and an uplink.
type Router struct {
	*Machine
	desc   worldfile.AccessPoint
	radio  *air.Radio
	module hal.Module
	lan    *lan
	uplink worldfile.Uplink // once it has been changed
	line   *internet.Line   // nil until a packet needs it
	jack   *jack            // nil until it needs the backbone

	// power keeps one switching from overtaking another.
	power  sim.Mutex
	daemon *hostapd.Daemon // nil while the router is off
	unplug func()
	// removed is set once the router has left the world, and its kernel has ended.
	removed bool
}

func (w *World) newRouter(desc worldfile.AccessPoint) (*Router, error) {
	m, err := w.newMachine(desc.Name, Layers{})
	if err != nil {
		return nil, err
	}
	r := &Router{Machine: m, desc: desc, lan: w.lans[desc.SSID]}
	if r.lan == nil {
		w.lansMade++
		r.lan = newLAN(w.lansMade)
		w.lans[desc.SSID] = r.lan
	}
	if desc.Position != nil {
		r.radio = w.newRadio(desc.Name, *desc.Position)
	} else {
		// The golden angle keeps routers of like signal apart on the map.
		const goldenAngle = 2.39996
		r.radio = w.newRadio(desc.Name, worldfile.Position{})
		r.radio.Anchor(desc.Frequency, desc.Signal, goldenAngle*float64(len(w.routers)))
	}
	m.certify(w.regulation, r.describedChannel().Channels())
	m.ip = inet.New(m.host.Kernel(), &m.ns)
	r.module = m.plug(r.radio, desc.BSSID, new(desc.Frequency.Band()))
	return r, m.core.SetCountry(w.country)
}

// AccessPoint returns the router's completed description. Radar may have moved it since: see [Router.Channel].
func (r *Router) AccessPoint() worldfile.AccessPoint { return r.desc }

// Gateway returns the router's IP address, which all routers of its SSID share.
func (r *Router) Gateway() netip.Addr { return r.lan.pool.Gateway().Addr() }

// On reports whether the router is on the air.
func (r *Router) On() bool { return r.daemon != nil && r.daemon.Enabled() }

// awaitsChannel reports whether the router is on, but must make sure of a channel before it beacons.
func (r *Router) awaitsChannel() bool { return r.daemon != nil && r.daemon.AwaitsChannel() }

// Channel returns the channel that the router is on, or would start on.
func (r *Router) Channel() hostapd.Span {
	if r.daemon == nil {
		return r.describedChannel()
	}
	return r.daemon.Channel()
}

func (r *Router) describedChannel() hostapd.Span {
	width := spectrum.Width(r.desc.Width)
	if len(r.desc.Elements) > 0 {
		return frame.Elements(r.desc.Elements).Operation(r.desc.Frequency).Narrowed(width)
	}
	span, _ := phy.Around(r.desc.Frequency, width)
	return span
}

// Stations returns the associated stations, oldest first.
func (r *Router) Stations() []hostapd.Station {
	if !r.On() {
		return nil
	}
	return r.daemon.Stations()
}

// SetPower switches the router on, and waits until it beacons, or off. That is
// a power cut: its stations are not told, and find out from the missing beacons.
//
// On a channel where it has once heard radar, it beacons only after a minute's check, which is not waited for.
func (r *Router) SetPower(on bool) error {
	r.world.sched.Lock(&r.power, r.Name()+"'s switch")
	defer r.power.Unlock()
	if on && r.removed {
		return fmt.Errorf("access point %s has been removed; add it again", r.Name())
	}
	if on && (r.On() || r.awaitsChannel()) {
		return nil
	}
	r.powerOff()
	if !on {
		return nil
	}
	if err := r.powerOn(); err != nil {
		r.powerOff()
		return fmt.Errorf("access point %s: %w", r.Name(), err)
	}
	return nil
}

func (r *Router) powerOn() error {
	if err := r.module.Load(); err != nil {
		return fmt.Errorf("load the driver: %w", err)
	}
	if r.desc.TxPower != 0 {
		if err := r.core.SetTxPower(r.core.Wiphys()[0].Index, r.desc.TxPower); err != nil {
			return err
		}
	}
	err := r.startHostapd()
	if err != nil {
		return err
	}
	return r.startNetwork()
}

func (r *Router) powerOff() {
	if !r.module.Loaded() {
		return
	}
	r.radio.Detach() // first, so that no farewell gets out
	if r.jack != nil {
		_ = r.jack.dev.SetUp(false) // going down cannot fail
	}
	if r.unplug != nil {
		r.unplug()
	}
	r.daemon, r.unplug = nil, nil
	for _, p := range r.host.Processes() {
		if p != r.host.Kernel() {
			p.Kill()
		}
	}
	_ = r.module.Unload() // it fails only if it is not loaded
}
