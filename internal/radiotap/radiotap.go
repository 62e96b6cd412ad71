// Package radiotap writes the header that monitor interfaces and captures put before
// an 802.11 frame, and reads that of an injected one. The format is described at https://www.radiotap.org.
package radiotap

import (
	"encoding/binary"
	"math"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/phy"
)

// Bits of the "present" word, in the order that their fields follow it.
const (
	presentTSFT    = 1 << 0
	presentFlags   = 1 << 1
	presentRate    = 1 << 2
	presentChannel = 1 << 3
	presentSignal  = 1 << 5
	presentTxFlags = 1 << 15
	presentRetries = 1 << 17
	presentMCS     = 1 << 19
	presentVHT     = 1 << 21
	presentHE      = 1 << 23
)

// Channel flags.
const (
	channelCCK  = 0x0020
	channelOFDM = 0x0040
	channel2GHz = 0x0080
	channel5GHz = 0x0100 // Linux sets it for 6 GHz too
)

// Bits of the TX Flags field.
const (
	txFailed       = 0x01
	txRTS          = 0x04
	txNoAck        = 0x08
	txKeepSequence = 0x10
)

// shortGuard is a flag of the MCS and VHT fields.
const shortGuard = 0x04

// vhtWidths has the VHT field's code for each [dot11.Width].
var vhtWidths = [...]byte{0, 1, 4, 11}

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

// append appends the TX Flags and Data Retries fields.
func (o *Outcome) append(b []byte) []byte {
	var flags uint16
	if o.Failed {
		flags |= txFailed
	}
	if o.RTS {
		flags |= txRTS
	}
	return append(le.AppendUint16(b, flags), o.Retries)
}

var le = binary.LittleEndian

// Append appends the encoded header to b.
func (h Header) Append(b []byte) []byte {
	start, present := len(b), uint32(presentTSFT|presentFlags|presentChannel)
	units, flags := h.legacyRate()
	if units != 0 { // or its byte stays, as padding before the channel
		present |= presentRate
	}
	b = le.AppendUint64(b, 0) // the version; the length and the fields present are filled in below
	b = le.AppendUint64(b, uint64(h.TSF.Microseconds()))
	b = append(b, 0, units)
	b = le.AppendUint16(b, uint16(h.Freq))
	b = le.AppendUint16(b, flags)
	if h.Signal != 0 {
		present |= presentSignal
		b = append(b, byte(min(max(h.Signal, math.MinInt8), math.MaxInt8)))
	}
	if h.Sent != nil {
		present |= presentTxFlags | presentRetries
		b = h.Sent.append(append(b, make([]byte, (len(b)-start)%2)...))
	}
	switch padding := make([]byte, (len(b)-start)%2); {
	case h.Rate.HT:
		present |= presentMCS
		b = appendMCS(b, h.Rate)
	case h.Rate.VHT:
		present |= presentVHT
		b = appendVHT(append(b, padding...), h.Rate)
	case h.Rate.HE:
		present |= presentHE
		b = appendHE(append(b, padding...), h.Rate)
	}
	le.PutUint16(b[start+2:], uint16(len(b)-start))
	le.PutUint32(b[start+4:], present)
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

func guardFlag(rate phy.Rate) byte {
	if rate.ShortGI {
		return shortGuard
	}
	return 0
}

func appendMCS(b []byte, rate phy.Rate) []byte {
	const knownWidthIndexGuard = 0x07
	return append(b, knownWidthIndexGuard, byte(rate.Width)|guardFlag(rate), rate.MCS)
}

func appendVHT(b []byte, rate phy.Rate) []byte {
	const knownGuardWidth = 0x0044
	b = le.AppendUint16(b, knownGuardWidth)
	b = append(b, guardFlag(rate), vhtWidths[min(rate.Width, dot11.Width160)], rate.MCS<<4|rate.Streams)
	return append(b, 0, 0, 0, 0, 0, 0, 0) // three more users, the coding, the group and the partial AID
}

// appendHE describes a single-user frame with the 0.8 µs guard interval.
func appendHE(b []byte, rate phy.Rate) []byte {
	const knownIndexWidth, knownGuard = 0x4020, 0x0002
	width := uint16(min(rate.Width, dot11.Width160))
	words := [...]uint16{knownIndexWidth, knownGuard, uint16(rate.MCS) << 8, 0, width, uint16(rate.Streams)}
	for _, word := range words {
		b = le.AppendUint16(b, word)
	}
	return b
}
