//go:build linux && !portable

package exec_test

import (
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
)

// These tests are about programs that have nothing to do with Wi-Fi.

// getaddrinfo opens such a socket, in programs whose other threads open files all the while.
func TestASocketTakesNoNumberThatAnotherThreadIsAboutToGet(t *testing.T) {
	python(t, "ulimit -n 4096", pythonNetlink+`
def route():
    return socket.socket(socket.AF_NETLINK, socket.SOCK_RAW, socket.NETLINK_ROUTE)
threading.Thread(target=threading.Event().wait, daemon=True).start()
for s in route(), dial(), socket.socket(socket.AF_PACKET, socket.SOCK_RAW):
    assert 640 <= s.fileno() < 1024, s
s = dial()
os.write(s.fileno(), request)
assert select.select([s], [], [], 0)[0], "no reply yet"

for fd in [os.open("/dev/null", os.O_RDONLY) for _ in range(1200)]:
    os.close(fd)
assert route().fileno() > 4000
`)
}

func TestAReceiveNeedsNoBufferForControlMessages(t *testing.T) {
	python(t, "", `
libc = ctypes.CDLL(None, use_errno=True)
s = socket.socket(socket.AF_NETLINK, socket.SOCK_RAW, socket.NETLINK_ROUTE)
s.setsockopt(socket.SOL_SOCKET, socket.SO_PASSCRED, 1)
s.send(struct.pack("IHHIIBBHiII", 32, 18, 1, 1, 0, 0, 0, 0, 1, 0, 0))
data = ctypes.create_string_buffer(8192)
part = ctypes.create_string_buffer(struct.pack("PN", ctypes.addressof(data), len(data)))
header = ctypes.create_string_buffer(struct.pack("PIPNPNi4x", 0, 0, ctypes.addressof(part), 1, 0, 64, 0))
assert libc.recvmsg(s.fileno(), header, 0) > 0, errno.errorcode[ctypes.get_errno()]
assert struct.unpack("PIPNPNi4xx", header)[-2:] == (0, socket.MSG_CTRUNC)
`)
}

func TestAKilledCallerLeavesNoWarning(t *testing.T) {
	python(t, "", `
for protocol in [0, 15, 16] * 50:
    started, start = os.pipe()
    child = os.fork()
    if child == 0:
        os.write(start, b".")
        while True:
            socket.socket(socket.AF_NETLINK, socket.SOCK_RAW, protocol).close()
    os.read(started, 1)
    os.kill(child, signal.SIGKILL)
    os.waitpid(child, 0)
    os.close(started), os.close(start)
`)
}

func TestAnotherNamespacesLinkIsNotTakenForARadios(t *testing.T) {
	forEachUser(t, func(u user) {
		s := u.shell()
		s.run("ip netns add other && ip netns set other 7")
		s.run("ip -n other link add bridge0 index $(cat /sys/class/net/hwsim0/ifindex) type bridge")
		s.start("monitor", "ip -oneline monitor link all-nsid")
		s.run("until grep -q bridge0 monitor.log; do ip -n other link set bridge0 mtu $((1300 + RANDOM % 99)); done")
		s.shows("grep -m1 bridge0 monitor.log", "link/ether")
	})
}

func TestAUserNamespaceGivesNoPowerOverTheRadios(t *testing.T) {
	forEachUser(t, func(u user) {
		s := u.shell()
		s.refuses("unshare --map-root-user iw dev wlan0 del", "not permitted")
		s.refuses("unshare --map-root-user iwconfig wlan0 mode monitor", "not permitted")
		s.run("mkfifo entered moved")
		s.start("guest", "unshare --map-root-user --net sh -c ': >entered; cat moved; iw dev wlan0 del; echo ended $?'")
		s.run("cat entered; iw phy phy0 set netns $guest; : >moved")
		s.await("guest", "ended")
		assert.Equal(u, "ended 0\n", s.read("guest.log"))
	}, "iwconfig")
}

// What `chmod -R` or `rm -r` would reach there must all be private.
func TestRunLeadsToNothingOfTheHosts(t *testing.T) {
	const kinds = "find /run ! -type l ! -name rfkill ! -name away -exec stat -f -c %T {} + | sort -u"
	test := func(u user) {
		s := u.shell()
		s.run("ip netns add away")
		for _, prefix := range []string{"", "ip netns exec away "} {
			assert.Equal(u, "ramfs\ntmpfs\n", s.run(prefix+kinds), prefix)
		}
		assert.NotContains(u, s.run("busybox df 2>&1 || true"), "hidden")
		s.shows("stat -c %a /run/lock", "^1777\n$")
		s.run("unshare --map-root-user --net --mount mount -t sysfs sysfs /sys")
	}
	forEachHost(t, test, "busybox")
	t.Run("without resolv.conf", func(t *testing.T) { test(newUser(t, os.Getuid(), "busybox").withDev(standIn)) })
}

func TestAContainersOwnRunIsLeftAlone(t *testing.T) {
	t.Parallel()
	u := newUser(t, os.Getuid())
	if u.succeed(u.command("stat", "-f", "-c", "%T", ".")) == "tmpfs\n" {
		t.Skip("the temporary folder is not on a disk")
	}
	const script = "mkdir run; mount -n --bind run /run; mount -n -t sysfs sysfs /sys; iw dev; ls -A run"
	assert.Empty(t, u.succeed(u.exec("unshare", "--net", "--mount", "sh", "-ec", script)))
}

func TestAnotherNamespacesProcIsRefused(t *testing.T) {
	forEachUser(t, func(u user) {
		args := []string{"--map-root-user", "--pid", "--fork", "wifistack", "exec", "true"}
		output, status := u.outcome(u.command("unshare", args...))
		assert.Equal(u, 1, status)
		assert.Contains(u, output, "--mount-proc")
		u.succeed(u.command("unshare", append([]string{"--mount-proc"}, args...)...))
	})
}

// bwrap --die-with-parent, for one, would be killed when that thread ended.
func TestTheThreadThatStartedTheCommandLasts(t *testing.T) {
	forEachUser(t, func(u user) {
		// It is the only one of ours that has the filter, as the command has.
		const script = `iw dev; cat /proc/$PPID/task/*/status | grep -Fx "$(grep Seccomp_filters /proc/$$/status)"`
		u.succeed(u.exec("sh", "-ec", script))
	})
}
