package frame

import (
	"github.com/wifistack/wifistack/dot11"
)

// DomainID names a mobility domain. Its bytes are in the order of the air and of hostapd.conf.
type DomainID [2]byte

// MobilityDomain is the content of the element by which access points say that
// a station can make a fast transition among them (IEEE 802.11-2020 9.4.2.46).
type MobilityDomain struct {
	ID     DomainID
	Policy uint8
}

// PolicyOverDS is the bit of a mobility domain's policy that offers transitions through the current access point.
const PolicyOverDS = 1 << 0

// MobilityDomain returns the Mobility Domain element.
func (es Elements) MobilityDomain() (MobilityDomain, bool) {
	if data, _ := es.Find(IDMobilityDomain); len(data) >= 3 {
		return MobilityDomain{DomainID(data), data[2]}, true
	}
	return MobilityDomain{}, false
}

// WithMobilityDomain appends a Mobility Domain element.
func (es Elements) WithMobilityDomain(m MobilityDomain) Elements {
	return es.With(IDMobilityDomain, m.ID[0], m.ID[1], m.Policy)
}

// FastTransition is the content of a Fast BSS Transition element with a 16-byte MIC (9.4.2.47).
type FastTransition struct {
	RSNXEUsed      bool  // the sender has an RSN Extension element, whether or not this frame does
	Protected      uint8 // how many elements the MIC covers
	MIC            [16]byte
	ANonce, SNonce [32]byte

	// The subelements, each zero if left out.
	R1KH      dot11.MAC
	R0KH      string
	GTK, IGTK WrappedKey
}

// WrappedKey is a group key in a Fast BSS Transition element.
type WrappedKey struct {
	ID      uint16
	Length  uint8  // of the key itself
	PN      uint64 // the last packet number used
	Wrapped []byte
}

// The subelements of a Fast BSS Transition element (table 9-181).
const (
	SubR1KH ElementID = 1
	SubGTK  ElementID = 2
	SubR0KH ElementID = 3
	SubIGTK ElementID = 4
)

const (
	// MaxR0KHLen is the length of the longest name of an R0 key holder.
	MaxR0KHLen = 48
	// TransitionMICAt is the place of the MIC in a whole Fast BSS Transition element.
	TransitionMICAt = 4

	transitionFixedLen = 82
)

// FastTransition parses the Fast BSS Transition element. Unknown subelements are skipped.
func (es Elements) FastTransition() (FastTransition, error) {
	data, ok := es.Find(IDFastTransition)
	switch {
	case !ok:
		return FastTransition{}, ErrAbsent
	case len(data) < transitionFixedLen || !Elements(data[transitionFixedLen:]).Valid():
		return FastTransition{}, ErrTruncated
	}
	t := FastTransition{
		RSNXEUsed: data[0]&1 != 0, Protected: data[1],
		MIC: [16]byte(data[2:]), ANonce: [32]byte(data[18:]), SNonce: [32]byte(data[50:]),
	}
	for sub := range Elements(data[transitionFixedLen:]).All() {
		switch id, b := sub.ID(), sub.Data(); {
		case id == SubR1KH && len(b) == len(t.R1KH):
			t.R1KH = dot11.MAC(b)
		case id == SubR0KH && len(b) > 0 && len(b) <= MaxR0KHLen:
			t.R0KH = string(b)
		case id == SubGTK && len(b) > 11:
			t.GTK = WrappedKey{ID: le.Uint16(b) & 3, Length: b[2], PN: le.Uint64(b[3:]), Wrapped: b[11:]}
		case id == SubIGTK && len(b) > 9:
			t.IGTK = WrappedKey{ID: le.Uint16(b), PN: le.Uint64(b) >> 16, Length: b[8], Wrapped: b[9:]}
		case id >= SubR1KH && id <= SubIGTK:
			return FastTransition{}, ErrMalformed
		}
	}
	return t, nil
}

// WithFastTransition appends a Fast BSS Transition element.
func (es Elements) WithFastTransition(t FastTransition) Elements {
	data := Elements{0, t.Protected}
	if t.RSNXEUsed {
		data[0] = 1
	}
	data = append(append(append(data, t.MIC[:]...), t.ANonce[:]...), t.SNonce[:]...)
	if !t.R1KH.IsZero() {
		data = data.With(SubR1KH, t.R1KH[:]...)
	}
	if t.R0KH != "" {
		data = data.With(SubR0KH, []byte(t.R0KH)...)
	}
	if k := t.GTK; k.Wrapped != nil {
		data = data.with(SubGTK, le.AppendUint64(append(le.AppendUint16(nil, k.ID), k.Length), k.PN), k.Wrapped)
	}
	if k := t.IGTK; k.Wrapped != nil {
		data = data.with(SubIGTK, append(le.AppendUint64(nil, k.PN<<16|uint64(k.ID)), k.Length), k.Wrapped)
	}
	return es.With(IDFastTransition, data...)
}
