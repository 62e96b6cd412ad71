package nl80211

import (
	"cmp"
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/kernel/cfg80211"
)

// This file has the checks that can fail a request but pass nothing on. An
// attribute that is read only here must be in unread.go's lists of checked ones.

func invalidIf(faults ...bool) error {
	if slices.Contains(faults, true) {
		return linux.EINVAL
	}
	return nil
}

// checkFreq checks a frequency that must be one of the radio's open channels.
func (r *request) checkFreq(freq dot11.Freq) error {
	if r.U32(linux.NL80211_ATTR_WIPHY_FREQ_OFFSET) != 0 || !r.channelAt(r.wiphy, freq).Usable() {
		return invalid("Channel is disabled")
	}
	return nil
}

func (r *request) checkCenterOffset() error {
	return invalidIf(r.U32(linux.NL80211_ATTR_CENTER_FREQ1_OFFSET) != 0)
}

// checkQueueParams checks WMM's parameters, and whom they are for.
func (r *request) checkQueueParams() error {
	switch {
	case r.control == nil || r.iface.Type.Role() != cfg80211.AP:
		return linux.EINVAL
	case !r.iface.Up:
		return linux.ENETDOWN
	}
	for _, queue := range r.Each(linux.NL80211_ATTR_WIPHY_TXQ_PARAMS) {
		smallest, largest := queue.U16(linux.NL80211_TXQ_ATTR_CWMIN), queue.U16(linux.NL80211_TXQ_ATTR_CWMAX)
		whole := queue.hasAll(linux.NL80211_TXQ_ATTR_AC, linux.NL80211_TXQ_ATTR_TXOP, linux.NL80211_TXQ_ATTR_AIFS)
		if !whole || queue.U8(linux.NL80211_TXQ_ATTR_AC) > linux.NL80211_AC_BK || smallest == 0 || smallest > largest {
			return linux.EINVAL
		}
	}
	return nil
}

// checkAntennas refuses a choice of antennas, as hwsim does.
func (r *request) checkAntennas() error {
	if r.hasAll(linux.NL80211_ATTR_WIPHY_ANTENNA_TX, linux.NL80211_ATTR_WIPHY_ANTENNA_RX) {
		return linux.EOPNOTSUPP
	}
	return nil
}

// checkMonitorFlags refuses them for another type of interface, and a cooked monitor that is something else too.
func (r *request) checkMonitorFlags(kind cfg80211.IfType) error {
	if r.Has(linux.NL80211_ATTR_MNTR_FLAGS) && kind != cfg80211.Monitor {
		return linux.EINVAL
	}
	var set uint32
	for flag := range nlattr.List(r.Bytes(linux.NL80211_ATTR_MNTR_FLAGS)).All() {
		set |= bitIf(flag.Type <= linux.NL80211_MNTR_FLAG_MAX, 1<<flag.Type)
	}
	if cooked := uint32(1 << linux.NL80211_MNTR_FLAG_COOK_FRAMES); set&cooked != 0 && set != cooked {
		return linux.EOPNOTSUPP
	}
	return nil
}

// checkErrorRate answers a SET_CQM that is not about the signal. mac80211 watches nothing else.
func checkErrorRate(cqm attrs) error {
	if !cqm.hasAll(linux.NL80211_ATTR_CQM_TXE_RATE, linux.NL80211_ATTR_CQM_TXE_PKTS, linux.NL80211_ATTR_CQM_TXE_INTVL) {
		return linux.EINVAL
	}
	return linux.EOPNOTSUPP
}

func checkHETiming(limits attrs) error {
	if limits.U8(linux.NL80211_TXRATE_HE_GI) != linux.NL80211_RATE_INFO_HE_GI_0_8 ||
		limits.Has(linux.NL80211_TXRATE_HE_LTF) {
		return unsupported("choosing HE's guard interval or training field")
	}
	return nil
}

func checkMatchSet(set attrs) error {
	if set.Has(linux.NL80211_SCHED_SCAN_MATCH_ATTR_BSSID) {
		return unsupported("matching by BSSID")
	}
	return nil
}

// checkSuites checks what a link's security will be, which may have that many pairwise ciphers.
func (r *request) checkSuites(maxPairwise int) error {
	const wpaVersions = linux.NL80211_WPA_VERSION_1 | linux.NL80211_WPA_VERSION_2 | linux.NL80211_WPA_VERSION_3
	pairwise, akms := r.Bytes(linux.NL80211_ATTR_CIPHER_SUITES_PAIRWISE), r.Bytes(linux.NL80211_ATTR_AKM_SUITES)
	ciphers := nlattr.Values[dot11.Cipher](pairwise)
	if r.Has(linux.NL80211_ATTR_CIPHER_SUITE_GROUP) {
		ciphers = append(ciphers, dot11.Cipher(r.U32(linux.NL80211_ATTR_CIPHER_SUITE_GROUP)))
	}
	if slices.ContainsFunc(ciphers, func(c dot11.Cipher) bool { return !slices.Contains(r.wiphy.Ciphers, c) }) {
		return invalid("the radio does not have that cipher")
	}
	etherType := r.U16(linux.NL80211_ATTR_CONTROL_PORT_ETHERTYPE)
	return invalidIf(
		r.Has(linux.NL80211_ATTR_CONTROL_PORT_ETHERTYPE) && etherType != linux.ETH_P_PAE,
		len(pairwise)%4 != 0, len(pairwise)/4 > maxPairwise,
		len(akms)%4 != 0, len(akms)/4 > linux.NL80211_MAX_NR_AKM_SUITES,
		r.U32(linux.NL80211_ATTR_WPA_VERSIONS)&^wpaVersions != 0,
	)
}

func (r *request) checkS1G() error {
	return invalidIf(r.Has(linux.NL80211_ATTR_S1G_CAPABILITY) != r.Has(linux.NL80211_ATTR_S1G_CAPABILITY_MASK))
}

// checkConnectHints checks what a CONNECT tells firmware that joins by itself.
func (r *request) checkConnectHints() error {
	switch {
	case r.Has(linux.NL80211_ATTR_EXTERNAL_AUTH_SUPPORT) && r.owner() == 0:
		return invalid("only the owner of a connection can authenticate it")
	case r.Has(linux.NL80211_ATTR_WIPHY_FREQ):
		return r.checkFreq(r.Freq(linux.NL80211_ATTR_WIPHY_FREQ))
	case r.Has(linux.NL80211_ATTR_WIPHY_FREQ_HINT):
		return r.checkFreq(r.Freq(linux.NL80211_ATTR_WIPHY_FREQ_HINT))
	}
	return nil
}

func (r *request) checkAPOptions() error {
	reuse := r.Nested(linux.NL80211_ATTR_HE_OBSS_PD)
	switch {
	case r.U8(linux.NL80211_ATTR_SMPS_MODE) != linux.NL80211_SMPS_OFF:
		return invalid("an access point keeps all its receivers on")
	case r.U32(linux.NL80211_ATTR_AUTH_TYPE) > linux.NL80211_AUTHTYPE_NETWORK_EAP:
		return invalid(noOffload)
	}
	return invalidIf(r.Has(linux.NL80211_ATTR_HE_OBSS_PD) && !reuse.Has(linux.NL80211_HE_OBSS_PD_ATTR_SR_CTRL))
}

// checkOwnerPowerSave refuses to let a group's owner sleep between beacons, as hwsim does.
func (r *request) checkOwnerPowerSave() error {
	named := r.Has(linux.NL80211_ATTR_P2P_CTWINDOW) || r.Has(linux.NL80211_ATTR_P2P_OPPPS)
	switch {
	case named && r.iface.Type != cfg80211.P2PGO:
		return invalid("the interface is no group owner")
	case r.U8(linux.NL80211_ATTR_P2P_CTWINDOW) != 0, r.U8(linux.NL80211_ATTR_P2P_OPPPS) != 0:
		return invalid("the radio has no opportunistic power save")
	}
	return nil
}

// checkProbeCount checks the places where the probe response of a channel switch has the count.
func checkProbeCount(during attrs, count uint8) error {
	if !during.Has(linux.NL80211_ATTR_CNTDWN_OFFS_PRESP) {
		return nil
	}
	response := during.Bytes(linux.NL80211_ATTR_PROBE_RESP)
	offsets := during.halfWords(linux.NL80211_ATTR_CNTDWN_OFFS_PRESP)
	return invalidIf(
		len(during.Bytes(linux.NL80211_ATTR_CNTDWN_OFFS_PRESP))%2 != 0,
		len(offsets) == 0, len(offsets) > cfg80211.MaxCountOffsets,
		slices.ContainsFunc(offsets, func(at uint16) bool { return int(at) >= len(response) || response[at] != count }),
	)
}

// checkRates refuses a list with no rate that the interface's band has.
func (r *request) checkRates(list []byte) error {
	band := r.wiphy.Band(r.iface.Channel.Freq.Band())
	if list == nil || r.iface.Channel.Freq == 0 || band == nil {
		return nil
	}
	known := func(rate cfg80211.Rate) bool { return slices.Contains(band.Rates, rate) }
	return invalidIf(!slices.ContainsFunc(rates(list), known))
}

// checkStation makes the checks that a new station and a changed one share.
func (r *request) checkStation(p *cfg80211.StationParams) error {
	oddChannels := len(r.Bytes(linux.NL80211_ATTR_STA_SUPPORTED_CHANNELS))%2 != 0
	if len(p.Rates) == 0 {
		return invalidIf(oddChannels)
	}
	return cmp.Or(invalidIf(oddChannels), r.checkRates(p.Rates))
}

func (r *request) checkNewStation(p *cfg80211.StationParams) error {
	sixGHz, qos := r.Has(linux.NL80211_ATTR_HE_6GHZ_CAPABILITY), p.Set&cfg80211.WME != 0
	return invalidIf(
		!r.Has(linux.NL80211_ATTR_STA_LISTEN_INTERVAL), p.Rates == nil, p.AID == 0, p.Addr.IsZero(),
		r.iface.Type.Role() != cfg80211.Station && r.Has(linux.NL80211_ATTR_PEER_AID),
		!qos && (sixGHz || p.HECapabilities != nil), sixGHz && (p.HT || p.VHTCapabilities != nil),
	)
}

// checkStationChange refuses, for a peer that is associated, what the association has settled.
func (r *request) checkStationChange(peer dot11.MAC) error {
	if !r.Has(linux.NL80211_ATTR_STA_LISTEN_INTERVAL) && !r.Has(linux.NL80211_ATTR_STA_CAPABILITY) &&
		!r.Has(linux.NL80211_ATTR_STA_EXT_CAPABILITY) && !r.Has(linux.NL80211_ATTR_STA_SUPPORT_P2P_PS) {
		return nil
	}
	return invalidIf(slices.ContainsFunc(r.control.Stations(), func(s cfg80211.StationInfo) bool {
		return s.Addr == peer && s.Flags&cfg80211.Associated != 0
	}))
}

// checkFarewell checks the kind of frame and the reason, which are for firmware that tells the station itself.
func (r *request) checkFarewell() error {
	const deauth, disassoc = uint8(frame.KindDeauth >> 4), uint8(frame.KindDisassoc >> 4)
	subtype := r.U8(linux.NL80211_ATTR_MGMT_SUBTYPE)
	return invalidIf(
		r.Has(linux.NL80211_ATTR_MGMT_SUBTYPE) && subtype != deauth && subtype != disassoc,
		r.Has(linux.NL80211_ATTR_REASON_CODE) && r.U16(linux.NL80211_ATTR_REASON_CODE) == 0,
	)
}
