//go:build linux && !portable

package exec_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

// play runs a script beside steps, the first of which is on line 7.
func (u user) play(steps, script string, flags ...string) (output string, status int) {
	u.Helper()
	u.write("world.yaml", twoRouters+"steps:\n  - "+strings.ReplaceAll(steps, "; ", "\n  - ")+"\n")
	return u.outcome(u.exec(append(flags, "--world", "world.yaml", "--", "bash", "-ec", script)...))
}

func TestStepsArePlayedBesideTheCommand(t *testing.T) {
	forEachUser(t, func(u user) {
		output, status := u.play(
			"{link: [wlan0, home], signal: -77}; {expect: scan, device: wlan0, access_point: home}; "+
				"{expect: connected, device: exec.phy0, ssid: Home}; list: all; deauth: wlan0; "+
				"{expect: disconnected, device: wlan0}; {move: wlan0, to: [7, 7]}",
			`ip link set wlan0 up; iw wlan0 scan freq 2437; iw wlan0 connect Home 2437
			until wifistack ctl list | grep -q '7, 7'; do sleep 0.1; done`, "-v")
		assert.Zero(u, status, output)
		assert.Contains(u, output, "signal: -77")
		assert.Regexp(u, `wlan0 .* connected .* home +-77 dBm`, output)
		assert.NotContains(u, output, "wifistack:")
	})
}

func TestAnExpectationSeesALinkThatEndsWithTheCommand(t *testing.T) {
	forEachUser(t, func(u user) {
		output, status := u.play("{expect: connected, device: wlan0}",
			"ip link set wlan0 up; iw wlan0 connect -w Home 2437; iw wlan0 disconnect")
		assert.Zero(u, status, output)
	})
}

func TestAnExpectationDoesNotSeeTheDaemonsBeingEnded(t *testing.T) {
	forEachUser(t, func(u user) {
		u.write("sta.conf", lines(`network={ ssid="Home" scan_freq=2437 key_mgmt=NONE }`))
		output, status := u.play("{expect: connected, device: wlan0}; {expect: disconnected, device: wlan0}",
			`wpa_supplicant -B -i wlan0 -c sta.conf
			until wifistack ctl list | grep -q connected; do sleep 0.1; done`)
		assert.Equal(u, 1, status)
		assert.Contains(u, output, "did:\n  world.yaml:8: expect: disconnected")
	}, "wpa_supplicant")
}

func TestStepsAndTheCommandBothDecideTheStatus(t *testing.T) {
	forEachUser(t, func(u user) {
		for _, c := range []struct {
			steps, script, says string
			status              int
		}{
			{"deauth: wlan0", "true", "world.yaml:7: deauth: wlan0\n  expected: the step to succeed", 1},
			{"deauth: wlan0", "exit 7", "wlan0 has not joined", 7},
			{"wait: 1h; disable: home", "true", "steps did:\n  world.yaml:7: wait: 1h0m0s\n  world.yaml:8: d", 0},
			{"{walk: wlan0, path: [[900, 0]]}; {expect: connected, device: wlan0}", "true", "counts as failed", 1},
			{"{expect: connected, device: wlan0}", "exit 7", "world.yaml:7: expect: connected", 7},
			{"{fault: nl80211, command: GET_REG, errno: EIO, device: exec}", "iw reg get || exit 7", "Input/output", 7},
			{"{move: wlan3, to: [1, 1]}", "true", `is named "wlan3"`, 1},
			{"disable: wlan0", "echo started", "world.yaml:7: disable: expected the name of the access point", 2},
		} {
			output, status := u.play(c.steps, c.script)
			assert.Equal(u, c.status, status, output)
			assert.Contains(u, output, c.says)
			assert.NotContains(u, output, "started")
		}
	})
}

func TestExecSaysWhatItCannotActOn(t *testing.T) {
	forEachUser(t, func(u user) {
		u.write("world.yaml", "date: 2020-01-01\ndevices: []\n")
		output := u.succeed(u.exec("--world", "world.yaml", "--android", "15", "--show-secrets",
			"--radios", "0", "--p2p-device", "--", "true"))
		for _, idle := range []string{"date", "--android", "--show-secrets", "--p2p-device"} {
			assert.Contains(u, output, idle+" has no effect")
		}
	})
}
