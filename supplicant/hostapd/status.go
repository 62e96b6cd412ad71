package hostapd

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/wifistack/wifistack/internal/crypt"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/phymode"
	"github.com/wifistack/wifistack/internal/rsn"
	"github.com/wifistack/wifistack/supplicant/ctrl"
	"github.com/wifistack/wifistack/supplicant/internal/chantext"
)

// The replies here have the real daemon's keys in its order, without those of features that we lack.

var stateNames = [...]string{disabled: "DISABLED", waiting: "DFS", checking: "DFS", enabled: "ENABLED"}

func (d *Daemon) status() string {
	c, b, radio := &d.config, d.bss, d.radio
	if b == nil {
		b = &bss{offer: newOffer(c, nil)}
	}
	if d.state == disabled {
		radio = Radio{Addr: c.BSSID}
	}
	left, mode := "N/A", b.offer.mode
	if d.state == checking {
		left = strconv.Itoa(int(max(d.cacEnd-d.proc.Now(), 0).Seconds()))
	}
	var w strings.Builder
	fmt.Fprintf(&w, "state=%s\nphy=%s\nfreq=%d\n", stateNames[d.state], radio.Phy, c.Freq)
	fmt.Fprintf(&w, "cac_time_seconds=%d\ncac_time_left_seconds=%s\n", int(d.cacTime.Seconds()), left)
	fmt.Fprintf(&w, "channel=%d\nsecondary_channel=%d\n", c.Freq.Channel(), chantext.Secondary(mode.Span))
	fmt.Fprintf(&w, "ieee80211n=%d\nieee80211ac=%d\nieee80211ax=%d\n", bit(mode.HT), bit(mode.VHT), bit(mode.HE))
	fmt.Fprintf(&w, "beacon_int=%d\ndtim_period=%d\n", c.BeaconInterval, c.DTIMPeriod)
	describeMode(&w, mode)
	fmt.Fprintf(&w, "supported_rates=% x\nmax_txpower=%d\n", plainRates(b.offer.rates), b.channels.get(c.Freq).MaxPower)
	fmt.Fprintf(&w, "bss[0]=%s\nbssid[0]=%s\nssid[0]=%s\nnum_sta[0]=%d\n",
		c.Interface, radio.Addr, ctrl.Escape(string(c.SSID)), len(b.stations.order))
	return w.String()
}

func describeMode(w *strings.Builder, mode phymode.Mode) {
	const keys = "%[1]s_oper_chwidth=%[2]d\n" +
		"%[1]s_oper_centr_freq_seg0_idx=%[3]d\n%[1]s_oper_centr_freq_seg1_idx=%[4]d\n"
	width, seg0, seg1 := operKeys(mode.Span)
	if mode.HE {
		fmt.Fprintf(w, keys, "he", width, seg0, seg1)
	}
	if mode.VHT {
		vht := mode.VHTCapabilities()
		fmt.Fprintf(w, keys, "vht", width, seg0, seg1)
		fmt.Fprintf(w, "vht_caps_info=%08x\nrx_vht_mcs_map=%04x\ntx_vht_mcs_map=%04x\n", vht.Info, vht.Rx, vht.Tx)
	}
	if mode.HT {
		fmt.Fprintf(w, "ht_caps_info=%04x\n", mode.HTCapabilities().Info)
	}
}

// describeRate starts with the speed in units of 100 kbit/s. The real daemon names no HE index either.
func describeRate(rate Rate) string {
	text := strconv.Itoa(int(rate.Kbps / 100))
	switch {
	case rate.HT:
		text += fmt.Sprintf(" mcs %d", rate.MCS)
	case rate.VHT:
		text += fmt.Sprintf(" vhtmcs %d vhtnss %d", rate.MCS, rate.Streams)
	}
	if rate.ShortGI {
		text += " shortGI"
	}
	return text
}

func (d *Daemon) describeConfig() string {
	c := &d.config
	bssid, o := c.BSSID, newOffer(c, nil)
	if d.state != disabled {
		bssid = d.radio.Addr
	}
	text := fmt.Sprintf("bssid=%s\nssid=%s\nwps_state=disabled\n", bssid, ctrl.Escape(string(c.SSID)))
	if len(o.akms) == 0 {
		return text
	}
	text += fmt.Sprintf("wpa=%d\nkey_mgmt=", wpaVersion1*bit(o.wpa.Group != 0)|wpaVersion2*bit(o.rsn.Group != 0))
	for _, akm := range o.akms {
		text += akmName(akm) + " "
	}
	text += "\ngroup_cipher=" + crypt.Name(o.group) + "\n"
	return text + listCiphers("rsn_pairwise_cipher", o.rsn) + listCiphers("wpa_pairwise_cipher", o.wpa)
}

// listCiphers returns a line with the ciphers of an element that can be served, or nothing.
func listCiphers(key string, offered frame.RSN) string {
	var names []string
	for _, cipher := range rsn.Ciphers {
		if offered.HasPairwise(cipher) {
			names = append(names, crypt.Name(cipher))
		}
	}
	if names == nil {
		return ""
	}
	return key + "=" + strings.Join(names, " ") + "\n"
}

// describeStationBefore lists stations newest first, as the real daemon does. An empty reply ends the list.
func (b *bss) describeStationBefore(i int) string {
	if i == 0 {
		return ""
	}
	return b.describeStation(b.stations.order[i-1])
}

func (b *bss) describeStation(s *station) string {
	l := s.link
	if l == nil {
		l = &link{}
	}
	var w strings.Builder
	fmt.Fprintf(&w, "%s\nflags=", s.addr)
	for _, flag := range []struct {
		set  bool
		name string
	}{
		{s.authenticated, "AUTH"}, {s.link != nil, "ASSOC"}, {l.authorized, "AUTHORIZED"}, {l.polled, "PENDING_POLL"},
		{l.request.Capability&frame.CapShortPreamble != 0, "SHORT_PREAMBLE"}, {l.wmm, "WMM"}, {l.mfp, "MFP"},
		{l.mode.HT, "HT"}, {l.mode.VHT, "VHT"}, {l.mode.HE, "HE"}, {l.mode.HE && !l.mode.HT, "6GHZ"},
	} {
		if flag.set {
			fmt.Fprintf(&w, "[%s]", flag.name)
		}
	}
	fmt.Fprintf(&w, "\naid=%d\ncapability=%#x\nlisten_interval=%d\n", l.aid, uint16(l.request.Capability), l.request.ListenInterval)
	fmt.Fprintf(&w, "supported_rates=% x\n", l.request.Elements.Rates())
	if l.keys != nil {
		fmt.Fprintf(&w, "dot11RSNAStatsSTAAddress=%s\ndot11RSNAStatsVersion=1\n", s.addr)
		fmt.Fprintf(&w, "dot11RSNAStatsSelectedPairwiseCipher=%s\n", l.protocol.Selector(uint32(l.pairwise)))
		fmt.Fprintf(&w, "wpa=%d\nAKMSuiteSelector=%s\n", 1+bit(l.protocol == rsn.RSN), rsn.RSN.Selector(uint32(l.akm)))
	}
	if l.auth != nil {
		l.auth.describe(&w)
	}
	if s.link == nil {
		return w.String()
	}
	if stats, err := b.driver.StationStats(s.addr); err == nil {
		fmt.Fprintf(&w, "rx_packets=%d\ntx_packets=%d\nrx_bytes=%d\ntx_bytes=%d\ninactive_msec=%d\nsignal=%d\n",
			stats.RxPackets, stats.TxPackets, stats.RxBytes, stats.TxBytes, stats.Inactive.Milliseconds(), stats.Signal)
		fmt.Fprintf(&w, "rx_rate_info=%s\ntx_rate_info=%s\n", describeRate(stats.RxRate), describeRate(stats.TxRate))
	}
	fmt.Fprintf(&w, "connected_time=%d\n", int((b.proc.Now() - l.since).Seconds()))
	if s.saeResult != nil {
		w.WriteString("sae_group=19\n")
	}
	return w.String()
}

// plainRates drops the marks of basic rates, and the selectors that are no rates.
func plainRates(rates []frame.Rate) []byte {
	var plain []byte
	for _, rate := range rates {
		if rate < frame.SelectorH2EOnly {
			plain = append(plain, rate&^frame.RateBasic)
		}
	}
	return plain
}

func bit(set bool) int {
	if set {
		return 1
	}
	return 0
}
