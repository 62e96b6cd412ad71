package warden_test

import (
	"maps"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/native/wifinative"
	"github.com/wifistack/wifistack/statemachine/internal/machinetest"
)

func TestHostapdIsToldTheWholeHotspot(t *testing.T) {
	r, pocket := start(t, off), machinetest.Pocket()
	pocket.Config.Hidden, pocket.Config.Channel = true, 36
	r.Do(func() { assert.NoError(t, r.warden.SetCountryCode("DE")) })
	r.share(pocket)
	assert.Equal(t, wifinative.SoftAP{
		SSID: "Pocket", Security: dot11.WPA2, Passphrase: "battery staple", Hidden: true,
		Frequency: 5180,
	}, r.below.State.SoftAP)
	assert.EqualValues(t, "DE", r.below.State.Country)
	first := r.Info.BSSID
	r.share(pocket)
	assert.NotEqual(t, first, r.Info.BSSID)
	assert.Equal(t, 1, r.below.Serving)
	r.Do(r.warden.StopSoftAP)
	r.assertOff(t)
}

func TestAFailedStepLeavesNothingBehind(t *testing.T) {
	for _, method := range []string{
		"SetupInterfaceForSoftAPMode", "SetCountryCode", "SetAPMACAddress", "ChannelsForBand", "StartSoftAP", "DHCP",
	} {
		r := start(t, off)
		r.Do(func() { assert.NoError(t, r.warden.SetCountryCode("US")) })
		r.below.Errors[method] = errBroken
		if method == "DHCP" {
			r.below.ServeError = errBroken
		}
		r.share(machinetest.Pocket())
		assert.Equal(t, "hotspot ENABLING, hotspot FAILED", r.Heard("hotspot"), method)
		assert.Equal(t, wifi.StartFailureGeneral, r.AP.Failure)
		assert.ErrorIs(t, r.AP.Cause, errBroken)
		r.assertOff(t)
	}
}

func TestChannelsThatCannotBeHad(t *testing.T) {
	for _, c := range []struct {
		freq  dot11.Freq
		bands wifi.Bands
		want  wifi.StartFailure
	}{
		{freq: 2472, want: wifi.StartFailureNoChannel},
		{freq: 5260, want: wifi.StartFailureNoChannel},
		{freq: 5975, want: wifi.StartFailureUnsupportedConfiguration},
		{bands: wifi.Band6GHz, want: wifi.StartFailureUnsupportedConfiguration},
	} {
		r, pocket := start(t, off), machinetest.Pocket()
		pocket.Config.Frequency, pocket.Config.Bands = c.freq, c.bands
		r.share(pocket)
		assert.Equal(t, wifi.APFailed, r.AP.State)
		assert.Equal(t, c.want, r.AP.Failure, "%+v", c)
	}
}

func TestAnyChannelOfTheBestBandMayBeChosen(t *testing.T) {
	r, pocket := start(t, off), machinetest.Pocket()
	pocket.Config.Security, pocket.Config.Bands = dot11.WPA3, wifi.Band2GHz|wifi.Band5GHz|wifi.Band6GHz
	chosen := map[dot11.Channel]bool{}
	for range 100 {
		r.share(pocket)
		chosen[r.Info.Frequency.Channel()] = true
	}
	assert.Equal(t, []dot11.Channel{36, 40, 44, 48, 149, 153, 157, 161, 165}, slices.Sorted(maps.Keys(chosen)))
}

func TestAStopThatOvertakesTheStartIsReported(t *testing.T) {
	r := start(t, off)
	r.Do(func() {
		r.warden.StartSoftAP(machinetest.Pocket())
		r.warden.StopSoftAP()
	})
	assert.Equal(t, "hotspot ENABLING, hotspot DISABLING, hotspot DISABLED", r.Heard("hotspot"))
	r.assertOff(t)
}

func TestAHotspotInterfaceThatGoesDownSparesWifi(t *testing.T) {
	r := start(t, on)
	r.share(machinetest.Pocket())
	r.Heard()
	r.Do(func() { r.below.SetInterfaceUp("wlan1", false) })
	assert.Equal(t, "hotspot FAILED, hotspot DISABLING, hotspot DISABLED", r.Heard("hotspot", "wifi"))
	assert.Zero(t, r.below.Serving)
}

func TestAClientIsSentAwayEverySecondUntilItGoes(t *testing.T) {
	r, pocket := start(t, off), machinetest.Pocket()
	pocket.Config.Blocked = []dot11.MAC{machinetest.Guest(1), machinetest.Guest(2)}
	pocket.Config.NoAutoShutdown = true
	r.share(pocket)
	r.below.Errors["ForceClientDisconnect"] = errBroken
	for _, guest := range pocket.Config.Blocked {
		r.Do(func() { r.below.JoinHotspot(guest) })
	}
	r.Do(func() { r.below.LeaveHotspot(machinetest.Guest(2)) })
	r.below.Calls = nil
	r.Wait(3 * time.Second)
	assert.Equal(t, slices.Repeat([]string{"ForceClientDisconnect"}, 3), r.below.Calls)
	clear(r.below.Errors)
	r.Wait(time.Second)
	assert.Empty(t, r.below.State.Clients)
	assert.Empty(t, r.Clients)
	assert.Zero(t, r.Proc.Holdings().Timers)
}

func TestARefusedClientDoesNotKeepTheHotspotOn(t *testing.T) {
	r, pocket := start(t, off), machinetest.Pocket()
	pocket.Config.ClientControlByUser = true
	r.share(pocket)
	r.Wait(9 * time.Minute)
	r.Do(func() { r.below.JoinHotspot(machinetest.Guest(1)) })
	r.Wait(time.Minute)
	r.assertOff(t)
}
