package clientmode

import (
	"fmt"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/native/wifinative"
	"github.com/wifistack/wifistack/statemachine/hsm"
)

const roamTimeout = 15 * time.Second

func (m *Machine) enterL2Connected() {
	m.schedulePoll()
	m.announce(wifi.Connecting)
}

func (m *Machine) exitL2Connected() { m.hsm.Remove(rssiPoll{}) }

func (m *Machine) inL2Connected(message hsm.Message) bool {
	switch msg := message.(type) {
	case rssiPoll:
		m.poll()
	case screenChanged:
		m.screenOn, m.level = msg.on, noLevel
		m.poll()
	case wifinative.StateChange:
		m.followLink(msg)
	case wifinative.Connection:
		// The supplicant has reassociated, or moved at the access point's request or wpa_cli's.
		if msg.SSID == m.network.SSID && msg.BSSID != m.status.BSSID {
			m.log.Info("The supplicant has roamed from " + m.status.BSSID.String() + " to " + msg.BSSID.String())
		}
		m.completeMove(msg)
		if m.status.Connected {
			m.status.TargetBSSID = dot11.MAC{}
		}
	case wifinative.BSSTransition:
		m.handleBSSTransition(msg)
	case wifinative.FrequencyChange:
		m.status.Frequency = msg.Frequency
	default:
		return m.handleIPClient(message)
	}
	return true
}

// handleBSSTransition follows handleBssTransitionRequest. The event comes before any roam, so the link is still the
// one to the access point that asked.
func (m *Machine) handleBSSTransition(request wifinative.BSSTransition) {
	steering := Steering{Link: m.status.Info, Accepted: request.Status == 0, Imminent: request.DisassociationImminent}
	line := "BSS transition request from " + m.status.BSSID.String() + ": accepted"
	if !steering.Accepted {
		line = fmt.Sprintf("BSS transition request from %s: rejected with status %d", m.status.BSSID, request.Status)
	}
	m.proc.Trace(traceBSSTransition, "%s", line)
	m.log.Info(line)
	m.listener.OnSteered(steering)
}

func (m *Machine) followLink(change wifinative.StateChange) {
	switch change.State {
	case wifi.SupplicantDisconnected, wifi.SupplicantInactive, wifi.SupplicantInterfaceDisabled:
		m.handleDisconnection(wifinative.Disconnection{Reason: dot11.ReasonUnspecified, LocallyGenerated: true})
	default:
		m.setSupplicantState(change.State)
	}
}

// completeMove takes up a new association with the same network. The address stays.
func (m *Machine) completeMove(event wifinative.Connection) {
	if event.SSID != m.network.SSID {
		m.leave("the supplicant has joined a network that the framework did not ask for")
		return
	}
	moved := event.BSSID != m.status.BSSID
	m.noteConnection(event)
	m.ipClient.UpdateLayer2Information(event.BSSID)
	if moved {
		m.listener.OnNetworkStateChanged(m.announced)
	}
}

func (m *Machine) enterL3Connected() {
	m.status.Connected, m.level = true, noLevel
	m.reportAttemptEnd(Success)
	m.listener.OnPhaseChanged(Connected)
	if m.announced != wifi.Connected {
		m.proc.Trace(traceConnected, "%s on \"%s\"", m.status.IP, m.status.SSID)
		m.announce(wifi.Connected)
	}
}

func (m *Machine) inL3Connected(message hsm.Message) bool {
	roam, ok := message.(startRoam)
	switch {
	case !ok:
	case roam.network != m.network.ID:
		m.ignoreRoam(roam, "the phone is on another network")
	case m.network.Pinned && roam.bssid != m.network.BSSID:
		m.ignoreRoam(roam, "the user chose "+m.network.BSSID.String())
	default:
		m.startRoam(roam.bssid)
	}
	return ok
}

func (m *Machine) ignoreRoam(roam startRoam, why string) {
	m.proc.Trace(traceStartRoam, "ignored, as %s", why)
	m.log.Info("CMD_START_ROAM to " + roam.bssid.String() + " is ignored, as " + why)
}

// startRoam handles CMD_START_ROAM.
func (m *Machine) startRoam(bssid dot11.MAC) {
	m.proc.Trace(traceStartRoam, "from %s at %d dBm to %s", m.status.BSSID, m.status.RSSI, bssid)
	m.log.Info("CMD_START_ROAM to " + bssid.String())
	m.network.BSSID = bssid
	m.beginAttempt(bssid)
	err := m.native.RoamToNetwork(m.iface, m.network.Network)
	if err != nil {
		m.warn("start the roam", err)
		m.unpin()
		m.reportAttemptEnd(ConnectNetworkFailed)
		return
	}
	m.hsm.TransitionTo(roaming)
}

func (m *Machine) enterRoaming() { m.hsm.SendDelayed(cmdRoamWatchdog, roamTimeout) }
func (m *Machine) exitRoaming()  { m.hsm.Remove(cmdRoamWatchdog) }

func (m *Machine) inRoaming(message hsm.Message) bool {
	switch msg := message.(type) {
	case wifinative.StateChange:
		m.attempt.associated = m.attempt.associated || msg.State == wifi.SupplicantAssociated
		return false
	case wifinative.Connection:
		if msg.SSID != m.network.SSID {
			return false
		}
		if m.attempt.associated { // otherwise it is about the access point that the phone is leaving
			m.status.TargetBSSID = msg.BSSID
			m.completeMove(msg)
			m.hsm.TransitionTo(l3Connected)
		}
	case wifinative.Disconnection:
		return msg.BSSID != m.status.TargetBSSID // the old access point may well say goodbye
	case rssiPoll:
		m.schedulePoll() // there may be no link to measure
	case hsm.Command:
		if msg != cmdRoamWatchdog {
			return false
		}
		m.leave("the roam did not end within 15 s")
	default:
		return false
	}
	return true
}
