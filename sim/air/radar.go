package air

import (
	"slices"

	"github.com/wifistack/wifistack/dot11"
)

// Radar sends a radar's pulses on a 20 MHz channel. Every radio that watches
// that channel detects them, wherever it is: a radar is far louder than Wi-Fi.
func (m *Medium) Radar(freq dot11.Freq) {
	for _, r := range slices.Clone(m.radarWatchers) {
		if slices.Contains(r.radarFreqs, freq) {
			r.radarDetected()
		}
	}
}

// WatchRadar has detected called for radar on any of some 20 MHz channels, in
// place of those watched so far. Like an interrupt handler, it must not wait.
func (r *Radio) WatchRadar(freqs []dot11.Freq, detected func()) {
	m := r.medium
	switch was, is := len(r.radarFreqs) > 0, len(freqs) > 0; {
	case is && !was:
		m.radarWatchers = append(m.radarWatchers, r)
	case was && !is:
		m.radarWatchers = remove(m.radarWatchers, r)
	}
	r.radarFreqs, r.radarDetected = freqs, detected
}
