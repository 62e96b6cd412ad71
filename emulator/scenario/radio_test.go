package scenario_test

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/scenario"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/kernel/cfg80211"
	"github.com/wifistack/wifistack/kernel/cfg80211/cfg80211test"
)

// beside is a world whose steps play while the test drives the radio wlan0, as a command would.
type beside struct {
	t       *testing.T
	world   *emulator.World
	wlan0   cfg80211.Control
	failure *scenario.Failure
	stop    func() []worldfile.Step
}

func playBeside(t *testing.T, steps string) *beside {
	const head = "access_points: [{name: one, ssid: Net, channel: 1}, {name: two, ssid: Net, channel: 6}]\n" +
		"devices: [{networks: [{ssid: Lab}]}]\nsteps:\n  - "
	path := filepath.Join(t.TempDir(), "world.yaml")
	require.NoError(t, os.WriteFile(path, []byte(head+strings.ReplaceAll(steps, "; ", "\n  - ")), 0o600))
	desc, err := worldfile.LoadForExec(path)
	require.NoError(t, err)
	b := &beside{t: t}
	b.world, err = emulator.Boot(desc, emulator.Options{})
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, b.world.Close()) })
	m, err := b.world.AddMachine("exec")
	require.NoError(t, err)
	_, err = m.AddRadio()
	require.NoError(t, err)
	require.NoError(t, m.Interfaces().ByName("wlan0").SetUp(true))
	b.wlan0, err = m.Cfg80211().Control(m.Cfg80211().Interfaces()[0].ID)
	require.NoError(t, err)
	b.stop = scenario.Start(b.world, desc.Steps, io.Discard, func(f *scenario.Failure) { b.failure = f })
	return b
}

// join leaves any network, and joins the one on freq.
func (b *beside) join(freq dot11.Freq) {
	require.NoError(b.t, b.wlan0.Disconnect(dot11.ReasonUnspecified, 0))
	b.world.Sleep(300 * time.Millisecond)
	target := cfg80211.Target{SSID: "Net", Freq: freq}
	require.NoError(b.t, b.wlan0.Connect(target, cfg80211.AssocRequest{}, cfg80211.Port{}))
	b.world.Sleep(2 * time.Second)
}

func (b *beside) end() *scenario.Failure {
	b.world.Sleep(time.Minute)
	assert.Empty(b.t, b.stop())
	return b.failure
}

func TestExpectationsOfARadio(t *testing.T) {
	for steps, happened := range map[string]string{
		"{expect: connected, device: wlan0, ssid: Net, access_point: one, for: 10s}": "",
		"{expect: scan, device: exec.phy0, access_point: one}":                       "",
		"{expect: connected, device: wlan0, access_point: two}":                      "connected to Net through one",
		"wait: 5s; {expect: disconnected, device: wlan0}":                            "connected to Net through one",
		"{expect: scan, device: wlan0, ssid: Nowhere, within: 5s}":                   `02:00:00:01:00:01 "Net"`,
		"wait: 5s; disable: one; {expect: connected, device: wlan0, for: 30s}":       "it was not connected",
		"{expect: connected, device: wlan1}":                                         `is named "wlan1"`,
	} {
		b := playBeside(t, steps)
		b.join(2412)
		if failure := b.end(); happened == "" {
			assert.Nil(t, failure, steps)
		} else if assert.NotNil(t, failure, steps) {
			assert.Contains(t, failure.Happened, happened)
		}
	}
}

func TestARadioStaysConnectedThroughARoamButNotThroughARejoin(t *testing.T) {
	for freq, passes := range map[dot11.Freq]bool{2437: true, 2412: false} {
		b := playBeside(t, "{expect: connected, device: wlan0, for: 20s}")
		b.join(2412)
		b.join(freq)
		assert.Equal(t, passes, b.end() == nil, freq)
	}
}

func TestAPhoneIsExpectedOnARadiosHotspot(t *testing.T) {
	b := playBeside(t, "{expect: scan, access_point: wlan0, within: 50s}")
	lab := cfg80211test.Lab()
	lab.BSSID = b.wlan0.Info().Addr
	require.NoError(t, b.wlan0.SetType(cfg80211.AP))
	require.NoError(t, b.wlan0.StartAP(lab.Settings(), cfg80211.Port{}))
	assert.Nil(t, b.end())
}

func TestStopReturnsTheUnfinishedSteps(t *testing.T) {
	b := playBeside(t, "{move: wlan0, to: [1, 2]}; wait: 10s; disable: one")
	assert.Equal(t, worldfile.Position{X: 1, Y: 2}, b.world.Status().Radios[0].Position)
	left := b.stop()
	require.Len(t, left, 2)
	assert.Equal(t, 5, left[0].Line)
	b.world.Sleep(time.Minute)
	assert.True(t, b.world.Status().AccessPoints[0].On)
}
