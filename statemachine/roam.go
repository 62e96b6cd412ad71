package statemachine

import (
	"slices"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/native"
	"github.com/wifistack/wifistack/statemachine/hsm"
)

const (
	// roamMargin is how much stronger an access point must be to be worth the move.
	roamMargin dot11.DBm = 8
	// Below weakSignal the phone scans now and then for a better access point.
	// Below goodSignal it does so when the signal has fallen by roamMargin.
	weakSignal       dot11.DBm = -70
	goodSignal       dot11.DBm = -55
	signalHysteresis           = 4

	firstRoamScan   = 20 * time.Second
	longestRoamScan = 160 * time.Second
	roamTimeout     = 15 * time.Second
	// shunTime is how long an access point is not roamed to again.
	shunTime = time.Minute
)

func (m *WifiStateMachine) enterConnected() {
	m.scheduleScan()
	m.startPendingScan()
}

func (m *WifiStateMachine) connectedCommand(command hsm.Command) bool {
	if command != cmdPeriodicScan {
		return false
	}
	m.pollSignal()
	if m.info.RSSI < weakSignal {
		m.link.scanInterval = min(2*m.link.scanInterval, longestRoamScan)
		m.scanForWeakSignal()
	} else {
		m.scheduleScan()
	}
	return true
}

func (m *WifiStateMachine) scanForWeakSignal() {
	m.proc.Trace(traceSignalWeak, "%d dBm, below %d", m.info.RSSI, weakSignal)
	m.scanForFramework()
}

func (m *WifiStateMachine) scanIfSignalFell() {
	if rssi := m.info.RSSI; rssi < goodSignal && rssi <= m.link.peak-roamMargin && m.sm.In(connectedState) {
		m.proc.Trace(traceSignalFell, "%d dBm, down from %d: %d dB or more lost, and below %d",
			rssi, m.link.peak, roamMargin, goodSignal)
		m.link.peak = rssi
		m.link.scanInterval = firstRoamScan
		m.scanForFramework()
	}
}

// connectedEvent follows a roam that the supplicant began, for wpa_cli or Reassociate.
func (m *WifiStateMachine) connectedEvent(e native.Event) bool {
	change, ok := e.(native.StateChangeEvent)
	if ok && change.State >= native.StateAuthenticating && change.State <= native.StateAssociated {
		m.sm.TransitionTo(roamingState)
	}
	return false
}

// autoRoam moves to the strongest access point that a scan has just heard, if it is clearly better.
func (m *WifiStateMachine) autoRoam(heard []wifi.ScanResult) {
	n := m.store.find(m.info.NetworkID)
	if n == nil {
		return
	}
	at := slices.IndexFunc(heard, func(r wifi.ScanResult) bool {
		return n.matches(r) && r.BSSID != m.info.BSSID && (r.BSSID != n.shunned || m.proc.Now() >= n.shunnedUntil)
	})
	if at < 0 {
		return
	}
	best := heard[at]
	m.pollSignal()
	gain := best.Level - m.info.RSSI
	if gain < roamMargin {
		m.proc.Trace(traceStay, "stay: %+d dB at %s, and a move needs %d", gain, best.BSSID, roamMargin)
		return
	}
	m.proc.Trace(traceAutoRoam, "to %s: %d dBm against %d, a gain of %d dB where a move needs %d",
		best.BSSID, best.Level, m.info.RSSI, gain, roamMargin)
	// Success lifts this.
	n.shunned, n.shunnedUntil = best.BSSID, m.proc.Now()+shunTime
	if err := m.native.Roam(best.BSSID); err != nil {
		m.warn("roam", err)
		return
	}
	m.sm.TransitionTo(roamingState)
}

func (m *WifiStateMachine) enterRoaming() {
	m.link.roamFrom = m.info.BSSID
	m.sm.SendDelayed(cmdRoamWatchdog, roamTimeout)
}

func (m *WifiStateMachine) roamingCommand(command hsm.Command) bool {
	if command == cmdRoamWatchdog {
		m.log().Warn("gave up roaming")
		m.sm.TransitionTo(disconnectingState)
	}
	return command == cmdRoamWatchdog
}

func (m *WifiStateMachine) roamingEvent(e native.Event) bool {
	switch e := e.(type) {
	case native.ConnectedEvent:
		n := m.store.find(wifi.NetworkID(e.NetworkID))
		if n == nil || n.ID != m.info.NetworkID {
			return false
		}
		n.shunnedUntil = 0
		m.setBSSID(e.BSSID)
		// The address is kept. The renewal confirms that it holds here too.
		m.sm.Send(cmdRenewDHCP)
		m.sm.TransitionTo(connectedState)
	case native.DisconnectedEvent:
		if e.BSSID != m.link.roamFrom {
			m.sm.TransitionTo(disconnectingState)
		}
	case native.StateChangeEvent:
		if e.State == native.StateDisconnected || e.State == native.StateInactive {
			m.leaveNetwork() // or the supplicant would try every enabled network
		}
		return false
	default:
		return false
	}
	return true
}
