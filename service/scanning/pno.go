package scanning

import (
	"cmp"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/binder/aidl/wificond"
	"github.com/wifistack/wifistack/dot11"
)

// Android's defaults: the interval of a moving phone, and the weakest signals worth joining.
const (
	defaultPNOInterval = 20 * time.Second
	entryRSSI2GHz      = -80
	entryRSSI5GHz      = -77
)

// PNONetwork is a saved network to look for.
type PNONetwork = wificond.PnoNetwork

// PNOSettings describes preferred network offload: the driver scans while the
// phone sleeps, and reports only when it finds one of the networks.
type PNOSettings struct {
	// Interval defaults to 20 s. It triples after three rounds.
	Interval time.Duration
	// Networks are in order of preference, as the driver takes only so many.
	Networks []PNONetwork
}

type pnoScan struct {
	PNOSettings
	found   Callback
	started time.Duration
}

// StartPNO replaces any earlier PNO scan. found is called at each match until
// StopPNO or Disable, or once with an error, which ends the scan. The scan
// carries on across a restart of wificond.
func (s *Service) StartPNO(settings PNOSettings, found func([]wifi.ScanResult, error)) {
	s.loop.Post(func() {
		s.pno = &pnoScan{PNOSettings: settings, found: found}
		s.startPNO()
	})
}

// StopPNO ends the PNO scan, if there is one.
func (s *Service) StopPNO() {
	s.loop.Post(func() {
		if s.pno != nil {
			s.pno = nil
			s.warn("cannot stop PNO", s.wificond.StopPNOScan())
		}
	})
}

func (s *Service) startPNO() {
	if s.pno == nil {
		return
	}
	if !s.enabled {
		s.pnoFailed(ErrDisabled)
		return
	}
	s.proc.Trace(s.steps.startPNO, "networks: %d", len(s.pno.Networks))
	s.pno.started = s.proc.Now()
	if err := s.wificond.StartPNOScan(wificond.PnoSettings{
		Interval: cmp.Or(s.pno.Interval, defaultPNOInterval), Networks: s.pno.Networks,
		Min2GHzRSSI: entryRSSI2GHz, Min5GHzRSSI: entryRSSI5GHz, Min6GHzRSSI: entryRSSI5GHz,
	}); err != nil {
		s.pnoFailed(err)
	}
}

func (s *Service) pnoFound() {
	if s.pno == nil {
		return
	}
	native, err := s.wificond.PNOScanResults()
	s.warn("cannot read PNO results", err)
	if err != nil {
		return // the driver reports again after its next round
	}
	results := convert(native, s.pno.started)
	s.remember(results, func(dot11.Freq) bool { return false })
	s.proc.Trace(s.steps.pnoFound, "networks: %d", len(results))
	s.pno.found(results, nil)
}

func (s *Service) pnoFailed(err error) {
	if failed := s.pno; failed != nil {
		s.pno = nil
		s.warn("PNO failed", err)
		failed.found(nil, err)
	}
}
