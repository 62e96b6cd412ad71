package frame

import (
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/phy"
)

// ChannelSwitch is an access point's announcement that it moves (IEEE 802.11-2020 11.8.8).
type ChannelSwitch struct {
	To    phy.Span // its Primary is 0 if the band has no such channel
	Count uint8    // beacons until then
	Quiet bool     // stations must not send meanwhile
}

// ChannelSwitchLayout is that of the announcement (9.4.2.18).
var ChannelSwitchLayout = struct {
	Mode, Channel, Count Field
}{
	Mode:    Field{"Mode", 0, 1},
	Channel: Field{"New channel", 1, 1},
	Count:   Field{"Count", switchCountAt, 1},
}

// ExtendedSwitchLayout is that of its extended form (9.4.2.52).
var ExtendedSwitchLayout = struct {
	Mode, Class, Channel, Count Field
}{
	Mode:    Field{"Mode", 0, 1},
	Class:   Field{"Operating class", 1, 1},
	Channel: Field{"New channel", 2, 1},
	Count:   Field{"Count", 3, 1},
}

const (
	switchCountAt = 2
	// SwitchCountAt is the place of the count in a whole announcement, which the kernel counts down.
	SwitchCountAt = headLen + switchCountAt
)

// WithChannelSwitch appends the announcement, first, and then the elements that give the new width.
func (es Elements) WithChannelSwitch(s ChannelSwitch) Elements {
	l := &ChannelSwitchLayout
	es, data := es.withRoom(IDChannelSwitch, l.Count.End())
	l.Mode.put(data, bitIf(s.Quiet, 1))
	l.Channel.put(data, uint64(s.To.Primary.Channel()))
	l.Count.put(data, uint64(s.Count))
	if s.To.Width >= dot11.Width40 {
		es = es.With(IDSecondaryOffset, secondaryOffset(s.To))
	}
	if s.To.Width >= dot11.Width80 {
		wide, info := Elements(nil).withRoom(IDWideSwitch, VHTOperationLayout.Center1.End())
		putVHTSpan(info, s.To)
		es = es.With(IDSwitchWrapper, wide...)
	}
	return es
}

// ExtendedSwitchFrame returns the fields of the public Action frame of that name as elements, or nil if they are cut
// short. They begin with the data of its element.
func ExtendedSwitchFrame(fields []byte) Elements {
	last := ExtendedSwitchLayout.Count
	if !last.isIn(fields) {
		return nil
	}
	return append(Elements(nil).With(IDExtendedSwitch, fields[:last.End()]...), last.after(fields)...)
}

// ChannelSwitch returns the announcement of a network that is in a band. The
// extended form, whose operating class can name another band, goes first.
func (es Elements) ChannelSwitch(band dot11.Band) (ChannelSwitch, bool) {
	const firstGlobalClass = 81
	var s ChannelSwitch
	var primary dot11.Freq
	l, xl := &ChannelSwitchLayout, &ExtendedSwitchLayout
	switch plain, extended := es.Get(IDChannelSwitch).Data(), es.Get(IDExtendedSwitch).Data(); {
	case xl.Count.isIn(extended) && xl.Class.u8(extended) >= firstGlobalClass:
		s.Quiet, s.Count = xl.Mode.u8(extended) != 0, xl.Count.u8(extended)
		primary = dot11.Channel(xl.Channel.u8(extended)).Freq(classBand(xl.Class.u8(extended)))
	case l.Count.isIn(plain):
		s.Quiet, s.Count = l.Mode.u8(plain) != 0, l.Count.u8(plain)
		primary = dot11.Channel(l.Channel.u8(plain)).Freq(band)
	default:
		return s, false
	}
	op := Operation{Span: phy.Span{Primary: primary}}
	if offset := es.Get(IDSecondaryOffset).Data(); len(offset) > 0 {
		op.widen(htSpan(primary, offset[0]))
	}
	wide := es.Get(IDWideSwitch)
	if wide == nil {
		wide = Elements(es.Get(IDSwitchWrapper).Data()).Get(IDWideSwitch)
	}
	if VHTOperationLayout.Center1.isIn(wide.Data()) {
		op.widen(vhtSpan(op.Span, wide.Data()))
	}
	s.To = op.Span
	return s, true
}
