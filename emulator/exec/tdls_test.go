//go:build linux && !portable

package exec_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestStockSupplicantsSetUpADirectLink(t *testing.T) {
	inLab(t, func(l lab) {
		const peer = secondAPAddr
		l.serve("wlan1", on5GHz+withHT)
		l.join(5180, "", "")
		l.start("peer", inAP+"wpa_supplicant -i wlan2 -c supplicant.conf")
		l.await("peer", "CTRL-EVENT-CONNECTED")
		l.run(supplicantCLI + "tdls_discover " + peer + " && " + supplicantCLI + "tdls_setup " + peer)
		l.until(supplicantCLI + "tdls_link_status " + peer + " | grep ': connected'")
		l.run("ip netns exec ap sh -c 'echo 1 >/proc/sys/net/ipv4/conf/all/arp_ignore'")
		l.ping("wlan2")
		l.shows("iw dev wlan0 station get "+peer, `TDLS peer:\s+yes`, `tx bitrate:.* 80MHz`, `rx bitrate:.* 80MHz`)
		l.run(supplicantCLI + "tdls_teardown " + peer)
		l.until("! " + inAP + "iw dev wlan2 station get " + stationAddr)
		l.ping("wlan2")

		// tshark derives the link's key from the setup frames.
		assert.Subset(l, l.captured("icmp", "wlan.fc.ds"), []string{"0x00", "0x01", "0x02"})
		assert.Subset(l, l.captured("wlan.fixed.category_code == 12", "wlan.fixed.action_code"),
			[]string{"10", "0", "1", "2", "3"})
		assert.Empty(l, l.captured("_ws.malformed", "frame.number"))
	}, "tshark")
}
