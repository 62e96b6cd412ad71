package clientmode

import (
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/macaddr"
	"github.com/wifistack/wifistack/native/wifinative"
	"github.com/wifistack/wifistack/statemachine/hsm"
)

func (m *Machine) enterConnectable() {
	m.proc.Trace(traceSetupClientMode, "%s", m.iface)
	m.hideAddress()
	m.makeIPClient()
	m.native.RegisterHandler(m.iface, m.hear)
	m.applyPowerSave()
	// The framework chooses networks, so the supplicant must not go back to one by itself.
	m.warn("switch off the supplicant's reconnection", m.native.EnableStaAutoReconnect(m.iface, false))
	m.warn("remove the supplicant's networks", m.native.RemoveAllNetworks(m.iface))
	m.announce(wifi.Disconnected)
}

func (m *Machine) exitConnectable() {
	m.native.RegisterHandler(m.iface, nil)
	m.ipClient.Shutdown()
}

func (m *Machine) hear(event wifinative.Event) {
	if m.fences == 0 {
		m.hsm.Send(event)
	}
}

// dropOldEvents is for the start of an attempt. What the supplicant has said so far, whether it waits in the
// machine's queue or still in the thread's, is about the one before, though it may name the same network.
func (m *Machine) dropOldEvents() {
	for _, old := range []wifinative.Event{
		wifinative.StateChange{}, wifinative.TargetBSSID{}, wifinative.AssociatedBSSID{}, wifinative.Connection{},
		wifinative.Disconnection{}, wifinative.AssociationRejection{}, wifinative.AuthenticationFailure{},
		wifinative.NetworkNotFound{}, wifinative.FrequencyChange{}, wifinative.AuxiliaryEvent{},
		wifinative.BSSTransition{},
	} {
		m.hsm.Remove(old)
	}
	m.fences++
	m.loop.Post(func() { m.fences-- })
}

func (m *Machine) inConnectable(message hsm.Message) bool {
	switch msg := message.(type) {
	case startConnect:
		m.startConnect(msg.target)
	case startRoam:
		m.ignoreRoam(msg, "the phone is in "+string(m.hsm.Current()))
	case screenChanged:
		m.screenOn = msg.on
	case wifinative.StateChange:
		// With no attempt under way, all that the supplicant can be doing is to wind one down. Its interface goes
		// down for a moment with each change of address.
		if !msg.State.IsConnecting() && msg.State != wifi.SupplicantInterfaceDisabled {
			m.setSupplicantState(msg.State)
		}
	default:
		return false
	}
	return true
}

func (m *Machine) enterDisconnected() { m.listener.OnPhaseChanged(Disconnected) }
func (m *Machine) beginTransition()   { m.listener.OnPhaseChanged(Transitioning) }

// startConnect handles CMD_START_CONNECT, in whatever state.
func (m *Machine) startConnect(target Target) {
	m.proc.Trace(traceStartConnect, "\"%s\" %s, %s", target.SSID, target.Security, describeBSSID(target.BSSID))
	m.log.Info("CMD_START_CONNECT \"" + target.SSID.String() + "\" " + describeBSSID(target.BSSID))
	busy := m.hsm.In(connectingOrConnected)
	if busy {
		m.warn("leave the network", m.native.Disconnect(m.iface))
		m.handleNetworkDisconnect(LeftByPhone, 0)
	}
	m.network = target
	m.beginAttempt(target.BSSID)
	m.showAddress(target.MAC)
	m.dropOldEvents()
	err := m.native.ConnectToNetwork(m.iface, target.Network)
	if err == nil {
		m.hsm.TransitionTo(l2Connecting)
		return
	}
	m.warn("start the connection", err)
	m.reportEnd(ConnectNetworkFailed, LeftByPhone, 0)
	if busy {
		m.hsm.TransitionTo(disconnected)
	} else {
		m.hideAddress()
	}
}

func (m *Machine) beginAttempt(bssid dot11.MAC) {
	m.attempt = attempt{}
	m.status.Target, m.status.TargetBSSID = m.network.ID, bssid
}

func describeBSSID(bssid dot11.MAC) string {
	if bssid.IsZero() {
		return "any access point"
	}
	return bssid.String()
}

// showAddress follows configureRandomizedMacAddress and setCurrentMacToFactoryMac.
func (m *Machine) showAddress(address dot11.MAC) {
	if !address.IsZero() {
		m.proc.Trace(traceRandomizedMAC, "%s", address)
		m.setAddress(address)
		return
	}
	factory, err := m.native.StaFactoryMACAddress(m.iface)
	m.warn("read the factory address", err)
	if err == nil {
		m.proc.Trace(traceFactoryMAC, "%s", factory)
		m.setAddress(factory)
	}
}

// hideAddress takes a throwaway address, so that a phone between networks cannot be followed.
func (m *Machine) hideAddress() { m.setAddress(macaddr.Random(m.proc.Rand())) }

func (m *Machine) setAddress(address dot11.MAC) {
	if address == m.status.MAC {
		return
	}
	err := m.native.SetStaMACAddress(m.iface, address)
	m.warn("set the address", err)
	if err != nil {
		address, _ = m.native.MACAddress(m.iface) // zero, if that is unknown too
	}
	m.status.MAC = address
}

// setSupplicantState is SupplicantStateTracker's job.
func (m *Machine) setSupplicantState(state wifi.SupplicantState) {
	if state != m.status.SupplicantState {
		m.status.SupplicantState = state
		m.listener.OnSupplicantStateChanged(state, false)
	}
}
