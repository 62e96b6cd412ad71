//go:build linux && !portable

package exec_test

import (
	"os"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/testenv"
)

// The reference material has everyday jobs for stock programs, each of which passes on Linux.
func TestEverydayJobsPassAsOnLinux(t *testing.T) {
	t.Parallel()
	for _, name := range []string{
		"dfs", // first, as it listens for a minute
		"ht40", "vht80", "he", "wpa-mixed", "openwrt", "acs", "channel-switch", "country", "fast-transition",
		"neighbour-report", "vlan", "rates", "iw-settings", "ad-hoc", "easy-connect", "wifi-direct",
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			rootFor(t).doJob(name)
		})
	}
}

// These ask more of the host than nl80211.
func TestJobsOfAWholeHostPassAsOnLinux(t *testing.T) {
	t.Parallel()
	for _, job := range []struct {
		name string
		// program is from the package that the job is about.
		program, debianPackage string
		// devices is the least /dev with which an ordinary user can do it.
		// The managers have their own tests of that.
		devices string
	}{
		{"networkmanager", "nmcli", "network-manager", ""},
		{"networkd", "networkctl", "systemd", ""},
		{"rfkill", "rfkill", "rfkill", desktopDev},
		{"wireless-tools", "iwconfig", "wireless-tools", fuseDev},
		{"scapy", "scapy", "python3-scapy", plainDev},
		{"udev", "udevadm", "udev", plainDev},
	} {
		t.Run(job.name, func(t *testing.T) {
			t.Parallel()
			testenv.Program(t, job.program, job.debianPackage)
			if job.devices == "" {
				testenv.Program(t, "dbus-daemon", "dbus")
				testenv.Program(t, "dnsmasq", "dnsmasq-base")
				testenv.Program(t, "iptables", "iptables")
			}
			t.Run("root", func(t *testing.T) {
				t.Parallel()
				root := rootFor(t)
				if job.devices == fuseDev || job.devices == desktopDev {
					root.needFUSE()
				}
				root.doJob(job.name)
			})
			if job.devices != "" && os.Getuid() == 0 {
				t.Run("ordinary", func(t *testing.T) {
					t.Parallel()
					newUser(t, nobody).withDev(job.devices).doJob(job.name)
				})
			}
		})
	}
}

func rootFor(t *testing.T) user {
	t.Helper()
	if os.Getuid() != 0 {
		t.Skip("the jobs are written for root")
	}
	return newUser(t, 0, "hostapd", "wpa_supplicant", "busybox")
}

func (u user) doJob(name string) {
	u.Helper()
	var script []byte
	for _, file := range []string{"lib.bash", name + ".sh"} {
		text, err := os.ReadFile(testenv.Shared(u, "cases/linux/"+file))
		require.NoError(u, err)
		script = append(script, text...)
	}
	u.write("job.bash", string(script))
	u.write("world.yaml", "version: 1\ndevices: []\naccess_points: []\n")
	u.patience = 3 * limit
	cmd := u.exec("--radios", "3", "--world", "world.yaml", "--", "unshare", "--uts", "bash", "-e", "job.bash")
	require.NotContains(u, u.succeed(cmd), "is not supported")
}
