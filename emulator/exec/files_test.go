//go:build linux && !portable

package exec_test

import (
	"os"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"
)

// Scripts for [user.devices]. They run in a mount namespace of their own, so the host's /dev stays as it is.
const (
	plainDev = `mkdir -p .dev; mount -t tmpfs -o mode=755 dev .dev
cp -a /dev/null /dev/zero /dev/random /dev/urandom /dev/ptmx /dev/tty /dev/fd /dev/std* .dev
mkdir .dev/pts .dev/shm; mount --bind /dev/pts .dev/pts; mount -t tmpfs shm .dev/shm
mount --no-mtab --move .dev /dev
`
	fuseDev    = plainDev + "mknod -m 666 /dev/fuse c 10 229\n"
	barredDev  = plainDev + "mkdir /dev/fuse\n" // keeps even root from FUSE
	desktopDev = fuseDev + "touch /dev/rfkill\n"
)

// withDev returns u on a host whose /dev the script makes.
func (u user) withDev(script string) user {
	u.Helper()
	u.devices = script
	if out, err := u.command("true").CombinedOutput(); err != nil {
		u.Skip("only root can make a /dev: " + string(out))
	}
	return u
}

// forEachHost is [forEachUser] with the ordinary user on a desktop too, where all may use FUSE and there is rfkill.
func forEachHost(t *testing.T, test func(u user), programs ...string) {
	t.Helper()
	forEachUser(t, test, programs...)
	if os.Getuid() == 0 {
		t.Run("desktop", func(t *testing.T) {
			t.Parallel()
			test(newUser(t, nobody, programs...).withDev(desktopDev))
		})
	}
}

// needFUSE skips a user to whom the host does not give it, as most give /dev/fuse to all.
func (u user) needFUSE() {
	u.Helper()
	_, status := u.outcome(u.command("sh", "-c", "test -c /dev/fuse && : <>/dev/fuse"))
	if status != 0 {
		u.Skip("this user cannot open /dev/fuse")
	}
}

// The files that exec adds lie over /dev and /proc.
func TestDevAndProcWorkAsBefore(t *testing.T) {
	forEachHost(t, func(u user) {
		s := u.shell()
		s.shows("cat /proc/net/dev", "wlan0")
		assert.NotContains(u, s.run("unshare --net cat /proc/net/dev"), "wlan0")
		s.run("unshare --map-root-user --pid --fork --mount-proc true")
		s.run("unshare --mount sh -c 'mount -t tmpfs run /run && cat /proc/net/dev'")
		s.run("test -c /dev/null && head -c1 /dev/urandom >/dev/null && : <>/dev/ptmx && test -w /dev/shm")
		_, status := u.outcome(u.exec("--", debugfs+"/phy0/hwsim/ps"))
		assert.Contains(u, []int{126, 127}, status, "looking for the command there does not hang")
	})
}

func TestNoWriteSeemsToSucceedOnAFileThatIsNotServed(t *testing.T) {
	test := func(u user) {
		s := u.shell()
		for _, path := range []string{
			debugfs + "/phy0/hwsim/other", debugfs + "/other", "/sys/class/other", "/sys/class/rfkill/other",
			"/sys/class/ieee80211/phy0/name", "/sys/class/ieee80211/phy0/other", "/sys/class/net/wlan0/other",
		} {
			s.refuses("echo 1 >"+path, "Permission denied|Read-only file system")
		}
		s.run("echo 1 >" + debugfs + "/phy0/hwsim/dfs_simulate_radar")
		s.exit()
		assert.Empty(u, u.read("wifistack.log"))
	}
	forEachHost(t, test)
	t.Run("without FUSE", func(t *testing.T) { test(newUser(t, os.Getuid()).withDev(barredDev)) })
}

// Linux finds the other end of a pipe, as of a socket such as /dev/log, by its inode, which an overlay changes.
func TestAPipeInDevStillLeadsOutside(t *testing.T) {
	t.Parallel()
	u := newUser(t, os.Getuid()).withDev(fuseDev + "mkfifo /dev/pipe; exec 3<>/dev/pipe; echo outside >&3\n")
	read := u.exec("--", "dd", "if=/dev/pipe", "iflag=nonblock", "count=1", "status=none")
	assert.Equal(t, "outside\n", u.succeed(read))
}

func TestAnInterfacesIoctlNeedsASocket(t *testing.T) {
	inside(t, func() {
		const getName = 0x8b01 // SIOCGIWNAME
		file, err := os.Open("/dev/null")
		require.NoError(t, err)
		defer file.Close()
		request := [40]byte{'w', 'l', 'a', 'n', '1', unix.IFNAMSIZ: unix.IFF_UP}
		for _, number := range []uintptr{getName, unix.SIOCSIFFLAGS} {
			_, _, errno := unix.Syscall(unix.SYS_IOCTL, file.Fd(), number, uintptr(unsafe.Pointer(&request)))
			assert.Equal(t, unix.ENOTTY, errno)
		}
		assert.NotContains(t, output(t, "ip link show up"), "wlan1")
	})
}

// A host without udevd has none until the module is loaded.
func TestRootNeedsNoNodeForFUSE(t *testing.T) {
	t.Parallel()
	u := newUser(t, os.Getuid(), "rfkill")
	u.needFUSE()
	u.withDev(plainDev).shell().shows("rfkill list && test ! -e /dev/fuse", "phy0")
}
