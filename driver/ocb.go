package driver

import (
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// withVehicleChannels adds the channels of IEEE 802.11p that lie between the usual ones.
// No country's rules allow those above 177 a whole 20 MHz, without which Linux disables them.
func withVehicleChannels(usual []cfg80211.Band) []cfg80211.Band {
	all := slices.Clone(usual)
	for n := range all {
		if b := &all[n]; b.ID == dot11.Band5GHz {
			b.Freqs = slices.Concat(b.Freqs, []dot11.Freq{5855, 5860, 5870, 5875, 5880})
			slices.Sort(b.Freqs)
		}
	}
	return all
}
