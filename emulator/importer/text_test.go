package importer_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/importer"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/supplicant/ctrl"
)

const iwScan = `BSS 02:00:00:00:01:0a(on wlan0) -- associated
	freq: 2437
	capability: ESS Privacy ShortSlotTime (0x0411)
	signal: -30.00 dBm
	Information elements from Probe Response frame:
	SSID: \x20caf\xc3\xa9: 1
	BSS Load:
		 * station count: 2
	RSN:	 * Version: 1
		 * Group cipher: CCMP
		 * Pairwise ciphers: CCMP
		 * Authentication suites: PSK 00-0f-ac:8
		 * Capabilities: 16-PTKSA-RC 1-GTKSA-RC MFP-capable (0x008c)
	HT capabilities:
		Capabilities: 0x0c
	WPS:	 * Version: 1.0
		 * Selected Registrar: 0x1
		 * Device Password ID: 4 (PushButton)
	Unknown IE (244): 20
	Information elements from Beacon frame:
	WPA:	 * Version: 1
BSS 02:00:00:00:02:0b(on wlan0)
	freq: 5180
	capability: ESS Privacy (0x0011)
	signal: 60/100
	SSID: 007
	RSN:	 * Version: 1
		 * Group cipher: CCMP
		 * Pairwise ciphers: CCMP
		 * Authentication suites: IEEE 802.1X FT/IEEE 802.1X
	Extended capabilities:
		 * UTF-8 SSID
BSS 02:00:00:00:03:0c(on wlan0)
	freq: 2472
	capability: ESS (0x0001)
	signal: -99.60 dBm
	SSID: 1 2
	OWE Transition Mode:
		BSSID: 02:00:00:00:03:0d
		SSID: other
`

const resultsHeader = "bssid / frequency / signal level / flags / ssid\n"

const scanResults = resultsHeader +
	"02:00:00:00:01:0a\t2437\t-30\t[WPA2-PSK+SAE-CCMP][SAE-H2E][WPS-PBC][ESS]\t\\x20caf\\xc3\\xa9: 1\n" +
	"02:00:00:00:02:0b\t5180\t186\t[WPA2-EAP+FT/EAP-CCMP][ESS][UTF-8]\t007\n" +
	"02:00:00:00:03:0c\t2472\t-100\t[OWE-TRANS-OPEN][ESS]\t1 2\n"

func TestTextAsPeopleSaveIt(t *testing.T) {
	replace := func(pairs ...string) func(string) string { return strings.NewReplacer(pairs...).Replace }
	utf16 := func(order unicode.Endianness, mark unicode.BOMPolicy) func(string) string {
		return func(s string) string { s, _ = unicode.UTF16(order, mark).NewEncoder().String(s); return s }
	}
	for name, change := range map[string]func(string) string{
		"clean":           replace(),
		"BOM":             func(s string) string { return "\ufeff" + s },
		"UTF-16":          utf16(unicode.LittleEndian, unicode.UseBOM),
		"bare UTF-16":     utf16(unicode.BigEndian, unicode.IgnoreBOM),
		"CRLF":            replace("\n", "\r\n"),
		"double spacing":  replace("\n", "\n\n"),
		"padded lines":    replace("\n", "   \n"),
		"spaces":          replace("\t", "    "),
		"no-break spaces": replace("\t", "\u00a0 "),
		"no indentation":  replace("\n\t\t", "\n", "\n\t", "\n"),
		"indented":        replace("\n", "\n    "),
		"capitals":        func(s string) string { return replace(`\X`, `\x`, "CAF", "caf")(strings.ToUpper(s)) },
		"small letters":   strings.ToLower,
		"decimals":        replace("2437", "2437.0", "5180", "5180,0", "2472", "2.472"),
		"prompts": func(s string) string {
			return "me@pc:~$ sudo scan\nSelected interface 'wlan0'\n> " + "\n" + s + "me@pc:~$ "
		},
		"colours":   replace("02:00:00", "\x1b[1;31m02:00:00\x1b[0m"),
		"two scans": func(s string) string { return s + s },
	} {
		for _, text := range []string{iwScan, scanResults} {
			world, notes := load(t, []byte(change(text)))
			assert.Equal(t, []string{
				`02:00:00:00:01:0a " café: 1" 2437 -30 wpa2-wpa3 [WPA2-PSK+SAE-CCMP][SAE-H2E][WPS-PBC][ESS]`,
				`02:00:00:00:02:0b "007" 5180 -70 enterprise [WPA2-EAP+FT/EAP-CCMP][ESS][UTF-8]`,
				`02:00:00:00:03:0c "1 2" 2472 -100 open [OWE-TRANS-OPEN][ESS]`,
			}, listing(world), name)
			assert.Equal(t, dot11.Country("DE"), world.Country, name)
			assert.Equal(t, "networks that a scan lists but a phone cannot join, for their kind of security: 1 (007)\n"+
				"802.1X networks among those, which can be joined once you give them users: 1 (007)", notes, name)
		}
	}
}

func TestEverySSIDAndFlagSurvives(t *testing.T) {
	kinds := [][2]string{
		{"open", "[ESS]"}, {"open", "[IBSS]"}, {"wep", "[WEP][ESS]"}, {"wpa", "[WPA-PSK-TKIP][WPS][ESS]"}, {"wpa2", "[WPA2-PSK-CCMP][ESS]"},
		{"wpa2", "[WPA-PSK-CCMP+TKIP][WPA2-PSK+FT/PSK+PSK-SHA256-CCMP+TKIP-preauth][WPS-PIN][ESS][P2P]"},
		{"wpa3", "[WPA2-SAE+FT/SAE-GCMP-256+CCMP][SAE-H2E][SAE-PK][ESS]"}, {"owe", "[WPA2-OWE-CCMP][OWE-TRANS][ESS]"},
		{"enterprise", "[WPA2-EAP-SUITE-B-192-GCMP-256][ESS][HS20][FILS]"}, {"enterprise", "[WPA2--CCMP][ESS]"},
	}
	rapid.Check(t, func(t2 *rapid.T) {
		ssid, kind := string(rapid.SliceOfN(rapid.Byte(), 0, 32).Draw(t2, "ssid")), rapid.SampledFrom(kinds).Draw(t2, "kind")
		world, _ := load(t, []byte("02:00:00:00:00:01\t2412\t-50\t"+kind[1]+"\t"+ctrl.Escape(ssid)))
		require.Equal(t2, []string{fmt.Sprintf("02:00:00:00:00:01 %q 2412 -50 %s %s", ssid, kind[0], kind[1])}, listing(world))
	})
}

func TestDamagedEntriesAreRepairedOrCounted(t *testing.T) {
	world, notes := load(t, []byte(resultsHeader+strings.Join([]string{
		"xx:xx:xx:xx:xx:xx\t2412\t-50\t[ESS]\ta",
		"xx:xx:xx:xx:xx:xx\t2412\t-60\t[ESS]\ta",
		"<redacted>\t2412\t-60\t[ESS][NEW]\tb",
		"02:00:00:01:00:01\t2412\t-60\t[ESS]\tc",
		"02:00:00:01:00:01\t2437\t-60\t[ESS]\td",
		"02:00:00:00:00:09\t2437\t-60\t[ESS]\t",
		"02:00:00:00:00:09\t2437\t-60\t[ESS]\tattic",
		"02:00:00:00:00:07\t2437\t-60\t[ESS]\t" + strings.Repeat("x", 33),
		"02:00:00:00:00:08\t2437\t-60\t[WPA2-PS",
		"02:00:00:00:00:08\tn/a",
		"02:00:00:00:00:0a\t2437\t-60\t[ESS]\tcaf\xe9 ",
		"02:00:00:00:00:0b\t5955\t-60\t[WPA2-OWE-CCMP][ESS]\tsix",
	}, "\n")))
	require.Len(t, world.AccessPoints, 8)
	assert.Equal(t, "02:00:00:01:00:01", world.AccessPoints[3].BSSID.String(), "a real address is never the one to give way")
	assert.True(t, world.AccessPoints[5].Hidden)
	for _, want := range []string{
		"as UTF-8): 1 (line 12)", "start or end: 1 (line 12)", "so that a scan finds them: 1 (six)",
		"redacted addresses replaced: 3", "has the same: 1 (d)", "unknown here: 1 (NEW)", "cannot be read: 3 (line 9: ", "once they are saved: 1 (attic)",
	} {
		assert.Contains(t, notes, want)
	}
}

func TestCountryAllowsTheMostNetworks(t *testing.T) {
	entry := func(freq int, country string) string {
		return fmt.Sprintf("BSS 02:00:00:00:00:%02x(on wlan0)\nfreq: %d\nCountry: %s\n", freq%256, freq, country)
	}
	for scan, want := range map[string]dot11.Country{
		entry(2412, "ZZ"): "US", entry(2412, "GB"): "GB", entry(2472, "US"): "DE", entry(2484, "US"): "JP",
		entry(2472, "") + entry(6935, ""): "CA",
	} {
		world, _ := load(t, []byte(scan))
		assert.Equal(t, want, world.Country, scan)
		assert.Len(t, world.AccessPoints, strings.Count(scan, "BSS"))
	}
	world, notes := load(t, []byte(entry(2484, "")+entry(6935, "")+entry(6955, "")))
	assert.Len(t, world.AccessPoints, 2)
	assert.Contains(t, notes, "on 2484 MHz")
}

type endless struct{}

func (endless) Read(b []byte) (int, error) { return len(b), nil }

func TestLimits(t *testing.T) {
	_, err := importer.Read(endless{})
	require.ErrorContains(t, err, "at most 64 MiB")
	_, err = importer.Read(strings.NewReader(strings.Repeat("xx:xx:xx:xx:xx:xx\t2412\t-50\t[ESS]\ta\n", worldfile.MaxAccessPoints+1)))
	require.ErrorContains(t, err, "more than 20000 networks")
}

func ExampleRead() {
	result, err := importer.Read(strings.NewReader("a4:2b:8c:00:11:22\t2472\t-61\t[WPA2-PSK-CCMP][ESS]\tHomeNet\n"))
	if err != nil {
		panic(err)
	}
	fmt.Printf("%s", result.Format())
	// Output:
	// # Imported by wifistack. Signals are as heard at [0, 0], where the phone stands.
	// # The passphrases are unknown. This runs as it is; to use the real ones, replace each fill-me-in.
	// version: 1
	// country: DE
	// access_points:
	//   - ssid: HomeNet
	//     security: wpa2
	//     passphrase: fill-me-in # unknown
	//     frequency: 2472
	//     signal: -61
	//     bssid: "a4:2b:8c:00:11:22"
}
