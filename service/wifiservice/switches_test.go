package wifiservice_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/manager"
)

func (w world) fly(on bool) wifi.State {
	w.ok(w.phone.SetAirplaneMode(on))
	w.Sleep(5 * time.Second)
	return must(w.user.WifiState())
}

func TestAirplaneModeStopsEverythingAndBringsBackOnlyWifi(t *testing.T) {
	w := boot(t)
	w.Join("HomeNet")
	w.ok(w.user.SetScanAlwaysAvailable(true))
	w.ok(w.user.StartHotspot(picnic.APConfiguration, limit))
	assert.Equal(t, wifi.StateDisabled, w.fly(true))
	assert.Empty(t, w.phone.Cfg80211().Interfaces())
	assert.Equal(t, wifi.APDisabled, must(w.user.WifiApState()))
	assert.ErrorIs(t, w.user.StartScan(), wifi.Busy)
	assert.ErrorIs(t, w.oldApp(android9, ordinary...).SetWifiEnabled(true), wifi.NotAuthorized)
	assert.Equal(t, wifi.StateEnabled, w.fly(false))
	w.awaitOn("HomeNet")
	assert.Empty(t, w.onAir())
}

func TestTheUsersSwitchInAirplaneModeCounts(t *testing.T) {
	w := boot(t)
	w.fly(true)
	w.ok(w.user.Enable(limit))
	w.reboot()
	assert.Equal(t, wifi.StateEnabled, w.fly(false))
	assert.Equal(t, wifi.StateDisabled, w.fly(true), "the override was for that flight")
	w.ok(w.user.Disable(limit))
	assert.Equal(t, wifi.StateDisabled, w.fly(false))
}

func TestScanOnlyModeFollowsLocationAndJoinsNothing(t *testing.T) {
	w := boot(t)
	m := w.app()
	w.Join("Attic")
	w.ok(w.user.SetScanAlwaysAvailable(true))
	w.ok(w.user.Disable(limit))
	w.staysOff()
	results := must(m.Scan(limit))
	assert.NotEmpty(t, results)
	for _, r := range results {
		assert.NotEqualValues(t, "Attic", r.SSID, "a hidden network is not asked for")
	}
	assert.ErrorIs(t, failure(w.user.Join(home, limit)), wifi.Busy)

	w.phone.Permissions().SetLocationEnabled(false)
	w.Sleep(time.Second)
	assert.Empty(t, w.phone.Cfg80211().Interfaces())
	assert.ErrorIs(t, w.user.StartScan(), wifi.Busy)
	w.phone.Permissions().SetLocationEnabled(true)
	w.Sleep(time.Second)
	assert.NotEmpty(t, must(m.Scan(limit)))
	w.ok(w.user.Enable(limit))
	assert.NoError(t, failure(m.AwaitConnection(limit)))
}

func TestEnableReportsADriverThatWillNotLoad(t *testing.T) {
	w := boot(t)
	w.ok(w.user.Disable(limit))
	w.ok(w.user.Disable(limit))
	w.Inject(worldfile.FailDriverLoad{})
	for range 2 {
		err := w.user.Enable(limit)
		assert.ErrorIs(t, err, manager.ErrEnableFailed)
		assert.NotContains(t, err.Error(), "keeps trying")
	}
	assert.ErrorIs(t, w.user.StartHotspot(picnic.APConfiguration, limit), manager.ErrHotspotFailed)
	w.Inject(worldfile.ClearFaults{})
	w.ok(w.user.Enable(limit))
	w.ok(w.user.Enable(limit))
}

func TestBadSettingsAreRefused(t *testing.T) {
	w := boot(t)
	assert.ErrorIs(t, w.user.SetCountryCode("Germany"), wifi.InvalidArguments)
	assert.ErrorIs(t, w.user.SetMaxTxPower(31), wifi.InvalidArguments)
	assert.ErrorIs(t, w.user.SetSleepPolicy(wifi.SleepWhenScreenOff), wifi.Unsupported)
	w.ok(w.user.SetCountryCode("de"))
	w.ok(w.user.SetMaxTxPower(7))
	w.reboot()
	assert.EqualValues(t, "DE", must(w.user.CountryCode()))
	assert.EqualValues(t, 7, w.phone.Cfg80211().Interfaces()[0].TxPower)
}

func TestTheWaitingFormsAreNotFooledByAChangeUnderWay(t *testing.T) {
	w := boot(t)
	settled := func(want wifi.State) {
		t.Helper()
		assert.Equal(t, want == wifi.StateEnabled, w.phone.Status().WifiOn)
		for range 100 {
			require.Equal(t, want, must(w.user.WifiState()))
			w.Sleep(10 * time.Millisecond)
		}
	}
	w.ok(w.user.SetWifiEnabled(false))
	w.ok(w.user.Enable(limit))
	settled(wifi.StateEnabled)
	w.ok(w.user.Disable(limit))
	w.ok(w.user.SetWifiEnabled(true))
	w.ok(w.user.Disable(limit))
	settled(wifi.StateDisabled)

	w.ok(w.user.Enable(limit))
	w.cmd("trigger-recovery")
	w.ok(w.user.Enable(limit))
	settled(wifi.StateEnabled)
	w.cmd("trigger-recovery")
	w.ok(w.user.Disable(limit))
	w.Sleep(limit)
	settled(wifi.StateDisabled)
}
