package statemachine

import (
	"errors"
	"time"

	"go.uber.org/zap"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/native"
	"github.com/wifistack/wifistack/statemachine/hsm"
)

const (
	restartDelay = 5 * time.Second
	// After startRetries the state is UNKNOWN, and the tries come slowRestartDelay apart.
	startRetries     = 5
	slowRestartDelay = 20 * time.Second
	stopTimeout      = 5 * time.Second
	// statusInterval is how often the supplicant is asked how it is. Only a
	// command shows that it hangs.
	statusInterval = 30 * time.Second
)

// clearLeftovers ends what an earlier system_server left running. All of that
// needs the driver, which InitialState then unloads.
func (m *WifiStateMachine) clearLeftovers() {
	if m.native.IsDriverLoaded() {
		m.native.StopDHCP()
		m.warn("kill the supplicant", m.native.KillSupplicant())
		m.stopAccessPoint()
	}
}

func (m *WifiStateMachine) enterInitial() {
	if m.native.IsDriverLoaded() {
		m.warn("unload the driver", m.native.UnloadDriver())
	}
	if !m.mode.needsSupplicant() {
		m.startFailures = 0
	}
	if !m.mode.showsWifiOn() {
		m.setWifiState(wifi.StateDisabled)
	}
	switch {
	case m.mode == modeOff:
	case m.startFailures == 0:
		m.sm.Send(cmdSetMode)
	case m.startFailures <= startRetries:
		m.sm.SendDelayed(cmdStartSupplicant, restartDelay)
	default:
		if m.mode.showsWifiOn() {
			m.setWifiState(wifi.StateUnknown)
		}
		m.sm.SendDelayed(tick(cmdStartSupplicant), slowRestartDelay)
	}
}

func (m *WifiStateMachine) initialCommand(command hsm.Command) bool {
	switch {
	case command != cmdSetMode && command != cmdStartSupplicant:
		return false
	case m.mode.needsSupplicant():
		m.startSupplicant()
	case m.mode == modeOff || m.startFailures > 0:
		m.sm.TransitionTo(initialState) // ends the tries, and answers the requests that waited for them
	case m.mode == modeSoftAP && m.softAP.wanted != nil && m.softAP.stands(m.softAP.wanted):
		m.sm.TransitionTo(softAPStartingState)
	}
	return true
}

func (m *WifiStateMachine) startSupplicant() {
	step, err := "load the driver", m.native.LoadDriver()
	if err == nil {
		step, err = "start the supplicant", m.native.StartSupplicant()
	}
	if err != nil {
		m.warn(step, err)
		m.startFailures++
		m.sm.TransitionTo(initialState)
		return
	}
	if m.mode.showsWifiOn() && m.wifiState != wifi.StateUnknown {
		m.setWifiState(wifi.StateEnabling)
	}
	m.sm.TransitionTo(supplicantStartingState)
}

func (m *WifiStateMachine) enterSupplicantStarting() {
	err := m.native.StartMonitoring(m.onEvent)
	if err != nil {
		m.warn("reach the supplicant", err)
		m.abandonStart()
	}
}

func (m *WifiStateMachine) supplicantStartingEvent(e native.Event) bool {
	if _, connected := e.(native.SupplicantConnectedEvent); !connected {
		return false
	}
	err := m.initializeSupplicant()
	if err != nil {
		m.warn("set up the supplicant", err)
		m.abandonStart()
		return true
	}
	m.startFailures = 0
	m.showMode()
	m.listener.SupplicantConnectionChanged(true)
	m.goToDriverStarted()
	return true
}

func (m *WifiStateMachine) abandonStart() {
	m.killSupplicant()
	m.startFailures++
	m.sm.TransitionTo(initialState)
}

func (m *WifiStateMachine) initializeSupplicant() (err error) {
	m.info.MAC, err = m.native.MACAddress()
	if err != nil {
		return err
	}
	// The framework picks the networks, so the supplicant is not to rejoin by
	// itself. For WPA3 it may use either way to derive the password element.
	err = errors.Join(m.store.allowSaving(), m.native.SetAutoConnect(false), m.native.Set("sae_pwe", "2"))
	if err != nil {
		return err
	}
	if m.store.readOnly {
		m.log().Warn("no change to the networks will be saved", zap.Error(native.ErrReadOnlyConfig))
	}
	m.info.SupplicantState = wifi.SupplicantDisconnected
	m.join = joinState{}
	err = m.store.load()
	if err != nil {
		return err
	}
	m.warn("enable the networks that were saved during a join", m.store.unpark())
	return nil
}

// showMode tells apps whether Wi-Fi is on, while the supplicant runs either way.
func (m *WifiStateMachine) showMode() {
	switch on := m.mode.showsWifiOn(); {
	case on && m.wifiState != wifi.StateEnabled:
		m.setWifiState(wifi.StateEnabling)
		m.setWifiState(wifi.StateEnabled)
	case !on && m.wifiState != wifi.StateDisabled:
		m.setWifiState(wifi.StateDisabling)
		m.setWifiState(wifi.StateDisabled)
	}
}

func (m *WifiStateMachine) enterSupplicantStarted() {
	m.sm.SendDelayed(tick(cmdCheckStatus), statusInterval)
}

func (m *WifiStateMachine) supplicantStartedCommand(command hsm.Command) bool {
	switch command {
	case cmdSetMode:
		if m.mode.needsSupplicant() {
			m.showMode()
		} else {
			m.sm.TransitionTo(supplicantStoppingState)
		}
	case cmdCheckStatus:
		m.sm.SendDelayed(tick(cmdCheckStatus), statusInterval)
		m.checkStatus()
	case cmdReenableNetworks:
		m.reenableNetworks()
	case cmdRecover:
		m.restart("the driver does not respond")
	default:
		return false
	}
	return true
}

// checkStatus makes up for events that were lost, by queueing what they would have said.
func (m *WifiStateMachine) checkStatus() {
	status, err := m.native.StatusNoEvents()
	if err != nil {
		m.warn("read the supplicant's status", err)
		m.restart("the supplicant gives no status")
		return
	}
	down, completed := status.State == native.StateInterfaceDisabled, status.State == native.StateCompleted
	switch {
	case down && m.sm.In(driverStartedState), status.State < native.StateAuthenticating && m.sm.In(l2ConnectedState):
		m.onEvent(native.StateChangeEvent{State: status.State, NetworkID: native.NoNetwork})
	case completed && m.sm.In(disconnectedState):
		m.onEvent(native.ConnectedEvent{BSSID: status.BSSID, NetworkID: status.NetworkID})
		m.onEvent(native.StateChangeEvent{
			State: status.State, NetworkID: status.NetworkID, BSSID: status.BSSID, SSID: status.SSID,
		})
	}
}

func (m *WifiStateMachine) supplicantStartedEvent(e native.Event) bool {
	switch e := e.(type) {
	case native.SupplicantDisconnectedEvent:
		m.restart("lost the supplicant")
	case native.DriverHungEvent:
		m.restart("the driver hangs")
	case native.StateChangeEvent:
		m.setSupplicantState(wifi.SupplicantState(e.State))
	case native.NetworkAddedEvent:
		m.networkAdded(wifi.NetworkID(e.NetworkID))
	case native.NetworkRemovedEvent:
		// A supplicant that is exiting says this of every network, but then no longer answers.
		if m.store.find(wifi.NetworkID(e.NetworkID)) != nil {
			m.refreshNetworks()
		}
	default:
		return false
	}
	return true
}

// restart ends the supplicant and, in InitialState, the driver, and starts both again after a pause.
func (m *WifiStateMachine) restart(why string) {
	m.log().Error("restarting Wi-Fi", zap.String("why", why))
	m.proc.Trace(traceRestart, "%s", why)
	m.startFailures = 1
	m.supplicantGone()
}

func (m *WifiStateMachine) supplicantGone() {
	m.killSupplicant()
	m.setSupplicantState(wifi.SupplicantUninitialized)
	m.listener.SupplicantConnectionChanged(false)
	m.setWifiState(wifi.StateDisabled)
	m.sm.TransitionTo(initialState)
}

func (m *WifiStateMachine) killSupplicant() {
	m.native.StopMonitoring()
	m.warn("kill the supplicant", m.native.KillSupplicant())
}

func (m *WifiStateMachine) enterSupplicantStopping() {
	m.setNetworkState(wifi.Disconnected)
	if m.wifiState != wifi.StateDisabled {
		m.setWifiState(wifi.StateDisabling)
	}
	err := m.native.StopSupplicant()
	if err != nil {
		m.warn("stop the supplicant", err)
		m.supplicantGone()
		return
	}
	m.sm.SendDelayed(cmdStopSupplicantFailed, stopTimeout)
}

func (m *WifiStateMachine) supplicantStoppingCommand(command hsm.Command) bool {
	if command == cmdStopSupplicantFailed {
		m.supplicantGone()
	}
	return command == cmdStopSupplicantFailed
}

func (m *WifiStateMachine) supplicantStoppingEvent(e native.Event) bool {
	_, gone := e.(native.SupplicantDisconnectedEvent)
	if gone {
		m.supplicantGone()
	}
	return gone
}
