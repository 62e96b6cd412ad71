package cfg80211

import (
	"cmp"
	"slices"
	"sync"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/regdb"
)

// DFSRegion names a set of radar patterns. The values are those of enum nl80211_dfs_regions.
type DFSRegion uint8

// The regions.
const (
	DFSUnset DFSRegion = linux.NL80211_DFS_UNSET
	DFSFCC   DFSRegion = linux.NL80211_DFS_FCC
	DFSETSI  DFSRegion = linux.NL80211_DFS_ETSI
	DFSJapan DFSRegion = linux.NL80211_DFS_JP
)

// WMMRule holds, for stations and for access points, the law's limits on each access category.
type WMMRule = regdb.WMM

// Rule allows a range of frequencies. The database's fractions of a MHz and of a dBm are cut off.
type Rule struct {
	Start, End   dot11.Freq
	MaxBandwidth dot11.Freq
	MaxPower     dot11.DBm
	Flags        ChannelFlags
	// AutoBandwidth lets a channel span this rule and those that touch it, whatever MaxBandwidth says.
	AutoBandwidth bool
	CAC           time.Duration // 0 for the usual minute
	WMM           *WMMRule
}

// Domain is a country's rules, after struct ieee80211_regdomain.
type Domain struct {
	Country dot11.Country
	DFS     DFSRegion
	Rules   []Rule // shared: do not change
}

// Countries lists the known domains: 00, US, and then the rest in order.
func Countries() []dot11.Country {
	return slices.Insert(without(regdb.Countries(), "US"), 1, "US")
}

// LookupDomain returns a country's rules from wireless-regdb, and false if it is unknown.
// Every caller gets the same rules, and must not change them.
func LookupDomain(country dot11.Country) (Domain, bool) {
	domains.Lock()
	defer domains.Unlock()
	if domain, cached := domains.known[country]; cached {
		return domain, true
	}
	entry, found := regdb.Lookup(country)
	if !found {
		return Domain{}, false
	}
	domains.known[country] = convert(country, entry)
	return domains.known[country], true
}

// domains has the countries that were looked up so far, for the kernels of all worlds.
var domains = struct {
	sync.Mutex
	known map[dot11.Country]Domain
}{known: map[dot11.Country]Domain{}}

func convert(country dot11.Country, entry regdb.Domain) Domain {
	const kHz, mBm = 1000, 100
	domain := Domain{Country: country, DFS: DFSRegion(entry.DFSRegion), Rules: make([]Rule, len(entry.Rules))}
	for n, r := range entry.Rules {
		domain.Rules[n] = Rule{
			Start: dot11.Freq(r.Start / kHz), End: dot11.Freq(r.End / kHz),
			MaxBandwidth: dot11.Freq(r.MaxBandwidth / kHz),
			MaxPower:     dot11.DBm(r.MaxEIRP / mBm), Flags: channelFlags(r.Flags),
			AutoBandwidth: r.Flags&regdb.AutoBW != 0, CAC: r.CAC, WMM: r.WMM,
		}
	}
	return domain
}

func channelFlags(rule regdb.Flags) (flags ChannelFlags) {
	for _, pair := range [...]struct {
		rule    regdb.Flags
		channel ChannelFlags
	}{{regdb.NoIR, NoIR}, {regdb.DFS, Radar}, {regdb.NoOFDM, NoOFDM}, {regdb.NoOutdoor, IndoorOnly}} {
		if rule&pair.rule != 0 {
			flags |= pair.channel
		}
	}
	return flags
}

// Channel returns what the domain allows on the 20 MHz channel centred on freq.
func (d Domain) Channel(freq dot11.Freq) Channel {
	channel := Channel{Freq: freq}
	channel.obey(d.Rules)
	return channel
}

// obey fills in what rules allow on the channel.
func (c *Channel) obey(rules []Rule) {
	const usualCAC = time.Minute
	first, second, found := rulesAt(rules, c.Freq)
	if !found {
		c.Flags = Disabled
		return
	}
	width := min(bandwidth(rules, first), bandwidth(rules, second))
	if width < 20 {
		c.Flags = Disabled
		return
	}
	a, b := &rules[first], &rules[second]
	c.Flags, c.MaxPower, c.WMM = a.Flags|b.Flags, min(a.MaxPower, b.MaxPower), a.WMM
	for c.Widest < dot11.Width160 && dot11.Freq(2*c.Widest.MHz()) <= width {
		c.Widest++
	}
	if c.Flags&Radar != 0 {
		c.CAC = cmp.Or(max(a.CAC, b.CAC), usualCAC)
	}
}

// rulesAt finds the rules for the lower and the upper half of a 20 MHz channel, which are mostly one.
func rulesAt(rules []Rule, freq dot11.Freq) (lower, upper int, found bool) {
	for n := range rules {
		if r := &rules[n]; r.Start+10 <= freq && freq+10 <= r.End {
			return n, n, true
		}
	}
	for n := 1; n < len(rules); n++ {
		below, above := &rules[n-1], &rules[n]
		if below.End == above.Start && below.Start+30 <= freq && freq+30 <= above.End {
			return n - 1, n, true
		}
	}
	return 0, 0, false
}

// bandwidth returns the MHz that a channel under a rule may have.
func bandwidth(rules []Rule, rule int) dot11.Freq {
	if !rules[rule].AutoBandwidth {
		return rules[rule].MaxBandwidth
	}
	first, last := rule, rule
	for first > 0 && rules[first-1].End >= rules[first].Start {
		first--
	}
	for last+1 < len(rules) && rules[last+1].Start <= rules[last].End {
		last++
	}
	return rules[last].End - rules[first].Start
}

// intersection is Linux's name for the rules that two countries have in common.
const intersection dot11.Country = "98"

// intersect returns what both domains allow.
func (d Domain) intersect(other Domain) Domain {
	both := Domain{Country: intersection}
	if d.DFS == other.DFS {
		both.DFS = d.DFS
	}
	for n, a := range d.Rules {
		for m, b := range other.Rules {
			start, end := max(a.Start, b.Start), min(a.End, b.End)
			if start < end {
				both.Rules = append(both.Rules, Rule{
					Start: start, End: end,
					MaxBandwidth: min(bandwidth(d.Rules, n), bandwidth(other.Rules, m), end-start),
					MaxPower:     min(a.MaxPower, b.MaxPower), Flags: a.Flags | b.Flags,
					AutoBandwidth: a.AutoBandwidth && b.AutoBandwidth,
					CAC:           max(a.CAC, b.CAC), WMM: cmp.Or(a.WMM, b.WMM),
				})
			}
		}
	}
	return both
}
