//go:build linux && !portable

package exec_test

import (
	"os"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/internal/testenv"
)

// standIn is a script for [user.devices] that gives the command's host a name and an /etc of its own. What is
// written to that /etc lands in .etc/upper, which later commands of the user see too.
const standIn = `mkdir -p .etc/upper .etc/work
mount -t overlay -o lowerdir=/etc,upperdir=$PWD/.etc/upper,workdir=$PWD/.etc/work etc /etc
mount -t tmpfs -o mode=755 run /run
rm -f /etc/resolv.conf
`

// The ways in which hosts keep their name servers.
var resolvers = map[string]string{
	"a file":           "echo nameserver 192.0.2.1 >/etc/resolv.conf\n",
	"systemd-resolved": "echo nameserver 192.0.2.1 >/run/stub.conf; ln -s ../run/stub.conf /etc/resolv.conf\n",
	"Docker": "echo nameserver 192.0.2.1 >/run/bound; : >/etc/resolv.conf\n" +
		"mount --bind /run/bound /etc/resolv.conf\n",
}

func TestTheCommandHasItsOwnNameAndNameServers(t *testing.T) {
	for name, resolver := range resolvers {
		t.Run(name, func(t *testing.T) {
			forEachUser(t, func(u user) {
				u = u.withDev(standIn + resolver)
				u.write("inside.sh", `set -e
uname -n | cmp - name; hostname other; uname -n; cat /etc/resolv.conf
echo in place >/etc/resolv.conf; cat /etc/resolv.conf
real=$(readlink -f /etc/resolv.conf); echo renamed >$real.new; mv $real.new $real; cat /etc/resolv.conf
mount --bind /dev/null /etc/resolv.conf; cat /etc/resolv.conf`)
				// The outer namespace is there in case ours is not.
				const host = `uname -n >name; wifistack exec sh inside.sh; uname -n | cmp - name; cat /etc/resolv.conf`
				args := []string{"--uts", "sh", "-c", host}
				if u.uid != 0 {
					args = args[1:]
				}
				assert.Equal(u, "other\nnameserver 192.0.2.1\nin place\nrenamed\nnameserver 192.0.2.1\n",
					u.succeed(u.command("unshare", args...)))
			})
		})
	}
}

func TestTheHostsEtcIsOtherwiseShared(t *testing.T) {
	t.Parallel()
	u := newUser(t, os.Getuid()).withDev(standIn)
	host := func(script string) string { return u.succeed(u.command("sh", "-ec", script)) }
	assert.Equal(t, "own\nshared\n", host(`echo >/etc/other
wifistack exec sh -c 'echo own >/etc/resolv.conf; echo shared >/etc/other; cat /etc/resolv.conf'
test ! -L /etc/resolv.conf; test ! -e /etc/resolv.conf; cat /etc/other`), "on a host without the file")

	assert.Equal(t, "away\nhome\n", host(`echo home >/etc/resolv.conf
wifistack exec sh -ec 'mkdir -p /etc/netns/a; echo away >/etc/netns/a/resolv.conf
ip netns add a; ip netns exec a cat /etc/resolv.conf; cat /etc/resolv.conf'
test -f /etc/netns/a/resolv.conf`))

	assert.Equal(t, "first\n", host(`echo first >/etc/resolv.conf; mkfifo started replaced
(cat started; echo second >/etc/new; mv /etc/new /etc/resolv.conf; : >replaced) &
wifistack exec sh -c ': >started; cat replaced; until test -L /etc/resolv.conf; do :; done; cat /etc/resolv.conf'`),
		"when the host replaces its file")
}

func TestALeaseChangesOnlyTheCommandsNameServers(t *testing.T) {
	testenv.Program(t, "dhclient", "isc-dhcp-client")
	forEachUser(t, func(u user) {
		u = u.withDev(standIn + resolvers["a file"])
		s := u.shell()
		s.run("ip netns add lan && ip link add eth0 up type veth peer name eth1 netns lan")
		s.run("ip -n lan address add 10.0.0.1/24 dev eth1 && ip -n lan link set eth1 up")
		s.write("udhcpd.conf", "interface eth1\nstart 10.0.0.5\nend 10.0.0.9\nlease_file /run/served\n"+
			"option subnet 255.255.255.0\noption dns 10.0.0.53\n")
		s.start("server", "ip netns exec lan busybox udhcpd -f -a 1 udhcpd.conf")
		s.await("server", "started")
		s.run("dhclient -1 -lf /run/leases -pf /run/dhclient.pid eth0")
		s.shows("cat /etc/resolv.conf", "^nameserver 10.0.0.53\n$")
		assert.Equal(u, "nameserver 192.0.2.1\n", u.read(".etc/upper/resolv.conf"))
	}, "busybox")
}

func TestADaemonMayNameAGroupForItsControlSocket(t *testing.T) {
	forEachUser(t, func(u user) {
		s := u.shell("--radios", "2")
		s.startHostapd("", "wlan1", "ctrl_interface_group=0")
		s.shows("hostapd_cli -p /run/hostapd ping", "PONG")
		s.write("supplicant.conf", "ctrl_interface=DIR=control GROUP=daemon\n")
		s.run("wpa_supplicant -B -i wlan0 -c supplicant.conf")
		s.shows("wpa_cli -p $PWD/control ping", "PONG")
		if u.uid == 0 {
			s.shows("stat -c %G control/wlan0", "daemon")
			return
		}
		s.run("touch file /run/file && mkdir folder && ln -s $PWD/file /run/link && chgrp root /run/file")
		for _, path := range []string{"file", "folder", "/run/link", "/sys/class/net/wlan0/mtu"} {
			s.refuses("chgrp root "+path, "Invalid argument|Read-only|not permitted")
		}
		s.refuses("chown root:root /run/file", "Invalid argument")
		s.refuses("busybox chgrp root /run/absent", "No such file")
	}, "hostapd", "wpa_supplicant", "busybox")
}
