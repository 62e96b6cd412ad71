// Package radiotap is the header that comes before an 802.11 frame on a monitor interface and in a capture. It writes
// a [Header], and reads a sniffer's [Reception] and the [Request] of an injected frame. The format is described at
// https://www.radiotap.org.
package radiotap

import (
	"math"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/phy"
)

// Header describes how a frame was on the air. The frame after it has no FCS.
type Header struct {
	// TSF is the radio's clock when the frame began.
	TSF  time.Duration
	Freq dot11.Freq
	// Rate is zero for the band's lowest: 1 or 6 Mbit/s.
	Rate phy.Rate
	// Signal is zero, and left out, for a frame that was not received but sent.
	Signal dot11.DBm
	// Sent is set if the radio tells what became of a frame of its own.
	Sent *Outcome
}

// Outcome is what became of a frame that the radio sent.
type Outcome struct {
	Failed  bool // it wanted an acknowledgement, and got none
	RTS     bool
	Retries uint8
}

func (o *Outcome) flags() (flags uint16) {
	if o.Failed {
		flags |= txFailed
	}
	if o.RTS {
		flags |= txRTS
	}
	return flags
}

// Append appends the encoded header to b.
func (h Header) Append(b []byte) []byte {
	start := len(b)
	b = append(b, make([]byte, fixedLen)...)
	var present uint32
	// add makes room for a field, and returns it as zeros.
	add := func(f field) []byte {
		present |= 1 << f
		b = append(b, make([]byte, f.padding(len(b)-start)+f.size())...)
		return b[len(b)-f.size():]
	}
	units, flags := h.legacyRate()
	le.PutUint64(add(fieldTSFT), uint64(h.TSF.Microseconds()))
	add(fieldFlags)
	if units != 0 {
		add(fieldRate)[0] = units
	}
	le.PutUint32(add(fieldChannel), uint32(uint16(h.Freq))|uint32(flags)<<16)
	if h.Signal != 0 {
		add(fieldSignal)[0] = byte(min(max(h.Signal, math.MinInt8), math.MaxInt8))
	}
	if h.Sent != nil {
		le.PutUint16(add(fieldTxFlags), h.Sent.flags())
		add(fieldRetries)[0] = h.Sent.Retries
	}
	switch {
	case h.Rate.HT:
		putMCS(add(fieldMCS), h.Rate)
	case h.Rate.VHT:
		putVHT(add(fieldVHT), h.Rate)
	case h.Rate.HE:
		putHE(add(fieldHE), h.Rate)
	}
	le.PutUint16(b[start+lengthAt:], uint16(len(b)-start))
	le.PutUint32(b[start+presentAt:], present)
	return b
}

// legacyRate returns the rate in units of 500 kbit/s, or 0 for a newer one, and the channel's flags.
func (h Header) legacyRate() (units byte, flags uint16) {
	units, flags = 12, channel5GHz
	if h.Freq.Band() == dot11.Band2GHz {
		units, flags = 2, channel2GHz
	}
	switch {
	case h.Rate.HT || h.Rate.VHT || h.Rate.HE:
		units = 0
	case h.Rate.Kbps != 0:
		units = byte(min(h.Rate.Kbps/500, math.MaxUint8))
	}
	if phy.LegacySet([]byte{units})&phy.CCK != 0 {
		return units, flags | channelCCK
	}
	return units, flags | channelOFDM
}
