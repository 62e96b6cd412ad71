package radiotap

import (
	"errors"
	"iter"
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/phy"
)

// ErrMalformed is why [ParseRequest] fails.
var ErrMalformed = errors.New("malformed radiotap header")

// Request is what the header of an injected frame asks of the radio.
type Request struct {
	// Encrypt and Fragment let the kernel do so, if the interface that the frame names as its sender would.
	Encrypt, Fragment bool
	NoAck             bool
	KeepSequence      bool
	// Rate is zero if the header names none, or none that exists. Only with one does Attempts count.
	Rate     phy.Rate
	Attempts uint8
}

// Bits of the Flags field.
const (
	flagEncrypted  = 0x04
	flagFragmented = 0x08
	flagFCS        = 0x10
)

// layouts has each field's alignment and size, by its bit in the "present" word. Those that follow ask for nothing.
var layouts = [...]struct{ align, size int }{
	{8, 8}, {1, 1}, {1, 1}, {2, 4}, {2, 2}, {1, 1}, {1, 1}, {2, 2}, {2, 2}, {2, 2}, {1, 1}, {1, 1}, {1, 1}, {1, 1},
	{2, 2}, {2, 2}, {1, 1}, {1, 1}, {4, 8}, {1, 3}, {4, 8}, {2, 12},
}

// ParseRequest splits what a program wrote to a monitor into its wishes and its frame, without FCS.
func ParseRequest(packet []byte) (r Request, frame []byte, err error) {
	const fixedLen = 8
	if len(packet) < fixedLen || packet[0] != 0 {
		return r, nil, ErrMalformed
	}
	length := int(le.Uint16(packet[2:]))
	if length < fixedLen || length > len(packet) {
		return r, nil, ErrMalformed
	}
	frame = packet[length:]
	for bit, field := range fields(packet[:length]) {
		switch {
		case field == nil, bit == presentFlags && field[0]&flagFCS != 0 && len(frame) < phy.FCSLen:
			return r, nil, ErrMalformed
		case bit == presentFlags && field[0]&flagFCS != 0:
			frame = frame[:len(frame)-phy.FCSLen]
		}
		r.read(bit, field)
	}
	return r, frame, nil
}

// fields yields a header's fields by their bits, and nil for one that runs over its end.
func fields(header []byte) iter.Seq2[uint32, []byte] {
	const anotherWord = 1 << 31
	return func(yield func(uint32, []byte) bool) {
		at := 8
		for ; le.Uint32(header[at-4:])&anotherWord != 0; at += 4 {
			if at+4 > len(header) {
				yield(0, nil)
				return
			}
		}
		for n, layout := range layouts {
			bit := uint32(1) << n
			if le.Uint32(header[4:])&bit == 0 {
				continue
			}
			at += -at & (layout.align - 1)
			if at+layout.size > len(header) {
				yield(bit, nil)
				return
			}
			if !yield(bit, header[at:at+layout.size]) {
				return
			}
			at += layout.size
		}
	}
}

func (r *Request) read(bit uint32, field []byte) {
	const mostRetries = 10 // mac80211_hwsim's
	switch bit {
	case presentFlags:
		r.Encrypt, r.Fragment = field[0]&flagEncrypted != 0, field[0]&flagFragmented != 0
	case presentTxFlags:
		r.NoAck, r.KeepSequence = field[0]&txNoAck != 0, field[0]&txKeepSequence != 0
	case presentRetries:
		r.Attempts = 1 + min(field[0], mostRetries)
	case presentRate:
		r.Rate = phy.Rate{Kbps: 500 * uint32(field[0])}
	case presentMCS:
		r.readMCS(field[0], field[1], field[2])
	case presentVHT:
		r.readVHT(field)
	}
}

func (r *Request) readMCS(known, flags, index byte) {
	const knownWidth, knownIndex, knownGuard, widthMask, lastIndex = 0x01, 0x02, 0x04, 0x03, 31
	width := dot11.Width20
	if known&knownWidth != 0 && dot11.Width(flags&widthMask) == dot11.Width40 {
		width = dot11.Width40
	}
	if known&knownIndex != 0 && index <= lastIndex {
		r.Rate = phy.HTRate(index, width, known&knownGuard != 0 && flags&shortGuard != 0)
	}
}

func (r *Request) readVHT(field []byte) {
	const knownGuard, knownWidth, lastIndex, mostStreams = 0x04, 0x40, 9, 8
	known, flags, index, streams := field[0], field[2], field[4]>>4, max(field[4]&0x0f, 1)
	width := dot11.Width20
	if known&knownWidth != 0 {
		width = dot11.Width(max(slices.Index(vhtWidths[:], field[3]), 0))
	}
	if index <= lastIndex && streams <= mostStreams {
		r.Rate = phy.VHTRate(index, streams, width, known&knownGuard != 0 && flags&shortGuard != 0)
	}
}
