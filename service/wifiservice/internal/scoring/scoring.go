// Package scoring has the signal levels by which Android 15 judges a link.
//
// It models ScoringParams.java in packages/modules/Wifi, with the defaults of config.xml. They cannot be changed.
package scoring

import "github.com/wifistack/wifistack/dot11"

// Thresholds are the levels of one band, weakest first.
type Thresholds struct {
	// Exit is where a link counts as lost.
	Exit dot11.DBm
	// Entry is the weakest signal worth joining.
	Entry dot11.DBm
	// Sufficient is where the phone stops looking for better.
	Sufficient dot11.DBm
	Good       dot11.DBm
}

// At returns the thresholds for a frequency. Those of 5 GHz also serve 6 GHz, and an unknown frequency.
func At(freq dot11.Freq) Thresholds {
	if freq != 0 && freq.Band() == dot11.Band2GHz {
		return Thresholds{Exit: -83, Entry: -80, Sufficient: -73, Good: -60}
	}
	return Thresholds{Exit: -80, Entry: -77, Sufficient: -70, Good: -57}
}
