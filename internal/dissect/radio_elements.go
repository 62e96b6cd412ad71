package dissect

import (
	"fmt"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
)

// The elements of 802.11n, ac and ax, and of channel switching (IEEE 802.11-2020 9.4.2, 802.11ax-2021 9.4.2).

var (
	secondary  = names{0: "none", frame.SecondaryAbove: "above", frame.SecondaryBelow: "below"}
	switchMode = names{0: "stations may send", 1: "stations keep quiet"}
)

func htCapabilities(r *reader) string {
	l := &frame.HTCapabilitiesLayout
	info := r.flagNames(l.Info)
	r.number(l.AMPDU, hexNumber)
	rates := r.bytes(l.MCS, htRates)
	r.number(l.Extended, hexNumber)
	r.number(l.Beamforming, hexNumber)
	r.number(l.Antennas, hexNumber)
	return phrase(rates, info)
}

// htRates counts the streams, of which each has a byte.
func htRates(set []byte) string {
	streams := 0
	for streams < min(4, len(set)) && set[streams] != 0 {
		streams++
	}
	return count(streams, "stream")
}

func htOperation(r *reader) string {
	l := &frame.HTOperationLayout
	side := func(v uint64) string { return secondary.name(v & frame.SecondaryMask) }
	primary := r.bytes(l.Primary, channel)
	offset := r.number(l.Secondary, side)
	r.number(l.Protection, hexNumber)
	r.bytes(l.BasicMCS, hexBytes)
	if offset&frame.SecondaryMask == 0 {
		return primary
	}
	return primary + ", secondary " + side(offset)
}

// mcsMap returns the format of a VHT or HE map.
func mcsMap(step int) func(uint64) string {
	return func(v uint64) string {
		m, streams := frame.MCSMap(v), 0
		for streams < 8 && m.Count(streams, step) > 0 {
			streams++
		}
		if streams == 0 {
			return "none"
		}
		return fmt.Sprintf("%s, MCS 0-%d", count(streams, "stream"), m.Count(0, step)-1)
	}
}

func vhtCapabilities(r *reader) string {
	l := &frame.VHTCapabilitiesLayout
	info := r.flagNames(l.Info)
	return phrase(vhtRates(r), info)
}

// vhtRates reads the fields after the capabilities. nl80211 has them alone in an attribute.
func vhtRates(r *reader) string {
	l := &frame.VHTCapabilitiesLayout
	r.resumeAfter(l.Info.Field)
	highest := func(v uint64) string { return unit("Mbit/s")(v & frame.VHTHighestRateMask) }
	rx := r.shown(l.Rx, mcsMap(frame.VHTStep))
	r.number(l.RxHighest, highest)
	r.number(l.Tx, mcsMap(frame.VHTStep))
	r.number(l.TxHighest, highest)
	return rx
}

func vhtOperation(r *reader) string {
	summary := vhtChannel(r)
	r.number(frame.VHTOperationLayout.BasicMCS, mcsMap(frame.VHTStep))
	return summary
}

func vhtChannel(r *reader) string {
	l := &frame.VHTOperationLayout
	widths := names{
		frame.VHTAsHT: "20 or 40 MHz", frame.VHTFrom80: "80 MHz or more",
		frame.VHTOld160: "160 MHz", frame.VHTOld80Plus80: "80+80 MHz",
	}
	width := r.number(l.Width, widths.numbered)
	first, second := r.number(l.Center0, decimal), r.number(l.Center1, decimal)
	switch width {
	case frame.VHTAsHT:
		return widths.name(width)
	case frame.VHTOld160:
		return fmt.Sprintf("160 MHz around channel %d", first)
	}
	return segments(first, second)
}

// segments names 80 MHz or more, by the centre of the primary 80 and that of the whole or of the other part.
func segments(first, second uint64) string {
	switch second {
	case 0:
		return fmt.Sprintf("80 MHz around channel %d", first)
	case first + 8, first - 8:
		return fmt.Sprintf("160 MHz around channel %d", second)
	}
	return fmt.Sprintf("80+80 MHz around channels %d and %d", first, second)
}

func heCapabilities(r *reader) string {
	l := &frame.HECapabilitiesLayout
	r.bytes(l.MAC, hexBytes)
	widths := r.flags(l.Widths)
	r.bytes(l.PHY, hexBytes)
	var rates []string
	for _, pair := range frame.HEMapPairs {
		if pair.Mask&^widths == 0 {
			rates = append(rates, r.shown(named(l.Rx.Name+", "+pair.Name, l.Rx), mcsMap(frame.HEStep)))
			r.number(named(l.Tx.Name+", "+pair.Name, l.Tx), mcsMap(frame.HEStep))
		}
	}
	r.bytes(l.Thresholds, hexBytes)
	return phrase(rates[0], masks(l.Widths.Bits).list(widths))
}

func heOperation(r *reader) string {
	l := &frame.HEOperationLayout
	present := r.flags(l.Parameters)
	color := r.shown(l.Color, func(v uint64) string { return decimal(v & frame.HEColorMask) })
	r.number(l.BasicMCS, mcsMap(frame.HEStep))
	var where string
	if present&frame.HEHasVHTInfo != 0 {
		where = r.group("VHT information", vhtChannel)
	}
	if present&frame.HEHasCohosted != 0 {
		r.number(l.Cohosted, decimal)
	}
	if present&frame.HEHas6GHzInfo != 0 {
		where = r.group("6 GHz information", sixGHzChannel)
	}
	return phrase(where, "color "+color)
}

func sixGHzChannel(r *reader) string {
	l := &frame.SixGHzLayout
	widths := names{0: "20 MHz", 1: "40 MHz", 2: "80 MHz", 3: "160 or 80+80 MHz"}
	widthName := func(v uint64) string { return widths.name(v & frame.SixGHzWidthMask) }
	primary := r.bytes(l.Primary, channel)
	width := r.number(l.Width, widthName)
	first, second := r.number(l.Center0, decimal), r.number(l.Center1, decimal)
	r.number(l.MinimumRate, unit("Mbit/s"))
	if dot11.Width(width&frame.SixGHzWidthMask) < dot11.Width80 {
		return phrase(primary, widthName(width))
	}
	return phrase(primary, segments(first, second))
}

func channelSwitch(r *reader) string {
	l := &frame.ChannelSwitchLayout
	r.number(l.Mode, switchMode.numbered)
	return switchTarget(r, l.Channel, l.Count)
}

func extendedChannelSwitch(r *reader) string {
	l := &frame.ExtendedSwitchLayout
	r.number(l.Mode, switchMode.numbered)
	r.number(l.Class, decimal)
	return switchTarget(r, l.Channel, l.Count)
}

func switchTarget(r *reader, newChannel, beacons frame.Field) string {
	to := r.bytes(newChannel, channel)
	return fmt.Sprintf("to %s in %s", to, count(int(r.number(beacons, decimal)), "beacon"))
}

// subelements reads an element that holds others, and is summed up by them.
func subelements(r *reader) string {
	elements(r)
	var values []string
	for _, field := range r.fields[min(2, len(r.fields)):] { // past the identifier and the length
		values = append(values, field.Value)
	}
	return phrase(values...)
}
