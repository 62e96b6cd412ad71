// Package regdb is wireless-regdb, the database from which Linux learns what each
// country allows a radio to do. The table is generated from Debian's package, and
// is under the licence in this folder. It is no guide to the law.
package regdb

//go:generate go run ./gen

import (
	"cmp"
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
)

// Flags restrict a rule. The values are those of enum nl80211_reg_rule_flags.
type Flags uint32

// The flags that the database can hold.
const (
	NoOFDM    Flags = 1 << 0
	NoOutdoor Flags = 1 << 3
	DFS       Flags = 1 << 4  // a radio must watch for radar
	NoIR      Flags = 1 << 7  // a radio may answer, but not initiate radiation
	AutoBW    Flags = 1 << 11 // a channel may span this rule and those that touch it
)

// KHz is a frequency or a bandwidth. Some rules end between two whole megahertz.
type KHz uint32

// Rule allows a range of frequencies, after struct ieee80211_reg_rule.
type Rule struct {
	Start, End, MaxBandwidth KHz
	MaxEIRP                  int // in mBm, hundredths of a dBm
	Flags                    Flags
	CAC                      time.Duration // the availability check, or 0 for the usual length
	WMM                      *WMM          // or nil; shared: do not change
}

// WMM limits how eagerly a radio contends. The order is voice, video, best effort, background.
type WMM struct{ Client, AP [4]AC }

// AC holds the limits of one access category.
type AC struct {
	CWMin, CWMax uint16
	AIFSN        uint8
	COT          uint16 // the longest channel occupancy, in milliseconds
}

// Domain is a country's rules, after struct ieee80211_regdomain.
type Domain struct {
	Country   dot11.Country
	DFSRegion uint8  // a value of enum nl80211_dfs_regions
	Rules     []Rule // in rising order; shared: do not change
}

// Lookup returns a country's rules, and false if the database has none.
func Lookup(country dot11.Country) (Domain, bool) {
	i, found := slices.BinarySearchFunc(domains[:], country, func(d Domain, c dot11.Country) int {
		return cmp.Compare(d.Country, c)
	})
	if !found {
		return Domain{}, false
	}
	return domains[i], true
}

// Countries lists the database's countries in order, which puts 00 first.
func Countries() []dot11.Country {
	countries := make([]dot11.Country, len(domains))
	for i, d := range domains {
		countries[i] = d.Country
	}
	return countries
}
