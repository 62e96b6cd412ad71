package warden_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/native/wifinative"
	"github.com/wifistack/wifistack/statemachine/internal/machinetest"
)

const (
	restarted = "wifi DISABLING, wifi DISABLED, wifi ENABLING, wifi ENABLED"
	givenUp   = "wifi DISABLING, wifi DISABLED"
)

// suffer returns what becomes of Wi-Fi in the recovery's two seconds.
func (r *rig) suffer(fault func()) string {
	r.Do(fault)
	r.Wait(2 * time.Second)
	return r.Heard("wifi")
}

func (r *rig) killSupplicant() { r.below.Kill(wifinative.Supplicant) }

func TestAnyDeathRestartsWifiAndTheHotspot(t *testing.T) {
	for _, daemon := range []wifinative.Daemon{
		wifinative.Supplicant, wifinative.Hostapd, wifinative.Wificond, wifinative.VendorHAL,
	} {
		r := start(t, on)
		r.share(machinetest.Pocket())
		r.join(t)
		assert.Equal(t, restarted, r.suffer(func() { r.below.Kill(daemon) }), daemon)
		assert.EqualValues(t, "Pocket", r.below.State.SoftAP.SSID)
		assert.Equal(t, 1, r.below.Serving)
		assert.Contains(t, r.dump(), string(daemon)+" died")
		r.join(t)
	}
}

func TestARecoveryKeepsTheRole(t *testing.T) {
	r := start(t, scanOnly)
	r.Do(func() { r.below.Kill(wifinative.Wificond) })
	r.Wait(2 * time.Second)
	assert.Equal(t, "role none, role SCAN_ONLY", r.Heard("role", "wifi"))
	r.toggle(off)
	assert.Empty(t, r.suffer(func() { r.warden.Restart("a test") }))
	r.assertOff(t)
}

func TestTheThirdDeathInAnHourLeavesEverythingOff(t *testing.T) {
	r := start(t, on)
	r.share(machinetest.Pocket())
	r.Heard()
	assert.Equal(t, restarted, r.suffer(r.killSupplicant))
	assert.Equal(t, restarted, r.suffer(r.killSupplicant))
	r.Wait(time.Hour - 4*time.Second)
	r.share(machinetest.Pocket())
	assert.Equal(t, givenUp, r.suffer(r.killSupplicant))
	r.assertOff(t)
	assert.Contains(t, r.Logcat(), "already restarted 2 times in the last hour; switch it on again")

	r.toggle(on)
	assert.Equal(t, "wifi ENABLING, wifi ENABLED", r.Heard("wifi", "hotspot"))
	assert.Equal(t, restarted, r.suffer(r.killSupplicant), "the first is now more than an hour ago")
}

func TestGivingUpEndsARecoveryUnderWay(t *testing.T) {
	r := start(t, on)
	r.suffer(r.killSupplicant)
	r.share(machinetest.Pocket())
	assert.Equal(t, givenUp, r.suffer(func() {
		r.killSupplicant()
		r.below.Kill(wifinative.Hostapd)
	}))
	r.assertOff(t)
}

func TestAFirmwareCrashDoesNotCountTowardsTheLimit(t *testing.T) {
	r := start(t, on)
	for range 3 {
		assert.Equal(t, restarted, r.suffer(r.below.CrashFirmware))
	}
	assert.Equal(t, restarted, r.suffer(r.killSupplicant))
}

func TestAClientInterfaceThatGoesDownLeavesEverythingOff(t *testing.T) {
	r := start(t, on)
	r.share(machinetest.Pocket())
	r.join(t)
	r.Do(func() { r.below.SetInterfaceUp("wlan0", false) })
	r.Wait(time.Minute)
	assert.Equal(t, "change UNKNOWN>DISABLING, change DISABLING>DISABLED, hotspot DISABLING, hotspot DISABLED",
		r.Heard("change", "hotspot"))
	r.assertOff(t)
}

func TestAHotspotAskedForAsADaemonDiesComesUp(t *testing.T) {
	for _, daemon := range []wifinative.Daemon{wifinative.Supplicant, wifinative.VendorHAL} {
		r := start(t, on)
		r.suffer(func() {
			r.warden.StartSoftAP(machinetest.Pocket())
			r.below.Kill(daemon)
		})
		assert.True(t, r.below.State.Connectivity, daemon)
		assert.EqualValues(t, "Pocket", r.below.State.SoftAP.SSID, daemon)
	}
}

func TestAHotspotStoppedAsADaemonDiesStaysOff(t *testing.T) {
	r := start(t, on)
	r.share(machinetest.Pocket())
	r.suffer(func() {
		r.killSupplicant()
		r.warden.StopSoftAP()
	})
	assert.True(t, r.below.State.Connectivity)
	assert.False(t, r.below.State.Hotspot)
}

func TestNewLimitsOutlastARecoveryThatOvertakesThem(t *testing.T) {
	r, pocket := start(t, on), machinetest.Pocket()
	r.share(pocket)
	pocket.Config.ShutdownTimeout = time.Hour
	r.suffer(func() {
		r.warden.UpdateSoftAPConfiguration(pocket.Config)
		r.warden.Restart("a test")
	})
	assert.Equal(t, time.Hour, r.Info.ShutdownTimeout)
}

func TestADestroyedInterfaceStopsItsManagerAlone(t *testing.T) {
	// The vendor HAL's successor destroys the interfaces that it finds. Here nobody hears of the death itself.
	r := start(t, on)
	r.below.SetStatusListener(nil)
	r.join(t)
	r.below.Kill(wifinative.VendorHAL)
	r.share(machinetest.Pocket())
	assert.Equal(t, givenUp, r.Heard("wifi"))
	assert.True(t, r.below.State.Hotspot)
	r.below.Kill(wifinative.VendorHAL)
	r.toggle(on)
	assert.Equal(t, "hotspot DISABLING, hotspot DISABLED", r.Heard("hotspot"))
	assert.True(t, r.below.State.Connectivity)
}
