package clientmode

import (
	"cmp"
	"strings"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/native/wifinative"
	"github.com/wifistack/wifistack/statemachine/hsm"
)

func (m *Machine) inConnectingOrConnected(message hsm.Message) bool {
	switch msg := message.(type) {
	case disconnect:
		if msg.network == wifi.NoNetwork || msg.network == m.network.ID {
			m.leave(msg.why)
		}
	case wifinative.Disconnection:
		m.handleDisconnection(msg)
	case wifinative.TargetBSSID:
		m.status.TargetBSSID = msg.BSSID
	case wifinative.AuxiliaryEvent:
		m.noteRemark(msg)
	case hsm.Command:
		if msg != cmdReassociate {
			return false
		}
		m.warn("reassociate", m.native.Reassociate(m.iface))
	default:
		return false
	}
	return true
}

func (m *Machine) exitConnectingOrConnected() {
	m.handleNetworkDisconnect(LeftByPhone, 0) // unless that is done: Wi-Fi is going off
	// Left enabled, the supplicant would keep trying the network.
	m.warn("disable the supplicant's network", m.native.DisableNetwork(m.iface))
	m.hideAddress()
}

// noteRemark keeps the reason why the supplicant does not trust the server, for the failure that follows.
func (m *Machine) noteRemark(remark wifinative.AuxiliaryEvent) {
	if !remark.TLSFailure {
		return
	}
	m.attempt.detail = cmp.Or(m.attempt.detail, remark.Text)
	if strings.Contains(remark.Text, "certificate has expired") {
		m.log.Error("Current connection attempt detected expired certificate")
	}
}

// leave handles CMD_DISCONNECT. It does not wait for the supplicant's event, as an attempt that has not begun
// would bring none.
func (m *Machine) leave(why string) {
	m.proc.Trace(traceDisconnect, "%s", why)
	m.log.Info("CMD_DISCONNECT: " + why)
	m.warn("disconnect", m.native.Disconnect(m.iface))
	m.handleDisconnection(wifinative.Disconnection{Reason: dot11.ReasonDeauthLeaving, LocallyGenerated: true})
}

// handleDisconnection handles NETWORK_DISCONNECTION_EVENT.
func (m *Machine) handleDisconnection(event wifinative.Disconnection) {
	// After any other reason the access point may have dropped its keys, and would refuse ours.
	if event.Reason != dot11.ReasonUnspecified && event.Reason != dot11.ReasonDeauthLeaving {
		m.native.RemoveNetworkCachedData(m.network.ID)
	}
	if m.hsm.In(roaming) {
		// Android counts this against no access point, and chooses again from a new scan.
		m.log.Warn("The link ended in the roam to " + m.status.TargetBSSID.String())
		m.handleNetworkDisconnect(LostInRoam, event.Reason)
		m.hsm.TransitionTo(disconnected)
		return
	}
	outcome, cause := RemoteDisconnection, Refused
	switch working := m.hsm.In(l3Connected); {
	case working && event.LocallyGenerated:
		outcome, cause = LinkEnded, LeftByPhone
	case working:
		outcome, cause = LinkEnded, SentAway
	case event.LocallyGenerated:
		outcome, cause = LocalDisconnection, LeftByPhone
	}
	m.end(outcome, cause, event.Reason)
}

// fail ends an attempt for a reason that the phone has found.
func (m *Machine) fail(outcome Outcome) { m.end(outcome, LeftByPhone, 0) }

func (m *Machine) end(outcome Outcome, cause LossCause, reason dot11.Reason) {
	m.reportEnd(outcome, cause, reason)
	m.hsm.TransitionTo(disconnected)
}

// reportEnd forgets the link before anybody hears why, so that a listener which chooses again starts from nothing.
func (m *Machine) reportEnd(outcome Outcome, cause LossCause, reason dot11.Reason) {
	ended := m.ended(outcome)
	m.handleNetworkDisconnect(cause, reason)
	m.listener.OnAttemptEnded(ended)
}

func (m *Machine) reportAttemptEnd(outcome Outcome) { m.listener.OnAttemptEnded(m.ended(outcome)) }

// ended follows reportConnectionAttemptEnd.
func (m *Machine) ended(outcome Outcome) Attempt {
	bssid := cmp.Or(m.status.TargetBSSID, m.status.BSSID)
	ended := Attempt{Network: m.network.ID, SSID: m.network.SSID, BSSID: bssid, Outcome: outcome}
	if outcome != Success {
		ended.Detail = m.attempt.detail
	}
	m.attempt.detail = ""
	m.proc.Trace(traceAttemptEnd, "%s: \"%s\" %s", ended.Result(), m.network.SSID, bssid)
	line := "Connection attempt to \"" + m.network.SSID.String() + "\" " + bssid.String() + " ended: " + ended.Result()
	if outcome == Success || outcome == LinkEnded || outcome == LocalDisconnection {
		m.log.Info(line)
	} else {
		m.log.Warn(line)
	}
	m.status.Target, m.status.TargetBSSID = wifi.NoNetwork, dot11.MAC{}
	return ended
}

// handleNetworkDisconnect forgets the link, or the attempt at one.
func (m *Machine) handleNetworkDisconnect(cause LossCause, reason dot11.Reason) {
	if m.network.ID == wifi.NoNetwork {
		return
	}
	m.proc.Trace(traceNetworkDisconnect, "%s, reason %d", cause, reason)
	last := m.status
	m.stopIPClient()
	m.setSupplicantState(wifi.SupplicantDisconnected)
	m.network = Target{}
	m.network.ID = wifi.NoNetwork
	m.status = Idle()
	m.status.MAC = last.MAC
	m.level, m.gatewayLosses = noLevel, losses{}
	m.announce(wifi.Disconnected)
	m.listener.OnDisconnected(Loss{Status: last, Cause: cause, Reason: reason})
}
