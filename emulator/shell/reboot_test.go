package shell_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/emulator/shell"
	"github.com/wifistack/wifistack/emulator/wifitest"
	"github.com/wifistack/wifistack/emulator/worldfile"
)

func running(w *wifitest.World) (names []string) {
	for _, p := range w.Phone("").Host().Processes() {
		names = append(names, p.Name())
	}
	return names
}

func TestRecoveryRunsHealthdAloneUntilTheNextReboot(t *testing.T) {
	for _, android := range []worldfile.Android{worldfile.Android5, worldfile.Android13} {
		w := wifitest.Boot(t, wifitest.Config{Android: android})
		w.Join("HomeNet")
		w.Shell("reboot recovery")
		w.Sleep(time.Minute)
		assert.ElementsMatch(t, []string{"kernel", "init", "com.android.settings", "healthd"}, running(w))
		assert.False(t, w.Phone("").Status().WifiOn)

		w.Shell("reboot")
		w.Play(worldfile.ExpectConnected{SSID: "HomeNet"})
		assert.NotEmpty(t, w.Scan(), "an app finds the new services")
	}
}

func TestAPhoneThatIsOffRunsOnlyWhileItCharges(t *testing.T) {
	w := wifitest.Boot(t, wifitest.Config{})
	w.Shell("cmd wifi start-softap Shared open")
	w.Shell("reboot -p")
	w.Sleep(11 * time.Second)
	assert.Empty(t, w.Phone("").Status().Hotspot)
	assert.NotContains(t, running(w), "healthd")
	assert.NotContains(t, running(w), "hostapd")

	w.Ctl("plug")
	w.Sleep(time.Minute)
	assert.Contains(t, running(w), "healthd")
	assert.NotContains(t, running(w), "system_server")

	_, err := shell.Run(w.Phone(""), "reboot bootloader")
	assert.ErrorContains(t, err, "usage: reboot [-p | recovery]")
}
