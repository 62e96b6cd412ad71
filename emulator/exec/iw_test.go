//go:build linux && !portable

package exec_test

import (
	"os"
	"regexp"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/testenv"
)

func TestIwAnswersAsOnLinux(t *testing.T) {
	recording, err := os.ReadFile(testenv.Shared(t, "reference/linux/iw.txt"))
	require.NoError(t, err)
	steps := regexp.MustCompile(`(?ms)^\$ (.*?)\n(.*?)^\[exit (\d+)\]`).FindAllStringSubmatch(string(recording), -1)
	require.Greater(t, len(steps), 10)
	// These list the networks around, the hardware and the regulatory database, which differ.
	differs := regexp.MustCompile(`^(BSS|Wiphy|global)`)
	index := regexp.MustCompile(`ifindex \d+`)
	forEachUser(t, func(u user) {
		s := u.shell()
		for n, step := range steps {
			command, want, wantStatus := step[1], step[2], step[3]
			if n == 1 {
				s.run("ip link set wlan0 up")
			}
			output, status := s.try(command)
			assert.Equal(u, wantStatus, strconv.Itoa(status), command)
			if differs.MatchString(want) {
				assert.Equal(u, differs.FindString(want), differs.FindString(output), command)
			} else {
				assert.Equal(u, index.ReplaceAllString(want, ""), index.ReplaceAllString(output, ""), command)
			}
		}
	})
}

func TestIwDescribesAndConfiguresRadios(t *testing.T) {
	forEachUser(t, func(u user) {
		s := u.shell("--radios", "2")
		s.shows("iw dev", `(?s)phy#0\s+Interface wlan0.*?addr 02:00:00:00:00:00`, `(?s)phy#1\s+Interface wlan1.*?addr 02:00:00:00:01:00`)
		s.shows("iw list", "Wiphy phy0", "Wiphy phy1")
		s.shows("iw phy phy0 info", `2412 MHz \[1\] \(20.0 dBm\)`, `5180 MHz \[36\].*no IR`, `\* AP\n`, `\* monitor`, "CCMP-128", "SAE")
		s.shows("cat /sys/class/net/wlan1/phy80211/name /sys/class/net/wlan1/address", `^phy1\n02:00:00:00:01:00\n$`)

		s.shows("iw reg get", "country 00")
		s.shows("iw reg set JP && iw reg get", "country JP: DFS-JP")
		s.shows("iw phy phy0 info", `5180 MHz \[36\] \(20.0 dBm\)\n`)
		s.shows("iw reg set ZZ && iw reg get", "country 00")

		s.shows("iw dev wlan0 set power_save on && iw dev wlan0 get power_save", "Power save: on")
		s.shows("iw dev wlan0 set txpower fixed 700 && iw dev wlan0 info", "txpower 7.00 dBm")
		s.shows("iw dev wlan0 set txpower auto && iw dev wlan0 info", "txpower 20.00 dBm")
		s.shows("iw dev wlan0 set type monitor && iw dev wlan0 info", "type monitor")
		s.shows("iw dev wlan0 set type managed && iw dev wlan0 info", "type managed")
		s.refuses("iw dev wlan0 set type wds", `\(-95\)`)

		s.shows("iw phy phy1 interface add extra type managed && ip link show extra && iw dev extra info", "extra.*state DOWN", "wiphy 1")
		s.shows("cat /sys/class/net/extra/phy80211/name", "^phy1\n$")
		s.refuses("iw phy phy1 interface add extra type managed", `\(-23\)`)
		s.shows("ip link set extra name other && iw dev other info", "Interface other")
		s.run("iw dev other del")
		s.shows("for i in 0 1; do iw phy phy1 interface add v%d type managed; done; iw dev", "Interface v0", "Interface v1")
		s.refuses("ip link show other", "does not exist")
		s.refuses("ls /sys/class/net/other", "No such file")

		s.refuses("ls /sys/class/net/v0/brport/", "No such file")
		s.run("iw dev v0 set type __ap && ip link add br0 type bridge && ip link set v0 master br0")
		s.shows("readlink /sys/class/net/v0/brport/bridge", "/br0\n$")
	})
}

func TestIwScans(t *testing.T) {
	forEachUser(t, func(u user) {
		s := u.shell()
		s.run("ip link set wlan0 up")
		s.watchEvents()
		found := func(command string) []string {
			var ssids []string
			for _, match := range regexp.MustCompile(`\tSSID: (\w+)`).FindAllStringSubmatch(s.run(command), -1) {
				ssids = append(ssids, match[1])
			}
			return ssids
		}
		assert.Empty(u, found("iw dev wlan0 scan dump"))
		assert.Equal(u, []string{"HomeNet"}, found("iw dev wlan0 scan freq 2437"))
		s.shows("iw dev wlan0 scan dump", "BSS 02:00:00:01:00:01", "freq: 2437", `signal: -\d\d.00 dBm`, "Authentication suites: PSK")
		// wpa_supplicant drops a result whose time, on the host's clock, is long past.
		times := regexp.MustCompile(`(?s)last seen: ([\d.]+)s \[boottime\].*\n([\d.]+) `).FindStringSubmatch(s.run("iw dev wlan0 scan dump; cat /proc/uptime"))
		require.NotNil(u, times)
		seen, _ := strconv.ParseFloat(times[1], 64)
		uptime, _ := strconv.ParseFloat(times[2], 64)
		assert.InDelta(u, uptime, seen, 30, "the kernel keeps a result for 30 s")
		assert.NotContains(u, found("iw dev wlan0 scan freq 2462 passive"), "Attic", "its name is hidden")
		assert.Contains(u, found("iw dev wlan0 scan freq 2462 ssid Attic"), "Attic")

		s.run("iw dev wlan0 scan trigger freq 5180 passive")
		s.await("events", "scan finished: 5180")
		assert.Contains(u, found("iw dev wlan0 scan dump"), "Office")

		s.run("iw dev wlan0 scan trigger && iw dev wlan0 scan abort")
		s.await("events", "scan aborted")
	}, "strace")
}

func TestIwConnects(t *testing.T) {
	forEachUser(t, func(u user) {
		const router = "02:00:00:01:00:03"
		s := u.shell()
		s.watchEvents()
		s.run("ip link set wlan0 address 02:11:22:33:44:55 up && iw dev wlan0 connect CoffeeShop 2412")
		s.await("events", "connected to "+router)
		s.shows("iw dev wlan0 link", "Connected to "+router, "SSID: CoffeeShop", "freq: 2412", `signal: -\d+ dBm`,
			`bss flags:\s+short-slot-time`, `beacon int:\s+100`)
		s.shows("iw dev wlan0 station dump", "Station "+router, `authorized:\s+yes`, `signal avg:\s+-\d\d dBm`, `beacon rx:`)
		s.shows("iw dev wlan0 station get "+router, `rx packets:\s+[1-9]`, `associated at:\s+\d+`, `TDLS peer:\s+no`)
		s.refuses("iw dev wlan0 station get 02:00:00:00:09:09", `\(-2\)`)
		s.shows("ip link show wlan0", "LOWER_UP")
		s.shows("iw dev wlan0 info", "addr 02:11:22:33:44:55", "ssid CoffeeShop")
		s.run("iw dev wlan0 disconnect")
		s.await("events", "deauth 02:11:22:33:44:55 -> "+router) // the new address is the one on the air
		s.shows("iw dev wlan0 link; ip link show wlan0", "Not connected", "NO-CARRIER")

		s.run(": >events.log; iw dev wlan0 connect CoffeeShop 2412")
		s.await("events", ": connected to "+router)
		s.run("ip link set wlan0 down")
		s.await("events", "disconnected")
		s.refuses("iw dev wlan0 scan", `Network is down \(-100\)`)
	}, "strace")
}

func TestUnsupportedCommandIsNamedOnce(t *testing.T) {
	forEachUser(t, func(u user) {
		s := u.shell()
		s.refuses("iw phy phy0 wowlan show", `Operation not supported \(-95\)`) // as on Linux, so it is no news
		s.refuses("iw reg reload", `Operation not supported \(-95\)`)
		s.exit()
		assert.Equal(u, "wifistack: nl80211: RELOAD_REGDB from iw is not supported\n", s.read("wifistack.log"))
	})
}
