package nl80211

import (
	"cmp"
	"math"
	"slices"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

func (a attrs) beacon() cfg80211.Beacon {
	return cfg80211.Beacon{Head: a.Bytes(unix.NL80211_ATTR_BEACON_HEAD), Tail: a.Bytes(unix.NL80211_ATTR_BEACON_TAIL)}
}

func startAP(r *request) error {
	interval, period := r.U32(unix.NL80211_ATTR_BEACON_INTERVAL), r.U32(unix.NL80211_ATTR_DTIM_PERIOD)
	switch {
	case r.iface.Type != cfg80211.AP:
		return unix.EOPNOTSUPP
	case !r.hasAll(unix.NL80211_ATTR_BEACON_INTERVAL, unix.NL80211_ATTR_DTIM_PERIOD, unix.NL80211_ATTR_BEACON_HEAD),
		interval > math.MaxUint16, period == 0, period > math.MaxUint8:
		return unix.EINVAL
	case r.U8(unix.NL80211_ATTR_SMPS_MODE) != unix.NL80211_SMPS_OFF:
		return invalid("an access point keeps all its receivers on")
	case r.U32(unix.NL80211_ATTR_AUTH_TYPE) > unix.NL80211_AUTHTYPE_NETWORK_EAP:
		return invalid(noOffload)
	}
	settings := cfg80211.APSettings{
		SSID: dot11.SSID(r.Bytes(unix.NL80211_ATTR_SSID)), Beacon: r.beacon(),
		BeaconInterval: uint16(interval), DTIMPeriod: uint8(period),
		Privacy: r.Has(unix.NL80211_ATTR_PRIVACY), ClearEAPOL: r.clearEAPOL(),
	}
	port, portErr := r.port()
	var channelErr, rateErr error
	if r.Has(unix.NL80211_ATTR_WIPHY_FREQ) {
		settings.Channel, channelErr = r.channel()
	}
	if r.Has(unix.NL80211_ATTR_TX_RATES) {
		settings.BeaconRate, rateErr = r.beaconRate()
	}
	if err := cmp.Or(portErr, channelErr, rateErr); err != nil {
		return err
	}
	return r.control.StartAP(settings, port)
}

// beaconRate reads a mask that must name one legacy rate.
func (r *request) beaconRate() (cfg80211.Rate, error) {
	masks, err := r.rateMasks()
	if err != nil || len(masks) != 1 || len(masks[0].Legacy) != 1 || len(masks[0].HT) > 0 ||
		slices.Max(slices.Concat(masks[0].VHT, masks[0].HE, []uint16{0})) != 0 {
		return 0, invalid("a beacon needs one legacy rate")
	}
	return masks[0].Legacy[0], nil
}

func setBeacon(r *request) error {
	beacon := r.beacon()
	if beacon.Head == nil && beacon.Tail == nil {
		return unix.EINVAL
	}
	return r.control.ChangeBeacon(beacon)
}

func stopAP(r *request) error { return r.control.StopAP() }

func setBSS(r *request) error {
	params := cfg80211.BSSParams{
		Isolate: r.setting(unix.NL80211_ATTR_AP_ISOLATE), CTSProtection: r.setting(unix.NL80211_ATTR_BSS_CTS_PROT),
		ShortPreamble: r.setting(unix.NL80211_ATTR_BSS_SHORT_PREAMBLE),
		ShortSlotTime: r.setting(unix.NL80211_ATTR_BSS_SHORT_SLOT_TIME),
	}
	if r.Has(unix.NL80211_ATTR_BSS_BASIC_RATES) {
		params.BasicRates = new(rates(r.Bytes(unix.NL80211_ATTR_BSS_BASIC_RATES)))
	}
	return r.control.ChangeBSS(params)
}
