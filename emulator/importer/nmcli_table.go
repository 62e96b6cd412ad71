package importer

import (
	"regexp"
	"strings"
	"sync"

	"github.com/wifistack/wifistack/internal/printable"
	"github.com/wifistack/wifistack/internal/usertext"
)

// nmcliTable is nmcli's usual form. Its heading names the columns, and a row is cut by the shapes of their values:
// positions would not do, since programs disagree on the width of a character and a paste can lose spaces.
type nmcliTable struct{}

func (nmcliTable) command() string { return "nmcli dev wifi" }

func (nmcliTable) recognise(text string) evidence {
	if _, ok := nmHeading(text); ok {
		return certain
	}
	if usualLayoutOf(text) != nil {
		return likely
	}
	return foreign
}

var usualLayouts = sync.OnceValue(func() []*nmLayout {
	return []*nmLayout{newLayout(nmDefault, ""), newLayout(nmOldDefault, "")}
})

// usualLayoutOf is for a row whose heading is lost, as after grep. It returns nil unless it has the default fields.
func usualLayoutOf(text string) *nmLayout {
	if !strings.Contains(text, "/") { // as in every rate
		return nil
	}
	for _, layout := range usualLayouts() {
		if _, ok := layout.cut(text); ok {
			return layout
		}
	}
	return nil
}

func nmHeading(text string) ([]nmField, bool) {
	names := strings.Fields(text)
	fields, ok := nmFields(names)
	if !ok && len(names) == len(nmOldDefault) && names[0] == "*" && names[1] == string(nmSSID) {
		return nmOldDefault, true // older releases translate the rest
	}
	return fields, ok
}

func (nmcliTable) read(s *survey, lines []line) error {
	var table *nmLayout
	for _, l := range lines {
		if fields, ok := nmHeading(l.text); ok {
			table = newLayout(fields, l.text)
			continue
		}
		if table == nil {
			table = usualLayoutOf(l.text)
		}
		if table == nil || nmDecoration.get().MatchString(l.text) {
			continue
		}
		record, ok := table.cut(l.text)
		switch {
		case usertext.IsPasted(l.text) && (!ok || len(record) == 1):
			table = nil // what follows is another command's
		case !ok:
			s.notes.badEntry(l.number, "expected the columns of nmcli's heading")
		default:
			err := s.addEntry(record.withoutDashes().entry(l.number))
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// nmDecoration is what --pretty adds, and the last line of a pager.
var nmDecoration = &lazyRegexp{pattern: `^\s*([-=]{8,}|Wi-Fi scan list.*|lines [0-9]+-[0-9]+.*|\(END\))\s*$`}

// nmLayout cuts the rows under one heading.
type nmLayout struct {
	fields []nmField
	// starts has the screen column of each field, or zeros if there is no heading.
	starts []int
	// rows are tried in turn: with the two spaces that nmcli puts between columns, and with fewer.
	rows []*regexp.Regexp
}

var nmHeadingWord = &lazyRegexp{pattern: `\S+`}

func newLayout(fields []nmField, heading string) *nmLayout {
	layout := &nmLayout{fields: fields, starts: make([]int, len(fields))}
	for i, at := range nmHeadingWord.get().FindAllStringIndex(heading, len(fields)) {
		layout.starts[i] = printable.Width(heading[:at[0]])
	}
	for _, gap := range []string{`\s\s+`, `\s+`} {
		pattern := `(?i)^\s*`
		for _, field := range fields {
			end := `(?:` + gap + `|\s*$)`
			if field == nmInUse || field == nmBars { // these can be blank
				pattern += `(?:(` + nmShapes[field] + `)` + end + `)?`
			} else {
				pattern += `(` + nmNothing + `|` + nmShapes[field] + `)` + end
			}
		}
		layout.rows = append(layout.rows, regexp.MustCompile(pattern+`$`))
	}
	return layout
}

func (t *nmLayout) cut(text string) (nmRecord, bool) {
	for _, row := range t.rows {
		at := row.FindStringSubmatchIndex(text)
		if at == nil {
			continue
		}
		record, shifts := nmRecord{}, map[nmField]int{}
		for i, field := range t.fields {
			record[field] = ""
			if from, to := at[2*i+2], at[2*i+3]; from >= 0 {
				record[field], shifts[field] = text[from:to], printable.Width(text[:from])-t.starts[i]
			}
		}
		if record.has(nmSSID) {
			record[nmSSID] = t.ssid(record, shifts)
		}
		return record, true
	}
	return nil, false
}

// ssid restores a leading space, which shows only if all other cells are in place, and takes off the quotes that
// releases without a CHAN column put around a name.
func (t *nmLayout) ssid(record nmRecord, shifts map[nmField]int) string {
	name, spaces := record[nmSSID], shifts[nmSSID]
	delete(shifts, nmSSID)
	aligned := len(shifts) > 0
	for _, shift := range shifts {
		aligned = aligned && shift == 0
	}
	if aligned && spaces > 0 {
		return strings.Repeat(" ", spaces) + name
	}
	isQuoted := len(name) >= 2 && name[0] == '\'' && name[len(name)-1] == '\''
	if isQuoted && strings.HasSuffix(record[nmRate], "MB/s") && !record.has(nmChannel) {
		return name[1 : len(name)-1]
	}
	return name
}
