package statemachine

import (
	"fmt"
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/glance"
	"github.com/wifistack/wifistack/native"
	"github.com/wifistack/wifistack/statemachine/hsm"
)

const (
	// ownLeaveWindow is how long after its own DISCONNECT the framework takes a
	// disconnection for the result of that.
	ownLeaveWindow = time.Second
	// saeConfirm is the Authentication frame in which a wrong password shows.
	saeConfirm = 2
)

// leaveNetwork has the supplicant drop its link and stop looking for another.
func (m *WifiStateMachine) leaveNetwork() {
	m.warn("disconnect", m.native.Disconnect())
	m.join.ownLeaveUntil = m.proc.Now() + ownLeaveWindow
}

func (m *WifiStateMachine) enterConnectMode() {
	m.join = joinState{}
	// Left alone, a new supplicant would join the first enabled network that it finds.
	enabled := func(n *network) bool { return !n.disabled }
	if slices.ContainsFunc(m.store.networks, enabled) {
		m.leaveNetwork()
	}
}

func (m *WifiStateMachine) exitConnectMode() {
	m.endAttempt()
	m.reportDisconnected()
}

func (m *WifiStateMachine) connectModeCommand(command hsm.Command) bool {
	if command != cmdScreenChanged {
		return false
	}
	m.scheduleScan()
	return true
}

// connectModeRequest serves what is the same with and without a link.
func (m *WifiStateMachine) connectModeRequest(r *request) bool {
	if r.what != cmdReconnect && r.what != cmdReassociate {
		return false
	}
	m.join.held = false
	m.networksChanged()
	r.answer(nil)
	return true
}

func (m *WifiStateMachine) connectModeEvent(e native.Event) bool {
	switch e := e.(type) {
	case native.ConnectedEvent:
		m.linkUp(e)
	case native.AuthFailureEvent:
		m.wrongPassword()
	case native.AuthRejectEvent:
		if e.Algorithm == dot11.AuthSAE && e.Transaction == saeConfirm || e.Status == dot11.StatusChallengeFail {
			m.wrongPassword()
		} else {
			m.rejected(e.Status)
		}
	case native.AssocRejectEvent:
		m.rejected(e.Status)
	default:
		return false
	}
	return true
}

func (m *WifiStateMachine) rejected(status dot11.Status) {
	m.noteFailure(m.join.last, glance.Refused, fmt.Sprintf("status %d", status))
	m.countFailure(m.join.last, failAssociation)
}

func (m *WifiStateMachine) wrongPassword() {
	m.noteFailure(m.join.last, glance.Credentials, "")
	m.join.authFailed = true
	if state := m.info.SupplicantState; !state.IsConnecting() {
		m.setSupplicantState(state) // the change of state came first
	}
	n := m.join.last
	askedByOutsider := n != nil && n.steered
	movedOn := m.join.target != nil && m.join.target != n
	if askedByOutsider && !movedOn && m.sm.In(disconnectedState) {
		stillThere := m.info.SupplicantState.IsConnecting() // as when EAP fails
		m.leaveRetriesToSupplicant()
		m.join.retryAtEnd = stillThere
	}
	m.countFailure(m.join.last, failAuthentication)
}

// leaveRetriesToSupplicant steps aside for somebody at wpa_cli who got a password
// wrong. Only the supplicant can see it being corrected, so it must not be left idle.
func (m *WifiStateMachine) leaveRetriesToSupplicant() {
	m.endAttempt()
	m.reportDisconnected()
	err := m.native.Reconnect()
	m.warn("reconnect", err)
	m.join.held = err == nil
	m.join.ownLeaveUntil = 0
	m.scheduleScan()
}
