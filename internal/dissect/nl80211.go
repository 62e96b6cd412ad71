package dissect

import (
	"encoding/binary"
	"fmt"
	"strings"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/nlnames"
)

// The kinds of payload that recur in linux/nl80211.h.
var (
	asBytes      = attribute{value: hexBytes}
	asText       = attribute{value: cString}
	asMAC        = attribute{value: mac}
	asSSID       = attribute{value: ssid}
	asElements   = attribute{fields: elements}
	asFrame      = attribute{fields: frameInKernel}
	asCiphers    = attribute{value: each(4, ciphers.suite(binary.NativeEndian))}
	asCapability = number(capabilities.flags)
	asMHz        = number(unit("MHz"))
	asKHz        = number(unit("kHz"))
	asMillis     = number(unit("ms"))
	asMBm        = number(func(v uint64) string { return fmt.Sprintf("%d dBm", int32(v)/100) })
	asDBm        = number(func(v uint64) string { return fmt.Sprintf("%d dBm", int32(v)) })
	asDBmByte    = number(func(v uint64) string { return fmt.Sprintf("%d dBm", int8(v)) })
	asBitRate    = number(func(v uint64) string { return fmt.Sprintf("%g Mbit/s", float64(v)/10) })
	asTypeSet    = attribute{fields: func(r *reader) string {
		return count(len(attributes(r, schema{names: nlnames.InterfaceTypes})), "type")
	}}
	asFrameType = number(func(v uint64) string { return frame.Kind(v).String() })

	asKey = nested(schema{names: nlnames.KeyAttributes, kinds: map[uint16]attribute{
		unix.NL80211_KEY_DATA: asBytes, unix.NL80211_KEY_CIPHER: asCiphers, unix.NL80211_KEY_SEQ: asBytes,
		unix.NL80211_KEY_TYPE:          enum(nlnames.KeyTypes),
		unix.NL80211_KEY_DEFAULT_TYPES: nested(schema{names: nlnames.Enum{1: "UNICAST", "MULTICAST"}}),
	}})

	asBSS = nested(schema{names: nlnames.BSSAttributes, kinds: map[uint16]attribute{
		unix.NL80211_BSS_BSSID: asMAC, unix.NL80211_BSS_PARENT_BSSID: asMAC, unix.NL80211_BSS_FREQUENCY: asMHz,
		unix.NL80211_BSS_CAPABILITY: asCapability, unix.NL80211_BSS_SIGNAL_MBM: asMBm, unix.NL80211_BSS_SEEN_MS_AGO: asMillis,
		unix.NL80211_BSS_INFORMATION_ELEMENTS: asElements, unix.NL80211_BSS_BEACON_IES: asElements,
		unix.NL80211_BSS_STATUS: enum(nlnames.BSSStatuses), unix.NL80211_BSS_BEACON_INTERVAL: number(unit("TU")),
	}})

	asRate = nested(schema{names: nlnames.RateAttributes, kinds: map[uint16]attribute{
		unix.NL80211_RATE_INFO_BITRATE: asBitRate, unix.NL80211_RATE_INFO_BITRATE32: asBitRate,
	}})

	asStation = nested(schema{names: nlnames.StationAttributes, kinds: map[uint16]attribute{
		unix.NL80211_STA_INFO_INACTIVE_TIME: asMillis, unix.NL80211_STA_INFO_CONNECTED_TIME: number(unit("s")),
		unix.NL80211_STA_INFO_SIGNAL: asDBmByte, unix.NL80211_STA_INFO_SIGNAL_AVG: asDBmByte,
		unix.NL80211_STA_INFO_BEACON_SIGNAL_AVG: asDBmByte, unix.NL80211_STA_INFO_STA_FLAGS: {value: stationFlags},
		unix.NL80211_STA_INFO_TX_BITRATE: asRate, unix.NL80211_STA_INFO_RX_BITRATE: asRate,
	}})

	asBand = nested(schema{names: nlnames.BandAttributes, kinds: map[uint16]attribute{
		unix.NL80211_BAND_ATTR_FREQS: listOf(nested(schema{names: nlnames.FrequencyAttributes, kinds: map[uint16]attribute{
			unix.NL80211_FREQUENCY_ATTR_FREQ: asMHz, unix.NL80211_FREQUENCY_ATTR_MAX_TX_POWER: asMBm,
			unix.NL80211_FREQUENCY_ATTR_DFS_STATE: enum(nlnames.Enum{"USABLE", "UNAVAILABLE", "AVAILABLE"}),
			unix.NL80211_FREQUENCY_ATTR_DFS_TIME:  asMillis, unix.NL80211_FREQUENCY_ATTR_DFS_CAC_TIME: asMillis,
		}})),
		unix.NL80211_BAND_ATTR_RATES: listOf(nested(schema{names: nlnames.BitrateAttributes, kinds: map[uint16]attribute{
			unix.NL80211_BITRATE_ATTR_RATE: asBitRate,
		}})),
		unix.NL80211_BAND_ATTR_HT_CAPA:     number(htInfo.flags),
		unix.NL80211_BAND_ATTR_HT_MCS_SET:  {value: htRates},
		unix.NL80211_BAND_ATTR_VHT_CAPA:    number(vhtInfo.flags),
		unix.NL80211_BAND_ATTR_VHT_MCS_SET: {fields: vhtRates},
		unix.NL80211_BAND_ATTR_IFTYPE_DATA: listOf(nested(schema{
			names: nlnames.Enum{
				1: "IFTYPES", "HE_CAP_MAC", "HE_CAP_PHY", "HE_CAP_MCS_SET", "HE_CAP_PPE", "HE_6GHZ_CAPA",
			},
			kinds: map[uint16]attribute{unix.NL80211_BAND_IFTYPE_ATTR_IFTYPES: asTypeSet}, other: asBytes,
		})),
	}})

	asRule = nested(schema{
		names: nlnames.Enum{1: "FLAGS", "FREQ_RANGE_START", "FREQ_RANGE_END", "FREQ_RANGE_MAX_BW", "MAX_ANT_GAIN", "MAX_EIRP", "DFS_CAC_TIME"},
		kinds: map[uint16]attribute{
			unix.NL80211_ATTR_REG_RULE_FLAGS: number(bits(nlnames.RegRuleFlags).flags), unix.NL80211_ATTR_POWER_RULE_MAX_EIRP: asMBm,
			unix.NL80211_ATTR_FREQ_RANGE_START: asKHz, unix.NL80211_ATTR_FREQ_RANGE_END: asKHz, unix.NL80211_ATTR_FREQ_RANGE_MAX_BW: asKHz,
		},
	})

	// asSwitchBeacon is the beacon that announces a channel switch.
	asSwitchBeacon = nested(schema{names: nlnames.Attributes, kinds: map[uint16]attribute{
		unix.NL80211_ATTR_BEACON_HEAD: asFrame, unix.NL80211_ATTR_BEACON_TAIL: asElements,
		unix.NL80211_ATTR_IE: asElements, unix.NL80211_ATTR_IE_PROBE_RESP: asElements,
		unix.NL80211_ATTR_IE_ASSOC_RESP: asElements, unix.NL80211_ATTR_PROBE_RESP: asFrame,
	}})

	asFrameTypes = nested(schema{names: nlnames.InterfaceTypes, other: listOf(asFrameType)})
)

var nl80211Kinds = map[uint16]attribute{
	unix.NL80211_ATTR_WIPHY_NAME: asText, unix.NL80211_ATTR_IFNAME: asText, unix.NL80211_ATTR_REG_ALPHA2: asText,
	unix.NL80211_ATTR_MAC: asMAC, unix.NL80211_ATTR_MAC_MASK: asMAC, unix.NL80211_ATTR_BSSID: asMAC, unix.NL80211_ATTR_PREV_BSSID: asMAC,
	unix.NL80211_ATTR_SSID: asSSID, unix.NL80211_ATTR_IFTYPE: enum(nlnames.InterfaceTypes), unix.NL80211_ATTR_WDEV: number(hexNumber),
	unix.NL80211_ATTR_WIPHY_FREQ: asMHz, unix.NL80211_ATTR_CENTER_FREQ1: asMHz, unix.NL80211_ATTR_CENTER_FREQ2: asMHz,
	unix.NL80211_ATTR_CHANNEL_WIDTH:        enum(nlnames.ChannelWidths),
	unix.NL80211_ATTR_WIPHY_CHANNEL_TYPE:   enum(nlnames.Enum{"NO_HT", "HT20", "HT40MINUS", "HT40PLUS"}),
	unix.NL80211_ATTR_WIPHY_TX_POWER_LEVEL: asMBm, unix.NL80211_ATTR_RX_SIGNAL_DBM: asDBm,

	unix.NL80211_ATTR_HT_CAPABILITY: {fields: htCapabilities}, unix.NL80211_ATTR_HT_CAPABILITY_MASK: asBytes,
	unix.NL80211_ATTR_VHT_CAPABILITY: {fields: vhtCapabilities}, unix.NL80211_ATTR_VHT_CAPABILITY_MASK: asBytes,
	unix.NL80211_ATTR_HE_CAPABILITY: {fields: heCapabilities}, unix.NL80211_ATTR_HE_6GHZ_CAPABILITY: number(hexNumber),
	unix.NL80211_ATTR_OPMODE_NOTIF: number(operatingModeField),
	unix.NL80211_ATTR_CSA_IES:      asSwitchBeacon, unix.NL80211_ATTR_CH_SWITCH_COUNT: number(unit("beacons")),
	unix.NL80211_ATTR_DFS_REGION: enum(nlnames.Enum{"UNSET", "FCC", "ETSI", "JP"}),
	unix.NL80211_ATTR_RADAR_EVENT: enum(nlnames.Enum{
		"DETECTED", "CAC_FINISHED", "CAC_ABORTED", "NOP_FINISHED", "PRE_CAC_EXPIRED", "CAC_STARTED",
	}),

	unix.NL80211_ATTR_WIPHY_BANDS:       nested(schema{names: nlnames.Enum{"2GHZ", "5GHZ", "60GHZ", "6GHZ", "S1GHZ"}, other: asBand}),
	unix.NL80211_ATTR_SUPPORTED_IFTYPES: asTypeSet, unix.NL80211_ATTR_SOFTWARE_IFTYPES: asTypeSet,
	unix.NL80211_ATTR_TX_FRAME_TYPES: asFrameTypes, unix.NL80211_ATTR_RX_FRAME_TYPES: asFrameTypes,
	unix.NL80211_ATTR_SUPPORTED_COMMANDS: listOf(enum(nlnames.Commands)),
	unix.NL80211_ATTR_FEATURE_FLAGS:      number(bits(nlnames.Features).flags),
	unix.NL80211_ATTR_EXT_FEATURES:       {value: extendedFeatures},
	unix.NL80211_ATTR_EXT_CAPA:           asBytes, unix.NL80211_ATTR_EXT_CAPA_MASK: asBytes,

	unix.NL80211_ATTR_REG_RULES: listOf(asRule), unix.NL80211_ATTR_REG_INITIATOR: enum(nlnames.RegInitiators),
	unix.NL80211_ATTR_REG_TYPE: enum(nlnames.RegTypes),

	unix.NL80211_ATTR_SCAN_SSIDS: listOf(asSSID), unix.NL80211_ATTR_SCAN_FREQUENCIES: listOf(asMHz),
	unix.NL80211_ATTR_SCAN_FLAGS: number(bits(nlnames.ScanFlags).flags), unix.NL80211_ATTR_BSS: asBSS,
	unix.NL80211_ATTR_SCHED_SCAN_PLANS: listOf(nested(schema{names: nlnames.PlanAttributes})),
	unix.NL80211_ATTR_SCHED_SCAN_MATCH: listOf(nested(schema{names: nlnames.MatchAttributes, kinds: map[uint16]attribute{
		unix.NL80211_SCHED_SCAN_MATCH_ATTR_SSID: asSSID, unix.NL80211_SCHED_SCAN_MATCH_ATTR_RSSI: asDBm,
	}})),
	unix.NL80211_ATTR_SURVEY_INFO: nested(schema{names: nlnames.SurveyAttributes, kinds: map[uint16]attribute{
		unix.NL80211_SURVEY_INFO_FREQUENCY: asMHz, unix.NL80211_SURVEY_INFO_NOISE: asDBmByte,
		unix.NL80211_SURVEY_INFO_TIME: asMillis, unix.NL80211_SURVEY_INFO_TIME_BUSY: asMillis,
	}}),

	unix.NL80211_ATTR_IE: asElements, unix.NL80211_ATTR_REQ_IE: asElements, unix.NL80211_ATTR_RESP_IE: asElements,
	unix.NL80211_ATTR_IE_PROBE_RESP: asElements, unix.NL80211_ATTR_IE_ASSOC_RESP: asElements, unix.NL80211_ATTR_BEACON_TAIL: asElements,
	unix.NL80211_ATTR_FRAME: asFrame, unix.NL80211_ATTR_BEACON_HEAD: asFrame, unix.NL80211_ATTR_PROBE_RESP: asFrame,
	unix.NL80211_ATTR_FRAME_TYPE: asFrameType, unix.NL80211_ATTR_FRAME_MATCH: asBytes,
	unix.NL80211_ATTR_HIDDEN_SSID: enum(nlnames.Enum{"NOT_IN_USE", "ZERO_LEN", "ZERO_CONTENTS"}),

	unix.NL80211_ATTR_KEY_TYPE:    enum(nlnames.KeyTypes),
	unix.NL80211_ATTR_AUTH_TYPE:   enum(nlnames.AuthTypes),
	unix.NL80211_ATTR_AUTH_DATA:   {fields: func(r *reader) string { return authentication(r, dot11.AuthSAE) }},
	unix.NL80211_ATTR_STATUS_CODE: number(statuses.numbered), unix.NL80211_ATTR_REASON_CODE: number(reasons.numbered),
	unix.NL80211_ATTR_USE_MFP:       enum(nlnames.Enum{"NO", "REQUIRED", "OPTIONAL"}),
	unix.NL80211_ATTR_CIPHER_SUITES: asCiphers, unix.NL80211_ATTR_CIPHER_SUITES_PAIRWISE: asCiphers, unix.NL80211_ATTR_CIPHER_SUITE_GROUP: asCiphers,
	unix.NL80211_ATTR_AKM_SUITES:             {value: each(4, akms.suite(binary.NativeEndian))},
	unix.NL80211_ATTR_CONTROL_PORT_ETHERTYPE: number(etherType),

	unix.NL80211_ATTR_KEY: asKey, unix.NL80211_ATTR_KEYS: listOf(asKey), unix.NL80211_ATTR_KEY_CIPHER: asCiphers,
	unix.NL80211_ATTR_KEY_DATA: asBytes, unix.NL80211_ATTR_KEY_SEQ: asBytes, unix.NL80211_ATTR_SAE_PASSWORD: {value: text},

	unix.NL80211_ATTR_STA_INFO: asStation, unix.NL80211_ATTR_STA_FLAGS2: {value: stationFlags}, unix.NL80211_ATTR_STA_CAPABILITY: asCapability,
	unix.NL80211_ATTR_STA_SUPPORTED_RATES: {value: rates}, unix.NL80211_ATTR_BSS_BASIC_RATES: {value: rates},
	unix.NL80211_ATTR_STA_EXT_CAPABILITY: asBytes,
	unix.NL80211_ATTR_TDLS_OPERATION:     asTDLSOperation, unix.NL80211_ATTR_MCAST_RATE: asBitRate,

	unix.NL80211_ATTR_MESH_ID: asSSID, unix.NL80211_ATTR_MESH_SETUP: asMeshSetup,
	unix.NL80211_ATTR_MESH_CONFIG: asMeshConfig, unix.NL80211_ATTR_MPATH_NEXT_HOP: asMAC,
	unix.NL80211_ATTR_MPATH_INFO: asMeshPath, unix.NL80211_ATTR_STA_PLINK_STATE: asPlinkState,
	unix.NL80211_ATTR_LOCAL_MESH_POWER_MODE: asPowerMode,
	unix.NL80211_ATTR_CQM: nested(schema{names: nlnames.CQMAttributes, kinds: map[uint16]attribute{
		unix.NL80211_ATTR_CQM_RSSI_THOLD: asDBm, unix.NL80211_ATTR_CQM_RSSI_LEVEL: asDBm,
		unix.NL80211_ATTR_CQM_RSSI_THRESHOLD_EVENT: enum(nlnames.Enum{"LOW", "HIGH", "BEACON_LOSS"}),
	}}),
}

// nl80211Attributes returns the schema of a command: what NL80211_ATTR_FRAME holds depends on it.
func nl80211Attributes(command uint8) schema {
	s := schema{names: nlnames.Attributes, kinds: nl80211Kinds}
	var frame decoder
	switch command {
	case unix.NL80211_CMD_CONTROL_PORT_FRAME:
		frame = eapol
	case unix.NL80211_CMD_CONTROL_PORT_FRAME_TX_STATUS, unix.NL80211_CMD_PROBE_MESH_LINK:
		frame = ethernet
	default:
		return s
	}
	s.kinds = map[uint16]attribute{unix.NL80211_ATTR_FRAME: {fields: frame}}
	for _, id := range []uint16{unix.NL80211_ATTR_MAC, unix.NL80211_ATTR_WDEV, unix.NL80211_ATTR_CONTROL_PORT_ETHERTYPE} {
		s.kinds[id] = nl80211Kinds[id]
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
