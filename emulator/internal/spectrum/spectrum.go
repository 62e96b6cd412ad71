// Package spectrum says where a world's routers and hotspots may beacon: where the
// kernel's regulatory database allows it, and where the first release did.
package spectrum

import (
	"slices"
	"sync"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/phy"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// The centres of the first channel of 2.4 GHz and the last of 6 GHz.
const (
	Lowest  dot11.Freq = 2412
	Highest dot11.Freq = 7115
)

// IsChannel reports whether freq is the centre of a 20 MHz channel. The
// numbers between those belong to wider channels, as in "80 MHz around 42".
func IsChannel(freq dot11.Freq) bool {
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

// Channels lists every 20 MHz channel, in rising order.
func Channels() []dot11.Freq { return slices.Clone(channels()) }

var channels = sync.OnceValue(func() []dot11.Freq {
	var all []dot11.Freq
	for _, band := range []dot11.Band{dot11.Band2GHz, dot11.Band5GHz, dot11.Band6GHz} {
		for number := range Highest.Channel() + 1 {
			if freq := number.Freq(band); IsChannel(freq) {
				all = append(all, freq)
			}
		}
	}
	return all
})

// Width returns the width of so many MHz. Zero stands for 20.
func Width(mhz int) dot11.Width {
	width := dot11.Width20
	for width < dot11.Width160 && width.MHz() < mhz {
		width++
	}
	return width
}

// Countries lists the known domains, in the order in which to suggest one: 00,
// the usual three for channels 11, 13 and 14, the rest of the first release's, and then all others.
func Countries() []dot11.Country {
	countries := []dot11.Country{dot11.WorldDomain, "US", "DE", "JP"}
	for _, country := range slices.Concat(releasedCountries(), cfg80211.Countries()) {
		if !slices.Contains(countries, country) {
			countries = append(countries, country)
		}
	}
	return countries
}

// Rules are those of one country. The zero value allows nothing.
type Rules struct {
	domain   cfg80211.Domain
	released []block
}

// Of returns a country's rules, and false if it is unknown.
func Of(country dot11.Country) (Rules, bool) {
	domain, known := cfg80211.LookupDomain(country)
	return Rules{domain, releasedBlocks(country)}, known
}

func (r Rules) databaseAllows(freq dot11.Freq) bool {
	return r.domain.Channel(freq).Flags&(cfg80211.Disabled|cfg80211.NoIR) == 0
}

// Allows reports whether an access point may use a 20 MHz channel.
func (r Rules) Allows(freq dot11.Freq) bool {
	holds := func(b block) bool { return b.first <= freq && freq <= b.last }
	return IsChannel(freq) && (slices.ContainsFunc(r.released, holds) || r.databaseAllows(freq))
}

// Silent lists the channels on which the database lets a radio listen, but no access point beacon.
// A device that knows its country would scan them for nothing.
func (r Rules) Silent() []dot11.Freq {
	return slices.DeleteFunc(Channels(), func(freq dot11.Freq) bool {
		return r.domain.Country == dot11.WorldDomain || !r.domain.Channel(freq).Usable() || r.Allows(freq)
	})
}

// Exceptions lists the channels that are allowed though the database forbids them.
func (r Rules) Exceptions() []dot11.Freq {
	return slices.DeleteFunc(Channels(), func(freq dot11.Freq) bool {
		return !r.Allows(freq) || r.databaseAllows(freq)
	})
}

// Radar returns the parts of a channel on which an access point listens for radar.
func (r Rules) Radar(span phy.Span) []dot11.Freq {
	return slices.DeleteFunc(span.Channels(), func(freq dot11.Freq) bool {
		return r.domain.Channel(freq).Flags&cfg80211.Radar == 0
	})
}

// Permits reports whether an access point may use a channel of any width up to 160 MHz.
func (r Rules) Permits(span phy.Span) bool {
	if !span.OnGrid() {
		return false
	}
	for _, freq := range span.Channels() {
		if !r.Allows(freq) || r.domain.Channel(freq).Widest < span.Width {
			return false
		}
	}
	return true
}

// Fit returns the widest part of span, around its primary channel, that is permitted, or else that channel alone.
func (r Rules) Fit(span phy.Span) phy.Span { return span.Fit(r.Permits) }
