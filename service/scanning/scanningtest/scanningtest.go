// Package scanningtest has a working fake of wificond, and the tests that every
// implementation of [scanning.Wificond] must pass.
package scanningtest

import (
	"errors"
	"slices"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wificond"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/sim"
)

// ScanTime is how long the fake takes to scan.
const ScanTime = time.Second

// OpenNetwork returns an access point without security, heard at the given level.
func OpenNetwork(ssid dot11.SSID, bssid dot11.MAC, freq dot11.Freq, level dot11.DBm) wificond.NativeScanResult {
	return wificond.NativeScanResult{
		SSID: ssid, BSSID: bssid, Freq: freq, SignalMBm: int32(level) * 100,
		Capability: uint16(frame.CapESS), Elements: frame.Elements{}.With(frame.IDSSID, []byte(ssid)...),
	}
}

// Wificond is a fake [scanning.Wificond], with a BSS table as the kernel has.
type Wificond struct {
	// InReach is what a scan finds. Change it at any time.
	InReach []wificond.NativeScanResult
	// Hung keeps a scan from ending unless it is aborted.
	Hung bool
	// Scans lists those that were started.
	Scans []wificond.SingleScanSettings

	proc     *sim.Process
	listener wificond.Listener
	table    []wificond.NativeScanResult
	scanning bool
	scan     *sim.Timer
	pno      *sim.Timer
}

// NewWificond returns a fake that lives in p.
func NewWificond(p *sim.Process, inReach ...wificond.NativeScanResult) *Wificond {
	return &Wificond{proc: p, InReach: inReach}
}

var errNotSetUp = errors.New("the interface is not set up")

// SetUp implements [scanning.Wificond].
func (w *Wificond) SetUp(listener wificond.Listener) error {
	w.TearDown()
	w.listener = listener
	return nil
}

// TearDown implements [scanning.Wificond].
func (w *Wificond) TearDown() {
	w.scan.Stop()
	w.pno.Stop()
	w.listener, w.scanning = nil, false
}

// Crash is wificond dying and being started again.
func (w *Wificond) Crash() {
	if listener := w.listener; listener != nil {
		_ = w.SetUp(listener)
		listener.OnWificondDied()
	}
}

// StartScan implements [scanning.Wificond].
func (w *Wificond) StartScan(settings wificond.SingleScanSettings) error {
	switch {
	case w.listener == nil:
		return errNotSetUp
	case w.scanning:
		return errors.New("device or resource busy")
	}
	w.scanning, w.Scans = true, append(w.Scans, settings)
	w.scan = w.proc.AfterFunc(ScanTime, func() {
		w.scanning = w.Hung
		if !w.Hung {
			w.hear(func(r wificond.NativeScanResult) bool {
				return len(settings.Freqs) == 0 || slices.Contains(settings.Freqs, r.Freq)
			})
			_ = w.listener.OnScanResultReady()
		}
	})
	return nil
}

// hear enters the wanted networks in the table, and reports whether there were any.
func (w *Wificond) hear(wanted func(wificond.NativeScanResult) bool) (heard bool) {
	for _, r := range w.InReach {
		if wanted(r) {
			r.Seen, heard = w.proc.Now(), true
			w.table = append(slices.DeleteFunc(w.table, func(old wificond.NativeScanResult) bool { return old.BSSID == r.BSSID }), r)
		}
	}
	return heard
}

// AbortScan implements [scanning.Wificond].
func (w *Wificond) AbortScan() error {
	if !w.scanning {
		return nil
	}
	w.scan.Stop()
	w.scanning = false
	return w.listener.OnScanFailed()
}

// ScanResults implements [scanning.Wificond].
func (w *Wificond) ScanResults() ([]wificond.NativeScanResult, error) {
	if w.listener == nil {
		return nil, errNotSetUp
	}
	return slices.Clone(w.table), nil
}

// PNOScanResults implements [scanning.Wificond].
func (w *Wificond) PNOScanResults() ([]wificond.NativeScanResult, error) { return w.ScanResults() }

// StartPNOScan implements [scanning.Wificond].
func (w *Wificond) StartPNOScan(settings wificond.PnoSettings) error {
	if w.listener == nil {
		return errNotSetUp
	}
	w.pno.Stop()
	w.pno = w.proc.NewTimer(func() {
		if w.hear(func(r wificond.NativeScanResult) bool {
			return slices.ContainsFunc(settings.Networks, func(n wificond.PnoNetwork) bool { return n.SSID == r.SSID })
		}) {
			_ = w.listener.OnPnoNetworkFound()
		}
	})
	w.pno.Repeat(ScanTime, settings.Interval)
	return nil
}

// StopPNOScan implements [scanning.Wificond].
func (w *Wificond) StopPNOScan() error {
	w.pno.Stop()
	return nil
}
