// Package scorecard remembers where each network was heard, and how often in a row it has failed.
//
// It models the parts of WifiScoreCard.java in packages/modules/Wifi on which a decision depends, and the use
// that WifiConfigManager.findScanRssi makes of ScanDetailCache. It has no statistics, and is not stored.
package scorecard

import (
	"maps"
	"slices"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/sim"
)

const (
	maxFrequencies = 30
	// A failure says something about a network only if it was heard this well, and this recently.
	minRSSI      dot11.DBm = -68
	rssiValidFor           = 5 * time.Second
	// sightingAge is how long ScanRequestProxy knows an access point.
	sightingAge = 3 * time.Minute
)

// Card is WifiScoreCard.
type Card struct {
	proc     *sim.Process
	networks map[dot11.SSID]*Network
}

// Network is what is known of one SSID: WifiScoreCard.PerNetwork.
type Network struct {
	// ConsecutiveFailures and ConsecutiveWrongPasswords count since the network last gave an address.
	ConsecutiveFailures, ConsecutiveWrongPasswords int

	proc      *sim.Process
	channels  []sighting // the latest first
	sightings map[dot11.MAC]sighting
	pruned    time.Duration
}

type sighting struct {
	freq  dot11.Freq
	level dot11.DBm
	at    time.Duration
}

// New returns an empty card.
func New(p *sim.Process) *Card { return &Card{proc: p, networks: map[dot11.SSID]*Network{}} }

// LookupNetwork returns a network's record, which it makes if there is none.
func (c *Card) LookupNetwork(ssid dot11.SSID) *Network {
	if c.networks[ssid] == nil {
		c.networks[ssid] = &Network{proc: c.proc, sightings: map[dot11.MAC]sighting{}}
	}
	return c.networks[ssid]
}

// RemoveNetwork forgets a network.
func (c *Card) RemoveNetwork(ssid dot11.SSID) { delete(c.networks, ssid) }

// NoteScanResult records one of the network's access points, of which the framework learnt at the given time.
func (n *Network) NoteScanResult(r wifi.ScanResult, at time.Duration) {
	now := n.proc.Now()
	n.channels = slices.DeleteFunc(n.channels, func(s sighting) bool { return s.freq == r.Frequency })
	n.channels = slices.Insert(n.channels, 0, sighting{freq: r.Frequency, at: now})
	n.channels = n.channels[:min(len(n.channels), maxFrequencies)]
	if at >= n.sightings[r.BSSID].at {
		n.sightings[r.BSSID] = sighting{r.Frequency, r.Level, at}
	}
	if now-n.pruned > sightingAge {
		n.pruned = now
		maps.DeleteFunc(n.sightings, func(_ dot11.MAC, s sighting) bool { return now-s.at > sightingAge })
	}
}

// Frequencies returns where the network was heard within age, the latest first.
func (n *Network) Frequencies(age time.Duration) (freqs []dot11.Freq) {
	for _, s := range n.channels {
		if n.proc.Now()-s.at <= age {
			freqs = append(freqs, s.freq)
		}
	}
	return freqs
}

// ScanRSSI returns the network's strongest signal of the last five seconds, or [wifi.InvalidRSSI].
func (n *Network) ScanRSSI() dot11.DBm {
	best := wifi.InvalidRSSI
	for _, s := range n.sightings {
		if n.proc.Now()-s.at < rssiValidFor {
			best = max(best, s.level)
		}
	}
	return best
}

// Level returns an access point's signal in the scans of the last three minutes, or [wifi.InvalidRSSI].
func (n *Network) Level(bssid dot11.MAC) dot11.DBm {
	if s, ok := n.sightings[bssid]; ok && n.proc.Now()-s.at <= sightingAge {
		return s.level
	}
	return wifi.InvalidRSSI
}

// NoteConnectionFailure counts a failed attempt, unless the signal at its start was weak enough to explain it.
func (n *Network) NoteConnectionFailure(scanRSSI dot11.DBm, wrongPassword bool) {
	switch {
	case scanRSSI < minRSSI:
	case wrongPassword:
		n.ConsecutiveWrongPasswords++
	default:
		n.ConsecutiveFailures++
	}
}

// NoteIPConfiguration ends both runs of failures.
func (n *Network) NoteIPConfiguration() { n.ConsecutiveFailures, n.ConsecutiveWrongPasswords = 0, 0 }
