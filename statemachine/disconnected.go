package statemachine

import (
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/native"
	"github.com/wifistack/wifistack/statemachine/hsm"
)

// DisconnectedState looks for a network, and DisconnectingState waits for the end of a link.

const disconnectingTimeout = 5 * time.Second

func (m *WifiStateMachine) enterDisconnected() {
	if m.join.outsider {
		m.join.outsider = false
		m.scheduleScan()
		return
	}
	m.sm.Send(cmdLookForNetworks)
}

func (m *WifiStateMachine) exitDisconnected() {
	m.setPNO(false)
	m.withdraw(cmdPeriodicScan, cmdLookForNetworks)
}

func (m *WifiStateMachine) disconnectedCommand(command hsm.Command) bool {
	switch command {
	case cmdPeriodicScan:
		m.refreshNetworks()
		if m.hasCandidate() || m.proc.Now() >= m.scan.started+idleScanInterval {
			m.scanForFramework()
		} else {
			m.scheduleScan()
		}
	case cmdScreenChanged:
		if m.screenOn {
			m.networksChanged()
		}
		return false
	case cmdLookForNetworks:
		m.setPNO(false) // its list may be out of date
		if m.hasCandidate() {
			m.scanForFramework()
		} else {
			m.scheduleScan()
		}
	case cmdConnectWatchdog:
		m.log().Warn("gave up joining a network")
		m.attemptFailed()
	default:
		return false
	}
	return true
}

func (m *WifiStateMachine) disconnectedRequest(r *request) bool {
	switch r.what {
	case cmdConnect:
		r.answer(m.connect(r.id))
	case cmdDisconnect:
		m.join.held = true
		m.abandonAttempt()
		r.answer(nil)
	default:
		return false
	}
	return true
}

// connect joins the network that an app has picked, and makes it the preferred one.
func (m *WifiStateMachine) connect(id wifi.NetworkID) error {
	n, err := m.joinable(id)
	if err != nil {
		return err
	}
	m.proc.Trace(traceConnect, "%s", n.Configuration)
	if err := m.store.prefer(n); err != nil {
		return err
	}
	return m.selectNetwork(n)
}

func (m *WifiStateMachine) disconnectedEvent(e native.Event) bool {
	switch e := e.(type) {
	case native.StateChangeEvent:
		switch state := wifi.SupplicantState(e.State); {
		case state.IsHandshake():
			m.followHandshake(e)
		case state != wifi.SupplicantCompleted:
			m.reportDisconnected()
		}
		return false
	case native.DisconnectedEvent:
		switch {
		case m.join.begun:
			m.attemptFailed()
		case m.join.retryAtEnd: // the end of the link has left the supplicant idle
			m.leaveRetriesToSupplicant()
		}
		return true
	}
	return false
}

func (m *WifiStateMachine) enterDisconnecting() {
	m.leaveNetwork()
	m.sm.SendDelayed(cmdDisconnectingWait, disconnectingTimeout)
}

func (m *WifiStateMachine) disconnectingCommand(command hsm.Command) bool {
	if command != cmdDisconnectingWait {
		return false
	}
	m.sm.TransitionTo(disconnectedState)
	return true
}

func (m *WifiStateMachine) disconnectingRequest(r *request) bool {
	switch r.what {
	case cmdConnect, cmdDisconnect, cmdReconnect, cmdReassociate:
		m.sm.Defer(r)
		return true
	}
	return false
}

func (m *WifiStateMachine) disconnectingEvent(e native.Event) bool {
	switch e := e.(type) {
	case native.ConnectedEvent: // it crossed with DISCONNECT
		return true
	case native.DisconnectedEvent:
		m.sm.TransitionTo(disconnectedState)
		return true
	case native.StateChangeEvent:
		if !wifi.SupplicantState(e.State).IsConnecting() {
			m.sm.TransitionTo(disconnectedState)
		}
	}
	return false
}
