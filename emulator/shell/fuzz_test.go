package shell_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/emulator/shell"
	"github.com/wifistack/wifistack/emulator/wifitest"
	"github.com/wifistack/wifistack/emulator/worldfile"
)

// FuzzCommands reaches the arguments of every program, and through cmd those of each release's services.
func FuzzCommands(f *testing.F) {
	for _, line := range []string{
		"cmd wifi add-network 4c6162 wpa3 blueriver42 -x -h -b 02:00:00:00:01:00 -r none",
		"cmd wifi connect-network Campus enterprise peap ana secret", "cmd wifi forget-network 0",
		"cmd wifi start-softap Spot wpa2 password -b 5 -f 5180", "cmd wifi force-country-code enabled DE",
		"run-as com.example cmd wifi add-suggestion Cafe open -s", "run-as a cmd wifi add-request Cam open",
		"cmd connectivity airplane-mode enable", "logcat -d -s -t 5 -v brief wpa_supplicant:I,*:S",
		"ping -c 1 -i 0.2 -W 1 10.1.0.1", "kill -STOP 1", "dumpsys battery set level 5", "setprop ctl.stop netd",
		"pm grant a android.permission.ACCESS_FINE_LOCATION", "wpa_cli -i wlan0 set_network 0 ssid 61",
	} {
		f.Add(false, line)
		f.Add(true, line)
	}
	f.Fuzz(func(t *testing.T, on15 bool, line string) {
		words, err := shell.Split(line)
		if err != nil {
			return
		}
		config := wifitest.Config{}
		if on15 {
			config.Android = worldfile.Android15
		}
		var out strings.Builder
		command := shell.Start(wifitest.Boot(t, config).Phone(""), words, &out, &out)
		command.Wait(time.Second)
		command.Kill()
		isControl := func(r rune) bool { return r < ' ' && r != '\n' && r != '\t' }
		assert.False(t, strings.ContainsFunc(out.String(), isControl), "%q", out.String())
	})
}
