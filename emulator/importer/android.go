package importer

import (
	"strings"
	"unicode/utf8"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
	"github.com/wifistack/wifistack/internal/printable"
	"github.com/wifistack/wifistack/supplicant/ctrl"
)

// androidScan is what ScanResultUtil.dumpScanResults prints, on a phone or in our own shell.
type androidScan struct{}

var (
	androidHeading = &lazyRegexp{pattern: `(?i)^\s*BSSID\s+Frequency\s+RSSI\s+Age\s*\(sec\)\s+SSID`}
	// A row is the address, frequency, signal with that of each radio chain, age, and then the SSID and flags.
	androidRow = &lazyRegexp{pattern: `^\s*(` + addressOrRedaction + `)\s+([0-9][0-9.,]*)\s+(-?[0-9]+)` +
		`\s*(?:\([-0-9:/ ]*\))?\s+([0-9]+[.,][0-9]+|>1000[.,]0|_+\?_+)(\s.*)?$`}
	androidFlags = &lazyRegexp{pattern: `\s((?:\[[^]\s]*\])+)\s*$`}
	// Names of suites have dashes of their own, so the ciphers start at the first that is one.
	androidSuites = &lazyRegexp{pattern: `^(WPA|WPA2|RSN)(?:-(.*?))??(?:-((?:CCMP|GCMP|TKIP|NONE|\?).*?))?(-PREAUTH)?$`}
)

func (androidScan) command() string { return "adb shell cmd wifi list-scan-results" }

func (androidScan) recognise(text string) evidence {
	switch {
	case androidHeading.get().MatchString(text):
		return certain
	case androidRow.get().MatchString(text):
		return likely
	}
	return foreign
}

func (androidScan) read(s *survey, lines []line) error {
	for _, l := range lines {
		row := androidRow.get().FindStringSubmatch(l.text)
		if row == nil {
			if rowStart.get().MatchString(l.text) {
				s.notes.badEntry(l.number, "expected the six columns of list-scan-results")
			}
			continue
		}
		flags := androidFlags.get().FindStringSubmatch(row[5])
		if flags == nil { // every network has one at least, for its kind
			s.notes.badEntry(l.number, "its flags are cut short")
			continue
		}
		e := entry{line: l.number, address: row[1], freq: parseFreq(row[2]), signal: parseSignal(row[3])}
		e.readAndroidSSID(strings.TrimSuffix(row[5], flags[0]))
		e.readAndroidFlags(strings.ToUpper(flags[1]))
		err := s.addEntry(e)
		if err != nil {
			return err
		}
	}
	return nil
}

// readAndroidSSID reads all that is between the age and the space before the flags.
func (e *entry) readAndroidSSID(cell string) {
	const gap, cellWidth = "    ", 4 + 32 + 1
	name := strings.TrimSpace(cell)
	inPlace := utf8.RuneCountInString(cell) == cellWidth || printable.Width(cell) == cellWidth
	if inPlace && strings.HasPrefix(cell, gap) {
		name = strings.TrimRight(cell[len(gap):], " ") // so a leading space is the name's own
	}
	switch raw := ctrl.Unescape(name); {
	case name == "<unknown ssid>":
		name = ""
		e.guess(noName)
	case raw != name && printable.String(raw) == name: // our own shell spells out what cannot be printed
		name = raw
		e.guess(unescaped)
	}
	e.ssid = dot11.SSID(name)
}

func (e *entry) readAndroidFlags(flags string) {
	var protection frame.RSNCapabilities
	for flag := range strings.FieldsFuncSeq(flags, func(r rune) bool { return r == '[' || r == ']' }) {
		switch suites := androidSuites.get().FindStringSubmatch(flag); {
		case flag == "ESS":
		case flag == "IBSS":
			e.adHoc = true
		case flag == "MFPC":
			protection |= frame.RSNMFPCapable
		case flag == "MFPR":
			protection |= frame.RSNMFPRequired
		case strings.HasPrefix(flag, "RSN-OWE_TRANSITION"): // the open half of a pair
			e.flags += "[OWE-TRANS]"
		case strings.HasPrefix(flag, "WAPI"):
			e.wep, e.unknown = true, append(e.unknown, flag)
		case suites == nil:
			e.flags += "[" + flag + "]"
		case suites[1] == "WPA":
			e.wpa = e.androidSuites(suites[2], suites[3], suites[4] != "")
		case suites[1] == "RSN" || !strings.Contains(flags, "[RSN-"): // WPA2 repeats a part of RSN, for older apps
			e.rsn = e.androidSuites(suites[2], suites[3], suites[4] != "")
		}
	}
	if e.rsn != nil {
		e.rsn.Capabilities |= protection
	}
}

func (e *entry) androidSuites(akms, ciphers string, preauth bool) *frame.RSN {
	plus := func(r rune) bool { return r == '+' }
	r := &frame.RSN{
		AKMs:     named(e, akmsByName, strings.FieldsFunc(akms, plus)...),
		Pairwise: named(e, ciphersByName, strings.FieldsFunc(ciphers, plus)...),
	}
	if preauth {
		r.Capabilities = frame.RSNPreauth
	}
	return r
}
