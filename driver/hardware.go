package driver

import (
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/sim/air"
)

// htInfo says 20 MHz only, with spatial multiplexing power save off.
const htInfo = 0x000c

var hardware = &cfg80211.Description{
	Bands: []cfg80211.Band{
		band(dot11.Band2GHz, channels(1, 14, 1)),
		band(dot11.Band5GHz, channels(36, 64, 4), channels(100, 144, 4), channels(149, 177, 4)),
		band(dot11.Band6GHz, channels(2, 2, 1), channels(1, 233, 4)),
	},
	IfTypes: []cfg80211.IfType{cfg80211.Station, cfg80211.AP, cfg80211.Monitor},
	Ciphers: []dot11.Cipher{dot11.CipherCCMP, dot11.CipherBIP},
	// There is no radar on this air, so the watch for it is trivially kept.
	Features: cfg80211.FeatureSAE | cfg80211.FeatureRandomScanAddr | cfg80211.FeatureLowPriorityScan |
		cfg80211.FeatureLowSpanScan | cfg80211.FeatureLowPowerScan | cfg80211.FeatureHighAccuracyScan |
		cfg80211.FeatureAPScan | cfg80211.FeatureFullAPClientState | cfg80211.FeatureDFSOffload,
	MaxPower:      air.DefaultPower,
	MaxInterfaces: 8,

	MaxScanSSIDs: 4,
	MaxScanIELen: 2048,

	MaxSchedScanSSIDs: 16,
	MaxMatchSets:      16,
	MaxScanPlans:      2,
	MaxPlanInterval:   3600,
	MaxPlanIterations: 100,
}

func channels(first, last, step dot11.Channel) (list []dot11.Channel) {
	for c := first; c <= last; c += step {
		list = append(list, c)
	}
	return list
}

func band(id dot11.Band, runs ...[]dot11.Channel) cfg80211.Band {
	b := cfg80211.Band{ID: id}
	for _, c := range slices.Concat(runs...) {
		b.Freqs = append(b.Freqs, c.Freq(id))
	}
	for _, rate := range stationRates(id) {
		b.Rates = append(b.Rates, cfg80211.Rate(rate)*5)
	}
	if hasHT(id) {
		element := frame.Elements(nil).WithHTCapabilities(frame.TwoStreamHT(htInfo)).Get(frame.IDHTCapabilities).Data()
		b.HT = &cfg80211.HTCapabilities{
			Info: htInfo, AMPDUFactor: element[2] & 3, AMPDUDensity: element[2] >> 2, MCS: [16]byte(element[3:]),
		}
	}
	return b
}

// hasHT reports whether 802.11n's elements are used in a band.
func hasHT(band dot11.Band) bool { return band != dot11.Band6GHz }

// stationRates returns a band's rates as a station lists them: with none marked basic.
func stationRates(band dot11.Band) []frame.Rate {
	rates := frame.BandRates(band)
	for i := range rates {
		rates[i] &^= frame.RateBasic
	}
	return rates
}

// requestElements returns the elements that begin a station's requests.
func requestElements(ssid dot11.SSID, band dot11.Band) frame.Elements {
	rates := stationRates(band)
	return make(frame.Elements, 0, 128).WithSSID(ssid).WithRates(rates).WithExtendedRates(rates)
}
