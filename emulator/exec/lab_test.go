//go:build linux && !portable

package exec_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const (
	stationAddr  = "02:00:00:00:00:00"
	firstAPAddr  = "02:00:00:00:01:00"
	secondAPAddr = "02:00:00:00:02:00"

	inAP          = "ip netns exec ap "
	supplicantCLI = "wpa_cli -i wlan0 "
	hostapdCLI    = "hostapd_cli -i wlan1 "
)

// lab is stock programs on an air of their own, which is captured. wlan0 is
// the station. wlan1 and wlan2, for access points, are in the network namespace ap.
type lab struct{ *shell }

// inLab runs a test as an ordinary user. Root can do no less, and the radios do not depend on it.
func inLab(t *testing.T, test func(l lab), programs ...string) {
	t.Helper()
	inLabWith(t, nil, test, programs...)
}

// inLabWith is inLab with further flags for exec.
func inLabWith(t *testing.T, flags []string, test func(l lab), programs ...string) {
	t.Helper()
	t.Parallel()
	uid := os.Getuid()
	if uid == 0 {
		uid = nobody
	}
	u := newUser(t, uid, append(programs, "hostapd", "wpa_supplicant", "busybox")...)
	u.write("world.yaml", "version: 1\ndevices: []\naccess_points: []\n")
	l := lab{u.shell(append(flags, "--radios", "3", "--world", "world.yaml", "--pcap", "run.pcapng")...)}
	l.run("ip netns add ap && iw phy phy1 set netns name ap && iw phy phy2 set netns name ap")
	test(l)
	assert.NotContains(t, l.read("wifistack.log"), "is not supported")
}

// serve runs the WPA2 network Stock, on channel 6 unless settings say otherwise. A ~ in them is a space.
// Its log has the interface's name.
func (l lab) serve(iface, settings string) {
	l.Helper()
	common := "ctrl_interface=/run/hostapd ssid=Stock hw_mode=g channel=6 " + networks["wpa2"].hostapd
	conf := lines("interface=" + iface + " " + common + " " + settings)
	l.write(iface+".conf", strings.ReplaceAll(conf, "~", " "))
	l.start(iface, inAP+"hostapd "+iface+".conf")
	l.await(iface, "AP-(EN|DIS)ABLED")
	require.Contains(l, l.read(iface+".log"), "AP-ENABLED")
}

// join has wlan0 join Stock, which it looks for on freq.
func (l lab) join(freq int, globals, settings string) {
	l.Helper()
	l.startSupplicant("Stock", "p2p_disabled=1 "+globals,
		fmt.Sprintf("scan_freq=%d %s %s", freq, networks["wpa2"].supplicant, settings))
}

// ping checks that packets pass both ways between an interface in ap and the station. The first is a broadcast ARP.
func (l lab) ping(from string, flags ...string) {
	l.Helper()
	l.run("ip -n ap address flush to 10.0.0.1 && ip -n ap address add 10.0.0.1/24 dev " + from)
	l.run("ip address replace 10.0.0.2/24 dev wlan0 && ip neighbour flush all && ip -n ap neighbour flush all")
	l.until(inAP + "busybox ping -c 1 -W 1 " + strings.Join(flags, " ") + " 10.0.0.2")
}

// until repeats a command until it succeeds.
func (l lab) until(command string) {
	l.Helper()
	l.run(fmt.Sprintf("end=$((SECONDS + 30)); until { %s; } >until.log 2>&1; do ((SECONDS < end)) || break; done; "+
		"((SECONDS < end))", command))
}

// captured ends the run. It returns a line for each frame that passes the filter, with its fields as tshark reads
// them once it has decrypted what it can.
func (l lab) captured(filter string, fields ...string) []string {
	l.Helper()
	l.exit()
	args := []string{
		"-n", "-r", "run.pcapng", "-Y", "radiotap && (" + filter + ")", "-T", "fields", "-E", "separator=/s",
		"-o", `uat:80211_keys:"wpa-pwd","` + passphrase + `:Stock"`,
	}
	for _, field := range fields {
		args = append(args, "-e", field)
	}
	out, err := l.command("tshark", args...).Output()
	require.NoError(l, err)
	return strings.FieldsFunc(string(out), func(c rune) bool { return c == '\n' })
}
