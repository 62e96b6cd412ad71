package mac80211

import (
	"cmp"
	"math"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/phy"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// rateControl picks the speed of packets to one station.
type rateControl struct {
	peer abilities
	// What the peer has asked for since, in Action frames or an Operating Mode field.
	narrowed *dot11.Width
	streams  uint8 // 0 for no limit
	smps     cfg80211.SMPS

	choice phy.Choice
	level  dot11.DBm // that best was picked for, or 0
	best   Rate
}

// rate returns the speed of packets to the station. Until it has been heard, that is the sturdiest.
func (s *station) rate() Rate {
	if level := cmp.Or(s.signal, math.MinInt8); level != s.rates.level {
		s.rates.level, s.rates.best = level, s.vif.slowed(s.rates.choice.Best(level))
	}
	return s.rates.best
}

// refreshRates follows a change in the interface's channel or settings.
func (v *vif) refreshRates() {
	for _, s := range v.ownStations() {
		s.refreshRates()
	}
}

// refreshRates works out what both ends, the channel and the user allow.
func (s *station) refreshRates() {
	v, r := s.vif, &s.rates
	channel := v.bss.channel
	r.level = 0
	if channel.Freq == 0 {
		r.choice = phy.Choice{}
		return
	}
	own := v.mode.abilities()
	if s.isTDLS() {
		own, channel = v.managed().directAbilities(), s.directChannel()
	}
	r.choice = common(&own, &r.peer, channel)
	if r.narrowed != nil {
		r.choice.Width = min(r.choice.Width, *r.narrowed)
	}
	streams := r.peerStreams()
	if r.smps == cfg80211.SMPSStatic {
		streams = 1
	}
	c := &r.choice
	c.HT, c.VHT, c.HE = c.HT.UpTo(streams), c.VHT.UpTo(streams), c.HE.UpTo(streams)
	for _, mask := range v.settings.Rates {
		if mask.Band == channel.Freq.Band() {
			applyMask(c, mask)
		}
	}
}

// common returns the rates that two ends have on a channel.
func common(a, b *abilities, channel cfg80211.ChannelDef) phy.Choice {
	band := channel.Freq.Band()
	c := phy.Choice{Legacy: a.legacy & b.legacy, Width: min(a.widest(band), b.widest(band), channel.Width)}
	if c.Width == dot11.Width160 && channel.Width == dot11.Width80Plus80 {
		c.Width = dot11.Width80
	}
	if a.hasHT && b.hasHT && channel.HT {
		info := a.ht.Info & b.ht.Info
		c.HT = a.ht.Rates().And(b.ht.Rates())
		c.ShortGI[dot11.Width20], c.ShortGI[dot11.Width40] = info&frame.HTShortGI20 != 0, info&frame.HTShortGI40 != 0
	}
	if a.hasVHT && b.hasVHT && channel.HT {
		info := a.vht.Info & b.vht.Info
		c.VHT = a.vht.Rates().And(b.vht.Rates())
		c.ShortGI[dot11.Width80] = info&frame.VHTShortGI80 != 0
		c.ShortGI[dot11.Width160] = info&frame.VHTShortGI160 != 0
	}
	if a.hasHE && b.hasHE {
		c.HE = a.he.Rates().And(b.he.Rates())
		c.Width = min(c.Width, a.he.Widest(band), b.he.Widest(band))
	}
	return c
}

// applyMask leaves the rates that the user allows.
func applyMask(c *phy.Choice, mask cfg80211.RateMask) {
	set := func(indexes []uint16) (s phy.MCSSet) {
		copy(s[:], indexes)
		return s
	}
	if mask.Legacy != nil {
		c.Legacy &= legacySet(mask.Legacy)
	}
	if mask.HT != nil {
		var allowed [10]uint16
		for _, mcs := range mask.HT {
			allowed[mcs/8] |= 1 << (mcs % 8)
		}
		c.HT = c.HT.And(set(allowed[:]))
	}
	if mask.VHT != nil {
		c.VHT = c.VHT.And(set(mask.VHT))
	}
	switch {
	case mask.HE != nil:
		c.HE = c.HE.And(set(mask.HE))
	case mask.HT != nil || mask.VHT != nil: // Linux's rate control knows no HE, so there these masks always bite
		c.HE = phy.MCSSet{}
	}
	if mask.ShortGI != nil && !*mask.ShortGI {
		clear(c.ShortGI[:])
	}
}

// legacyMask returns the legacy rates that some masks leave in a frequency's band.
func legacyMask(masks []cfg80211.RateMask, freq dot11.Freq) phy.LegacyRates {
	for _, mask := range masks {
		if mask.Band == freq.Band() && mask.Legacy != nil {
			return legacySet(mask.Legacy)
		}
	}
	return phy.CCK | phy.OFDM
}

// basicRates returns the network's on its own channel, and elsewhere all that the band has.
func (v *vif) basicRates(freq dot11.Freq) phy.LegacyRates {
	if v.bss.basic != 0 && freq == v.bss.channel.Freq {
		return v.bss.basic
	}
	if freq.Band() == dot11.Band2GHz {
		return phy.CCK | phy.OFDM
	}
	return phy.OFDM
}

// lowRate returns the rate for what any station must understand, like rate_control_send_low.
func (v *vif) lowRate(freq dot11.Freq, noCCK bool) Rate {
	rate := v.lowRates(freq, noCCK).First()
	if freq == v.bss.channel.Freq {
		return v.slowed(rate)
	}
	return rate
}

// lowRates returns those from which it is chosen, which are never none.
func (v *vif) lowRates(freq dot11.Freq, noCCK bool) phy.LegacyRates {
	rates := v.basicRates(freq)
	if noCCK {
		rates = cmp.Or(rates&phy.OFDM, phy.OFDM)
	}
	if allowed := rates & legacyMask(v.settings.Rates, freq); allowed != 0 {
		return allowed
	}
	return rates
}

func rateInfo(rate Rate) cfg80211.RateInfo {
	return cfg80211.RateInfo{Rate: cfg80211.Rate(rate.Kbps / 100), HT: rate.HT, MCS: rate.MCS, Format: rate.Format}
}
