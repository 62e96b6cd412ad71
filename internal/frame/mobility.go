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

// MobilityDomainLayout is the element's.
var MobilityDomainLayout = struct {
	ID     Field
	Policy FlagField
}{
	ID: Field{"Domain", 0, 2},
	Policy: FlagField{Field{"Policy", 2, 1}, []Bit{
		{PolicyOverDS, "over the DS"}, {1 << 1, "resource requests"},
	}},
}

// MobilityDomain returns the Mobility Domain element.
func (es Elements) MobilityDomain() (MobilityDomain, bool) {
	l := &MobilityDomainLayout
	if data, _ := es.Find(IDMobilityDomain); l.Policy.isIn(data) {
		return MobilityDomain{DomainID(l.ID.of(data)), l.Policy.u8(data)}, true
	}
	return MobilityDomain{}, false
}

// WithMobilityDomain appends a Mobility Domain element.
func (es Elements) WithMobilityDomain(m MobilityDomain) Elements {
	l := &MobilityDomainLayout
	es, data := es.withRoom(IDMobilityDomain, l.Policy.End())
	copy(l.ID.of(data), m.ID[:])
	l.Policy.put(data, uint64(m.Policy))
	return es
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
	TransitionMICAt = headLen + transitionMICAt

	transitionMICAt = 2
	rsnxeUsed       = 1 << 0
)

// FastTransitionLayout is the element's. Its subelements follow.
var FastTransitionLayout = struct {
	Control                        FlagField
	Protected, MIC, ANonce, SNonce Field
}{
	Control:   FlagField{Field{"MIC control", 0, 1}, []Bit{{rsnxeUsed, "RSNXE Used"}}},
	Protected: Field{"Elements under the MIC", 1, 1},
	MIC:       Field{"MIC", transitionMICAt, 16},
	ANonce:    Field{"ANonce", 18, 32},
	SNonce:    Field{"SNonce", 50, 32},
}

// WrappedKeyLayout is that of a subelement with a key. The two have their fields in different orders.
type WrappedKeyLayout struct{ ID, Length, PN, Wrapped Field }

// The layouts of [SubGTK] and [SubIGTK].
var (
	GTKLayout = WrappedKeyLayout{
		ID:      Field{"Key ID", 0, 2},
		Length:  Field{"Key length", 2, 1},
		PN:      Field{"Packet number", 3, 8},
		Wrapped: Field{"Encrypted key", 11, toEnd},
	}
	IGTKLayout = WrappedKeyLayout{
		ID:      Field{"Key ID", 0, 2},
		PN:      Field{"Packet number", 2, 6},
		Length:  Field{"Key length", 8, 1},
		Wrapped: Field{"Encrypted key", 9, toEnd},
	}
)

func (l *WrappedKeyLayout) parse(data []byte) WrappedKey {
	return WrappedKey{
		ID: l.ID.u16(data), Length: l.Length.u8(data), PN: l.PN.number(data), Wrapped: l.Wrapped.from(data),
	}
}

func (es Elements) withWrappedKey(id ElementID, l *WrappedKeyLayout, k WrappedKey) Elements {
	fixed := make([]byte, l.Wrapped.At)
	l.ID.put(fixed, uint64(k.ID))
	l.Length.put(fixed, uint64(k.Length))
	l.PN.put(fixed, k.PN)
	return es.with(id, fixed, k.Wrapped)
}

// FastTransition parses the Fast BSS Transition element. Unknown subelements are skipped.
func (es Elements) FastTransition() (FastTransition, error) {
	const gtkIDMask = 3
	l := &FastTransitionLayout
	data, ok := es.Find(IDFastTransition)
	switch {
	case !ok:
		return FastTransition{}, ErrAbsent
	case !l.SNonce.isIn(data) || !Elements(l.SNonce.after(data)).Valid():
		return FastTransition{}, ErrTruncated
	}
	t := FastTransition{
		RSNXEUsed: l.Control.u8(data)&rsnxeUsed != 0, Protected: l.Protected.u8(data),
		MIC: [16]byte(l.MIC.of(data)), ANonce: [32]byte(l.ANonce.of(data)), SNonce: [32]byte(l.SNonce.of(data)),
	}
	for sub := range Elements(l.SNonce.after(data)).All() {
		switch id, b := sub.ID(), sub.Data(); {
		case id == SubR1KH && len(b) == len(t.R1KH):
			t.R1KH = dot11.MAC(b)
		case id == SubR0KH && len(b) > 0 && len(b) <= MaxR0KHLen:
			t.R0KH = string(b)
		case id == SubGTK && len(b) > GTKLayout.Wrapped.At:
			t.GTK = GTKLayout.parse(b)
			t.GTK.ID &= gtkIDMask
		case id == SubIGTK && len(b) > IGTKLayout.Wrapped.At:
			t.IGTK = IGTKLayout.parse(b)
		case id >= SubR1KH && id <= SubIGTK:
			return FastTransition{}, ErrMalformed
		}
	}
	return t, nil
}

// WithFastTransition appends a Fast BSS Transition element.
func (es Elements) WithFastTransition(t FastTransition) Elements {
	l := &FastTransitionLayout
	data := make(Elements, l.SNonce.End(), MaxElementLen)
	l.Control.put(data, bitIf(t.RSNXEUsed, rsnxeUsed))
	l.Protected.put(data, uint64(t.Protected))
	copy(l.MIC.of(data), t.MIC[:])
	copy(l.ANonce.of(data), t.ANonce[:])
	copy(l.SNonce.of(data), t.SNonce[:])
	if !t.R1KH.IsZero() {
		data = data.With(SubR1KH, t.R1KH[:]...)
	}
	if t.R0KH != "" {
		data = data.With(SubR0KH, []byte(t.R0KH)...)
	}
	if t.GTK.Wrapped != nil {
		data = data.withWrappedKey(SubGTK, &GTKLayout, t.GTK)
	}
	if t.IGTK.Wrapped != nil {
		data = data.withWrappedKey(SubIGTK, &IGTKLayout, t.IGTK)
	}
	return es.With(IDFastTransition, data...)
}
