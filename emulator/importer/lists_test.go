package importer_test

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/importer"
	"github.com/wifistack/wifistack/emulator/wifitest"
	"github.com/wifistack/wifistack/emulator/worldfile"
)

const netshList = `
Interface name : Wi-Fi 
There are 4 networks currently visible. 

SSID 1 : Home: 2
    Network type            : Infrastructure
    Authentication          : WPA2-Personal
    Encryption              : CCMP 
    BSSID 1                 : 02:00:00:00:01:01
         Signal             : 100%  
         Radio type         : 802.11n
         Channel            : 6 
         Basic rates (Mbps) : 1 2 5.5 11
         Other rates (Mbps) : 54
    BSSID 2                 : 02:00:00:00:01:02
         Signal             : 60%  
         Radio type         : 802.11ax
         Band               : 5 GHz
         Channel            : 149 
         Bss Load:
             Connected Stations:         3
             Channel Utilization:        20 (7 %)
         Colocated APs:    : 1
            BSSID: 02:00:00:00:01:03,  Band: 6 GHz,  Channel: 5
         Basic rates (Mbps) : 6

SSID 2 : 
    Network type            : Infrastructure
    Authentication          : WPA3-Personal
    Encryption              : CCMP 
    BSSID 1                 : 02:00:00:00:01:03
         Signal             : 40%  
         Radio type         : 802.11ax
         Band               : 6 GHz
         Channel            : 5 

SSID 3 : Café
    Network type            : Infrastructure
    Authentication          : Open
    Encryption              : None 
    BSSID 1                 : 02:00:00:00:01:04
         Signal             : 0%  
         Radio type         : 802.11g
         Band               : 2.4 GHz
         Channel            : 1 

SSID 4 : Campus
    Network type            : Infrastructure
    Authentication          : WPA2-Enterprise
    Encryption              : CCMP 
    BSSID 1                 : 02:00:00:00:01:05
         Signal             : 20%  
         Radio type         : 802.11ac
         Channel            : 36 
`

var netshNetworks = []string{
	`02:00:00:00:01:01 "Home: 2" 2437 -50 wpa2 [WPA2-PSK-CCMP][ESS]`,
	`02:00:00:00:01:02 "Home: 2" 5745 -70 wpa2 [WPA2-PSK-CCMP][ESS]`,
	`02:00:00:00:01:03 "" 5975 -80 wpa3 [WPA2-SAE-CCMP][SAE-H2E][ESS]`,
	`02:00:00:00:01:04 "Café" 2412 -100 open [ESS]`,
	`02:00:00:00:01:05 "Campus" 5180 -90 enterprise [WPA2-EAP-CCMP][ESS]`,
}

const airportList = `                            SSID BSSID             RSSI CHANNEL HT CC SECURITY (auth/unicast/group)
                  Flat -12 6 Y A 02:00:00:00:02:01 -48  36,+1   Y  DE WPA2(PSK/AES/AES) 
                      小さな喫茶店 02:00:00:00:02:02 -60  149,80  Y  -- NONE
                             Old 02:00:00:00:02:03 -70  11,-1   Y  DE WPA(PSK/TKIP/TKIP) WPA2(PSK/AES,TKIP/TKIP) 
                                 02:00:00:00:02:04 -75  1       Y  -- RSN(PSK,SAE/AES/AES) 
                          Campus 02:00:00:00:02:05 -80  44      Y  -- RSN(802.1x,FT-802.1x/AES/AES) 

1 IBSS network found:
                            SSID BSSID             RSSI CHANNEL HT CC SECURITY (auth/unicast/group)
                         printer 02:00:00:00:02:06 -100 6       N  -- WEP
`

var airportNetworks = []string{
	`02:00:00:00:02:01 "Flat -12 6 Y A" 5180 -48 wpa2 [WPA2-PSK-CCMP][ESS]`,
	`02:00:00:00:02:02 "小さな喫茶店" 5745 -60 open [ESS]`,
	`02:00:00:00:02:03 "Old" 2462 -70 wpa2 [WPA-PSK-TKIP][WPA2-PSK-CCMP+TKIP][ESS]`,
	`02:00:00:00:02:04 "" 2412 -75 wpa2-wpa3 [WPA2-PSK+SAE-CCMP][ESS]`,
	`02:00:00:00:02:05 "Campus" 5220 -80 enterprise [WPA2-EAP+FT/EAP-CCMP][ESS]`,
	`02:00:00:00:02:06 "printer" 2437 -100 wep [WEP][IBSS]`,
}

const androidList = `    BSSID              Frequency      RSSI           Age(sec)     SSID                                 Flags
  02:00:00:00:03:01       5180    -48(0:-50/1:-52)     2.500    Lab 5 [new]                       [WPA2-PSK-CCMP-128][RSN-PSK+SAE-CCMP-128][ESS][WPS][MFPC]
  02:00:00:00:03:02       2412      -71(0:-71)       >1000.0                                      [WPA2-EAP/SHA1-CCMP][RSN-EAP/SHA1+FT/EAP-CCMP][ESS]
  02:00:00:00:03:03       2437        -60            ___?___    1.5 Guest                         [RSN-OWE_TRANSITION-CCMP][ESS]
  02:00:00:00:03:04       5975        -80             12,000    six                               [RSN-SAE+SAE_EXT_KEY-GCMP-256+CCMP-128][ESS][MFPR][MFPC]
  02:00:00:00:03:05       2462        -85              0.000    mixed                             [WPA-PSK-TKIP][WPA2-PSK+PSK-SHA256-CCMP][ESS]
`

var androidNetworks = []string{
	`02:00:00:00:03:01 "Lab 5 [new]" 5180 -48 wpa2-wpa3 [WPA2-PSK+SAE-CCMP][WPS][ESS]`,
	`02:00:00:00:03:02 "" 2412 -71 enterprise [WPA2-EAP+FT/EAP-CCMP][ESS]`,
	`02:00:00:00:03:03 "1.5 Guest" 2437 -60 open [OWE-TRANS-OPEN][ESS]`,
	`02:00:00:00:03:04 "six" 5975 -80 wpa3 [WPA2-SAE-GCMP-256+CCMP][SAE-H2E][ESS]`,
	`02:00:00:00:03:05 "mixed" 2462 -85 wpa2 [WPA-PSK-TKIP][WPA2-PSK+PSK-SHA256-CCMP][ESS]`,
}

var lists = []struct {
	name, text string
	want       []string
}{
	{"nmcli", nmcliTableText, nmcliNetworks}, {"nmcli -t", nmcliTerseText, nmcliNetworks},
	{"nmcli -m multiline", nmcliMultilineText(), nmcliNetworks},
	{"netsh", netshList, netshNetworks}, {"airport", airportList, airportNetworks},
	{"cmd wifi", androidList, androidNetworks},
}

func TestEachListAsPeopleSaveIt(t *testing.T) {
	replace := func(pairs ...string) func(string) string { return strings.NewReplacer(pairs...).Replace }
	for name, change := range map[string]func(string) string{
		"clean": replace(), "CRLF": replace("\n", "\r\n"), "double spacing": replace("\n", "\n\n"),
		"padded lines":  replace("\n", "    \n"),
		"colours":       replace("02:00", "\x1b[1;32m02:00\x1b[0m", "\n", "\x1b[m\n"),
		"indented":      func(s string) string { return "    " + strings.ReplaceAll(s, "\n", "\n    ") },
		"twice":         func(s string) string { return s + s },
		"prompts":       func(s string) string { return "[me@pc ~]$ scan\n" + s + "[me@pc ~]$ " },
		"fenced":        func(s string) string { return "Here it is, at 12:30\n```\n" + s + "```\n" },
		"trimmed lines": func(s string) string { return regexp.MustCompile(`(?m)^ +| +$`).ReplaceAllString(s, "") },
		"PowerShell": func(s string) string {
			s = "PS C:\\Users\\me> scan\r\n" + strings.ReplaceAll(s, "\n", "\r\n")
			s, _ = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(s)
			return s
		},
	} {
		for _, list := range lists {
			world, notes := load(t, []byte(change(list.text)))
			assert.Equal(t, list.want, listing(world), "%s, %s", list.name, name)
			assert.NotContains(t, notes, "skipped", "%s, %s", list.name, name)
		}
	}
}

func TestAScanOfEachListShowsItsNetworks(t *testing.T) {
	for _, list := range lists {
		t.Run(list.name, func(t *testing.T) {
			world, _ := load(t, []byte(list.text))
			world.AccessPoints = slices.DeleteFunc(world.AccessPoints, func(ap worldfile.AccessPoint) bool {
				return ap.Signal < -95 // too weak to be heard
			})
			assertScanLists(t, world)
		})
	}
}

func TestNoListIsTakenForAnother(t *testing.T) {
	texts := []string{iwScan, scanResults, nmcliTableText, nmcliTerseText, netshList, airportList, androidList}
	alone := func(text string) []string { world, _ := load(t, []byte(text)); return listing(world) }
	for _, first := range texts {
		for _, second := range texts[2:] {
			want := slices.Concat(alone(first), alone(second))
			if slices.Equal(alone(first), alone(second)) {
				want = alone(first)
			}
			world, notes := load(t, []byte(first+"$ scan\n"+second))
			assert.Equal(t, want, listing(world))
			assert.NotContains(t, notes, "skipped")
		}
	}
}

func TestRowsAreReadWithoutTheirHeading(t *testing.T) {
	for text, want := range map[string][]string{
		nmcliTableText: nmcliNetworks, airportList: airportNetworks, androidList: androidNetworks,
	} {
		_, rows, _ := strings.Cut(text, "\n")
		world, _ := load(t, []byte(rows))
		assert.Equal(t, want, listing(world))
	}
}

func TestOtherTextIsNoList(t *testing.T) {
	for _, text := range []string{
		"root:x:0:0:root:/root:/bin/bash\ndaemon:x:1:1:daemon:/usr/sbin:/usr/sbin/nologin\n",
		"localhost:80\n", "http:80\nssh:22\nhttps:443\n", "12:30\n11:15\n", "NAME: a\nMODE: b\nSSID: c\n",
		"    SSID                   : Home\n    BSSID                  : 02:00:00:00:00:01\n    Signal : 90%\n",
		"Cell 01 - Address: 02:00:00:00:00:01\n  Channel:6\n  Frequency:2.437 GHz (Channel 6)\n  ESSID:\"x\"\n",
		"wlan0:wifi:connected:Home\nlo:loopback:unmanaged:\n",
	} {
		_, err := importer.Read(strings.NewReader(text))
		for _, command := range []string{
			"pcap", "iw dev", "wpa_cli scan_results", "nmcli dev wifi", "nmcli -t",
			"netsh wlan show networks mode=bssid", "airport -s", "cmd wifi list-scan-results",
		} {
			require.ErrorContains(t, err, command, text)
		}
	}
}

func TestAnEmptyListSaysWhatToDo(t *testing.T) {
	for text, want := range map[string]string{
		"IN-USE  BSSID  SSID  MODE  CHAN  RATE  SIGNAL  BARS  SECURITY \n": "the list has no valid entry",
		"BSSID  SSID  SIGNAL\n02:00:00:00:00:01  x":                        "line 2: expected the columns",
		"No scan results\n":                                     "cmd wifi start-scan",
		"There are 0 networks currently visible. ":              "open its list of networks",
		"WARNING: The airport command line tool is deprecated.": "Wireless Diagnostics",
	} {
		_, err := importer.Read(strings.NewReader(text))
		assert.ErrorContains(t, err, want)
	}
}

func TestARowThatIsCutShortIsCountedAndNotTakenAsOpen(t *testing.T) {
	for text, from := range map[string]string{
		nmcliTableText: "▂___  WEP", nmcliTerseText: ":WEP", nmcliMultilineText(): "SECURITY:",
		airportList: "WEP", androidList: "[WPA-PSK",
	} {
		_, notes := load(t, []byte(text[:strings.LastIndex(text, from)]))
		assert.Contains(t, notes, "cannot be read: 1 (line ", from)
	}
}

func TestNetshInOtherLanguages(t *testing.T) {
	for name, words := range map[string][]string{
		"German": {"Network type", "Netzwerktyp", "Infrastructure", "Infrastruktur", "Encryption", "Verschl\x81sselung",
			"Open", "Offen", "None", "Keine", "Channel ", "Kanal", "2.4", "2,4"},
		"French": {" :", "\xff:", "Channel ", "Canal", "-Personal", "\xff-\xffPersonnel", "-Enterprise", " - Entreprise",
			"Open", "Ouvrir", "None", "Aucun", "%", "\u00a0%"},
		"Russian": {"Signal", "Сигнал", "Channel ", "Канал", "Band", "Диапазон", "GHz", "ГГц",
			"Open", "Открыть", "None", "Нет"},
		"Chinese": {"Signal", "信号", "Channel ", "频道", "-Personal", " - 个人", "-Enterprise", " - 企业", "None", "无"},
	} {
		world, notes := load(t, []byte(strings.NewReplacer(words...).Replace(netshList)))
		assert.Equal(t, netshNetworks, listing(world), name)
		assert.NotContains(t, notes, "not a word known here", name)
	}
	_, notes := load(t, []byte(strings.ReplaceAll(netshList, "Enterprise", "Kuruluş")))
	assert.Contains(t, notes, "not a word known here: 1 (Campus)")
	_, notes = load(t, []byte(strings.ReplaceAll(netshList, "é", "\x82")))
	assert.Contains(t, notes, "save it as UTF-8): 1")
}

func TestNetshSecurity(t *testing.T) {
	for lines, want := range map[[2]string]string{
		{"Open", "WEP"}: "wep [WEP][ESS]", {"Shared", "WEP"}: "wep [WEP][ESS]",
		{"OWE", "CCMP"}:          "owe [WPA2-OWE-CCMP][ESS]",
		{"WPA-Personal", "TKIP"}: "wpa [WPA-PSK-TKIP][ESS]", {"Unknown", "CCMP"}: "wpa2 [WPA2-PSK-CCMP][ESS]",
		{"WPA3-Enterprise 192 Bits", "GCMP-256"}: "enterprise [WPA2-EAP-SUITE-B-192-GCMP-256][ESS]",
	} {
		text := "SSID 1 : x\nNetwork type : Infrastructure\nAuthentication : " + lines[0] + "\nEncryption : " + lines[1]
		world, notes := load(t, []byte(text))
		assert.Equal(t, []string{`02:00:00:01:00:01 "x" 2412 0 ` + want}, listing(world))
		for _, missing := range []string{"addresses made up", "put on channel 1", "placed nearby"} {
			assert.Contains(t, notes, missing, "without mode=bssid")
		}
	}
}

func TestAirportWithoutAddresses(t *testing.T) {
	world, notes := load(t, []byte(`        SSID BSSID             RSSI CHANNEL HT CC SECURITY (auth/unicast/group)
    Two words                   -50  6       Y  GB RSN(PSK,Unrecognized(0)/AES/AES)
    Two words                   -60  37      Y  GB RSN(SAE/AES/AES)
  a-b-c-d-e-f                   -70  1       Y  -- RSN(SAE/AES/AES)`))
	assert.Equal(t, []string{
		`02:00:00:01:00:01 "Two words" 2437 -50 wpa2 [WPA2-PSK-CCMP][ESS]`,
		`02:00:00:01:00:02 "Two words" 6135 -60 wpa3 [WPA2-SAE-CCMP][SAE-H2E][ESS]`,
		`02:00:00:01:00:03 "a-b-c-d-e-f" 2412 -70 wpa3 [WPA2-SAE-CCMP][ESS]`,
	}, listing(world))
	assert.Equal(t, dot11.Country("GB"), world.Country)
	for _, want := range []string{"the list has none: 3", "too: 1 (a-b-c-d-e-f)", "here: 1 (UNRECOGNIZED(0))"} {
		assert.Contains(t, notes, want)
	}
}

func TestOurOwnShellsListImportsAsItsWorld(t *testing.T) {
	desc, _ := load(t, []byte(androidList))
	desc.AccessPoints[0].SSID, desc.AccessPoints[2].SSID, desc.AccessPoints[4].SSID = "a\tb\xff", ` a\b 🐢`, "[ESS]"
	for _, android := range []worldfile.Android{worldfile.Android5, worldfile.Android13} {
		w := wifitest.Boot(t, wifitest.Config{World: &desc, Android: android})
		w.Scan()
		got, _ := load(t, []byte(w.Shell("cmd wifi list-scan-results")))
		assert.ElementsMatch(t, listing(desc), listing(got), android)
	}
}

func FuzzNmcliTable(f *testing.F) {
	fuzzImport(f, nmcliTableText, "*  SSID  A  B  C  D  E  F\n", "SSID-HEX FREQ\n61 2412 MHz")
}
func FuzzNmcliTerse(f *testing.F) {
	fuzzImport(f, nmcliTerseText, "$ nmcli -g SSID,CHAN d w\na:1", "a:90:WPA2\nb:80:")
}
func FuzzNmcliMultiline(f *testing.F) { fuzzImport(f, nmcliMultilineText()) }
func FuzzNetsh(f *testing.F)          { fuzzImport(f, netshList) }
func FuzzAirport(f *testing.F)        { fuzzImport(f, airportList) }
func FuzzAndroid(f *testing.F)        { fuzzImport(f, androidList) }
