package frame

import (
	"iter"

	"github.com/wifistack/wifistack/dot11"
)

// CountryLayout is the element's (IEEE 802.11-2020 9.4.2.8). The range is repeated.
var CountryLayout = struct {
	Code, Environment, Range, Padding Field
}{
	Code:        Field{"Code", 0, 2},
	Environment: Field{"Environment", 2, 1},
	Range:       Field{"Channels", 0, rangeLen},
	Padding:     Field{"Padding", 0, toEnd},
}

// ChannelRange is a run of channels with one power limit, in a Country element. Each field is a byte on the air.
type ChannelRange struct {
	First    dot11.Channel
	Count    uint8
	MaxPower dot11.DBm
}

const rangeLen = 3

// ParseChannelRange needs a whole range.
func ParseChannelRange(b []byte) ChannelRange {
	return ChannelRange{dot11.Channel(b[0]), b[1], dot11.DBm(int8(b[2]))}
}

func (r ChannelRange) append(b []byte) []byte {
	return append(b, byte(r.First), r.Count, byte(r.MaxPower))
}

// Class reports whether the three bytes are no run, but name the operating class of those that follow.
func (r ChannelRange) Class() (uint8, bool) {
	const firstMark = 201
	return r.Count, r.First >= firstMark
}

// Country returns the country that the network says it is in.
func (es Elements) Country() (dot11.Country, bool) {
	if data, _ := es.Find(IDCountry); CountryLayout.Environment.isIn(data) {
		return dot11.Country(CountryLayout.Code.of(data)), true
	}
	return "", false
}

// ChannelRanges yields those of the Country element.
func (es Elements) ChannelRanges() iter.Seq[ChannelRange] {
	return func(yield func(ChannelRange) bool) {
		data := es.Get(IDCountry).Data()
		for at := CountryLayout.Environment.End(); at+rangeLen <= len(data); at += rangeLen {
			if !yield(ParseChannelRange(data[at:])) {
				return
			}
		}
	}
}

// WithCountry appends a Country element for indoor and outdoor use.
func (es Elements) WithCountry(country dot11.Country, ranges []ChannelRange) Elements {
	l := &CountryLayout
	data := make([]byte, l.Environment.End(), MaxElementLen)
	copy(l.Code.of(data), country)
	l.Environment.put(data, ' ')
	for _, r := range ranges {
		data = r.append(data)
	}
	if len(data)%2 != 0 {
		data = append(data, 0)
	}
	return es.With(IDCountry, data...)
}

// PowerConstraint returns by how many dB stations must stay below the Country element's limit (9.4.2.13).
func (es Elements) PowerConstraint() dot11.DBm {
	if data := es.Get(IDPowerConstraint).Data(); len(data) > 0 {
		return dot11.DBm(data[0])
	}
	return 0
}

// WithPowerCapability appends the least and the most that a station can send with (9.4.2.14).
func (es Elements) WithPowerCapability(least, most dot11.DBm) Elements {
	return es.With(IDPowerCapability, byte(least), byte(most))
}

// WithSupportedChannels appends the runs of channels that a station can use, without their power (9.4.2.17).
func (es Elements) WithSupportedChannels(runs []ChannelRange) Elements {
	data := make([]byte, 0, MaxElementLen)
	for _, r := range runs {
		data = append(data, byte(r.First), r.Count)
	}
	return es.With(IDSupportedChannels, data...)
}
