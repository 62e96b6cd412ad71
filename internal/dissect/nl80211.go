package dissect

import (
	"encoding/binary"
	"fmt"
	"strings"
	"sync"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlnames"
)

// The kinds of payload that recur in linux/nl80211.h.
var (
	asBytes    = attribute{value: hexBytes}
	asText     = attribute{value: cString}
	asMAC      = attribute{value: mac}
	asSSID     = attribute{value: ssid}
	asElements = attribute{fields: elements}
	asFrame    = attribute{fields: frameInKernel}
	asTypeSet  = attribute{fields: func(r *reader) string {
		return count(len(attributes(r, schema{names: nlnames.InterfaceTypes})), "type")
	}}
)

// Those that take building are functions, so that the program does not build them as it starts.

func asCiphers() attribute {
	return attribute{value: each(4, ciphers.suite(binary.NativeEndian))}
}

func asCapability() attribute { return number(capabilities) }
func asMHz() attribute        { return number(unit("MHz")) }
func asKHz() attribute        { return number(unit("kHz")) }
func asMillis() attribute     { return number(unit("ms")) }

func asMBm() attribute {
	return number(func(v uint64) string { return fmt.Sprintf("%d dBm", int32(v)/100) })
}

func asDBm() attribute {
	return number(func(v uint64) string { return fmt.Sprintf("%d dBm", int32(v)) })
}

func asDBmByte() attribute {
	return number(func(v uint64) string { return fmt.Sprintf("%d dBm", int8(v)) })
}

func asBitRate() attribute {
	return number(func(v uint64) string { return fmt.Sprintf("%g Mbit/s", float64(v)/10) })
}

func asFrameType() attribute {
	return number(func(v uint64) string { return frame.Kind(v).String() })
}

func asKey() attribute {
	return nested(schema{names: nlnames.KeyAttributes, kinds: map[uint16]attribute{
		linux.NL80211_KEY_DATA: asBytes, linux.NL80211_KEY_CIPHER: asCiphers(), linux.NL80211_KEY_SEQ: asBytes,
		linux.NL80211_KEY_TYPE:          enum(nlnames.KeyTypes),
		linux.NL80211_KEY_DEFAULT_TYPES: nested(schema{names: nlnames.Enum{1: "UNICAST", "MULTICAST"}}),
	}})
}

func asBSS() attribute {
	return nested(schema{names: nlnames.BSSAttributes, kinds: map[uint16]attribute{
		linux.NL80211_BSS_BSSID: asMAC, linux.NL80211_BSS_PARENT_BSSID: asMAC, linux.NL80211_BSS_FREQUENCY: asMHz(),
		linux.NL80211_BSS_CAPABILITY: asCapability(), linux.NL80211_BSS_SIGNAL_MBM: asMBm(), linux.NL80211_BSS_SEEN_MS_AGO: asMillis(),
		linux.NL80211_BSS_INFORMATION_ELEMENTS: asElements, linux.NL80211_BSS_BEACON_IES: asElements,
		linux.NL80211_BSS_STATUS: enum(nlnames.BSSStatuses), linux.NL80211_BSS_BEACON_INTERVAL: number(unit("TU")),
	}})
}

func asRate() attribute {
	return nested(schema{names: nlnames.RateAttributes, kinds: map[uint16]attribute{
		linux.NL80211_RATE_INFO_BITRATE: asBitRate(), linux.NL80211_RATE_INFO_BITRATE32: asBitRate(),
	}})
}

func asStation() attribute {
	return nested(schema{names: nlnames.StationAttributes, kinds: map[uint16]attribute{
		linux.NL80211_STA_INFO_INACTIVE_TIME: asMillis(), linux.NL80211_STA_INFO_CONNECTED_TIME: number(unit("s")),
		linux.NL80211_STA_INFO_SIGNAL: asDBmByte(), linux.NL80211_STA_INFO_SIGNAL_AVG: asDBmByte(),
		linux.NL80211_STA_INFO_BEACON_SIGNAL_AVG: asDBmByte(), linux.NL80211_STA_INFO_STA_FLAGS: {value: stationFlags},
		linux.NL80211_STA_INFO_TX_BITRATE: asRate(), linux.NL80211_STA_INFO_RX_BITRATE: asRate(),
	}})
}

func asBand() attribute {
	return nested(schema{names: nlnames.BandAttributes, kinds: map[uint16]attribute{
		linux.NL80211_BAND_ATTR_FREQS: listOf(nested(schema{names: nlnames.FrequencyAttributes, kinds: map[uint16]attribute{
			linux.NL80211_FREQUENCY_ATTR_FREQ: asMHz(), linux.NL80211_FREQUENCY_ATTR_MAX_TX_POWER: asMBm(),
			linux.NL80211_FREQUENCY_ATTR_DFS_STATE: enum(nlnames.Enum{"USABLE", "UNAVAILABLE", "AVAILABLE"}),
			linux.NL80211_FREQUENCY_ATTR_DFS_TIME:  asMillis(), linux.NL80211_FREQUENCY_ATTR_DFS_CAC_TIME: asMillis(),
		}})),
		linux.NL80211_BAND_ATTR_RATES: listOf(nested(schema{names: nlnames.BitrateAttributes, kinds: map[uint16]attribute{
			linux.NL80211_BITRATE_ATTR_RATE: asBitRate(),
		}})),
		linux.NL80211_BAND_ATTR_HT_CAPA:     number(masks(frame.HTCapabilitiesLayout.Info.Bits).flags),
		linux.NL80211_BAND_ATTR_HT_MCS_SET:  {value: htRates},
		linux.NL80211_BAND_ATTR_VHT_CAPA:    number(masks(frame.VHTCapabilitiesLayout.Info.Bits).flags),
		linux.NL80211_BAND_ATTR_VHT_MCS_SET: {fields: vhtRates},
		linux.NL80211_BAND_ATTR_IFTYPE_DATA: listOf(nested(schema{
			names: nlnames.Enum{
				1: "IFTYPES", "HE_CAP_MAC", "HE_CAP_PHY", "HE_CAP_MCS_SET", "HE_CAP_PPE", "HE_6GHZ_CAPA",
			},
			kinds: map[uint16]attribute{linux.NL80211_BAND_IFTYPE_ATTR_IFTYPES: asTypeSet}, other: asBytes,
		})),
	}})
}

func asRule() attribute {
	return nested(schema{
		names: nlnames.Enum{1: "FLAGS", "FREQ_RANGE_START", "FREQ_RANGE_END", "FREQ_RANGE_MAX_BW", "MAX_ANT_GAIN", "MAX_EIRP", "DFS_CAC_TIME"},
		kinds: map[uint16]attribute{
			linux.NL80211_ATTR_REG_RULE_FLAGS: number(bits(nlnames.RegRuleFlags).flags), linux.NL80211_ATTR_POWER_RULE_MAX_EIRP: asMBm(),
			linux.NL80211_ATTR_FREQ_RANGE_START: asKHz(), linux.NL80211_ATTR_FREQ_RANGE_END: asKHz(), linux.NL80211_ATTR_FREQ_RANGE_MAX_BW: asKHz(),
		},
	})
}

// asSwitchBeacon is the beacon that announces a channel switch.
func asSwitchBeacon() attribute {
	return nested(schema{names: nlnames.Attributes, kinds: map[uint16]attribute{
		linux.NL80211_ATTR_BEACON_HEAD: asFrame, linux.NL80211_ATTR_BEACON_TAIL: asElements,
		linux.NL80211_ATTR_IE: asElements, linux.NL80211_ATTR_IE_PROBE_RESP: asElements,
		linux.NL80211_ATTR_IE_ASSOC_RESP: asElements, linux.NL80211_ATTR_PROBE_RESP: asFrame,
	}})
}

func asFrameTypes() attribute {
	return nested(schema{names: nlnames.InterfaceTypes, other: listOf(asFrameType())})
}

var nl80211Kinds = sync.OnceValue(func() map[uint16]attribute {
	return map[uint16]attribute{
		linux.NL80211_ATTR_WIPHY_NAME: asText, linux.NL80211_ATTR_IFNAME: asText, linux.NL80211_ATTR_REG_ALPHA2: asText,
		linux.NL80211_ATTR_MAC: asMAC, linux.NL80211_ATTR_MAC_MASK: asMAC, linux.NL80211_ATTR_BSSID: asMAC, linux.NL80211_ATTR_PREV_BSSID: asMAC,
		linux.NL80211_ATTR_SSID: asSSID, linux.NL80211_ATTR_IFTYPE: enum(nlnames.InterfaceTypes), linux.NL80211_ATTR_WDEV: number(hexNumber),
		linux.NL80211_ATTR_WIPHY_FREQ: asMHz(), linux.NL80211_ATTR_CENTER_FREQ1: asMHz(), linux.NL80211_ATTR_CENTER_FREQ2: asMHz(),
		linux.NL80211_ATTR_CHANNEL_WIDTH:        enum(nlnames.ChannelWidths),
		linux.NL80211_ATTR_WIPHY_CHANNEL_TYPE:   enum(nlnames.Enum{"NO_HT", "HT20", "HT40MINUS", "HT40PLUS"}),
		linux.NL80211_ATTR_WIPHY_TX_POWER_LEVEL: asMBm(), linux.NL80211_ATTR_RX_SIGNAL_DBM: asDBm(),

		linux.NL80211_ATTR_HT_CAPABILITY: {fields: htCapabilities}, linux.NL80211_ATTR_HT_CAPABILITY_MASK: asBytes,
		linux.NL80211_ATTR_VHT_CAPABILITY: {fields: vhtCapabilities}, linux.NL80211_ATTR_VHT_CAPABILITY_MASK: asBytes,
		linux.NL80211_ATTR_HE_CAPABILITY: {fields: heCapabilities}, linux.NL80211_ATTR_HE_6GHZ_CAPABILITY: number(hexNumber),
		linux.NL80211_ATTR_OPMODE_NOTIF: number(operatingModeField),
		linux.NL80211_ATTR_CSA_IES:      asSwitchBeacon(), linux.NL80211_ATTR_CH_SWITCH_COUNT: number(unit("beacons")),
		linux.NL80211_ATTR_DFS_REGION: enum(nlnames.Enum{"UNSET", "FCC", "ETSI", "JP"}),
		linux.NL80211_ATTR_RADAR_EVENT: enum(nlnames.Enum{
			"DETECTED", "CAC_FINISHED", "CAC_ABORTED", "NOP_FINISHED", "PRE_CAC_EXPIRED", "CAC_STARTED",
		}),

		linux.NL80211_ATTR_WIPHY_BANDS:       nested(schema{names: nlnames.Enum{"2GHZ", "5GHZ", "60GHZ", "6GHZ", "S1GHZ"}, other: asBand()}),
		linux.NL80211_ATTR_SUPPORTED_IFTYPES: asTypeSet, linux.NL80211_ATTR_SOFTWARE_IFTYPES: asTypeSet,
		linux.NL80211_ATTR_TX_FRAME_TYPES: asFrameTypes(), linux.NL80211_ATTR_RX_FRAME_TYPES: asFrameTypes(),
		linux.NL80211_ATTR_SUPPORTED_COMMANDS: listOf(enum(nlnames.Commands)),
		linux.NL80211_ATTR_FEATURE_FLAGS:      number(bits(nlnames.Features).flags),
		linux.NL80211_ATTR_EXT_FEATURES:       {value: extendedFeatures},
		linux.NL80211_ATTR_EXT_CAPA:           asBytes, linux.NL80211_ATTR_EXT_CAPA_MASK: asBytes,

		linux.NL80211_ATTR_REG_RULES: listOf(asRule()), linux.NL80211_ATTR_REG_INITIATOR: enum(nlnames.RegInitiators),
		linux.NL80211_ATTR_REG_TYPE: enum(nlnames.RegTypes),

		linux.NL80211_ATTR_SCAN_SSIDS: listOf(asSSID), linux.NL80211_ATTR_SCAN_FREQUENCIES: listOf(asMHz()),
		linux.NL80211_ATTR_SCAN_FLAGS: number(bits(nlnames.ScanFlags).flags), linux.NL80211_ATTR_BSS: asBSS(),
		linux.NL80211_ATTR_SCHED_SCAN_PLANS: listOf(nested(schema{names: nlnames.PlanAttributes})),
		linux.NL80211_ATTR_SCHED_SCAN_MATCH: listOf(nested(schema{names: nlnames.MatchAttributes, kinds: map[uint16]attribute{
			linux.NL80211_SCHED_SCAN_MATCH_ATTR_SSID: asSSID, linux.NL80211_SCHED_SCAN_MATCH_ATTR_RSSI: asDBm(),
		}})),
		linux.NL80211_ATTR_SURVEY_INFO: nested(schema{names: nlnames.SurveyAttributes, kinds: map[uint16]attribute{
			linux.NL80211_SURVEY_INFO_FREQUENCY: asMHz(), linux.NL80211_SURVEY_INFO_NOISE: asDBmByte(),
			linux.NL80211_SURVEY_INFO_TIME: asMillis(), linux.NL80211_SURVEY_INFO_TIME_BUSY: asMillis(),
		}}),

		linux.NL80211_ATTR_IE: asElements, linux.NL80211_ATTR_REQ_IE: asElements, linux.NL80211_ATTR_RESP_IE: asElements,
		linux.NL80211_ATTR_IE_PROBE_RESP: asElements, linux.NL80211_ATTR_IE_ASSOC_RESP: asElements, linux.NL80211_ATTR_BEACON_TAIL: asElements,
		linux.NL80211_ATTR_FRAME: asFrame, linux.NL80211_ATTR_BEACON_HEAD: asFrame, linux.NL80211_ATTR_PROBE_RESP: asFrame,
		linux.NL80211_ATTR_FRAME_TYPE: asFrameType(), linux.NL80211_ATTR_FRAME_MATCH: asBytes,
		linux.NL80211_ATTR_HIDDEN_SSID: enum(nlnames.Enum{"NOT_IN_USE", "ZERO_LEN", "ZERO_CONTENTS"}),

		linux.NL80211_ATTR_KEY_TYPE:    enum(nlnames.KeyTypes),
		linux.NL80211_ATTR_AUTH_TYPE:   enum(nlnames.AuthTypes),
		linux.NL80211_ATTR_AUTH_DATA:   {fields: func(r *reader) string { return authentication(r, dot11.AuthSAE) }},
		linux.NL80211_ATTR_STATUS_CODE: number(statuses.numbered), linux.NL80211_ATTR_REASON_CODE: number(reasons.numbered),
		linux.NL80211_ATTR_USE_MFP:       enum(nlnames.Enum{"NO", "REQUIRED", "OPTIONAL"}),
		linux.NL80211_ATTR_CIPHER_SUITES: asCiphers(), linux.NL80211_ATTR_CIPHER_SUITES_PAIRWISE: asCiphers(), linux.NL80211_ATTR_CIPHER_SUITE_GROUP: asCiphers(),
		linux.NL80211_ATTR_AKM_SUITES:             {value: each(4, akms.suite(binary.NativeEndian))},
		linux.NL80211_ATTR_CONTROL_PORT_ETHERTYPE: number(etherType),

		linux.NL80211_ATTR_KEY: asKey(), linux.NL80211_ATTR_KEYS: listOf(asKey()), linux.NL80211_ATTR_KEY_CIPHER: asCiphers(),
		linux.NL80211_ATTR_KEY_DATA: asBytes, linux.NL80211_ATTR_KEY_SEQ: asBytes, linux.NL80211_ATTR_SAE_PASSWORD: {value: text},

		linux.NL80211_ATTR_STA_INFO: asStation(), linux.NL80211_ATTR_STA_FLAGS2: {value: stationFlags}, linux.NL80211_ATTR_STA_CAPABILITY: asCapability(),
		linux.NL80211_ATTR_STA_SUPPORTED_RATES: {value: rates}, linux.NL80211_ATTR_BSS_BASIC_RATES: {value: rates},
		linux.NL80211_ATTR_STA_EXT_CAPABILITY: asBytes,
		linux.NL80211_ATTR_TDLS_OPERATION:     asTDLSOperation(), linux.NL80211_ATTR_MCAST_RATE: asBitRate(),

		linux.NL80211_ATTR_MESH_ID: asSSID, linux.NL80211_ATTR_MESH_SETUP: asMeshSetup(),
		linux.NL80211_ATTR_MESH_CONFIG: asMeshConfig(), linux.NL80211_ATTR_MPATH_NEXT_HOP: asMAC,
		linux.NL80211_ATTR_MPATH_INFO: asMeshPath(), linux.NL80211_ATTR_STA_PLINK_STATE: asPlinkState(),
		linux.NL80211_ATTR_LOCAL_MESH_POWER_MODE: asPowerMode(),
		linux.NL80211_ATTR_CQM: nested(schema{names: nlnames.CQMAttributes, kinds: map[uint16]attribute{
			linux.NL80211_ATTR_CQM_RSSI_THOLD: asDBm(), linux.NL80211_ATTR_CQM_RSSI_LEVEL: asDBm(),
			linux.NL80211_ATTR_CQM_RSSI_THRESHOLD_EVENT: enum(nlnames.Enum{"LOW", "HIGH", "BEACON_LOSS"}),
		}}),
	}
})

// nl80211Attributes returns the schema of a command: what NL80211_ATTR_FRAME holds depends on it.
func nl80211Attributes(command uint8) schema {
	s := schema{names: nlnames.Attributes, kinds: nl80211Kinds()}
	var frame decoder
	switch command {
	case linux.NL80211_CMD_CONTROL_PORT_FRAME:
		frame = eapol
	case linux.NL80211_CMD_CONTROL_PORT_FRAME_TX_STATUS, linux.NL80211_CMD_PROBE_MESH_LINK:
		frame = ethernet
	default:
		return s
	}
	s.kinds = map[uint16]attribute{linux.NL80211_ATTR_FRAME: {fields: frame}}
	for _, id := range []uint16{linux.NL80211_ATTR_MAC, linux.NL80211_ATTR_WDEV, linux.NL80211_ATTR_CONTROL_PORT_ETHERTYPE} {
		s.kinds[id] = nl80211Kinds()[id]
	}
	return s
}

// stationFlags shows struct nl80211_sta_flag_update, like "+AUTHORIZED -MFP".
func stationFlags(b []byte) string {
	if len(b) != 8 {
		return hexBytes(b)
	}
	mask, set := binary.NativeEndian.Uint32(b), binary.NativeEndian.Uint32(b[4:])
	var words []string
	for bit, name := range nlnames.StationFlags {
		if name != "" && mask>>bit&1 != 0 {
			words = append(words, string("-+"[set>>bit&1])+name)
		}
	}
	return strings.Join(words, " ")
}

func extendedFeatures(b []byte) string {
	var words []string
	for bit := range 8 * len(b) {
		if b[bit/8]>>(bit%8)&1 != 0 {
			words = append(words, nlnames.ExtFeatures.Name(uint32(bit)))
		}
	}
	return strings.Join(words, ", ")
}
