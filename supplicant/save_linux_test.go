//go:build !portable

package supplicant_test

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/wifistack/wifistack/internal/stocktest"
	"github.com/wifistack/wifistack/supplicant/ctrl"
)

// The test runs itself again in a mount namespace, where it can have a tiny disk.
func TestFailedSaveLeavesTheFileWhole(t *testing.T) {
	const inside = "WIFISTACK_TEST_MAY_MOUNT"
	if os.Getenv(inside) == "" {
		cmd := stocktest.Unshare(t, "-m", os.Args[0], "-test.v", "-test.run=^"+t.Name()+"$")
		cmd.Env = append(os.Environ(), inside+"=1")
		out, err := cmd.CombinedOutput()
		require.NoError(t, err, "%s", out)
		assert.Contains(t, string(out), "--- PASS: "+t.Name())
		return
	}
	r := newRig(t)
	disk := r.host.Path("/disk")
	require.NoError(t, os.Mkdir(disk, 0o700))
	require.NoError(t, unix.Mount("tmpfs", disk, "tmpfs", 0, "nr_blocks=1"))
	defer func() { assert.NoError(t, unix.Unmount(disk, unix.MNT_DETACH)) }()
	conf := "update_config=1\n" + network(psk, "disabled=1")
	require.NoError(t, os.WriteFile(disk+"/conf", []byte(conf), 0o600))
	o := options()
	o.ConfigFile = "/disk/conf"
	r.launch(r.driver, o, "")
	r.client = r.dial(globalSocket)
	r.do("IFNAME=wlan0 REMOVE_NETWORK 0")

	assertRefused := func(cause string) {
		assert.Equal(t, ctrl.Fail, r.ask("IFNAME=wlan0 SAVE_CONFIG"))
		assert.Equal(t, ctrl.Fail, r.ask("SAVE_CONFIG"))
		assert.Equal(t, 2, strings.Count(r.log(), cause), r.log())
		assert.Equal(t, conf, readFile(t, disk+"/conf"))
		assert.NoFileExists(t, disk+"/conf.tmp")
	}
	assertRefused("SAVE_CONFIG failed: /disk/conf: write: no space left on device")
	require.NoError(t, unix.Mount("", disk, "", unix.MS_REMOUNT|unix.MS_RDONLY, "nr_blocks=8"))
	assertRefused("SAVE_CONFIG failed: /disk/conf: open: read-only file system")
	require.NoError(t, unix.Mount("", disk, "", unix.MS_REMOUNT, ""))
	r.do("SAVE_CONFIG")
	assert.Equal(t, "update_config=1\n", readFile(t, disk+"/conf"))
}
