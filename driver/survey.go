package driver

import (
	"cmp"
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/phy"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/mac80211"
	"github.com/wifistack/wifistack/sim/air"
)

// survey counts, for each channel, how long the radio has listened there and how
// much of that frames took. It knows only the frames that pass the radio's filter:
// during a scan, the neighbours' beacons and probe responses.
type survey struct {
	noise    dot11.DBm
	channels []*cfg80211.Survey
	// main and second are the channels of the two receivers, or nil.
	main, second *cfg80211.Survey
	since        time.Duration
	// heard is the main receiver's airtime since then, and freq its channel. Every beacon adds to it.
	heard time.Duration
	freq  dot11.Freq
}

// channel returns the record of a frequency, or nil for 0.
func (s *survey) channel(freq dot11.Freq) *cfg80211.Survey {
	if freq == 0 {
		return nil
	}
	at, found := slices.BinarySearchFunc(s.channels, freq, func(c *cfg80211.Survey, freq dot11.Freq) int {
		return cmp.Compare(c.Freq, freq)
	})
	if !found {
		s.channels = slices.Insert(s.channels, at, &cfg80211.Survey{Freq: freq, Noise: s.noise})
	}
	return s.channels[at]
}

// settle adds the time since the last call.
func (s *survey) settle(now time.Duration) {
	if s.main != nil {
		s.main.Active += now - s.since
		s.main.Receiving += s.heard
	}
	if s.second != nil && s.second != s.main {
		s.second.Active += now - s.since
	}
	s.since, s.heard = now, 0
}

// on returns the record of a channel that a receiver is on, or nil.
func (s *survey) on(freq dot11.Freq) *cfg80211.Survey {
	for _, c := range [...]*cfg80211.Survey{s.main, s.second} {
		if c != nil && c.Freq == freq {
			return c
		}
	}
	return nil
}

func (s *survey) received(rx *air.Rx) {
	airtime := phy.Airtime(rx.Rate.Kbps, len(rx.Bytes))
	if rx.Freq == s.freq {
		s.heard += airtime
	} else if c := s.on(rx.Freq); c != nil {
		c.Receiving += airtime
	}
}

func (s *survey) sent(tx *mac80211.Tx) {
	if c := s.on(tx.Freq); c != nil && tx.Rate.Kbps != 0 {
		c.Transmitting += phy.Airtime(tx.Rate.Kbps, len(tx.Bytes))
	}
}

// tune sets the main receiver's channel, and tuneSecond the other's.
func (d *device) tune(freq dot11.Freq) {
	d.survey.settle(d.proc.Now())
	d.survey.main, d.survey.freq = d.survey.channel(freq), freq
	d.radio.Tune(freq)
}

func (d *device) tuneSecond(freq dot11.Freq) {
	d.survey.settle(d.proc.Now())
	d.survey.second = d.survey.channel(freq)
	d.radio.Survey(freq)
}

func (d *device) Survey() []cfg80211.Survey {
	d.survey.settle(d.proc.Now())
	surveys := make([]cfg80211.Survey, len(d.survey.channels))
	for n, c := range d.survey.channels {
		s := *c
		s.InUse = c == d.survey.main
		// Frames never wait for each other on this air, so together they can take more time than there is.
		s.Transmitting = min(s.Transmitting, s.Active)
		s.Receiving = min(s.Receiving, s.Active-s.Transmitting)
		surveys[n] = s
	}
	return surveys
}
