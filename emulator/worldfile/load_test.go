package worldfile_test

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/wifistack/wifistack/dot11"
	. "github.com/wifistack/wifistack/emulator/worldfile" //nolint:revive // The tables read better without the prefix.
)

const cleanFile = `version: 1
country: DE
access_points:
  - name: home
    ssid: Café 1     # a comment
    security: wpa2
    passphrase: correct-horse
    frequency: 2472
    position: [5, 0]
    bssid: 02:00:00:0a:00:01
    hidden: false
devices:
  - name: phone
    android: "5.1"
    position: [0, 0]
    networks:
      - {ssid: Café 1, security: wpa2, passphrase: correct-horse}
steps:
  - shell: cmd wifi start-scan
  - wait: 10s
`

// withoutLines lets worlds from differently laid out files be compared.
func withoutLines(w World) World {
	for i := range w.Steps {
		w.Steps[i].Line = 0
	}
	return w
}

func TestDefaults(t *testing.T) {
	world := mustParse(t, "access_points: [{ssid: Joe's}, {ssid: Joe's, security: wpa3, passphrase: x, signal: -60}]")
	assert.Equal(t, World{Path: "w.yaml", Country: "US",
		AccessPoints: []AccessPoint{{
			Name: "joe-s", SSID: "Joe's", Security: dot11.Open, Channel: 1, Frequency: 2412,
			Position: &Position{X: 5}, BSSID: dot11.MAC{2, 0, 0, 1, 0, 1}, BeaconInterval: 100,
		}, {
			Name: "joe-s-2", SSID: "Joe's", Security: dot11.WPA3, Passphrase: "x", SAEPWE: BothPWE, Channel: 6, Frequency: 2437,
			Signal: -60, BSSID: dot11.MAC{2, 0, 0, 1, 0, 2}, BeaconInterval: 100,
		}},
		Devices: []Device{{Name: "phone", Android: Android5, MAC: dot11.MAC{2, 0, 0, 2, 0, 1}, Battery: new(100)}},
	}, world)
	again, err := world.Complete()
	require.NoError(t, err)
	assert.Equal(t, world, again)
	assert.Empty(t, mustParse(t, "devices: []").Devices)
	_, err = Builtin().Complete()
	assert.NoError(t, err)
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	replace := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(cleanFile) }
	utf16 := func(order unicode.Endianness, mark unicode.BOMPolicy) string {
		text, _ := unicode.UTF16(order, mark).NewEncoder().String(replace("\n", "\r\n"))
		return text
	}
	want := withoutLines(mustParse(t, cleanFile))
	for name, file := range map[string]string{
		"BOM":              "\ufeff" + cleanFile,
		"UTF-16":           utf16(unicode.LittleEndian, unicode.UseBOM),
		"big-endian":       utf16(unicode.BigEndian, unicode.UseBOM),
		"UTF-16, no BOM":   utf16(unicode.LittleEndian, unicode.IgnoreBOM),
		"CRLF":             replace("\n", "\r\n"),
		"CR":               replace("\n", "\r"),
		"no final newline": strings.TrimSpace(cleanFile),
		"trailing blanks":  replace("\n", " \t\n"),
		"blank lines":      replace("\n", "\n\n"),
		"tabs indent":      replace("\n      ", "\n\t\t\t", "\n    ", "\n\t\t", "\n  ", "\n\t"),
		"tabs after keys":  replace(": ", ":\t"),
		"no-break spaces":  replace("\n    ", "\n\u00a0\u00a0\u00a0\u00a0", "name: ", "name:\u00a0"),
		"indented":         "    " + replace("\n", "\n    "),
		"keys in capitals": regexp.MustCompile(`[a-z_]+:[ \n]`).ReplaceAllStringFunc(cleanFile, strings.ToUpper),
		"letter case":      replace("DE", "de", "wpa2", "WPA2", "0a", "0A", "false", "FALSE", "10s", "10S"),
		"dashed address":   replace("02:00:00:0a:00:01", "02-00-00-0A-00-01"),
		"decimals":         replace("2472", "2472.0", "version: 1", "version: 1.0", `"5.1"`, "5.10"),
		"units":            replace("2472", "2.472 GHz", "[5, 0]", "[5 m, 0]"),
		"prompts":          "me@pc:~$ cat w.yaml\n" + cleanFile + "me@pc:~$ ",
		"Markdown fence":   "```yaml\n" + cleanFile + "```\n",
		"document marks":   "%YAML 1.2\n---\n" + cleanFile + "...\n",
		"anchors": replace("  - name: home\n", "  - name: home\n    <<: &key {security: wpa2, passphrase: correct-horse}\n",
			"security: wpa2, passphrase: correct-horse", "<<: *key"),
		"JSON": "{\n\t" + `"country":"DE","access_points":[{"name":"home","ssid":"Caf\u00e9 1","security":"wpa2","passphrase":"correct-horse",` +
			`"frequency":2472,"position":[5,0],"bssid":"02:00:00:0a:00:01"}],` + "\n\t" + `"devices":[{"networks":[{"ssid":"Café 1","security":"wpa2",` +
			`"passphrase":"correct-horse"}]}],"steps":[{"shell":"cmd wifi start-scan"},{"wait":"10s"}]` + "\n}",
	} {
		got, err := Parse("w.yaml", []byte(file))
		if assert.NoError(t, err, name) {
			assert.Equal(t, want, withoutLines(got), name)
		}
	}
}

func TestTextStaysAsTyped(t *testing.T) {
	for _, text := range []string{
		"00123456", "no", "1e3", "null", "~", "NULL", "True", "0x1F", "0o17", "1_000", "1.10", "+1", "-0", ".inf", ".NaN", "12:30:45",
		"2024-01-02", "123456789012345678901234567890", "a  b", "a#b", "it's", `a"b`, `a\nb`, "me@home $", "=", "-x", "日本語",
	} {
		for _, layout := range []string{"\n  - ssid: %[1]s\n    security: wpa3\n    passphrase: %[1]s\n", " [{security: wpa3, ssid: %[1]s, passphrase: %[1]s}]"} {
			ap := mustParse(t, "access_points:"+fmt.Sprintf(layout, text)).AccessPoints[0]
			assert.Equal(t, []string{text, text}, []string{string(ap.SSID), ap.Passphrase})
		}
	}
	for typed, want := range map[string]dot11.SSID{
		`"\ud83d\ude00"`: "😀", `'it''s'`: "it's", `" a\tb "`: " a\tb ", "x\t#\ty": "x", "&n x\n  name: *n": "x", "!!str 1": "1", `"a: b # c"`: "a: b # c",
	} {
		assert.Equal(t, want, mustParse(t, "access_points:\n- ssid: "+typed+"\n  channel: 1").AccessPoints[0].SSID, typed)
	}
}

func TestMistakesNameTheirLineAndRemedy(t *testing.T) {
	const ap = "access_points:\n  - ssid: x\n    "
	for file, want := range map[string]string{
		"":                               "w.yaml:1: the file is empty",
		"# nothing\n":                    "w.yaml:1: the file is empty",
		"// mine\n{\"version\": 1}":      "w.yaml:1: not valid YAML: start a comment with #",
		"- a":                            "w.yaml:1: expected a world",
		"version: 2\nnew: 1":             "w.yaml:1: this file is version 2",
		"\nacces_points: []":             `w.yaml:2: unknown key "acces_points" in a world: did you mean "access_points"?`,
		"country: XX":                    `w.yaml:1: country: there are no radio rules for "XX"`,
		"country: DE\nCOUNTRY: US":       `w.yaml:2: key "country" was already given on line 1`,
		"country: DE\n---\ncountry: US":  "w.yaml:3: a second YAML document",
		"\xd4\xc3\xb2\xa1\x02\x00":       "use `wifistack import`",
		"devices: [{name: ../etc}]":      `w.yaml:1: name: "../etc" cannot be a name`,
		"devices:\n- name: a\n- name: A": `w.yaml:3: name: "A" must be unique, but also belongs to devices[0] on line 2`,
		"devices:\n- android: 9":         `w.yaml:2: android: expected 5.1, 13 or 15, found "9"`,
		"access_points:\n  ssid: x":      `w.yaml:2: access_points: expected a list`,
		"access_points:\n- channel: 1":   "w.yaml:2: access_points[0]: an access point needs the key ssid or ssid_hex",
		ap + "passphrase: a\tb":          "w.yaml:3: there is a tab inside this text",
		ap + "passphrase: \"a\tb\"":      "w.yaml:3: there is a tab inside this text",
		ap + "chanel: 6":                 `w.yaml:3: access_points[0]: unknown key "chanel" in an access point: did you mean "channel"?`,
		ap + "password: x":               `did you mean "passphrase"?`,
		ap + "\"\\e[2J\": 1":             `unknown key "\x1b[2j"`,
		ap + "channel: six":              `w.yaml:3: channel: expected a whole number from 1 to 233, found "six"`,
		ap + "channel: 13":               "w.yaml:3: channel: country US allows no access point on channel 13 (2472 MHz): choose another channel, or a country such as DE",
		ap + "frequency: 2437.5":         "w.yaml:3: frequency: expected MHz",
		ap + "frequency: 5975":           "6 GHz allows no older security",
		ap + "security: wpa4":            "w.yaml:3: security: expected open, wpa2, wpa3",
		ap + "security: wpa2":            "w.yaml:2: passphrase: security wpa2 needs a passphrase",
		ap + "passphrase: 12345678":      "w.yaml:3: passphrase: this network's security takes no passphrase",
		ap + "passphrase: pass #word":    "w.yaml:3: passphrase: the # here starts a comment",
		ap + "passphrase: “quoted”":      "w.yaml:3: passphrase: the text starts with a curly quote",
		ap + "passphrase: *secret":       "put it in quotes",
		ap + "passphrase: !secret x":     "put it in quotes",
		ap + "passphrase: &secret word":  "put it in quotes",
		ap + "passphrase: caf\xe9":       "w.yaml:3: this line is not UTF-8",
		ap + "passphrase: \"open":        "w.yaml:3: not valid YAML",
		ap + "name: a\n      channel: 1": "not valid YAML",
		ap + "position: [1,5, 2]":        "w.yaml:3: position: expected two numbers",
		ap + "signal: 60":                "w.yaml:3: signal: expected a whole number from -120 to -1 dBm",
		ap + "bssid: 01:00:00:00:00:01":  "w.yaml:3: bssid: 01:00:00:00:00:01 is a group address",
		ap + "elements: 3005":            "w.yaml:3: elements: the element at byte 0 is cut short",
		ap + "ssid_hex: 78":              "w.yaml:3: access_points[0]: an access point takes either ssid or ssid_hex, not both",
		"access_points: [{ssid: " + strings.Repeat("é", 17) + "}]": "an SSID has at most 32 bytes, and this has 34",
	} {
		_, err := Parse("w.yaml", []byte(file))
		assert.ErrorContains(t, err, want, file)
		assert.ErrorAs(t, err, new(*Error), file)
	}
}

func TestLoad(t *testing.T) {
	path := filepath.Join(t.TempDir(), "w.yaml")
	_, err := Load(path)
	require.ErrorIs(t, err, fs.ErrNotExist)
	require.NoError(t, os.WriteFile(path, []byte(cleanFile), 0o600))
	world, err := Load(path)
	require.NoError(t, err)
	assert.Equal(t, path, world.Path)
	require.NoError(t, os.Truncate(path, 1<<25))
	_, err = Load(path)
	assert.ErrorContains(t, err, "at most 16 MiB")
}

func TestLimits(t *testing.T) {
	laughs := "a0: &a0 [x, x, x, x, x, x, x, x]\n"
	for i := 1; i < 30; i++ {
		laughs += fmt.Sprintf("a%d: &a%[1]d [%s]\n", i, strings.Repeat(fmt.Sprintf("*a%d, ", i-1), 8))
	}
	for want, file := range map[string]string{
		"with its aliases expanded":   laughs,
		"nested more than 32 deep":    strings.Repeat("[", 10_000),
		"more than 64 keys":           strings.Repeat("a: 1\n", 10_000),
		"have no value":               strings.Repeat("-\n", 10_000),
		"at most 1000000 lines":       strings.Repeat("1,", 1_000_001),
		"at most 20000 devices":       "devices:\n" + strings.Repeat("- {}\n", MaxDevices+1),
		"at most 20000 access points": "access_points:\n" + strings.Repeat("- ssid: a\n", MaxAccessPoints+1),
		"keep one world to a file":    strings.Repeat("---\n", 10_000),
	} {
		_, err := Parse("w.yaml", []byte(file))
		assert.ErrorContains(t, err, want)
	}
}

func TestAnyNameAndPassphraseSurviveWritingAndReading(t *testing.T) {
	punctuated := rapid.StringOfN(rapid.RuneFrom([]rune(" \"'\\#:,-[]{}&*!|>%@`$~?<=.01enoé\u00a0\u2028😀")), 1, 12, 32)
	rapid.Check(t, func(t *rapid.T) {
		ssid := rapid.OneOf(punctuated, rapid.Map(rapid.SliceOfN(rapid.Byte(), 0, 32), func(b []byte) string { return string(b) })).Draw(t, "ssid")
		want, err := World{
			AccessPoints: []AccessPoint{{SSID: dot11.SSID(ssid), Security: dot11.WPA3, Passphrase: punctuated.Draw(t, "passphrase")}},
			Steps:        []Step{{Action: Shell{Command: "echo " + rapid.String().Draw(t, "command")}}},
		}.Complete()
		require.NoError(t, err)
		got, err := Parse("", want.Format())
		require.NoError(t, err, string(want.Format()))
		require.Equal(t, want, withoutLines(got))
	})
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(campusFile))
	f.Add([]byte(cleanFile))
	f.Add([]byte(everyStepFile()))
	f.Add([]byte("access_points:\n- &a\n  ssid: >-\n    x\n  elements: |\n    0101 82\n- {<<: [*a], ssid: !!str 'y'}"))
	f.Fuzz(func(t *testing.T, data []byte) {
		world, err := Parse("", data)
		if err != nil {
			require.ErrorAs(t, err, new(*Error))
			require.False(t, strings.ContainsFunc(err.Error(), func(r rune) bool { return r < ' ' }), "%q", err)
			return
		}
		again, err := Parse("", world.Format())
		require.NoError(t, err)
		require.Equal(t, string(world.Format()), string(again.Format()))
	})
}

func FuzzParseControl(f *testing.F) {
	for _, step := range everyStep {
		f.Add(step.words)
	}
	f.Fuzz(func(t *testing.T, line string) {
		control, err := ParseControl(strings.Split(line, " "))
		require.NotEqual(t, control == nil, err == nil)
	})
}

// BenchmarkParseCampus reads a world of 50 access points and 1,000 phones.
func BenchmarkParseCampus(b *testing.B) {
	const network = "ssid: Campus, security: wpa2, passphrase: correct-horse"
	file := []byte("access_points:\n")
	for i := range 50 {
		file = fmt.Appendf(file, "  - {name: ap%d, %s, channel: 6, position: [%[1]d, 30]}\n", i, network)
	}
	file = append(file, "devices:\n"...)
	for i := range 1000 {
		file = fmt.Appendf(file, "  - {name: phone%d, position: [%[1]d.5, -3.5], networks: [{%s}]}\n", i, network)
	}
	b.SetBytes(int64(len(file)))
	b.ReportAllocs()
	for b.Loop() {
		if _, err := Parse("campus.yaml", file); err != nil {
			b.Fatal(err)
		}
	}
}
