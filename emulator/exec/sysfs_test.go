package exec_test

import "testing"

func TestAnInterfacesFolderSaysWhatItIs(t *testing.T) {
	forEachHost(t, func(u user) {
		s := u.shell()
		s.shows("cat /sys/class/net/wlan0/uevent", `^DEVTYPE=wlan\nINTERFACE=wlan0\nIFINDEX=\d+\n$`)
		s.shows("cat /sys/class/net/{wlan0,hwsim0}/type", "^1\n803\n$")
		s.run("ip link set wlan0 name air && iw dev air set type monitor")
		s.shows("cat /sys/class/net/air/{uevent,type}", `^DEVTYPE=wlan\nINTERFACE=air\nIFINDEX=\d+\n803\n$`)
	})
}
