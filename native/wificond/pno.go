package wificond

import (
	"errors"
	"slices"
	"time"

	"go.uber.org/zap"

	"github.com/wifistack/wifistack/binder"
	aidl "github.com/wifistack/wifistack/binder/aidl/wificond"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlclient"
)

const (
	// A scheduled scan does a few rounds at the interval asked for, then slows down.
	fastRounds = 3
	slowFactor = 3
	// With more than this share of networks on unknown channels, the default ones are scanned too.
	maxUnknownPercent = 30
)

func (s *scanner) SubscribePnoScanEvents(handler binder.Binder) error {
	return s.subscribe(&s.pnoHandler, handler)
}

func (s *scanner) UnsubscribePnoScanEvents() error { return s.subscribe(&s.pnoHandler, nil) }

func (s *scanner) GetPnoScanResults() ([]aidl.NativeScanResult, error) { return s.GetScanResults() }

func (s *scanner) StartPnoScan(settings aidl.PnoSettings) error {
	if err := s.StopPnoScan(); err != nil {
		return err
	}
	wiphy := s.client.wiphy
	var hidden []dot11.SSID
	var matches []nlclient.Match
	for _, network := range settings.Networks {
		if len(matches) >= wiphy.MaxMatchSets || len(network.SSID) > dot11.MaxSSIDLen {
			s.log.Warn("Skip match ssid for pno scan", zap.Stringer("ssid", network.SSID))
			continue
		}
		matches = append(matches, nlclient.Match{
			SSID: network.SSID, MinRSSI: min(settings.Min2GHzRSSI, settings.Min5GHzRSSI),
		})
		if network.Hidden {
			hidden = append(hidden, network.SSID)
		}
	}
	scan := nlclient.Scan{
		SSIDs: s.probeList(hidden, wiphy.MaxSchedScanSSIDs),
		Freqs: pnoChannels(wiphy, settings.Networks), Flags: s.typeFlag(aidl.ScanTypeLowPower),
	}
	s.proc.Trace(traceStartPNO, "every %s, networks: %d", settings.Interval, len(matches))
	err := s.start(scan, linux.NL80211_FEATURE_SCHED_SCAN_RANDOM_MAC_ADDR, func(scan nlclient.Scan) error {
		return s.client.iface.StartSchedScan(scan, pnoPlans(wiphy, settings.Interval), matches)
	})
	if err == nil {
		s.pnoStarted, s.stray = true, false
	}
	return err
}

// pnoChannels picks, from the radio's channels, those where the networks may be.
func pnoChannels(wiphy *nlclient.Wiphy, networks []aidl.PnoNetwork) (freqs []dot11.Freq) {
	var known []dot11.Freq
	unknown := 0
	for _, network := range networks {
		known = append(known, network.Freqs...)
		if len(network.Freqs) == 0 {
			unknown++
		}
	}
	useDefaults := unknown*100 > maxUnknownPercent*len(networks)
	for _, channel := range wiphy.Channels {
		if slices.Contains(known, channel.Freq) ||
			useDefaults && !channel.Radar && channel.Freq.Band() != dot11.Band6GHz {
			freqs = append(freqs, channel.Freq)
		}
	}
	return freqs
}

// pnoPlans is one plan for a radio that cannot slow down by itself.
func pnoPlans(wiphy *nlclient.Wiphy, interval time.Duration) []nlclient.Plan {
	interval = max(interval, time.Second)
	slow := interval * slowFactor
	if wiphy.MaxScanPlans < 2 || wiphy.MaxPlanIterations < fastRounds ||
		time.Duration(wiphy.MaxPlanInterval)*time.Second < slow {
		return []nlclient.Plan{{Interval: interval}}
	}
	return []nlclient.Plan{{Interval: interval, Iterations: fastRounds}, {Interval: slow}}
}

func (s *scanner) StopPnoScan() error {
	if s.invalid {
		return errInvalid
	}
	if !s.pnoStarted && !s.stray {
		return nil
	}
	s.proc.Trace(traceStopPNO, "%s", s.client.iface.Name)
	s.pnoStarted = false
	err := s.client.iface.StopSchedScan()
	s.stray = err != nil
	switch {
	case err == nil:
		s.stopsAsked++
	case errors.Is(err, linux.ENOENT), errors.Is(err, linux.ENETDOWN), errors.Is(err, linux.ENODEV):
		return nil // it has ended already
	}
	return err
}

func (s *scanner) onSchedScanResultsReady(stopped bool) {
	ours := s.pnoStarted
	if stopped {
		s.pnoStarted, s.stray = false, false
	} else if s.stray {
		if err := s.StopPnoScan(); err != nil {
			s.log.Warn("Failed to stop pno scan", zap.Error(err))
		}
	}
	if !ours || s.pnoHandler == nil {
		return
	}
	if handler := (aidl.PnoScanEventProxy{Binder: s.pnoHandler}); stopped {
		s.proc.Trace(tracePNODone, "stopped by the driver")
		s.called(handler.OnPnoScanFailed())
	} else {
		s.proc.Trace(tracePNODone, "a network matched")
		s.called(handler.OnPnoNetworkFound())
	}
}
