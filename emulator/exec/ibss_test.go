//go:build linux && !portable

package exec_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestStockSupplicantsProtectAnAdHocNetwork(t *testing.T) {
	inLab(t, func(l lab) {
		l.write("ibss.conf", lines(`ap_scan=2 p2p_disabled=1 network={ mode=1 ssid="Camp" bssid=02:11:22:33:44:55
			frequency=2437 fixed_freq=1 proto=RSN pairwise=CCMP group=CCMP psk="`+passphrase+`" }`))
		l.start("first", "wpa_supplicant -i wlan0 -c ibss.conf")
		l.start("second", inAP+"wpa_supplicant -i wlan1 -c ibss.conf")
		l.await("first", "Key negotiation completed")
		l.ping("wlan1")
		l.shows("iw dev wlan0 link", "Joined IBSS 02:11:22:33:44:55")
		l.shows("iw dev wlan0 station dump", firstAPAddr, `authorized:\s+yes`, "MCS")
		const inTheClear = "wlan.fc.type == 2 && wlan.fc.protected == 0 && (arp || icmp)"
		assert.Empty(l, l.captured("_ws.malformed || "+inTheClear, "frame.number"))
		assert.NotEmpty(l, l.captured("wlan.fixed.capabilities.ibss == 1 && wlan.ibss.atim_windows", "frame.number"))
	}, "tshark")
}

func TestIwMovesAnAdHocNetwork(t *testing.T) {
	inLab(t, func(l lab) {
		for _, iw := range []string{"iw dev wlan0 ", inAP + "iw dev wlan1 "} {
			l.run(iw + "set type ibss")
		}
		l.run("ip link set wlan0 up && ip -n ap link set wlan1 up")
		const join = "ibss join Camp 2437 HT20 fixed-freq 02:11:22:33:44:55 mcast-rate 11"
		l.run("iw dev wlan0 " + join + " && " + inAP + "iw dev wlan1 " + join)
		l.ping("wlan1")
		l.run("iw dev wlan0 switch freq 2412 HT20 beacons 3")
		l.until(inAP + "iw dev wlan1 info | grep 2412")
		l.ping("wlan1")
		assert.Subset(l, l.captured("arp.opcode == 1", "radiotap.channel.freq", "radiotap.datarate"),
			[]string{"2437 11", "2412 11"})
		assert.Empty(l, l.captured("_ws.malformed", "frame.number"))
	}, "tshark")
}
