package importer_test

import (
	"fmt"
	"math"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/wifistack/wifistack/emulator/importer"
	"github.com/wifistack/wifistack/internal/printable"
)

const nmcliTableText = `IN-USE  BSSID              SSID           MODE    CHAN  RATE        SIGNAL  BARS  SECURITY    
        02:00:00:00:04:01  a:b\c  WPA2    Infra   1     130 Mbit/s  100     ▂▄▆█  WPA2        
*       02:00:00:00:04:02  🦉 #1 ❤️ 図書館  Infra   112   540 Mbit/s  85      ▂▄▆█  WPA2 WPA3   
        02:00:00:00:04:03  --             Infra   6     130 Mbit/s  70      ▂▄▆_  WPA1 WPA2   
        02:00:00:00:04:04  me@home > 5    Infra   11    54 Mbit/s   50      ▂▄__  --          
        02:00:00:00:04:05  Campus         Infra   36    270 Mbit/s  35      ▂▄__  WPA2 802.1X 
        02:00:00:00:04:06  42             Ad-Hoc  3     11 Mbit/s   20      ▂___  WEP         
`

const nmcliTerseText = ` :02\:00\:00\:00\:04\:01:a\:b\\c  WPA2:Infra:1:130 Mbit/s:100:▂▄▆█:WPA2
*:02\:00\:00\:00\:04\:02:🦉 #1 ❤️ 図書館:Infra:112:540 Mbit/s:85:▂▄▆█:WPA2 WPA3
 :02\:00\:00\:00\:04\:03::Infra:6:130 Mbit/s:70:▂▄▆_:WPA1 WPA2
 :02\:00\:00\:00\:04\:04:me@home > 5:Infra:11:54 Mbit/s:50:▂▄__:
 :02\:00\:00\:00\:04\:05:Campus:Infra:36:270 Mbit/s:35:▂▄__:WPA2 802.1X
 :02\:00\:00\:00\:04\:06:42:Ad-Hoc:3:11 Mbit/s:20:▂___:WEP
`

var nmcliNetworks = []string{
	`02:00:00:00:04:01 "a:b\\c  WPA2" 2412 -40 wpa2 [WPA2-PSK-CCMP][ESS]`,
	`02:00:00:00:04:02 "🦉 #1 ❤️ 図書館" 5560 -49 wpa2-wpa3 [WPA2-PSK+SAE-CCMP][ESS]`,
	`02:00:00:00:04:03 "" 2437 -58 wpa2 [WPA-PSK-CCMP][WPA2-PSK-CCMP][ESS]`,
	`02:00:00:00:04:04 "me@home > 5" 2462 -70 open [ESS]`,
	`02:00:00:00:04:05 "Campus" 5180 -79 enterprise [WPA2-EAP-CCMP][ESS]`,
	`02:00:00:00:04:06 "42" 2422 -88 wep [WEP][IBSS]`,
}

var nmcliFields = []string{"IN-USE", "BSSID", "SSID", "MODE", "CHAN", "RATE", "SIGNAL", "BARS", "SECURITY"}

// nmcliValues returns the networks of nmcliTerseText, by field.
func nmcliValues() (networks []map[string]string) {
	for line := range strings.Lines(nmcliTerseText) {
		values := map[string]string{}
		for i, cell := range regexp.MustCompile(`((?:\\.|[^:\n])*)[:\n]`).FindAllStringSubmatch(line, -1) {
			values[nmcliFields[i]] = strings.NewReplacer(`\:`, ":", `\\`, `\`).Replace(cell[1])
		}
		networks = append(networks, values)
	}
	return networks
}

func orDashes(value string) string {
	if value == "" {
		return "--"
	}
	return value
}

func nmcliMultilineText() (text string) {
	for _, values := range nmcliValues() {
		for _, field := range nmcliFields {
			text += fmt.Sprintf("%-40s%s\n", field+":", orDashes(values[field]))
		}
	}
	return text
}

func TestNmcliWithAnyFieldsInAnyOrder(t *testing.T) {
	rapid.Check(t, func(t2 *rapid.T) {
		var fields []string
		for _, field := range rapid.Permutation(nmcliFields).Draw(t2, "order") {
			if field != "IN-USE" && field != "RATE" && field != "BARS" || rapid.Bool().Draw(t2, field) {
				fields = append(fields, field)
			}
		}
		var table, terse string
		for _, field := range fields {
			table += printable.Pad(field, 20)
		}
		for _, values := range nmcliValues() {
			table += "\n"
			var cells []string
			for _, field := range fields {
				table += printable.Pad(orDashes(values[field]), 20)
				cells = append(cells, strings.NewReplacer(":", `\:`, `\`, `\\`).Replace(values[field]))
			}
			terse += strings.Join(cells, ":") + "\n"
		}
		command := "$ nmcli -t -f " + strings.Join(fields, ",") + " dev wifi list\n"
		for _, text := range []string{table, terse, command + terse} {
			world, _ := load(t, []byte(text))
			require.Equal(t2, nmcliNetworks, listing(world), text)
		}
	})
}

func TestNmcliLayouts(t *testing.T) {
	const made = `02:00:00:01:00:01 `
	for text, want := range map[string]string{
		"*  SSID    MODE   CHAN  RATE       SIGNAL  BARS  SECURITY\n" +
			"*  My Net  Infra  6     54 Mbit/s  50      **    WPA1": made + `"My Net" 2437 -70 wpa [WPA-PSK-TKIP][ESS]`,
		"*  SSID  MODUS  CHAN  RATE       SIGNAL  BALKEN  SICHERHEIT\n" +
			"   x     Infra  6     54 MBit/s  0               OWE": made + `"x" 2437 -100 owe [WPA2-OWE-CCMP][ESS]`,
		"SSID  MODE            FREQ      RATE     SIGNAL  SECURITY             ACTIVE\n" +
			"'x y' Infrastructure  2437 MHz  54 MB/s  50      WPA WPA2 Enterprise  no": made +
			`"x y" 2437 -70 enterprise [WPA-EAP-CCMP][WPA2-EAP-CCMP][ESS]`,
		"SSID  SSID-HEX  FREQ      BANDWIDTH  WPA-FLAGS  RSN-FLAGS\n" +
			"??    FF00      2437 MHz  20 MHz     (none)     pair_tkip pair_ccmp group_tkip psk": made +
			`"\xff\x00" 2437 0 wpa2 [WPA2-PSK-CCMP+TKIP][ESS]`,
		"==========\n  Wi-Fi scan list (wlan0)\n==========\nCHAN  SSID  SECURITY\n--------------------\n" +
			"6      x    OWE-TM": made + `" x" 2437 0 open [OWE-TRANS-OPEN][ESS]`,
		"SSID BAND CHAN SECURITY\nTwo words 6 GHz 5 WPA3": made +
			`"Two words" 5975 0 wpa3 [WPA2-SAE-CCMP][SAE-H2E][ESS]`,

		"*:SSID1:Infra:6:54 Mbit/s:50:**  :":                made + `"SSID1" 2437 -70 open [ESS]`,
		"SSID1:50:WPA2":                                     made + `"SSID1" 2412 -70 wpa2 [WPA2-PSK-CCMP][ESS]`,
		"yes:--:5180 MHz:50":                                made + `"--" 5180 -70 open [ESS]`,
		"$ nmcli -g ssid,signal,chan d wifi\n7:5:11":        made + `"7" 2462 -97 open [ESS]`,
		" :02:00:00:00:00:09:x:インフラ:6:54 Mb/s:50:▂▄__:WPA2": `02:00:00:00:00:09 "x" 2437 -70 wpa2 [WPA2-PSK-CCMP][ESS]`,
		`AP[1]:ab:6162:02\:00\:00\:00\:00\:09:Infra:0:5975 MHz:54 Mbit/s:50:▂▄__:WPA3:(none):pair_ccmp group_ccmp sae:` +
			"wlan0:no: :/org/freedesktop/NetworkManager/AccessPoint/1": `02:00:00:00:00:09 "ab" 5975 -70 wpa3 ` +
			`[WPA2-SAE-CCMP][SAE-H2E][ESS]`,
	} {
		world, notes := load(t, []byte(text))
		assert.Equal(t, []string{want}, listing(world), text)
		assert.NotContains(t, notes, "skipped", text)
	}
}

func TestNmcliWithoutEscapes(t *testing.T) {
	world, _ := load(t, []byte(strings.NewReplacer(`\:`, ":", `\\`, `\`).Replace(nmcliTerseText)))
	assert.Equal(t, nmcliNetworks, listing(world))
}

func TestNmcliSignalsUndoNetworkManagersFormula(t *testing.T) {
	for level := -100; level <= -40; level++ {
		percent := int(math.Ceil(float64(level+100) * 100 / 60))
		world, _ := load(t, fmt.Appendf(nil, "SSID  SIGNAL\nx     %d", percent))
		assert.EqualValues(t, level, world.AccessPoints[0].Signal)
	}
}

func TestWhatNmcliLeavesOutIsInTheNotes(t *testing.T) {
	for text, wants := range map[string][]string{
		nmcliTableText: {"from a percentage, in which all strong signals look alike: 6", "names no cipher: 4"},
		"a:90\nb:80": {
			"to be sure): 1 (SSID,SIGNAL)", "does not give their security: 2", "the list has none: 2",
			"put on channel 1",
		},
		"BSSID  CHAN  SECURITY\n02:00:00:00:00:01  149  WPA3": {"does not give their name: 1", "channel number too: 1"},
		"SSID  BARS\nCaf?  ***":                               {"LC_ALL=C.UTF-8): 1 (Caf?)"},
	} {
		_, notes := load(t, []byte(text))
		for _, want := range wants {
			assert.Contains(t, notes, want)
		}
	}
	_, err := importer.Read(strings.NewReader("a:b:WPA2"))
	assert.ErrorContains(t, err, "their fields are unclear")
}
