//go:build !portable

package main_test

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/testenv"
)

const hasAddress15 = "L3ProvisioningState -> L3ConnectedState"

func TestAndroid15CopesWithStockWpaCLI(t *testing.T) {
	t.Parallel()
	const (
		near, far = "02:00:00:01:00:01", "02:00:00:01:00:02"
		home      = "ssid: HomeNet, security: wpa2, passphrase: correct-horse"
		desc      = "access_points:\n- {name: near, channel: 1, position: [2, 0], " + home + "}\n" +
			"- {name: far, channel: 6, position: [12, 0], " + home + "}\n" +
			"devices: [{android: '15', networks: [{" + home + "}]}]\n"
	)
	for command, c := range map[string]struct {
		event, bssid string
		// followed is what the framework logs once it has caught up.
		followed string
	}{
		"disconnect":         {"CTRL-EVENT-DISCONNECTED", near, hasAddress15},
		"remove_network all": {"CTRL-EVENT-DISCONNECTED", near, hasAddress15},
		"reassociate":        {"Trying to associate", near, "CTRL-EVENT-CONNECTED"},
		"roam " + far:        {"Trying to associate", far, "CTRL-EVENT-CONNECTED"},
	} {
		t.Run(command, func(t *testing.T) {
			t.Parallel()
			w := up(t, shortDir(t), "--world", write(t, "w.yaml", desc))
			log := w.logcat("phone")
			log.await(hasAddress15)
			monitor := w.monitor()
			before := w.ask("status")
			assert.Regexp(t, "(?s)bssid="+near+"\n.*ssid=HomeNet\n.*wpa_state=COMPLETED\nip_address=10.1.", before)
			assert.NotContains(t, before, "02:00:00:02:00:01", "the factory address")

			require.Equal(t, "OK\n", w.ask(strings.Fields(command)...))
			monitor.await(c.event)
			monitor.await("CTRL-EVENT-CONNECTED - Connection to " + c.bssid)
			log.await(c.followed)
			addresses := regexp.MustCompile(`ip_address=(.*)\n(?s:.*)address=(..:.*)\n`)
			after := addresses.FindStringSubmatch(w.ask("status"))
			require.NotNil(t, after)
			assert.Equal(t, addresses.FindStringSubmatch(before)[1:], after[1:])
			assert.Regexp(t, `(?s)connected to "HomeNet".*BSSID: `+c.bssid+", MAC: "+after[2]+", IP: /"+after[1],
				w.shell("cmd wifi status"))
			assert.Contains(t, w.shell("cmd wifi list-networks"), "HomeNet")
			assert.Contains(t, w.shell("ping -c 1 10.1.0.1"), "1 received")
		})
	}
}

func TestStockHostapdCLISeesAndroid15sHotspot(t *testing.T) {
	t.Parallel()
	program := testenv.Program(t, "hostapd_cli", "hostapd")
	const desc = "devices: [{name: phone, android: '15'}, {name: guest, position: [1, 0]}]\n"
	w := up(t, shortDir(t), "--world", write(t, "w.yaml", desc))
	ask := func(verb string) string {
		sockets := filepath.Join(w.dir, "phone/data/misc/wifi/hostapd")
		return finish(t, command(t, program, "-p", sockets, "-i", "wlan1", verb)).ok(t)
	}
	w.shell("cmd wifi start-softap Shared wpa2 open-sesame")
	w.shell("--device", "guest", "cmd wifi connect-network Shared wpa2 open-sesame")
	w.logcat("guest").await(connected)
	assert.Regexp(t, `(?s)state=ENABLED\n.*bss\[0\]=wlan1\n.*ssid\[0\]=Shared\nnum_sta\[0\]=1\n`, ask("status"))
	assert.Regexp(t, `(?s)^02:00:00:02:00:02\nflags=.*\[AUTHORIZED\]`, ask("all_sta"))
}
