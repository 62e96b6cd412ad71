//go:build linux && !portable

package exec_test

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const (
	withHT    = "ieee80211n=1 wmm_enabled=1 "
	with40MHz = withHT + "ht_capab=[HT40+][SHORT-GI-20][SHORT-GI-40] "
	on5GHz    = "country_code=US hw_mode=a channel=36 "
	withVHT   = on5GHz + with40MHz + "ieee80211ac=1 vht_capab=[VHT160-80PLUS80][SHORT-GI-80][SHORT-GI-160] "
)

func TestEveryToolShowsTheSameRate(t *testing.T) {
	t.Parallel()
	const sae = "wpa_key_mgmt=SAE ieee80211w=2 sae_pwe=1 "
	for _, c := range []struct {
		name, hostapd, width, rate string
		freq                       int
	}{
		{"802.11b", "supported_rates=10 basic_rates=10", "20 MHz (no HT)", "1.0 MBit/s", 2437},
		{"HT40 on 2.4 GHz", with40MHz, "40 MHz", "300.0 MBit/s MCS 15 40MHz short GI", 2437},
		{"HT40 on 5 GHz", on5GHz + with40MHz, "40 MHz", "300.0 MBit/s MCS 15 40MHz short GI", 5180},
		{
			"VHT80", withVHT + "vht_oper_chwidth=1 vht_oper_centr_freq_seg0_idx=42",
			"80 MHz", "1733.3 MBit/s VHT-MCS 9 80MHz short GI VHT-NSS 4", 5180,
		},
		{ // Panama is one of the few countries where no part of this channel needs a minute of listening for radar.
			"VHT160", withVHT + "country_code=PA vht_oper_chwidth=2 vht_oper_centr_freq_seg0_idx=50",
			"160 MHz", "3466.7 MBit/s VHT-MCS 9 160MHz short GI VHT-NSS 4", 5180,
		},
		{
			"VHT80+80", withVHT + "vht_oper_chwidth=3 vht_oper_centr_freq_seg0_idx=42 vht_oper_centr_freq_seg1_idx=155",
			"80+80 MHz", "3466.7 MBit/s VHT-MCS 9 160MHz short GI VHT-NSS 4", 5180,
		},
		{"HE on 2.4 GHz", withHT + "ieee80211ax=1", "20 MHz", "286.7 MBit/s HE-MCS 11 HE-NSS 2", 2437},
		{
			"HE80 on 5 GHz", withVHT + "vht_oper_chwidth=1 vht_oper_centr_freq_seg0_idx=42 " +
				"ieee80211ax=1 he_oper_chwidth=1 he_oper_centr_freq_seg0_idx=42",
			"80 MHz", "1200.9 MBit/s 80MHz HE-MCS 11 HE-NSS 2", 5180,
		},
		{
			"HE160 on 6 GHz", sae + "country_code=DE hw_mode=a op_class=134 channel=5 wmm_enabled=1 " +
				"ieee80211ax=1 he_oper_chwidth=2 he_oper_centr_freq_seg0_idx=15",
			"160 MHz", "2401.9 MBit/s 160MHz HE-MCS 11 HE-NSS 2", 5975,
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			inLab(t, func(l lab) {
				l.serve("wlan1", c.hostapd)
				l.join(c.freq, "sae_pwe=1", map[bool]string{true: "key_mgmt=SAE ieee80211w=2"}[c.freq > 5950])
				l.ping("wlan1", "-s 333")
				assert.Contains(l, l.run("iw dev wlan0 info"), "width: "+c.width+",")
				for _, command := range []string{
					"iw wlan0 link", "iw wlan0 station dump", inAP + "iw wlan1 station dump",
				} {
					l.shows(command, `tx bitrate:\s+`+c.rate, `rx bitrate:\s+`+c.rate)
				}
				mbps, _ := strconv.ParseFloat(strings.Fields(c.rate)[0], 64)
				l.shows(supplicantCLI+"signal_poll", fmt.Sprintf("LINKSPEED=%d\n", int(mbps)))

				rates := l.captured("wlan.fc.type == 2 && frame.len > 400", "wlan_radio.data_rate")
				require.GreaterOrEqual(l, len(rates), 2, "the echo request and its reply")
				for _, text := range rates {
					rate, _ := strconv.ParseFloat(text, 64)
					assert.InEpsilon(l, mbps, rate, 0.001, "tshark rounds in its own way")
				}
			}, "tshark")
		})
	}
}

func TestANeighbourKeepsANetworkAt20MHz(t *testing.T) {
	inLab(t, func(l lab) {
		l.serve("wlan2", "ssid=Neighbour channel=9")
		l.serve("wlan1", with40MHz)
		assert.Contains(l, l.read("wlan1.log"), "20/40 MHz operation not permitted")
		l.join(2437, "", "")
		l.shows("iw dev wlan0 info", "width: 20 MHz,")
	})
}

func TestAnIntolerantStationNarrowsItsNetwork(t *testing.T) {
	inLab(t, func(l lab) {
		l.serve("wlan1", with40MHz+"obss_interval=300")
		l.shows(hostapdCLI+"status", "secondary_channel=1\n")
		l.join(2437, "", "ht40_intolerant=1")
		l.until(hostapdCLI + "status | grep secondary_channel=0")
		l.until("iw dev wlan0 info | grep 'width: 20 MHz,'")
		l.ping("wlan1")
	})
}

func TestACSPrefersAnEmptyChannel(t *testing.T) {
	t.Parallel()
	for taken, free := range map[int]int{1: 11, 11: 1} {
		t.Run(fmt.Sprint("beside channel ", taken), func(t *testing.T) {
			inLab(t, func(l lab) {
				l.serve("wlan2", fmt.Sprint("ssid=Neighbour beacon_int=20 channel=", taken))
				l.serve("wlan1", "channel=acs_survey acs_num_scans=1 chanlist=1~11")
				l.shows(hostapdCLI+"status", fmt.Sprintf("\nchannel=%d\n", free))
			})
		})
	}
}

func TestAStationFollowsAChannelSwitch(t *testing.T) {
	inLab(t, func(l lab) {
		l.serve("wlan1", withVHT+"vht_oper_chwidth=1 vht_oper_centr_freq_seg0_idx=42")
		l.join(5180, "", "")
		l.shows(hostapdCLI+"chan_switch 5 5745 sec_channel_offset=1 center_freq1=5775 bandwidth=80 ht vht", "OK")
		l.await("supplicant", "CTRL-EVENT-CHANNEL-SWITCH freq=5745")
		l.await("wlan1", "AP-CSA-FINISHED freq=5745")
		l.ping("wlan1")
		l.until("iw dev wlan0 info | grep 'width: 80 MHz, center1: 5775'")
		assert.NotContains(l, l.read("supplicant.log"), "CTRL-EVENT-DISCONNECTED")
		counts := l.captured("wlan.csa.new_channel_number == 149", "wlan.csa.channel_switch.count")
		assert.Regexp(l, "4 3 2 1$", strings.Join(counts, " "))
	}, "tshark")
}

func TestAStationLearnsItsCountryFromItsAccessPoint(t *testing.T) {
	inLab(t, func(l lab) {
		// All the radios share one set of rules, so hostapd must name the country without asking for it.
		l.serve("wlan1", "vendor_elements=0706444520010d14")
		l.join(2437, "", "")
		l.await("supplicant", "CTRL-EVENT-REGDOM-CHANGE init=COUNTRY_IE type=COUNTRY alpha2=DE")
		l.shows("iw reg get", "country DE: DFS-ETSI")
		l.stop("wlan1")
		l.await("supplicant", "CTRL-EVENT-DISCONNECTED")
	})
}

func TestABeaconOpensItsChannelInTheWorldDomain(t *testing.T) {
	forEachUser(t, func(u user) {
		s := u.shell()
		s.shows("iw phy phy0 info", `5180 MHz \[36\] \(20.0 dBm\) \(no IR\)`)
		s.shows("ip link set wlan0 up && iw dev wlan0 scan freq 5180", "SSID: Office")
		s.shows("iw phy phy0 info", `5180 MHz \[36\] \(20.0 dBm\)\n`, `5200 MHz \[40\] \(20.0 dBm\) \(no IR\)`)
	})
}
