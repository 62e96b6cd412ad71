package nl80211

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// trafficControl is the further methods of a control that shape what an interface sends.
type trafficControl interface {
	SetRates(masks []cfg80211.RateMask) error
	SetQoSMap(qosMap *cfg80211.QoSMap) error
	SetNoAck(classes uint16) error
	SetMulticastToUnicast(enabled bool) error
	SetFourAddress(enabled bool) error
	AddStream(stream cfg80211.Stream) error
	DelStream(id uint8) error
}

// rates reads a list as a Supported Rates element has it. It is nil only if list is.
func rates(list []byte) []cfg80211.Rate {
	if list == nil {
		return nil
	}
	rates := make([]cfg80211.Rate, len(list))
	for n, units := range list {
		rates[n] = cfg80211.Rate(units&^frame.RateBasic) * 5
	}
	return rates
}

// rateMasks is nl80211_parse_tx_bitrate_mask.
func (r *request) rateMasks() (masks []cfg80211.RateMask, err error) {
	for band, limits := range r.Each(linux.NL80211_ATTR_TX_RATES) {
		mask := cfg80211.RateMask{
			Band: dot11.Band(band), Legacy: rates(limits.Bytes(linux.NL80211_TXRATE_LEGACY)),
			HT:  limits.Bytes(linux.NL80211_TXRATE_HT),
			VHT: limits.halfWords(linux.NL80211_TXRATE_VHT), HE: limits.halfWords(linux.NL80211_TXRATE_HE),
		}
		switch guard, err := limits.U8(linux.NL80211_TXRATE_GI), checkHETiming(limits); {
		case guard > linux.NL80211_TXRATE_FORCE_LGI, band > math.MaxUint8:
			return nil, linux.EINVAL
		case err != nil:
			return nil, err
		case guard != linux.NL80211_TXRATE_DEFAULT_GI:
			mask.ShortGI = new(guard == linux.NL80211_TXRATE_FORCE_SGI)
		}
		masks = append(masks, mask)
	}
	return masks, nil
}

// leavesNoRate reports whether a mask turns off every kind of rate that its band has.
func (r *request) leavesNoRate(mask cfg80211.RateMask) bool {
	off := func(maps []uint16) bool { return maps != nil && slices.Max(maps) == 0 }
	band := r.wiphy.Band(mask.Band)
	return band != nil && mask.Legacy != nil && len(mask.Legacy) == 0 &&
		(band.HT == nil || mask.HT != nil && len(mask.HT) == 0) &&
		(band.VHT == nil || off(mask.VHT)) && (band.HE == nil || off(mask.HE))
}

func setTxBitrateMask(r *request) error {
	masks, err := r.rateMasks()
	if err := cmp.Or(err, invalidIf(slices.ContainsFunc(masks, r.leavesNoRate))); err != nil {
		return err
	}
	return with(r.control, func(c trafficControl) error { return c.SetRates(masks) })
}

// setQoSMap reads the data of a QoS Map element: pairs for the exceptions, then eight for the ranges.
func setQoSMap(r *request) error {
	var qosMap *cfg80211.QoSMap
	if data := r.Bytes(linux.NL80211_ATTR_QOS_MAP); data != nil {
		if len(data)%2 != 0 {
			return linux.EINVAL
		}
		var pairs [][2]uint8
		for pair := range slices.Chunk(data, 2) {
			pairs = append(pairs, [2]uint8(pair))
		}
		exceptions := len(pairs) - len(qosMap.Ranges)
		qosMap = &cfg80211.QoSMap{Exceptions: pairs[:exceptions], Ranges: [8][2]uint8(pairs[exceptions:])}
	}
	return with(r.control, func(c trafficControl) error { return c.SetQoSMap(qosMap) })
}

func setNoAckMap(r *request) error {
	if !r.Has(linux.NL80211_ATTR_NOACK_MAP) {
		return linux.EINVAL
	}
	return with(r.control, func(c trafficControl) error { return c.SetNoAck(r.U16(linux.NL80211_ATTR_NOACK_MAP)) })
}

func setMulticastToUnicast(r *request) error {
	enabled := r.Has(linux.NL80211_ATTR_MULTICAST_TO_UNICAST_ENABLED)
	if _, can := r.control.(trafficControl); !can && !enabled && r.iface.Type.Role() == cfg80211.AP {
		return nil // hostapd asks for that at each start, and it is how things are
	}
	return with(r.control, func(c trafficControl) error { return c.SetMulticastToUnicast(enabled) })
}

func addTxStream(r *request) error {
	const unit = 32 * time.Microsecond
	admitted := r.U16(linux.NL80211_ATTR_ADMITTED_TIME)
	if !r.hasAll(linux.NL80211_ATTR_TSID, linux.NL80211_ATTR_MAC, linux.NL80211_ATTR_USER_PRIO) ||
		r.Has(linux.NL80211_ATTR_ADMITTED_TIME) && admitted == 0 {
		return linux.EINVAL
	}
	stream := cfg80211.Stream{
		ID: r.U8(linux.NL80211_ATTR_TSID), Priority: r.U8(linux.NL80211_ATTR_USER_PRIO),
		Admitted: time.Duration(admitted) * unit,
	}
	return with(r.control, func(c trafficControl) error { return c.AddStream(stream) })
}

func delTxStream(r *request) error {
	if !r.hasAll(linux.NL80211_ATTR_TSID, linux.NL80211_ATTR_MAC) {
		return linux.EINVAL
	}
	return with(r.control, func(c trafficControl) error { return c.DelStream(r.U8(linux.NL80211_ATTR_TSID)) })
}
