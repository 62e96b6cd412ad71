package statemachine

import (
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/native"
	"github.com/wifistack/wifistack/statemachine/hsm"
)

const rssiPollInterval = 3 * time.Second

// linkState lasts from joining a network to leaving it.
type linkState struct {
	// bars is the level that RSSI_CHANGED last reported, or -1.
	bars int
	// peak is the best signal since the last scan.
	peak         dot11.DBm
	scanInterval time.Duration
	// monitored says that the supplicant has been asked to report a weak signal.
	monitored bool
	// roamFrom is the access point that RoamingState is leaving.
	roamFrom dot11.MAC
}

// linkUp begins a connection, in place of any other.
func (m *WifiStateMachine) linkUp(e native.ConnectedEvent) {
	n := m.knownNetwork(e.NetworkID)
	if n == nil {
		return // removed since, so the link is going down
	}
	if m.sm.In(l2ConnectedState) {
		m.exitL2Connected()
		defer m.enterL2Connected()
	}
	if n == m.join.target {
		m.join.ownLeaveUntil = 0 // this link is newer than any DISCONNECT of ours
	}
	m.endAttempt()
	m.join.held, m.join.authFailed, m.join.last = false, false, n
	n.history = history{proven: true, misses: n.misses, failures: [failureKinds]int{failDHCP: n.failures[failDHCP]}}
	m.store.current = n.ID
	m.setCurrent(n, e.BSSID)
	m.readOwnAddress()
	m.sendNetworkState(e.BSSID)
	m.sm.TransitionTo(obtainingIPState)
}

// readOwnAddress asks again at each connection, as mac_addr may have had the supplicant take a random one.
func (m *WifiStateMachine) readOwnAddress() {
	addr, err := m.native.MACAddress()
	if err != nil {
		m.warn("read the interface's address", err)
		return
	}
	m.info.MAC = addr
}

func (m *WifiStateMachine) enterL2Connected() {
	m.link = linkState{bars: -1, peak: wifi.InvalidRSSI, scanInterval: firstRoamScan}
	m.setNetworkState(wifi.Connecting)
	m.watchSignal()
}

func (m *WifiStateMachine) exitL2Connected() {
	m.sm.Remove(cmdRSSIPoll)
	m.stopDHCP()
	m.store.current = wifi.NoNetwork
	m.reportDisconnected()
}

func (m *WifiStateMachine) l2ConnectedCommand(command hsm.Command) bool {
	switch command {
	case cmdRSSIPoll:
		m.sm.SendDelayed(tick(cmdRSSIPoll), rssiPollInterval)
		m.pollSignal()
		m.scanIfSignalFell()
	case cmdScreenChanged:
		m.watchSignal()
		return false
	case cmdRenewDHCP:
		m.runDHCP(m.native.RenewDHCP)
	case cmdIPSuccess:
		newAddress := m.takeLease()
		if newAddress {
			m.sendNetworkState(m.info.BSSID)
		}
	case cmdIPLost, cmdIPWatchdog:
		m.ipConfigurationLost()
	default:
		return false
	}
	return true
}

func (m *WifiStateMachine) l2ConnectedRequest(r *request) bool {
	switch r.what {
	case cmdConnect:
		switch n, err := m.joinable(r.id); {
		case err != nil:
			r.answer(err)
		case n.ID == m.info.NetworkID:
			r.answer(m.store.prefer(n))
		default:
			m.switchTo(n, r)
		}
	case cmdDisconnect:
		m.join.held = true
		m.sm.TransitionTo(disconnectingState)
		r.answer(nil)
	case cmdReassociate:
		r.answer(m.native.Reassociate())
	case cmdPacketCounts:
		counts, err := m.native.PacketCountPoll()
		r.counts = wifi.PacketCounts{
			TxGood: uint64(counts.TxGood), TxBad: uint64(counts.TxBad), RxGood: uint64(counts.RxGood),
		}
		r.answer(err)
	default:
		return false
	}
	return true
}

func (m *WifiStateMachine) l2ConnectedEvent(e native.Event) bool {
	switch e := e.(type) {
	case native.ConnectedEvent:
		if wifi.NetworkID(e.NetworkID) != m.info.NetworkID {
			return false
		}
		m.setBSSID(e.BSSID)
	case native.DisconnectedEvent:
		// A handshake that times out gives the same reason as a DISCONNECT.
		asked := e.LocallyGenerated && e.Reason == dot11.ReasonDeauthLeaving &&
			m.info.SupplicantState == wifi.SupplicantCompleted
		if asked && m.proc.Now() >= m.join.ownLeaveUntil {
			m.yieldToOutsider()
		}
		m.sm.TransitionTo(disconnectedState)
	case native.StateChangeEvent:
		if !wifi.SupplicantState(e.State).IsConnecting() {
			m.sm.TransitionTo(disconnectedState)
		}
		return false
	case native.ChannelSwitchEvent:
		m.info.Frequency = e.Freq
		m.pollSignal()
	case native.SignalChangeEvent:
		m.pollSignal()
		if !e.Above {
			m.scanForWeakSignal()
		}
	default:
		return false
	}
	return true
}

// yieldToOutsider follows a disconnection that another client of the supplicant
// asked for. If the network is still enabled, leaving it was the whole point.
func (m *WifiStateMachine) yieldToOutsider() {
	m.warn("list the networks", m.store.refresh(true))
	n := m.store.find(m.info.NetworkID)
	m.join.held, m.join.outsider = n != nil && !n.disabled, true
}

func (m *WifiStateMachine) setBSSID(bssid dot11.MAC) {
	if bssid != m.info.BSSID {
		m.info.BSSID = bssid
		m.pollSignal()
		m.link.peak = m.info.RSSI
		m.sendNetworkState(bssid)
	}
}

// watchSignal polls while the screen is on. Otherwise the driver reports a weak signal by itself.
func (m *WifiStateMachine) watchSignal() {
	m.sm.Remove(cmdRSSIPoll)
	m.pollSignal()
	if m.screenOn {
		m.sm.SendDelayed(tick(cmdRSSIPoll), rssiPollInterval)
	} else if !m.link.monitored {
		err := m.native.SetSignalMonitor(weakSignal, signalHysteresis)
		m.warn("monitor the signal", err)
		m.link.monitored = err == nil
	}
}

func (m *WifiStateMachine) pollSignal() {
	signal, err := m.native.SignalPoll()
	if err != nil {
		return // the link is changing, and an event will say how
	}
	m.info.RSSI, m.info.LinkSpeed, m.info.Frequency = signal.RSSI, int32(signal.LinkSpeed), signal.Freq
	m.link.peak = max(m.link.peak, signal.RSSI)
	if bars := wifi.CalculateSignalLevel(signal.RSSI, wifi.RSSILevels); bars != m.link.bars {
		m.link.bars = bars
		m.listener.RSSIChanged(signal.RSSI)
	}
}
