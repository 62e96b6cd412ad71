package emulator_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/wifitest"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/supplicant/ctrl"
)

func TestAPhoneFollowsItsRouterAwayFromRadar(t *testing.T) {
	for _, android := range bothAndroids {
		w := beside(t, android, "channel: 40, width: 160")
		before := w.Join("x")
		w.Ctl("screen off") // so that no poll hides a missing event
		w.Mark()
		w.Ctl("radar ap")
		w.Sleep(time.Second)
		w.ExpectTrace(
			wifitest.Step{Name: "hostapd_dfs_radar_detected"}, wifitest.Step{Name: "hostapd_switch_channel"},
			wifitest.Step{Name: "mlme_event_ch_switch"},
		)

		router := w.Status().AccessPoints[0]
		assert.Contains(t, []dot11.Freq{5180, 5745}, router.Frequency)
		assert.Equal(t, dot11.Width80, router.Width, "no other 160 MHz are free of radar channels")
		after, err := w.Wifi().ConnectionInfo()
		require.NoError(t, err)
		assert.Equal(t, router.Frequency, after.Frequency)
		assert.Equal(t, before.IP, after.IP)
		assert.EqualValues(t, 866, after.LinkSpeed)
		w.Sleep(time.Minute)
		w.Shell("ping -c 1 10.1.0.1")
		assert.Zero(t, w.Count(wifitest.Step{Name: "handle_assoc"}))

		found := w.Scan()
		require.Len(t, found, 1)
		assert.Equal(t, router.Frequency, found[0].Frequency)
		assert.Equal(t, dot11.Width80, found[0].ChannelWidth)
		assert.ErrorContains(t, w.RadarAt("ap"), "where it does not listen for radar")
	}
}

func TestRadarReachesEveryRouterOnItsChannelAndNoOther(t *testing.T) {
	w := wifitest.Boot(t, wifitest.Config{YAML: `access_points: [
		{ssid: a, channel: 60}, {ssid: b, channel: 52, width: 80}, {ssid: c, channel: 56, width: 40}]`})
	w.Ctl("radar 60")
	w.Sleep(time.Second)
	routers := w.Status().AccessPoints
	assert.NotEqualValues(t, 5300, routers[0].Frequency)
	assert.NotEqualValues(t, 5260, routers[1].Frequency)
	assert.EqualValues(t, 5280, routers[2].Frequency)
}

func TestARouterKeepsOffItsChannelAndThenChecksIt(t *testing.T) {
	w := beside(t, worldfile.Android5, "channel: 100")
	restart := func() {
		w.Ctl("disable ap")
		assert.ErrorContains(t, w.RadarAt("ap"), "switch it on first")
		w.Ctl("enable ap")
	}
	w.Ctl("radar ap")
	w.Sleep(29 * time.Minute)
	restart()
	assert.True(t, w.Router("ap").On())
	assert.NotEqualValues(t, 5500, w.Router("ap").Channel().Primary)

	w.Sleep(2 * time.Minute)
	restart()
	w.Sleep(59 * time.Second)
	w.Ctl("enable ap") // does not start the check again
	var list strings.Builder
	require.NoError(t, w.Status().Print(&list))
	assert.Regexp(t, `radar check .* 5500 `, list.String())
	w.Sleep(2 * time.Second)
	assert.EqualValues(t, 5500, w.Join("x").Frequency)
}

func TestAHotspotStartsAtOnceOnARadarChannelAndLeavesIt(t *testing.T) {
	w := wifitest.Boot(t, wifitest.Config{YAML: "devices: [{name: host}, {name: guest, networks: [{ssid: x}]}]"})
	require.NoError(t, w.Wifi().StartHotspot(wifi.APConfiguration{SSID: "x", Channel: 52}, 5*time.Second))
	w.Play(worldfile.ExpectConnected{Watch: worldfile.Watch{Device: "guest", Within: time.Minute}})
	w.Ctl("radar 52")
	w.Sleep(time.Second)
	info, err := w.Phone("guest").Wifi().ConnectionInfo()
	require.NoError(t, err)
	assert.NotContains(t, []dot11.Freq{0, 5260}, info.Frequency)
	assert.True(t, w.Phone("guest").Status().Connected())
}

func TestAHotspotMovesOnCommandAndReportsItsStationsRate(t *testing.T) {
	w := wifitest.Boot(t, wifitest.Config{YAML: "devices: [{name: host}, {name: guest, networks: [{ssid: x}]}]"})
	require.NoError(t, w.Wifi().StartHotspot(wifi.APConfiguration{SSID: "x", Channel: 36}, 5*time.Second))
	w.Play(worldfile.ExpectConnected{Watch: worldfile.Watch{Device: "guest", Within: time.Minute}})
	cli, err := ctrl.Open(w.Phone("host").Host().Spawn("hostapd_cli", 0), "/data/misc/wifi/hostapd/wlan0", nil)
	require.NoError(t, err)
	request := func(command string) string {
		reply, err := cli.Request(command)
		require.NoError(t, err)
		return reply
	}
	require.Equal(t, ctrl.OK, request("CHAN_SWITCH 3 5220 ht"))
	w.Sleep(time.Second)
	info, err := w.Phone("guest").Wifi().ConnectionInfo()
	require.NoError(t, err)
	assert.EqualValues(t, 5220, info.Frequency)
	assert.EqualValues(t, 130, info.LinkSpeed)
	assert.Contains(t, request("STA-FIRST"), "tx_rate_info=1300 mcs 15\n")
}
