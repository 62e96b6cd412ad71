package worldfile

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/internal/spectrum"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/phy"
)

// widths are the values of the key, in MHz.
var widths = []int{20, 40, 80, 160}

const widthChoices = "20, 40, 80 or 160"

func width() value[int] {
	s := schema{Type: []string{"integer"}, Enum: numbers(widths)}
	return keyword(s, widthChoices+" MHz", func(word string) (int, bool) {
		n, ok := parseNumber(word, "mhz")
		return int(n), ok && n == float64(int(n)) && slices.Contains(widths, int(n))
	}, formatInteger)
}

// span returns the channel that ap takes under some rules, if its Width is possible. A
// router with Elements is as wide as they say, so far as the rules allow.
func (ap *AccessPoint) span(rules spectrum.Rules) phy.Span {
	if len(ap.Elements) > 0 {
		return rules.Fit(frame.Elements(ap.Elements).Operation(ap.frequency()).Span)
	}
	span, _ := phy.Around(ap.frequency(), spectrum.Width(ap.Width))
	return span
}

// defaultFrequencies returns the channels that routers without one take in turn.
func (ap *AccessPoint) defaultFrequencies(rules spectrum.Rules) []dot11.Freq {
	if ap.Width <= 40 || len(ap.Elements) > 0 {
		return []dot11.Freq{2412, 2437, 2462}
	}
	var quiet, withRadar []dot11.Freq
	for _, freq := range spectrum.Channels() {
		switch span, _ := phy.Around(freq, spectrum.Width(ap.Width)); {
		case freq.Band() != dot11.Band5GHz, !rules.Permits(span), span.Channels()[0] != freq:
		case len(rules.Radar(span)) == 0:
			quiet = append(quiet, freq)
		default:
			withRadar = append(withRadar, freq)
		}
	}
	if len(quiet) == 0 {
		return withRadar
	}
	return quiet
}

func (c *checker) width(path string, ap AccessPoint) {
	switch {
	case ap.Width == 0 || c.err != nil:
	case !slices.Contains(widths, ap.Width):
		c.fail(path, "width", "expected %s MHz, found %d", widthChoices, ap.Width)
	case len(ap.Elements) > 0:
		c.widthOfElements(path, ap)
	case ap.Width == 20:
	case ap.isLegacy():
		c.fail(path, "width", "security %s rules out 802.11n, and so wide channels: leave width out, or use wpa2",
			ap.Security)
	case ap.frequency() != 0:
		c.widthOnChannel(path, ap)
	default:
		defaults := ap.defaultFrequencies(c.rules)
		if len(defaults) == 0 {
			c.fail(path, "width",
				"country %s allows no channel of %d MHz on 5 GHz: choose a smaller width, or another country",
				c.countryCode(), ap.Width)
		}
		for _, ap.Frequency = range defaults {
			c.widthOnChannel(path, ap)
		}
	}
}

func (c *checker) widthOfElements(path string, ap AccessPoint) {
	if ap.frequency() == 0 {
		c.fail(path, "width", "with elements, it needs the channel that they describe: give that, or leave width out")
	} else if described := ap.span(c.rules).Width.MHz(); described != ap.Width {
		c.fail(path, "width", "elements give this access point %d MHz in country %s: leave out width, or elements",
			described, c.countryCode())
	}
}

func (c *checker) widthOnChannel(path string, ap AccessPoint) {
	freq := ap.frequency()
	span, exists := phy.Around(freq, spectrum.Width(ap.Width))
	if exists && c.rules.Permits(span) {
		return
	}
	widest := 20
	for _, mhz := range widths {
		if other, ok := phy.Around(freq, spectrum.Width(mhz)); ok && c.rules.Permits(other) {
			widest = mhz
		}
	}
	problem := fmt.Sprintf("country %s does not allow %d MHz around channel %d",
		c.countryCode(), ap.Width, freq.Channel())
	switch {
	case freq.Band() == dot11.Band2GHz && ap.Width > 40:
		problem = fmt.Sprintf("2.4 GHz has no room for %d MHz", ap.Width)
	case !exists:
		problem = fmt.Sprintf("channel %d is part of no channel of %d MHz", freq.Channel(), ap.Width)
	}
	c.fail(path, "width", "%s: use width %d, or %s", problem, widest, cmp.Or(c.roomFor(ap), "another country"))
}

// roomFor names a channel that can have ap's width, in its band if possible.
func (c *checker) roomFor(ap AccessPoint) string {
	for _, band := range []dot11.Band{ap.frequency().Band(), dot11.Band5GHz} {
		for _, freq := range spectrum.Channels() {
			switch span, _ := phy.Around(freq, spectrum.Width(ap.Width)); {
			case freq.Band() != band || !c.rules.Permits(span):
			case band == dot11.Band6GHz:
				return fmt.Sprintf("a frequency such as %d", freq)
			default:
				return fmt.Sprintf("a channel such as %d", freq.Channel())
			}
		}
	}
	return ""
}
