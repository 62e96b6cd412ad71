package wext

import (
	"math"
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

func (r *request) getName() error {
	copy(r.value[:], "IEEE 802.11\x00")
	return nil
}

// The modes. Any other type of interface shows as 0, "auto".
const (
	modeAdHoc uint32 = iota + 1
	modeManaged
	modeMaster
	_
	modeSecondary
	modeMonitor
	modeMesh
)

func (r *request) getMode() error {
	return answer(r, map[cfg80211.IfType]uint32{
		cfg80211.AdHoc: modeAdHoc, cfg80211.Station: modeManaged, cfg80211.AP: modeMaster,
		cfg80211.APVLAN: modeSecondary, cfg80211.Monitor: modeMonitor,
	}[r.iface.Type])
}

func (r *request) setMode() error {
	switch order.Uint32(r.value[:]) {
	case modeAdHoc:
		return r.control.SetType(cfg80211.AdHoc)
	case modeManaged:
		return r.control.SetType(cfg80211.Station)
	case modeMonitor:
		return r.control.SetType(cfg80211.Monitor)
	}
	return linux.EINVAL
}

// rateUnit is a [cfg80211.Rate] of 1, in bits a second.
const rateUnit = 100_000

// setRate allows one of the rates from before 802.11n, or all up to it. A negative one lifts the limit.
func (r *request) setRate() error {
	p := r.value.param()
	if p.Value < 0 {
		return r.control.SetRates(nil)
	}
	limit := cfg80211.Rate(p.Value / rateUnit)
	var masks []cfg80211.RateMask
	for _, band := range r.wiphy.Bands {
		allowed := slices.DeleteFunc(slices.Clone(band.Rates), func(rate cfg80211.Rate) bool {
			return rate > limit || p.Fixed && rate != limit
		})
		if len(allowed) > 0 {
			none := make([]uint16, 8)
			mask := cfg80211.RateMask{Band: band.ID, Legacy: allowed, HT: []uint8{}, HE: none}
			if band.VHT != nil {
				mask.VHT = none
			}
			masks = append(masks, mask)
		}
	}
	if masks == nil {
		return linux.EINVAL
	}
	return r.control.SetRates(masks)
}

func (r *request) getRate() error {
	ap, linked := r.accessPoint()
	if !linked {
		return linux.EOPNOTSUPP
	}
	return answer(r, param{Value: int32(ap.TxRate.Rate * rateUnit)})
}

// threshold reads a length above which frames get special treatment.
func (r *request) threshold(least int32) (uint32, error) {
	switch p := r.value.param(); {
	case p.Disabled || !p.Fixed:
		return cfg80211.ThresholdOff, nil
	case p.Value < least:
		return 0, linux.EINVAL
	default:
		return uint32(p.Value), nil
	}
}

func thresholdParam(length uint32) param {
	return param{Value: int32(length), Fixed: true, Disabled: length == cfg80211.ThresholdOff}
}

func (r *request) getRTS() error  { return answer(r, thresholdParam(r.wiphy.Params.RTSThreshold)) }
func (r *request) getFrag() error { return answer(r, thresholdParam(r.wiphy.Params.FragThreshold)) }

func (r *request) setRTS() error  { return r.setThreshold(&r.wiphy.Params.RTSThreshold, minRTS) }
func (r *request) setFrag() error { return r.setThreshold(&r.wiphy.Params.FragThreshold, minFragment) }

// setThreshold changes one field of the request's copy of the radio's parameters, and applies that.
func (r *request) setThreshold(field *uint32, least int32) (err error) {
	*field, err = r.threshold(least)
	if err != nil {
		return err
	}
	return r.core.SetParams(r.wiphy.Index, r.wiphy.Params)
}

// The flags of a retry limit.
const (
	retryShort    = 0x0010
	retryLong     = 0x0020
	retryLimit    = 0x1000
	retryKindMask = 0xf000
)

func (r *request) setRetry() error {
	p, params := r.value.param(), r.wiphy.Params
	switch {
	case p.Disabled, p.Value < 1, p.Value > math.MaxUint8, p.Flags&retryKindMask != retryLimit:
		return linux.EINVAL
	case p.Flags&retryLong != 0:
		params.RetryLong = uint8(p.Value)
	case p.Flags&retryShort != 0:
		params.RetryShort = uint8(p.Value)
	default:
		params.RetryShort, params.RetryLong = uint8(p.Value), uint8(p.Value)
	}
	return r.core.SetParams(r.wiphy.Index, params)
}

func (r *request) getRetry() error {
	params := r.wiphy.Params
	if r.value.param().Flags&(retryShort|retryLong) == retryLong {
		return answer(r, param{Value: int32(params.RetryLong), Flags: retryLimit | retryLong})
	}
	p := param{Value: int32(params.RetryShort), Flags: retryLimit | retryShort}
	if params.RetryLong == params.RetryShort {
		p.Flags |= retryLong
	}
	return answer(r, p)
}

// notPlainDBm are the flags of a power in another unit, or of a range.
const notPlainDBm = 0x10ff

// setTxPower takes "off" for an order to block the radio, and any power for one to allow it.
func (r *request) setTxPower() error {
	p := r.value.param()
	if p.Flags&notPlainDBm != 0 {
		return linux.EINVAL
	}
	r.control.Switch().SetBlocked(p.Disabled)
	switch {
	case p.Disabled:
		return nil
	case p.Value < 0 && p.Fixed:
		return linux.EINVAL
	case p.Value < 0:
		return r.control.SetTxPower(r.wiphy.MaxPower)
	}
	return r.control.SetTxPower(dot11.DBm(min(p.Value, int32(r.wiphy.MaxPower))))
}

func (r *request) getTxPower() error {
	if r.value.param().Flags&notPlainDBm != 0 {
		return linux.EINVAL
	}
	return answer(r, param{Value: int32(r.iface.TxPower), Fixed: true, Disabled: r.control.Switch().Blocked()})
}

func (r *request) setPowerSave() error {
	const allFrames, modeMask, timeout = 0x0300, 0x0f00, 0x2000
	p := r.value.param()
	switch mode := p.Flags & modeMask; {
	case r.iface.Type != cfg80211.Station:
		return linux.EINVAL
	case p.Disabled:
	case mode != 0 && mode != allFrames && mode != modeMask, p.Flags&^(modeMask|timeout) != 0:
		return linux.EINVAL
	case p.Flags&timeout != 0:
		return linux.EOPNOTSUPP
	}
	return r.control.SetPowerSave(!p.Disabled)
}

func (r *request) getPowerSave() error {
	p := r.value.param()
	p.Disabled = !r.iface.PowerSave
	return answer(r, p)
}
