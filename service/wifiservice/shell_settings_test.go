package wifiservice_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/emulator/wifitest"
)

func TestTheShellForbidsPNOUntilItRelentsOrWifiIsSwitchedOff(t *testing.T) {
	for name, lines := range map[string][]string{
		"it relents":   {"set-pno-scan enabled"},
		"switched off": {"set-wifi-enabled disabled", "set-wifi-enabled enabled"},
	} {
		t.Run(name, func(t *testing.T) {
			w := boot(t)
			w.Join("HomeNet")
			w.Ctl("screen off")
			w.Ctl("disable home")
			w.Sleep(time.Minute)
			w.cmd("set-pno-scan disabled")
			w.Ctl("enable home")
			w.Sleep(5 * time.Minute)
			assert.False(t, w.phone.Status().Connected())
			for _, line := range lines {
				w.cmd(line)
			}
			w.awaitOn("HomeNet")
		})
	}
}

func TestTheShellSwitchesTheWatchdog(t *testing.T) {
	for word, restarts := range map[string]int{"enabled": 1, "disabled": 0} {
		t.Run(word, func(t *testing.T) {
			w := boot(t)
			w.Join("HomeNet")
			w.cmd("set-wifi-watchdog " + word)
			assert.Equal(t, fmt.Sprintf("wifi watchdog state is %t\n", restarts > 0), w.cmd("get-wifi-watchdog"))
			w.Ctl("link phone home signal=-72") // at a better signal, five failures in a row would disable the network
			w.Ctl("fault dhcp")
			w.Ctl("deauth phone")
			w.Sleep(5 * time.Minute)
			assert.Equal(t, restarts, w.Count(wifitest.Step{Name: "SelfRecovery.trigger"}))
			assert.Contains(t, w.Shell("dumpsys wifi"), "NETWORK_SELECTION_DISABLED_DHCP_FAILURE")
		})
	}
}
