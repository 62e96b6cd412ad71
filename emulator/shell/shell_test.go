package shell_test

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/wifistack/wifistack/emulator/shell"
	"github.com/wifistack/wifistack/emulator/wifitest"
	"github.com/wifistack/wifistack/emulator/worldfile"
)

func TestCmdWifi(t *testing.T) {
	w := wifitest.Boot(t, wifitest.Config{})
	assert.Equal(t, "No scan results\n", w.Shell("cmd wifi list-scan-results"))
	assert.Equal(t, "No networks\n", w.Shell("cmd wifi list-networks"))
	assert.Contains(t, w.Shell("cmd wifi status"), "Wifi is not connected\n")
	assert.Equal(t, "Wifi Country Code = US\n", w.Shell("cmd wifi get-country-code"))

	w.Shell("cmd wifi start-scan")
	w.Play(worldfile.ExpectScan{SSID: "Office"})
	lines := strings.Split(w.Shell("cmd wifi list-scan-results"), "\n")
	assert.Equal(t, "    BSSID              Frequency      RSSI           Age(sec)     SSID                                 Flags", lines[0])
	assert.Regexp(t, `^  02:00:00:01:00:01       2437        -45 {14}\d\.\d{3}    HomeNet {27}\[WPA2-PSK-CCMP\]\[ESS\]$`, lines[1])

	assert.Equal(t, "Connection initiated \n", w.Shell("cmd wifi connect-network 4174746963 wpa2 hidden-treasure -x -h"))
	w.Play(worldfile.ExpectConnected{SSID: "Attic"})
	assert.Contains(t, w.Shell("cmd wifi status"), "Wifi is connected to \"Attic\"\nWifiInfo: SSID: \"Attic\", BSSID: 02:00:00:01:00:04")
	assert.Contains(t, w.Shell("ping -c 2 "+w.Router("attic").Gateway().String()), "2 packets transmitted, 2 received")

	w.Shell("cmd wifi add-network 'My Net' wpa3 'two words'")
	assert.Equal(t, "Network Id      SSID                         Security type\n"+
		"0            Attic                            wpa2-psk\n1            My Net                           wpa3-sae\n", w.Shell("cmd wifi list-networks"))
	assert.Equal(t, "Forget successful\n", w.Shell("cmd wifi forget-network 0"))
	w.Play(worldfile.ExpectDisconnected{})

	assert.Contains(t, w.Shell("cmd wifi start-softap Shared wpa3 secret-enough -b 5"), "onStateChanged with state: 13 failure reason: 0\n SAP is enabled successfully\n")
	assert.EqualValues(t, "Shared", w.Phone("").Status().Hotspot)
	assert.Contains(t, w.Shell("cmd wifi start-softap Shared wpa3 secret-enough -b 5"), "SAP is enabled successfully")
	assert.Equal(t, "Soft AP stopped successfully\n", w.Shell("cmd wifi stop-softap"))

	w.Shell("svc wifi disable")
	w.Play(worldfile.ExpectOutput{Command: "cmd wifi status", Pattern: "^Wifi is disabled$"})
	w.Shell("cmd wifi set-wifi-enabled enabled")
	w.Play(worldfile.ExpectOutput{Command: "cmd wifi status", Pattern: "^Wifi is enabled$"})
}

func TestInspection(t *testing.T) {
	w := wifitest.Boot(t, wifitest.Config{Android: worldfile.Android13})
	w.Join("HomeNet")
	for line, pattern := range map[string]string{
		"dumpsys wifi":                 `(?s)^Wi-Fi is enabled\n.*WifiController.*rec\[\d+\].*curState=ConnectedState`,
		"dumpsys battery":              `(?s)^Current Battery Service state:.*  level: 6\d\n`,
		"dumpsys -l":                   `(?s)battery\n.*wifi\n`,
		"service list":                 `\d\twifi: \[android.net.wifi.IWifiManager\]\n`,
		"service check wifinl80211":    `: found`,
		"logcat -d -s wpa_supplicant":  `(?m)^03-09 12:00:\d\d\.\d{3} +\d+ +\d+ I wpa_supplicant: .*CTRL-EVENT-CONNECTED`,
		"dmesg":                        `healthd: battery l=`,
		"getprop":                      `\[init.svc.wpa_supplicant\]: \[running\]`,
		"getprop ro.build.version.sdk": `^33\n$`,
		"ps":                           `(?m)^wifi +\d+ S wificond$`,
		"cmd wifi help":                `connect-network <ssid>`,
	} {
		assert.Regexp(t, pattern, w.Shell(line), line)
	}
	assert.NotContains(t, w.Shell("logcat -d -s wpa_supplicant"), "WifiStateMachine")
	assert.NotContains(t, w.Shell("logcat -d")+w.Shell("dumpsys"), "correct-horse")

	w.Shell("dumpsys battery set level 7")
	assert.Contains(t, w.Shell("dumpsys battery"), "level: 7\n")
	w.Shell("dumpsys battery reset")
	assert.NotContains(t, w.Shell("dumpsys battery"), "level: 7\n")
}

func TestKillStartsRecovery(t *testing.T) {
	w := wifitest.Boot(t, wifitest.Config{})
	w.Join("HomeNet")
	before := w.Shell("pidof wpa_supplicant")
	w.Shell("kill -9 " + before)
	w.Play(worldfile.ExpectDisconnected{}, worldfile.ExpectConnected{})
	assert.NotEqual(t, before, w.Shell("pidof wpa_supplicant"))
}

func TestMistakesNameTheirCause(t *testing.T) {
	w := wifitest.Boot(t, wifitest.Config{})
	for line, want := range map[string]string{
		"ls":                                     "not found",
		"cmd wifi fly":                           "Unknown command: fly",
		"cmd nothing":                            "Can't find service",
		"cmd wifi set-wifi-enabled maybe":        "Invalid args for set-wifi-enabled",
		"cmd wifi connect-network x wpa2":        "a passphrase expected",
		"cmd wifi connect-network x wpa2 short":  "8",
		"cmd wifi connect-network x open -z":     "Unknown option -z",
		"cmd wifi forget-network 9":              "Forget failed",
		"cmd wifi start-softap x open -b 6":      "6 GHz allows only wpa3 and owe",
		"kill 9999":                              "No such process",
		"ping -c 1 10.1.0.1":                     "Network is unreachable",
		"cmd wifi connect-network x \x1b[2Jopen": `\x1b[2Jopen`,
	} {
		out, err := shell.Run(w.Phone(""), line)
		_, exited := errors.AsType[*shell.ExitError](err)
		assert.True(t, exited, "%s: %v", line, err)
		assert.Contains(t, out, want, line)
	}
	_, err := shell.Run(w.Phone(""), "logcat")
	assert.ErrorContains(t, err, "still runs after")
}

func TestSSIDNeverReachesTheTerminalRaw(t *testing.T) {
	w := wifitest.Boot(t, wifitest.Config{World: &worldfile.World{AccessPoints: []worldfile.AccessPoint{{SSID: "a\x1b[2J\n\xff"}}}})
	w.Join("a\x1b[2J\n\xff")
	w.Sleep(time.Second)
	for _, line := range []string{"cmd wifi status", "cmd wifi list-scan-results", "cmd wifi list-networks", "dumpsys wifi", "logcat -d"} {
		out := w.Shell(line)
		assert.False(t, strings.Contains(out, "\x1b") || strings.Contains(out, "[2J\n"), line)
	}
}

func TestQuotedWordsSplitBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		words := rapid.SliceOfN(rapid.StringOf(rapid.RuneFrom([]rune("a '\"\\$;|#é\t"))), 1, 4).Draw(t, "words")
		quoted := make([]string, len(words))
		for i, word := range words {
			quoted[i] = shell.Quote(word)
		}
		back, err := shell.Split(strings.Join(quoted, " "))
		require.NoError(t, err)
		assert.Equal(t, words, back)
	})
}
