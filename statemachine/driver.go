package statemachine

import (
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/native"
	"github.com/wifistack/wifistack/statemachine/hsm"
)

const (
	driverTimeout = 10 * time.Second
	driverTries   = 2
)

// goToDriverStarted enters the child of DriverStartedState that suits the mode.
func (m *WifiStateMachine) goToDriverStarted() {
	if m.mode == modeConnect {
		m.sm.TransitionTo(disconnectedState)
		return
	}
	m.sm.TransitionTo(scanModeState)
	m.sm.Send(cmdSetMode) // it may ask for more than scanning to stop
}

func (m *WifiStateMachine) enterDriverStarting() {
	m.driverStarts = 0
	m.startDriver()
}

func (m *WifiStateMachine) startDriver() {
	m.driverStarts++
	m.sm.SendDelayed(cmdDriverStartTimedOut, driverTimeout)
	err := m.native.StartDriver()
	if err != nil {
		m.warn("start the driver", err)
		return
	}
	// A driver that was running already sends no event.
	status, err := m.native.StatusNoEvents()
	if err == nil && status.State != native.StateInterfaceDisabled {
		m.goToDriverStarted()
	}
}

func (m *WifiStateMachine) driverStartingCommand(command hsm.Command) bool {
	switch {
	case command != cmdDriverStartTimedOut:
		return false
	case m.driverStarts < driverTries:
		m.startDriver()
	default:
		m.restart("the driver does not start")
	}
	return true
}

func (m *WifiStateMachine) driverStartingEvent(e native.Event) bool {
	if e, ok := e.(native.StateChangeEvent); ok && e.State != native.StateInterfaceDisabled {
		m.goToDriverStarted()
	}
	return false
}

func (m *WifiStateMachine) enterDriverStarted() {
	if m.country != "" {
		m.warn("set the country", m.native.SetCountryCode(m.country))
	}
	if m.maxTxPower != nil {
		m.warn("limit the transmit power", m.native.SetMaxTxPower(*m.maxTxPower))
	}
	m.setPowerSave(true)
	if m.scanner != nil {
		m.scanner.Enable()
	}
	m.listener.ScanAvailable(true)
}

func (m *WifiStateMachine) exitDriverStarted() {
	m.endScanning()
	m.listener.ScanAvailable(false)
}

func (m *WifiStateMachine) driverStartedCommand(command hsm.Command) bool {
	if command == cmdSetMode {
		switch connects := m.mode == modeConnect; {
		case m.mode == modeDriverStopped:
			m.sm.TransitionTo(driverStoppingState)
		case m.mode.needsSupplicant() && connects != m.sm.In(connectModeState):
			m.goToDriverStarted()
		}
		return false // SupplicantStartedState has its part to do
	}
	return m.scanCommand(command)
}

func (m *WifiStateMachine) driverStartedRequest(r *request) bool {
	switch r.what {
	case cmdStartScan:
		r.answer(nil)
		m.scanForApp()
	case cmdSetCountry:
		err := m.native.SetCountryCode(r.country)
		if err == nil {
			m.country = r.country
			// The kernel leaves a channel that the country forbids, which looks like somebody's DISCONNECT.
			m.join.ownLeaveUntil = m.proc.Now() + ownLeaveWindow
		}
		r.answer(err)
	case cmdSetMaxTxPower:
		err := m.native.SetMaxTxPower(r.power)
		if err == nil {
			m.maxTxPower = &r.power
		}
		r.answer(err)
	default:
		return false
	}
	return true
}

func (m *WifiStateMachine) driverStartedEvent(e native.Event) bool {
	if e, ok := e.(native.StateChangeEvent); ok && e.State == native.StateInterfaceDisabled {
		// Nobody asked for this: the driver is restarting, or the interface was taken down.
		m.setSupplicantState(wifi.SupplicantInterfaceDisabled)
		m.sm.TransitionTo(driverStartingState)
		return true
	}
	return m.scanEvent(e)
}

func (m *WifiStateMachine) enterDriverStopping() {
	m.leaveNetwork()
	m.warn("stop the driver", m.native.StopDriver())
	m.sm.SendDelayed(cmdDriverStopTimedOut, driverTimeout)
}

func (m *WifiStateMachine) driverStoppingCommand(command hsm.Command) bool {
	if command == cmdDriverStopTimedOut {
		m.sm.TransitionTo(driverStoppedState)
	}
	return command == cmdDriverStopTimedOut
}

func (m *WifiStateMachine) driverStoppingEvent(e native.Event) bool {
	if e, ok := e.(native.StateChangeEvent); ok && e.State == native.StateInterfaceDisabled {
		m.sm.TransitionTo(driverStoppedState)
	}
	return false
}

func (m *WifiStateMachine) enterDriverStopped() {
	if m.mode != modeDriverStopped {
		m.sm.Send(cmdSetMode)
	}
}

func (m *WifiStateMachine) driverStoppedCommand(command hsm.Command) bool {
	if command == cmdSetMode && m.mode.needsSupplicant() && m.mode != modeDriverStopped {
		m.sm.TransitionTo(driverStartingState)
	}
	return false
}
