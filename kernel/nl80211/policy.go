package nl80211

import (
	"math"
	"sync"

	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/netlink"
)

// policy is nl80211_policy. Each attribute in it is read by a handler, or is listed in unread.go or refused.go.
var policy = sync.OnceValue(func() netlink.Policy {
	return withUnread(commonPolicy(), ibssPolicy, meshPolicy, tdlsPolicy)
})

// commonPolicy has the attributes of stations and access points. Each other mode's file has its own.
func commonPolicy() netlink.Policy {
	return netlink.Policy{
		linux.NL80211_ATTR_WIPHY:                  u32,
		linux.NL80211_ATTR_WIPHY_NAME:             netlink.Text(19),
		linux.NL80211_ATTR_WIPHY_TX_POWER_SETTING: u32,
		linux.NL80211_ATTR_WIPHY_TX_POWER_LEVEL:   u32,
		linux.NL80211_ATTR_WIPHY_FRAG_THRESHOLD:   u32,
		linux.NL80211_ATTR_WIPHY_RTS_THRESHOLD:    u32,
		linux.NL80211_ATTR_WIPHY_RETRY_SHORT:      between(u8, 1, math.MaxUint8),
		linux.NL80211_ATTR_WIPHY_RETRY_LONG:       between(u8, 1, math.MaxUint8),
		linux.NL80211_ATTR_SPLIT_WIPHY_DUMP:       flag,
		linux.NL80211_ATTR_PID:                    u32,
		linux.NL80211_ATTR_NETNS_FD:               u32,
		linux.NL80211_ATTR_REG_ALPHA2:             {Min: 2, Max: 3},
		linux.NL80211_ATTR_USER_REG_HINT_TYPE:     u32,

		linux.NL80211_ATTR_WIPHY_FREQ:         u32,
		linux.NL80211_ATTR_WIPHY_CHANNEL_TYPE: u32,
		linux.NL80211_ATTR_CHANNEL_WIDTH:      u32,
		linux.NL80211_ATTR_CENTER_FREQ1:       u32,
		linux.NL80211_ATTR_CENTER_FREQ2:       u32,
		linux.NL80211_ATTR_CH_SWITCH_COUNT:    u32,
		linux.NL80211_ATTR_CH_SWITCH_BLOCK_TX: flag,
		linux.NL80211_ATTR_CSA_IES:            nested(countdownPolicy),

		linux.NL80211_ATTR_IFINDEX:      u32,
		linux.NL80211_ATTR_WDEV:         u64,
		linux.NL80211_ATTR_IFNAME:       netlink.Text(linux.IFNAMSIZ - 1),
		linux.NL80211_ATTR_IFTYPE:       between(u32, 0, linux.NL80211_IFTYPE_NAN),
		linux.NL80211_ATTR_MNTR_FLAGS:   nested(monitorPolicy),
		linux.NL80211_ATTR_4ADDR:        u8,
		linux.NL80211_ATTR_MAC:          mac,
		linux.NL80211_ATTR_SOCKET_OWNER: flag,
		linux.NL80211_ATTR_PS_STATE:     between(u32, linux.NL80211_PS_DISABLED, linux.NL80211_PS_ENABLED),
		linux.NL80211_ATTR_CQM:          nested(cqmPolicy),

		linux.NL80211_ATTR_TX_RATES:                     listOf(nested(ratesPolicy)),
		linux.NL80211_ATTR_QOS_MAP:                      {Min: 16, Max: 58},
		linux.NL80211_ATTR_NOACK_MAP:                    u16,
		linux.NL80211_ATTR_MULTICAST_TO_UNICAST_ENABLED: flag,
		linux.NL80211_ATTR_TSID:                         between(u8, 0, 15),
		linux.NL80211_ATTR_USER_PRIO:                    between(u8, 0, 7),
		linux.NL80211_ATTR_ADMITTED_TIME:                u16,

		linux.NL80211_ATTR_IE:                  elements,
		linux.NL80211_ATTR_BSSID:               mac,
		linux.NL80211_ATTR_MAC_MASK:            mac,
		linux.NL80211_ATTR_SCAN_FLAGS:          u32,
		linux.NL80211_ATTR_SCAN_FREQUENCIES:    listOf(anything),
		linux.NL80211_ATTR_SCAN_FREQ_KHZ:       listOf(anything),
		linux.NL80211_ATTR_SCAN_SSIDS:          listOf(anything),
		linux.NL80211_ATTR_SCAN_SUPP_RATES:     listOf(anything),
		linux.NL80211_ATTR_TX_NO_CCK_RATE:      flag,
		linux.NL80211_ATTR_SCHED_SCAN_INTERVAL: u32,
		linux.NL80211_ATTR_SCHED_SCAN_DELAY:    u32,
		linux.NL80211_ATTR_SCHED_SCAN_MATCH:    listOf(nested(matchPolicy)),
		linux.NL80211_ATTR_SCHED_SCAN_PLANS:    listOf(nested(planPolicy)),

		linux.NL80211_ATTR_SSID:                      ssid,
		linux.NL80211_ATTR_AUTH_TYPE:                 u32,
		linux.NL80211_ATTR_AUTH_DATA:                 {Min: 4, Max: maxFrameBody},
		linux.NL80211_ATTR_REASON_CODE:               u16,
		linux.NL80211_ATTR_LOCAL_STATE_CHANGE:        flag,
		linux.NL80211_ATTR_PREV_BSSID:                mac,
		linux.NL80211_ATTR_USE_MFP:                   between(u32, linux.NL80211_MFP_NO, linux.NL80211_MFP_OPTIONAL),
		linux.NL80211_ATTR_USE_RRM:                   flag,
		linux.NL80211_ATTR_PRIVACY:                   flag,
		linux.NL80211_ATTR_CIPHER_SUITES_PAIRWISE:    anything,
		linux.NL80211_ATTR_CONTROL_PORT:              flag,
		linux.NL80211_ATTR_CONTROL_PORT_ETHERTYPE:    u16,
		linux.NL80211_ATTR_CONTROL_PORT_NO_ENCRYPT:   flag,
		linux.NL80211_ATTR_CONTROL_PORT_NO_PREAUTH:   flag,
		linux.NL80211_ATTR_CONTROL_PORT_OVER_NL80211: flag,
		linux.NL80211_ATTR_DISABLE_HT:                flag,
		linux.NL80211_ATTR_DISABLE_VHT:               flag,
		linux.NL80211_ATTR_DISABLE_HE:                flag,
		linux.NL80211_ATTR_HT_CAPABILITY_MASK:        {Min: frame.HTCapabilitiesLen},
		linux.NL80211_ATTR_VHT_CAPABILITY_MASK:       {Min: frame.VHTCapabilitiesLen},
		linux.NL80211_ATTR_FILS_KEK:                  {Max: maxKEKLen, Secret: true},
		linux.NL80211_ATTR_FILS_NONCES:               {Min: 32},

		linux.NL80211_ATTR_KEY:               nested(keyPolicy),
		linux.NL80211_ATTR_KEYS:              listOf(nested(keyPolicy)),
		linux.NL80211_ATTR_KEY_DATA:          keyData,
		linux.NL80211_ATTR_KEY_IDX:           between(u8, 0, 7),
		linux.NL80211_ATTR_KEY_CIPHER:        u32,
		linux.NL80211_ATTR_KEY_TYPE:          between(u32, 0, linux.NL80211_KEYTYPE_PEERKEY+1),
		linux.NL80211_ATTR_KEY_SEQ:           {Max: maxSequenceLen},
		linux.NL80211_ATTR_KEY_DEFAULT:       flag,
		linux.NL80211_ATTR_KEY_DEFAULT_MGMT:  flag,
		linux.NL80211_ATTR_KEY_DEFAULT_TYPES: nested(keyUsePolicy),

		linux.NL80211_ATTR_STA_AID:             between(u16, 1, frame.MaxAID),
		linux.NL80211_ATTR_STA_SUPPORTED_RATES: rateList,
		linux.NL80211_ATTR_STA_LISTEN_INTERVAL: u16,
		linux.NL80211_ATTR_STA_FLAGS:           listOf(bareFlag),
		linux.NL80211_ATTR_STA_FLAGS2:          u64,
		linux.NL80211_ATTR_STA_VLAN:            u32,
		linux.NL80211_ATTR_STA_WME:             nested(uapsdPolicy),
		linux.NL80211_ATTR_HT_CAPABILITY:       {Min: frame.HTCapabilitiesLen},
		linux.NL80211_ATTR_VHT_CAPABILITY:      {Min: frame.VHTCapabilitiesLen},
		linux.NL80211_ATTR_HE_CAPABILITY:       {Max: linux.NL80211_HE_MAX_CAPABILITY_LEN, Check: checkHECapabilities},
		linux.NL80211_ATTR_OPMODE_NOTIF:        u8,

		linux.NL80211_ATTR_BEACON_HEAD:         beaconHead,
		linux.NL80211_ATTR_BEACON_TAIL:         elements,
		linux.NL80211_ATTR_BEACON_INTERVAL:     u32,
		linux.NL80211_ATTR_DTIM_PERIOD:         u32,
		linux.NL80211_ATTR_AP_ISOLATE:          u8,
		linux.NL80211_ATTR_BSS_BASIC_RATES:     rateList,
		linux.NL80211_ATTR_BSS_CTS_PROT:        u8,
		linux.NL80211_ATTR_BSS_SHORT_PREAMBLE:  u8,
		linux.NL80211_ATTR_BSS_SHORT_SLOT_TIME: u8,

		linux.NL80211_ATTR_FRAME:             {Max: maxFrameBody},
		linux.NL80211_ATTR_FRAME_TYPE:        u16,
		linux.NL80211_ATTR_FRAME_MATCH:       anything,
		linux.NL80211_ATTR_RECEIVE_MULTICAST: flag,
		linux.NL80211_ATTR_DONT_WAIT_FOR_ACK: flag,
		linux.NL80211_ATTR_OFFCHANNEL_TX_OK:  flag,
		linux.NL80211_ATTR_CSA_C_OFFSETS_TX:  anything,
		linux.NL80211_ATTR_DURATION:          u32,
		linux.NL80211_ATTR_COOKIE:            u64,

		linux.NL80211_ATTR_VENDOR_ID:     u32,
		linux.NL80211_ATTR_VENDOR_SUBCMD: u32,
		linux.NL80211_ATTR_VENDOR_DATA:   anything,
	}
}

var beaconHead = netlink.Rule{Max: maxFrameBody, Check: checkBeaconHead}

// The policies of nested attributes.
var (
	countdownPolicy = netlink.Policy{
		linux.NL80211_ATTR_BEACON_HEAD:        beaconHead,
		linux.NL80211_ATTR_BEACON_TAIL:        elements,
		linux.NL80211_ATTR_CNTDWN_OFFS_BEACON: anything,
	}
	cqmPolicy = netlink.Policy{
		linux.NL80211_ATTR_CQM_RSSI_THOLD: anything,
		linux.NL80211_ATTR_CQM_RSSI_HYST:  u32,
	}
	ratesPolicy = netlink.Policy{
		linux.NL80211_TXRATE_LEGACY: rateList,
		linux.NL80211_TXRATE_HT:     {Max: linux.NL80211_MAX_SUPP_HT_RATES},
		linux.NL80211_TXRATE_VHT:    {Min: 16, Max: 16},
		linux.NL80211_TXRATE_HE:     {Min: 16, Max: 16},
		linux.NL80211_TXRATE_GI:     u8,
	}
	matchPolicy = netlink.Policy{
		linux.NL80211_SCHED_SCAN_MATCH_ATTR_SSID: ssid,
		linux.NL80211_SCHED_SCAN_MATCH_ATTR_RSSI: u32,
	}
	planPolicy = netlink.Policy{
		linux.NL80211_SCHED_SCAN_PLAN_INTERVAL:   u32,
		linux.NL80211_SCHED_SCAN_PLAN_ITERATIONS: u32,
	}
	keyPolicy = netlink.Policy{
		linux.NL80211_KEY_DATA:           keyData,
		linux.NL80211_KEY_IDX:            u8,
		linux.NL80211_KEY_CIPHER:         u32,
		linux.NL80211_KEY_TYPE:           between(u32, 0, linux.NL80211_KEYTYPE_PEERKEY),
		linux.NL80211_KEY_SEQ:            {Max: maxSequenceLen},
		linux.NL80211_KEY_DEFAULT:        flag,
		linux.NL80211_KEY_DEFAULT_MGMT:   flag,
		linux.NL80211_KEY_DEFAULT_BEACON: flag,
		linux.NL80211_KEY_DEFAULT_TYPES:  nested(keyUsePolicy),
		linux.NL80211_KEY_MODE:           between(u8, 0, linux.NL80211_KEY_SET_TX),
	}
	keyUsePolicy = netlink.Policy{
		linux.NL80211_KEY_DEFAULT_TYPE_UNICAST:   flag,
		linux.NL80211_KEY_DEFAULT_TYPE_MULTICAST: flag,
	}
	uapsdPolicy   = netlink.Policy{linux.NL80211_STA_WME_UAPSD_QUEUES: u8, linux.NL80211_STA_WME_MAX_SP: u8}
	monitorPolicy = netlink.Policy{
		linux.NL80211_MNTR_FLAG_ACTIVE:      bareFlag,
		linux.NL80211_MNTR_FLAG_COOK_FRAMES: bareFlag,
	}

	// All the members of these are in unread.go.
	queuePolicy, reusePolicy = netlink.Policy{}, netlink.Policy{}
)
