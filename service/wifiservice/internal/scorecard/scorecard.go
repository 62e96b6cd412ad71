// Package scorecard remembers where each network was heard, how often in a row it has failed, and how often it
// had internet.
//
// It models the parts of WifiScoreCard.java in packages/modules/Wifi on which a decision depends. It has no
// statistics, and is not stored.
package scorecard

import (
	"math"
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/ring"
	"github.com/wifistack/wifistack/sim"
)

const (
	maxFrequencies = 30
	// maxBSSIDs is our limit on a network's access points, as there is no store to move older ones to.
	maxBSSIDs = 128
	// A failure says something about a network only if it was heard this well.
	minRSSI dot11.DBm = -68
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

	proc     *sim.Process
	channels []sighting // the latest first
	bssids   map[dot11.MAC]*BSSID
	known    ring.Recent[dot11.MAC]
}

// BSSID counts how often an access point gave an address, and how often the internet too: WifiScoreCard.PerBssid.
type BSSID struct{ IPConfigurations, Validations int }

// LookupBSSID returns an access point's record, which it makes if there is none.
func (c *Card) LookupBSSID(ssid dot11.SSID, bssid dot11.MAC) *BSSID {
	n := c.LookupNetwork(ssid)
	if n.bssids == nil {
		n.bssids = map[dot11.MAC]*BSSID{}
	}
	n.known.Use(bssid, maxBSSIDs, func(oldest dot11.MAC) { delete(n.bssids, oldest) })
	if n.bssids[bssid] == nil {
		n.bssids[bssid] = &BSSID{}
	}
	return n.bssids[bssid]
}

// PercentInternetAvailability starts from one success in two trials, so that an unknown access point gets 50.
func (b *BSSID) PercentInternetAvailability() int {
	return min(int(math.Round(100*float64(b.Validations+1)/float64(b.IPConfigurations+2))), 100)
}

type sighting struct {
	freq dot11.Freq
	at   time.Duration
}

// New returns an empty card.
func New(p *sim.Process) *Card { return &Card{proc: p, networks: map[dot11.SSID]*Network{}} }

// LookupNetwork returns a network's record, which it makes if there is none.
func (c *Card) LookupNetwork(ssid dot11.SSID) *Network {
	if c.networks[ssid] == nil {
		c.networks[ssid] = &Network{proc: c.proc}
	}
	return c.networks[ssid]
}

// RemoveNetwork forgets a network.
func (c *Card) RemoveNetwork(ssid dot11.SSID) { delete(c.networks, ssid) }

// Clear forgets them all.
func (c *Card) Clear() { clear(c.networks) }

// AddFrequency records that the network has just been heard on a channel.
func (n *Network) AddFrequency(freq dot11.Freq) {
	n.channels = slices.DeleteFunc(n.channels, func(s sighting) bool { return s.freq == freq })
	n.channels = slices.Insert(n.channels[:min(len(n.channels), maxFrequencies-1)], 0, sighting{freq, n.proc.Now()})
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
