package selector

import (
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
)

// Radio is the best that the phone's radio can do: DeviceWiphyCapabilities. Its streams are not asked for,
// because config.xml sets them to two.
type Radio struct {
	Standard wifi.Standard
	Width    dot11.Width
}

const (
	deviceStreams = 2
	// noiseFloor is that of 20 MHz, in dBm, with a margin of 16 dB. It rises by 3 dB as the width doubles.
	noiseFloor = -96 + 16

	// Utilisation is in 255ths of the time. The defaults serve where an access point does not report it.
	fullUtilization        = 255
	defaultUtilization2GHz = fullUtilization * 6 / 16
	defaultUtilization     = fullUtilization / 16
)

// phy is a standard's way to fill a channel.
type phy struct {
	// tones has the data subcarriers at 20 MHz, and at each double of that which the standard knows.
	tones []int
	// maxMilliBits is what its densest modulation puts on one tone, in thousandths of a bit.
	maxMilliBits int
	symbolNanos  int
}

func phyOf(standard wifi.Standard) phy {
	switch standard {
	case wifi.Standard11N:
		return phy{[]int{52, 108}, 5000, 3600}
	case wifi.Standard11AC:
		return phy{[]int{52, 108, 234, 468}, 6667, 3600}
	case wifi.Standard11AX:
		return phy{[]int{234, 468, 980, 1960}, 8333, 13600}
	default:
		return phy{[]int{48}, 4500, 4000}
	}
}

// predictThroughput is ThroughputPredictor's estimate for an access point, in Mbit/s.
func predictThroughput(radio Radio, r wifi.ScanResult) int {
	standard, streams := min(r.Standard, radio.Standard), min(streamsOf(r), deviceStreams)
	if standard < wifi.Standard11N {
		streams = 1
	}
	width := min(doublings(r.ChannelWidth), doublings(min(radio.Width, dot11.Width160)))
	p := phyOf(standard)
	used := min(width, len(p.tones)-1)

	snr := int(r.Level) + beaconBoost(r.Frequency, width) - (noiseFloor + 3*used)
	rate := min(milliBitsPerTone(snr), p.maxMilliBits) * streams * p.tones[used] / p.symbolNanos

	// A wide channel is free only while all its parts are.
	free := fullUtilization - utilizationOf(r)
	for range used {
		free = free * free / fullUtilization
	}
	return rate * free / fullUtilization
}

// doublings counts how often 20 MHz was doubled. Android takes 80+80 MHz for 20.
func doublings(width dot11.Width) int {
	if width > dot11.Width160 {
		return 0
	}
	return int(width)
}

// beaconBoost is by how many dB data is louder than a beacon at 6 GHz, where power is limited for each megahertz.
func beaconBoost(freq dot11.Freq, doublings int) int {
	if freq.Band() != dot11.Band6GHz {
		return 0
	}
	return 3 * doublings
}

// lowSNRMilliBits follows Shannon's log2(1+SNR) from -10 to 9 dB. Beyond that, each 3 dB add a bit.
var lowSNRMilliBits = [...]int{
	0, 171, 212, 262, 323, 396, 484, 586, 706, 844, 1000, 1176, 1370, 1583, 1812, 2058, 2317, 2588, 2870, 3161,
}

func milliBitsPerTone(snr int) int {
	if snr > 9 {
		return snr * (1000 / 3)
	}
	return lowSNRMilliBits[max(snr, -10)+10]
}

func utilizationOf(r wifi.ScanResult) int {
	busy, reported := frame.Elements(r.Elements).Utilization()
	switch {
	case reported:
		return int(busy)
	case r.Frequency.Band() == dot11.Band2GHz:
		return defaultUtilization2GHz
	default:
		return defaultUtilization
	}
}

// streamsOf returns the most spatial streams that any of an access point's capability elements claims.
func streamsOf(r wifi.ScanResult) int {
	elements, streams := frame.Elements(r.Elements), uint8(1)
	if ht, ok := elements.HTCapabilities(); ok {
		streams = max(streams, ht.Rates().Streams())
	}
	if vht, ok := elements.VHTCapabilities(); ok {
		streams = max(streams, vht.Rates().Streams())
	}
	if he, ok := elements.HECapabilities(); ok {
		streams = max(streams, he.Rates().Streams())
	}
	return int(streams)
}
