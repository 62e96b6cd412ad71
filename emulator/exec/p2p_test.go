//go:build linux && !portable

package exec_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

// p2pPeer starts a stock wpa_supplicant that looks for Wi-Fi Direct devices, and returns how to command it.
func (l lab) p2pPeer(prefix, iface string) (cli string) {
	l.Helper()
	l.write(iface+".conf", lines("ctrl_interface=/run/wpa_supplicant p2p_listen_reg_class=81 p2p_listen_channel=6 "+
		"device_name="+iface))
	l.start(iface, fmt.Sprintf("%s wpa_supplicant -i %[2]s -c %[2]s.conf", prefix, iface))
	cli = fmt.Sprintf("%s wpa_cli -i %s ", prefix, iface) // it passes P2P commands on to a P2P device
	l.until(cli + "p2p_find type=social | grep OK")
	return cli
}

func TestStockDevicesFormAWiFiDirectGroup(t *testing.T) {
	inLab(t, func(l lab) {
		client, owner := l.p2pPeer("", "wlan0"), l.p2pPeer(inAP, "wlan1")
		l.await("wlan0", "P2P-DEVICE-FOUND "+firstAPAddr)
		l.await("wlan1", "P2P-DEVICE-FOUND "+stationAddr)
		l.run(owner + "p2p_connect " + stationAddr + " pbc auth go_intent=15 freq=2462 && " + owner + "p2p_listen")
		l.run(client + "p2p_connect " + firstAPAddr + " pbc go_intent=0")
		l.await("wlan0", "P2P-GROUP-STARTED p2p-wlan0-0 client")
		l.shows("iw dev p2p-wlan0-0 info", "type P2P-client", "addr 42:00:00:00:00:00", "channel 11")
		l.shows(inAP+"iw dev p2p-wlan1-0 info", "type P2P-GO", "ssid DIRECT-")

		l.run("ip -n ap address add 10.0.0.1/24 dev p2p-wlan1-0 && ip address add 10.0.0.2/24 dev p2p-wlan0-0")
		l.until("busybox ping -c 1 -W 1 10.0.0.1")
		l.run(owner + "p2p_group_remove p2p-wlan1-0")
		l.await("wlan0", "P2P-GROUP-REMOVED p2p-wlan0-0 client reason=GO_ENDING_SESSION")

		assert.Subset(l, l.captured("wifi_p2p.public_action.subtype", "wifi_p2p.public_action.subtype", "wlan.ta"),
			[]string{"0 " + stationAddr, "1 " + firstAPAddr, "2 " + stationAddr})
		assert.Empty(l, l.captured("_ws.malformed", "frame.number"))
	}, "tshark")
}

func TestARadioWithTwoChannelsOwnsAGroupBesideItsLink(t *testing.T) {
	inLabWith(t, []string{"--channels", "2", "--p2p-device"}, func(l lab) {
		l.serve("wlan1", "")
		l.startSupplicant("Stock", "", networks["wpa2"].supplicant)
		l.shows("iw dev", `Unnamed/non-netdev interface\s+wdev \S+\s+addr 42:00:00:00:00:00\s+type P2P-device`)
		l.shows("iw phy phy0 info", "#channels <= 2")
		l.run("wpa_cli -i p2p-dev-wlan0 p2p_group_add freq=2462")
		l.await("supplicant", "P2P-GROUP-STARTED p2p-wlan0-0 GO")
		l.shows("iw dev p2p-wlan0-0 info", "channel 11")

		l.p2pPeer(inAP, "wlan2")
		l.await("wlan2", "P2P-DEVICE-FOUND .* p2p_dev_addr=42:00:00:00:00:00")
		l.ping("wlan1")
		l.shows("iw dev wlan0 info", "channel 6")
	})
}

// With use_monitor=1, hostapd hears by a cooked monitor, and injects its answers there.
func TestHostapdWorksThroughAMonitor(t *testing.T) {
	inLab(t, func(l lab) {
		l.serve("wlan1", "driver_params=use_monitor=1")
		l.join(2437, "", "")
		l.shows(inAP+"iw dev mon.wlan1 info", "type monitor")
		l.ping("wlan1")
		packets := strings.Fields(l.run(inAP + "cat /proc/net/dev | grep mon.wlan1"))
		assert.NotEqual(l, "0", packets[2], "received")
		assert.NotEqual(l, "0", packets[10], "sent")
	})
}

func TestAVendorCommandGetsAReplyAndAnEvent(t *testing.T) {
	inLab(t, func(l lab) {
		l.serve("wlan1", "")
		l.join(2437, "", "")
		l.shows(supplicantCLI+"vendor 1374 1 080008007b000000", "^7d000000")
		l.await("supplicant", "Vendor event: wiphy=0 vendor_id=0x1374 subcmd=1")
		l.shows(supplicantCLI+"vendor 1374 2", "FAIL")
	})
}
