package phy

import "github.com/wifistack/wifistack/dot11"

// MaxStreams is the most spatial streams that a link uses, as with Linux's rate control.
const MaxStreams = 4

// MCSSet holds, for one to four spatial streams, a bit for each index that may be used.
type MCSSet [MaxStreams]uint16

// And returns the indexes that are in both sets.
func (s MCSSet) And(other MCSSet) MCSSet {
	for n := range s {
		s[n] &= other[n]
	}
	return s
}

// Streams returns the most that any index of the set has.
func (s MCSSet) Streams() uint8 {
	n := uint8(MaxStreams)
	for n > 0 && s[n-1] == 0 {
		n--
	}
	return n
}

// UpTo leaves out what needs more streams.
func (s MCSSet) UpTo(streams uint8) MCSSet {
	clear(s[min(streams, MaxStreams):])
	return s
}

// Choice is the rates that a link may use.
type Choice struct {
	Legacy      LegacyRates
	HT, VHT, HE MCSSet
	Width       dot11.Width
	// ShortGI says, by width, whether HT and VHT may use the short guard interval.
	ShortGI [dot11.Width80Plus80 + 1]bool
}

// Best returns the fastest rate of the newest kind that a signal can carry or,
// if it can carry none, the sturdiest. Twice the width, or twice the streams, cost
// about 3 dB. The rate is zero if there is nothing to choose from.
func (c *Choice) Best(signal dot11.DBm) Rate {
	p := picker{signal: signal}
	switch {
	case c.HE != MCSSet{}:
		p.offerSet(c.HE, c.Width, HERate)
	case c.VHT != MCSSet{}:
		p.offerSet(c.VHT, c.Width, func(mcs, streams uint8, width dot11.Width) Rate {
			if mcs > 9 || !vhtExists(mcs, streams, width) {
				return Rate{}
			}
			return VHTRate(mcs, streams, width, c.ShortGI[width])
		})
	case c.HT != MCSSet{}:
		p.offerSet(c.HT, min(c.Width, dot11.Width40), func(mcs, streams uint8, width dot11.Width) Rate {
			return HTRate(8*(streams-1)+mcs, width, c.ShortGI[width])
		})
	default:
		for bit, rate := range legacy {
			if c.Legacy&(1<<bit) != 0 {
				p.offer(Rate{Kbps: uint32(rate.units) * 500}, rate.level)
			}
		}
	}
	if p.fastest.Kbps == 0 {
		return p.sturdiest
	}
	return p.fastest
}

type picker struct {
	signal             dot11.DBm
	fastest, sturdiest Rate
	lowest             dot11.DBm // the level that sturdiest needs
}

func (p *picker) offer(rate Rate, needs dot11.DBm) {
	if needs <= p.signal && rate.Kbps > p.fastest.Kbps {
		p.fastest = rate
	}
	if rate.Kbps != 0 && needs < p.lowest {
		p.sturdiest, p.lowest = rate, needs
	}
}

// offerSet offers a set's rates at each width up to widest, the widest first so that it wins a tie.
func (p *picker) offerSet(set MCSSet, widest dot11.Width, rate func(mcs, streams uint8, width dot11.Width) Rate) {
	widest = min(widest, dot11.Width160)
	for narrower := range widest + 1 {
		width := widest - narrower
		for n, indexes := range set {
			for mcs, scheme := range schemes {
				needs := [MaxStreams]dot11.DBm{
					scheme.level, scheme.twoStreams, scheme.twoStreams + 2, scheme.twoStreams + 3,
				}
				if indexes&(1<<mcs) != 0 {
					p.offer(rate(uint8(mcs), uint8(n+1), width), needs[n]+3*dot11.DBm(width))
				}
			}
		}
	}
}
