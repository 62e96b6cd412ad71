package statemachine

import (
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/native"
)

const connectTimeout = 20 * time.Second

// joinState is the attempt to join a network, whoever began it.
type joinState struct {
	// target is the network being joined, or nil.
	target  *network
	started time.Duration
	// begun says that the supplicant has reached an access point of target.
	begun bool
	// last is the target of the latest handshake, whose failure may be explained after its end.
	last *network
	// authFailed says that apps have yet to hear of a wrong password.
	authFailed bool
	// held stops auto-join, as somebody asked for the disconnection.
	held bool
	// retryAtEnd says that the supplicant was asked to try again before it had left the access point.
	retryAtEnd bool
	// outsider says that somebody else ended the link, and may have plans for the radio.
	outsider      bool
	ownLeaveUntil time.Duration
}

// followHandshake keeps up with the supplicant, also where wpa_cli has sent it.
func (m *WifiStateMachine) followHandshake(e native.StateChangeEvent) {
	n := m.knownNetwork(e.NetworkID)
	stale := m.join.target != nil && !m.join.begun || m.proc.Now() < m.join.ownLeaveUntil
	if n == nil || n != m.join.target && stale {
		return
	}
	if n != m.join.target {
		m.beginAttempt(n)
		n.steered = true
	}
	m.join.begun = true
	m.join.last = n
	m.setCurrent(n, e.BSSID)
	state := wifi.SupplicantState(e.State).DetailedState()
	if state != m.network.State || n.SSID != m.network.SSID {
		m.setNetworkState(state)
	}
}

// knownNetwork returns the network that an event names. One that the framework
// did not pick may have been edited since it was last read.
func (m *WifiStateMachine) knownNetwork(id native.NetworkID) *network {
	if n := m.join.target; n == nil || n.nativeID() != id {
		m.warn("list the networks", m.store.refresh(true))
	}
	return m.store.find(wifi.NetworkID(id))
}

func (m *WifiStateMachine) setCurrent(n *network, bssid dot11.MAC) {
	m.info.NetworkID = n.ID
	m.info.SSID = n.SSID
	m.info.Security = n.Security
	m.info.Metered = n.Metered
	m.info.BSSID = bssid
}

func (m *WifiStateMachine) selectNetwork(n *network) error {
	m.setPNO(false)
	if err := m.store.selectOnly(n); err != nil {
		m.endAttempt()
		m.scheduleScan()
		return err
	}
	m.beginAttempt(n)
	return nil
}

func (m *WifiStateMachine) beginAttempt(n *network) {
	m.join.target = n
	m.join.started = m.proc.Now()
	m.join.begun = false
	m.join.held = false
	m.join.retryAtEnd = false
	m.arm(cmdConnectWatchdog, connectTimeout)
	m.scheduleScan()
}

func (m *WifiStateMachine) attemptFailed() {
	n, begun := m.join.target, m.join.begun
	m.noteGivingUp()
	m.abandonAttempt()
	n.misses++
	if begun {
		m.countFailure(n, failHandshake)
	}
}

// abandonAttempt stops the supplicant too, which would otherwise go on to any enabled network.
func (m *WifiStateMachine) abandonAttempt() {
	m.leaveNetwork()
	m.endAttempt()
	m.reportDisconnected()
	m.scheduleScan()
}

func (m *WifiStateMachine) endAttempt() {
	m.join.target = nil
	m.join.begun = false
	m.join.retryAtEnd = false
	m.sm.Remove(cmdConnectWatchdog)
	m.warn("enable the other networks", m.store.unpark())
}
