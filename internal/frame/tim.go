package frame

import "slices"

// TIM is a traffic indication map (IEEE 802.11-2020 9.4.2.5): a beacon's list of
// the dozing stations for which the access point holds packets.
type TIM struct {
	DTIMCount, DTIMPeriod uint8
	Group                 bool // group packets follow this beacon
	AIDs                  []uint16
}

// TIMLayout is the element's.
var TIMLayout = struct {
	Count, Period, Control, Bitmap Field
}{
	Count:   Field{"DTIM count", 0, 1},
	Period:  Field{"DTIM period", 1, 1},
	Control: Field{"Bitmap control", 2, 1},
	Bitmap:  Field{"Partial virtual bitmap", 3, toEnd},
}

// The control field has the place of the bitmap's first byte. That is even, which leaves a bit for the group flag.
const timGroup = 1

// WithTIM appends a traffic indication map that announces no buffered frame.
func (es Elements) WithTIM(dtimCount, dtimPeriod uint8) Elements {
	return es.WithTraffic(TIM{DTIMCount: dtimCount, DTIMPeriod: dtimPeriod})
}

// WithTraffic appends a TIM element. Identifiers above [MaxAID] are left out.
func (es Elements) WithTraffic(tim TIM) Elements {
	var bitmap [MaxAID/8 + 1]byte
	last := 0
	for _, aid := range tim.AIDs {
		if aid <= MaxAID {
			bitmap[aid/8] |= 1 << (aid % 8)
			last = max(last, int(aid/8))
		}
	}
	first := max(slices.IndexFunc(bitmap[:last+1], func(b byte) bool { return b != 0 }), 0) &^ timGroup
	l, sent := &TIMLayout, bitmap[first:last+1]
	es, data := es.withRoom(IDTIM, l.Bitmap.At+len(sent))
	l.Count.put(data, uint64(tim.DTIMCount))
	l.Period.put(data, uint64(tim.DTIMPeriod))
	l.Control.put(data, uint64(first)|bitIf(tim.Group, timGroup))
	copy(l.Bitmap.from(data), sent)
	return es
}

// DTIMPeriod returns the number of beacons from one delivery of group traffic to the next.
func (es Elements) DTIMPeriod() (uint8, bool) {
	if data, _ := es.Find(IDTIM); TIMLayout.Period.isIn(data) {
		return TIMLayout.Period.u8(data), true
	}
	return 0, false
}

// HasTrafficFor reports whether the TIM element lists a station.
func (es Elements) HasTrafficFor(aid uint16) bool {
	l, data := &TIMLayout, es.Get(IDTIM).Data()
	if !l.Bitmap.isIn(data) {
		return false
	}
	bitmap, at := l.Bitmap.from(data), int(aid/8)-int(l.Control.u8(data)&^timGroup)
	return at >= 0 && at < len(bitmap) && bitmap[at]&(1<<(aid%8)) != 0
}
