package nl80211

import (
	"maps"
	"slices"

	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/netlink"
)

// unread is an attribute that a supported command can carry, but that reaches no layer below.
type unread struct {
	rule netlink.Rule
	why  string
}

// member is unread for an attribute within another.
type member struct {
	policy netlink.Policy
	attr   uint16
	rule   netlink.Rule
	why    string
}

// Why Linux with mac80211_hwsim does without an attribute too.
const (
	forFirmware    = "it is for firmware that answers stations, or chooses access points, by itself"
	forContention  = "it shapes contention and protection, which hwsim does not have either"
	forNobody      = "mac80211 keeps it for drivers, and hwsim does not look"
	forFilters     = "it opens the hardware's filter, and hwsim hands a monitor every frame anyway"
	forCertified   = "it matters only to a kernel that is built for certified devices"
	forUserSpace   = "the daemons negotiate security, and each key names its own cipher"
	forNoChannel   = "it asks for a survey of the whole radio, which hwsim does not make either"
	forNewerRadios = "it matters only to a radio with 802.11be or 802.11ah"
	forCollisions  = "mac80211 looks for a neighbour of the same colour only if the driver can change its own"
	forRefused     = "it only qualifies an attribute that is refused"
	onlyTogether   = "it means nothing alone, and the pair is refused"
	onlyDefault    = "any value but the default is refused"
	neverAllowed   = "its handler refuses it"
)

// ignored are the attributes that no handler reads.
func ignored() map[uint16]unread {
	return map[uint16]unread{
		linux.NL80211_ATTR_HIDDEN_SSID:       {between(u32, 0, 2), forFirmware},
		linux.NL80211_ATTR_IE_PROBE_RESP:     {elements, forFirmware},
		linux.NL80211_ATTR_IE_ASSOC_RESP:     {elements, forFirmware},
		linux.NL80211_ATTR_SAE_PWE:           {between(u8, 1, 3), forFirmware},
		linux.NL80211_ATTR_AP_SETTINGS_FLAGS: {u32, forFirmware},
		linux.NL80211_ATTR_BG_SCAN_PERIOD:    {u16, forFirmware},
		linux.NL80211_ATTR_MAC_HINT:          {mac, forFirmware},
		linux.NL80211_ATTR_REKEY_DATA:        {secret, forFirmware},

		linux.NL80211_ATTR_BSS_HT_OPMODE:                  {u16, forContention},
		linux.NL80211_ATTR_VLAN_ID:                        {between(u16, 1, 4094), forNobody},
		linux.NL80211_ATTR_TWT_RESPONDER:                  {flag, forNobody},
		linux.NL80211_ATTR_MEASUREMENT_DURATION:           {u16, forNobody},
		linux.NL80211_ATTR_MEASUREMENT_DURATION_MANDATORY: {flag, forNobody},
		linux.NL80211_ATTR_SURVEY_RADIO_STATS:             {anything, forNoChannel},
		linux.NL80211_ATTR_REG_INDOOR:                     {flag, forCertified},
		linux.NL80211_ATTR_TDLS_PEER_CAPABILITY:           {u32, forFirmware},
		linux.NL80211_ATTR_STA_SUPPORTED_OPER_CLASSES:     {netlink.Rule{Min: 2, Max: 253}, forNobody},

		linux.NL80211_ATTR_MAC_ADDRS:            {anything, forRefused},
		linux.NL80211_ATTR_STA_TX_POWER:         {u16, forRefused},
		linux.NL80211_ATTR_WIPHY_EDMG_BW_CONFIG: {u8, forRefused},
		linux.NL80211_ATTR_EMA_RNR_ELEMS:        {anything, forRefused},

		linux.NL80211_ATTR_HE_BSS_COLOR:   {anything, forCollisions},
		linux.NL80211_ATTR_DISABLE_EHT:    {flag, forNewerRadios},
		linux.NL80211_ATTR_EHT_CAPABILITY: {anything, forNewerRadios},
		linux.NL80211_ATTR_MLO_SUPPORT:    {flag, forNewerRadios},
	}
}

func ignoredWithin() []member {
	return []member{
		{monitorPolicy, linux.NL80211_MNTR_FLAG_FCSFAIL, bareFlag, forFilters},
		{monitorPolicy, linux.NL80211_MNTR_FLAG_PLCPFAIL, bareFlag, forFilters},
		{monitorPolicy, linux.NL80211_MNTR_FLAG_CONTROL, bareFlag, forFilters},
		{monitorPolicy, linux.NL80211_MNTR_FLAG_OTHER_BSS, bareFlag, forFilters},
		{countdownPolicy, linux.NL80211_ATTR_IE_PROBE_RESP, elements, forFirmware},
		{countdownPolicy, linux.NL80211_ATTR_IE_ASSOC_RESP, elements, forFirmware},
	}
}

// checked are the attributes that only checks.go reads: they can fail a request, and do no more.
func checked() map[uint16]unread {
	return map[uint16]unread{
		linux.NL80211_ATTR_WIPHY_FREQ_OFFSET:   {between(u32, 0, 999), onlyDefault},
		linux.NL80211_ATTR_CENTER_FREQ1_OFFSET: {between(u32, 0, 999), onlyDefault},
		linux.NL80211_ATTR_P2P_CTWINDOW:        {between(u8, 0, 127), onlyDefault},
		linux.NL80211_ATTR_P2P_OPPPS:           {between(u8, 0, 1), onlyDefault},
		linux.NL80211_ATTR_SMPS_MODE:           {u8, onlyDefault},
		linux.NL80211_ATTR_WIPHY_ANTENNA_TX:    {u32, onlyTogether},
		linux.NL80211_ATTR_WIPHY_ANTENNA_RX:    {u32, onlyTogether},

		linux.NL80211_ATTR_WPA_VERSIONS:       {u32, forUserSpace},
		linux.NL80211_ATTR_CIPHER_SUITE_GROUP: {u32, forUserSpace},
		linux.NL80211_ATTR_AKM_SUITES:         {anything, forUserSpace},

		linux.NL80211_ATTR_PROBE_RESP:            {probeResponse, forFirmware},
		linux.NL80211_ATTR_EXTERNAL_AUTH_SUPPORT: {flag, forFirmware},
		linux.NL80211_ATTR_WIPHY_FREQ_HINT:       {u32, forFirmware},
		linux.NL80211_ATTR_MGMT_SUBTYPE:          {u8, forFirmware},
		linux.NL80211_ATTR_WIPHY_TXQ_PARAMS:      {listOf(nested(queuePolicy)), forContention},
		linux.NL80211_ATTR_HE_OBSS_PD:            {nested(reusePolicy), forContention},

		linux.NL80211_ATTR_STA_CAPABILITY:         {u16, forNobody},
		linux.NL80211_ATTR_HE_6GHZ_CAPABILITY:     {netlink.Rule{Min: 2, Max: 2}, forNobody},
		linux.NL80211_ATTR_STA_SUPPORT_P2P_PS:     {between(u8, 0, 1), forNobody},
		linux.NL80211_ATTR_STA_SUPPORTED_CHANNELS: {netlink.Rule{Min: 2}, forNobody},
		linux.NL80211_ATTR_S1G_CAPABILITY:         {anything, forNewerRadios},
		linux.NL80211_ATTR_S1G_CAPABILITY_MASK:    {anything, forNewerRadios},
	}
}

func checkedWithin() []member {
	return []member{
		{queuePolicy, linux.NL80211_TXQ_ATTR_AC, u8, forContention},
		{queuePolicy, linux.NL80211_TXQ_ATTR_TXOP, u16, forContention},
		{queuePolicy, linux.NL80211_TXQ_ATTR_CWMIN, u16, forContention},
		{queuePolicy, linux.NL80211_TXQ_ATTR_CWMAX, u16, forContention},
		{queuePolicy, linux.NL80211_TXQ_ATTR_AIFS, u8, forContention},
		{reusePolicy, linux.NL80211_HE_OBSS_PD_ATTR_SR_CTRL, u8, forContention},
		{countdownPolicy, linux.NL80211_ATTR_PROBE_RESP, probeResponse, forFirmware},
		{countdownPolicy, linux.NL80211_ATTR_CNTDWN_OFFS_PRESP, anything, forFirmware},
		{ratesPolicy, linux.NL80211_TXRATE_HE_GI, between(u8, 0, linux.NL80211_RATE_INFO_HE_GI_3_2), onlyDefault},
		{ratesPolicy, linux.NL80211_TXRATE_HE_LTF, between(u8, 0, linux.NL80211_RATE_INFO_HE_4XLTF), neverAllowed},
		{cqmPolicy, linux.NL80211_ATTR_CQM_TXE_RATE, u32, neverAllowed},
		{cqmPolicy, linux.NL80211_ATTR_CQM_TXE_PKTS, u32, neverAllowed},
		{cqmPolicy, linux.NL80211_ATTR_CQM_TXE_INTVL, u32, neverAllowed},
		{matchPolicy, linux.NL80211_SCHED_SCAN_MATCH_ATTR_BSSID, mac, neverAllowed},
	}
}

// withUnread joins the parts of the policy, and adds the rules of these lists and of refused.go's.
func withUnread(parts ...netlink.Policy) netlink.Policy {
	policy := parts[0]
	for _, part := range parts[1:] {
		maps.Copy(policy, part)
	}
	for _, list := range []map[uint16]unread{ignored(), checked()} {
		for attr, u := range list {
			policy[attr] = u.rule
		}
	}
	for attr, r := range refused() {
		policy[attr] = r.rule
	}
	for _, m := range slices.Concat(ignoredWithin(), checkedWithin()) {
		m.policy[m.attr] = m.rule
	}
	return policy
}
