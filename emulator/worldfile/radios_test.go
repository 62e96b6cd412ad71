package worldfile_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/emulator/worldfile"
)

func fileWithStep(t *testing.T, step string) string {
	const head = "access_points: [{name: a, ssid: N, bss_transition: true}, {name: b, ssid: N}]\n" +
		"devices: []\nsteps:\n  - "
	path := filepath.Join(t.TempDir(), "world.yaml")
	require.NoError(t, os.WriteFile(path, []byte(head+step), 0o600))
	return path
}

func TestOnlyExecsStepsNameRadios(t *testing.T) {
	for _, step := range []string{
		"{move: wlan0, to: [1, 1]}", "{walk: exec.phy12, path: [[1, 1]]}", "link: [wlan0, wlan1]", "deauth: wlan0",
		"{steer: wlan0, to: b}", "radar: wlan1", "{fault: drop, from: wlan0}", "{fault: driver-hang, device: wlan0}",
		"{fault: nl80211, command: CONNECT, errno: EIO, device: wlan0}", "{expect: scan, device: wlan0}",
		"{expect: connected, device: wlan0, access_point: wlan1}", "{expect: disconnected, device: wlan0}",
	} {
		path := fileWithStep(t, step)
		world, err := worldfile.LoadForExec(path)
		require.NoError(t, err, step)
		_, err = world.Complete()
		require.NoError(t, err, step)
		_, err = worldfile.Load(path)
		assert.Regexp(t, "world.yaml:4: .*play this file with wifistack exec", err, step)
	}
}

func TestARadioCannotStandInForEveryDevice(t *testing.T) {
	for step, problem := range map[string]string{
		"disable: wlan0":                                 `"wlan0" names the command's radio`,
		"{shell: ps, device: wlan0}":                     `"wlan0" names the command's radio`,
		"{expect: internet, device: wlan0}":              `"wlan0" names the command's radio`,
		"{fault: kill, process: hostapd, device: wlan0}": `"wlan0" names the command's radio`,
		"{expect: scan, device: wlan0, flags: WPA2}":     "only a phone's scan results have flags",
		"expect: connected":                              "name a radio, like device: wlan0",
		"{move: wlna0, to: [1, 1]}":                      `did you mean "wlan0"?`,
		"deauth: wlna0":                                  `did you mean "wlan0"?`,
		"{expect: connected, device: wlna0}":             `did you mean "wlan0"?`,
	} {
		_, err := worldfile.LoadForExec(fileWithStep(t, step))
		assert.ErrorContains(t, err, problem, step)
	}
}

func TestAStepRefusesACommandOnEveryRadio(t *testing.T) {
	path := fileWithStep(t, "{fault: nl80211, command: CONNECT, errno: EIO, device: exec}")
	_, err := worldfile.LoadForExec(path)
	require.NoError(t, err)
	_, err = worldfile.Load(path)
	assert.ErrorContains(t, err, `has the name "exec"`)
}
