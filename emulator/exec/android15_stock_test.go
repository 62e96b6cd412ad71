//go:build linux && !portable

package exec_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
)

func TestAndroid15JoinsStockHostapd(t *testing.T) {
	t.Parallel()
	const transition = rsn + "wpa_key_mgmt=WPA-PSK~SAE ieee80211w=1 sae_pwe=2 wpa_passphrase=" + passphrase
	for name, c := range map[string]struct{ saved, settings, akm string }{
		"wpa2":                    {"wpa2", networks["wpa2"].hostapd, "2"},
		"wpa3":                    {"wpa3", networks["wpa3"].hostapd, "8"},
		"wpa3 in transition mode": {"wpa3", transition, "8"},
		"wpa2 in transition mode": {"wpa2", transition, "[28]"},
		"wpa2 upgraded to wpa3":   {"wpa2", networks["wpa3"].hostapd, "8"},
		"owe":                     {"owe", networks["owe"].hostapd, "18"},
		"open upgraded to owe":    {"open", networks["owe"].hostapd, "18"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			u := newUser(t, os.Getuid(), "hostapd", "busybox")
			saved := "ssid: Stock, security: " + c.saved
			if dot11.Security(c.saved).NeedsPassphrase() {
				saved += ", passphrase: " + passphrase
			}
			u.write("world.yaml", "version: 1\ndevices: [{android: '15', wifi: false, networks: [{"+saved+"}]}]\n")
			u.write("udhcpd.conf", "interface wlan0\nstart 10.0.0.7\nend 10.0.0.7\nlease_file /run/leases\n"+
				"option subnet 255.255.255.0\noption router 10.0.0.1\n")
			s := u.shell("--world", "world.yaml")
			s.startHostapd("", "wlan0", "ieee80211n=1 "+c.settings)
			s.run("ip address add 10.0.0.1/24 dev wlan0")
			s.start("udhcpd", "busybox udhcpd -f -a 1 udhcpd.conf")
			s.run(phoneShell + "cmd wifi set-wifi-enabled enabled")
			s.await("hostapd", "AP-STA-CONNECTED")
			s.shows("hostapd_cli -i wlan0 all_sta", `flags=.*\[AUTHORIZED\]`, "AKMSuiteSelector=00-0f-ac-"+c.akm+"\n")
			s.await("udhcpd", "sending ACK to 10.0.0.7")
			s.shows("busybox ping -c 1 10.0.0.7", "1 packets received")
			assert.NotContains(t, s.read("hostapd.log"), "02:00:00:02:00:01", "the factory address")
		})
	}
}

func TestStockSupplicantJoinsAndroid15sHotspot(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct{ hotspot, station, keyManagement string }{
		"wpa2":                    {"wpa2", "wpa2", "WPA2-PSK"},
		"wpa3":                    {"wpa3", "wpa3", "SAE"},
		"wpa2 in transition mode": {"wpa3_transition", "wpa2", "WPA2-PSK"},
		"wpa3 in transition mode": {"wpa3_transition", "wpa3", "SAE"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			u := newUser(t, os.Getuid(), "wpa_supplicant", "busybox")
			u.write("world.yaml", "version: 1\ndevices: [{android: '15'}]\naccess_points: []\n")
			u.write(
				"lease.sh",
				"#!/bin/sh\n[ $1 != bound ] || { ip address add $ip/$mask dev $interface; echo $router >gateway; }\n",
			)
			require.NoError(u, os.Chmod(filepath.Join(u.dir, "lease.sh"), 0o755))
			s := u.shell("--world", "world.yaml")
			s.run(phoneShell + "cmd wifi start-softap Shared " + c.hotspot + " " + passphrase + " -f 2437")
			s.startSupplicant("Shared", "", networks[c.station].supplicant)
			s.shows("wpa_cli -i wlan0 status", "wpa_state=COMPLETED", "key_mgmt="+c.keyManagement+"\n")
			s.shows("busybox udhcpc -i wlan0 -f -q -n -s ./lease.sh", `lease of 192\.168\.`)
			s.shows("busybox ping -c 1 $(cat gateway)", "1 packets received")
			s.shows(phoneShell+"dumpsys wifi", `getConnectedClientList\(\).size\(\): 1.*`+stationAddr)
			s.run(phoneShell + "cmd wifi stop-softap")
			s.await("supplicant", "CTRL-EVENT-DISCONNECTED")
		})
	}
}
