package wificond

import (
	"errors"

	"go.uber.org/zap"

	"github.com/wifistack/wifistack/binder"
	aidl "github.com/wifistack/wifistack/binder/aidl/wificond"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlclient"
)

// maxNoDevice is how many ENODEVs in a row wificond survives.
const maxNoDevice = 3

var errInvalid = binder.IllegalStateException.Errorf("the scanner's interface was torn down: create it again")

// scanner is ScannerImpl and ScanUtils.
type scanner struct {
	*server
	client  *clientInterface
	stub    *binder.Local
	invalid bool

	scanHandler, pnoHandler binder.Binder // each may be nil
	scanStarted, pnoStarted bool          // by us, and not known to have ended
	// stray says that the kernel refused to stop the scheduled scan, which may so still run.
	stray    bool
	noDevice int // ENODEVs since the last success
}

func newScanner(c *clientInterface) *scanner {
	s := &scanner{server: c.server, client: c}
	s.stub = aidl.NewScannerStub(s.ipc, s)
	return s
}

// invalidate ends all scans. Whoever still holds the object gets errors from now on.
func (s *scanner) invalidate() {
	replace(&s.scanHandler, nil)
	replace(&s.pnoHandler, nil)
	if err := errors.Join(s.AbortScan(), s.StopPnoScan()); err != nil {
		s.log.Warn("Failed to end the scans", zap.Error(err))
	}
	s.invalid = true
}

// replace keeps a reference to handler, in place of the one in slot.
func replace(slot *binder.Binder, handler binder.Binder) {
	if handler != nil {
		handler.Acquire()
	}
	if *slot != nil {
		(*slot).Release()
	}
	*slot = handler
}

func (s *scanner) subscribe(slot *binder.Binder, handler binder.Binder) error {
	if s.invalid {
		return errInvalid
	}
	replace(slot, handler)
	return nil
}

func (s *scanner) SubscribeScanEvents(handler binder.Binder) error {
	return s.subscribe(&s.scanHandler, handler)
}

func (s *scanner) UnsubscribeScanEvents() error { return s.subscribe(&s.scanHandler, nil) }

func (s *scanner) GetMaxSsidsPerScan() (int, error) { return s.client.wiphy.MaxScanSSIDs, nil }

// Scan is ScannerImpl::scan: it fits the framework's wishes to what the radio can do.
func (s *scanner) Scan(settings aidl.SingleScanSettings) error {
	if s.invalid {
		return errInvalid
	}
	scan := nlclient.Scan{
		SSIDs: s.probeList(settings.HiddenNetworks, s.client.wiphy.MaxScanSSIDs),
		Freqs: settings.Freqs, Flags: s.typeFlag(settings.Type),
	}
	if settings.Enable6GHzRNR {
		scan.Flags |= linux.NL80211_SCAN_FLAG_COLOCATED_6GHZ
	}
	s.proc.Trace(traceScan, "%s, hidden networks: %d", s.client.iface.Name, len(scan.SSIDs)-1)
	if err := s.start(scan, linux.NL80211_FEATURE_SCAN_RANDOM_MAC_ADDR, s.triggerScan); err != nil {
		return err
	}
	s.scanStarted = true
	return nil
}

// triggerScan is ScanUtils::Scan: it builds TRIGGER_SCAN, and waits for the acknowledgement only.
func (s *scanner) triggerScan(scan nlclient.Scan) error {
	s.proc.Trace(traceTriggerScan, "flags %s", scanFlags(scan.Flags))
	return s.client.iface.TriggerScan(scan)
}

// probeList is the wildcard, then as many of the hidden networks as the radio takes.
func (s *scanner) probeList(hidden []dot11.SSID, limit int) []dot11.SSID {
	ssids := []dot11.SSID{""}
	for _, ssid := range hidden {
		switch {
		case len(ssids) >= limit:
			s.log.Warn("Skip scan ssid", zap.Stringer("ssid", ssid))
		case len(ssid) > dot11.MaxSSIDLen:
			s.log.Warn("Skip too long ssid", zap.Stringer("ssid", ssid))
		default:
			ssids = append(ssids, ssid)
		}
	}
	return ssids
}

// typeFlag is zero, the default type, for one that the radio lacks.
func (s *scanner) typeFlag(scanType aidl.ScanType) uint32 {
	switch has := s.client.wiphy.HasExtFeature; {
	case scanType == aidl.ScanTypeLowSpan && has(linux.NL80211_EXT_FEATURE_LOW_SPAN_SCAN):
		return linux.NL80211_SCAN_FLAG_LOW_SPAN
	case scanType == aidl.ScanTypeLowPower && has(linux.NL80211_EXT_FEATURE_LOW_POWER_SCAN):
		return linux.NL80211_SCAN_FLAG_LOW_POWER
	case scanType == aidl.ScanTypeHighAccuracy && has(linux.NL80211_EXT_FEATURE_HIGH_ACCURACY_SCAN):
		return linux.NL80211_SCAN_FLAG_HIGH_ACCURACY
	}
	return 0
}

// start sends a scan of either kind, from a random address if the radio has that
// feature and there is no link to give the real one away.
func (s *scanner) start(scan nlclient.Scan, randomFeature uint32, send func(nlclient.Scan) error) error {
	random := s.client.wiphy.Features&randomFeature != 0 && !s.client.associated
	if random {
		scan.Flags |= linux.NL80211_SCAN_FLAG_RANDOM_ADDR
	}
	err := send(scan)
	if random && errors.Is(err, linux.EOPNOTSUPP) { // the link came up, and its event is still queued
		scan.Flags &^= linux.NL80211_SCAN_FLAG_RANDOM_ADDR
		err = send(scan)
	}
	if err == nil {
		s.noDevice = 0
		return nil
	}
	s.log.Error("Scan failed", zap.Error(err))
	if errors.Is(err, linux.ENODEV) {
		s.noDevice++
		if s.noDevice > maxNoDevice {
			s.abort("Driver is in a bad state, restarting wificond")
		}
	}
	return err
}

func (s *scanner) AbortScan() error {
	if s.invalid {
		return errInvalid
	}
	if !s.scanStarted {
		return nil
	}
	s.proc.Trace(traceAbortScan, "%s", s.client.iface.Name)
	err := s.client.iface.AbortScan()
	if !errors.Is(err, linux.ENOENT) { // ENOENT: it has just ended
		return err
	}
	return nil
}

func (s *scanner) onScanResultsReady(aborted bool) {
	s.scanStarted = false
	if s.scanHandler == nil {
		return
	}
	if handler := (aidl.ScanEventProxy{Binder: s.scanHandler}); aborted {
		s.proc.Trace(traceScanDone, "aborted")
		s.called(handler.OnScanFailed())
	} else {
		s.proc.Trace(traceScanDone, "%s", s.client.iface.Name)
		s.called(handler.OnScanResultReady())
	}
}

func (s *scanner) called(err error) {
	if err != nil {
		s.log.Warn("Failed to call the framework back", zap.Error(err))
	}
}

func (s *scanner) GetScanResults() ([]aidl.NativeScanResult, error) {
	if s.invalid {
		return nil, errInvalid
	}
	s.proc.Trace(traceGetResults, "%s", s.client.iface.Name)
	table, err := s.client.iface.ScanResults()
	results := make([]aidl.NativeScanResult, 0, len(table))
	for _, bss := range table {
		if ssid, ok := frame.Elements(bss.IEs).SSID(); ok {
			const mBmPerDBm = 100
			results = append(results, aidl.NativeScanResult{
				SSID: ssid, BSSID: bss.BSSID, Elements: bss.IEs, Freq: bss.Freq,
				SignalMBm: int32(bss.Signal) * mBmPerDBm,
				Seen:      bss.Seen, Capability: bss.Capability, Associated: bss.Associated,
			})
		}
	}
	return results, err
}
