package cfg80211

import (
	"cmp"
	"slices"
	"time"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/regdb"
)

// DFSRegion names a set of radar patterns. The values are those of enum nl80211_dfs_regions.
type DFSRegion uint8

// The regions.
const (
	DFSUnset DFSRegion = unix.NL80211_DFS_UNSET
	DFSFCC   DFSRegion = unix.NL80211_DFS_FCC
	DFSETSI  DFSRegion = unix.NL80211_DFS_ETSI
	DFSJapan DFSRegion = unix.NL80211_DFS_JP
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
func LookupDomain(country dot11.Country) (Domain, bool) {
	const kHz, mBm = 1000, 100
	entry, found := regdb.Lookup(country)
	if !found {
		return Domain{}, false
	}
	domain := Domain{Country: country, DFS: DFSRegion(entry.DFSRegion), Rules: make([]Rule, len(entry.Rules))}
	for n, r := range entry.Rules {
		domain.Rules[n] = Rule{
			Start: dot11.Freq(r.Start / kHz), End: dot11.Freq(r.End / kHz),
			MaxBandwidth: dot11.Freq(r.MaxBandwidth / kHz),
			MaxPower:     dot11.DBm(r.MaxEIRP / mBm), Flags: channelFlags(r.Flags),
			AutoBandwidth: r.Flags&regdb.AutoBW != 0, CAC: r.CAC, WMM: r.WMM,
		}
	}
	return domain, true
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
	for n := range d.Rules {
		if r := &d.Rules[n]; r.Start+10 <= freq && freq+10 <= r.End {
			return d.under(freq, n, n)
		}
	}
	// A channel that lies across the border of two rules must obey both.
	for n := 1; n < len(d.Rules); n++ {
		below, above := &d.Rules[n-1], &d.Rules[n]
		if below.End == above.Start && below.Start+30 <= freq && freq+30 <= above.End {
			return d.under(freq, n-1, n)
		}
	}
	return Channel{Freq: freq, Flags: Disabled}
}

// under returns a channel as two rules, or one twice, allow it.
func (d Domain) under(freq dot11.Freq, first, second int) Channel {
	const usualCAC = time.Minute
	a, b := &d.Rules[first], &d.Rules[second]
	channel := Channel{Freq: freq, Flags: a.Flags | b.Flags, MaxPower: min(a.MaxPower, b.MaxPower), WMM: a.WMM}
	bandwidth := min(d.bandwidth(first), d.bandwidth(second))
	if bandwidth < 20 {
		return Channel{Freq: freq, Flags: Disabled}
	}
	for channel.Widest < dot11.Width160 && dot11.Freq(2*channel.Widest.MHz()) <= bandwidth {
		channel.Widest++
	}
	if channel.Flags&Radar != 0 {
		channel.CAC = cmp.Or(max(a.CAC, b.CAC), usualCAC)
	}
	return channel
}

// bandwidth returns the MHz that a channel under a rule may have.
func (d Domain) bandwidth(rule int) dot11.Freq {
	if !d.Rules[rule].AutoBandwidth {
		return d.Rules[rule].MaxBandwidth
	}
	first, last := rule, rule
	for first > 0 && d.Rules[first-1].End >= d.Rules[first].Start {
		first--
	}
	for last+1 < len(d.Rules) && d.Rules[last+1].Start <= d.Rules[last].End {
		last++
	}
	return d.Rules[last].End - d.Rules[first].Start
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
					Start: start, End: end, MaxBandwidth: min(d.bandwidth(n), other.bandwidth(m), end-start),
					MaxPower: min(a.MaxPower, b.MaxPower), Flags: a.Flags | b.Flags,
					AutoBandwidth: a.AutoBandwidth && b.AutoBandwidth,
					CAC:           max(a.CAC, b.CAC), WMM: cmp.Or(a.WMM, b.WMM),
				})
			}
		}
	}
	return both
}
