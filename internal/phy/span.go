// Package phy is the arithmetic of the physical layer: which frequencies a wide
// channel covers, how fast each rate is, and which rate a signal can carry.
package phy

import (
	"fmt"

	"github.com/wifistack/wifistack/dot11"
)

// Span is a channel of any width. A 20 MHz one has only its Primary.
type Span struct {
	// Primary is the 20 MHz channel that carries the beacons.
	Primary dot11.Freq
	Width   dot11.Width
	// Center1 is the middle of the segment that holds Primary, and Center2 that of the other one, for 80+80 MHz.
	Center1, Center2 dot11.Freq
}

// Around returns the channel of a width that a primary channel belongs to (IEEE
// 802.11-2020 annex E), and false if there is none. On 2.4 GHz, where 40 MHz
// channels overlap, it extends channels 1 to 7 upwards and the others downwards.
func Around(primary dot11.Freq, width dot11.Width) (Span, bool) {
	s := Span{Primary: primary, Width: width}
	switch {
	case width == dot11.Width20:
		return s, primary.Channel() != 0
	case primary.Band() != dot11.Band2GHz:
		s.Center1 = gridCenter(primary, dot11.Freq(width.MHz()))
	case primary.Channel() <= 7:
		s.Center1 = primary + 10
	default:
		s.Center1 = primary - 10
	}
	return s, s.Valid()
}

// gridCenter divides the block of spectrum that holds freq into channels of a
// width. It returns the middle of freq's, or 0 if that does not fit in the block.
func gridCenter(freq, width dot11.Freq) dot11.Freq {
	for _, block := range [...][2]dot11.Freq{{5170, 5330}, {5490, 5730}, {5735, 5895}, {5945, 7125}} {
		start := block[0] + (freq-block[0])/width*width
		if freq > block[0] && start+width <= block[1] {
			return start + width/2
		}
	}
	return 0
}

// Center returns the middle of the segment that holds the primary channel.
func (s Span) Center() dot11.Freq {
	if s.Width == dot11.Width20 {
		return s.Primary
	}
	return s.Center1
}

// SegmentWidth returns the MHz of each segment.
func (s Span) SegmentWidth() dot11.Freq {
	if s.Width == dot11.Width80Plus80 {
		return 80
	}
	return dot11.Freq(s.Width.MHz())
}

// Valid reports whether the numbers fit together, like cfg80211_chandef_valid.
// Whether a radio may use the channel is another matter.
func (s Span) Valid() bool {
	const channel14 = 2484
	if s.Width == dot11.Width20 {
		return s.Primary != 0 && s.Center1 == 0 && s.Center2 == 0
	}
	offset := distance(s.Primary, s.Center1)
	switch {
	case s.Width > dot11.Width80Plus80, s.Primary == channel14:
		return false
	case offset%20 != 10, offset > s.SegmentWidth()/2:
		return false
	case s.Primary.Band() == dot11.Band2GHz && s.Width != dot11.Width40:
		return false
	case s.Width == dot11.Width80Plus80:
		return s.Center2 != 0 && distance(s.Center1, s.Center2) > 80 // or it is a 160 MHz channel
	}
	return s.Center2 == 0
}

// OnGrid reports whether s is one of the standard's channels. On 2.4 GHz they overlap, so any will do.
func (s Span) OnGrid() bool {
	if !s.Valid() || s.Primary.Channel() == 0 {
		return false
	}
	if s.Width == dot11.Width80Plus80 {
		second, _ := Around(s.Center2-10, dot11.Width80)
		if second.Center1 != s.Center2 {
			return false
		}
	}
	first := s.Narrowed(dot11.Width160)
	usual, _ := Around(s.Primary, first.Width)
	return first == usual || s.Primary.Band() == dot11.Band2GHz
}

func distance(a, b dot11.Freq) dot11.Freq { return max(a, b) - min(a, b) }

// Channels returns the 20 MHz channels that a valid span covers.
func (s Span) Channels() []dot11.Freq {
	var freqs []dot11.Freq
	half := s.SegmentWidth() / 2
	for _, center := range [...]dot11.Freq{s.Center(), s.Center2} {
		for freq := center - half + 10; center != 0 && freq < center+half; freq += 20 {
			freqs = append(freqs, freq)
		}
	}
	return freqs
}

// Narrowed returns the part of s, no wider than limit, that holds its primary channel.
func (s Span) Narrowed(limit dot11.Width) Span {
	for s.Width > limit {
		s = s.Halved()
	}
	return s
}

// Fit returns the widest part of s that holds its primary channel and is allowed, or else that channel alone.
func (s Span) Fit(allowed func(Span) bool) Span {
	for s.Width != dot11.Width20 && !allowed(s) {
		s = s.Halved()
	}
	return s
}

// Halved returns the half of s that holds its primary channel. A 20 MHz channel stays as it is.
func (s Span) Halved() Span {
	switch s.Width {
	case dot11.Width20, dot11.Width40:
		return Span{Primary: s.Primary}
	case dot11.Width80Plus80:
		return Span{Primary: s.Primary, Width: dot11.Width80, Center1: s.Center1}
	default:
		half := Span{Primary: s.Primary, Width: s.Width - 1, Center1: s.Center1 - s.SegmentWidth()/4}
		if s.Primary > s.Center1 {
			half.Center1 = s.Center1 + s.SegmentWidth()/4
		}
		return half
	}
}

// Holds reports whether other is s, or a narrower channel within it that has the same primary one.
func (s Span) Holds(other Span) bool { return s.Narrowed(other.Width) == other }

// SecondaryAbove reports whether the 20 MHz channel that makes a wide one's first 40 lies above the primary.
func (s Span) SecondaryAbove() bool { return s.Narrowed(dot11.Width40).Center1 > s.Primary }

func (s Span) String() string {
	if s.Width == dot11.Width20 {
		return fmt.Sprintf("%d MHz", s.Primary)
	}
	return fmt.Sprintf("%d MHz, %s wide", s.Primary, s.Width)
}
