package nl80211

import (
	"slices"

	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// claim is something that nl80211 advertises, with the driver's features that make it true.
// cfg80211 has already struck out those whose operations the driver lacks.
type claim struct {
	value uint32
	needs cfg80211.Features
}

func offered(claims []claim, d *cfg80211.Description) (values []uint32) {
	for _, c := range claims {
		if d.Features.Has(c.needs) {
			values = append(values, c.value)
		}
	}
	return values
}

// commands are those that Linux lists for a radio, in its order.
var commands = []claim{
	{linux.NL80211_CMD_NEW_INTERFACE, 0},
	{linux.NL80211_CMD_SET_INTERFACE, 0},
	{linux.NL80211_CMD_NEW_KEY, 0},
	{linux.NL80211_CMD_START_AP, 0},
	{linux.NL80211_CMD_NEW_STATION, 0},
	{linux.NL80211_CMD_NEW_MPATH, cfg80211.FeatureMesh},
	{linux.NL80211_CMD_SET_MESH_CONFIG, cfg80211.FeatureMesh},
	{linux.NL80211_CMD_SET_BSS, 0},
	{linux.NL80211_CMD_AUTHENTICATE, 0},
	{linux.NL80211_CMD_ASSOCIATE, 0},
	{linux.NL80211_CMD_DEAUTHENTICATE, 0},
	{linux.NL80211_CMD_DISASSOCIATE, 0},
	{linux.NL80211_CMD_JOIN_IBSS, cfg80211.FeatureIBSS},
	{linux.NL80211_CMD_JOIN_MESH, cfg80211.FeatureMesh},
	{linux.NL80211_CMD_REMAIN_ON_CHANNEL, cfg80211.FeatureOffChannel},
	{linux.NL80211_CMD_SET_TX_BITRATE_MASK, cfg80211.FeatureTxSettings},
	{linux.NL80211_CMD_FRAME, 0},
	{linux.NL80211_CMD_FRAME_WAIT_CANCEL, cfg80211.FeatureOffChannel},
	{linux.NL80211_CMD_SET_WIPHY_NETNS, 0},
	{linux.NL80211_CMD_SET_CHANNEL, 0},
	{linux.NL80211_CMD_TDLS_MGMT, cfg80211.FeatureTDLS},
	{linux.NL80211_CMD_TDLS_OPER, cfg80211.FeatureTDLS},
	{linux.NL80211_CMD_PROBE_CLIENT, 0},
	{linux.NL80211_CMD_SET_NOACK_MAP, cfg80211.FeatureTxSettings},
	{linux.NL80211_CMD_REGISTER_BEACONS, 0},
	{linux.NL80211_CMD_SET_MCAST_RATE, cfg80211.FeatureIBSS},
	{linux.NL80211_CMD_CONNECT, 0},
	{linux.NL80211_CMD_DISCONNECT, 0},
	{linux.NL80211_CMD_CHANNEL_SWITCH, cfg80211.FeatureChannelSwitch},
	{linux.NL80211_CMD_SET_QOS_MAP, cfg80211.FeatureTxSettings},
	{linux.NL80211_CMD_ADD_TX_TS, cfg80211.FeatureAdmission},
	{linux.NL80211_CMD_SET_MULTICAST_TO_UNICAST, cfg80211.FeatureTxSettings},
}

func supportedCommands(d *cfg80211.Description) []uint32 {
	list := offered(commands, d)
	if d.MaxSchedScanSSIDs > 0 {
		list = append(list, linux.NL80211_CMD_START_SCHED_SCAN)
	}
	if slices.Contains(d.IfTypes, cfg80211.P2PDevice) {
		list = append(list, linux.NL80211_CMD_START_P2P_DEVICE)
	}
	return list
}

var featureFlags = []claim{
	// Without SK_TX_STATUS, hostapd takes the kernel for one from before 2012 and
	// tries to work through a monitor interface. It gets its reports from the control port.
	{linux.NL80211_FEATURE_SK_TX_STATUS, 0},
	{linux.NL80211_FEATURE_SCAN_FLUSH, 0},
	{linux.NL80211_FEATURE_MAC_ON_CREATE, 0},
	{linux.NL80211_FEATURE_HT_IBSS, cfg80211.FeatureIBSS},
	{linux.NL80211_FEATURE_USERSPACE_MPM, cfg80211.FeatureMesh},
	{linux.NL80211_FEATURE_SAE, cfg80211.FeatureSAE},
	{linux.NL80211_FEATURE_LOW_PRIORITY_SCAN, cfg80211.FeatureLowPriorityScan},
	{linux.NL80211_FEATURE_AP_SCAN, cfg80211.FeatureAPScan},
	{linux.NL80211_FEATURE_FULL_AP_CLIENT_STATE, cfg80211.FeatureFullAPClientState},
	{linux.NL80211_FEATURE_SCAN_RANDOM_MAC_ADDR, cfg80211.FeatureRandomScanAddr},
	{linux.NL80211_FEATURE_VIF_TXPOWER, cfg80211.FeatureTxSettings},
	{linux.NL80211_FEATURE_ACTIVE_MONITOR, cfg80211.FeatureMonitorFlags},
	{linux.NL80211_FEATURE_AP_MODE_CHAN_WIDTH_CHANGE, cfg80211.FeatureChannelSwitch},
	{linux.NL80211_FEATURE_SUPPORTS_WMM_ADMISSION, cfg80211.FeatureAdmission},
}

// extendedFeatures are bit numbers.
var extendedFeatures = []claim{
	{linux.NL80211_EXT_FEATURE_CONTROL_PORT_OVER_NL80211, 0},
	{linux.NL80211_EXT_FEATURE_CONTROL_PORT_NO_PREAUTH, 0},
	{linux.NL80211_EXT_FEATURE_CONTROL_PORT_OVER_NL80211_TX_STATUS, 0},
	{linux.NL80211_EXT_FEATURE_SCAN_FREQ_KHZ, 0},
	{linux.NL80211_EXT_FEATURE_CQM_RSSI_LIST, cfg80211.FeatureCQMList},
	{linux.NL80211_EXT_FEATURE_POWERED_ADDR_CHANGE, cfg80211.FeatureLiveAddr},
	{linux.NL80211_EXT_FEATURE_LOW_SPAN_SCAN, cfg80211.FeatureLowSpanScan},
	{linux.NL80211_EXT_FEATURE_LOW_POWER_SCAN, cfg80211.FeatureLowPowerScan},
	{linux.NL80211_EXT_FEATURE_HIGH_ACCURACY_SCAN, cfg80211.FeatureHighAccuracyScan},
	{linux.NL80211_EXT_FEATURE_SCAN_RANDOM_SN, cfg80211.FeatureProbeOptions},
	{linux.NL80211_EXT_FEATURE_SCAN_MIN_PREQ_CONTENT, cfg80211.FeatureProbeOptions},
	{linux.NL80211_EXT_FEATURE_DFS_OFFLOAD, cfg80211.FeatureDFSOffload},
	{linux.NL80211_EXT_FEATURE_VHT_IBSS, cfg80211.FeatureIBSS},
	{linux.NL80211_EXT_FEATURE_DEL_IBSS_STA, cfg80211.FeatureIBSS},
	{linux.NL80211_EXT_FEATURE_RRM, cfg80211.FeatureJoinOptions},
	{linux.NL80211_EXT_FEATURE_FILS_STA, cfg80211.FeatureJoinOptions},
	{linux.NL80211_EXT_FEATURE_BEACON_RATE_LEGACY, cfg80211.FeatureAPOptions},
	{linux.NL80211_EXT_FEATURE_CAN_REPLACE_PTK0, cfg80211.FeatureKeyChoice},
	{linux.NL80211_EXT_FEATURE_EXT_KEY_ID, cfg80211.FeatureKeyChoice},
	{linux.NL80211_EXT_FEATURE_BEACON_PROTECTION, cfg80211.FeatureKeyChoice},
	{linux.NL80211_EXT_FEATURE_MULTICAST_REGISTRATIONS, cfg80211.FeatureOffChannel},
}
