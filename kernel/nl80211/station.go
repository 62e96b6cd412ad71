package nl80211

import (
	"time"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/netdev"
)

const (
	// legacyFlags are those that NL80211_ATTR_STA_FLAGS sets or clears.
	legacyFlags = cfg80211.Authorized | cfg80211.ShortPreamble | cfg80211.WME | cfg80211.MFP
	knownFlags  = legacyFlags | cfg80211.Authenticated | cfg80211.Associated
)

func (f *family) stationHeader(index netdev.Index, peer dot11.MAC) *nlattr.Builder {
	return nlattr.New().U32(unix.NL80211_ATTR_IFINDEX, uint32(index)).MAC(unix.NL80211_ATTR_MAC, peer).
		U32(unix.NL80211_ATTR_GENERATION, f.generation)
}

// sendStation is nl80211_send_station.
func (r *request) sendStation(s cfg80211.StationInfo) {
	b := r.stationHeader(r.iface.Index, s.Addr)
	r.reply(unix.NL80211_CMD_NEW_STATION, b.Nest(unix.NL80211_ATTR_STA_INFO, func() {
		b.U32(unix.NL80211_STA_INFO_CONNECTED_TIME, uint32(s.Connected/time.Second)).
			U32(unix.NL80211_STA_INFO_INACTIVE_TIME, uint32(s.Inactive.Milliseconds())).
			U32(unix.NL80211_STA_INFO_RX_BYTES, uint32(s.RxBytes)).U32(unix.NL80211_STA_INFO_TX_BYTES, uint32(s.TxBytes)).
			U64(unix.NL80211_STA_INFO_RX_BYTES64, s.RxBytes).U64(unix.NL80211_STA_INFO_TX_BYTES64, s.TxBytes)
		putSignal(b, unix.NL80211_STA_INFO_SIGNAL, s.Signal)
		putSignal(b, unix.NL80211_STA_INFO_SIGNAL_AVG, s.SignalAvg)
		putRate(b, unix.NL80211_STA_INFO_TX_BITRATE, s.TxRate)
		putRate(b, unix.NL80211_STA_INFO_RX_BITRATE, s.RxRate)
		b.U32(unix.NL80211_STA_INFO_RX_PACKETS, s.RxPackets).U32(unix.NL80211_STA_INFO_TX_PACKETS, s.TxPackets).
			U32(unix.NL80211_STA_INFO_TX_RETRIES, s.TxRetries).U32(unix.NL80211_STA_INFO_TX_FAILED, s.TxFailed)
		if r.iface.Type == cfg80211.Station {
			b.U32(unix.NL80211_STA_INFO_BEACON_LOSS, s.BeaconLoss).U64(unix.NL80211_STA_INFO_BEACON_RX, s.Beacons)
			putSignal(b, unix.NL80211_STA_INFO_BEACON_SIGNAL_AVG, s.BeaconSignalAvg)
			putBSSParams(b, s.BSS)
		}
		nlattr.Array(b, unix.NL80211_STA_INFO_STA_FLAGS, knownFlags, s.Flags)
	}))
}

func putSignal(b *nlattr.Builder, attr uint16, signal dot11.DBm) {
	if signal != 0 {
		b.U8(attr, uint8(signal))
	}
}

func putBSSParams(b *nlattr.Builder, p cfg80211.StationBSS) {
	if p.BeaconInterval == 0 {
		return
	}
	b.Nest(unix.NL80211_STA_INFO_BSS_PARAM, func() {
		b.Flag(unix.NL80211_STA_BSS_PARAM_SHORT_PREAMBLE, p.ShortPreamble).Flag(unix.NL80211_STA_BSS_PARAM_SHORT_SLOT_TIME, p.ShortSlotTime).
			U8(unix.NL80211_STA_BSS_PARAM_DTIM_PERIOD, p.DTIMPeriod).U16(unix.NL80211_STA_BSS_PARAM_BEACON_INTERVAL, p.BeaconInterval)
	})
}

func putRate(b *nlattr.Builder, attr uint16, rate cfg80211.RateInfo) {
	if rate.Rate == 0 {
		return
	}
	b.Nest(attr, func() {
		b.U32(unix.NL80211_RATE_INFO_BITRATE32, uint32(rate.Rate)).U16(unix.NL80211_RATE_INFO_BITRATE, uint16(rate.Rate))
		if rate.HT {
			b.U8(unix.NL80211_RATE_INFO_MCS, rate.MCS)
		}
	})
}

func getStation(r *request) error {
	if !r.Has(unix.NL80211_ATTR_MAC) {
		return unix.EINVAL
	}
	peer := r.MAC(unix.NL80211_ATTR_MAC)
	for _, s := range r.control.Stations() {
		if s.Addr == peer {
			r.sendStation(s)
			return nil
		}
	}
	return unix.ENOENT
}

func dumpStations(r *request) error {
	for _, s := range r.control.Stations() {
		r.sendStation(s)
	}
	return nil
}

func (r *request) stationParams() (cfg80211.StationParams, error) {
	p := cfg80211.StationParams{
		Addr: r.MAC(unix.NL80211_ATTR_MAC), AID: r.U16(unix.NL80211_ATTR_STA_AID),
		Rates: r.Bytes(unix.NL80211_ATTR_STA_SUPPORTED_RATES), HT: r.Has(unix.NL80211_ATTR_HT_CAPABILITY),
	}
	if update := nlattr.Values[cfg80211.StationFlags](r.Bytes(unix.NL80211_ATTR_STA_FLAGS2)); len(update) >= 2 {
		p.Mask, p.Set = update[0], update[0]&update[1]
	} else if r.Has(unix.NL80211_ATTR_STA_FLAGS) {
		p.Mask = legacyFlags
		if r.iface.Type == cfg80211.Station {
			p.Mask = cfg80211.Authorized
		}
		for a := range r.Nested(unix.NL80211_ATTR_STA_FLAGS).All() {
			p.Set |= 1 << a.Type
		}
	}
	switch {
	case !r.Has(unix.NL80211_ATTR_MAC), p.Set&^knownFlags != 0:
		return p, unix.EINVAL
	case r.Has(unix.NL80211_ATTR_STA_VLAN) && r.U32(unix.NL80211_ATTR_STA_VLAN) != uint32(r.iface.Index):
		return p, invalid("a station cannot move to another interface")
	}
	p.Mask &= knownFlags
	return p, nil
}

func newStation(r *request) error {
	params, err := r.stationParams()
	switch {
	case err != nil:
		return err
	case !r.hasAll(unix.NL80211_ATTR_STA_LISTEN_INTERVAL, unix.NL80211_ATTR_STA_SUPPORTED_RATES, unix.NL80211_ATTR_STA_AID):
		return unix.EINVAL
	}
	return r.control.AddStation(params)
}

func setStation(r *request) error {
	params, err := r.stationParams()
	if err != nil {
		return err
	}
	return r.control.ChangeStation(params)
}

func delStation(r *request) error {
	if !r.Has(unix.NL80211_ATTR_MAC) {
		return r.control.DelStation(dot11.Broadcast())
	}
	return r.control.DelStation(r.MAC(unix.NL80211_ATTR_MAC))
}

func probeClient(r *request) error {
	if !r.Has(unix.NL80211_ATTR_MAC) {
		return unix.EINVAL
	}
	cookie, err := r.control.ProbeClient(r.MAC(unix.NL80211_ATTR_MAC))
	if err == nil {
		r.reply(unix.NL80211_CMD_PROBE_CLIENT, nlattr.New().U64(unix.NL80211_ATTR_COOKIE, uint64(cookie)))
	}
	return err
}
