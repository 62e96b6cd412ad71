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

// SwitchCountAt is the place of the count in a Channel Switch Announcement element, which the kernel counts down.
const SwitchCountAt = 4

// WithChannelSwitch appends the announcement, first, and then the elements that give the new width.
func (es Elements) WithChannelSwitch(s ChannelSwitch) Elements {
	var mode byte
	if s.Quiet {
		mode = 1
	}
	es = es.With(IDChannelSwitch, mode, byte(s.To.Primary.Channel()), s.Count)
	if s.To.Width >= dot11.Width40 {
		es = es.With(IDSecondaryOffset, secondaryOffset(s.To))
	}
	if s.To.Width >= dot11.Width80 {
		es = es.With(IDSwitchWrapper, Elements(nil).With(IDWideSwitch, vhtInfo(s.To)...)...)
	}
	return es
}

// ChannelSwitch returns the announcement of a network that is in a band. The
// extended form, whose operating class can name another band, goes first.
func (es Elements) ChannelSwitch(band dot11.Band) (ChannelSwitch, bool) {
	const firstGlobalClass = 81
	var s ChannelSwitch
	var primary dot11.Freq
	switch plain, extended := es.Get(IDChannelSwitch).Data(), es.Get(IDExtendedSwitch).Data(); {
	case len(extended) >= 4 && extended[1] >= firstGlobalClass:
		s.Quiet, s.Count = extended[0] != 0, extended[3]
		primary = dot11.Channel(extended[2]).Freq(classBand(extended[1]))
	case len(plain) >= 3:
		s.Quiet, s.Count = plain[0] != 0, plain[2]
		primary = dot11.Channel(plain[1]).Freq(band)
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
	if len(wide.Data()) >= 3 {
		op.widen(vhtSpan(op.Span, wide.Data()))
	}
	s.To = op.Span
	return s, true
}
