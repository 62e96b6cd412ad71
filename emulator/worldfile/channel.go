package worldfile

import (
	"cmp"
	"fmt"
	"slices"
	"sync"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/printable"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// The centres of the first channel of 2.4 GHz and the last of 6 GHz.
const lowestFreq, highestFreq = 2412, 7115

// Allows reports whether an access point may use a frequency in a country.
func Allows(country dot11.Country, freq dot11.Freq) bool {
	domain, known := cfg80211.LookupDomain(country)
	return known && isChannelCentre(freq) && domain.Channel(freq).MayBeacon(cfg80211.FeatureDFSOffload)
}

// isChannelCentre reports whether freq is the centre of a 20 MHz channel. The
// numbers between those belong to wider channels, as in "80 MHz around 42".
func isChannelCentre(freq dot11.Freq) bool {
	channel := freq.Channel()
	switch band := freq.Band(); {
	case channel == 0:
		return false
	case band == dot11.Band2GHz:
		return true
	case band == dot11.Band5GHz && channel <= 144:
		return channel%4 == 0 && (channel >= 36 && channel <= 64 || channel >= 100)
	case band == dot11.Band5GHz:
		return channel%4 == 1 && channel >= 149
	}
	return channel%4 == 1
}

// usableFrequencies returns those on which some country allows an access point.
var usableFrequencies = sync.OnceValue(func() (all []dot11.Freq) {
	countries := cfg80211.Countries()
	for freq := dot11.Freq(lowestFreq); freq <= highestFreq; freq++ {
		allows := func(country dot11.Country) bool { return Allows(country, freq) }
		if isChannelCentre(freq) && slices.ContainsFunc(countries, allows) {
			all = append(all, freq)
		}
	}
	return all
})

func (c *checker) country() {
	country := c.world.Country
	if _, known := cfg80211.LookupDomain(country); country != "" && !known {
		c.fail("", "country", "there are no radio rules for %s: expected %s",
			quote(string(country)), printable.Alternatives(slices.Sorted(slices.Values(cfg80211.Countries()))))
	}
}

func (c *checker) channel(path string, ap AccessPoint) {
	freq, country := ap.frequency(), cmp.Or(c.world.Country, defaultCountry)
	switch {
	case ap.Frequency == 0 && ap.Channel == 0:
	case ap.Frequency == 0 && !isChannelCentre(freq):
		c.fail(path, "channel", "expected 1 to 14, or 36, 40, 44 and so on, found %d; for 6 GHz, give a frequency", ap.Channel)
	case !isChannelCentre(freq):
		c.fail(path, "frequency", "%d MHz is not the centre of a channel: expected one like 2437, 5180 or 5975", freq)
	case ap.Channel != 0 && freq.Channel() != ap.Channel:
		c.fail(path, "channel", "%d MHz is channel %d, not %d: give only one of the two", freq, freq.Channel(), ap.Channel)
	case !Allows(country, freq):
		key := "channel"
		if ap.Frequency != 0 {
			key = "frequency"
		}
		c.fail(path, key, "country %s allows no access point on channel %d (%d MHz): %s", country, freq.Channel(), freq, remedyFor(freq))
	case freq.Band() == dot11.Band6GHz && len(ap.Elements) == 0 && !slices.Contains(kindsOn6GHz, ap.Security):
		c.fail(path, "security", "6 GHz allows no older security: expected wpa3, owe or enterprise")
	}
}

func remedyFor(freq dot11.Freq) string {
	for _, country := range cfg80211.Countries() {
		if Allows(country, freq) {
			return fmt.Sprintf("choose another channel, or a country such as %s", country)
		}
	}
	return "choose another channel"
}
