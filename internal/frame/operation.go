package frame

import (
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/phy"
)

// Operation is how a network runs, by its HT, VHT and HE Operation elements.
type Operation struct {
	phy.Span
	HT, VHT, HE bool
}

// The Secondary Channel Offset field (IEEE 802.11-2020 9.4.2.19).
const (
	secondaryAbove = 1
	secondaryBelow = 3
)

// Bits of the HE Operation Parameters that announce optional fields (IEEE 802.11ax-2021 9.4.2.249).
const (
	heHasVHTInfo  = 1 << 14
	heHasCohosted = 1 << 15
	heHas6GHzInfo = 1 << 17
)

// Operation returns how the network that was heard on primary runs. It passes
// over an element that is damaged, or that contradicts the one it builds on.
func (es Elements) Operation(primary dot11.Freq) Operation {
	const htOperationLen, vhtOperationLen = 22, 5
	op := Operation{Span: phy.Span{Primary: primary}}
	he, _ := es.FindExtension(ExtHEOperation)
	vhtInfo, sixGHzInfo, hasHE := splitHEOperation(he)
	if primary.Band() == dot11.Band6GHz {
		op.HE = sixGHzInfo != nil
		if op.HE {
			op.widen(sixGHzSpan(primary, sixGHzInfo))
		}
		return op
	}
	ht := es.Get(IDHTOperation).Data()
	if len(ht) < htOperationLen || dot11.Channel(ht[0]) != primary.Channel() {
		return op
	}
	op.HT, op.HE = true, hasHE
	op.widen(htSpan(primary, ht[1]&3))
	if vht := es.Get(IDVHTOperation).Data(); len(vht) >= vhtOperationLen && vhtInfo == nil {
		vhtInfo = vht
	}
	if vhtInfo != nil && primary.Band() == dot11.Band5GHz {
		op.VHT = op.widen(vhtSpan(op.Span, vhtInfo))
	}
	return op
}

// widen takes a wider channel if it is sound, and agrees with the one so far.
func (op *Operation) widen(wider phy.Span) bool {
	sound := wider.Valid() && wider.Holds(op.Span)
	if sound {
		op.Span = wider
	}
	return sound
}

func splitHEOperation(data []byte) (vhtInfo, sixGHzInfo []byte, ok bool) {
	const fixedLen, vhtLen, sixGHzLen = 6, 3, 5
	if len(data) < fixedLen {
		return nil, nil, false
	}
	params, rest := le.Uint32(data), data[fixedLen:]
	if params&heHasVHTInfo != 0 && len(rest) >= vhtLen {
		vhtInfo, rest = rest[:vhtLen], rest[vhtLen:]
	}
	if params&heHasCohosted != 0 && len(rest) > 0 {
		rest = rest[1:]
	}
	if params&heHas6GHzInfo != 0 && len(rest) >= sixGHzLen {
		sixGHzInfo = rest
	}
	return vhtInfo, sixGHzInfo, true
}

func htSpan(primary dot11.Freq, offset byte) phy.Span {
	switch offset {
	case secondaryAbove:
		return phy.Span{Primary: primary, Width: dot11.Width40, Center1: primary + 10}
	case secondaryBelow:
		return phy.Span{Primary: primary, Width: dot11.Width40, Center1: primary - 10}
	}
	return phy.Span{Primary: primary}
}

// vhtSpan reads a width and two centre channels (IEEE 802.11-2020 table 9-274).
func vhtSpan(ht phy.Span, info []byte) phy.Span {
	const useHT, eighty, old160, old80Plus80 = 0, 1, 2, 3
	band := ht.Primary.Band()
	first, second := dot11.Channel(info[1]).Freq(band), dot11.Channel(info[2]).Freq(band)
	switch info[0] {
	case useHT:
		return ht
	case eighty:
		return segmentsSpan(ht.Primary, first, second)
	case old160:
		return phy.Span{Primary: ht.Primary, Width: dot11.Width160, Center1: first}
	case old80Plus80:
		return phy.Span{Primary: ht.Primary, Width: dot11.Width80Plus80, Center1: first, Center2: second}
	}
	return phy.Span{}
}

// segmentsSpan reads the form that older stations take for 80 MHz: the primary
// 80 MHz first, then the middle of the whole 160 or of the other 80.
func segmentsSpan(primary, first, second dot11.Freq) phy.Span {
	switch second {
	case 0:
		return phy.Span{Primary: primary, Width: dot11.Width80, Center1: first}
	case first + 40, first - 40:
		return phy.Span{Primary: primary, Width: dot11.Width160, Center1: second}
	}
	return phy.Span{Primary: primary, Width: dot11.Width80Plus80, Center1: first, Center2: second}
}

func sixGHzSpan(primary dot11.Freq, info []byte) phy.Span {
	first, second := dot11.Channel(info[2]).Freq(dot11.Band6GHz), dot11.Channel(info[3]).Freq(dot11.Band6GHz)
	switch width := dot11.Width(info[1] & 3); width {
	case dot11.Width20:
		return phy.Span{Primary: primary}
	case dot11.Width160:
		return segmentsSpan(primary, first, second)
	default:
		return phy.Span{Primary: primary, Width: width, Center1: first}
	}
}

// segments is the inverse of segmentsSpan. It gives a narrower channel's own middle.
func segments(span phy.Span) (first, second byte) {
	first = byte(span.Narrowed(dot11.Width80).Center().Channel())
	if span.Width == dot11.Width160 {
		return first, byte(span.Center1.Channel())
	}
	return first, byte(span.Center2.Channel())
}

func secondaryOffset(span phy.Span) byte {
	switch {
	case span.Width == dot11.Width20:
		return 0
	case span.SecondaryAbove():
		return secondaryAbove
	}
	return secondaryBelow
}

// vhtInfo is the inverse of vhtSpan.
func vhtInfo(span phy.Span) []byte {
	first, second := segments(span)
	if span.Width < dot11.Width80 {
		return []byte{0, first, 0}
	}
	return []byte{1, first, second}
}

// WithHTOperation appends an HT Operation element.
func (es Elements) WithHTOperation(span phy.Span) Elements {
	const anyWidth = 0x04
	data := [22]byte{byte(span.Primary.Channel())}
	if span.Width != dot11.Width20 {
		data[1] = secondaryOffset(span) | anyWidth
	}
	return es.With(IDHTOperation, data[:]...)
}

// oneBasicStream asks every station for indexes 0 to 7 on one stream.
const oneBasicStream = 0xfffc

// WithVHTOperation appends a VHT Operation element.
func (es Elements) WithVHTOperation(span phy.Span) Elements {
	return es.With(IDVHTOperation, le.AppendUint16(vhtInfo(span), oneBasicStream)...)
}

// WithHEOperation appends an HE Operation element. On 6 GHz it alone describes the channel.
func (es Elements) WithHEOperation(span phy.Span, color uint8) Elements {
	const noRTSThreshold, minimumRate = 0x3ff0, 6
	params := noRTSThreshold | uint32(color)<<24
	var sixGHzInfo []byte
	if span.Primary.Band() == dot11.Band6GHz {
		params |= heHas6GHzInfo
		first, second := segments(span)
		width := byte(min(span.Width, dot11.Width160))
		sixGHzInfo = []byte{byte(span.Primary.Channel()), width, first, second, minimumRate}
	}
	data := le.AppendUint16(le.AppendUint32(nil, params), oneBasicStream)
	return es.WithExtension(ExtHEOperation, append(data, sixGHzInfo...)...)
}
