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

// The Secondary Channel Offset field (IEEE 802.11-2020 9.4.2.19), which is also the low bits of HT Operation's.
const (
	SecondaryAbove = 1
	SecondaryBelow = 3
	SecondaryMask  = 3
)

// HTOperationLayout is the element's (9.4.2.56).
var HTOperationLayout = struct {
	Primary, Secondary, Protection, BasicMCS Field
}{
	Primary:    Field{"Primary channel", 0, 1},
	Secondary:  Field{"Secondary channel", 1, 1},
	Protection: Field{"Protection", 2, 4},
	BasicMCS:   Field{"Basic MCS set", 6, 16},
}

// VHTOperationLayout is the element's (9.4.2.158). Its first three fields are also a Wide Bandwidth Channel Switch
// element, and HE Operation's VHT information.
var VHTOperationLayout = struct {
	Width, Center0, Center1, BasicMCS Field
}{
	Width:    Field{"Channel width", 0, 1},
	Center0:  Field{"Center segment 0", 1, 1},
	Center1:  Field{"Center segment 1", 2, 1},
	BasicMCS: Field{"Basic MCS map", 3, 2},
}

// Values of its width (table 9-274).
const (
	VHTAsHT = iota
	VHTFrom80
	VHTOld160
	VHTOld80Plus80
)

// Bits of HE Operation's parameters that announce its optional fields, and those of its colour.
const (
	HEHasVHTInfo  = 1 << 14
	HEHasCohosted = 1 << 15
	HEHas6GHzInfo = 1 << 17
	HEColorMask   = 0x3f
)

// HEOperationLayout is the element's (IEEE 802.11ax-2021 9.4.2.249).
var HEOperationLayout = struct {
	Parameters                FlagField
	Color, BasicMCS, Cohosted Field
}{
	Parameters: FlagField{Field{"Parameters", 0, 3}, []Bit{
		{1 << 3, "TWT required"}, {HEHasVHTInfo, "VHT information"}, {HEHasCohosted, "co-hosted"},
		{HEHas6GHzInfo, "6 GHz information"},
	}},
	Color:    Field{"BSS color", 3, 1},
	BasicMCS: Field{"Basic MCS map", 4, 2},
	Cohosted: Field{"Co-hosted BSSID indicator", 0, 1},
}

// SixGHzLayout is that of its 6 GHz information.
var SixGHzLayout = struct {
	Primary, Width, Center0, Center1, MinimumRate Field
}{
	Primary:     Field{"Primary channel", 0, 1},
	Width:       Field{"Channel width", 1, 1},
	Center0:     Field{"Center segment 0", 2, 1},
	Center1:     Field{"Center segment 1", 3, 1},
	MinimumRate: Field{"Minimum rate", 4, 1},
}

// SixGHzWidthMask has the bits of that width, which are a [dot11.Width].
const SixGHzWidthMask = 3

// Operation returns how the network that was heard on primary runs. It passes
// over an element that is damaged, or that contradicts the one it builds on.
func (es Elements) Operation(primary dot11.Freq) Operation {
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
	l, ht := &HTOperationLayout, es.Get(IDHTOperation).Data()
	if !l.BasicMCS.isIn(ht) || dot11.Channel(l.Primary.u8(ht)) != primary.Channel() {
		return op
	}
	op.HT, op.HE = true, hasHE
	op.widen(htSpan(primary, l.Secondary.u8(ht)&SecondaryMask))
	if vht := es.Get(IDVHTOperation).Data(); VHTOperationLayout.BasicMCS.isIn(vht) && vhtInfo == nil {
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
	l, lastOfVHT := &HEOperationLayout, &VHTOperationLayout.Center1
	if !l.BasicMCS.isIn(data) {
		return nil, nil, false
	}
	params, rest := le.Uint32(l.Parameters.from(data)), l.BasicMCS.after(data) // with the colour, which does no harm
	if params&HEHasVHTInfo != 0 && lastOfVHT.isIn(rest) {
		vhtInfo, rest = rest, lastOfVHT.after(rest)
	}
	if params&HEHasCohosted != 0 && l.Cohosted.isIn(rest) {
		rest = l.Cohosted.after(rest)
	}
	if params&HEHas6GHzInfo != 0 && SixGHzLayout.MinimumRate.isIn(rest) {
		sixGHzInfo = rest
	}
	return vhtInfo, sixGHzInfo, true
}

// Primary6GHz returns the channel that the HE Operation element of a 6 GHz network names, or 0.
func (es Elements) Primary6GHz() dot11.Freq {
	he, _ := es.FindExtension(ExtHEOperation)
	_, info, _ := splitHEOperation(he)
	if info == nil {
		return 0
	}
	return dot11.Channel(SixGHzLayout.Primary.u8(info)).Freq(dot11.Band6GHz)
}

func htSpan(primary dot11.Freq, offset byte) phy.Span {
	switch offset {
	case SecondaryAbove:
		return phy.Span{Primary: primary, Width: dot11.Width40, Center1: primary + 10}
	case SecondaryBelow:
		return phy.Span{Primary: primary, Width: dot11.Width40, Center1: primary - 10}
	}
	return phy.Span{Primary: primary}
}

// vhtSpan reads a width and two centre channels (IEEE 802.11-2020 table 9-274).
func vhtSpan(ht phy.Span, info []byte) phy.Span {
	l, band := &VHTOperationLayout, ht.Primary.Band()
	first, second := dot11.Channel(l.Center0.u8(info)).Freq(band), dot11.Channel(l.Center1.u8(info)).Freq(band)
	switch l.Width.u8(info) {
	case VHTAsHT:
		return ht
	case VHTFrom80:
		return segmentsSpan(ht.Primary, first, second)
	case VHTOld160:
		return phy.Span{Primary: ht.Primary, Width: dot11.Width160, Center1: first}
	case VHTOld80Plus80:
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
	l, band := &SixGHzLayout, dot11.Band6GHz
	first, second := dot11.Channel(l.Center0.u8(info)).Freq(band), dot11.Channel(l.Center1.u8(info)).Freq(band)
	switch width := dot11.Width(l.Width.u8(info) & SixGHzWidthMask); width {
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
		return SecondaryAbove
	}
	return SecondaryBelow
}

// putVHTSpan is the inverse of vhtSpan.
func putVHTSpan(info []byte, span phy.Span) {
	l := &VHTOperationLayout
	first, second := segments(span)
	l.Center0.put(info, uint64(first))
	if span.Width >= dot11.Width80 {
		l.Width.put(info, VHTFrom80)
		l.Center1.put(info, uint64(second))
	}
}

// WithHTOperation appends an HT Operation element.
func (es Elements) WithHTOperation(span phy.Span) Elements { return es.withHTOperation(span, 0, 0) }

// WithMeshHTOperation is WithHTOperation with the field that says how older stations are protected.
func (es Elements) WithMeshHTOperation(span phy.Span, protection uint16) Elements {
	return es.withHTOperation(span, 0, protection)
}

// WithMixedHTOperation is WithHTOperation for a link among stations that have no HT, and must be protected from it.
func (es Elements) WithMixedHTOperation(span phy.Span) Elements {
	const rifs, nonHTMixed, nonGreenfield, nonHTNeighbours = 0x08, 0x03, 0x04, 0x10
	return es.withHTOperation(span, rifs, nonHTMixed|nonGreenfield|nonHTNeighbours)
}

func (es Elements) withHTOperation(span phy.Span, flags byte, protection uint16) Elements {
	const anyWidth = 0x04
	if span.Width != dot11.Width20 {
		flags |= secondaryOffset(span) | anyWidth
	}
	l := &HTOperationLayout
	es, data := es.withRoom(IDHTOperation, l.BasicMCS.End())
	l.Primary.put(data, uint64(span.Primary.Channel()))
	l.Secondary.put(data, uint64(flags))
	l.Protection.put(data, uint64(protection))
	return es
}

// oneBasicStream asks every station for indexes 0 to 7 on one stream.
const oneBasicStream = 0xfffc

// WithVHTOperation appends a VHT Operation element.
func (es Elements) WithVHTOperation(span phy.Span) Elements {
	l := &VHTOperationLayout
	es, data := es.withRoom(IDVHTOperation, l.BasicMCS.End())
	putVHTSpan(data, span)
	l.BasicMCS.put(data, oneBasicStream)
	return es
}

// WithHEOperation appends an HE Operation element. On 6 GHz it alone describes the channel.
func (es Elements) WithHEOperation(span phy.Span, color uint8) Elements {
	const noRTSThreshold = 0x3ff0
	l, on6GHz := &HEOperationLayout, span.Primary.Band() == dot11.Band6GHz
	data := make([]byte, l.BasicMCS.End(), MaxElementLen)
	l.Parameters.put(data, noRTSThreshold|bitIf(on6GHz, HEHas6GHzInfo))
	l.Color.put(data, uint64(color))
	l.BasicMCS.put(data, oneBasicStream)
	if on6GHz {
		data = appendSixGHz(data, span)
	}
	return es.WithExtension(ExtHEOperation, data...)
}

func appendSixGHz(b []byte, span phy.Span) []byte {
	const minimumRate = 6
	l := &SixGHzLayout
	b, info := extend(b, l.MinimumRate.End())
	first, second := segments(span)
	l.Primary.put(info, uint64(span.Primary.Channel()))
	l.Width.put(info, uint64(min(span.Width, dot11.Width160)))
	l.Center0.put(info, uint64(first))
	l.Center1.put(info, uint64(second))
	l.MinimumRate.put(info, minimumRate)
	return b
}
