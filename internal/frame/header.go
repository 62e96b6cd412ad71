// Package frame parses and builds IEEE 802.11 frames and their elements.
//
// No parser panics, whatever its input, and none copies: the slices in a parsed
// value point into the input. Builders append to a slice of the caller's, so a
// whole frame is body.Append(header.Append(nil)). Frames have no FCS here.
//
// To find an element, look for its layout, such as [TIMLayout]. [Field] says how to read one.
package frame

import (
	"encoding/binary"
	"errors"
	"time"

	"github.com/wifistack/wifistack/dot11"
)

// Why parsing fails.
var (
	ErrTruncated = errors.New("truncated 802.11 frame or element")
	ErrMalformed = errors.New("malformed 802.11 frame or element")
)

// TimeUnit is the TU in which frames give intervals.
const TimeUnit = 1024 * time.Microsecond

// Where a header's fields are. They are constants, as every radio reads them of every frame that it hears.
const (
	flagsAt, durationAt = 1, 2
	Addr1At             = 4
	Addr2At             = 10
	Addr3At             = 16
	sequenceAt          = 22

	addrLen, qosLen, htControlLen = 6, 2, 4
)

// Header lengths.
const (
	HeaderLen  = 24 // management and plain data frames
	ackLen     = Addr2At
	controlLen = Addr3At
)

// A sequence number has its fragment's in the low bits, and QoS control the traffic identifier.
const (
	FragmentBits = 4
	FragmentMask = 1<<FragmentBits - 1
	TIDMask      = 0x0f
)

// HeaderLayout is a MAC header's (IEEE 802.11-2020 9.2.3). [Header.Len] says how much of it a frame has.
var HeaderLayout = struct {
	Kind                                                           Field
	Flags                                                          FlagField
	Duration, Addr1, Addr2, Addr3, Sequence, Addr4, QoS, HTControl Field
}{
	Kind: Field{"Type", 0, 1},
	Flags: FlagField{Field{"Flags", flagsAt, 1}, []Bit{
		{uint64(ToDS), "To DS"}, {uint64(FromDS), "From DS"}, {uint64(MoreFragments), "More Fragments"},
		{uint64(Retry), "Retry"}, {uint64(PowerSave), "Power Management"}, {uint64(MoreData), "More Data"},
		{uint64(Protected), "Protected"}, {uint64(Order), "+HTC"},
	}},
	Duration:  Field{"Duration", durationAt, 2},
	Addr1:     Field{"Receiver", Addr1At, addrLen},
	Addr2:     Field{"Transmitter", Addr2At, addrLen},
	Addr3:     Field{"BSSID", Addr3At, addrLen},
	Sequence:  Field{"Sequence number", sequenceAt, 2},
	Addr4:     Field{"Source", 0, addrLen},
	QoS:       Field{"QoS control", 0, qosLen},
	HTControl: Field{"HT control", 0, htControlLen},
}

var le = binary.LittleEndian

// Header is a MAC header. Which fields are on the air depends on Kind and Flags.
type Header struct {
	Kind      Kind
	Flags     Flags
	Duration  uint16
	Addr1     dot11.MAC // the receiver
	Addr2     dot11.MAC // the transmitter; absent from ACK and CTS
	Addr3     dot11.MAC // the BSSID in a management frame
	Sequence  uint16    // 12 bits
	Fragment  uint8     // 4 bits
	Addr4     dot11.MAC // only with both ToDS and FromDS
	QoS       uint16    // only if Kind.IsQoS
	HTControl uint32    // only with Order, in management and QoS frames
}

// Management returns the header of a management frame.
func Management(kind Kind, to, from, bssid dot11.MAC) Header {
	return Header{Kind: kind, Addr1: to, Addr2: from, Addr3: bssid}
}

// ACK returns the header, which is the whole frame, of an acknowledgement.
func ACK(to dot11.MAC) Header { return Header{Kind: KindACK, Addr1: to} }

// Frame is a header and what follows it.
type Frame struct {
	Header
	Body []byte
}

// Parse splits a frame into header and body.
func Parse(b []byte) (Frame, error) {
	if len(b) < ackLen {
		return Frame{}, ErrTruncated
	}
	h := Header{
		Kind: Kind(b[0]), Flags: Flags(b[flagsAt]), Duration: le.Uint16(b[durationAt:]), Addr1: dot11.MAC(b[Addr1At:]),
	}
	if h.Kind&versionMask != 0 || h.Kind&typeMask == typeMask {
		return Frame{}, ErrMalformed
	}
	length := h.Len()
	if len(b) < length {
		return Frame{}, ErrTruncated
	}
	if length >= controlLen {
		h.Addr2 = dot11.MAC(b[Addr2At:])
	}
	if length >= HeaderLen {
		h.Addr3 = dot11.MAC(b[Addr3At:])
		h.Sequence, h.Fragment = le.Uint16(b[sequenceAt:])>>FragmentBits, b[sequenceAt]&FragmentMask
		rest := b[HeaderLen:]
		if h.HasAddr4() {
			h.Addr4, rest = dot11.MAC(rest), rest[addrLen:]
		}
		if h.Kind.IsQoS() {
			h.QoS, rest = le.Uint16(rest), rest[qosLen:]
		}
		if h.HasHTControl() {
			h.HTControl = le.Uint32(rest)
		}
	}
	return Frame{Header: h, Body: b[length:]}, nil
}

// HasAddr4 reports whether the header has a fourth address.
func (h Header) HasAddr4() bool { return h.Kind.IsData() && h.Flags&(ToDS|FromDS) == ToDS|FromDS }

// HasHTControl reports whether the header ends with that field.
func (h Header) HasHTControl() bool {
	return h.Flags&Order != 0 && (h.Kind.IsManagement() || h.Kind.IsQoS())
}

// Len returns the header's length on the air.
func (h Header) Len() int {
	switch {
	case h.Kind == KindACK || h.Kind == KindCTS:
		return ackLen
	case h.Kind.IsControl():
		return controlLen
	}
	length := HeaderLen
	if h.HasAddr4() {
		length += addrLen
	}
	if h.Kind.IsQoS() {
		length += qosLen
	}
	if h.HasHTControl() {
		length += htControlLen
	}
	return length
}

// Append appends the header to b.
func (h Header) Append(b []byte) []byte {
	b = le.AppendUint16(append(b, byte(h.Kind), byte(h.Flags)), h.Duration)
	b = append(b, h.Addr1[:]...)
	if h.Len() == ackLen {
		return b
	}
	b = append(b, h.Addr2[:]...)
	if h.Kind.IsControl() {
		return b
	}
	b = le.AppendUint16(append(b, h.Addr3[:]...), h.Sequence<<FragmentBits|uint16(h.Fragment&FragmentMask))
	if h.HasAddr4() {
		b = append(b, h.Addr4[:]...)
	}
	if h.Kind.IsQoS() {
		b = le.AppendUint16(b, h.QoS)
	}
	if h.HasHTControl() {
		b = le.AppendUint32(b, h.HTControl)
	}
	return b
}

// Bytes returns the frame as it goes on the air.
func (f Frame) Bytes() []byte {
	return append(f.Append(make([]byte, 0, f.Len()+len(f.Body))), f.Body...)
}

// IsProtected reports whether the body is encrypted.
func (h Header) IsProtected() bool { return h.Flags&Protected != 0 }

// TID returns the traffic identifier of a QoS frame, and 0 for any other.
func (h Header) TID() uint8 {
	if !h.Kind.IsQoS() {
		return 0
	}
	return uint8(h.QoS & TIDMask)
}

// Destination returns the address that the frame is finally for.
func (h Header) Destination() dot11.MAC {
	if h.Kind.IsData() && h.Flags&ToDS != 0 {
		return h.Addr3
	}
	return h.Addr1
}

// Source returns the address that the frame first came from.
func (h Header) Source() dot11.MAC {
	switch {
	case h.HasAddr4():
		return h.Addr4
	case h.Kind.IsData() && h.Flags&FromDS != 0:
		return h.Addr3
	}
	return h.Addr2
}

// BSSID returns the network that the frame belongs to, or zero if it names none.
func (h Header) BSSID() dot11.MAC {
	switch {
	case h.HasAddr4():
		return dot11.MAC{}
	case h.Kind.IsData() && h.Flags&ToDS != 0:
		return h.Addr1
	case h.Kind.IsData() && h.Flags&FromDS != 0:
		return h.Addr2
	}
	return h.Addr3
}

// SetSequence writes a sequence number into a built frame, if it has room for one.
func SetSequence(frame []byte, sequence uint16) {
	if len(frame) >= HeaderLen && !Kind(frame[0]).IsControl() {
		le.PutUint16(frame[sequenceAt:], sequence<<FragmentBits)
	}
}
