package nl80211

import (
	"encoding/binary"

	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/netdev"
)

func putInterface(b *nlattr.Builder, index netdev.Index, id cfg80211.WdevID) {
	if index != 0 {
		b.U32(linux.NL80211_ATTR_IFINDEX, uint32(index))
	}
	b.U64(linux.NL80211_ATTR_WDEV, uint64(id))
}

// putDetails adds what follows the radio and the interface.
func putDetails(b *nlattr.Builder, event cfg80211.Event) {
	switch e := event.(type) {
	case cfg80211.ScanChanged:
		if e.Request != nil {
			putScanRequest(b, e.Request)
		}
	case cfg80211.MLMEFrame:
		b.Bytes(linux.NL80211_ATTR_FRAME, e.Frame).Optional(linux.NL80211_ATTR_REQ_IE, e.RequestIEs)
		if e.Step == cfg80211.Assoc { // wpa_supplicant's admission control waits to hear that no category uses U-APSD
			b.Nest(linux.NL80211_ATTR_STA_WME, func() { b.U8(linux.NL80211_STA_WME_UAPSD_QUEUES, 0) })
		}
	case cfg80211.MLMETimeout:
		b.Flag(linux.NL80211_ATTR_TIMED_OUT, true).MAC(linux.NL80211_ATTR_MAC, e.BSSID)
	case cfg80211.ConnectResult:
		if !e.BSSID.IsZero() {
			b.MAC(linux.NL80211_ATTR_MAC, e.BSSID)
		}
		b.U16(linux.NL80211_ATTR_STATUS_CODE, uint16(e.Status))
		if e.Timeout != cfg80211.NoTimeout {
			b.Flag(linux.NL80211_ATTR_TIMED_OUT, true).U32(linux.NL80211_ATTR_TIMEOUT_REASON, uint32(e.Timeout))
		}
		b.Optional(linux.NL80211_ATTR_REQ_IE, e.RequestIEs).Optional(linux.NL80211_ATTR_RESP_IE, e.ResponseIEs)
	case cfg80211.Disconnected:
		b.U16(linux.NL80211_ATTR_REASON_CODE, uint16(e.Reason)).Flag(linux.NL80211_ATTR_DISCONNECTED_BY_AP, e.ByAP)
	case cfg80211.FrameReceived:
		b.U32(linux.NL80211_ATTR_WIPHY_FREQ, uint32(e.Freq)).U32(linux.NL80211_ATTR_RX_SIGNAL_DBM, uint32(e.Signal)).
			Bytes(linux.NL80211_ATTR_FRAME, e.Frame)
	case cfg80211.ControlPortReceived:
		b.MAC(linux.NL80211_ATTR_MAC, e.Peer).U16(linux.NL80211_ATTR_CONTROL_PORT_ETHERTYPE, e.EtherType).
			Flag(linux.NL80211_ATTR_CONTROL_PORT_NO_ENCRYPT, e.Unencrypted).Bytes(linux.NL80211_ATTR_FRAME, e.Payload)
	case cfg80211.MeshCandidate:
		putMeshCandidate(b, e)
	case cfg80211.IBSSJoined:
		b.MAC(linux.NL80211_ATTR_MAC, e.BSSID)
	case cfg80211.TDLSTeardownNeeded:
		putTeardownNeeded(b, e)
	case cfg80211.SpuriousFrame:
		b.MAC(linux.NL80211_ATTR_MAC, e.Peer)
	case cfg80211.TxStatus:
		b.Bytes(linux.NL80211_ATTR_FRAME, e.Frame).U64(linux.NL80211_ATTR_COOKIE, uint64(e.Cookie)).
			Flag(linux.NL80211_ATTR_ACK, e.Acked)
	case cfg80211.ProbeResult:
		b.MAC(linux.NL80211_ATTR_MAC, e.Peer).U64(linux.NL80211_ATTR_COOKIE, uint64(e.Cookie)).
			Flag(linux.NL80211_ATTR_ACK, e.Acked)
	case cfg80211.SignalCrossed:
		b.Nest(linux.NL80211_ATTR_CQM, func() {
			b.U32(linux.NL80211_ATTR_CQM_RSSI_THRESHOLD_EVENT,
				bitIf(!e.Low, linux.NL80211_CQM_RSSI_THRESHOLD_EVENT_HIGH)).
				U32(linux.NL80211_ATTR_CQM_RSSI_LEVEL, uint32(e.Level))
		})
	case cfg80211.BeaconsLost:
		b.Nest(linux.NL80211_ATTR_CQM, func() { b.Flag(linux.NL80211_ATTR_CQM_BEACON_LOSS_EVENT, true) })
	case cfg80211.PacketsLost:
		b.MAC(linux.NL80211_ATTR_MAC, e.Peer).
			Nest(linux.NL80211_ATTR_CQM, func() { b.U32(linux.NL80211_ATTR_CQM_PKT_LOSS_EVENT, e.Count) })
	case cfg80211.VendorEvent:
		putVendorEvent(b, e)
	case cfg80211.OpModeChanged:
		putOpMode(b, e)
	case cfg80211.MichaelFailure:
		b.MAC(linux.NL80211_ATTR_MAC, e.Peer).
			U32(linux.NL80211_ATTR_KEY_TYPE, bitIf(e.Pairwise, linux.NL80211_KEYTYPE_PAIRWISE)).
			U8(linux.NL80211_ATTR_KEY_IDX, uint8(e.Index)).
			Bytes(linux.NL80211_ATTR_KEY_SEQ, binary.LittleEndian.AppendUint64(nil, e.Sequence)[:sequenceLen])
	default:
		putChannelDetails(b, event)
	}
}

func putOpMode(b *nlattr.Builder, e cfg80211.OpModeChanged) {
	b.MAC(linux.NL80211_ATTR_MAC, e.Peer)
	if e.SMPS != nil {
		b.U8(linux.NL80211_ATTR_SMPS_MODE, uint8(*e.SMPS))
	}
	if e.Width != nil {
		b.U32(linux.NL80211_ATTR_CHANNEL_WIDTH, widths[*e.Width])
	}
	if e.Streams != 0 {
		b.U8(linux.NL80211_ATTR_NSS, e.Streams)
	}
}

// putChannelDetails is putDetails for the events about channels.
func putChannelDetails(b *nlattr.Builder, event cfg80211.Event) {
	switch e := event.(type) {
	case cfg80211.BeaconHint:
		b.Nest(linux.NL80211_ATTR_FREQ_BEFORE, func() { putFrequency(b, e.Before) }).
			Nest(linux.NL80211_ATTR_FREQ_AFTER, func() { putFrequency(b, e.After) })
	case cfg80211.RadarEvent:
		putChannel(b.U32(linux.NL80211_ATTR_RADAR_EVENT, uint32(e.Kind)), e.Channel)
	case cfg80211.ChannelSwitched:
		putChannel(b, e.Channel)
		if e.Pending {
			b.U32(linux.NL80211_ATTR_CH_SWITCH_COUNT, uint32(e.Count)).
				Flag(linux.NL80211_ATTR_CH_SWITCH_BLOCK_TX, e.Quiet)
		}
	case cfg80211.StayChanged:
		b.U32(linux.NL80211_ATTR_WIPHY_FREQ, uint32(e.Freq)).
			U32(linux.NL80211_ATTR_WIPHY_CHANNEL_TYPE, linux.NL80211_CHAN_NO_HT).
			U64(linux.NL80211_ATTR_COOKIE, uint64(e.Cookie))
		if !e.Ended {
			b.U32(linux.NL80211_ATTR_DURATION, uint32(e.Duration.Milliseconds()))
		}
	}
}
