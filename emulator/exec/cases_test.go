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
		name     string
		programs map[string]string // with their packages
		// devices is the least /dev with which an ordinary user can do it, if one can.
		devices string
	}{
		{"networkmanager", map[string]string{"nmcli": "network-manager", "dnsmasq": "dnsmasq-base", "iptables": "iptables"}, ""},
		{"networkd", map[string]string{"networkctl": "systemd", "dnsmasq": "dnsmasq-base"}, ""}, // it gives a folder away
		{"rfkill", map[string]string{"rfkill": "rfkill"}, desktopDev},
		{"wireless-tools", map[string]string{"iwconfig": "wireless-tools"}, fuseDev},
		{"scapy", map[string]string{"scapy": "python3-scapy"}, plainDev},
		{"udev", map[string]string{"udevadm": "udev"}, plainDev},
	} {
		t.Run(job.name, func(t *testing.T) {
			t.Parallel()
			for program, debianPackage := range job.programs {
				testenv.Program(t, program, debianPackage)
			}
			t.Run("root", func(t *testing.T) {
				t.Parallel()
				root := rootFor(t)
				if job.devices != plainDev {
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
