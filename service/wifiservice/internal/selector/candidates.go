package selector

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
	"github.com/wifistack/wifistack/service/wifiservice/internal/scoring"
	"github.com/wifistack/wifistack/sim/trace"
	"github.com/wifistack/wifistack/statemachine/clientmode"
)

const (
	// The user's last choice beats every other network for this long.
	lastSelectionLasts        = 8 * time.Hour
	lastMeteredSelectionLasts = 2 * time.Hour
	// shown is how many scores, and how many refusals, of one selection a summary of the trace has.
	shown = 5
)

// Candidate is an access point and a network to join it as: WifiCandidates.Candidate.
type Candidate struct {
	wifi.ScanResult
	Network wifi.NetworkID
	// Throughput is predicted, in Mbit/s.
	Throughput int
	// Nominated is false for the link in use where no nominator has offered it. It can win, which keeps things
	// as they are, but it cannot be joined.
	Nominated bool

	secure, saved, trusted, metered      bool
	noInternet, noInternetExpected       bool
	current, lastSelected, usedSinceBoot bool
}

func (s *Selector) candidate(r wifi.ScanResult, config *network.Config, radio Radio) Candidate {
	kind := config.Security[0].Type
	return Candidate{
		ScanResult: r, Network: config.ID, Throughput: predictThroughput(radio, r), Nominated: true,
		secure: kind != dot11.Open && kind != dot11.OWE, saved: config.Origin == network.Saved,
		trusted: config.Trusted, noInternet: config.HasNoInternetAccess(),
		noInternetExpected: config.NoInternetAccessExpected, usedSinceBoot: config.RebootsSinceLastUse == 0,
	}
}

// CandidatesFromScan returns what there is to choose from. That is nothing if the link in use should be kept.
func (s *Selector) CandidatesFromScan(results []wifi.ScanResult, blocked map[dot11.MAC]bool, link Link) []Candidate {
	s.passedOver = 0
	for _, r := range results {
		if config := s.networks.SavedNetworkForScanResult(r); config != nil {
			s.remember(r, config)
		}
	}
	results = s.filter(results, blocked, link)
	if len(results) == 0 {
		return nil
	}
	current, radio := s.networks.ConfiguredNetwork(link.NetworkID), s.radio()
	var candidates []Candidate
	var only network.Key
	switch needed := s.isSelectionNeeded(link); {
	case needed && current != nil && !link.BSSID.IsZero():
		candidates = append(candidates, s.linkCandidate(results, current, link, radio))
	case needed:
	case current == nil || current.Status.ConnectChoice == "" || s.Overrides.NotWhileConnected:
		return nil
	default:
		only = current.Status.ConnectChoice
		s.proc.Trace(traceNeeded, "%s", s.log.Note("look only for %s, which the user prefers", only))
	}
	for _, config := range s.networks.ConfiguredNetworks() {
		s.networks.TryEnableNetwork(config.ID)
		s.networks.ClearNetworkCandidateScanResult(config.ID)
	}
	for _, nominator := range s.nominators {
		before := len(candidates)
		nominator.Nominate(results, func(r wifi.ScanResult, config *network.Config) {
			if _, ok := config.BestSecurity(r); !ok || only != "" && only != config.Key() {
				return
			}
			s.remember(r, config)
			c := s.candidate(r, config, radio)
			c.current = only == "" && config.ID == link.NetworkID
			c.metered = s.isEverMetered(config, link)
			c.lastSelected = s.isLastSelection(config, c.metered)
			candidates = add(candidates, c)
		})
		s.proc.Trace(traceNominated, "%s", s.log.Note("%s adds %d", nominator.Name(), len(candidates)-before))
	}
	return candidates
}

// remember dates a result by the end of its scan, as Android's ScanResult.seen does.
func (s *Selector) remember(r wifi.ScanResult, config *network.Config) {
	r.Timestamp = s.proc.Now()
	s.networks.UpdateScanDetailForNetwork(config.ID, r)
	s.card.LookupNetwork(config.SSID).AddFrequency(r.Frequency)
}

// add lets a nomination take the place of the link in use, or of an earlier one.
func add(candidates []Candidate, c Candidate) []Candidate {
	i := slices.IndexFunc(candidates, func(o Candidate) bool { return o.BSSID == c.BSSID && o.Network == c.Network })
	if i < 0 {
		return append(candidates, c)
	}
	candidates[i] = c
	return candidates
}

// linkCandidate keeps the link in use in the running, even if its network is no longer nominated.
func (s *Selector) linkCandidate(results []wifi.ScanResult, config *network.Config, link Link, radio Radio) Candidate {
	c := s.candidate(wifi.ScanResult{
		SSID: config.SSID, BSSID: link.BSSID, Frequency: link.Frequency, Level: link.RSSI,
	}, config, radio)
	c.Nominated, c.current, c.Throughput = false, true, 0
	if i := slices.IndexFunc(results, func(r wifi.ScanResult) bool { return r.BSSID == link.BSSID }); i >= 0 {
		c.Throughput = predictThroughput(radio, results[i])
	}
	c.metered = config.Metered || link.Metered
	c.lastSelected = s.isLastSelection(config, c.metered)
	return c
}

func (s *Selector) isLastSelection(config *network.Config, metered bool) bool {
	if metered {
		return s.selectedWithin(config, lastMeteredSelectionLasts-1)
	}
	return s.selectedWithin(config, lastSelectionLasts-1)
}

// isEverMetered remembers a network's own hint, lest the phone leave it for that and then come straight back.
func (s *Selector) isEverMetered(config *network.Config, link Link) bool {
	switch {
	case config.Metered:
		delete(s.knownMetered, config.ID)
		return true
	case link.NetworkID == config.ID && link.Metered:
		s.knownMetered[config.ID] = true
	}
	return s.knownMetered[config.ID]
}

// filter is filterScanResults.
func (s *Selector) filter(results []wifi.ScanResult, blocked map[dot11.MAC]bool, link Link) (kept []wifi.ScanResult) {
	var linkHeard bool
	var weak []string
	for _, r := range results {
		switch entry := scoring.At(r.Frequency).Entry; {
		case r.SSID.IsHidden():
		case r.BSSID == link.BSSID:
			kept, linkHeard = append(kept, r), true
		case blocked[r.BSSID]:
			s.passOver(traceFilter, r, "blocklisted")
		case r.Level >= entry:
			kept = append(kept, r)
		case s.networks.SavedNetworkForScanResult(r) != nil:
			s.passOver(traceFilter, r, fmt.Sprintf("%d dBm is below %d", r.Level, entry))
		default:
			weak = append(weak, fmt.Sprintf("%s:%s(%d)", r.SSID, r.BSSID, r.Level))
		}
	}
	if len(weak) > 0 {
		s.log.Note("Networks filtered out due to low signal strength: %s", strings.Join(weak, " / "))
		s.proc.Trace(traceMorePassedOver, "too weak, and not saved: %d", len(weak))
	}
	// One scan can miss an access point. That is no reason to leave it, unless the link is all but dead.
	missed := link.Phase == clientmode.Connected && !linkHeard
	if missed && connectedScore(link.Status) >= poorScore && s.isSufficiencyCheckEnabled() {
		s.proc.Trace(traceFilter, "%s", s.log.Note("skip selection: the scan missed %s, which is in use", link.BSSID))
		return nil
	}
	return kept
}

func (s *Selector) passOver(point *trace.Point, r wifi.ScanResult, why string) {
	s.passedOver++
	if s.passedOver > shown {
		point = traceMorePassedOver
	}
	causal.Aside(s.proc, func() {
		s.proc.Trace(point, "%s", s.log.Note("\"%s\" passed over: %s (%s)", r.SSID, why, r.BSSID))
	})
}
