//go:build linux && !portable

package exec_test

import (
	"testing"

	"github.com/wifistack/wifistack/internal/testenv"
)

func TestNetworkdDoesItsEverydayJobs(t *testing.T) {
	testenv.Program(t, "networkctl", "systemd")
	forEachUser(t, func(u user) {
		u.runRecipe("networkd.sh", func(g gadget) {
			const status = "networkctl status --lines 0 wlan0"
			g.shows(supplicantCLI+"scan_results", "HomeNet", "Office", "Campus")
			g.shows("networkctl list", `wlan0 +wlan +routable`, `hwsim0 +ieee80211_radiotap .* unmanaged`)
			g.shows(status, `access point: HomeNet \(`+downstairsAddr, `Address: 10\.1\.0\.2 \(DHCP4`,
				`DNS: 10\.1\.0\.1`)

			// This is systemd-resolved's job.
			g.run("echo nameserver 10.1.0.1 >/etc/resolv.conf")
			g.isOnline()
			g.roams()
			g.shows(status, `access point: HomeNet \(`+upstairsAddr)
			g.outlastsTheRouters(status, "State: no-carrier", "State: routable")

			g.kill("systemd-networkd")
			g.run("ip address flush dev wlan0 scope global")
			g.start("again", "/lib/systemd/systemd-networkd")
			g.isOnline()

			g.plugRadio()
			g.soon("networkctl list", "wlan1 +wlan +no-carrier +configuring")
			g.stop("radio")
			g.soon("networkctl list | grep -c wlan1", "^0$")

			g.run(supplicantCLI + `set_network 0 psk '"wrong-horse"' && ` + supplicantCLI + "reassociate")
			g.await("wpa_supplicant", "reason=WRONG_KEY")
			g.soon(status, "State: (no-carrier|dormant)")
			g.soon("ip -4 address show wlan0 | wc -l", "^0$")
		})
	})
}
