package selector

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
)

// rssiErrorMargin is how many dB weaker than when the user chose it a network may be, and still be preferred.
const rssiErrorMargin = 5

type scored struct {
	Candidate
	score *score
}

// SelectNetwork returns the network to be on, or nil. It first gives each network its best access point, and
// the security for that, as Status.Candidate. The winner has none if it is a link that no nominator offered.
func (s *Selector) SelectNetwork(candidates []Candidate) *network.Config {
	ranking := s.rank(candidates)
	if len(ranking) == 0 {
		return nil
	}
	best := ranking[0]
	winner := s.networks.ConfiguredNetwork(best.Network)
	if winner == nil {
		return nil
	}
	s.proc.Trace(traceSelect, "%s", s.log.Note("\"%s\" %s wins with %d; candidates: %d%s",
		best.SSID, best.BSSID, best.score.total, len(ranking), margin(ranking)))
	s.nextSelection = s.proc.Now() + minimumInterval
	return s.overrideWithConnectChoice(winner)
}

// margin tells how the winner compares with the best that the present network has besides, which is usually the link.
func margin(ranking []scored) string {
	at := slices.IndexFunc(ranking[1:], func(c scored) bool { return c.current })
	if at < 0 {
		return ""
	}
	beaten := ranking[1+at]
	return fmt.Sprintf("; at %d dBm it beats %s, with %d at %d dBm",
		ranking[0].Level, beaten.BSSID, beaten.score.total, beaten.Level)
}

// rank returns the candidates with their scores, the best first.
func (s *Selector) rank(candidates []Candidate) []scored {
	ranking := s.scorer.scoreAll(candidates)
	slices.SortStableFunc(ranking, func(a, b scored) int { return cmp.Compare(b.score.value(), a.score.value()) })

	seen := map[wifi.NetworkID]bool{}
	for i, c := range ranking {
		point := traceScore
		if i >= shown {
			point = traceMoreScores
		}
		causal.Aside(s.proc, func() {
			s.proc.Trace(point, "%s", s.log.Note("\"%s\" scores %d: %s at %d dBm, %d MHz, %d Mbit/s; %s",
				c.SSID, c.score.total, c.BSSID, c.Level, c.Frequency, c.Throughput, c.score))
		})
		if !seen[c.Network] && c.Nominated {
			s.setCandidate(c)
		}
		seen[c.Network] = true
	}
	return ranking
}

// overrideWithConnectChoice follows the user's choices from the winner on: each network names the one that the
// user picked while it was in range. The last of them that can be joined now is taken.
func (s *Selector) overrideWithConnectChoice(winner *network.Config) *network.Config {
	chosen, seen := winner, map[wifi.NetworkID]bool{winner.ID: true}
	for from := winner; from.Status.ConnectChoice != ""; {
		next := s.networks.ConfiguredNetworkByKey(from.Status.ConnectChoice)
		if next == nil {
			break
		}
		if seen[next.ID] {
			s.log.Note("the user's choices run in a circle; \"%s\" becomes the last", chosen.SSID)
			if chosen.Status.SeenInLastSelection {
				s.networks.SetLegacyUserConnectChoice(chosen, chosen.Status.Candidate.Level)
			}
			break
		}
		seen[next.ID] = true
		then := from.Status.ConnectChoiceRSSI
		asStrong := then == 0 || next.Status.Candidate.Level >= then-rssiErrorMargin
		if next.Status.SeenInLastSelection && next.Status.State == network.Enabled && asStrong &&
			!unexpectedlyOffline(next) {
			chosen = next
		}
		from = next
	}
	if chosen.ID != winner.ID {
		s.proc.Trace(traceOverride, "%s",
			s.log.Note("\"%s\" instead: the user chose it over \"%s\"", chosen.SSID, winner.SSID))
	}
	return chosen
}

// SelectCandidateSecurity returns the security to join a network with, and false if every kind is ruled out. For a
// network that the user asked for and no selection has seen, it looks through the recent scan results:
// ClientModeImpl.selectCandidateSecurityParamsIfNecessary.
func (s *Selector) SelectCandidateSecurity(config *network.Config) (network.SecurityParams, bool) {
	if config.Status.CandidateSecurity.Type == "" {
		s.SelectNetwork(s.candidatesForUserSelection(config))
	}
	for _, wanted := range append([]network.SecurityParams{
		config.Status.CandidateSecurity, config.Status.LastUsedSecurity,
	}, config.Security...) {
		if params := config.Params(wanted.Type); params != nil && !params.Disabled {
			return *params, true
		}
	}
	return network.SecurityParams{}, false
}

// candidatesForUserSelection takes every access point of the network, however weak or blocked.
func (s *Selector) candidatesForUserSelection(config *network.Config) (candidates []Candidate) {
	radio := s.radio()
	for _, r := range s.cachedResults() {
		if _, ok := config.BestSecurity(r); ok {
			s.card.LookupNetwork(r.SSID).AddFrequency(r.Frequency)
			if _, known := s.networks.ScanDetailForNetwork(config.ID, r.BSSID); !known {
				s.networks.UpdateScanDetailForNetwork(config.ID, r)
			}
			candidates = append(candidates, s.candidate(r, config, radio))
		}
	}
	return candidates
}

// setCandidate is updateNetworkCandidateSecurityParams.
func (s *Selector) setCandidate(c scored) {
	config := s.networks.ConfiguredNetwork(c.Network)
	if config == nil {
		return
	}
	offered := network.Offered(c.ScanResult)
	for _, params := range slices.Backward(config.Security) {
		if params.Disabled || !slices.Contains(offered, params.Type) {
			continue
		}
		if why := s.whyNotUse(config, params); why != "" {
			s.proc.Trace(traceSecurity, "%s", s.log.Note("no %s for \"%s\": %s", params.Type, config.SSID, why))
			continue
		}
		if params.AddedByAutoUpgrade {
			s.proc.Trace(traceSecurity, "%s",
				s.log.Note("\"%s\" upgraded from %s to %s", config.SSID, config.Security[0].Type, params.Type))
		}
		s.networks.SetNetworkCandidateScanResult(config.ID, c.ScanResult, params)
		return
	}
}

// whyNotUse says what speaks against a kind of security that both ends have, if anything does.
func (s *Selector) whyNotUse(config *network.Config, params network.SecurityParams) string {
	base, isUpgrade := network.Sibling(params.Type)
	switch old := config.Params(base); {
	case old == nil || !isUpgrade:
		return ""
	case params.Type == dot11.WPA3 && config.HasRawKey():
		return "SAE needs the passphrase, and only the key is known"
	case params.AddedByAutoUpgrade && !old.Disabled &&
		s.inRangeWithOnly(config.SSID, base) && !s.inRangeWithOnly(config.SSID, params.Type):
		// The old kind reaches every access point of the network, and so can roam among them all.
		return "one of its access points has only " + string(base)
	default:
		return ""
	}
}

func (s *Selector) inRangeWithOnly(ssid dot11.SSID, kind dot11.Security) bool {
	return slices.ContainsFunc(s.cachedResults(), func(r wifi.ScanResult) bool {
		return r.SSID == ssid && slices.Equal(network.Offered(r), []dot11.Security{kind})
	})
}
