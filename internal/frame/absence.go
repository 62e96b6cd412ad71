package frame

import "time"

// Absence is a time, once or again and again, for which a Wi-Fi Direct group's owner
// neither sends nor listens. It is a descriptor of the P2P element's Notice of Absence.
type Absence struct {
	Count              uint8 // 255 is for ever
	Duration, Interval time.Duration
	Start              uint32 // the lower half of the owner's clock, in microseconds
}

// Absences returns those that a beacon announces.
func (es Elements) Absences() (absences []Absence) {
	const noticeOfAbsence, fixedLen, descriptorLen = 12, 2, 13
	notice := es.p2pAttribute(noticeOfAbsence)
	for list := notice[min(fixedLen, len(notice)):]; len(list) >= descriptorLen; list = list[descriptorLen:] {
		absences = append(absences, Absence{
			Count: list[0], Start: le.Uint32(list[9:]),
			Duration: time.Duration(le.Uint32(list[1:])) * time.Microsecond,
			Interval: time.Duration(le.Uint32(list[5:])) * time.Microsecond,
		})
	}
	return absences
}

// p2pAttribute returns an attribute's data, or nil. The attributes run on from one P2P element to the next.
func (es Elements) p2pAttribute(id byte) []byte {
	const vendorLen, headerLen = 4, 3
	var list []byte
	for e := range es.All() {
		if e.Vendor() == VendorP2P {
			list = append(list, e.Data()[vendorLen:]...)
		}
	}
	for len(list) >= headerLen {
		end := headerLen + int(le.Uint16(list[1:]))
		switch {
		case end > len(list):
			return nil
		case list[0] == id:
			return list[headerLen:end]
		}
		list = list[end:]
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
