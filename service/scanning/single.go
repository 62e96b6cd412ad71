package scanning

import (
	"cmp"
	"slices"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/binder/aidl/wificond"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/internal/frame"
)

const scanTimeout = 15 * time.Second

// Type says what a scan should favour. The numbers are WifiScanner's, and wificond's.
type Type uint8

// The scan types.
const (
	LowLatency Type = iota
	LowPower
	HighAccuracy
)

// Settings describes one scan. The zero value scans every channel.
type Settings struct {
	// Freqs is every channel if empty.
	Freqs []dot11.Freq
	// Hidden are the networks to ask for by name.
	Hidden []dot11.SSID
	Type   Type
	// NoRNR does without the 6 GHz channels that neighbour reports name. Otherwise
	// they are scanned whenever 6 GHz is.
	NoRNR bool
}

func (s Settings) covers(freq dot11.Freq) bool {
	return len(s.Freqs) == 0 || slices.Contains(s.Freqs, freq)
}

func (s Settings) wantsRNR() bool {
	in6GHz := func(freq dot11.Freq) bool { return freq.Band() == dot11.Band6GHz }
	return !s.NoRNR && (len(s.Freqs) == 0 || slices.ContainsFunc(s.Freqs, in6GHz))
}

// satisfies reports whether a scan with settings s finds all that other would.
func (s Settings) satisfies(other Settings) bool {
	return (len(s.Freqs) == 0 || len(other.Freqs) > 0 && containsAll(s.Freqs, other.Freqs)) &&
		containsAll(s.Hidden, other.Hidden) &&
		(s.Type == HighAccuracy || other.Type != HighAccuracy) &&
		(s.wantsRNR() || !other.wantsRNR())
}

// merge returns settings that satisfy both.
func (s Settings) merge(other Settings) Settings {
	merged := Settings{Hidden: union(s.Hidden, other.Hidden), Type: s.Type, NoRNR: !s.wantsRNR() && !other.wantsRNR()}
	if len(s.Freqs) > 0 && len(other.Freqs) > 0 {
		merged.Freqs = union(s.Freqs, other.Freqs)
	}
	if other.Type == HighAccuracy {
		merged.Type = HighAccuracy
	}
	return merged
}

func containsAll[T comparable](set, items []T) bool {
	return len(union(set, items)) == len(union(set, nil))
}

func union[T comparable](a, b []T) (all []T) {
	seen := map[T]bool{}
	for _, item := range slices.Concat(a, b) {
		if !seen[item] {
			seen[item] = true
			all = append(all, item)
		}
	}
	return all
}

type request struct {
	Settings
	done Callback
	from causal.Place
}

// scan is one pass of the radio, on behalf of one or more requests.
type scan struct {
	Settings
	requests []request
	started  time.Duration
}

// StartScan calls done exactly once. The request joins the scan under way if that
// covers it; otherwise it is merged with all others that wait into the next one.
func (s *Service) StartScan(settings Settings, done func([]wifi.ScanResult, error)) {
	s.loop.Post(func() {
		if s.active != nil && s.active.satisfies(settings) {
			s.proc.Trace(s.steps.join, "the scan under way covers it")
			s.active.requests = append(s.active.requests, request{Settings: settings, done: done})
			return
		}
		s.pending = append(s.pending, request{settings, done, causal.Here(s.proc)})
		s.startNext()
	})
}

// RegisterScanListener has listen told of every scan that succeeds, whoever asked for it, and
// whether it covered all channels. It runs on the service's thread.
func (s *Service) RegisterScanListener(listen func(results []wifi.ScanResult, full bool)) {
	s.listeners = append(s.listeners, listen)
}

func (s *Service) startNext() {
	if s.active != nil || len(s.pending) == 0 {
		return
	}
	next := &scan{Settings: s.pending[0].Settings, requests: s.pending, started: s.proc.Now()}
	for _, r := range s.pending {
		next.Settings = next.merge(r.Settings)
	}
	s.pending[0].from.Resume()
	s.active, s.pending = next, nil
	if !s.enabled {
		s.finish(nil, ErrDisabled)
		return
	}
	s.proc.Trace(s.steps.start, "requests merged: %d", len(next.requests))
	hidden := s.hiddenTurn(next.Hidden)
	err := s.wificond.StartScan(wificond.SingleScanSettings{
		Type: wificond.ScanType(next.Type), Enable6GHzRNR: next.wantsRNR(), Freqs: next.Freqs,
		HiddenNetworks: hidden,
	})
	if err != nil {
		s.finish(nil, err)
		return
	}
	s.timeout.Reset(scanTimeout)
}

func (s *Service) timedOut() {
	s.warn("cannot abort the scan", s.wificond.AbortScan())
	s.finish(nil, ErrTimeout)
}

func (s *Service) resultsReady() {
	native, err := s.wificond.ScanResults()
	results := convert(native, s.active.started)
	if err == nil {
		s.remember(results, s.active.covers)
	}
	s.finish(results, err)
}

// remember replaces the cached results for which outdated is true of the channel, or that were heard again.
func (s *Service) remember(results []wifi.ScanResult, outdated func(dot11.Freq) bool) {
	heard := make(map[dot11.MAC]bool, len(results))
	for _, r := range results {
		heard[r.BSSID] = true
	}
	kept := slices.DeleteFunc(s.CachedResults(), func(r wifi.ScanResult) bool {
		return outdated(r.Frequency) || heard[r.BSSID]
	})
	s.cache = strongestFirst(append(kept, results...))
}

// finish answers the active scan's requests, each with the channels that it asked for.
func (s *Service) finish(results []wifi.ScanResult, err error) {
	if s.active == nil {
		return
	}
	requests, full := s.active.requests, len(s.active.Freqs) == 0
	s.active = nil
	s.timeout.Stop()
	s.warn("scan failed", err)
	if err != nil {
		s.proc.Trace(s.steps.failed, "%.48s", err)
	} else {
		s.proc.Trace(s.steps.report, "networks: %d", len(results))
	}
	for r := range causal.Each(s.proc, requests) {
		r.done(slices.DeleteFunc(slices.Clone(results), func(result wifi.ScanResult) bool {
			return !r.covers(result.Frequency) && (!r.wantsRNR() || result.Frequency.Band() != dot11.Band6GHz)
		}), err)
	}
	if err == nil {
		for listen := range causal.Each(s.proc, s.listeners) {
			listen(slices.Clone(results), full)
		}
	}
	s.startNext()
}

// convert leaves out what the kernel remembers from before the scan began.
func convert(native []wificond.NativeScanResult, since time.Duration) (results []wifi.ScanResult) {
	results = slices.Grow(results, len(native))
	for _, r := range native {
		if r.Seen >= since.Truncate(time.Microsecond) {
			result := wifi.ScanResult{
				SSID: r.SSID, BSSID: r.BSSID, Frequency: r.Freq, Level: dot11.DBm(r.SignalMBm / 100), Timestamp: r.Seen,
				Capabilities: frame.AndroidFlags(frame.Capability(r.Capability), r.Elements),
			}
			result.ReadElements(r.Elements)
			results = append(results, result)
		}
	}
	return strongestFirst(results)
}

func strongestFirst(results []wifi.ScanResult) []wifi.ScanResult {
	slices.SortStableFunc(results, func(a, b wifi.ScanResult) int { return cmp.Compare(b.Level, a.Level) })
	return results
}
