//go:build linux && !portable

package exec_test

import (
	"path/filepath"
	"strings"
	"testing"
)

const twoRouters = `version: 1
devices: [{wifi: off}]
access_points:
  - {name: home, ssid: Home, channel: 6, position: [5, 0]}
  - {name: far, ssid: Far, channel: 6, position: [400, 0]}
`

func TestCtlKnowsTheRadiosByTheirInterfaces(t *testing.T) {
	forEachUser(t, func(u user) {
		u.write("world.yaml", twoRouters)
		s := u.shell("--radios", "2", "--world", "world.yaml")
		const scan = " scan flush freq 2437"
		s.run("ip link set wlan0 up && ip link set wlan1 up && wifistack ctl link wlan0 home signal=-77")
		s.shows("iw wlan0"+scan, `signal: -77`)

		s.run("wifistack ctl fault nl80211 TRIGGER_SCAN EBUSY device=wlan1")
		s.refuses("iw wlan1"+scan, "busy")
		s.run("iw wlan0" + scan)
		s.run("wifistack ctl fault nl80211 SET_WIPHY EIO device=wlan0")
		s.refuses("iw phy0 set rts 100", "Input/output")
		s.run("iw phy1 set rts 100")

		// The fault goes with the radio, whatever it is called and wherever it is.
		s.run("ip link set wlan1 down && ip link set wlan1 name sta")
		s.run("ip netns add away && iw phy1 set netns name away")
		s.run("ip -n away link set sta up")
		s.refuses("ip netns exec away iw sta"+scan, "busy")
		s.run("ip netns exec away wifistack ctl fault clear && wifistack ctl move sta 399,0")
		s.shows("ip netns exec away iw sta"+scan, "SSID: Far")
		s.shows("wifistack ctl list", `wlan0 +exec.phy0 +\[0, 0\] +up`, `sta +exec.phy1 +\[399, 0\] +up`)
		s.refuses("wifistack ctl disable wlan0", "wlan0 is a radio of exec")
	})
}

func TestCtlAndShellFindTheCommandsWorld(t *testing.T) {
	forEachUser(t, func(u user) {
		s := u.shell()
		s.shows("wifistack shell cmd wifi status", "Wifi is enabled")
		s.refuses("wifistack ctl --dir elsewhere list", "no world is running in elsewhere")
		s.run("export XDG_STATE_HOME=$PWD/state")
		s.shows("wifistack ctl list", "exec.phy0")
		u.write("world.yaml", twoRouters)
		s.start("up", "wifistack up --world world.yaml")
		s.await("up", "ready")
		s.shows("wifistack ctl list", "far +Far")
	})
}

func TestCtlReachesTheCommandsWorldFromOutside(t *testing.T) {
	forEachUser(t, func(u user) {
		s := u.shell()
		dir := "/proc/" + strings.TrimSpace(s.run("echo $$")) + "/root/run/wifistack"
		u.succeed(u.command(filepath.Join(bin, "wifistack"), "ctl", "--dir", dir, "move", "wlan0", "3,4"))
		s.shows("wifistack ctl list", `wlan0 +exec.phy0 +\[3, 4\]`)
	})
}

func TestCtlSetsTheLinkBetweenTwoRadios(t *testing.T) {
	forEachUser(t, func(u user) {
		s := u.shell("--radios", "2")
		s.twoHosts()
		s.run("wifistack ctl link wlan0 wlan1 signal=-77")
		s.run("busybox ping -c 1 10.0.0.1") // each end learns the signal from a frame
		s.shows("iw wlan0 link", "signal: -77 dBm")
		s.shows("ip netns exec ap iw wlan1 station dump", `signal:\s+-77 dBm`)
		s.run("wifistack ctl link wlan0 wlan1 && wifistack ctl move wlan1 900,0")
		s.soon("iw wlan0 link", "Not connected")
	}, "hostapd", "wpa_supplicant", "iperf3", "busybox")
}
