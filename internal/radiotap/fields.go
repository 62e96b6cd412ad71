package radiotap

import (
	"encoding/binary"
	"errors"
	"iter"
)

// ErrMalformed is why a header cannot be read.
var ErrMalformed = errors.New("malformed radiotap header")

var le = binary.LittleEndian

// A header begins with its version, which is 0, its length, and a word with a bit for each field that is present.
const lengthAt, presentAt, fixedLen = 2, 4, 8

// field is the number of such a bit. The fields follow in this order.
type field uint8

const (
	fieldTSFT            field = 0
	fieldFlags           field = 1
	fieldRate            field = 2
	fieldChannel         field = 3 // the frequency, then flags
	fieldSignal          field = 5
	fieldTxFlags         field = 15
	fieldRetries         field = 17
	fieldExtendedChannel field = 18 // flags, then the frequency
	fieldMCS             field = 19
	fieldVHT             field = 21
	fieldHE              field = 23
)

// layouts has each field's alignment and size. Those that we do not use must be known too, to find the next.
var layouts = [...]struct{ align, size int }{
	fieldTSFT: {8, 8}, fieldFlags: {1, 1}, fieldRate: {1, 1}, fieldChannel: {2, 4}, {2, 2},
	fieldSignal: {1, 1}, {1, 1}, {2, 2}, {2, 2}, {2, 2}, {1, 1}, {1, 1}, {1, 1}, {1, 1}, {2, 2},
	fieldTxFlags: {2, 2}, {1, 1},
	fieldRetries: {1, 1}, fieldExtendedChannel: {4, 8}, fieldMCS: {1, 3}, {4, 8},
	fieldVHT: {2, 12}, {8, 12},
	fieldHE: {2, 12},
}

func (f field) size() int { return layouts[f].size }

// padding returns how many bytes come before the field, if the header has a length so far.
func (f field) padding(length int) int { return -length & (layouts[f].align - 1) }

// Bits of the Flags field.
const (
	flagEncrypted  = 0x04
	flagFragmented = 0x08
	flagFCS        = 0x10
	flagFailedFCS  = 0x40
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

// split parts a packet into its header and what follows.
func split(packet []byte) (header, frame []byte, err error) {
	if len(packet) < fixedLen || packet[0] != 0 {
		return nil, nil, ErrMalformed
	}
	length := int(le.Uint16(packet[lengthAt:]))
	if length < fixedLen || length > len(packet) {
		return nil, nil, ErrMalformed
	}
	return packet[:length], packet[length:], nil
}

// fields yields a header's fields up to VHT's, the last that is read. It ends with nil at one that is cut short.
func fields(header []byte) iter.Seq2[field, []byte] {
	const anotherWord, wordLen = 1 << 31, 4
	return func(yield func(field, []byte) bool) {
		at := fixedLen
		for ; le.Uint32(header[at-wordLen:])&anotherWord != 0; at += wordLen {
			if at+wordLen > len(header) {
				yield(0, nil)
				return
			}
		}
		for f := range fieldVHT + 1 {
			if le.Uint32(header[presentAt:])&(1<<f) == 0 {
				continue
			}
			at += f.padding(at)
			if at+f.size() > len(header) {
				yield(f, nil)
				return
			}
			if !yield(f, header[at:at+f.size()]) {
				return
			}
			at += f.size()
		}
	}
}
