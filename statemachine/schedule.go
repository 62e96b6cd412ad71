package statemachine

import (
	"time"

	"github.com/wifistack/wifistack/service/scanning"
)

const (
	// The pauses between scans while disconnected.
	screenOnScanInterval  = 10 * time.Second
	screenOffScanInterval = time.Minute // without PNO
	idleScanInterval      = 5 * time.Minute
	// For watchTime after wpa_cli has added a network, the list is read every watchInterval.
	watchTime     = time.Minute
	watchInterval = 2 * time.Second
)

// scheduleScan sets the time of the framework's next scan, and leaves the
// looking to the driver while the screen is off.
func (m *WifiStateMachine) scheduleScan() {
	switch {
	case m.sm.In(connectedState):
		m.arm(tick(cmdPeriodicScan), m.link.scanInterval)
	case m.sm.In(disconnectedState):
		m.setPNO(!m.screenOn && !m.scan.active && m.join.target == nil && m.hasCandidate())
		interval := screenOffScanInterval
		switch {
		case m.proc.Now() < m.scan.watchUntil && !m.join.held && !m.hasCandidate():
			interval = watchInterval
		case m.scan.pno || m.join.held || len(m.store.networks) == 0:
			interval = idleScanInterval
		case m.screenOn:
			interval = screenOnScanInterval
		}
		m.arm(tick(cmdPeriodicScan), interval)
	}
}

func (m *WifiStateMachine) setPNO(on bool) {
	if on == m.scan.pno {
		return
	}
	m.proc.Trace(traceSetPNO, "%t", on)
	m.scan.pno = on
	switch {
	case m.scanner == nil:
		err := m.native.SetPNO(on)
		m.warn("switch PNO", err)
		m.scan.pno = on && err == nil
	case on:
		var settings scanning.PNOSettings
		for _, n := range m.candidates() {
			settings.Networks = append(settings.Networks, scanning.PNONetwork{SSID: n.SSID, Hidden: n.Hidden})
		}
		m.scanner.StartPNO(settings, m.scannerCallback(cmdPNOFound, cmdPNOFailed))
	default:
		m.scanner.StopPNO()
	}
}
