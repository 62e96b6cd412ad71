package statemachine

import (
	"fmt"
	"io"
	"sync"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/statemachine/hsm"
)

const (
	// reenableDelay is how long Wi-Fi stays off at least, for the driver's sake.
	reenableDelay = 500 * time.Millisecond
	// idleDelay is how long the screen is off before Wi-Fi may sleep.
	idleDelay = 15 * time.Minute
)

// Settings is what a [WifiController] goes by. Keeping them across a restart is
// the caller's job.
type Settings struct {
	WifiEnabled bool
	// ScanAlwaysAvailable keeps scanning possible while Wi-Fi is off or asleep.
	ScanAlwaysAvailable bool
	SleepPolicy         wifi.SleepPolicy
	ScreenOff           bool
	Plugged             bool
}

// WifiController decides which mode a [WifiStateMachine] is to be in, and shares
// its thread. Its methods never wait.
type WifiController struct {
	sm       *hsm.Machine[*WifiController]
	machine  *WifiStateMachine
	settings Settings
	hotspot  *wifi.APConfiguration // nil unless one is wanted
	// enableAfter is the earliest time to leave ApStaDisabledState.
	enableAfter time.Duration
	// idle is set once the sleep policy has allowed sleep for idleDelay.
	idle, idleTimerSet bool
}

// The controller's states.
const (
	apStaDisabledState       hsm.Name = "ApStaDisabledState"
	staDisabledWithScanState hsm.Name = "StaDisabledWithScanState"
	apEnabledState           hsm.Name = "ApEnabledState"
	staEnabledState          hsm.Name = "StaEnabledState"
	deviceActiveState        hsm.Name = "DeviceActiveState"
	deviceInactiveState      hsm.Name = "DeviceInactiveState"
	scanOnlyLockHeldState    hsm.Name = "ScanOnlyLockHeldState"
	noLockHeldState          hsm.Name = "NoLockHeldState"
)

// The controller's messages.
const (
	cmdWifiToggled    hsm.Command = "CMD_WIFI_TOGGLED"
	cmdDeferredToggle hsm.Command = "CMD_DEFERRED_TOGGLE"
	cmdScanAlways     hsm.Command = "CMD_SCAN_ALWAYS_MODE_CHANGED"
	cmdSetAP          hsm.Command = "CMD_SET_AP"
	cmdAPStartFailure hsm.Command = "CMD_AP_START_FAILURE"
	cmdScreenOn       hsm.Command = "CMD_SCREEN_ON"
	cmdScreenOff      hsm.Command = "CMD_SCREEN_OFF"
	cmdBatteryChanged hsm.Command = "CMD_BATTERY_CHANGED"
	cmdSleepPolicy    hsm.Command = "CMD_SLEEP_POLICY_CHANGED"
	cmdDeviceIdle     hsm.Command = "CMD_DEVICE_IDLE"
)

type controllerState = hsm.State[*WifiController]

var controllerTree = sync.OnceValue(func() *hsm.Tree[*WifiController] {
	return hsm.NewTree("WifiController", apStaDisabledState,
		controllerState{Name: defaultState, Handle: (*WifiController).defaultMessage},
		controllerState{
			Name: apStaDisabledState, Parent: defaultState,
			Moves: []hsm.Name{deviceActiveState, staDisabledWithScanState, apEnabledState},
			Enter: (*WifiController).enterDisabled, Handle: (*WifiController).disabledMessage,
		},
		controllerState{
			Name: staDisabledWithScanState, Parent: defaultState, Enter: setsMode(modeScanWithWifiOff),
			Moves: []hsm.Name{deviceActiveState, apStaDisabledState, apEnabledState},
		},
		controllerState{
			Name: apEnabledState, Parent: defaultState,
			Moves: []hsm.Name{deviceActiveState, apStaDisabledState, staDisabledWithScanState},
			Enter: (*WifiController).startHotspot, Handle: (*WifiController).apEnabledMessage,
		},
		controllerState{
			Name: staEnabledState, Parent: defaultState, Exit: (*WifiController).wake,
			Moves: []hsm.Name{apStaDisabledState, staDisabledWithScanState, apEnabledState},
		},
		controllerState{
			Name: deviceActiveState, Parent: staEnabledState, Enter: (*WifiController).enterActive,
			Moves: []hsm.Name{scanOnlyLockHeldState, noLockHeldState},
		},
		controllerState{
			Name: deviceInactiveState, Parent: staEnabledState,
			Moves: []hsm.Name{deviceActiveState, scanOnlyLockHeldState, noLockHeldState},
		},
		controllerState{Name: scanOnlyLockHeldState, Parent: deviceInactiveState, Enter: setsMode(modeScanOnly)},
		controllerState{Name: noLockHeldState, Parent: deviceInactiveState, Enter: setsMode(modeDriverStopped)},
	)
})

func setsMode(wanted mode) func(*WifiController) {
	return func(c *WifiController) { c.machine.setMode(wanted) }
}

// NewController takes charge of m, and brings it to what the settings ask for.
func NewController(m *WifiStateMachine, settings Settings) *WifiController {
	c := &WifiController{machine: m, settings: settings}
	m.screenOn = !settings.ScreenOff
	c.sm = controllerTree().Start(m.proc, m.loop, c)
	m.softAP.stands = func(config *wifi.APConfiguration) bool { return config == c.hotspot }
	m.softAP.gaveUp = func() {
		c.hotspot = nil
		c.sm.Send(cmdAPStartFailure)
	}
	c.sm.Send(cmdWifiToggled)
	return c
}

// State returns the innermost active state, such as DeviceActiveState.
func (c *WifiController) State() hsm.Name { return c.sm.Current() }

// SetWifiEnabled is the Wi-Fi switch. Switching on ends the hotspot.
func (c *WifiController) SetWifiEnabled(enabled bool) {
	c.settings.WifiEnabled = enabled
	if enabled {
		c.hotspot = nil
	}
	c.sm.Send(cmdWifiToggled)
}

// StartSoftAP starts the hotspot, or restarts it. Wi-Fi is off until the hotspot
// stops or fails.
func (c *WifiController) StartSoftAP(config wifi.APConfiguration) {
	c.hotspot = &config
	c.sm.Send(cmdSetAP)
}

// StopSoftAP ends the hotspot, if there is one. One that is still starting is never announced.
func (c *WifiController) StopSoftAP() {
	c.hotspot = nil
	c.sm.Send(cmdSetAP)
}

// SetScanAlwaysAvailable changes [Settings.ScanAlwaysAvailable].
func (c *WifiController) SetScanAlwaysAvailable(available bool) {
	c.settings.ScanAlwaysAvailable = available
	c.sm.Send(cmdScanAlways)
}

// SetSleepPolicy says when Wi-Fi may sleep.
func (c *WifiController) SetSleepPolicy(policy wifi.SleepPolicy) {
	c.settings.SleepPolicy = policy
	c.sm.Send(cmdSleepPolicy)
}

// SetScreenOn reports the state of the screen.
func (c *WifiController) SetScreenOn(on bool) {
	c.settings.ScreenOff = !on
	if on {
		c.wake()
		c.sm.Send(cmdScreenOn)
	} else {
		c.sm.Send(cmdScreenOff)
	}
	c.machine.setScreenOn(on)
}

// SetPlugged reports whether a charger is connected.
func (c *WifiController) SetPlugged(plugged bool) {
	if plugged != c.settings.Plugged {
		c.settings.Plugged = plugged
		c.sm.Send(cmdBatteryChanged)
	}
}

// Dump writes the controller's part of dumpsys wifi.
func (c *WifiController) Dump(w io.Writer) {
	c.sm.Dump(w)
	fmt.Fprintf(w, "mScreenOff %t\nmDeviceIdle %t\nmPlugged %t\nmIdleMillis %d\nmSleepPolicy %s\n",
		c.settings.ScreenOff, c.idle, c.settings.Plugged, idleDelay.Milliseconds(), c.settings.SleepPolicy)
}

// defaultMessage goes to the state that the settings call for, whichever changed.
func (c *WifiController) defaultMessage(message hsm.Message) bool {
	c.idle = c.idle || message == cmdDeviceIdle
	c.applySleepPolicy()
	if wanted := c.wantedState(); wanted != c.sm.Current() {
		c.sm.TransitionTo(wanted)
	}
	return true
}

func (c *WifiController) wantedState() hsm.Name {
	switch s := c.settings; {
	case c.hotspot != nil:
		return apEnabledState
	case !s.WifiEnabled && s.ScanAlwaysAvailable:
		return staDisabledWithScanState
	case !s.WifiEnabled:
		return apStaDisabledState
	case !c.idle:
		return deviceActiveState
	case s.ScanAlwaysAvailable:
		return scanOnlyLockHeldState
	}
	return noLockHeldState
}

func (c *WifiController) applySleepPolicy() {
	s := c.settings
	maySleep := s.SleepPolicy == wifi.SleepWhenScreenOff || s.SleepPolicy == wifi.SleepNeverWhilePlugged && !s.Plugged
	switch {
	case !s.ScreenOff || !maySleep || !c.sm.In(staEnabledState):
		c.wake()
	case !c.idleTimerSet:
		c.idleTimerSet = true
		c.sm.SendDelayed(cmdDeviceIdle, idleDelay)
	}
}

func (c *WifiController) wake() {
	c.idle, c.idleTimerSet = false, false
	c.sm.Remove(cmdDeviceIdle)
}

func (c *WifiController) enterActive() {
	c.machine.setMode(modeConnect)
	c.applySleepPolicy()
}

func (c *WifiController) enterDisabled() {
	if c.machine.mode != modeOff {
		c.enableAfter = c.machine.proc.Now() + reenableDelay
	}
	c.machine.setMode(modeOff)
}

func (c *WifiController) disabledMessage(hsm.Message) bool {
	wait := c.enableAfter - c.machine.proc.Now()
	if wait <= 0 || c.wantedState() == apStaDisabledState {
		return false
	}
	c.sm.Remove(cmdDeferredToggle)
	c.sm.SendDelayed(cmdDeferredToggle, wait)
	return true
}

func (c *WifiController) startHotspot() {
	c.machine.softAP.wanted = c.hotspot
	c.machine.setMode(modeSoftAP)
}

func (c *WifiController) apEnabledMessage(message hsm.Message) bool {
	if message != cmdSetAP || c.hotspot == nil {
		return false
	}
	c.startHotspot()
	return true
}
