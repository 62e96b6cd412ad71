package clientmode

import (
	"cmp"
	"fmt"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/native/wifinative"
	"github.com/wifistack/wifistack/statemachine/hsm"
)

const (
	connectingTimeout = 30 * time.Second
	// notFoundLimit is how many of the supplicant's scans may miss the network.
	notFoundLimit = 3
)

// Status codes by which an access point says that it is full (IEEE 802.11-2020 table 9-50).
const (
	statusNoMoreStations        dot11.Status = 17
	statusRefusedTemporarily    dot11.Status = 30
	statusInsufficientBandwidth dot11.Status = 33
)

func (m *Machine) enterL2Connecting() { m.hsm.SendDelayed(cmdConnectingWatchdog, connectingTimeout) }
func (m *Machine) exitL2Connecting()  { m.hsm.Remove(cmdConnectingWatchdog) }

func (m *Machine) inL2Connecting(message hsm.Message) bool {
	switch msg := message.(type) {
	case wifinative.StateChange:
		m.followHandshake(msg)
	case wifinative.Connection:
		if m.concernsAttempt(msg.SSID) {
			m.noteConnection(msg)
			m.hsm.TransitionTo(l3Provisioning)
		}
	case wifinative.Disconnection:
		return !m.concernsAttempt(msg.SSID) // otherwise the parent state ends the attempt
	case wifinative.AssociationRejection:
		if m.concernsAttempt(msg.SSID) {
			m.status.TargetBSSID = cmp.Or(msg.BSSID, m.status.TargetBSSID)
			if !msg.TimedOut {
				m.attempt.detail = fmt.Sprintf("status %d", msg.Status)
			}
			m.fail(rejectionOutcome(msg))
		}
	case wifinative.AuthenticationFailure:
		if m.concernsAttempt(msg.SSID) {
			m.failAuthentication(msg)
		}
	case wifinative.NetworkNotFound:
		m.countNotFound(msg.SSID)
	case hsm.Command:
		if msg != cmdConnectingWatchdog {
			return false
		}
		if m.network.Security.IsEnterprise() && m.status.SupplicantState == wifi.SupplicantAssociated {
			m.attempt.detail = "EAP did not end within 30 s"
		}
		m.fail(NoResponse)
	default:
		return false
	}
	return true
}

// concernsAttempt tells news of this attempt from late news of the one before.
func (m *Machine) concernsAttempt(ssid dot11.SSID) bool {
	return m.attempt.begun && ssid == m.network.SSID
}

// followHandshake follows handleSupplicantStateChange.
func (m *Machine) followHandshake(change wifinative.StateChange) {
	if change.State.IsConnecting() && change.SSID != m.network.SSID {
		return
	}
	m.attempt.begun = m.attempt.begun || change.State.IsHandshake()
	if !m.attempt.begun && change.State != wifi.SupplicantScanning {
		return // the end of the last link, or the interface going down and up for its new address
	}
	if change.State.IsConnecting() {
		m.status.NetworkID, m.status.SSID = m.network.ID, change.SSID
		m.status.BSSID = cmp.Or(change.BSSID, m.status.BSSID)
		m.status.Frequency = cmp.Or(change.Frequency, m.status.Frequency)
	}
	m.announce(change.State.DetailedState())
	m.setSupplicantState(change.State)
}

func rejectionOutcome(rejection wifinative.AssociationRejection) Outcome {
	if rejection.TimedOut {
		return AssociationTimedOut
	}
	switch rejection.Status {
	case statusNoMoreStations, statusRefusedTemporarily, statusInsufficientBandwidth:
		return AccessPointFull
	default:
		return AssociationRejected
	}
}

func (m *Machine) failAuthentication(failure wifinative.AuthenticationFailure) {
	m.status.TargetBSSID = cmp.Or(failure.BSSID, m.status.TargetBSSID)
	m.status.SupplicantState = wifi.SupplicantDisconnected
	m.listener.OnSupplicantStateChanged(wifi.SupplicantDisconnected, true)
	switch failure.Reason {
	case wifinative.AuthFailureWrongPassword:
		m.fail(WrongPassword)
	case wifinative.AuthFailureEAP:
		m.fail(EAPFailure)
	default:
		m.fail(AuthenticationTimedOut)
	}
}

func (m *Machine) countNotFound(ssid dot11.SSID) {
	if ssid != m.network.SSID {
		return
	}
	m.attempt.notFound++
	if m.attempt.notFound >= notFoundLimit {
		m.fail(NetworkNotFound)
	}
}

// noteConnection follows handleNetworkConnectionEventInfo.
func (m *Machine) noteConnection(event wifinative.Connection) {
	m.proc.Trace(traceConnection, "%s, %s", event.BSSID, event.Security)
	m.status.NetworkID, m.status.SSID, m.status.BSSID = m.network.ID, m.network.SSID, event.BSSID
	m.status.Iface, m.status.Security, m.status.Metered = m.iface, event.Security, m.network.Metered
	m.setSupplicantState(wifi.SupplicantCompleted)
	link, err := m.native.ConnectionCapabilities(m.iface)
	m.warn("read the link's capabilities", err)
	m.status.Standard = link.Standard
	m.gatewayChecked = m.proc.Now()
	m.unpin()
	m.readLink()
	m.listener.OnL2Connected(m.status)
}

// unpin follows clearTargetBssid: the access point that selection chose was for this attempt alone.
func (m *Machine) unpin() {
	if !m.network.Pinned && !m.network.BSSID.IsZero() {
		m.network.BSSID = dot11.MAC{}
		m.warn("unpin the access point", m.native.SetNetworkBSSID(m.iface, dot11.MAC{}))
	}
}
