//go:build linux && !portable

package exec_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestTcpdumpShowsRadiotapFrames(t *testing.T) {
	forEachUser(t, func(u user) {
		const radiotap = "link-type IEEE802_11_RADIO"
		s := u.shell()
		s.shows("tcpdump -n -i hwsim0 -c 12 type mgt subtype beacon", radiotap, `2437 MHz.*Beacon \(HomeNet\)`, `5180 MHz.*Beacon \(Office\)`)

		s.run("iw phy phy0 interface add mon0 type monitor && ip link set mon0 up && iw dev mon0 set channel 1")
		heard := s.run("tcpdump -n -i mon0 -c 3 type mgt subtype beacon")
		assert.Contains(u, heard, radiotap)
		assert.Regexp(u, `2412 MHz.*-\d\ddBm signal.*Beacon \(CoffeeShop\)`, heard)
		assert.NotContains(u, heard, "HomeNet", "it is on another channel")
	}, "tcpdump")
}

func TestCaptureAndLiveTrace(t *testing.T) {
	forEachUser(t, func(u user) {
		s := u.shell("--pcap", "run.pcapng", "--trace")
		s.run("ip link set wlan0 up && iw dev wlan0 scan freq 2437")
		assert.Regexp(u, `(?s)nl80211_trigger_scan.*cfg80211_scan .*cfg80211_scan_done.*GET_SCAN`, s.read("wifistack.log"))
		assert.NotContains(u, s.read("wifistack.log"), "FAMILY")
		s.exit()

		dissect := func(filter string) string {
			out, err := u.command("tshark", "-r", "run.pcapng", "-Y", filter).Output()
			assert.NoError(u, err)
			return string(out)
		}
		wanted := dissect("nl80211.cmd == 33 || wlan.fc.type_subtype == 5 && wlan.da == 02:00:00:00:00:00 || _ws.malformed")
		assert.Contains(u, wanted, "nl80211")
		assert.Regexp(u, "Probe Response.*HomeNet", wanted)
		assert.NotContains(u, wanted, "Malformed")
	}, "tshark")
}
