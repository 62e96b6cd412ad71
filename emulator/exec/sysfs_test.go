//go:build linux && !portable

package exec_test

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/internal/nlnames"
	"github.com/wifistack/wifistack/internal/testenv"
)

// What these tests expect is what Linux 6.1 does with mac80211_hwsim.

const radioDevices = "/devices/virtual/mac80211_hwsim"

// withAndWithoutFUSE is [forEachHost] with a host that surely has no FUSE.
func withAndWithoutFUSE(t *testing.T, test func(u user)) {
	t.Helper()
	forEachHost(t, test)
	if os.Getuid() != 0 {
		return
	}
	t.Run("without FUSE", func(t *testing.T) {
		t.Parallel()
		test(newUser(t, nobody).withDev(plainDev))
	})
}

func TestAnInterfacesFolderSaysWhatItIs(t *testing.T) {
	withAndWithoutFUSE(t, func(u user) {
		s := u.shell()
		s.shows("cat /sys/class/net/wlan0/uevent", `^DEVTYPE=wlan\nINTERFACE=wlan0\nIFINDEX=\d+\n$`)
		s.shows("cat /sys/class/net/{wlan0,hwsim0}/type", "^1\n803\n$")
		s.refuses("cat /sys/class/net/wlan0/carrier", "Invalid argument")
		s.run("ip link set wlan0 name air mtu 1400 && iw phy phy0 set name mine")
		s.shows("cd /sys/class/net/air; cat mtu statistics/tx_bytes phy80211/{name,rfkill0/name}",
			"^1400\n0\nmine\nphy0\n$")
		s.run("iw dev air set type monitor")
		s.shows("cat uevent type", `^DEVTYPE=wlan\nINTERFACE=air\nIFINDEX=\d+\n803\n$`)
		assert.Equal(u, strings.Join([]string{
			"../.." + radioDevices + "/hwsim0/net/air", "../../../hwsim0", "../../ieee80211/mine",
			"../../../../../../class/net", "../../../../bus/platform/drivers/mac80211_hwsim",
			"../../../.." + radioDevices + "/hwsim0", "../../mine", "",
		}, "\n"), s.run("readlink /sys/class/net/air device phy80211 subsystem device/driver{,/hwsim0} "+
			"/sys/class/rfkill/rfkill0/device"))
		s.exit()
		assert.Empty(u, u.read("wifistack.log"))
	})
}

func TestAnotherMountNamespaceShowsLaterInterfaces(t *testing.T) {
	withAndWithoutFUSE(t, func(u user) {
		const script = `iw dev wlan0 interface add new type monitor; cat /sys/class/net/new/phy80211/name
ip link set wlan0 name air; grep DEVTYPE /sys/class/net/air/uevent`
		for _, first := range []string{"", "mount -n -t sysfs sysfs /sys\n"} {
			output := u.succeed(u.exec("unshare", "--mount", "sh", "-ec", first+script))
			assert.Equal(u, "phy0\nDEVTYPE=wlan\n", output, first)
		}
	})
}

func TestAGuestsSysIsServedOnAHostThatIsAChroot(t *testing.T) {
	t.Parallel()
	testenv.Program(t, "udevadm", "udev")
	u := newUser(t, os.Getuid()).withDev("mount -n --rbind / /mnt\n")
	const script = `ip netns add away; iw phy phy0 set netns name away
ip netns exec away udevadm info --query property --property DEVTYPE /sys/class/net/wlan0`
	assert.Equal(t, "DEVTYPE=wlan\n", u.succeed(u.command("chroot", "/mnt", "wifistack", "exec", "sh", "-ec", script)))
}

func TestLibudevFindsTheRadios(t *testing.T) {
	testenv.Program(t, "udevadm", "udev")
	withAndWithoutFUSE(t, func(u user) {
		s := u.shell("--radios", "2")
		s.shows("udevadm info /sys/class/net/wlan0",
			"P: "+radioDevices+"/hwsim0/net/wlan0\n", "E: SUBSYSTEM=net\nE: DEVTYPE=wlan\n")
		s.shows("udevadm info --attribute-walk /sys/class/net/wlan0",
			`ATTR{address}=="02:00:00:00:00:00"`, `ATTR{operstate}=="down"`, `DRIVERS=="mac80211_hwsim"`)
		s.shows("udevadm info --attribute-walk /sys/class/rfkill/rfkill1",
			`ATTR{soft}=="0"`, `ATTRS{macaddress}=="02:00:00:00:01:00"`)
		s.run("ip link set wlan0 name air address 02:00:00:00:00:07 && iw dev air info")
		s.shows("udevadm info --attribute-walk /sys/class/net/air", `ATTR{address}=="02:00:00:00:00:07"`)

		s.run("ip netns add away && iw phy phy1 set netns name away")
		const list = `udevadm info --export-db | sed -n 's,^P: ` + radioDevices + `/,,p' | xargs`
		assert.Equal(u, "hwsim0 hwsim0/ieee80211/phy0 hwsim0/ieee80211/phy0/rfkill0 hwsim0/net/air hwsim1\n",
			s.run(list))
		assert.Equal(u, "hwsim0 hwsim1 hwsim1/ieee80211/phy1 hwsim1/ieee80211/phy1/rfkill1 hwsim1/net/wlan1\n",
			s.run("ip netns exec away "+list))
		s.shows("ip netns exec away cat /sys/class/net/wlan1/phy80211/name", "^phy1\n$")
		s.shows("ip netns exec away udevadm info --attribute-walk /sys/class/net/wlan1",
			`ATTR{address}=="02:00:00:00:01:00"`)
		s.exit()
		assert.Empty(u, u.read("wifistack.log"))
	})
}

func TestOnlyOurFoldersPassForSysfs(t *testing.T) {
	inside(t, func() {
		for path, want := range map[string]int64{
			"/sys/class/ieee80211/phy0": unix.SYSFS_MAGIC, "/run": unix.TMPFS_MAGIC, "/proc": unix.PROC_SUPER_MAGIC,
		} {
			folder, err := os.Open(path)
			require.NoError(t, err)
			var filesystem unix.Statfs_t
			require.NoError(t, unix.Fstatfs(int(folder.Fd()), &filesystem))
			assert.EqualValues(t, want, filesystem.Type, path)
			require.NoError(t, folder.Close())
		}
		assert.Equal(t, unix.EBADF, unix.Fstatfs(-1, &unix.Statfs_t{}))
	})
}

// udevMonitor is `udevadm monitor`. prefix puts it in its network namespace.
type udevMonitor struct {
	*shell
	name, prefix string
	marks        int
}

func (s *shell) monitorUdev(name, prefix string) *udevMonitor {
	s.Helper()
	s.start(name, prefix+" udevadm monitor --kernel --property")
	s.await(name, "the kernel uevent")
	return &udevMonitor{shell: s, name: name, prefix: prefix}
}

// heard returns the headlines since the last call. The host's event for a new veth marks the end.
func (m *udevMonitor) heard() (events []string) {
	m.Helper()
	m.marks++
	m.run(fmt.Sprintf("%s ip link add mark%d type veth peer name mark%[2]db", m.prefix, m.marks))
	m.await(m.name, fmt.Sprintf("^INTERFACE=mark%d$", m.marks))
	log := m.read(m.name + ".log")
	log = log[max(0, strings.Index(log, fmt.Sprintf("INTERFACE=mark%d\n", m.marks-1))):]
	headline := regexp.MustCompile(`(?m)^KERNEL\S+ (\w+) +/devices/virtual/(?:mac80211_hwsim/|net/)(\S+)`)
	for _, match := range headline.FindAllStringSubmatch(log, -1) {
		if !strings.HasPrefix(match[2], "mark") {
			events = append(events, match[1]+" "+match[2])
		}
	}
	return events
}

func TestUeventsFollowARadio(t *testing.T) {
	testenv.Program(t, "udevadm", "udev")
	withAndWithoutFUSE(t, func(u user) {
		s := u.shell()
		s.run("ip netns add away")
		home, away := s.monitorUdev("home", ""), s.monitorUdev("away", "ip netns exec away")
		s.run("ip link set wlan0 name air && iw phy phy0 set name mine")
		s.run("iw phy mine interface add mon0 type monitor && iw dev mon0 del")
		assert.Equal(u, []string{
			"move hwsim0/net/air", "move hwsim0/ieee80211/mine", "add hwsim0/net/mon0", "remove hwsim0/net/mon0",
		}, home.heard())
		assert.Contains(u, s.read("home.log"),
			"SUBSYSTEM=net\nDEVPATH_OLD="+radioDevices+"/hwsim0/net/wlan0\nDEVTYPE=wlan\nINTERFACE=air\n")
		s.run("iw phy mine set netns name away")
		assert.Equal(u, []string{"remove hwsim0/net/air"}, home.heard())
		assert.Equal(u, []string{"add hwsim0/net/air", "move hwsim0/net/air", "move hwsim0/ieee80211/mine"},
			away.heard())

		// Our socket for the host's events must not keep the namespace, and so the far end of this veth.
		s.run("ip link add near type veth peer name far netns away")
		s.stop("away")
		s.run("ip netns del away && iw dev air info")
		s.run("while ip link show near; do :; done")
	})
}

func TestUeventsForASwitchAndOnRequest(t *testing.T) {
	testenv.Program(t, "udevadm", "udev")
	forEachHost(t, func(u user) {
		u.needFUSE()
		s := u.shell()
		monitor := s.monitorUdev("udev", "")
		s.run("echo 1 >/sys/class/rfkill/rfkill0/soft; echo 0 >/sys/class/rfkill/rfkill0/soft")
		s.run("udevadm trigger --action add /sys/class/net/wlan0")
		s.run("echo change 11111111-2222-3333-4444-555555555555 A=1 >/sys/class/ieee80211/phy0/uevent")
		s.refuses("echo junk >/sys/class/ieee80211/phy0/uevent", "Invalid argument")
		const change = "change hwsim0/ieee80211/phy0"
		assert.Equal(u, []string{change + "/rfkill0", change + "/rfkill0", "add hwsim0/net/wlan0", change},
			monitor.heard())
		s.shows("cat udev.log", "(?s)RFKILL_STATE=0.*RFKILL_STATE=1", "SYNTH_UUID=11111111-.*\nSYNTH_ARG_A=1\nSEQNUM")
	})
}

func TestUeventsComeFromTheKernelOnceSysIsReady(t *testing.T) {
	inside(t, func() {
		fd, err := unix.Socket(unix.AF_NETLINK, unix.SOCK_DGRAM, unix.NETLINK_KOBJECT_UEVENT)
		require.NoError(t, err)
		defer unix.Close(fd)
		require.NoError(t, unix.Bind(fd, &unix.SockaddrNetlink{Groups: 1}))
		expect := func(action string, paths ...string) {
			for _, path := range paths {
				var headline string
				for !strings.Contains(headline, "hwsim") { // root hears of the host's own devices too
					datagram := make([]byte, 4096)
					_, from, err := unix.Recvfrom(fd, datagram, 0)
					require.NoError(t, err)
					assert.Zero(t, from.(*unix.SockaddrNetlink).Pid)
					headline = unix.ByteSliceToString(datagram)
				}
				assert.Equal(t, action+"@"+radioDevices+path, headline)
				_, err := os.Stat("/sys" + radioDevices + path + "/uevent")
				assert.Equal(t, action == "add" || action == "bind", err == nil, headline)
			}
		}
		s := dial(t)
		require.Equal(t, 2, s.hwsim(nlnames.HwsimNewRadio, nil))
		expect("add", "/hwsim2")
		expect("bind", "/hwsim2")
		expect("add", "/hwsim2/ieee80211/phy2", "/hwsim2/ieee80211/phy2/rfkill2", "/hwsim2/net/wlan2")
		require.Zero(t, s.hwsim(nlnames.HwsimDelRadio, nlattr.New().U32(nlnames.HwsimRadioID, 2)))
		expect("remove", "/hwsim2/net/wlan2", "/hwsim2/ieee80211/phy2/rfkill2", "/hwsim2/ieee80211/phy2")
		expect("unbind", "/hwsim2")
		expect("remove", "/hwsim2")
	})
}
