package dissect

import (
	"fmt"

	"github.com/wifistack/wifistack/internal/frame"
)

// The elements of 802.11n, ac and ax, and of channel switching (IEEE 802.11-2020 9.4.2, 802.11ax-2021 9.4.2).

var (
	htInfo = bits{
		"LDPC", "40 MHz", 4: "Greenfield", "short GI 20", "short GI 40", "TX STBC",
		11: "long A-MSDU", "DSSS/CCK in 40 MHz", 14: "40 MHz intolerant",
	}
	vhtInfo = bits{
		2: "160 MHz", "160 and 80+80 MHz", "LDPC", "short GI 80", "short GI 160", "TX STBC",
		11: "SU beamformer", "SU beamformee", 19: "MU beamformer", "MU beamformee",
	}
	heWidths   = bits{1: "40 MHz in 2.4 GHz", "80 MHz", "160 MHz", "80+80 MHz"}
	secondary  = names{0: "none", 1: "above", 3: "below"}
	switchMode = names{0: "stations may send", 1: "stations keep quiet"}
)

func htCapabilities(r *reader) string {
	info := r.le("Capabilities", 2, htInfo.flags)
	r.le("A-MPDU parameters", 1, hexNumber)
	rates := r.field("MCS set", 16, htRates)
	r.le("Extended capabilities", 2, hexNumber)
	r.le("Beamforming", 4, hexNumber)
	r.le("Antenna selection", 1, hexNumber)
	return phrase(rates, htInfo.list(info))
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
	primary := r.field("Primary channel", 1, channel)
	offset := r.le("Secondary channel", 1, func(v uint64) string { return secondary.name(v & 3) }) & 3
	r.le("Protection", 4, hexNumber)
	r.field("Basic MCS set", 16, hexBytes)
	if offset == 0 {
		return primary
	}
	return primary + ", secondary " + secondary.name(offset)
}

// mcsMap returns the format of a VHT or HE map, in which each value above 0 adds step indexes.
func mcsMap(step uint64) func(uint64) string {
	return func(v uint64) string {
		streams := 0
		for streams < 8 && v>>(2*streams)&3 != 3 {
			streams++
		}
		if streams == 0 {
			return "none"
		}
		return fmt.Sprintf("%s, MCS 0-%d", count(streams, "stream"), 7+step*(v&3))
	}
}

func vhtCapabilities(r *reader) string {
	info := r.le("Capabilities", 4, vhtInfo.flags)
	return phrase(vhtRates(r), vhtInfo.list(info))
}

func vhtRates(r *reader) string {
	highest := func(v uint64) string { return unit("Mbit/s")(v & 0x1fff) }
	rx := r.le("RX MCS map", 2, mcsMap(1))
	r.le("RX highest rate", 2, highest)
	r.le("TX MCS map", 2, mcsMap(1))
	r.le("TX highest rate", 2, highest)
	return mcsMap(1)(rx)
}

func vhtOperation(r *reader) string {
	summary := vhtChannel(r)
	r.le("Basic MCS map", 2, mcsMap(1))
	return summary
}

// vhtChannel reads a width and two centres (table 9-274).
func vhtChannel(r *reader) string {
	widths := names{0: "20 or 40 MHz", 1: "80 MHz or more", 2: "160 MHz", 3: "80+80 MHz"}
	width := r.le("Channel width", 1, widths.numbered)
	first, second := r.le("Center segment 0", 1, decimal), r.le("Center segment 1", 1, decimal)
	switch width {
	case 0:
		return widths.name(width)
	case 2:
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
	r.field("MAC capabilities", 6, hexBytes)
	widths := r.le("Channel widths", 1, heWidths.flags)
	r.field("PHY capabilities", 10, hexBytes)
	maps := func(width string) uint64 {
		rx := r.le("RX MCS map, "+width, 2, mcsMap(2))
		r.le("TX MCS map, "+width, 2, mcsMap(2))
		return rx
	}
	rates := mcsMap(2)(maps("up to 80 MHz"))
	if widths&frame.HEWidth160 != 0 {
		maps("160 MHz")
	}
	if widths&frame.HEWidth80Plus != 0 {
		maps("80+80 MHz")
	}
	r.rest("PPE thresholds")
	return phrase(rates, heWidths.list(widths))
}

func heOperation(r *reader) string {
	const hasVHT, cohosted, has6GHz = 14, 15, 17
	parameters := bits{
		3: "TWT required", hasVHT: "VHT information", cohosted: "co-hosted", has6GHz: "6 GHz information",
	}
	present := r.le("Parameters", 3, parameters.flags)
	color := r.le("BSS color", 1, func(v uint64) string { return decimal(v & 0x3f) }) & 0x3f
	r.le("Basic MCS map", 2, mcsMap(2))
	var where string
	if present>>hasVHT&1 != 0 {
		where = r.group("VHT information", vhtChannel)
	}
	if present>>cohosted&1 != 0 {
		r.le("Co-hosted BSSID indicator", 1, decimal)
	}
	if present>>has6GHz&1 != 0 {
		where = r.group("6 GHz information", sixGHzChannel)
	}
	return phrase(where, "color "+decimal(color))
}

func sixGHzChannel(r *reader) string {
	widths := names{0: "20 MHz", 1: "40 MHz", 2: "80 MHz", 3: "160 or 80+80 MHz"}
	primary := r.field("Primary channel", 1, channel)
	width := r.le("Channel width", 1, func(v uint64) string { return widths.name(v & 3) }) & 3
	first, second := r.le("Center segment 0", 1, decimal), r.le("Center segment 1", 1, decimal)
	r.le("Minimum rate", 1, unit("Mbit/s"))
	if width < 2 {
		return phrase(primary, widths.name(width))
	}
	return phrase(primary, segments(first, second))
}

func channelSwitch(r *reader) string {
	r.le("Mode", 1, switchMode.numbered)
	return switchTarget(r)
}

func extendedChannelSwitch(r *reader) string {
	r.le("Mode", 1, switchMode.numbered)
	r.le("Operating class", 1, decimal)
	return switchTarget(r)
}

func switchTarget(r *reader) string {
	to := r.field("New channel", 1, channel)
	return fmt.Sprintf("to %s in %s", to, count(int(r.le("Count", 1, decimal)), "beacon"))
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
