//go:build linux && !portable

package exec_test

import (
	"testing"

	"github.com/wifistack/wifistack/emulator/exec"
)

const ctl = "wifistack ctl --dir " + exec.Dir + " "

// Radar during the availability check is noticed at once, so the test need not sit out the minute.
func TestRadarReachesStockHostapd(t *testing.T) {
	t.Parallel()
	for name, pulse := range map[string]string{
		"by channel":   ctl + "radar 56",
		"by interface": ctl + "radar wlan0",
		"by debugfs":   "echo 1 > /sys/kernel/debug/ieee80211/phy0/hwsim/dfs_simulate_radar",
	} {
		t.Run(name, func(t *testing.T) {
			forEachUser(t, func(u user) {
				u.write("hostapd.conf", lines("interface=wlan0 ssid=Stock country_code=DE ieee80211d=1 ieee80211h=1 "+
					"hw_mode=a channel=52 ieee80211n=1 ht_capab=[HT40+]"))
				s := u.shell()
				s.start("hostapd", "hostapd hostapd.conf")
				s.await("hostapd", "DFS-CAC-START")
				// hostapd says so before it asks the kernel.
				s.run("until iw dev wlan0 info | grep -q 'channel 52'; do :; done")
				s.run(pulse)
				s.await("hostapd", "DFS-RADAR-DETECTED freq=5260")
				s.await("hostapd", "DFS-NEW-CHANNEL")
			}, "hostapd")
		})
	}
}

func TestStockSupplicantFollowsOurWideRouter(t *testing.T) {
	forEachUser(t, func(u user) {
		u.write("world.yaml", "country: DE\ndevices: []\n"+
			"access_points: [{name: ap, ssid: Ours, channel: 52, width: 80, position: [1, 0]}]\n")
		s := u.shell("--world", "world.yaml")
		s.run("iw reg set DE")
		s.startSupplicant("Ours", "", "key_mgmt=NONE scan_freq=5260")
		s.shows("iw dev wlan0 scan dump", `channel width: 1 \(80 MHz\)`, "center freq segment 1: 58")
		s.shows("iw dev wlan0 link", "tx bitrate: 866.7 MBit/s VHT-MCS 9 80MHz short GI VHT-NSS 2")
		s.run(ctl + "radar ap")
		s.await("supplicant", "CTRL-EVENT-CHANNEL-SWITCH")
		s.shows("wpa_cli -i wlan0 signal_poll", "FREQUENCY=(5180|5745)\nWIDTH=80 MHz")
		s.shows(ctl+"list", `(5180|5745) .* 80 MHz`)
	}, "wpa_supplicant")
}
