package warden

import (
	"sync"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/statemachine/hsm"
)

// recoveryDelay gives the daemons and the driver time to end before they are started again.
const recoveryDelay = 2 * time.Second

const (
	defaultState  hsm.Name = "DefaultState"
	disabledState hsm.Name = "DisabledState"
	enabledState  hsm.Name = "EnabledState"
)

var controllerTree = sync.OnceValue(func() *hsm.Tree[*Warden] {
	return hsm.NewTree("ActiveModeWarden", disabledState,
		hsm.State[*Warden]{Name: defaultState, Handle: (*Warden).inDefault},
		hsm.State[*Warden]{Name: disabledState, Parent: defaultState, Moves: []hsm.Name{enabledState}},
		hsm.State[*Warden]{Name: enabledState, Parent: defaultState, Moves: []hsm.Name{disabledState}},
	)
})

const (
	cmdStaStopped       hsm.Command = "CMD_STA_STOPPED"
	cmdAPStopped        hsm.Command = "CMD_AP_STOPPED"
	cmdRecoveryRestart  hsm.Command = "CMD_RECOVERY_RESTART_WIFI"
	cmdRecoveryContinue hsm.Command = "CMD_RECOVERY_RESTART_WIFI_CONTINUE"
	cmdRecoveryDisable  hsm.Command = "CMD_RECOVERY_DISABLE_WIFI"
)

type (
	toggled struct{ Toggles }
	// setAP stops the hotspot if it has none.
	setAP    struct{ hotspot *Hotspot }
	updateAP struct{ config wifi.SoftAPConfiguration }
)

func (toggled) What() string  { return "CMD_WIFI_TOGGLED" }
func (setAP) What() string    { return "CMD_SET_AP" }
func (updateAP) What() string { return "CMD_UPDATE_AP_CONFIG" }

// inDefault handles every message. The two states under it only say whether any manager runs.
func (w *Warden) inDefault(message hsm.Message) bool {
	switch msg := message.(type) {
	case toggled:
		w.applyToggles(msg.Toggles)
	case setAP:
		w.stopSoftAP()
		if msg.hotspot != nil {
			w.startSoftAP(*msg.hotspot)
		}
	case updateAP:
		w.updateSoftAP(msg.config)
	case hsm.Command:
		w.recover(msg)
	}
	switch running := w.client != nil || w.softAP != nil; {
	case running && w.hsm.In(disabledState):
		w.hsm.TransitionTo(enabledState)
	case !running && w.hsm.In(enabledState):
		w.hsm.TransitionTo(disabledState)
	}
	return true
}

func (w *Warden) applyToggles(toggles Toggles) {
	takeOff := toggles.Airplane && !w.toggles.Airplane
	w.toggles = toggles
	if takeOff {
		w.shutdownWifi("airplane mode")
	}
	w.applyRole()
}

// applyRole follows handleStaToggleChangeInEnabledState, and its twin for DisabledState.
func (w *Warden) applyRole() {
	switch role := w.toggles.role(); {
	case role == RoleNone:
		w.stopClient()
	case w.client == nil:
		w.proc.Trace(traceStartClient, "%s", role)
		w.client = newClientModeManager(w, role)
	default:
		w.client.setRole(role)
	}
}

func (w *Warden) recover(command hsm.Command) {
	switch command {
	case cmdRecoveryRestart:
		hotspot := w.interrupted
		if w.softAP != nil && !w.softAP.LocalOnly {
			hotspot = new(w.softAP.Hotspot)
		}
		w.shutdownWifi("to restart it")
		w.interrupted = hotspot
		w.hsm.SendDelayed(cmdRecoveryContinue, recoveryDelay)
	case cmdRecoveryContinue:
		w.log.Info("Recovery in progress, start wifi")
		w.applyRole()
		if hotspot := w.interrupted; hotspot != nil {
			w.startSoftAP(*hotspot)
		}
	case cmdRecoveryDisable:
		w.shutdownWifi("recovery has given up")
	case cmdAPStopped:
		// A client interface that had failed gets another try, now that it would have the chip to itself.
		if w.client == nil && w.softAP == nil {
			w.applyRole()
		}
	}
}

func (w *Warden) shutdownWifi(why string) {
	w.proc.Trace(traceShutdown, "%s", why)
	w.log.Info("Shutting down all mode managers: " + why)
	w.hsm.Remove(cmdRecoveryContinue)
	w.stopClient()
	w.stopSoftAP()
	w.hsm.Remove(cmdAPStopped)
}

func (w *Warden) stopClient() {
	if w.client != nil {
		w.client.stop()
	}
}

func (w *Warden) startSoftAP(hotspot Hotspot) {
	w.interrupted = nil
	w.softAP = newSoftAPManager(w, hotspot)
}

func (w *Warden) updateSoftAP(config wifi.SoftAPConfiguration) {
	switch {
	case w.softAP != nil && !w.softAP.LocalOnly:
		w.softAP.update(config)
	case w.interrupted != nil && !needsRestart(w.interrupted.Config, config):
		w.interrupted.Config = config
	}
}

func (w *Warden) stopSoftAP() {
	w.interrupted = nil
	if w.softAP != nil {
		w.softAP.stop()
	}
}

// onClientStopped is for a manager that has ended, asked to or not.
func (w *Warden) onClientStopped() {
	w.bury(w.client)
	w.client = nil
	w.hsm.Send(cmdStaStopped)
}

func (w *Warden) onSoftAPStopped() {
	w.bury(w.softAP)
	w.softAP = nil
	w.hsm.Send(cmdAPStopped)
}
