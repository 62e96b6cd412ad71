//go:build linux && !portable

package exec_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestVehiclesPingOnATenMHzChannel(t *testing.T) {
	inLab(t, func(l lab) {
		l.run("iw reg set DE && iw dev wlan0 set type ocb && " + inAP + "iw dev wlan1 set type ocb")
		l.run("ip link set wlan0 up && ip -n ap link set wlan1 up")
		l.run("iw dev wlan0 ocb join 5860 10MHZ && " + inAP + "iw dev wlan1 ocb join 5860 10MHZ")
		l.shows("iw dev wlan0 info", `channel 172 \(5860 MHz\), width: 10 MHz`, "txpower 10.00 dBm")
		l.ping("wlan1")
		assert.Contains(l, l.captured("arp.opcode == 1", "wlan.bssid", "radiotap.datarate"), "ff:ff:ff:ff:ff:ff 3")
	}, "tshark")
}
