//go:build linux && !portable

package exec_test

import (
	"os"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/internal/testenv"
)

const (
	nmDevices = "nmcli --terse device"
	nmList    = "nmcli --terse --escape no --fields in-use,bssid,ssid,chan,signal,security device wifi list --rescan no"
	nmJoin    = "nmcli device wifi connect "
)

func (u user) withNetworkManager(test func(g gadget)) {
	u.Helper()
	testenv.Program(u, "NetworkManager", "network-manager")
	testenv.Program(u, "dnsmasq", "dnsmasq-base")
	u.fakeRoot = u.uid != 0
	u.runRecipe("networkmanager.sh", test)
}

func TestNetworkManagerDoesItsEverydayJobs(t *testing.T) {
	forEachUser(t, func(u user) {
		u.withNetworkManager(func(g gadget) {
			g.shows(nmDevices, "wlan0:wifi:disconnected", "hwsim0:unknown:unmanaged")
			g.shows("nmcli --get-values general.driver device show wlan0", "^mac80211_hwsim\n")
			g.shows(nmList, downstairsAddr+":HomeNet:6:92:WPA2\n", `:Office:36:\d+:WPA3`, `:Campus:1:\d+:WPA2 802.1X`)
			assert.NotContains(g, g.run("ip -brief link show wlan0"), stationAddr, "it scans with a random address")

			g.refuses(nmJoin+"NextDoor password correct-horse", "Secrets were required")
			g.await("wpa_supplicant", "reason=WRONG_KEY")

			g.run(nmJoin + "HomeNet password correct-horse")
			g.shows("nmcli device show wlan0", `HWADDR: +`+stationAddr, `IP4.ADDRESS\[1\]: +10\.1\.0\.2/16`)
			g.isOnline()
			g.shows("nmcli networking connectivity check", "full")
			g.roams()
			g.soon(nmList, `^\*:`+upstairsAddr)
			g.outlastsTheRouters(nmDevices, "wlan0:wifi:(disconnected|connecting)", "wlan0:wifi:connected:HomeNet")

			g.run("nmcli device wifi hotspot ssid Gadget password correct-horse")
			g.servesThePhone("10.42.0.1")
			g.shows("cat /var/lib/NetworkManager/dnsmasq-wlan0.leases", ` 10\.42\.0\.\d+ phone `)
		})
	})
}

func TestNetworkManagerJoinsEveryKindOfNetwork(t *testing.T) {
	t.Parallel()
	newUser(t, os.Getuid()).withNetworkManager(func(g gadget) {
		const add = "nmcli connection add type wifi autoconnect no "
		g.run(nmJoin + "Office password battery-staple")
		g.shows("iw dev wlan0 info", `channel 36 .* width: 80 MHz`)
		g.isOnline()
		g.run("wifistack ctl link wlan0 office signal=-70")
		g.soon(nmList, `^\*:.*:Office:36:(4[5-9]|50):`)

		g.run(add + "con-name attic ssid Attic wifi.hidden yes wifi-sec.key-mgmt wpa-psk wifi-sec.psk hidden-treasure")
		g.run("nmcli connection up attic")
		g.isOnline()

		g.run("wifistack ctl certificates /run/pki")
		g.run(add + "con-name campus ssid Campus wifi.cloned-mac-address random wifi-sec.key-mgmt wpa-eap " +
			"802-1x.eap peap 802-1x.phase2-auth mschapv2 802-1x.ca-cert /run/pki/ca.pem " +
			"802-1x.identity ana@uni.example 802-1x.password correct-horse")
		g.run("nmcli connection up campus")
		g.shows("ip link show wlan0", "permaddr "+stationAddr)
		g.isOnline()

		g.run(nmJoin + "Hotel")
		g.soon("nmcli networking connectivity check", "portal")
		g.run("busybox wget -q -O - --post-data accept=yes http://portal.example/login")
		g.soon("nmcli networking connectivity check", "full")
		assert.Empty(g, g.run("awk '/<(warn|error)>/ && !/makes you trackable/' NetworkManager.log"))
	})
}

func TestNetworkManagerFollowsItsRadios(t *testing.T) {
	t.Parallel()
	newUser(t, os.Getuid()).withNetworkManager(func(g gadget) {
		const atHome = "wlan0:wifi:connected:HomeNet"
		g.run(nmJoin + "HomeNet password correct-horse")
		g.run("nmcli radio wifi off")
		g.soon(nmDevices, "wlan0:wifi:unavailable")
		g.shows("iw dev wlan0 link", "Not connected")
		g.shows("cat /sys/class/rfkill/rfkill0/soft || echo no FUSE", "^1\n|no FUSE")
		g.run("nmcli radio wifi on")
		g.soon(nmDevices, atHome)

		g.kill("NetworkManager")
		g.start("again", "setpriv --bounding-set -sys_module NetworkManager --debug")
		g.soon(nmDevices, atHome)
		g.isOnline()

		g.plugRadio()
		g.soon(nmDevices, "wlan1:wifi:disconnected")
		g.soon(nmDevices, "p2p-dev-wlan1:wifi-p2p:disconnected")
		g.run("iw reg set US") // the world domain lets no network begin on 5 GHz
		g.run("nmcli device wifi hotspot ifname wlan1 ssid Gadget band a channel 44 password correct-horse")
		g.run("nmcli connection add type wifi ifname wlan0 con-name guest ssid Gadget " +
			"wifi-sec.key-mgmt wpa-psk wifi-sec.psk correct-horse && nmcli connection up guest")
		g.shows("nmcli --get-values ip4.address device show wlan0", regexp.QuoteMeta("10.42.0."))
		g.shows("iw dev wlan0 link", "freq: 5220")

		g.stop("radio")
		g.soon(nmDevices+" | grep -c wlan1", "^0$")
	})
}
