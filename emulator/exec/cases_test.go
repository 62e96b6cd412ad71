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
"networkmanager", "networkd", "scapy", "udev",
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var script []byte
			for _, file := range []string{"lib.bash", name + ".sh"} {
				text, err := os.ReadFile(testenv.Shared(t, "cases/linux/"+file))
				require.NoError(t, err)
				script = append(script, text...)
			}
			if os.Getuid() != 0 {
				t.Skip("the jobs are written for root")
			}
			u := newUser(t, 0, "hostapd", "wpa_supplicant", "busybox")
			u.write("job.bash", string(script))
			u.write("world.yaml", "version: 1\ndevices: []\naccess_points: []\n")
			u.patience = 3 * limit
			cmd := u.exec("--radios", "3", "--world", "world.yaml", "--", "unshare", "--uts", "bash", "-e", "job.bash")
			require.NotContains(t, u.succeed(cmd), "is not supported")
		})
	}
}
