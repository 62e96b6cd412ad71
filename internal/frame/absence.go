package frame

import "time"

// Absence is a time, once or again and again, for which a Wi-Fi Direct group's owner
// neither sends nor listens. It is a descriptor of the P2P element's Notice of Absence.
type Absence struct {
	Count              uint8 // 255 is for ever
	Duration, Interval time.Duration
	Start              uint32 // the lower half of the owner's clock, in microseconds
}

// P2PAttributeLayout is how each attribute of a P2P element begins.
var P2PAttributeLayout = struct {
	ID, Length Field
}{
	ID:     Field{"Attribute ID", 0, 1},
	Length: Field{"Length", 1, 2},
}

// P2PNoticeOfAbsence is one's identifier.
const P2PNoticeOfAbsence = 12

// AbsenceLayout is that attribute's. The last four fields come once for each absence.
var AbsenceLayout = struct {
	Index, Window, Count, Duration, Interval, Start Field
}{
	Index:    Field{"Index", 0, 1},
	Window:   Field{"CTWindow and OppPS", 1, 1},
	Count:    Field{"Count", 0, 1},
	Duration: Field{"Duration", 1, 4},
	Interval: Field{"Interval", 5, 4},
	Start:    Field{"Start time", 9, 4},
}

// Absences returns those that a beacon announces.
func (es Elements) Absences() (absences []Absence) {
	l, notice := &AbsenceLayout, es.p2pAttribute(P2PNoticeOfAbsence)
	if !l.Window.isIn(notice) {
		return nil
	}
	for list := l.Window.after(notice); l.Start.isIn(list); list = l.Start.after(list) {
		absences = append(absences, Absence{
			Count: l.Count.u8(list), Start: l.Start.u32(list),
			Duration: time.Duration(l.Duration.u32(list)) * time.Microsecond,
			Interval: time.Duration(l.Interval.u32(list)) * time.Microsecond,
		})
	}
	return absences
}

// p2pAttribute returns an attribute's data, or nil. The attributes run on from one P2P element to the next.
func (es Elements) p2pAttribute(id byte) []byte {
	var list []byte
	for e := range es.All() {
		if e.Vendor() == VendorP2P {
			list = append(list, e.VendorData()...)
		}
	}
	for l := &P2PAttributeLayout; l.Length.isIn(list); {
		data, length := l.Length.after(list), int(l.Length.u16(list))
		switch {
		case length > len(data):
			return nil
		case l.ID.u8(list) == id:
			return data[:length]
		}
		list = data[length:]
	}
	return nil
}

// Left returns how much of an absence is left at a time, counted from its first start. It is 0 outside one.
func (a Absence) Left(since time.Duration) time.Duration {
	const forEver = 255
	var past time.Duration // whole intervals
	if a.Interval > 0 && a.Count > 1 {
		past = since / a.Interval
	}
	if since < 0 || a.Count != forEver && past >= time.Duration(a.Count) {
		return 0
	}
	return max(past*a.Interval+a.Duration-since, 0)
}
