package nl80211

import (
	"slices"

	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/kernel/netlink"
)

// unread is an attribute that a supported command can carry, but that no handler reads.
type unread struct {
	rule netlink.Rule
	// why says why it makes no difference, or with errno why it is refused.
	why   string
	errno unix.Errno
}

// Why Linux with mac80211_hwsim does without an attribute too.
const (
	forFirmware    = "it is for firmware that answers stations, or chooses access points, by itself"
	forContention  = "it shapes contention and protection, which hwsim does not have either"
	forNobody      = "mac80211 keeps it for drivers, and hwsim does not look"
	forOtherModes  = "it matters only in mesh, TDLS or P2P networks"
	forNewerRadios = "it is about 802.11be or 802.11ah, which this radio neither offers nor is offered"
)

// ignored are the attributes that have no effect, here or in Linux with mac80211_hwsim.
var ignored = map[uint16]unread{
	unix.NL80211_ATTR_HIDDEN_SSID:           {rule: between(u32, 0, 2), why: forFirmware},
	unix.NL80211_ATTR_PROBE_RESP:            {rule: netlink.Rule{Max: maxFrameBody}, why: forFirmware},
	unix.NL80211_ATTR_IE_PROBE_RESP:         {rule: elements, why: forFirmware},
	unix.NL80211_ATTR_IE_ASSOC_RESP:         {rule: elements, why: forFirmware},
	unix.NL80211_ATTR_SAE_PWE:               {rule: between(u8, 1, 3), why: forFirmware},
	unix.NL80211_ATTR_EXTERNAL_AUTH_SUPPORT: {rule: flag, why: forFirmware},
	unix.NL80211_ATTR_AP_SETTINGS_FLAGS:     {rule: u32, why: forFirmware},
	unix.NL80211_ATTR_BG_SCAN_PERIOD:        {rule: u16, why: forFirmware},
	unix.NL80211_ATTR_MAC_HINT:              {rule: mac, why: forFirmware},
	unix.NL80211_ATTR_WIPHY_FREQ_HINT:       {rule: u32, why: forFirmware},
	unix.NL80211_ATTR_REKEY_DATA:            {rule: secret, why: forFirmware},

	unix.NL80211_ATTR_WIPHY_TXQ_PARAMS: {why: forContention},
	unix.NL80211_ATTR_BSS_HT_OPMODE:    {rule: u16, why: forContention},
	unix.NL80211_ATTR_HE_OBSS_PD:       {why: forContention},
	unix.NL80211_ATTR_HE_BSS_COLOR:     {why: forContention},

	unix.NL80211_ATTR_STA_CAPABILITY:                 {rule: u16, why: forNobody},
	unix.NL80211_ATTR_STA_EXT_CAPABILITY:             {why: forNobody},
	unix.NL80211_ATTR_HE_6GHZ_CAPABILITY:             {rule: u16, why: forNobody},
	unix.NL80211_ATTR_VLAN_ID:                        {rule: between(u16, 1, 4094), why: forNobody},
	unix.NL80211_ATTR_TWT_RESPONDER:                  {rule: flag, why: forNobody},
	unix.NL80211_ATTR_MEASUREMENT_DURATION:           {rule: u16, why: forNobody},
	unix.NL80211_ATTR_MEASUREMENT_DURATION_MANDATORY: {rule: flag, why: forNobody},
	unix.NL80211_ATTR_SURVEY_RADIO_STATS:             {why: "it asks for a survey of the whole radio, which hwsim does not make either"},
	unix.NL80211_ATTR_REG_INDOOR:                     {rule: flag, why: forOtherModes},
	unix.NL80211_ATTR_HANDLE_DFS:                     {rule: flag, why: forOtherModes},
	unix.NL80211_ATTR_STA_SUPPORT_P2P_PS:             {rule: between(u8, 0, 1), why: forOtherModes},
	unix.NL80211_ATTR_STA_SUPPORTED_CHANNELS:         {rule: netlink.Rule{Min: 2}, why: forOtherModes},
	unix.NL80211_ATTR_STA_SUPPORTED_OPER_CLASSES:     {rule: netlink.Rule{Min: 2, Max: 253}, why: forOtherModes},
	unix.NL80211_ATTR_DISABLE_EHT:                    {rule: flag, why: forNewerRadios},
	unix.NL80211_ATTR_EHT_CAPABILITY:                 {why: forNewerRadios},
	unix.NL80211_ATTR_MLO_SUPPORT:                    {rule: flag, why: forNewerRadios},
	unix.NL80211_ATTR_S1G_CAPABILITY:                 {why: forNewerRadios},
	unix.NL80211_ATTR_S1G_CAPABILITY_MASK:            {why: forNewerRadios},
}

const (
	noOffload = "the radio leaves the handshakes to user space"
	noMLO     = "the radio has no multi-link operation"
	noMesh    = "the interface is no mesh point"
)

// refused are the attributes that ask for what the radio cannot do. Linux with
// mac80211_hwsim gives the same errno, except where an EOPNOTSUPP has a reason.
var refused = map[uint16]unread{
	unix.NL80211_ATTR_WIPHY_COVERAGE_CLASS:    {rule: u8, errno: unix.EOPNOTSUPP},
	unix.NL80211_ATTR_WIPHY_DYN_ACK:           {rule: flag, errno: unix.EOPNOTSUPP},
	unix.NL80211_ATTR_WIPHY_ANTENNA_TX:        {rule: u32, errno: unix.EOPNOTSUPP},
	unix.NL80211_ATTR_WIPHY_ANTENNA_RX:        {rule: u32, errno: unix.EOPNOTSUPP},
	unix.NL80211_ATTR_TXQ_LIMIT:               {rule: u32, errno: unix.EOPNOTSUPP},
	unix.NL80211_ATTR_TXQ_MEMORY_LIMIT:        {rule: u32, errno: unix.EOPNOTSUPP},
	unix.NL80211_ATTR_TXQ_QUANTUM:             {rule: u32, errno: unix.EOPNOTSUPP},
	unix.NL80211_ATTR_AIRTIME_WEIGHT:          {rule: u16, errno: unix.EOPNOTSUPP},
	unix.NL80211_ATTR_STA_TX_POWER_SETTING:    {rule: u8, errno: unix.EOPNOTSUPP},
	unix.NL80211_ATTR_STA_TX_POWER:            {rule: u16, errno: unix.EOPNOTSUPP},
	unix.NL80211_ATTR_INACTIVITY_TIMEOUT:      {rule: u16, errno: unix.EOPNOTSUPP},
	unix.NL80211_ATTR_ACL_POLICY:              {rule: u32, errno: unix.EOPNOTSUPP},
	unix.NL80211_ATTR_PBSS:                    {rule: flag, errno: unix.EOPNOTSUPP},
	unix.NL80211_ATTR_MBSSID_CONFIG:           {errno: unix.EOPNOTSUPP},
	unix.NL80211_ATTR_MAC_ADDRS:               {errno: unix.EOPNOTSUPP},
	unix.NL80211_ATTR_EMA_RNR_ELEMS:           {errno: unix.EINVAL},
	unix.NL80211_ATTR_MBSSID_ELEMS:            {errno: unix.EINVAL},
	unix.NL80211_ATTR_FTM_RESPONDER:           {errno: unix.EOPNOTSUPP},
	unix.NL80211_ATTR_RADAR_BACKGROUND:        {rule: flag, errno: unix.EOPNOTSUPP},
	unix.NL80211_ATTR_BSS_SELECT:              {errno: unix.EOPNOTSUPP},
	unix.NL80211_ATTR_MU_MIMO_GROUP_DATA:      {errno: unix.EOPNOTSUPP},
	unix.NL80211_ATTR_MU_MIMO_FOLLOW_MAC_ADDR: {errno: unix.EOPNOTSUPP},
	unix.NL80211_ATTR_SCAN_FREQ_KHZ:           {errno: unix.EOPNOTSUPP, why: "frequencies in kHz"},
	unix.NL80211_ATTR_SCHED_SCAN_MULTI:        {rule: flag, errno: unix.EOPNOTSUPP},

	unix.NL80211_ATTR_PMK:                      {rule: secret, errno: unix.EINVAL, why: noOffload},
	unix.NL80211_ATTR_SAE_PASSWORD:             {rule: secret, errno: unix.EINVAL, why: noOffload},
	unix.NL80211_ATTR_WANT_1X_4WAY_HS:          {errno: unix.EINVAL, why: noOffload},
	unix.NL80211_ATTR_FILS_ERP_USERNAME:        {errno: unix.EINVAL, why: noOffload},
	unix.NL80211_ATTR_FILS_ERP_REALM:           {errno: unix.EINVAL, why: noOffload},
	unix.NL80211_ATTR_FILS_ERP_NEXT_SEQ_NUM:    {errno: unix.EINVAL, why: noOffload},
	unix.NL80211_ATTR_FILS_ERP_RRK:             {rule: secret, errno: unix.EINVAL, why: noOffload},
	unix.NL80211_ATTR_MLO_LINK_ID:              {errno: unix.EINVAL, why: noMLO},
	unix.NL80211_ATTR_MLO_LINKS:                {errno: unix.EINVAL, why: noMLO},
	unix.NL80211_ATTR_MLD_ADDR:                 {errno: unix.EINVAL, why: noMLO},
	unix.NL80211_ATTR_MESH_ID:                  {errno: unix.EINVAL, why: noMesh},
	unix.NL80211_ATTR_MESH_PEER_AID:            {errno: unix.EINVAL, why: noMesh},
	unix.NL80211_ATTR_STA_PLINK_ACTION:         {errno: unix.EINVAL, why: noMesh},
	unix.NL80211_ATTR_STA_PLINK_STATE:          {errno: unix.EINVAL, why: noMesh},
	unix.NL80211_ATTR_LOCAL_MESH_POWER_MODE:    {errno: unix.EINVAL, why: noMesh},
	unix.NL80211_ATTR_PEER_AID:                 {errno: unix.EINVAL, why: "the station is no TDLS peer"},
	unix.NL80211_ATTR_P2P_CTWINDOW:             {errno: unix.EINVAL, why: "the interface is no group owner"},
	unix.NL80211_ATTR_P2P_OPPPS:                {errno: unix.EINVAL, why: "the interface is no group owner"},
	unix.NL80211_ATTR_WIPHY_EDMG_CHANNELS:      {errno: unix.EINVAL, why: "the radio has no 60 GHz"},
	unix.NL80211_ATTR_WIPHY_EDMG_BW_CONFIG:     {errno: unix.EINVAL, why: "the radio has no 60 GHz"},
	unix.NL80211_ATTR_PUNCT_BITMAP:             {errno: unix.EINVAL, why: "the radio has no puncturing"},
	unix.NL80211_ATTR_FILS_DISCOVERY:           {errno: unix.EINVAL, why: "the radio sends no FILS Discovery frames"},
	unix.NL80211_ATTR_UNSOL_BCAST_PROBE_RESP:   {errno: unix.EINVAL, why: "the radio sends no unsolicited probe responses"},
	unix.NL80211_ATTR_SCHED_SCAN_RELATIVE_RSSI: {errno: unix.EINVAL, why: "a scheduled scan cannot compare signals"},
	unix.NL80211_ATTR_SCHED_SCAN_RSSI_ADJUST:   {errno: unix.EINVAL, why: "a scheduled scan cannot compare signals"},
}

// withUnread adds the rules of both lists to a policy.
func withUnread(policy netlink.Policy) netlink.Policy {
	for _, list := range []map[uint16]unread{ignored, refused} {
		for attr, u := range list {
			policy[attr] = u.rule
		}
	}
	return policy
}

// checkRefused fails a request that has such an attribute.
func (r *request) checkRefused() error {
	for a := range r.list.All() {
		if u, found := refused[a.Type]; found {
			return &netlink.Error{Errno: u.errno, Message: u.why}
		}
	}
	return nil
}

// absentFromHwsim are the commands that mac80211 or mac80211_hwsim has no operation for.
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
}

// refusedByLinuxToo picks the refusals that are no news to a program's user.
func refusedByLinuxToo(command uint8, refusal netlink.Error) bool {
	served := slices.ContainsFunc(ops, func(o op) bool { return o.command == command })
	return served && refusal.Message == "" || slices.Contains(absentFromHwsim, command)
}
