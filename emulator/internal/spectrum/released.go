package spectrum

import (
	"strings"

	"github.com/wifistack/wifistack/dot11"
)

// block is a run of 20 MHz channels, by the centres of the first and the last.
type block struct{ first, last dot11.Freq }

// released is where the first release let an access point start. Its table was a simplification
// of the database, and world files that rely on it must go on working. Never take from it.
var released = []struct {
	countries string
	blocks    []block
}{
	{"00", []block{{2412, 2462}}},
	{"US CA PR TW", []block{{2412, 2462}, {5180, 5825}, {5955, 7115}}},
	{
		"DE AT BE BG CH CY CZ DK EE ES FI FR GB GR HR HU IE IS IT LI LT LU LV MT NL NO PL PT RO SE SI SK",
		[]block{{2412, 2472}, {5180, 5700}, {5745, 5865}, {5955, 6415}},
	},
	{"JP", []block{{2412, 2484}, {5180, 5720}, {5955, 6415}}},
	{"AU NZ SG", []block{{2412, 2472}, {5180, 5825}, {5955, 6415}}},
	{"BR KR", []block{{2412, 2472}, {5180, 5825}, {5955, 7115}}},
	{"IN MX", []block{{2412, 2472}, {5180, 5825}}},
	{"CN", []block{{2412, 2472}, {5180, 5320}, {5745, 5825}}},
}

func releasedCountries() []dot11.Country {
	var countries []dot11.Country
	for _, region := range released {
		for code := range strings.FieldsSeq(region.countries) {
			countries = append(countries, dot11.Country(code))
		}
	}
	return countries
}

func releasedBlocks(country dot11.Country) []block {
	for _, region := range released {
		if len(country) == 2 && strings.Contains(region.countries, string(country)) {
			return region.blocks
		}
	}
	return nil
}
