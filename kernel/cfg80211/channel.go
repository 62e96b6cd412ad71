package cfg80211

import (
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/phy"
)

// ChannelFlags are the legal limits on a channel.
type ChannelFlags uint8

// The limits.
const (
	Disabled ChannelFlags = 1 << iota
	NoIR                  // do not initiate radiation: no probing, no beaconing
	Radar                 // shared with radar, so an access point needs DFS
	NoOFDM
	IndoorOnly
)

// Channel is a frequency with what the law allows on it.
type Channel struct {
	Freq     dot11.Freq
	Flags    ChannelFlags
	MaxPower dot11.DBm
	// Widest is the widest channel that this one may be a part of.
	Widest dot11.Width

	// With [Radar]: how long the availability check takes, and what this kernel has found, since when.
	CAC      time.Duration
	DFS      DFSState
	DFSSince time.Duration
	// WMM is nil unless the law limits how eagerly a radio contends.
	WMM *WMMRule
}

// Usable reports whether a radio may tune to the channel.
func (c Channel) Usable() bool { return c.Flags&Disabled == 0 }

// MayProbe reports whether a scan may send probe requests on the channel.
func (c Channel) MayProbe() bool { return c.Flags&(Disabled|NoIR|Radar) == 0 }

// MayBeacon reports whether a radio with those features may run an access point on the channel.
func (c Channel) MayBeacon(features Features) bool {
	return c.Flags&(Disabled|NoIR) == 0 && (c.Flags&Radar == 0 || features.Has(FeatureDFSOffload)) ||
		c.Flags&(Disabled|Radar) == Radar && c.DFS == DFSAvailable
}

// ChannelDef is a channel in use, after struct cfg80211_chan_def. The zero value is "none".
type ChannelDef struct {
	Freq dot11.Freq // of the primary 20 MHz channel
	HT   bool       // false for a 20 MHz channel without 802.11n or later
	// A wider channel has the middle of the segment that holds Freq and, for 80+80 MHz, that of the other.
	Width            dot11.Width
	Center1, Center2 dot11.Freq
	// Narrow, on a 20 MHz channel without HT, makes it one of 5 or 10 MHz.
	Narrow Narrowing
}

// Span returns the frequencies that the channel takes.
func (d ChannelDef) Span() phy.Span {
	return phy.Span{Primary: d.Freq, Width: d.Width, Center1: d.Center1, Center2: d.Center2}
}

// Channel returns what the hardware and the law together allow on freq.
func (w *Wiphy) Channel(freq dot11.Freq) (channel Channel) {
	c := w.core
	channel.Freq = freq
	granted, withheld := c.law.verdict(freq)
	if withheld || !w.has(freq) {
		channel.Flags = Disabled
		return channel
	}
	channel.obey(c.law.domain.Rules)
	switch {
	case granted && channel.Flags&Disabled != 0:
		channel.Flags, channel.MaxPower = 0, w.desc.MaxPower
	case granted, w.takesHints() && slices.Contains(c.law.beaconsHeard, freq):
		channel.Flags &^= NoIR
	}
	channel.MaxPower = min(channel.MaxPower, w.desc.MaxPower)
	if channel.Flags&Radar != 0 {
		channel.DFS, channel.DFSSince = c.dfs.state(freq)
	}
	return channel
}

// Channel is [Wiphy.Channel] for nl80211.
func (c *Core) Channel(index WiphyIndex, freq dot11.Freq) Channel {
	for _, w := range c.wiphys {
		if w.index == index {
			return w.Channel(freq)
		}
	}
	return Channel{Freq: freq, Flags: Disabled}
}

// Channel returns what a domain allows such hardware on one of its frequencies.
func (d *Description) Channel(domain Domain, freq dot11.Freq) Channel {
	channel := domain.Channel(freq)
	channel.MaxPower = min(channel.MaxPower, d.MaxPower)
	return channel
}

func (w *Wiphy) has(freq dot11.Freq) bool {
	band := w.desc.Band(freq.Band())
	if band == nil {
		return false
	}
	_, found := slices.BinarySearch(band.Freqs, freq)
	return found
}

// widest returns the widest channel that the hardware can use in the band.
func (b *Band) widest() dot11.Width {
	he, hasHE := frame.ParseHECapabilities(b.HE)
	vht, hasVHT := frame.ParseVHTCapabilities(b.VHT)
	switch {
	case hasHE && b.ID == dot11.Band6GHz:
		return he.Widest(b.ID)
	case hasVHT:
		return vht.Widest()
	case b.HT != nil && b.HT.Info&frame.HTWidth40 != 0:
		return dot11.Width40
	}
	return dot11.Width20
}

// Usable reports whether the hardware can, and the law lets it, tune to all of
// a channel, like cfg80211_chandef_usable.
func (w *Wiphy) Usable(def ChannelDef) bool {
	segment := def.Width
	if segment == dot11.Width80Plus80 {
		segment = dot11.Width80
	}
	allowed := func(c Channel) bool { return c.Usable() && c.Widest >= segment && (!def.HT || c.Flags&NoOFDM == 0) }
	return w.all(def, allowed) && def.Width <= w.desc.Band(def.Freq.Band()).widest()
}

// all reports whether a channel is sound, and each 20 MHz of it passes a test.
func (w *Wiphy) all(def ChannelDef, passes func(Channel) bool) bool {
	span := def.Span()
	return span.Valid() && !slices.ContainsFunc(span.Channels(), func(freq dot11.Freq) bool {
		return !passes(w.Channel(freq))
	})
}

// mayBeacon is cfg80211_reg_can_beacon.
func (w *Wiphy) mayBeacon(def ChannelDef) bool {
	return w.Usable(def) && w.all(def, func(c Channel) bool { return c.MayBeacon(w.desc.Features) })
}

// NeedsRadarWatch reports whether any part of a channel is shared with radar.
func (w *Wiphy) NeedsRadarWatch(def ChannelDef) bool {
	return def.Span().Valid() && !w.all(def, func(c Channel) bool { return c.Flags&Radar == 0 })
}

// UseChannel reports a station's channel, from its first Authentication frame on. No channel ends it.
func (i *Interface) UseChannel(channel ChannelDef) { i.channel = channel }
