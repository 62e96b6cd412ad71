package importer

import (
	"strings"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/frame"
)

// airport is the table of macOS's airport -s. Its SSIDs are aligned to the right, so a row is read from its end.
type airport struct{}

var (
	airportHeading = &lazyRegexp{pattern: `(?i)^\s*SSID\s+(BSSID\s+)?RSSI\s+CHANNEL\s`}
	// A row is the SSID, the address, which newer releases leave blank, the signal, the channel with its width or
	// the side of its second half, HT, the country, and the security.
	airportRow = &lazyRegexp{pattern: `(?i)^\s*(?:(.*?)\s+)??(?:((?:[^\s:]{1,2}:){5}[^\s:]{1,2}|<redacted>)\s+)?` +
		`(-[0-9]{1,3}|0)\s+([0-9]{1,3})(?:,([-+]?[0-9]+))?` +
		`\s+(?:[YN]\s+(?:([-\w]{2})\s+)?)?(NONE|WEP|(?:\w+\(\S*\)\s*)+)\s*$`}
	airportColumns = &lazyRegexp{pattern: `\s-[0-9]{1,3}\s+[0-9]{1,3}(,|\s|$)`}
	airportAdHoc   = &lazyRegexp{pattern: `(?i)^\s*[0-9]+ IBSS networks? found`}
	// A suite is the likes of WPA2(PSK,FT-PSK/AES,TKIP/TKIP): key management, pairwise ciphers and group cipher.
	airportSuite = &lazyRegexp{pattern: `^(\w+)\(([^/]*)/([^/]*)/([^/]*)\)$`}
)

func (airport) command() string { return "airport -s" }

func (airport) recognise(text string) evidence {
	switch {
	case airportHeading.get().MatchString(text):
		return certain
	case airportColumns.get().MatchString(text) && airportRow.get().MatchString(text):
		return likely
	}
	return foreign
}

func (airport) read(s *survey, lines []line) error {
	// Ad hoc networks come last, under a line that announces them and a heading of their own.
	adHoc, announced := false, false
	for _, l := range lines {
		row := airportRow.get().FindStringSubmatch(l.text)
		if row == nil {
			if airportHeading.get().MatchString(l.text) {
				adHoc = announced
			}
			announced = airportAdHoc.get().MatchString(l.text)
			if airportColumns.get().MatchString(l.text) {
				s.notes.badEntry(l.number, "expected airport's seven columns")
			}
			continue
		}
		e := entry{
			line: l.number, ssid: dot11.SSID(row[1]), address: row[2], signal: parseSignal(row[3]),
			channel: dot11.Channel(number(row[4])), width: airportWidth(row[5]),
			country: dot11.Country(strings.ToUpper(row[6])), adHoc: adHoc,
		}
		for word := range strings.FieldsSeq(strings.ToUpper(row[7])) {
			e.readAirportSecurity(word)
		}
		err := s.addEntry(e)
		if err != nil {
			return err
		}
	}
	return nil
}

func (e *entry) readAirportSecurity(word string) {
	suite := airportSuite.get().FindStringSubmatch(word)
	if suite == nil {
		e.wep = word != "NONE"
		if word != "NONE" && word != "WEP" {
			e.unknown = append(e.unknown, word)
		}
		return
	}
	r := &frame.RSN{
		AKMs:     named(e, akmsByName, strings.Split(suite[2], ",")...),
		Pairwise: named(e, ciphersByName, strings.Split(suite[3], ",")...),
		Group:    named(e, ciphersByName, suite[4])[0],
	}
	switch {
	case suite[1] == "WPA":
		e.wpa = r
	case e.rsn == nil: // WPA2, WPA3 and RSN are the same element
		e.rsn = r
	default:
		e.rsn.AKMs = append(e.rsn.AKMs, r.AKMs...)
	}
}
