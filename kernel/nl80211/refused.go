package nl80211

import (
	"slices"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/kernel/netlink"
)

// refusal is an attribute that asks for what the radio cannot do.
type refusal struct {
	rule netlink.Rule
	// in are the commands to which it means something. The others pass over it, as Linux's do.
	in    []uint8
	errno unix.Errno
	why   string // none for an EOPNOTSUPP that Linux with mac80211_hwsim gives too
}

var (
	inSetWiphy  = []uint8{unix.NL80211_CMD_SET_WIPHY}
	inInterface = []uint8{unix.NL80211_CMD_NEW_INTERFACE, unix.NL80211_CMD_SET_INTERFACE}
	inStartAP   = []uint8{unix.NL80211_CMD_START_AP}
	inBeacon    = []uint8{unix.NL80211_CMD_START_AP, unix.NL80211_CMD_SET_BEACON, unix.NL80211_CMD_CHANNEL_SWITCH}
	inStation   = []uint8{unix.NL80211_CMD_NEW_STATION, unix.NL80211_CMD_SET_STATION}
	inConnect   = []uint8{unix.NL80211_CMD_CONNECT}
	inSecurity  = []uint8{unix.NL80211_CMD_START_AP, unix.NL80211_CMD_ASSOCIATE, unix.NL80211_CMD_CONNECT}
	inRadar     = []uint8{unix.NL80211_CMD_RADAR_DETECT}
	inSchedScan = []uint8{unix.NL80211_CMD_START_SCHED_SCAN}
	inLink      = slices.Concat(inBeacon, inStation, []uint8{
		unix.NL80211_CMD_AUTHENTICATE, unix.NL80211_CMD_ASSOCIATE, unix.NL80211_CMD_FRAME,
		unix.NL80211_CMD_NEW_KEY, unix.NL80211_CMD_SET_KEY, unix.NL80211_CMD_GET_KEY, unix.NL80211_CMD_DEL_KEY,
	})
	inChannel = []uint8{
		unix.NL80211_CMD_SET_WIPHY, unix.NL80211_CMD_SET_CHANNEL, unix.NL80211_CMD_START_AP,
		unix.NL80211_CMD_CHANNEL_SWITCH, unix.NL80211_CMD_RADAR_DETECT, unix.NL80211_CMD_NOTIFY_RADAR,
		unix.NL80211_CMD_REMAIN_ON_CHANNEL, unix.NL80211_CMD_FRAME,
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
var refused = map[uint16]refusal{
	unix.NL80211_ATTR_WIPHY_COVERAGE_CLASS:    {u8, inSetWiphy, unix.EOPNOTSUPP, ""},
	unix.NL80211_ATTR_WIPHY_DYN_ACK:           {flag, inSetWiphy, unix.EOPNOTSUPP, ""},
	unix.NL80211_ATTR_TXQ_LIMIT:               {u32, inSetWiphy, unix.EOPNOTSUPP, ""},
	unix.NL80211_ATTR_TXQ_MEMORY_LIMIT:        {u32, inSetWiphy, unix.EOPNOTSUPP, ""},
	unix.NL80211_ATTR_TXQ_QUANTUM:             {u32, inSetWiphy, unix.EOPNOTSUPP, ""},
	unix.NL80211_ATTR_AIRTIME_WEIGHT:          {u16, inStation, unix.EOPNOTSUPP, ""},
	unix.NL80211_ATTR_STA_TX_POWER_SETTING:    {u8, inStation, unix.EOPNOTSUPP, ""},
	unix.NL80211_ATTR_INACTIVITY_TIMEOUT:      {u16, inStartAP, unix.EOPNOTSUPP, ""},
	unix.NL80211_ATTR_ACL_POLICY:              {u32, inStartAP, unix.EOPNOTSUPP, ""},
	unix.NL80211_ATTR_MBSSID_CONFIG:           {anything, inStartAP, unix.EOPNOTSUPP, ""},
	unix.NL80211_ATTR_PBSS:                    {flag, slices.Concat(inStartAP, inConnect), unix.EOPNOTSUPP, ""},
	unix.NL80211_ATTR_FTM_RESPONDER:           {anything, inBeacon, unix.EOPNOTSUPP, ""},
	unix.NL80211_ATTR_RADAR_BACKGROUND:        {flag, inRadar, unix.EOPNOTSUPP, ""},
	unix.NL80211_ATTR_MU_MIMO_GROUP_DATA:      {anything, inInterface, unix.EOPNOTSUPP, ""},
	unix.NL80211_ATTR_MU_MIMO_FOLLOW_MAC_ADDR: {mac, inInterface, unix.EOPNOTSUPP, ""},
	unix.NL80211_ATTR_SCHED_SCAN_MULTI:        {flag, inSchedScan, unix.EOPNOTSUPP, ""},

	unix.NL80211_ATTR_PMK:                   {secret, inSecurity, unix.EINVAL, noOffload},
	unix.NL80211_ATTR_SAE_PASSWORD:          {secret, inSecurity, unix.EINVAL, noOffload},
	unix.NL80211_ATTR_WANT_1X_4WAY_HS:       {anything, inConnect, unix.EINVAL, noOffload},
	unix.NL80211_ATTR_FILS_ERP_USERNAME:     {anything, inConnect, unix.EINVAL, noOffload},
	unix.NL80211_ATTR_FILS_ERP_REALM:        {anything, inConnect, unix.EINVAL, noOffload},
	unix.NL80211_ATTR_FILS_ERP_NEXT_SEQ_NUM: {u16, inConnect, unix.EINVAL, noOffload},
	unix.NL80211_ATTR_FILS_ERP_RRK:          {secret, inConnect, unix.EINVAL, noOffload},
	unix.NL80211_ATTR_BSS_SELECT:            {anything, inConnect, unix.EINVAL, "the strongest access point is chosen"},
	unix.NL80211_ATTR_MLO_LINK_ID:           {u8, inLink, unix.EINVAL, noMLO},
	unix.NL80211_ATTR_MLO_LINKS:             {anything, inLink, unix.EINVAL, noMLO},
	unix.NL80211_ATTR_MLD_ADDR:              {mac, inLink, unix.EINVAL, noMLO},

	unix.NL80211_ATTR_WIPHY_EDMG_CHANNELS:      {u8, inChannel, unix.EINVAL, "the radio has no 60 GHz"},
	unix.NL80211_ATTR_PUNCT_BITMAP:             {u32, inBeacon, unix.EINVAL, "the radio has no puncturing"},
	unix.NL80211_ATTR_MBSSID_ELEMS:             {anything, inBeacon, unix.EINVAL, noMBSSID},
	unix.NL80211_ATTR_FILS_DISCOVERY:           {anything, inStartAP, unix.EINVAL, noExtras},
	unix.NL80211_ATTR_UNSOL_BCAST_PROBE_RESP:   {anything, inStartAP, unix.EINVAL, noExtras},
	unix.NL80211_ATTR_SCHED_SCAN_RELATIVE_RSSI: {u8, inSchedScan, unix.EINVAL, noCompare},
	unix.NL80211_ATTR_SCHED_SCAN_RSSI_ADJUST:   {anything, inSchedScan, unix.EINVAL, noCompare},
}

// checkRefused fails a request that has such an attribute.
func (r *request) checkRefused() error {
	for a := range r.list.All() {
		if refusal, found := refused[a.Type]; found && slices.Contains(refusal.in, r.message.Command) {
			return &netlink.Error{Errno: refusal.errno, Message: refusal.why}
		}
	}
	return nil
}

// absentFromHwsim are the commands that mac80211 or mac80211_hwsim has no operation for, in the modes that we have.
var absentFromHwsim = []uint8{
	unix.NL80211_CMD_SET_PMKSA, unix.NL80211_CMD_DEL_PMKSA, unix.NL80211_CMD_FLUSH_PMKSA,
	unix.NL80211_CMD_SET_PMK, unix.NL80211_CMD_DEL_PMK, unix.NL80211_CMD_SET_REKEY_OFFLOAD,
	unix.NL80211_CMD_GET_WOWLAN, unix.NL80211_CMD_SET_WOWLAN, unix.NL80211_CMD_GET_COALESCE,
	unix.NL80211_CMD_SET_COALESCE, unix.NL80211_CMD_UPDATE_FT_IES, unix.NL80211_CMD_UPDATE_CONNECT_PARAMS,
	unix.NL80211_CMD_UPDATE_OWE_INFO, unix.NL80211_CMD_EXTERNAL_AUTH, unix.NL80211_CMD_SET_MAC_ACL,
	unix.NL80211_CMD_CRIT_PROTOCOL_START, unix.NL80211_CMD_CRIT_PROTOCOL_STOP, unix.NL80211_CMD_SET_WDS_PEER,
	unix.NL80211_CMD_GET_FTM_RESPONDER_STATS, unix.NL80211_CMD_PEER_MEASUREMENT_START,
	unix.NL80211_CMD_SET_TID_CONFIG, unix.NL80211_CMD_SET_SAR_SPECS, unix.NL80211_CMD_COLOR_CHANGE_REQUEST,
	unix.NL80211_CMD_SET_FILS_AAD, unix.NL80211_CMD_START_NAN, unix.NL80211_CMD_TESTMODE,
	unix.NL80211_CMD_TDLS_CHANNEL_SWITCH, unix.NL80211_CMD_TDLS_CANCEL_CHANNEL_SWITCH,
}

// refusedByLinuxToo picks the refusals that are no news to a program's user.
func refusedByLinuxToo(command uint8, answer netlink.Error) bool {
	return opFor[command] != nil && answer.Message == "" || slices.Contains(absentFromHwsim, command)
}
