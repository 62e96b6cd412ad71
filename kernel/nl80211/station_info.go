package nl80211

import (
	"math"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/netdev"
)

func (f *family) stationHeader(index netdev.Index, peer dot11.MAC) *nlattr.Builder {
	const usualLen = 448 // with the statistics that follow
	return nlattr.NewSized(usualLen).U32(linux.NL80211_ATTR_IFINDEX, uint32(index)).MAC(linux.NL80211_ATTR_MAC, peer).
		U32(linux.NL80211_ATTR_GENERATION, f.generation)
}

// sendStation is nl80211_send_station.
func (r *request) sendStation(s cfg80211.StationInfo) {
	b := r.stationHeader(r.iface.Index, s.Addr)
	r.reply(linux.NL80211_CMD_NEW_STATION, b.Nest(linux.NL80211_ATTR_STA_INFO, func() {
		b.U32(linux.NL80211_STA_INFO_CONNECTED_TIME, uint32(s.Connected/time.Second)).
			U32(linux.NL80211_STA_INFO_INACTIVE_TIME, uint32(s.Inactive.Milliseconds())).
			U32(linux.NL80211_STA_INFO_RX_BYTES, uint32(s.RxBytes)).
			U32(linux.NL80211_STA_INFO_TX_BYTES, uint32(s.TxBytes)).
			U64(linux.NL80211_STA_INFO_RX_BYTES64, s.RxBytes).U64(linux.NL80211_STA_INFO_TX_BYTES64, s.TxBytes)
		if s.AssociatedAt != 0 {
			b.U64(linux.NL80211_STA_INFO_ASSOC_AT_BOOTTIME, uint64(r.bus.BootOffset+s.AssociatedAt))
		}
		putSignal(b, linux.NL80211_STA_INFO_SIGNAL, s.Signal)
		putSignal(b, linux.NL80211_STA_INFO_SIGNAL_AVG, s.SignalAvg)
		putRate(b, linux.NL80211_STA_INFO_TX_BITRATE, s.TxRate)
		putRate(b, linux.NL80211_STA_INFO_RX_BITRATE, s.RxRate)
		b.U32(linux.NL80211_STA_INFO_RX_PACKETS, s.RxPackets).U32(linux.NL80211_STA_INFO_TX_PACKETS, s.TxPackets).
			U32(linux.NL80211_STA_INFO_TX_RETRIES, s.TxRetries).U32(linux.NL80211_STA_INFO_TX_FAILED, s.TxFailed)
		b.U64(linux.NL80211_STA_INFO_RX_DROP_MISC, s.RxDropped)
		if r.iface.Type.Role() == cfg80211.Station {
			b.U32(linux.NL80211_STA_INFO_BEACON_LOSS, s.BeaconLoss).U64(linux.NL80211_STA_INFO_BEACON_RX, s.Beacons)
			putSignal(b, linux.NL80211_STA_INFO_BEACON_SIGNAL_AVG, s.BeaconSignalAvg)
		}
		putMeshLink(b, s.Mesh)
		putBSSParams(b, s.BSS)
		nlattr.Array(b, linux.NL80211_STA_INFO_STA_FLAGS, knownFlags|cfg80211.TDLSPeer, s.Flags)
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
	b.Nest(linux.NL80211_STA_INFO_BSS_PARAM, func() {
		b.Flag(linux.NL80211_STA_BSS_PARAM_CTS_PROT, p.CTSProtection).
			Flag(linux.NL80211_STA_BSS_PARAM_SHORT_PREAMBLE, p.ShortPreamble).
			Flag(linux.NL80211_STA_BSS_PARAM_SHORT_SLOT_TIME, p.ShortSlotTime).
			U8(linux.NL80211_STA_BSS_PARAM_DTIM_PERIOD, p.DTIMPeriod).
			U16(linux.NL80211_STA_BSS_PARAM_BEACON_INTERVAL, p.BeaconInterval)
	})
}

func putRate(b *nlattr.Builder, attr uint16, rate cfg80211.RateInfo) {
	if rate.Rate == 0 {
		return
	}
	b.Nest(attr, func() {
		b.U32(linux.NL80211_RATE_INFO_BITRATE32, uint32(rate.Rate))
		if rate.Rate <= math.MaxUint16 {
			b.U16(linux.NL80211_RATE_INFO_BITRATE, uint16(rate.Rate))
		}
		b.Flag(linux.NL80211_RATE_INFO_40_MHZ_WIDTH, rate.Width == dot11.Width40).
			Flag(linux.NL80211_RATE_INFO_80_MHZ_WIDTH, rate.Width == dot11.Width80).
			Flag(linux.NL80211_RATE_INFO_160_MHZ_WIDTH, rate.Width >= dot11.Width160).
			Flag(linux.NL80211_RATE_INFO_SHORT_GI, rate.ShortGI)
		switch {
		case rate.HT:
			b.U8(linux.NL80211_RATE_INFO_MCS, rate.MCS)
		case rate.VHT:
			b.U8(linux.NL80211_RATE_INFO_VHT_MCS, rate.MCS).U8(linux.NL80211_RATE_INFO_VHT_NSS, rate.Streams)
		case rate.HE:
			b.U8(linux.NL80211_RATE_INFO_HE_MCS, rate.MCS).U8(linux.NL80211_RATE_INFO_HE_NSS, rate.Streams).
				U8(linux.NL80211_RATE_INFO_HE_GI, linux.NL80211_RATE_INFO_HE_GI_0_8).U8(linux.NL80211_RATE_INFO_HE_DCM, 0)
		}
	})
}

func getStation(r *request) error {
	if !r.Has(linux.NL80211_ATTR_MAC) {
		return linux.EINVAL
	}
	peer := r.MAC(linux.NL80211_ATTR_MAC)
	for _, s := range r.control.Stations() {
		if s.Addr == peer {
			r.sendStation(s)
			return nil
		}
	}
	return linux.ENOENT
}

func dumpStations(r *request) error {
	for _, s := range r.control.Stations() {
		if !s.VLAN { // that has a dump of its own
			r.sendStation(s)
		}
	}
	return nil
}
