package importer

import (
	"slices"
	"strings"
)

// nmcliMultiline is nmcli's form with a line for each field. A field that comes again starts the next network.
type nmcliMultiline struct{}

// A line may name its network, as in the output of `nmcli -f AP device show`.
var nmLabelled = &lazyRegexp{pattern: `^\s*(?:AP\[[0-9]+\]\.)?([A-Z-]+|\*):(.*)$`}

func (nmcliMultiline) command() string { return "nmcli -m multiline dev wifi" }

func (nmcliMultiline) recognise(text string) evidence {
	if _, _, ok := nmLabel(text); ok {
		return likely
	}
	return foreign
}

func nmLabel(text string) (field nmField, value string, ok bool) {
	match := nmLabelled.get().FindStringSubmatch(text)
	if match == nil {
		return "", "", false
	}
	field, value = nmField(match[1]), match[2]
	if field == "*" {
		field = nmInUse
		ok = strings.Trim(value, "* \t") == "" // or else it is a terse row
		return field, value, ok
	}
	return field, value, nmShapes[field] != ""
}

func (nmcliMultiline) read(s *survey, lines []line) error {
	var (
		records []nmRecord
		starts  []int
	)
	for _, l := range lines {
		field, value, ok := nmLabel(l.text)
		if !ok {
			continue
		}
		if len(records) == 0 || records[len(records)-1].has(field) {
			records, starts = append(records, nmRecord{}), append(starts, l.number)
		}
		records[len(records)-1][field] = strings.TrimSpace(value)
	}
	// Other programs have a line "SSID:" too, so it takes a field that only nmcli calls so.
	if !slices.ContainsFunc(records, func(r nmRecord) bool { return r.has(nmSSID, nmBSSID) && r.has(nmOwnFields...) }) {
		return nil
	}
	for i, record := range records {
		if len(record) < len(records[0]) {
			s.notes.badEntry(starts[i], "its fields are cut short")
			continue
		}
		err := s.addEntry(record.withoutDashes().entry(starts[i]))
		if err != nil {
			return err
		}
	}
	return nil
}

var nmOwnFields = []nmField{nmInUse, nmChannel, nmFreq, nmSignal, nmBars, nmSecurity, nmRSNFlags}
