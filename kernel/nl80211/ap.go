package nl80211

import (
	"cmp"
	"math"
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

func (a attrs) beacon() cfg80211.Beacon {
	return cfg80211.Beacon{Head: a.Bytes(linux.NL80211_ATTR_BEACON_HEAD), Tail: a.Bytes(linux.NL80211_ATTR_BEACON_TAIL)}
}

func (a attrs) hasBeacon() bool {
	return a.Has(linux.NL80211_ATTR_BEACON_HEAD) || a.Has(linux.NL80211_ATTR_BEACON_TAIL)
}

func startAP(r *request) error {
	interval, period := r.U32(linux.NL80211_ATTR_BEACON_INTERVAL), r.U32(linux.NL80211_ATTR_DTIM_PERIOD)
	switch {
	case r.iface.Type.Role() != cfg80211.AP:
		return linux.EOPNOTSUPP
	case r.iface.Beaconing:
		return linux.EALREADY
	case !r.Has(linux.NL80211_ATTR_BEACON_HEAD), interval == 0, interval > math.MaxUint16,
		period == 0, period > math.MaxUint8, r.Has(linux.NL80211_ATTR_SSID) && len(r.Bytes(linux.NL80211_ATTR_SSID)) == 0:
		return linux.EINVAL
	}
	settings := cfg80211.APSettings{
		SSID: dot11.SSID(r.Bytes(linux.NL80211_ATTR_SSID)), Beacon: r.beacon(),
		BeaconInterval: uint16(interval), DTIMPeriod: uint8(period),
		Privacy: r.Has(linux.NL80211_ATTR_PRIVACY), ClearEAPOL: r.clearEAPOL(),
	}
	port, portErr := r.port(linux.NL80211_MAX_NR_CIPHER_SUITES)
	var channelErr, rateErr error
	if r.Has(linux.NL80211_ATTR_WIPHY_FREQ) {
		settings.Channel, channelErr = r.channel()
	}
	if r.Has(linux.NL80211_ATTR_TX_RATES) {
		settings.BeaconRate, rateErr = r.beaconRate(settings.Channel.Freq)
	}
	if err := cmp.Or(r.checkAPOptions(), r.checkOwnerPowerSave(), portErr, channelErr, rateErr); err != nil {
		return err
	}
	return r.control.StartAP(settings, port)
}

// beaconRate reads a mask that must name one legacy rate, for the band of freq unless that is 0.
func (r *request) beaconRate(freq dot11.Freq) (cfg80211.Rate, error) {
	masks, err := r.rateMasks()
	if err != nil || len(masks) != 1 || len(masks[0].Legacy) != 1 || len(masks[0].HT) > 0 ||
		freq != 0 && masks[0].Band != freq.Band() ||
		slices.Max(slices.Concat(masks[0].VHT, masks[0].HE, []uint16{0})) != 0 {
		return 0, invalid("a beacon needs one legacy rate")
	}
	return masks[0].Legacy[0], nil
}

func setBeacon(r *request) error {
	switch {
	case r.iface.Type.Role() != cfg80211.AP:
		return linux.EOPNOTSUPP
	case !r.hasBeacon():
		return linux.EINVAL
	}
	return r.control.ChangeBeacon(r.beacon())
}

func stopAP(r *request) error { return r.control.StopAP() }

func setBSS(r *request) error {
	if err := r.checkOwnerPowerSave(); err != nil {
		return err
	}
	params := cfg80211.BSSParams{
		Isolate: r.setting(linux.NL80211_ATTR_AP_ISOLATE), CTSProtection: r.setting(linux.NL80211_ATTR_BSS_CTS_PROT),
		ShortPreamble: r.setting(linux.NL80211_ATTR_BSS_SHORT_PREAMBLE),
		ShortSlotTime: r.setting(linux.NL80211_ATTR_BSS_SHORT_SLOT_TIME),
	}
	if basic := r.Bytes(linux.NL80211_ATTR_BSS_BASIC_RATES); basic != nil {
		if err := r.checkRates(basic); err != nil {
			return err
		}
		params.BasicRates = new(rates(basic))
	}
	return r.control.ChangeBSS(params)
}
