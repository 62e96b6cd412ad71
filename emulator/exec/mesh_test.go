//go:build linux && !portable

package exec_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
)

// In these meshes only wlan1 opens links, so it is between the other two. Each has a network namespace of its own.
const relayNamespace = "ip netns add relay && " + inAP + "iw phy phy1 set netns name relay"

var meshShells = [...]string{"", "ip netns exec relay ", inAP}

func TestIwRunsAMeshOfTwoHops(t *testing.T) {
	inLab(t, func(l lab) {
		l.run(relayNamespace)
		for n, in := range meshShells {
			l.run(fmt.Sprintf("%[1]siw dev wlan%[2]d set type mp && %[1]sip link set wlan%[2]d up && "+
				"%[1]siw dev wlan%[2]d mesh join Stock freq 2437 HT20 beacon-interval 100 mesh_ttl=9 "+
				"mesh_auto_open_plinks=%[3]d", in, n, n%2))
		}
		l.run("ip -n ap link add br0 address 02:00:00:00:09:00 type bridge && " +
			"ip -n ap link set wlan2 master br0 && ip -n ap link set br0 up")
		l.ping("br0")
		l.shows("iw dev wlan0 station dump", firstAPAddr, `mesh plink:\s+ESTAB`, `mesh local PS mode:\s+ACTIVE`)
		l.shows("iw dev wlan0 mpath dump", secondAPAddr+" "+firstAPAddr+" wlan0")
		l.shows("iw dev wlan0 mpp dump", "02:00:00:00:09:00 "+secondAPAddr)
		l.run("iw dev wlan0 set mesh_param mesh_gate_announcements=1 mesh_rssi_threshold=-80")
		l.shows("for p in ttl hwmp_rootmode rssi_threshold hwmp_rann_interval plink_timeout; do "+
			"iw dev wlan0 get mesh_param mesh_$p; done", "^9\n4\n-80 dBm\n5000 TUs\n1800 seconds")
		l.shows("iw dev wlan0 scan freq 2437 meshid Stock", "MESH ID: Stock", "Active Path Selection Protocol ID: 1")
		l.run("iw dev wlan0 switch freq 2412 HT20 beacons 3")
		l.until(inAP + "iw dev wlan2 info | grep 2412")
		l.run("iw dev wlan0 mesh leave")

		hops := l.captured("icmp.type == 8 || _ws.malformed", "wlan.ta", "wlan.fixed.mesh_ttl", "wlan.fixed.mesh_addr6")
		slices.Sort(hops)
		assert.Equal(t, []string{firstAPAddr + " 0x08 02:00:00:00:09:00", secondAPAddr + " 0x09 02:00:00:00:09:00"},
			slices.Compact(hops))
	}, "tshark")
}

func TestStockSupplicantsRunASecureMeshOfTwoHops(t *testing.T) {
	// The daemon's own 40 ms are too short for a busy machine.
	const patient = "dot11MeshRetryTimeout=5000 dot11MeshConfirmTimeout=5000"
	inLab(t, func(l lab) {
		l.run(relayNamespace)
		for n, in := range meshShells {
			name := fmt.Sprint("node", n)
			l.write(name+".conf", lines(fmt.Sprintf(`p2p_disabled=1 network={ ssid="Stock" mode=5 frequency=2437 `+
				`beacon_int=100 key_mgmt=SAE ieee80211w=2 psk="%s" no_auto_peer=%d %s }`, passphrase, 1-n%2, patient)))
			l.start(name, fmt.Sprintf("%swpa_supplicant -i wlan%d -c %s.conf", in, n, name))
		}
		l.await("node0", "MESH-PEER-CONNECTED "+firstAPAddr)
		l.await("node2", "MESH-PEER-CONNECTED "+firstAPAddr)
		l.ping("wlan2")
		l.shows("iw dev wlan0 mpath dump", secondAPAddr+" "+firstAPAddr+" wlan0")
		assert.Empty(t, l.captured("_ws.malformed || llc || wlan.fixed.category_code == 13", "frame.number"))
	}, "tshark")
}
