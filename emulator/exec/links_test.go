//go:build linux && !portable

package exec_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/internal/testenv"
)

func TestInterfacesAreNoVeths(t *testing.T) {
	forEachUser(t, func(u user) {
		s := u.shell("--radios", "2")
		s.run("ip netns add away && iw phy phy1 set netns name away && ip link set wlan0 address 06:00:00:00:00:07 up")
		links := s.run("ip -details link; ip -details -n away link")
		assert.NotRegexp(u, "veth|@|netnsid|link-netns|LOWERLAYER|M-DOWN", links)
		s.shows("ip -details link show wlan0",
			"link/ether 06:00:00:00:00:07 .* permaddr 02:00:00:00:00:00", "maxmtu 2304")
		s.shows("ip link show hwsim0; busybox ip link show hwsim0",
			"link/ieee802.11/radiotap", `link/(\[803\]|ieee802.11/radiotap) .*\n$`)
		s.shows("ethtool -i wlan0; ethtool -P wlan0", "driver: mac80211_hwsim", "bus-info: hwsim0", "02:00:00:00:00:00")
		assert.NotContains(u, s.run("ethtool wlan0"), "Speed")

		s.run("ip link add one type veth peer name two")
		s.shows("ip -details link show type veth | grep -o '^[0-9]*: [^:]*'; ethtool -i one",
			`^\d+: two@one\n\d+: one@two\ndriver: veth`)
	}, "busybox", "ethtool")
}

// The answers are those of Linux 6.1 with mac80211_hwsim.
func TestWhatADriverRefusesFailsAtOnce(t *testing.T) {
	forEachUser(t, func(u user) {
		s := u.shell()
		s.run("ip netns add away && ip link set wlan0 up && iw dev wlan0 interface add twin type managed")
		s.run("ip link set twin address 02:00:00:00:00:00")
		for command, refusal := range map[string]string{
			"ip link set twin up":           "Name not unique",
			"busybox ifconfig twin up":      "Name not unique",
			"ip link delete wlan0":          "Operation not supported",
			"ip link set wlan0 netns away":  "Invalid argument",
			"ip link set wlan0 mtu 2305":    "Invalid argument",
			"busybox ifconfig wlan0 mtu 99": "Invalid argument",
		} {
			s.refuses(command, refusal)
		}
		s.run("ip link set twin address 02:00:00:00:00:01 mtu 2304 up && iw dev twin del")
		s.run("iw dev wlan0 connect -w CoffeeShop 2412")
		s.refuses("ip link set wlan0 address 02:00:00:00:00:02", "busy")
		s.refuses("busybox ifconfig wlan0 hw ether 02:00:00:00:00:02", "busy")
		s.shows("iw dev wlan0 link", "SSID: CoffeeShop")
		assert.Empty(u, s.read("wifistack.log"))
	}, "busybox")
}

func TestMonitorTakesAnotherAddress(t *testing.T) {
	forEachUser(t, func(u user) {
		s := u.shell()
		s.run("iw dev wlan0 set type monitor && ip link set wlan0 address 06:00:00:00:00:07")
		s.refuses("busybox ifconfig wlan0 hw ether 06:00:00:00:00:08", "Invalid argument")
		s.shows("ip link show wlan0; iw dev wlan0 info", "radiotap 06:00:00:00:00:07", "addr 06:00:00:00:00:07")
	}, "busybox")
}

func TestScapyReadsAMonitor(t *testing.T) {
	testenv.Program(t, "scapy", "python3-scapy")
	python(t, "iw dev wlan0 set type monitor; ip link set wlan0 up; iw dev wlan0 set channel 1", `
from scapy.all import Dot11Beacon, sniff
for name in "wlan0", "hwsim0":
    assert sniff(iface=name, count=1, lfilter=lambda p: p.haslayer(Dot11Beacon) and p.info == b"CoffeeShop", timeout=30)
`)
}

func TestARequestToTheBridgeIsNotTakenForOneToThePort(t *testing.T) {
	forEachUser(t, func(u user) {
		s := u.shell()
		s.run("iw dev wlan0 set 4addr on && ip link add br0 type bridge && ip link set wlan0 master br0")
		s.run("ip link add one master br0 type veth peer name two")
		// The host's bridges may have no VLANs, so the answer is compared with that for another port.
		const request = "bridge vlan del vid 1 2>&1 dev "
		assert.Equal(u, s.run(request+"one || true"), s.run(request+"wlan0 || true"))
	})
}
