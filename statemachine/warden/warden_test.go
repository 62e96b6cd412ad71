package warden_test

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/statemachine/internal/machinetest"
	"github.com/wifistack/wifistack/statemachine/warden"
)

// What the fake shares with the warden is tested by the suite in wardentest.

var (
	on, off   = warden.Toggles{Wifi: true}, warden.Toggles{}
	scanOnly  = warden.Toggles{ScanOnly: true}
	errBroken = errors.New("broken")
)

type rig struct {
	*machinetest.Rig
	below  *machinetest.Below
	warden *warden.Warden
}

func start(t *testing.T, toggles warden.Toggles) *rig {
	r := &rig{Rig: machinetest.NewRig(t)}
	r.below = machinetest.NewBelow(r.Proc, r.Loop)
	r.below.SetAccessPoint(machinetest.Home())
	r.warden = r.below.NewWarden(r.Rig)
	r.toggle(toggles)
	r.Heard()
	return r
}

func (r *rig) toggle(toggles warden.Toggles) { r.Do(func() { r.warden.SetToggles(toggles) }) }
func (r *rig) share(hotspot warden.Hotspot)  { r.Do(func() { r.warden.StartSoftAP(hotspot) }) }

func (r *rig) join(t *testing.T) {
	r.Do(func() { assert.NoError(t, r.warden.StartConnectToNetwork(machinetest.Target(machinetest.Home()))) })
	r.Wait(time.Second)
	require.Equal(t, "attempt success", r.Heard("attempt"))
}

func (r *rig) dump() string {
	var dump strings.Builder
	r.warden.Dump(&dump)
	return dump.String()
}

// assertOff checks that nothing is left.
func (r *rig) assertOff(t *testing.T) {
	t.Helper()
	assert.False(t, r.below.State.Client || r.below.State.Hotspot)
	assert.Zero(t, r.below.Serving)
	assert.Zero(t, r.Proc.Holdings().Timers)
	assert.Contains(t, r.dump(), "curState=DisabledState")
}

func TestTheSupplicantRunsOnlyForThePrimaryRole(t *testing.T) {
	r := start(t, scanOnly)
	assert.True(t, r.below.State.Client && !r.below.State.Connectivity)
	assert.Contains(t, r.dump(), "curState=EnabledState")
	r.toggle(on)
	assert.Equal(t, "change DISABLED>ENABLING, change ENABLING>ENABLED", r.Heard("change"))
	r.join(t)
	r.toggle(scanOnly)
	assert.Equal(t, "change ENABLED>DISABLING, change DISABLING>DISABLED", r.Heard("change"))
	assert.True(t, r.below.State.Client && !r.below.State.Connectivity)
	assert.NotContains(t, r.below.Calls, "TeardownInterface")
	r.toggle(off)
	r.assertOff(t)
}

func TestTheLastOfAnyBurstOfTogglesCounts(t *testing.T) {
	all := []warden.Toggles{off, scanOnly, on, {Airplane: true}, {Airplane: true, Wifi: true}}
	for n := range len(all) * len(all) * len(all) {
		first, second, last := all[n%len(all)], all[n/len(all)%len(all)], all[n/len(all)/len(all)]
		for lag := range 5 { // turns of the thread between the two
			r := start(t, first)
			next := func() { r.warden.SetToggles(last) }
			for range lag {
				then := next
				next = func() { r.Loop.Post(then) }
			}
			r.Do(func() {
				r.warden.SetToggles(second)
				next()
			})
			require.Equal(t, last.Wifi, r.below.State.Connectivity, "%v, %v, %v", first, second, last)
			require.Equal(t, last.Wifi || last.ScanOnly, r.below.State.Client, "%v, %v, %v", first, second, last)
			told := r.Heard("wifi")
			require.Equal(t, last.Wifi, strings.HasSuffix(told, " ENABLED") || told == "" && first.Wifi, told)
		}
	}
}

func TestAFailedStartIsAnnouncedAndCanBeRetried(t *testing.T) {
	for method, want := range map[string]string{
		"SetupInterfaceForClientInScanMode":       "change UNKNOWN>DISABLED",
		"SwitchClientInterfaceToConnectivityMode": "change DISABLED>ENABLING, change UNKNOWN>DISABLED",
	} {
		r := start(t, off)
		r.below.Errors[method] = errBroken
		r.Do(func() {
			r.warden.SetToggles(on)
			r.warden.SetToggles(on)
		})
		assert.Equal(t, want, r.Heard("change", "role"))
		r.assertOff(t)
		clear(r.below.Errors)
		r.toggle(on)
		assert.Equal(t, "wifi ENABLING, wifi ENABLED", r.Heard("wifi"))
	}
}

func TestAFailedStartIsAnnouncedOnlyIfWifiWasWanted(t *testing.T) {
	r := start(t, off)
	r.below.Errors["SetupInterfaceForClientInScanMode"] = errBroken
	r.toggle(scanOnly)
	assert.Empty(t, r.Heard("wifi", "role"))
	r.Do(func() {
		r.warden.SetToggles(scanOnly)
		r.warden.SetToggles(on)
	})
	assert.Equal(t, "wifi DISABLED", r.Heard("wifi", "role"))
}

func TestTheHotspotsEndGivesAFailedClientAnotherTry(t *testing.T) {
	r := start(t, off)
	r.share(machinetest.Pocket())
	r.below.Errors["SetupInterfaceForClientInScanMode"] = errBroken
	r.toggle(on)
	clear(r.below.Errors)
	r.Heard()
	r.Do(r.warden.StopSoftAP)
	assert.Equal(t, "wifi ENABLING, wifi ENABLED", r.Heard("wifi"))
}

func TestEachNewInterfaceIsToldTheSettings(t *testing.T) {
	r := start(t, off)
	r.Do(func() {
		assert.NoError(t, errors.Join(r.warden.SetCountryCode("DE"), r.warden.SetMaxTxPower(7)))
		r.warden.SetScreenOn(true)
	})
	for _, begin := range []func(){func() { r.warden.SetToggles(on) }, func() { r.warden.Restart("a test") }} {
		r.below.State.Country, r.below.State.MaxTxPower, r.below.State.PowerSave = "", 0, false
		r.Do(begin)
		r.Wait(2 * time.Second)
		assert.EqualValues(t, "DE", r.below.State.Country)
		assert.EqualValues(t, 7, r.below.State.MaxTxPower)
		assert.True(t, r.below.State.PowerSave)
		assert.False(t, r.below.State.LowLatency, "a lock counts only while connected, and is applied again then")
		r.join(t)
		r.below.Calls = nil
		r.Wait(3 * time.Second)
		assert.Contains(t, r.below.Calls, "SignalPoll", "the screen is on")
		r.Do(func() { assert.NoError(t, errors.Join(r.warden.SetLowLatencyMode(true), r.warden.SetPowerSave(false))) })
		assert.True(t, r.below.State.LowLatency && !r.below.State.PowerSave)
	}
}

func TestARefusedSettingIsNotKept(t *testing.T) {
	r := start(t, on)
	r.Do(func() { assert.NoError(t, errors.Join(r.warden.SetCountryCode("DE"), r.warden.SetMaxTxPower(7))) })
	r.below.Errors["SetCountryCode"], r.below.Errors["SetMaxTxPower"] = errBroken, errBroken
	r.Do(func() {
		assert.ErrorIs(t, r.warden.SetCountryCode("JP"), errBroken)
		assert.ErrorIs(t, r.warden.SetMaxTxPower(20), errBroken)
	})
	clear(r.below.Errors)
	r.toggle(off)
	r.toggle(on)
	assert.EqualValues(t, "DE", r.below.State.Country)
	assert.EqualValues(t, 7, r.below.State.MaxTxPower)
}

func TestAJoinThatTheSwitchOvertakesEndsWithTheRole(t *testing.T) {
	r := start(t, on)
	r.Do(func() {
		r.warden.SetToggles(off)
		assert.NoError(t, r.warden.StartConnectToNetwork(machinetest.Target(machinetest.Home())))
	})
	assert.Equal(t, "role none", r.Heard("role", "link", "attempt"))
	assert.Equal(t, wifi.NoNetwork, r.warden.Status().Target)
	r.assertOff(t)
}

func TestDumpKeepsThreeStoppedManagersAndNoSecret(t *testing.T) {
	r := start(t, off)
	for range 5 {
		r.toggle(on)
		r.toggle(off)
	}
	r.toggle(on)
	r.join(t)
	r.share(machinetest.Pocket())
	dump := r.dump()
	assert.Equal(t, 4, strings.Count(dump, "Dump of ClientModeManager"))
	for _, part := range []string{"Stopped managers: 3", "=L3ConnectedState", "Dump of SoftApManager", "Pocket"} {
		assert.Contains(t, dump, part)
	}
	for _, secret := range []string{machinetest.Home().Passphrase, machinetest.Pocket().Config.Passphrase} {
		assert.NotContains(t, dump+r.Logcat(), secret)
	}
}
