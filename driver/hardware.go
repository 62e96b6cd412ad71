package driver

import (
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/mac80211"
	"github.com/wifistack/wifistack/sim/air"
)

// htInfo says 20 MHz only, with spatial multiplexing power save off.
const htInfo = 0x000c

var hardware = mac80211.Describe(cfg80211.Description{
	Bands: []cfg80211.Band{
		band(dot11.Band2GHz, channels(1, 14, 1)),
		band(dot11.Band5GHz, channels(36, 64, 4), channels(100, 144, 4), channels(149, 177, 4)),
		band(dot11.Band6GHz, channels(2, 2, 1), channels(1, 233, 4)),
	},
	IfTypes: []cfg80211.IfType{cfg80211.Station, cfg80211.AP, cfg80211.Monitor},
	// There is no radar on this air, so the watch for it is trivially kept.
	Features: cfg80211.FeatureRandomScanAddr | cfg80211.FeatureLowPriorityScan | cfg80211.FeatureLowSpanScan |
		cfg80211.FeatureLowPowerScan | cfg80211.FeatureHighAccuracyScan | cfg80211.FeatureDFSOffload,
	MaxPower:      air.DefaultPower,
	MaxInterfaces: 8,

	MaxScanSSIDs: 4,
	MaxScanIELen: 2048,

	MaxSchedScanSSIDs: 16,
	MaxMatchSets:      16,
	MaxScanPlans:      2,
	MaxPlanInterval:   3600,
	MaxPlanIterations: 100,
})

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
	for _, rate := range frame.BandRates(id) {
		b.Rates = append(b.Rates, cfg80211.Rate(rate&^frame.RateBasic)*5)
	}
	if id != dot11.Band6GHz {
		ht := frame.TwoStreamHT(htInfo)
		b.HT = &cfg80211.HTCapabilities{Info: ht.Info, AMPDUFactor: ht.AMPDU & 3, AMPDUDensity: ht.AMPDU >> 2, MCS: ht.MCS}
	}
	return b
}
