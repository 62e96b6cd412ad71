//go:build linux && !portable

package exec_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

const debugfs = "/sys/kernel/debug/ieee80211"

func TestDebugfsShowsAndChangesALink(t *testing.T) {
	forEachHost(t, func(u user) {
		u.needFUSE()
		s := u.shell("--radios", "2")
		s.startHostapd("", "wlan1", networks["wpa"].hostapd)
		s.startSupplicant("Stock", "", networks["wpa"].supplicant)
		s.shows("ls "+debugfs, "^phy0\nphy1\n$")
		s.run("iw phy phy0 set name mine && cd " + debugfs)
		s.shows("ls", "^mine\nphy1\n$")
		s.shows("cat mine/netdev:wlan0/bssid mine/keys/*/algorithm", "02:00:00:00:01:00\n00-0f-ac:2\n")
		s.shows("cat phy1/keys/*/station/flags", "AUTHORIZED")
		s.refuses("echo 7 >mine/hwsim/ps", "Invalid argument")
		s.refuses("echo 1 >mine/hwsim/other", "Permission denied")

		s.run("echo 02:00:00:00:00:00 >phy1/netdev:wlan1/tkip_mic_test && cd ~")
		s.await("supplicant", "Michael MIC failure detected")
		s.run("echo -70 >" + debugfs + "/phy1/hwsim/rx_rssi")
		s.run("until iw dev wlan0 link | grep 'signal: -50 dBm'; do :; done")
	}, "hostapd", "wpa_supplicant")
}

func TestRfkillStopsARadioAndTellsItsWatchers(t *testing.T) {
	forEachHost(t, func(u user) {
		u.needFUSE()
		host := func() string { return u.succeed(u.command("sh", "-c", "ls /dev | grep rfkill; true")) }
		before := host()
		if before == "" && u.uid != 0 {
			u.Skip("only root can add /dev/rfkill to a host that has none")
		}
		s := u.shell("--radios", "2")
		s.start("poll", "stdbuf -oL rfkill event")
		s.start("read", "stdbuf -oL od -v -w8 -tx1 /dev/rfkill")
		s.await("poll", "idx 1 type 1 op 0 soft 0")
		s.await("read", "01 00 00 00 01 00 00 00")
		s.run("ip link set wlan0 up && ip link set wlan1 up && rfkill block 1")
		s.await("poll", "idx 1 type 1 op 2 soft 1")
		s.await("read", "01 00 00 00 01 02 01 00")
		s.stop("read")

		assert.NotContains(u, s.run("ip link show up"), "wlan1")
		s.shows("ip link show up", "wlan0")
		s.shows("cat /sys/class/ieee80211/phy1/rfkill1/{name,soft}", "phy1\n1\n")
		s.refuses("ip link set wlan1 up", "RF-kill")
		s.refuses("busybox ifconfig wlan1 up", "RF-kill")
		s.run("echo 0 >/sys/class/rfkill/rfkill1/soft && ip link set wlan1 up")
		assert.Equal(u, before, host())
	}, "rfkill", "busybox")
}

func TestWirelessExtensionsServeTheOldTools(t *testing.T) {
	forEachHost(t, func(u user) {
		s := u.shell("--radios", "2")
		s.startHostapd("", "wlan1", networks["wpa2"].hostapd)
		s.run("ip link set wlan0 up && iw dev wlan0 scan freq 2437")
		s.shows("iwlist wlan0 scan last", `ESSID:"Stock"`, `Channel:6`, `Signal level=-30 dBm`, `WPA2 Version 1`)
		s.write("wext.conf", lines(`ap_scan=2 network={ ssid="Stock" proto=RSN key_mgmt=WPA-PSK `+
			"pairwise=CCMP group=CCMP "+networks["wpa2"].supplicant+" }"))
		s.start("supplicant", "wpa_supplicant -Dwext -i wlan0 -c wext.conf")
		s.await("supplicant", "CTRL-EVENT-CONNECTED")
		s.run("iwconfig wlan0 rts 500 && iwconfig wlan0 txpower 7")
		s.shows("iwconfig wlan0", `ESSID:"Stock"`, "Frequency:2.437 GHz", "Access Point: 02:00:00:00:01:00",
			"RTS thr=500 B", "Tx-Power=7 dBm", "Link Quality=70/70")
		s.refuses("iwconfig lo", "no wireless extensions")
		u.needFUSE()
		s.shows("cat /proc/net/wireless", `wlan0: 0000   70\.  -30\.  -256`)
	}, "hostapd", "wpa_supplicant", "iwconfig")
}

func TestATestRunnerCanClearTheWarnings(t *testing.T) {
	forEachHost(t, func(u user) { u.succeed(u.exec("sh", "-c", "echo 1 >/sys/kernel/debug/clear_warn_once")) })
}
