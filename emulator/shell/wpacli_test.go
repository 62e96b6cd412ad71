package shell_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/emulator/wifitest"
	"github.com/wifistack/wifistack/emulator/worldfile"
)

func TestWpaCliTalksToTheSupplicant(t *testing.T) {
	for _, android := range []worldfile.Android{worldfile.Android5, worldfile.Android15} {
		w := wifitest.Boot(t, wifitest.Config{Android: android})
		w.Join("HomeNet")
		exits(t, w, "wpa_cli -i wlan0 status", 0, "(?m)^wpa_state=COMPLETED$")
		exits(t, w, "wpa_cli remove_network 77", 1, "^FAIL\n$")
		exits(t, w, "wpa_cli dance", 1, "^UNKNOWN COMMAND\n$")
		exits(t, w, "wpa_cli -i wlan7 ping", 1, "Failed to connect")
		exits(t, w, "wpa_cli", 2, "usage: wpa_cli")

		w.Mark()
		exits(t, w, `wpa_cli set_network 77 psk '"hunter22"'`, 1, "FAIL")
		exits(t, w, "wpa_cli password 77 hunter22", 1, "FAIL|UNKNOWN")
		assert.Equal(t, 2, w.Count(wifitest.Step{Name: "wpa_ctrl_command", Detail: "***"}))
		for _, e := range w.Trace() {
			assert.NotContains(t, e.Detail, "hunter22")
		}
	}
}
