package radiotap

import (
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/phy"
)

// shortGuard is a flag of the MCS and VHT fields.
const shortGuard = 0x04

func guardFlag(rate phy.Rate) byte {
	if rate.ShortGI {
		return shortGuard
	}
	return 0
}

// The bytes of the MCS field, and the bits of its first.
const (
	mcsKnownAt, mcsFlagsAt, mcsIndexAt          = 0, 1, 2
	mcsKnownWidth, mcsKnownIndex, mcsKnownGuard = 0x01, 0x02, 0x04
)

func putMCS(field []byte, rate phy.Rate) {
	field[mcsKnownAt] = mcsKnownWidth | mcsKnownIndex | mcsKnownGuard
	field[mcsFlagsAt] = byte(rate.Width) | guardFlag(rate)
	field[mcsIndexAt] = rate.MCS
}

// readMCS reports false if the field names no rate that exists.
func readMCS(field []byte) (phy.Rate, bool) {
	const widthMask, lastIndex = 0x03, 31
	known, flags, index := field[mcsKnownAt], field[mcsFlagsAt], field[mcsIndexAt]
	if known&mcsKnownIndex == 0 || index > lastIndex {
		return phy.Rate{}, false
	}
	width := dot11.Width20
	if known&mcsKnownWidth != 0 && dot11.Width(flags&widthMask) == dot11.Width40 {
		width = dot11.Width40
	}
	return phy.HTRate(index, width, known&mcsKnownGuard != 0 && flags&shortGuard != 0), true
}

// The bytes of the VHT field up to its first user, and the bits of its first.
const (
	vhtKnownAt, vhtFlagsAt, vhtWidthAt, vhtUserAt = 0, 2, 3, 4
	vhtKnownGuard, vhtKnownWidth                  = 0x04, 0x40
)

// vhtWidths has the VHT field's code for each [dot11.Width].
var vhtWidths = [...]byte{0, 1, 4, 11}

func putVHT(field []byte, rate phy.Rate) {
	field[vhtKnownAt] = vhtKnownGuard | vhtKnownWidth
	field[vhtFlagsAt] = guardFlag(rate)
	field[vhtWidthAt] = vhtWidths[min(rate.Width, dot11.Width160)]
	field[vhtUserAt] = rate.MCS<<4 | rate.Streams
}

// readVHT is like readMCS.
func readVHT(field []byte) (phy.Rate, bool) {
	const lastIndex, mostStreams = 9, 8
	known, flags := field[vhtKnownAt], field[vhtFlagsAt]
	index, streams := field[vhtUserAt]>>4, max(field[vhtUserAt]&0x0f, 1)
	if index > lastIndex || streams > mostStreams {
		return phy.Rate{}, false
	}
	width := dot11.Width20
	if known&vhtKnownWidth != 0 {
		width = dot11.Width(max(slices.Index(vhtWidths[:], field[vhtWidthAt]), 0))
	}
	return phy.VHTRate(index, streams, width, known&vhtKnownGuard != 0 && flags&shortGuard != 0), true
}

// putHE describes a single-user frame with the 0.8 µs guard interval.
func putHE(field []byte, rate phy.Rate) {
	const knownIndexWidth, knownGuard = 0x4020, 0x0002
	width := uint16(min(rate.Width, dot11.Width160))
	words := [...]uint16{knownIndexWidth, knownGuard, uint16(rate.MCS) << 8, 0, width, uint16(rate.Streams)}
	for n, word := range words {
		le.PutUint16(field[2*n:], word)
	}
}
