package nl80211

import (
	"math"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/kernel/netlink"
)

// policy is nl80211_policy. Each attribute in it is read by a handler, or is listed in unread.go or refused.go.
var policy = withUnread(
	commonPolicy,
	ibssPolicy, meshPolicy, tdlsPolicy,
)

// commonPolicy has the attributes of stations and access points. Each other mode's file has its own.
var commonPolicy = netlink.Policy{
	unix.NL80211_ATTR_WIPHY:                  u32,
	unix.NL80211_ATTR_WIPHY_NAME:             netlink.Text(19),
	unix.NL80211_ATTR_WIPHY_TX_POWER_SETTING: u32,
	unix.NL80211_ATTR_WIPHY_TX_POWER_LEVEL:   u32,
	unix.NL80211_ATTR_WIPHY_FRAG_THRESHOLD:   u32,
	unix.NL80211_ATTR_WIPHY_RTS_THRESHOLD:    u32,
	unix.NL80211_ATTR_WIPHY_RETRY_SHORT:      between(u8, 1, math.MaxUint8),
	unix.NL80211_ATTR_WIPHY_RETRY_LONG:       between(u8, 1, math.MaxUint8),
	unix.NL80211_ATTR_SPLIT_WIPHY_DUMP:       flag,
	unix.NL80211_ATTR_PID:                    u32,
	unix.NL80211_ATTR_NETNS_FD:               u32,
	unix.NL80211_ATTR_REG_ALPHA2:             {Min: 2, Max: 3},
	unix.NL80211_ATTR_USER_REG_HINT_TYPE:     u32,

	unix.NL80211_ATTR_WIPHY_FREQ:         u32,
	unix.NL80211_ATTR_WIPHY_CHANNEL_TYPE: u32,
	unix.NL80211_ATTR_CHANNEL_WIDTH:      u32,
	unix.NL80211_ATTR_CENTER_FREQ1:       u32,
	unix.NL80211_ATTR_CENTER_FREQ2:       u32,
	unix.NL80211_ATTR_CH_SWITCH_COUNT:    u32,
	unix.NL80211_ATTR_CH_SWITCH_BLOCK_TX: flag,
	unix.NL80211_ATTR_CSA_IES:            nested(countdownPolicy),

	unix.NL80211_ATTR_IFINDEX:      u32,
	unix.NL80211_ATTR_WDEV:         u64,
	unix.NL80211_ATTR_IFNAME:       netlink.Text(unix.IFNAMSIZ - 1),
	unix.NL80211_ATTR_IFTYPE:       between(u32, 0, unix.NL80211_IFTYPE_NAN),
	unix.NL80211_ATTR_MNTR_FLAGS:   nested(monitorPolicy),
	unix.NL80211_ATTR_4ADDR:        u8,
	unix.NL80211_ATTR_MAC:          mac,
	unix.NL80211_ATTR_SOCKET_OWNER: flag,
	unix.NL80211_ATTR_PS_STATE:     between(u32, unix.NL80211_PS_DISABLED, unix.NL80211_PS_ENABLED),
	unix.NL80211_ATTR_CQM:          nested(cqmPolicy),

	unix.NL80211_ATTR_TX_RATES:                     listOf(nested(ratesPolicy)),
	unix.NL80211_ATTR_QOS_MAP:                      {Min: 16, Max: 58},
	unix.NL80211_ATTR_NOACK_MAP:                    u16,
	unix.NL80211_ATTR_MULTICAST_TO_UNICAST_ENABLED: flag,
	unix.NL80211_ATTR_TSID:                         between(u8, 0, 15),
	unix.NL80211_ATTR_USER_PRIO:                    between(u8, 0, 7),
	unix.NL80211_ATTR_ADMITTED_TIME:                u16,

	unix.NL80211_ATTR_IE:                  elements,
	unix.NL80211_ATTR_BSSID:               mac,
	unix.NL80211_ATTR_MAC_MASK:            mac,
	unix.NL80211_ATTR_SCAN_FLAGS:          u32,
	unix.NL80211_ATTR_SCAN_FREQUENCIES:    listOf(anything),
	unix.NL80211_ATTR_SCAN_FREQ_KHZ:       listOf(anything),
	unix.NL80211_ATTR_SCAN_SSIDS:          listOf(anything),
	unix.NL80211_ATTR_SCAN_SUPP_RATES:     listOf(anything),
	unix.NL80211_ATTR_TX_NO_CCK_RATE:      flag,
	unix.NL80211_ATTR_SCHED_SCAN_INTERVAL: u32,
	unix.NL80211_ATTR_SCHED_SCAN_DELAY:    u32,
	unix.NL80211_ATTR_SCHED_SCAN_MATCH:    listOf(nested(matchPolicy)),
	unix.NL80211_ATTR_SCHED_SCAN_PLANS:    listOf(nested(planPolicy)),

	unix.NL80211_ATTR_SSID:                      ssid,
	unix.NL80211_ATTR_AUTH_TYPE:                 u32,
	unix.NL80211_ATTR_AUTH_DATA:                 {Min: 4, Max: maxFrameBody},
	unix.NL80211_ATTR_REASON_CODE:               u16,
	unix.NL80211_ATTR_LOCAL_STATE_CHANGE:        flag,
	unix.NL80211_ATTR_PREV_BSSID:                mac,
	unix.NL80211_ATTR_USE_MFP:                   between(u32, unix.NL80211_MFP_NO, unix.NL80211_MFP_OPTIONAL),
	unix.NL80211_ATTR_USE_RRM:                   flag,
	unix.NL80211_ATTR_PRIVACY:                   flag,
	unix.NL80211_ATTR_CIPHER_SUITES_PAIRWISE:    anything,
	unix.NL80211_ATTR_CONTROL_PORT:              flag,
	unix.NL80211_ATTR_CONTROL_PORT_ETHERTYPE:    u16,
	unix.NL80211_ATTR_CONTROL_PORT_NO_ENCRYPT:   flag,
	unix.NL80211_ATTR_CONTROL_PORT_NO_PREAUTH:   flag,
	unix.NL80211_ATTR_CONTROL_PORT_OVER_NL80211: flag,
	unix.NL80211_ATTR_DISABLE_HT:                flag,
	unix.NL80211_ATTR_DISABLE_VHT:               flag,
	unix.NL80211_ATTR_DISABLE_HE:                flag,
	unix.NL80211_ATTR_HT_CAPABILITY_MASK:        {Min: frame.HTCapabilitiesLen},
	unix.NL80211_ATTR_VHT_CAPABILITY_MASK:       {Min: frame.VHTCapabilitiesLen},
	unix.NL80211_ATTR_FILS_KEK:                  {Max: maxKEKLen, Secret: true},
	unix.NL80211_ATTR_FILS_NONCES:               {Min: 32},

	unix.NL80211_ATTR_KEY:               nested(keyPolicy),
	unix.NL80211_ATTR_KEYS:              listOf(nested(keyPolicy)),
	unix.NL80211_ATTR_KEY_DATA:          keyData,
	unix.NL80211_ATTR_KEY_IDX:           between(u8, 0, 7),
	unix.NL80211_ATTR_KEY_CIPHER:        u32,
	unix.NL80211_ATTR_KEY_TYPE:          between(u32, 0, unix.NL80211_KEYTYPE_PEERKEY+1),
	unix.NL80211_ATTR_KEY_SEQ:           {Max: maxSequenceLen},
	unix.NL80211_ATTR_KEY_DEFAULT:       flag,
	unix.NL80211_ATTR_KEY_DEFAULT_MGMT:  flag,
	unix.NL80211_ATTR_KEY_DEFAULT_TYPES: nested(keyUsePolicy),

	unix.NL80211_ATTR_STA_AID:             between(u16, 1, frame.MaxAID),
	unix.NL80211_ATTR_STA_SUPPORTED_RATES: rateList,
	unix.NL80211_ATTR_STA_LISTEN_INTERVAL: u16,
	unix.NL80211_ATTR_STA_FLAGS:           listOf(bareFlag),
	unix.NL80211_ATTR_STA_FLAGS2:          u64,
	unix.NL80211_ATTR_STA_VLAN:            u32,
	unix.NL80211_ATTR_STA_WME:             nested(uapsdPolicy),
	unix.NL80211_ATTR_HT_CAPABILITY:       {Min: frame.HTCapabilitiesLen},
	unix.NL80211_ATTR_VHT_CAPABILITY:      {Min: frame.VHTCapabilitiesLen},
	unix.NL80211_ATTR_HE_CAPABILITY:       {Max: unix.NL80211_HE_MAX_CAPABILITY_LEN, Check: checkHECapabilities},
	unix.NL80211_ATTR_OPMODE_NOTIF:        u8,

	unix.NL80211_ATTR_BEACON_HEAD:         beaconHead,
	unix.NL80211_ATTR_BEACON_TAIL:         elements,
	unix.NL80211_ATTR_BEACON_INTERVAL:     u32,
	unix.NL80211_ATTR_DTIM_PERIOD:         u32,
	unix.NL80211_ATTR_AP_ISOLATE:          u8,
	unix.NL80211_ATTR_BSS_BASIC_RATES:     rateList,
	unix.NL80211_ATTR_BSS_CTS_PROT:        u8,
	unix.NL80211_ATTR_BSS_SHORT_PREAMBLE:  u8,
	unix.NL80211_ATTR_BSS_SHORT_SLOT_TIME: u8,

	unix.NL80211_ATTR_FRAME:             {Max: maxFrameBody},
	unix.NL80211_ATTR_FRAME_TYPE:        u16,
	unix.NL80211_ATTR_FRAME_MATCH:       anything,
	unix.NL80211_ATTR_RECEIVE_MULTICAST: flag,
	unix.NL80211_ATTR_DONT_WAIT_FOR_ACK: flag,
	unix.NL80211_ATTR_OFFCHANNEL_TX_OK:  flag,
	unix.NL80211_ATTR_CSA_C_OFFSETS_TX:  anything,
	unix.NL80211_ATTR_DURATION:          u32,
	unix.NL80211_ATTR_COOKIE:            u64,

	unix.NL80211_ATTR_VENDOR_ID:     u32,
	unix.NL80211_ATTR_VENDOR_SUBCMD: u32,
	unix.NL80211_ATTR_VENDOR_DATA:   anything,
}

var beaconHead = netlink.Rule{Max: maxFrameBody, Check: checkBeaconHead}

// The policies of nested attributes.
var (
	countdownPolicy = netlink.Policy{
		unix.NL80211_ATTR_BEACON_HEAD:        beaconHead,
		unix.NL80211_ATTR_BEACON_TAIL:        elements,
		unix.NL80211_ATTR_CNTDWN_OFFS_BEACON: anything,
	}
	cqmPolicy = netlink.Policy{
		unix.NL80211_ATTR_CQM_RSSI_THOLD: anything,
		unix.NL80211_ATTR_CQM_RSSI_HYST:  u32,
	}
	ratesPolicy = netlink.Policy{
		unix.NL80211_TXRATE_LEGACY: rateList,
		unix.NL80211_TXRATE_HT:     {Max: unix.NL80211_MAX_SUPP_HT_RATES},
		unix.NL80211_TXRATE_VHT:    {Min: 16, Max: 16},
		unix.NL80211_TXRATE_HE:     {Min: 16, Max: 16},
		unix.NL80211_TXRATE_GI:     u8,
	}
	matchPolicy = netlink.Policy{
		unix.NL80211_SCHED_SCAN_MATCH_ATTR_SSID: ssid,
		unix.NL80211_SCHED_SCAN_MATCH_ATTR_RSSI: u32,
	}
	planPolicy = netlink.Policy{
		unix.NL80211_SCHED_SCAN_PLAN_INTERVAL:   u32,
		unix.NL80211_SCHED_SCAN_PLAN_ITERATIONS: u32,
	}
	keyPolicy = netlink.Policy{
		unix.NL80211_KEY_DATA:           keyData,
		unix.NL80211_KEY_IDX:            u8,
		unix.NL80211_KEY_CIPHER:         u32,
		unix.NL80211_KEY_TYPE:           between(u32, 0, unix.NL80211_KEYTYPE_PEERKEY),
		unix.NL80211_KEY_SEQ:            {Max: maxSequenceLen},
		unix.NL80211_KEY_DEFAULT:        flag,
		unix.NL80211_KEY_DEFAULT_MGMT:   flag,
		unix.NL80211_KEY_DEFAULT_BEACON: flag,
		unix.NL80211_KEY_DEFAULT_TYPES:  nested(keyUsePolicy),
		unix.NL80211_KEY_MODE:           between(u8, 0, unix.NL80211_KEY_SET_TX),
	}
	keyUsePolicy = netlink.Policy{
		unix.NL80211_KEY_DEFAULT_TYPE_UNICAST:   flag,
		unix.NL80211_KEY_DEFAULT_TYPE_MULTICAST: flag,
	}
	uapsdPolicy   = netlink.Policy{unix.NL80211_STA_WME_UAPSD_QUEUES: u8, unix.NL80211_STA_WME_MAX_SP: u8}
	monitorPolicy = netlink.Policy{
		unix.NL80211_MNTR_FLAG_ACTIVE:      bareFlag,
		unix.NL80211_MNTR_FLAG_COOK_FRAMES: bareFlag,
	}

	// All the members of these are in unread.go.
	queuePolicy, reusePolicy = netlink.Policy{}, netlink.Policy{}
)
