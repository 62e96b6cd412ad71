package statemachine

import (
	"errors"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/native"
	"github.com/wifistack/wifistack/service/scanning"
	"github.com/wifistack/wifistack/statemachine/hsm"
)

const (
	scanTimeout = 15 * time.Second
	// A busy radio is asked again after busyDelay, up to busyTries times.
	busyDelay = time.Second
	busyTries = 15
	// scanHold is how long an attempt to join has the radio to itself.
	scanHold = 11 * time.Second
	// maxScanFailures in a row have the driver restarted.
	maxScanFailures = 6
)

type scanState struct {
	// active says that a scan of the framework's is under way, and forApp that an app waits for it.
	active, forApp bool
	// pending says that an app waits for a scan that has yet to start.
	pending bool
	request causal.Place // where the pending request waits
	busy    int          // refusals of the pending request
	// failures counts scans since the last results.
	failures int
	// started is when the framework last began a scan.
	started time.Duration
	pno     bool
	// watchUntil ends the watchTime.
	watchUntil time.Duration
	// epoch changes when scanning ends, and so retires the Scanner's callbacks.
	epoch int
	// heard is what the Scanner has just reported.
	heard []wifi.ScanResult
	// table is the supplicant's, strongest first.
	table []tableEntry
}

func (m *WifiStateMachine) scanCommand(command hsm.Command) bool {
	switch command {
	case cmdRetryScan:
		m.startPendingScan()
	case cmdScanTimedOut, cmdScannerFailed:
		m.scanFailed()
	case cmdScannerDone:
		m.scanEnded()
		m.announceResults(m.scan.heard)
	case cmdPNOFound:
		m.announceResults(m.scan.heard)
	case cmdAppScanResults:
		m.useResults(m.scan.heard)
	case cmdPNOFailed:
		m.scan.pno = false
		if m.sm.In(disconnectedState) {
			m.arm(tick(cmdPeriodicScan), screenOffScanInterval)
		}
	default:
		return false
	}
	return true
}

// scanEvent hears of every scan on the radio, also of those that wpa_cli asked for.
func (m *WifiStateMachine) scanEvent(e native.Event) bool {
	switch e := e.(type) {
	case native.ScanResultsEvent:
		if m.scanner != nil {
			m.scan.failures = 0 // the radio works, even if others keep it busy
			return true
		}
		heard, err := m.readTable()
		if err != nil {
			m.warn("read the scan results", err)
			m.scanFailed()
			return true
		}
		m.scanEnded()
		m.announceResults(heard)
	case native.ScanFailedEvent:
		if !e.Retry && m.scanner == nil {
			m.scanFailed()
		}
	default:
		return false
	}
	return true
}

// scanForApp starts a scan as soon as the radio is free. The results of one that
// began before the request could be out of date, so they do not count.
func (m *WifiStateMachine) scanForApp() {
	if !m.scan.pending {
		m.scan.pending = true
		m.scan.busy = 0
		m.scan.request = causal.Here(m.proc)
	}
	m.startPendingScan()
}

func (m *WifiStateMachine) startPendingScan() {
	if m.scan.pending && !m.scan.active {
		m.scan.request.Branch(m.tryPendingScan)
	}
}

func (m *WifiStateMachine) tryPendingScan() {
	joining := m.join.target != nil || m.sm.In(obtainingIPState)
	if joining && m.proc.Now() < m.join.started+scanHold || m.sm.In(roamingState) {
		m.arm(cmdRetryScan, busyDelay)
		return
	}
	err := m.handleScanRequest()
	m.scan.busy++
	if errors.Is(err, native.ErrBusy) && m.scan.busy < busyTries {
		m.arm(cmdRetryScan, busyDelay)
		return
	}
	m.scan.pending = false
	m.scan.forApp = err == nil
	if err != nil {
		m.warn("scan", err)
		m.listener.ScanResultsAvailable(false)
		m.scheduleScan()
	}
}

// scanForFramework scans now if the radio is free, and otherwise waits for the next turn.
func (m *WifiStateMachine) scanForFramework() {
	settled := m.sm.In(disconnectedState) || m.sm.In(connectedState)
	if settled && !m.scan.active && m.join.target == nil {
		if err := m.handleScanRequest(); err != nil {
			m.warn("scan", err)
			m.countScanFailure()
		}
	}
	m.scheduleScan()
}

// handleScanRequest takes the radio back from PNO, and gives the scan to whoever does the scanning.
func (m *WifiStateMachine) handleScanRequest() error {
	m.setPNO(false)
	m.proc.Trace(traceScanRequest, "all channels")
	if m.scanner == nil {
		return m.startScanNative()
	}
	settings := scanning.Settings{Hidden: m.HiddenNetworks(), Type: scanning.HighAccuracy}
	m.scanner.StartScan(settings, m.scannerCallback(cmdScannerDone, cmdScannerFailed))
	m.scanBegan()
	return nil
}

// startScanNative asks the supplicant. The scan counts as under way only if that agrees.
func (m *WifiStateMachine) startScanNative() error {
	m.proc.Trace(traceScanNative, "SCAN_WITHOUT_CONNECTION_SETUP")
	if err := m.native.Scan(native.ScanOnly, nil); err != nil {
		return err
	}
	m.arm(cmdScanTimedOut, scanTimeout)
	m.scanBegan()
	return nil
}

func (m *WifiStateMachine) scanBegan() {
	m.scan.active = true
	m.scan.started = m.proc.Now()
}

// scannerCallback turns the Scanner's answer into one of two messages.
func (m *WifiStateMachine) scannerCallback(success, failure hsm.Command) scanning.Callback {
	epoch := m.scan.epoch
	return func(results []wifi.ScanResult, err error) {
		switch {
		case epoch != m.scan.epoch:
		case err != nil:
			m.sm.Send(failure)
		default:
			m.scan.heard = results
			m.sm.Send(success)
		}
	}
}

func (m *WifiStateMachine) scanEnded() {
	m.scan.active = false
	m.scan.forApp = false
	m.sm.Remove(cmdScanTimedOut)
}

func (m *WifiStateMachine) scanFailed() {
	if !m.scan.active {
		return
	}
	if m.scan.forApp {
		m.listener.ScanResultsAvailable(false)
	}
	m.scanEnded()
	m.countScanFailure()
	m.startPendingScan()
	m.scheduleScan()
}

// countScanFailure spares a connection that works: only a phone that needs a scan to get one restarts.
func (m *WifiStateMachine) countScanFailure() {
	m.scan.failures++
	if m.scan.failures >= maxScanFailures && !m.sm.In(l2ConnectedState) {
		m.sm.Send(cmdRecover)
	}
}

func (m *WifiStateMachine) announceResults(heard []wifi.ScanResult) {
	m.proc.Trace(traceScanResults, "networks: %d", len(heard))
	m.listener.ScanResultsAvailable(true)
	m.useResults(heard)
}

func (m *WifiStateMachine) useResults(heard []wifi.ScanResult) {
	m.scan.failures = 0
	m.scan.heard = nil
	switch {
	case m.sm.In(disconnectedState):
		m.autoJoin(heard)
		m.scheduleScan()
	case m.sm.In(connectedState):
		m.autoRoam(heard)
	}
	if m.scan.pending {
		m.arm(cmdRetryScan, 0) // once any transition is made
	}
}

func (m *WifiStateMachine) endScanning() {
	if m.scan.forApp || m.scan.pending {
		m.listener.ScanResultsAvailable(false)
	}
	m.scan = scanState{epoch: m.scan.epoch + 1}
	m.withdraw(cmdRetryScan, cmdScanTimedOut, cmdScannerDone, cmdScannerFailed, cmdPNOFound, cmdPNOFailed)
	if m.scanner != nil {
		m.scanner.Disable()
	}
}
