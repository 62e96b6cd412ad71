//go:build linux && !portable

package exec_test

import (
	"debug/elf"
	"encoding/json"
	"fmt"
	"os"
	osexec "os/exec"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/exec"
	"github.com/wifistack/wifistack/internal/testenv"
)

const phoneShell = "wifistack shell --dir " + exec.Dir + " "

func TestStockSupplicantJoinsOurRouters(t *testing.T) {
	t.Parallel()
	const mixed = ", wpa_mixed: true"
	for _, c := range []struct{ name, security, router, globals, settings, keyManagement, log string }{
		{name: "open", security: "open", keyManagement: "NONE", log: "CTRL-EVENT-CONNECTED"},
		{name: "wpa2", security: "wpa2", keyManagement: "WPA2-PSK", log: "PTK=CCMP GTK=CCMP"},
		{name: "wpa3 by hunting and pecking", security: "wpa3", globals: "sae_pwe=0", keyManagement: "SAE",
			log: "auth_transaction=1 status_code=0"},
		{name: "wpa3 by hash to element", security: "wpa3", globals: "sae_pwe=1", keyManagement: "SAE",
			log: "auth_transaction=1 status_code=126"},
		{name: "owe", security: "owe", keyManagement: "OWE", log: "PTK=CCMP GTK=CCMP"},
		{name: "wep", security: "wep", keyManagement: "NONE", log: "auth_type=0 auth_transaction=2 status_code=0"},
		{name: "wep with shared key", security: "wep", router: ", shared_key: true", keyManagement: "NONE",
			log: "auth_type=1 auth_transaction=4 status_code=0"},
		{name: "wpa", security: "wpa", keyManagement: "WPA-PSK", log: "PTK=TKIP GTK=TKIP"},
		{name: "mixed", security: "wpa2", router: mixed, keyManagement: "WPA2-PSK", log: "PTK=CCMP GTK=TKIP"},
		{name: "mixed by TKIP", security: "wpa2", router: mixed, settings: " pairwise=TKIP", keyManagement: "WPA2-PSK",
			log: "PTK=TKIP GTK=TKIP"},
		{name: "mixed by WPA", security: "wpa2", router: mixed, settings: " proto=WPA", keyManagement: "WPA-PSK",
			log: "PTK=CCMP GTK=TKIP"},
	} {
		t.Run(c.name, func(t *testing.T) {
			forEachUser(t, func(u user) {
				router := "ssid: Ours, channel: 6, security: " + c.security + c.router
				if dot11.Security(c.security).NeedsPassphrase() {
					router += ", passphrase: " + passphrase
				}
				u.write("world.yaml", "version: 1\ndevices: []\naccess_points: [{"+router+"}]\n")
				u.write("lease.sh", "#!/bin/sh\n[ $1 != bound ] || ip address add $ip/$mask dev $interface\n")
				require.NoError(u, os.Chmod(filepath.Join(u.dir, "lease.sh"), 0o755))
				s := u.shell("--world", "world.yaml")
				s.startSupplicant("Ours", c.globals, networks[c.security].supplicant+c.settings)
				assert.True(u, regexp.MustCompile(c.log).MatchString(s.read("supplicant.log")), "the log lacks %q", c.log)
				s.shows("wpa_cli -i wlan0 status", "wpa_state=COMPLETED", "key_mgmt="+c.keyManagement+"\n")
				s.shows("busybox udhcpc -i wlan0 -f -q -n -s ./lease.sh", `lease of 10\.1\.\d+\.\d+ obtained from 10\.1\.0\.1`)
				s.shows("busybox ping -c 1 10.1.0.1", "1 packets received")
			}, "wpa_supplicant", "busybox")
		})
	}
}

func TestOurPhoneJoinsStockHostapd(t *testing.T) {
	t.Parallel()
	const (
		psk   = "AKMSuiteSelector=00-0f-ac-2\n"
		mixed = " wpa=3 wpa_pairwise=TKIP"
	)
	for name, c := range map[string]struct{ security, settings, station string }{
		"open":                {"open", "", ""},
		"wpa2":                {"wpa2", "", psk},
		"wpa3":                {"wpa3", "", "AKMSuiteSelector=00-0f-ac-8\n"},
		"wpa3 confirms first": {"wpa3", " sae_confirm_immediate=2", "AKMSuiteSelector=00-0f-ac-8\n"},
		"owe":                 {"owe", "", "AKMSuiteSelector=00-0f-ac-18\n"},
		"wep":                 {"wep", "", ""},
		"wep with shared key": {"wep", " auth_algs=2", ""},
		"wpa":                 {"wpa", "", "SelectedPairwiseCipher=00-50-f2-2\n"},
		"wpa with CCMP":       {"wpa", " wpa_pairwise=CCMP", "SelectedPairwiseCipher=00-50-f2-4\n"},
		"wpa2 with TKIP":      {"wpa2", " rsn_pairwise=TKIP", "SelectedPairwiseCipher=00-0f-ac-2\n"},
		"mixed":               {"wpa2", mixed, "SelectedPairwiseCipher=00-0f-ac-4\n"},
		"mixed by WPA":        {"wpa", mixed + " rsn_pairwise=CCMP", "SelectedPairwiseCipher=00-50-f2-2\n"},
	} {
		t.Run(name, func(t *testing.T) {
			forEachUser(t, func(u user) {
				saved := "ssid: Stock, security: " + c.security
				if dot11.Security(c.security).NeedsPassphrase() {
					saved += ", passphrase: " + passphrase
				}
				u.write("world.yaml", "version: 1\ndevices: [{name: phone, wifi: false, networks: [{"+saved+"}]}]\n")
				u.write("udhcpd.conf", "interface wlan0\nstart 10.0.0.7\nend 10.0.0.7\nlease_file /run/leases\noption subnet 255.255.255.0\noption router 10.0.0.1\n")
				s := u.shell("--world", "world.yaml")
				s.startHostapd("", "wlan0", "ieee80211n=1 "+networks[c.security].hostapd+c.settings)
				s.run("ip address add 10.0.0.1/24 dev wlan0")
				s.start("udhcpd", "busybox udhcpd -f -a 1 udhcpd.conf")
				s.run(phoneShell + "cmd wifi set-wifi-enabled enabled")
				s.await("hostapd", "AP-STA-CONNECTED")
				s.shows("hostapd_cli -i wlan0 all_sta", `flags=.*\[AUTHORIZED\]`, c.station)
				s.await("udhcpd", "sending ACK to 10.0.0.7")
				s.shows("busybox ping -c 1 10.0.0.7", "1 packets received")
			}, "hostapd", "busybox")
		})
	}
}

func TestStockHostapdRunsTwoNetworksOnOneRadio(t *testing.T) {
	forEachUser(t, func(u user) {
		s := u.shell("--radios", "2")
		s.startHostapd("", "wlan1", networks["wpa2"].hostapd+" bss=guest bssid=02:00:00:00:01:01 ssid=Guest")
		s.startSupplicant("Guest", "", networks["open"].supplicant)
		s.await("hostapd", "guest: AP-STA-CONNECTED")
		s.shows("iw dev wlan0 scan dump", "SSID: Stock", "SSID: Guest")
	}, "hostapd", "wpa_supplicant")
}

func TestStockDaemonsSpeak8021X(t *testing.T) {
	forEachUser(t, func(u user) {
		s := u.shell("--radios", "2")
		s.write("users", `"alice" PWD "correct-horse"`+"\n")
		s.startHostapd("", "wlan1", "wpa=2 rsn_pairwise=CCMP wpa_key_mgmt=WPA-EAP ieee8021x=1 eap_server=1 eap_user_file=users")
		s.startSupplicant("Stock", "", `key_mgmt=WPA-EAP eap=PWD identity="alice" password="correct-horse"`)
		s.await("hostapd", "CTRL-EVENT-EAP-SUCCESS")
		s.shows("iw dev wlan0 station dump", `authorized:\s+yes`)
	}, "hostapd", "wpa_supplicant")
}

// connectScript returns the command that runs the baseline job, unchanged. Each
// run gets a /tmp of its own, as the script's files there have fixed names.
func (u user) connectScript() *osexec.Cmd {
	script, err := os.Open(testenv.Shared(u, "reference/linux/connect.sh"))
	require.NoError(u, err)
	u.Cleanup(func() { _ = script.Close() })
	cmd := u.exec("--radios", "2", "--", "sh", "-c", "cd /run && cat >connect.sh && busybox mount -t tmpfs tmpfs /tmp && exec sh connect.sh")
	cmd.Stdin = script
	return cmd
}

func TestStockAgainstStock(t *testing.T) {
	forEachUser(t, func(u user) {
		assert.Contains(u, u.succeed(u.connectScript()), "wpa_state=COMPLETED")
	}, "hostapd", "wpa_supplicant", "busybox")
}

// iperf returns what the receiver measured.
func (s *shell) iperf(flags string) (bytes, bitsPerSecond float64) {
	s.Helper()
	var report struct {
		End struct {
			Received struct {
				Bytes         float64
				BitsPerSecond float64 `json:"bits_per_second"`
			} `json:"sum_received"`
		}
	}
	require.NoError(s, json.Unmarshal([]byte(s.run("iperf3 --json --client 10.0.0.1 "+flags)), &report))
	return report.End.Received.Bytes, report.End.Received.BitsPerSecond
}

func TestTCPCrossesTheAirBetweenNamespaces(t *testing.T) {
	forEachUser(t, func(u user) {
		s := u.shell("--radios", "2")
		s.twoHosts()
		assert.NotRegexp(u, "wlan1|phy1", s.run("iw dev; ls /sys/class/ieee80211 /sys/class/net"))
		s.shows("ip netns exec ap iw phy phy1 info", "Wiphy phy1")

		received, _ := s.iperf("--bytes 8M --reverse")
		assert.GreaterOrEqual(u, received, float64(8<<20))
		var overTheAir float64
		_, err := fmt.Sscan(s.run("iw dev wlan0 station dump | grep 'rx bytes' | cut -d: -f2"), &overTheAir)
		require.NoError(u, err)
		assert.Greater(u, overTheAir, received)

		s.stop("hostapd")
		s.stop("iperf")
		s.shows("ip netns delete ap && iw dev", "Interface wlan1")
	}, "hostapd", "wpa_supplicant", "iperf3")
}

func TestFloodDoesNotStallTheWorld(t *testing.T) {
	forEachUser(t, func(u user) {
		s := u.shell("--radios", "2")
		s.twoHosts()
		s.start("flood", "iperf3 --client 10.0.0.1 --udp --bitrate 0 --time 0 --interval 0.1 --forceflush")
		s.await("flood", "bits/sec")
		s.shows("iw dev wlan0 scan freq 2412 passive", "SSID: CoffeeShop")
	}, "hostapd", "wpa_supplicant", "iperf3")
}

func TestStaticGoProgram(t *testing.T) {
	forEachUser(t, func(u user) {
		program, err := elf.Open(filepath.Join(bin, "wifiinfo"))
		require.NoError(u, err)
		defer program.Close()
		require.Nil(u, program.Section(".interp"), "it is linked dynamically")

		s := u.shell()
		s.run("ip link set wlan0 up && iw dev wlan0 connect -w CoffeeShop 2412")
		s.shows("wifiinfo", "interface wlan0 02:00:00:00:00:00 station", "found HomeNet 2437", "found Office 5180",
			"bss CoffeeShop 02:00:00:01:00:03 associated", `station 02:00:00:01:00:03 -\d\d dBm`)
	})
}
