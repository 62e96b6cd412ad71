package mac80211

import (
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// A peer can ask for less than it is able to receive, mostly to save power.
// Its packets then go more slowly, and user space is told.

// smpsOf reads the mode with which a station associates.
func smpsOf(a *abilities) cfg80211.SMPS {
	const static, dynamic = 0 << 2, 1 << 2
	switch field := a.ht.Info & frame.HTSMPSMask; {
	case a.hasHT && field == static:
		return cfg80211.SMPSStatic
	case a.hasHT && field == dynamic:
		return cfg80211.SMPSDynamic
	}
	return cfg80211.SMPSOff
}

// setSMPS takes an SM Power Control field (IEEE 802.11-2020 9.4.1.22).
func (s *station) setSMPS(field uint8) {
	const enabled, dynamic = 0x01, 0x02
	mode := cfg80211.SMPSStatic
	switch {
	case field&enabled == 0:
		mode = cfg80211.SMPSOff
	case field&dynamic != 0:
		mode = cfg80211.SMPSDynamic
	}
	if mode != s.rates.smps {
		s.rates.smps = mode
		s.refreshRates()
		s.vif.iface.OpModeChanged(cfg80211.OpModeChanged{Peer: s.addr, SMPS: &mode})
	}
}

// setWidth takes a Channel Width field, which says 20 MHz or any (9.4.1.21).
func (s *station) setWidth(field uint8) {
	width := dot11.Width80Plus80
	if field == 0 {
		width = dot11.Width20
	}
	s.limit(width, s.rates.streams)
}

// setOperatingMode takes the field of that name (9.4.1.53).
func (s *station) setOperatingMode(mode frame.OperatingMode) {
	if mode.IsForBeamforming() {
		return
	}
	width := mode.Width()
	if width == dot11.Width160 || width == dot11.Width80 && mode.IsWider() {
		width = dot11.Width80Plus80
	}
	s.limit(width, mode.Streams())
}

func (s *station) limit(width dot11.Width, streams uint8) {
	r := &s.rates
	widthBefore, streamsBefore := r.choice.Width, r.peerStreams()
	r.narrowed, r.streams = &width, streams
	s.refreshRates()
	report := cfg80211.OpModeChanged{Peer: s.addr}
	if r.choice.Width != widthBefore {
		report.Width = new(r.choice.Width)
	}
	if r.peerStreams() != streamsBefore {
		report.Streams = r.peerStreams()
	}
	if report.Width != nil || report.Streams != 0 {
		s.vif.iface.OpModeChanged(report)
	}
}

// peerStreams returns how many the peer receives with all its receivers on.
func (r *rateControl) peerStreams() uint8 {
	able := r.peer.ht.Rates().Streams()
	if r.peer.hasVHT {
		able = max(able, r.peer.vht.Rates().Streams())
	}
	if r.peer.hasHE {
		able = max(able, r.peer.he.Rates().Streams())
	}
	if r.streams != 0 {
		return min(able, r.streams)
	}
	return able
}
