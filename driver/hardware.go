package driver

import (
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/mac80211"
	"github.com/wifistack/wifistack/sim/air"
)

// The capabilities are mac80211_hwsim's, without 802.11be.
const (
	// htInfo has 40 MHz, greenfield, both short guard intervals, and CCK in 40 MHz.
	htInfo = 0x107e
	// vhtInfo has 160 and 80+80 MHz, LDPC, both short guard intervals, STBC and the longest frames.
	vhtInfo = 0x038004fa
	// vhtRates has every index, on up to eight streams.
	vhtRates   = 0xaaaa
	he6GHzInfo = 0x3eff
)

var bands = []cfg80211.Band{
	band(dot11.Band2GHz, channels(1, 14, 1)),
	band(dot11.Band5GHz, channels(36, 64, 4), channels(100, 144, 4), channels(149, 177, 4)),
	band(dot11.Band6GHz, channels(2, 2, 1), channels(1, 233, 4)),
}

// describe returns what a module's hardware can do.
func describe(config Config) *cfg80211.Description {
	features := cfg80211.FeatureRandomScanAddr | cfg80211.FeatureLowPriorityScan | cfg80211.FeatureLowSpanScan |
		cfg80211.FeatureLowPowerScan | cfg80211.FeatureHighAccuracyScan | cfg80211.FeatureVendor
	extraChannels := 0
	if _, can := config.Radio.(multiTuner); can {
		extraChannels = max(config.Channels-1, 0)
	}
	if _, hearsRadar := config.Radio.(radarDetector); hearsRadar && extraChannels == 0 {
		features |= cfg80211.FeatureRadar
	}
	if !config.IgnoreHints {
		features |= cfg80211.FeatureHints
	}
	own := bands
	if config.Band != nil {
		own = slices.DeleteFunc(slices.Clone(bands), func(b cfg80211.Band) bool { return b.ID != *config.Band })
	}
	if config.VehicleChannels {
		own = withVehicleChannels(own)
	}
	types := []cfg80211.IfType{
		cfg80211.Station, cfg80211.AP, cfg80211.Monitor, cfg80211.P2PClient, cfg80211.P2PGO,
		cfg80211.AdHoc, cfg80211.OCB, cfg80211.MeshPoint,
	}
	if config.P2PDevice {
		types = append(types, cfg80211.P2PDevice)
	}
	return mac80211.Describe(cfg80211.Description{
		Bands:         own,
		IfTypes:       types,
		Features:      features,
		MaxPower:      air.DefaultPower,
		MaxInterfaces: 2048,
		ExtraChannels: extraChannels,

		VendorCommands: vendorTest,
		VendorEvents:   vendorTest,

		MaxScanSSIDs: 4,
		MaxScanIELen: 2109,

		MaxSchedScanSSIDs: 16,
		MaxMatchSets:      16,
		MaxScanPlans:      2,
		MaxPlanInterval:   3600,
		MaxPlanIterations: 100,
	})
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
	for _, rate := range frame.BandRates(id) {
		b.Rates = append(b.Rates, cfg80211.Rate(rate&^frame.RateBasic)*5)
	}
	if id != dot11.Band6GHz {
		ht := frame.TwoStreamHT(htInfo)
		b.HT = &cfg80211.HTCapabilities{
			Info: ht.Info, AMPDUFactor: ht.AMPDU & 3, AMPDUDensity: ht.AMPDU >> 2, MCS: ht.MCS,
		}
	}
	if id == dot11.Band5GHz {
		b.VHT = frame.VHTCapabilities{Info: vhtInfo, Rx: vhtRates, Tx: vhtRates}.Bytes()
	}
	if id == dot11.Band6GHz {
		b.HE6GHz = he6GHzInfo
	}
	b.HE = heCapabilities(id).Bytes()
	return b
}

// heCapabilities has two streams, and on 2.4 GHz only 20 MHz.
func heCapabilities(band dot11.Band) frame.HECapabilities {
	const two = frame.TwoStreams
	he := frame.HECapabilities{
		MAC: [6]byte{0x01, 0x78, 0xc8, 0x1a, 0x40, 0x00},
		PHY: [11]byte{0x00, 0xbf, 0xce},
		MCS: [6]frame.MCSMap{two, two, two, two, two, two},
	}
	if band != dot11.Band2GHz {
		he.PHY[0] = frame.HEWidth80 | frame.HEWidth160 | frame.HEWidth80Plus
	}
	return he
}
