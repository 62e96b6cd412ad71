package shell_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/emulator/shell"
	"github.com/wifistack/wifistack/emulator/wifitest"
	"github.com/wifistack/wifistack/emulator/worldfile"
)

const (
	asApp        = "run-as com.example.app cmd wifi "
	fineLocation = " com.example.app android.permission.ACCESS_FINE_LOCATION"
)

func joined(t *testing.T, release worldfile.Android) *wifitest.World {
	w := wifitest.Boot(t, wifitest.Config{Android: release})
	w.Scan()
	w.Join("HomeNet")
	return w
}

func assertRefused(t *testing.T, w *wifitest.World, line, why string) {
	t.Helper()
	_, err := shell.Run(w.Phone(""), line)
	assert.ErrorContains(t, err, why, line)
}

func TestABugreportHasEverySectionAndNoSecret(t *testing.T) {
	for _, release := range []worldfile.Android{worldfile.Android5, worldfile.Android13, worldfile.Android15} {
		w := joined(t, release)
		w.Shell("cmd wifi add-network Office wpa3 battery-staple")
		w.Shell("cmd wifi start-softap Shared wpa2 open-sesame")
		report := w.Shell("bugreport")
		assert.Regexp(t, `(?s)^=+\n== dumpstate: .*Android `+string(release)+`.*- SYSTEM PROPERTIES .*\[wlan0\].*`+
			`- SYSTEM LOG .*CTRL-EVENT-CONNECTED.*- KERNEL LOG .*healthd.*- PROCESSES AND THREADS .*system_server.*`+
			`DUMP OF SERVICE battery:.*DUMP OF SERVICE wifi:.*== dumpstate: done`, report)
		assert.NotRegexp(t, "correct-horse|battery-staple|open-sesame|failed: exit code", report)
	}
}

func TestABugreportOutlastsAHungService(t *testing.T) {
	w := joined(t, worldfile.Android15)
	w.Shell("killall -STOP healthd")
	assert.Regexp(t, `(?s)DUMP OF SERVICE wifi:.*command 'dumpsys' failed.*dumpstate: done`, w.Shell("bugreport"))
}

func TestAnAppNeedsLocationToKnowWhereItIs(t *testing.T) {
	w := joined(t, worldfile.Android15)
	for take, give := range map[string]string{
		"pm revoke" + fineLocation:                "pm grant" + fineLocation,
		"cmd location set-location-enabled false": "cmd location set-location-enabled true",
	} {
		assert.Contains(t, w.Shell(asApp+"status"), `Wifi is connected to "HomeNet"`)
		assert.Contains(t, w.Shell(asApp+"list-scan-results"), "Office")
		w.Shell(take)
		assert.Contains(t, w.Shell(asApp+"status"), "SSID: <unknown ssid>, BSSID: 02:00:00:00:00:00")
		assert.Equal(t, "No scan results\n", w.Shell(asApp+"list-scan-results"))
		assertRefused(t, w, asApp+"start-scan", "not allowed")
		w.Shell(give)
	}
	assert.Equal(t, "true\n", w.Shell("cmd location is-location-enabled"))
}

func TestAnAppManagesWifiOnlyOnOldAndroid(t *testing.T) {
	w := joined(t, worldfile.Android15)
	assertRefused(t, w, asApp+"add-network Office wpa3 battery-staple", "not allowed")
	assertRefused(t, w, asApp+"set-wifi-enabled disabled", "not allowed")
	w.Shell(asApp + "add-suggestion Office wpa3 battery-staple")
	assert.Contains(t, w.Shell("cmd wifi list-suggestions-from-app com.example.app"), "Office")

	w = joined(t, worldfile.Android5)
	assert.Equal(t, "Added network 1\n", w.Shell(asApp+"add-network Office wpa3 battery-staple"))
	assertRefused(t, w, asApp+"add-suggestion Office wpa3 battery-staple", "15")
	w.Shell(asApp + "set-wifi-enabled disabled")
	w.Sleep(time.Second)
	assert.Equal(t, "Wifi is disabled\n", w.Shell(asApp+"status"))
}

func TestAirplaneMode(t *testing.T) {
	w := joined(t, worldfile.Android15)
	assert.Equal(t, "disabled\n", w.Shell("cmd connectivity airplane-mode"))
	w.Shell("cmd connectivity airplane-mode enable")
	w.Until("the radio to stop", func() bool { return !w.Phone("").Status().WifiOn })
	w.Shell("reboot")
	assert.Equal(t, "enabled\n", w.Shell("cmd connectivity airplane-mode"))
	w.Shell("cmd connectivity airplane-mode disable")
	w.Play(worldfile.ExpectConnected{SSID: "HomeNet"})

	w.Shell("reboot recovery")
	assertRefused(t, w, "cmd connectivity airplane-mode enable", "Can't find service: connectivity")
	assertRefused(t, joined(t, worldfile.Android13), "cmd connectivity airplane-mode enable", "use android 15")
}

func TestMistakesInTheAppsCommandsAreNamed(t *testing.T) {
	w := wifitest.Boot(t, wifitest.Config{Android: worldfile.Android15})
	for line, why := range map[string]string{
		asApp + "add-network Net wpa2":                      "usage: run-as",
		asApp + "add-suggestion Net open passphrase":        "usage: run-as",
		asApp + "add-suggestion Net wpa2 short":             "8 to 63",
		asApp + "status now":                                "usage: run-as",
		"run-as android cmd wifi status":                    "not debuggable",
		"pm grant com.example.app ACCESS_FINE_LOCATION":     "expected android.permission.ACCESS_FINE_LOCATION",
		"pm grant com.example.app android.permission.DUMP":  "not a changeable",
		"pm revoke com.android.settings android.permission": "fixed by the system",
		"cmd location set-location-enabled maybe":           "usage: cmd location",
		"cmd connectivity airplane-mode on":                 "usage: cmd connectivity",
	} {
		assertRefused(t, w, line, why)
	}
}
