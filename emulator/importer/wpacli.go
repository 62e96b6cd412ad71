package importer

import (
	"fmt"
	"strings"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/supplicant/ctrl"
)

// addressPattern also matches what people put in place of an address, or of some of its digits.
const addressPattern = `(?:[^\s:-]{1,2}[:-]){5}[^\s:(-]{1,2}`

const addressOrRedaction = addressPattern + `|<[^>]*>|\[[^]]*\]|(?i:redacted|x+)`

var (
	// A row is the address, frequency, signal, flags and SSID. The interactive prompt may precede it.
	resultRow = &lazyRegexp{pattern: `^[>\s]*(` + addressOrRedaction + `)` +
		`\s+([0-9][0-9.,]*)\s+(-?[0-9][0-9.,]*)(?:\s+((?:\[[^]\s]*\])+))?(\s.*)?$`}
	rowStart = &lazyRegexp{pattern: `^[>"\s]*` + addressPattern + `[\s",;]`}
)

// wpaCLI is the output of `wpa_cli scan_results`.
type wpaCLI struct{}

func (wpaCLI) command() string { return "wpa_cli scan_results" }

func isResultsHeading(text string) bool {
	return strings.Contains(strings.ToLower(text), "bssid / frequency")
}

func (wpaCLI) recognise(text string) evidence {
	if isResultsHeading(text) {
		return certain
	}
	row := resultRow.get().FindStringSubmatch(text)
	hasFreq := row != nil && len(row[2]) >= len("2412")
	switch {
	case hasFreq && row[4] != "" && strings.Contains(text, "\t"+row[4]):
		return certain
	case hasFreq, strings.HasSuffix(rowStart.get().FindString(text), "\t"):
		return likely
	}
	return foreign
}

func (wpaCLI) read(s *survey, lines []line) error {
	// An SSID may end in spaces, unless the header shows that a terminal padded the lines.
	padded := false
	for _, l := range lines {
		line := l.text
		if isResultsHeading(line) {
			padded = strings.TrimRight(line, " \t") != line
		}
		row := resultRow.get().FindStringSubmatch(line)
		if row == nil {
			if rowStart.get().MatchString(line) {
				s.notes.badEntry(l.number, "expected wpa_cli's five columns")
			}
			continue
		}
		s.noteEncoding(l)
		address, flags, name := row[1], row[4], row[5]
		if padded || !strings.HasPrefix(name, "\t") {
			name = strings.TrimRight(name, " ")
		}
		if !strings.HasPrefix(name, "\t") { // the tabs became spaces
			name = strings.TrimLeft(name, " ")
		}
		if flags == "" && strings.HasPrefix(row[5], "\t[") {
			s.notes.badEntry(l.number, "its flags are cut short")
			continue
		}
		seen := listed(address, l.number)
		name = strings.Trim(name, "\t")
		seen.freq, seen.signal, seen.ssid = parseFreq(row[2]), parseSignal(row[3]), dot11.SSID(ctrl.Unescape(name))
		if strings.Trim(name, " ") != name {
			s.notes.add(spaced, 1, fmt.Sprintf("line %d", l.number))
		}
		// Versions before 0.7 have no [ESS].
		if upper := strings.ToUpper(flags); !strings.Contains(upper, "[IBSS]") && !strings.Contains(upper, "[MESH]") && !strings.Contains(upper, "[P2P]") {
			flags += "[ESS]"
		}
		if err := s.addListed(seen, flags, l.number); err != nil {
			return err
		}
	}
	return nil
}
