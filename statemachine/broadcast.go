package statemachine

import (
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
)

func (m *WifiStateMachine) setWifiState(state wifi.State) {
	if previous := m.wifiState; state != previous {
		m.wifiState = state
		m.listener.WifiStateChanged(state, previous)
	}
}

func (m *WifiStateMachine) setAPState(state wifi.APState) {
	if previous := m.apState; state != previous {
		m.apState = state
		m.listener.APStateChanged(state, previous)
	}
}

// setSupplicantState is SupplicantStateTracker's broadcast. A wrong password is
// told along with the first state after the failed handshake.
func (m *WifiStateMachine) setSupplicantState(state wifi.SupplicantState) {
	authFailed := m.join.authFailed && !state.IsConnecting()
	if state == m.info.SupplicantState && !authFailed {
		return
	}
	m.info.SupplicantState = state
	m.join.authFailed = m.join.authFailed && !authFailed
	m.listener.SupplicantStateChanged(state, authFailed)
}

// setNetworkState sends STATE_CHANGE without a BSSID.
func (m *WifiStateMachine) setNetworkState(state wifi.DetailedState) {
	m.network = wifi.NetworkInfo{State: state, SSID: m.info.SSID}
	m.sendNetworkState(dot11.MAC{})
}

func (m *WifiStateMachine) sendNetworkState(bssid dot11.MAC) {
	state := NetworkState{Network: m.network, Link: m.dhcp.lease, BSSID: bssid}
	if m.network.IsConnected() {
		info := m.info
		state.Info = &info
	}
	m.listener.NetworkStateChanged(state)
}

// reportDisconnected tells apps that the connection, or the try for one, is over.
func (m *WifiStateMachine) reportDisconnected() {
	ssid, bssid := m.info.SSID, m.info.BSSID
	m.clearConnectionInfo()
	if m.network.State != wifi.Disconnected {
		m.network = wifi.NetworkInfo{State: wifi.Disconnected, SSID: ssid}
		m.sendNetworkState(bssid)
	}
}

func (m *WifiStateMachine) clearConnectionInfo() {
	m.info = wifi.Info{
		MAC: m.info.MAC, SupplicantState: m.info.SupplicantState,
		NetworkID: wifi.NoNetwork, RSSI: wifi.InvalidRSSI, LinkSpeed: -1,
	}
}
