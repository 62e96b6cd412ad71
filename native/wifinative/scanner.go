package wifinative

import (
	"errors"

	aidl "github.com/wifistack/wifistack/binder/aidl/wificond"
	"github.com/wifistack/wifistack/native/wificond"
)

// Scanner is what the scanning service stands on. Its interface Wificond documents the methods.
type Scanner interface {
	SetUp(aidl.Listener) error
	TearDown()
	StartScan(aidl.SingleScanSettings) error
	AbortScan() error
	ScanResults() ([]aidl.NativeScanResult, error)
	StartPNOScan(aidl.PnoSettings) error
	StopPNOScan() error
	PNOScanResults() ([]aidl.NativeScanResult, error)
}

// Scanner scans on the client interface of the moment, and fails while there is none. It belongs to the scanning
// service's thread.
func (n *Native) Scanner() Scanner { return scanner{n.wificond} }

type scanner struct{ *wificondClient }

func (s scanner) SetUp(listener aidl.Listener) error {
	s.TearDown()
	s.listener = listener
	return s.call(func(*wificond.Manager) error { return nil })
}

func (s scanner) TearDown() {
	scanning, pno := s.scanning, s.pno
	s.listener, s.scanning, s.pno = nil, false, false
	err := s.call(func(m *wificond.Manager) (err error) {
		if pno {
			err = m.StopPNOScan()
		}
		if scanning && err == nil {
			err = m.AbortScan()
		}
		return err
	})
	if !errors.Is(err, errNoScanner) {
		s.native.warn("end the scans", err)
	}
}

// begin starts a scan of either kind. Its flag goes up first, as its end can be heard before the call returns.
func (s scanner) begin(underWay *bool, start func(*wificond.Manager) error) error {
	if s.listener == nil {
		return wificond.ErrNotSetUp
	}
	return s.call(func(m *wificond.Manager) error {
		before := *underWay
		*underWay = true
		err := start(m)
		if err != nil {
			*underWay = *underWay && before
		}
		return err
	})
}

func (s scanner) StartScan(settings aidl.SingleScanSettings) error {
	s.native.proc.Trace(traceScan, "hidden networks: %d", len(settings.HiddenNetworks))
	return s.begin(&s.scanning, func(m *wificond.Manager) error { return m.StartScan(settings) })
}

func (s scanner) StartPNOScan(settings aidl.PnoSettings) error {
	s.native.proc.Trace(traceStartPNO, "networks: %d", len(settings.Networks))
	return s.begin(&s.pno, func(m *wificond.Manager) error { return m.StartPNOScan(settings) })
}

func (s scanner) AbortScan() error { return s.call((*wificond.Manager).AbortScan) }

func (s scanner) MaxSSIDsPerScan() (limit int, err error) {
	err = s.call(func(m *wificond.Manager) (err error) {
		limit, err = m.MaxSSIDsPerScan()
		return err
	})
	return limit, err
}

// StopPNOScan has nothing to do once the interface is gone.
func (s scanner) StopPNOScan() error {
	s.pno = false
	err := s.call((*wificond.Manager).StopPNOScan)
	if errors.Is(err, errNoScanner) {
		return nil
	}
	return err
}

func (s scanner) ScanResults() ([]aidl.NativeScanResult, error) {
	return s.results((*wificond.Manager).ScanResults)
}

func (s scanner) PNOScanResults() ([]aidl.NativeScanResult, error) {
	return s.results((*wificond.Manager).PNOScanResults)
}

type scanResults = []aidl.NativeScanResult

func (s scanner) results(read func(*wificond.Manager) (scanResults, error)) (results scanResults, err error) {
	err = s.call(func(m *wificond.Manager) (err error) {
		results, err = read(m)
		return err
	})
	return results, err
}

// scanEvents passes one manager's callbacks on to the scanning service, on Binder threads.
type scanEvents struct {
	client  *wificondClient
	manager *wificond.Manager
}

func (e scanEvents) forward(callback func(aidl.Listener) error) error {
	if listener := e.client.listener; listener != nil {
		return callback(listener)
	}
	return nil
}

func (e scanEvents) OnScanResultReady() error {
	e.client.scanning = false
	e.client.native.proc.Trace(traceScanResults, "SCAN_RESULTS_EVENT")
	return e.forward(aidl.Listener.OnScanResultReady)
}

func (e scanEvents) OnScanFailed() error {
	e.client.scanning = false
	e.client.native.proc.Trace(traceScanFailed, "SCAN_FAILED_EVENT")
	return e.forward(aidl.Listener.OnScanFailed)
}

func (e scanEvents) OnPnoNetworkFound() error {
	e.client.native.proc.Trace(tracePNOResults, "PNO_SCAN_RESULTS_EVENT")
	return e.forward(aidl.Listener.OnPnoNetworkFound)
}

func (e scanEvents) OnPnoScanFailed() error {
	e.client.pno = false
	return e.forward(aidl.Listener.OnPnoScanFailed)
}

func (e scanEvents) OnWificondDied() {
	w := e.client
	if w.manager != e.manager {
		return
	}
	w.manager, w.scanning, w.pno = nil, false, false
	if w.listener != nil {
		w.listener.OnWificondDied()
	}
}
