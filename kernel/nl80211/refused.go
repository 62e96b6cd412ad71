package nl80211

import (
	"slices"
	"sync"

	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/netlink"
)

// refusal is an attribute that asks for what the radio cannot do.
type refusal struct {
	rule netlink.Rule
	// in are the commands to which it means something. The others pass over it, as Linux's do.
	in    []uint8
	errno linux.Errno
	why   string // none for an EOPNOTSUPP that Linux with mac80211_hwsim gives too
}

var (
	inSetWiphy  = []uint8{linux.NL80211_CMD_SET_WIPHY}
	inInterface = []uint8{linux.NL80211_CMD_NEW_INTERFACE, linux.NL80211_CMD_SET_INTERFACE}
	inStartAP   = []uint8{linux.NL80211_CMD_START_AP}
	inBeacon    = []uint8{linux.NL80211_CMD_START_AP, linux.NL80211_CMD_SET_BEACON, linux.NL80211_CMD_CHANNEL_SWITCH}
	inStation   = []uint8{linux.NL80211_CMD_NEW_STATION, linux.NL80211_CMD_SET_STATION}
	inConnect   = []uint8{linux.NL80211_CMD_CONNECT}
	inSecurity  = []uint8{linux.NL80211_CMD_START_AP, linux.NL80211_CMD_ASSOCIATE, linux.NL80211_CMD_CONNECT}
	inRadar     = []uint8{linux.NL80211_CMD_RADAR_DETECT}
	inSchedScan = []uint8{linux.NL80211_CMD_START_SCHED_SCAN}
	inLink      = slices.Concat(inBeacon, inStation, []uint8{
		linux.NL80211_CMD_AUTHENTICATE, linux.NL80211_CMD_ASSOCIATE, linux.NL80211_CMD_FRAME,
		linux.NL80211_CMD_NEW_KEY, linux.NL80211_CMD_SET_KEY, linux.NL80211_CMD_GET_KEY, linux.NL80211_CMD_DEL_KEY,
	})
	inChannel = []uint8{
		linux.NL80211_CMD_SET_WIPHY, linux.NL80211_CMD_SET_CHANNEL, linux.NL80211_CMD_START_AP,
		linux.NL80211_CMD_CHANNEL_SWITCH, linux.NL80211_CMD_RADAR_DETECT, linux.NL80211_CMD_NOTIFY_RADAR,
		linux.NL80211_CMD_REMAIN_ON_CHANNEL, linux.NL80211_CMD_FRAME,
	}
)

const (
	noOffload = "the radio leaves the handshakes to user space"
	noMLO     = "the radio has no multi-link operation"
	noMBSSID  = "each network has a beacon of its own"
	noCompare = "a scheduled scan cannot compare signals"
	noExtras  = "the radio announces itself only by beacons"
)

// refused has the errno that Linux gives for a radio without the ability.
var refused = sync.OnceValue(func() map[uint16]refusal {
	return map[uint16]refusal{
		linux.NL80211_ATTR_WIPHY_COVERAGE_CLASS:    {u8, inSetWiphy, linux.EOPNOTSUPP, ""},
		linux.NL80211_ATTR_WIPHY_DYN_ACK:           {flag, inSetWiphy, linux.EOPNOTSUPP, ""},
		linux.NL80211_ATTR_TXQ_LIMIT:               {u32, inSetWiphy, linux.EOPNOTSUPP, ""},
		linux.NL80211_ATTR_TXQ_MEMORY_LIMIT:        {u32, inSetWiphy, linux.EOPNOTSUPP, ""},
		linux.NL80211_ATTR_TXQ_QUANTUM:             {u32, inSetWiphy, linux.EOPNOTSUPP, ""},
		linux.NL80211_ATTR_AIRTIME_WEIGHT:          {u16, inStation, linux.EOPNOTSUPP, ""},
		linux.NL80211_ATTR_STA_TX_POWER_SETTING:    {u8, inStation, linux.EOPNOTSUPP, ""},
		linux.NL80211_ATTR_INACTIVITY_TIMEOUT:      {u16, inStartAP, linux.EOPNOTSUPP, ""},
		linux.NL80211_ATTR_ACL_POLICY:              {u32, inStartAP, linux.EOPNOTSUPP, ""},
		linux.NL80211_ATTR_MBSSID_CONFIG:           {anything, inStartAP, linux.EOPNOTSUPP, ""},
		linux.NL80211_ATTR_PBSS:                    {flag, slices.Concat(inStartAP, inConnect), linux.EOPNOTSUPP, ""},
		linux.NL80211_ATTR_FTM_RESPONDER:           {anything, inBeacon, linux.EOPNOTSUPP, ""},
		linux.NL80211_ATTR_RADAR_BACKGROUND:        {flag, inRadar, linux.EOPNOTSUPP, ""},
		linux.NL80211_ATTR_MU_MIMO_GROUP_DATA:      {anything, inInterface, linux.EOPNOTSUPP, ""},
		linux.NL80211_ATTR_MU_MIMO_FOLLOW_MAC_ADDR: {mac, inInterface, linux.EOPNOTSUPP, ""},
		linux.NL80211_ATTR_SCHED_SCAN_MULTI:        {flag, inSchedScan, linux.EOPNOTSUPP, ""},

		linux.NL80211_ATTR_PMK:                   {secret, inSecurity, linux.EINVAL, noOffload},
		linux.NL80211_ATTR_SAE_PASSWORD:          {secret, inSecurity, linux.EINVAL, noOffload},
		linux.NL80211_ATTR_WANT_1X_4WAY_HS:       {anything, inConnect, linux.EINVAL, noOffload},
		linux.NL80211_ATTR_FILS_ERP_USERNAME:     {anything, inConnect, linux.EINVAL, noOffload},
		linux.NL80211_ATTR_FILS_ERP_REALM:        {anything, inConnect, linux.EINVAL, noOffload},
		linux.NL80211_ATTR_FILS_ERP_NEXT_SEQ_NUM: {u16, inConnect, linux.EINVAL, noOffload},
		linux.NL80211_ATTR_FILS_ERP_RRK:          {secret, inConnect, linux.EINVAL, noOffload},
		linux.NL80211_ATTR_BSS_SELECT:            {anything, inConnect, linux.EINVAL, "the strongest access point is chosen"},
		linux.NL80211_ATTR_MLO_LINK_ID:           {u8, inLink, linux.EINVAL, noMLO},
		linux.NL80211_ATTR_MLO_LINKS:             {anything, inLink, linux.EINVAL, noMLO},
		linux.NL80211_ATTR_MLD_ADDR:              {mac, inLink, linux.EINVAL, noMLO},

		linux.NL80211_ATTR_WIPHY_EDMG_CHANNELS:      {u8, inChannel, linux.EINVAL, "the radio has no 60 GHz"},
		linux.NL80211_ATTR_PUNCT_BITMAP:             {u32, inBeacon, linux.EINVAL, "the radio has no puncturing"},
		linux.NL80211_ATTR_MBSSID_ELEMS:             {anything, inBeacon, linux.EINVAL, noMBSSID},
		linux.NL80211_ATTR_FILS_DISCOVERY:           {anything, inStartAP, linux.EINVAL, noExtras},
		linux.NL80211_ATTR_UNSOL_BCAST_PROBE_RESP:   {anything, inStartAP, linux.EINVAL, noExtras},
		linux.NL80211_ATTR_SCHED_SCAN_RELATIVE_RSSI: {u8, inSchedScan, linux.EINVAL, noCompare},
		linux.NL80211_ATTR_SCHED_SCAN_RSSI_ADJUST:   {anything, inSchedScan, linux.EINVAL, noCompare},
	}
})

// checkRefused fails a request that has such an attribute.
func (r *request) checkRefused() error {
	for a := range r.list.All() {
		if refusal, found := refused()[a.Type]; found && slices.Contains(refusal.in, r.message.Command) {
			return &netlink.Error{Errno: refusal.errno, Message: refusal.why}
		}
	}
	return nil
}

// absentFromHwsim are the commands that mac80211 or mac80211_hwsim has no operation for, in the modes that we have.
var absentFromHwsim = []uint8{
	linux.NL80211_CMD_SET_PMKSA, linux.NL80211_CMD_DEL_PMKSA, linux.NL80211_CMD_FLUSH_PMKSA,
	linux.NL80211_CMD_SET_PMK, linux.NL80211_CMD_DEL_PMK, linux.NL80211_CMD_SET_REKEY_OFFLOAD,
	linux.NL80211_CMD_GET_WOWLAN, linux.NL80211_CMD_SET_WOWLAN, linux.NL80211_CMD_GET_COALESCE,
	linux.NL80211_CMD_SET_COALESCE, linux.NL80211_CMD_UPDATE_FT_IES, linux.NL80211_CMD_UPDATE_CONNECT_PARAMS,
	linux.NL80211_CMD_UPDATE_OWE_INFO, linux.NL80211_CMD_EXTERNAL_AUTH, linux.NL80211_CMD_SET_MAC_ACL,
	linux.NL80211_CMD_CRIT_PROTOCOL_START, linux.NL80211_CMD_CRIT_PROTOCOL_STOP, linux.NL80211_CMD_SET_WDS_PEER,
	linux.NL80211_CMD_GET_FTM_RESPONDER_STATS, linux.NL80211_CMD_PEER_MEASUREMENT_START,
	linux.NL80211_CMD_SET_TID_CONFIG, linux.NL80211_CMD_SET_SAR_SPECS, linux.NL80211_CMD_COLOR_CHANGE_REQUEST,
	linux.NL80211_CMD_SET_FILS_AAD, linux.NL80211_CMD_START_NAN, linux.NL80211_CMD_TESTMODE,
	linux.NL80211_CMD_TDLS_CHANNEL_SWITCH, linux.NL80211_CMD_TDLS_CANCEL_CHANNEL_SWITCH,
}

// refusedByLinuxToo picks the refusals that are no news to a program's user.
func refusedByLinuxToo(command uint8, answer netlink.Error) bool {
	return opFor[command] != nil && answer.Message == "" || slices.Contains(absentFromHwsim, command)
}
