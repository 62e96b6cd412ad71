package selector

import (
	"fmt"
	"strings"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/service/wifiservice/internal/scoring"
)

// ThroughputScorer's numbers. The awards sort networks into tiers, which no signal or speed can bridge.
const (
	secureAward    = 40
	savedAward     = 500
	unmeteredAward = 1000
	trustedAward   = 1000
	// notOEMAward is for being neither OEM-paid nor OEM-private, which holds for every network here.
	notOEMAward = 500 + 500
	tierStep    = 500
	topTier     = 1_000_000

	throughputLimit = 320
	// The network in use gets a share of its own score on top, so that a near equal does not displace it.
	currentPercent = 20
	currentMinimum = 16
)

// score is a sum that remembers its parts.
type score struct {
	total int
	parts []string
	rssi  dot11.DBm
}

func (s *score) add(name string, points int) {
	s.total += points
	s.parts = append(s.parts, fmt.Sprintf("%s %d", name, points))
}

// value lets the stronger signal break a tie.
func (s *score) value() float64 { return float64(s.total) + float64(s.rssi)/1000 }

func (s *score) String() string { return strings.Join(s.parts, " + ") }

// scoreCandidate needs to know whether the network in use is a candidate that reaches the internet.
func scoreCandidate(c Candidate, online bool) *score {
	s := &score{rssi: c.Level}
	signal, speed := rssiScore(c), throughputScore(c.Throughput)
	if c.lastSelected {
		s.add("user's last choice", topTier)
		s.add("rssi", signal)
		s.add("throughput", speed)
		return s
	}
	offline := c.noInternet && !c.noInternetExpected
	if offline && online && !c.current {
		s.add("no internet", 0)
		return s
	}
	if !offline || !c.usedSinceBoot {
		s.add("rssi", signal)
		s.add("throughput", speed)
	} else {
		s.add("no internet, so rssi and throughput", 0)
	}
	if c.current && !offline {
		s.add("current", max(currentMinimum, (signal+speed)*currentPercent/100))
	}
	if s.total > tierStep {
		s.add("over the tier's limit", tierStep-s.total)
	}
	if c.secure {
		s.add("secure", secureAward)
	}
	if c.trusted {
		if c.saved {
			s.add("saved", savedAward)
		}
		if !c.metered {
			s.add("unmetered", unmeteredAward)
		}
		s.add("trusted", trustedAward)
	}
	s.add("not OEM", notOEMAward)
	return s
}

// rssiScore gives nothing more for a signal above the sufficient one: from there on, speed decides.
func rssiScore(c Candidate) int {
	rssi := int(c.Level) + beaconBoost(c.Frequency, doublings(c.ChannelWidth))
	return (min(rssi, int(scoring.At(c.Frequency).Sufficient)) + 85) * 4
}

// throughputScore gives 120 points for 433 Mbit/s, one stream of 802.11ac, and far fewer beyond 800.
func throughputScore(mbps int) int {
	return min(min(mbps, 800)*120/433+max(mbps-800, 0)/16, throughputLimit)
}
