//go:build linux && !portable

package exec_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestAQoSMapChoosesTheClassAtBothEnds(t *testing.T) {
	inLab(t, func(l lab) {
		// DSCP 0, which ping has, is an exception with class 5. No range is in use.
		l.serve("wlan1", withHT+"qos_map_set=0,5,255,255,255,255,255,255,255,255,255,255,255,255,255,255,255,255")
		l.join(2437, "interworking=1", "")
		l.ping("wlan1")
		assert.Subset(
			l,
			l.captured("icmp", "wlan.ta", "wlan.qos.tid"),
			[]string{firstAPAddr + " 5", stationAddr + " 5"},
		)
	}, "tshark")
}

func TestAStationGetsAVLANOfItsOwn(t *testing.T) {
	inLab(t, func(l lab) {
		l.write("vlans", "7 guests\n")
		l.write("keys", "vlanid=7 "+stationAddr+" "+passphrase+"\n")
		l.serve("wlan1", "wpa_passphrase=somebody-else wpa_psk_file=keys dynamic_vlan=1 vlan_file=vlans")
		l.join(2437, "", "")
		l.shows(inAP+"iw dev guests info", "type AP/VLAN")
		l.shows(inAP+"iw dev guests station dump", "Station "+stationAddr)
		assert.Empty(l, l.run(inAP+"iw dev wlan1 station dump"))
		l.ping("brvlan7")

		l.run("ip -n ap address flush to 10.0.0.1 && ip -n ap address add 10.0.0.1/24 dev wlan1")
		l.refuses(inAP+"busybox ping -c 1 -W 1 10.0.0.2", "0 packets received")
	})
}

func TestFourAddressesCarryAHostBehindTheStation(t *testing.T) {
	inLab(t, func(l lab) {
		const behind = "02:00:00:00:99:00"
		l.run("ip -n ap link add br0 type bridge && ip -n ap link set br0 up")
		l.serve("wlan1", "wds_sta=1 bridge=br0")
		l.run("iw dev wlan0 set 4addr on")
		l.join(2437, "", "")
		l.await("wlan1", "WDS-STA-INTERFACE-ADDED ifname=wlan1.sta1")
		l.run("ip link add home up address " + behind + " type bridge && ip link set wlan0 master home")
		l.run("ip address add 10.0.0.2/24 dev home && ip -n ap address add 10.0.0.1/24 dev br0")
		l.until("busybox ping -c 1 -W 1 10.0.0.1")
		assert.Contains(
			l,
			l.captured("icmp.type == 8", "wlan.fc.ds", "wlan.ta", "wlan.sa"),
			"0x03 "+stationAddr+" "+behind,
		)
	}, "tshark")
}

func TestAPlainStationCannotJoinABridge(t *testing.T) {
	inLab(t, func(l lab) {
		l.refuses("ip link add home type bridge && ip link set wlan0 master home", "Operation not supported")
		l.refuses("busybox brctl addif home wlan0", "Operation not supported")
		assert.NotContains(l, l.run("ip link show wlan0"), "master")
		l.run("iw dev wlan0 set 4addr on && ip link set wlan0 master home")
		l.shows("ip -details link show wlan0", "master home", "\n +bridge_slave state")
		l.refuses("iw dev wlan0 set 4addr off", "busy")
		l.run("ip link delete home && iw dev wlan0 set 4addr off")
	})
}

func TestLongFramesAreSplitAndAnnounced(t *testing.T) {
	inLab(t, func(l lab) {
		l.serve("wlan1", "fragm_threshold=512")
		l.run("iw phy phy0 set rts 1000")
		l.join(2437, "", "")
		l.ping("wlan1", "-s 1200")
		frames := l.captured("wlan.fc.type_subtype == 0x1b || wlan.fc.type == 2 && frame.len > 200",
			"wlan.ta", "wlan.fc.type", "wlan.frag", "wlan.fc.frag")
		assert.Subset(l, frames, []string{
			firstAPAddr + " 2 0 1", firstAPAddr + " 2 1 1", firstAPAddr + " 2 2 0", // the request, in three parts
			stationAddr + " 1  0", stationAddr + " 2 0 0", // the reply, whole, after an RTS
		})
		assert.NotContains(l, frames, firstAPAddr+" 1  0", "the access point has no RTS threshold")
	}, "tshark")
}

func TestOrdinaryDaemonsCauseNoWarning(t *testing.T) {
	forEachUser(t, func(u user) {
		s := u.shell("--radios", "2")
		s.startHostapd("", "wlan1", withHT+networks["wpa3"].hostapd)
		s.startSupplicant("Stock", "", networks["wpa3"].supplicant)
		s.refuses("iw dev wlan0 set mcast_rate 6", `\(-95\)`)
		s.stop("supplicant")
		s.stop("hostapd")
		s.exit()
		assert.Empty(u, s.read("wifistack.log"))
	}, "hostapd", "wpa_supplicant")
}

func TestHostapdDropsAStationThatStopsAcknowledging(t *testing.T) {
	inLab(t, func(l lab) {
		l.serve("wlan1", "disassoc_low_ack=1")
		l.join(2437, "", "")
		l.ping("wlan1")
		l.run("ip -n ap neighbour replace 10.0.0.2 lladdr " + stationAddr + " dev wlan1")
		l.run(ctl + "fault drop frame=data")
		l.until(inAP + "bash -c 'echo lost >/dev/udp/10.0.0.2/9'; grep 'excessive missing ACKs' wlan1.log")
	})
}

func TestFramesOfEveryLengthLeaveInOrder(t *testing.T) {
	inLab(t, func(l lab) {
		l.serve("wlan1", "")
		l.join(2437, "", "")
		l.run("ip link set wlan0 mtu 2200 && ip -n ap link set wlan1 mtu 2200")
		l.ping("wlan1", "-s 2100")
		// The lengths lie around that of the longest frame that fits a slot of the ring.
		var want []string
		for length := 1500; length < 1560; length++ {
			want = append(want, fmt.Sprint(length+8), "9")
		}
		l.run(`for n in {1500..1559}; do for size in $n 1; do dd if=/dev/zero bs=$size count=1 status=none ` +
			`>/dev/udp/10.0.0.1/9; done; done`)
		l.ping("wlan1")
		assert.Equal(l, want, l.captured("udp.dstport == 9 && !icmp", "udp.length"))
	}, "tshark")
}
