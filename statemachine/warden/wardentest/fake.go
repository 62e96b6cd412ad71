// Package wardentest has a working fake of ActiveModeWarden and all below it, on which Android 15's service or an
// app can be tested, and the suite that both it and the real one pass.
package wardentest

import (
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/native/wifinative"
	"github.com/wifistack/wifistack/native/wifinative/wifinativetest"
	"github.com/wifistack/wifistack/service/scanning"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/statemachine/clientmode"
	"github.com/wifistack/wifistack/statemachine/clientmode/clientmodetest"
	"github.com/wifistack/wifistack/statemachine/warden"
)

const restartTime = 2 * time.Second

// AccessPoint is a router within the phone's range. Each lends the address 10.1.0.2/16.
type AccessPoint = clientmodetest.AccessPoint

// Surroundings is what a test can do to the phone from outside.
type Surroundings interface {
	clientmodetest.Surroundings
	// JoinHotspot has another device, which knows the passphrase, join the hotspot if it is on the air.
	JoinHotspot(client dot11.MAC)
	LeaveHotspot(client dot11.MAC)
	// FailHotspot takes the hotspot off the air.
	FailHotspot()
}

// State is what a [Fake] has been told.
type State struct {
	Toggles                         warden.Toggles
	ScreenOn, PowerSave, LowLatency bool
	Country                         dot11.Country
	MaxTxPower                      dot11.DBm
	// Targets lists the networks that it was asked to join, and Restarts the reasons for its restarts.
	Targets  []clientmode.Target
	Restarts []string
	// Hotspot is nil unless one is on the air.
	Hotspot *warden.Hotspot
}

// Fake is a wifiservice.Warden with no state machine and no daemon under it. It is its own [Surroundings].
type Fake struct {
	// State is for reading.
	State State

	loop     *sim.Loop
	listener warden.Listener
	// radio only scans.
	radio    *wifinativetest.Native
	iface    wifinative.Iface
	inRange  []AccessPoint
	deadDHCP bool

	role      warden.Role
	wifiState wifi.State
	mode      *clientmodetest.Fake // nil unless the role is primary
	softAP    softAP
	// restart is pending while Wi-Fi is off for one, and interrupted is the hotspot that it will bring back.
	restart     *sim.Timer
	interrupted *warden.Hotspot
}

// NewFake returns a fake with everything off, which lives in p. loop is the Wi-Fi thread.
func NewFake(p *sim.Process, loop *sim.Loop, listener warden.Listener, inRange ...AccessPoint) *Fake {
	f := &Fake{
		loop: loop, listener: listener, radio: wifinativetest.NewNative(p, loop, inRange...),
		inRange: slices.Clone(inRange), role: warden.RoleNone, wifiState: wifi.StateDisabled,
	}
	f.restart = loop.NewTimer(f.resume)
	f.softAP = softAP{state: wifi.APDisabled, idle: loop.NewTimer(f.stopHotspot)}
	return f
}

// SetToggles implements wifiservice.Warden.
func (f *Fake) SetToggles(toggles warden.Toggles) {
	f.loop.Post(func() {
		takeOff := toggles.Airplane && !f.State.Toggles.Airplane
		f.State.Toggles = toggles
		if takeOff {
			f.restart.Stop()
			f.interrupted = nil
			f.setRole(warden.RoleNone)
			f.stopHotspot()
		}
		f.followToggles()
	})
}

func (f *Fake) followToggles() {
	switch {
	case f.State.Toggles.Wifi:
		f.setRole(warden.RolePrimary)
	case f.State.Toggles.ScanOnly:
		f.setRole(warden.RoleScanOnly)
	default:
		f.setRole(warden.RoleNone)
	}
}

func (f *Fake) setRole(role warden.Role) {
	if role == f.role {
		return
	}
	if f.role == warden.RoleNone {
		f.iface, _ = f.radio.SetupInterfaceForClientInScanMode(func(wifinative.InterfaceEvent) {}) // it has room
	}
	radio, _ := f.radio.DeviceWiphyCapabilities(f.iface) // the interface exists
	state := wifi.StateDisabled
	if mode := f.mode; mode != nil {
		f.setWifiState(wifi.StateDisabling)
		f.mode = nil
		mode.Stop()
	}
	if role == warden.RolePrimary {
		f.setWifiState(wifi.StateEnabling)
		f.mode = clientmodetest.NewFake(f.loop, f.listener, f.inRange...)
		f.mode.SetDHCP(!f.deadDHCP)
		f.State.PowerSave, state = true, wifi.StateEnabled
	}
	f.role = role
	f.listener.OnRoleChanged(role, radio)
	if role == warden.RoleNone {
		f.radio.TeardownInterface(f.iface)
		f.State.LowLatency = false
	}
	f.setWifiState(state)
}

func (f *Fake) setWifiState(state wifi.State) {
	if previous := f.wifiState; state != previous {
		f.wifiState = state
		f.listener.OnWifiStateChanged(state, previous)
	}
}

// Restart implements wifiservice.Warden. A test may call it too, to stand for a daemon's death.
func (f *Fake) Restart(why string) {
	f.loop.Post(func() {
		f.State.Restarts = append(f.State.Restarts, why)
		if hotspot := f.State.Hotspot; hotspot != nil && !hotspot.LocalOnly {
			f.interrupted = hotspot
		}
		f.setRole(warden.RoleNone)
		f.stopHotspot()
		f.restart.Reset(restartTime)
	})
}

func (f *Fake) resume() {
	f.followToggles()
	if hotspot := f.interrupted; hotspot != nil {
		f.interrupted = nil
		f.startHotspot(*hotspot)
	}
}

// Scanner implements wifiservice.Warden.
func (f *Fake) Scanner() scanning.Wificond { return f.radio.Scanner() }

// SetCountryCode implements wifiservice.Warden.
func (f *Fake) SetCountryCode(country dot11.Country) error {
	f.State.Country = country
	return nil
}

// SetMaxTxPower implements wifiservice.Warden.
func (f *Fake) SetMaxTxPower(limit dot11.DBm) error {
	f.State.MaxTxPower = limit
	return nil
}

// SetLowLatencyMode implements wifiservice.Warden.
func (f *Fake) SetLowLatencyMode(enable bool) error {
	if enable && f.role == warden.RoleNone && f.State.Hotspot == nil {
		return errWifiOff
	}
	f.State.LowLatency = enable
	return nil
}

// SetScreenOn implements wifiservice.Warden.
func (f *Fake) SetScreenOn(on bool) { f.State.ScreenOn = on }

// Dump implements wifiservice.Warden.
func (f *Fake) Dump(out io.Writer) {
	fmt.Fprintf(out, "Dump of WifiActiveModeWarden (a fake)\nmRole: %s\n", f.role)
	if f.mode != nil {
		f.mode.Dump(out)
	}
}
