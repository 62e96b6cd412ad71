//go:build linux && !portable

package exec_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/testenv"
)

// awaitSuccess repeats a command until it succeeds.
func (s *shell) awaitSuccess(command string) {
	s.Helper()
	lab{s}.until(command)
}

func TestAPhoneFetchesAPageFromStockServers(t *testing.T) {
	t.Parallel()
	testenv.Program(t, "dnsmasq", "dnsmasq-base")
	for _, android := range []string{"5.1", "15"} {
		t.Run(android, func(t *testing.T) {
			t.Parallel()
			u := newUser(t, os.Getuid(), "hostapd", "busybox")
			u.write("world.yaml", "version: 1\naccess_points: []\n"+
				"devices: [{android: '"+android+"', wifi: false, networks: [{ssid: Stock}]}]\n")
			u.write("dnsmasq.conf", lines("interface=wlan0 bind-interfaces no-resolv no-hosts no-ping "+
				"leasefile-ro log-queries dhcp-range=10.0.0.7,10.0.0.7 address=/setup.example/10.0.0.1"))
			u.write("index.html", "Welcome to set-up\n")
			long := strings.Repeat("0123456789abcdef\n", 12_000)
			u.write("long.txt", long)
			s := u.shell("--world", "world.yaml")
			s.startHostapd("", "wlan0", "ieee80211n=1")
			s.run("ip address add 10.0.0.1/24 dev wlan0")
			s.start("dnsmasq", "dnsmasq --no-daemon --conf-file=dnsmasq.conf")
			s.start("httpd", "busybox httpd -f -p 10.0.0.1:80")
			s.run(phoneShell + "svc wifi enable")
			s.await("dnsmasq", "DHCPACK.* 10.0.0.7")
			s.awaitSuccess(phoneShell + "curl http://setup.example/ | grep 'Welcome to set-up'")
			s.await("dnsmasq", `query\[A\] setup.example from 10.0.0.7`)
			s.refuses(phoneShell+"curl http://setup.example:81/", "(?i)refused|connect")

			// Linux must cope with our acknowledgements while it repeats what the air has lost.
			s.run(ctl + "fault drop frame=data probability=0.05")
			assert.True(t, long == s.run(phoneShell+"curl -s http://10.0.0.1/long.txt"), "the long page differs")
			s.run(ctl + "fault clear")
			s.awaitSuccess(`[ -z "$(ss -Htn state connected exclude time-wait)" ]`)
		})
	}
}

func TestStockCurlSignsInToAPortal(t *testing.T) {
	t.Parallel()
	testenv.Program(t, "curl", "curl")
	u := newUser(t, os.Getuid(), "wpa_supplicant", "busybox")
	u.write("world.yaml", "version: 1\ndevices: []\n"+
		"access_points: [{name: hotel, ssid: Hotel, channel: 6, uplink: portal, portal_api: true}]\n")
	u.write("lease.sh", "#!/bin/sh\n[ $1 = bound ] || exit 0\nip address add $ip/$mask dev $interface\n"+
		"ip route add default via $router\necho $dns >dns\necho $opt114 >api\n")
	require.NoError(u, os.Chmod(filepath.Join(u.dir, "lease.sh"), 0o755))
	u.write("upload", strings.Repeat("a", 300_000))
	s := u.shell("--world", "world.yaml")
	s.startSupplicant("Hotel", "", networks["open"].supplicant)
	s.run("busybox udhcpc -i wlan0 -f -q -n -O 114 -s ./lease.sh")
	s.run(ctl + "certificates .")
	assert.Equal(t, "68747470733a2f2f706f7274616c2e6578616d706c652f617069\n", u.read("api"), "the API's URL, in hex")

	// curl is told the addresses, as the C library might ask the real machine's resolver.
	s.shows("busybox nslookup -type=A portal.example $(cat dns)", `Address: 203\.0\.113\.1`)
	const curl = "curl -sS --max-time 30 --cacert ca.pem " +
		"--resolve '*:80:198.51.100.1' --resolve '*:443:198.51.100.1' " +
		"--resolve portal.example:80:203.0.113.1 --resolve portal.example:443:203.0.113.1 "
	s.shows(curl+"-iL http://example.org/", "302 Found", "Sign in to Hotel", "<form")
	s.refuses(curl+"https://example.org/", "(?i)refused|connect")
	s.shows(curl+"https://portal.example/api", `"captive":true`)
	s.shows(curl+"-d accept=yes http://portal.example/login", "You are signed in")
	s.shows(curl+"https://example.org/ https://example.org/again", "(?s)emulated internet.*emulated internet")
	s.shows("busybox ping -c 1 198.51.100.1", "1 packets received")

	s.run(ctl + "fault drop frame=data probability=0.05")
	s.shows(curl+"--data-binary @upload http://198.51.100.1/", "emulated internet")
}

func TestNothingLeavesForARealNetwork(t *testing.T) {
	t.Parallel()
	u := newUser(t, os.Getuid(), "strace")
	u.write("world.yaml", `version: 1
access_points: [{ssid: x, uplink: portal, portal_api: true}]
devices: [{android: '15', networks: [{ssid: x}]}]
steps:
  - {expect: internet, state: portal}
  - {sign_in: phone}
  - {expect: internet}
  - {expect: output, command: 'curl https://example.org/', matches: emulated internet}
  - {expect: output, command: 'ping -c 1 example.org', matches: 1 received}
`)
	// It runs in an empty network namespace, so that even a failure sends nothing.
	u.succeed(u.command("unshare", "--map-root-user", "--net", "strace", "--follow-forks", "--seccomp-bpf",
		"--trace=socket,socketpair,openat", "--output=calls", filepath.Join(bin, "wifistack"), "run", "world.yaml"))
	calls := u.read("calls")
	assert.Contains(t, calls, "AF_UNIX")
	assert.NotRegexp(t, `AF_INET|AF_PACKET|resolv\.conf|/etc/hosts|/etc/ssl`, calls)
}
