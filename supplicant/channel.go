package supplicant

import (
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/phy"
	"github.com/wifistack/wifistack/supplicant/config"
)

// LinkChannel is the channel of a link. Its Span has the Primary frequency, the
// Width, and, above 20 MHz, the middle of each segment in Center1 and Center2.
type LinkChannel struct {
	phy.Span
	HT bool // false with only the rates from before 802.11n
}

// ChannelReader is a [Device] that knows its link's channel, which may be narrower than the access point's.
type ChannelReader interface {
	LinkChannel() (LinkChannel, error)
}

// SwitchListener is a [Listener] that follows an access point to another channel. The daemon's is one.
type SwitchListener interface {
	// ChannelSwitch reports that a move has been announced, and later that the radio has made it.
	ChannelSwitch(to LinkChannel, finished bool)
}

// Overrides hold back abilities of the radio, for one association.
type Overrides struct {
	DisableHT, DisableHT40, DisableVHT, DisableHE bool
	DisableSGI                                    bool // the short guard interval
	HT40Intolerant                                bool // asks 2.4 GHz networks to keep to 20 MHz
}

func overridesOf(n *config.Network) Overrides {
	on := func(name string) bool { return n.Int(name) != 0 }
	return Overrides{
		DisableHT: on("disable_ht"), DisableHT40: on("disable_ht40"), DisableVHT: on("disable_vht"),
		DisableHE: on("disable_he"), DisableSGI: on("disable_sgi"), HT40Intolerant: on("ht40_intolerant"),
	}
}

// operation returns what is left of an access point's generations and width when a station joins with o.
// Each generation builds on the one before it, but 6 GHz has only the last.
func (o Overrides) operation(es frame.Elements, freq dot11.Freq) frame.Operation {
	op := es.Operation(freq)
	if freq.Band() == dot11.Band6GHz {
		return op
	}
	op.HT = op.HT && !o.DisableHT
	op.VHT = op.VHT && op.HT && !o.DisableVHT && !o.DisableHT40
	op.HE = op.HE && !o.DisableHE && (op.VHT || op.HT && freq.Band() == dot11.Band2GHz)
	switch {
	case !op.HT || o.DisableHT40:
		op.Span = op.Narrowed(dot11.Width20)
	case !op.VHT:
		op.Span = op.Narrowed(dot11.Width40)
	}
	return op
}

// generation returns the Wi-Fi Alliance's number for the link, or 0 before 802.11n.
func (l *link) generation() int {
	switch {
	case l.operation.HE:
		return 6
	case l.operation.VHT:
		return 5
	case l.operation.HT:
		return 4
	}
	return 0
}

// streams returns the most spatial streams that both ends of the link have.
func (s *station) streams() int {
	es, theirs := s.link.bss.elements(), uint8(1)
	if he, ok := es.HECapabilities(); ok && s.link.operation.HE {
		theirs = he.Rates().Streams()
	} else if ht, ok := es.HTCapabilities(); ok && s.link.operation.HT {
		theirs = ht.Rates().Streams()
	}
	return max(min(int(theirs), s.radio.Streams), 1)
}

// linkChannel asks the kernel only about a wide link, which the country's rules may have narrowed.
func (s *station) linkChannel() LinkChannel {
	op := s.link.operation
	if reader, ok := s.device.(ChannelReader); ok && op.Width != dot11.Width20 {
		channel, err := reader.LinkChannel()
		if err == nil && channel.Primary != 0 {
			return channel
		}
	}
	return LinkChannel{Span: op.Span, HT: op.HT || op.HE}
}

// ChannelSwitch follows the EVENT_CH_SWITCH case of wpa_supplicant_event.
func (s *station) ChannelSwitch(to LinkChannel, finished bool) {
	if s.state < stateAssociated {
		return
	}
	if l := s.link; finished {
		s.proc.Trace(pointChannelSwitch, "%s", to.Span)
		l.Freq, l.bss.Freq, l.operation.Span = to.Primary, to.Primary, to.Span
	}
	s.emit(channelSwitched{to, finished})
}
