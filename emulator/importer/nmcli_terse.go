package importer

import (
	"slices"
	"strings"

	"github.com/wifistack/wifistack/internal/usertext"
)

// nmcliTerse is nmcli's form for scripts: values between colons, and no heading. The fields are those that the
// command names, if it was pasted along, or else those that the values suggest.
type nmcliTerse struct{}

var (
	nmCommand     = &lazyRegexp{pattern: `\bnmcli((?:\s+\S+)*?)\s+d[evic]*\s+w[ifi]*\b`}
	nmTerseOption = &lazyRegexp{pattern: `\s--?(t|terse|g|get-values)\b`}
	nmOtherMode   = &lazyRegexp{pattern: `\s--?(m|mode)\s+m`}
	nmFieldOption = &lazyRegexp{pattern: `\s--?(?:f|fields|g|get-values)[\s=]+["']?([\w,-]+)`}
	// With --escape no, an address keeps its bare colons.
	nmBareAddress = &lazyRegexp{pattern: `(?i)(?:^|:)(?:[0-9a-f]{2}:){5}[0-9a-f]{2}(?::|$)`}
	// spacedAddress is one in a table.
	spacedAddress = &lazyRegexp{pattern: `(^|\s)` + addressPattern + `(\s|$)`}
	nmEscaped     = strings.NewReplacer(`\\`, `\`, `\:`, ":")
	nmCell        = &lazyRegexp{pattern: `((?:\\[\\:]|[^:])*):`}
)

func (nmcliTerse) command() string { return "nmcli -t dev wifi" }

func (nmcliTerse) recognise(text string) evidence {
	if _, isCommand := nmTerseCommand(text); isCommand {
		return certain
	}
	if !strings.Contains(text, ":") {
		return foreign
	}
	cells := nmCells(text)
	switch {
	case len(cells) > 1 && slices.ContainsFunc(cells, isTelltale):
		return likely
	case len(cells) > 1 && slices.ContainsFunc(cells, nmNumber.get().MatchString) &&
		!spacedAddress.get().MatchString(text):
		return possible
	}
	return foreign
}

// nmTerseCommand reads a command line. Its fields are nil unless it lists them.
func nmTerseCommand(text string) (fields []nmField, ok bool) {
	command := nmCommand.get().FindStringSubmatch(text)
	if command == nil || !nmTerseOption.get().MatchString(command[1]) || nmOtherMode.get().MatchString(command[1]) {
		return nil, false
	}
	// A pipe may have changed the columns.
	if list := nmFieldOption.get().FindStringSubmatch(command[1]); list != nil && !strings.Contains(text, "|") {
		if fields, ok := nmFields(strings.Split(list[1], ",")); ok {
			return fields, true
		}
	}
	return nil, true
}

func nmCells(text string) (cells []string) {
	if bare := nmBareAddress.get().FindString(text); bare != "" {
		address := strings.Trim(bare, ":")
		text = strings.Replace(text, address, strings.ReplaceAll(address, ":", `\:`), 1)
	}
	for _, cell := range nmCell.get().FindAllStringSubmatch(text+":", -1) {
		cells = append(cells, nmEscaped.Replace(cell[1]))
	}
	return cells
}

// nmRow is a terse line, cut at its colons.
type nmRow struct {
	number int
	cells  []string
}

func (t nmcliTerse) read(s *survey, lines []line) error {
	isPrompt := func(text string) bool {
		return nmCommand.get().MatchString(text) || usertext.IsPasted(text) && t.recognise(text) == foreign
	}
	for _, output := range splitBefore(lines, isPrompt) {
		fields, _ := nmTerseCommand(output[0].text)
		var rows []nmRow
		for _, l := range output {
			if !isPrompt(l.text) {
				rows = append(rows, nmRow{l.number, nmCells(l.text)})
			}
		}
		if fields == nil {
			fields = inferFields(rows, &s.notes)
		}
		err := t.readRows(s, fields, rows)
		if err != nil {
			return err
		}
	}
	return nil
}

func (nmcliTerse) readRows(s *survey, fields []nmField, rows []nmRow) error {
	if fields == nil {
		return nil
	}
	for _, row := range rows {
		record, ok := row.record(fields)
		if !ok {
			s.notes.badEntry(row.number, "expected "+joinFields(fields))
			continue
		}
		err := s.addEntry(record.entry(row.number))
		if err != nil {
			return err
		}
	}
	return nil
}

func (row nmRow) record(fields []nmField) (nmRecord, bool) {
	cells := row.cells
	if at, extra := slices.Index(fields, nmSSID), len(cells)-len(fields); at >= 0 && extra > 0 {
		// With --escape no, a name's colons are bare too.
		cells = slices.Concat(cells[:at], []string{strings.Join(cells[at:at+extra+1], ":")}, cells[at+extra+1:])
	}
	if len(cells) != len(fields) {
		return nil, false
	}
	record := nmRecord{}
	for i, field := range fields {
		if field == nmSSID {
			record[field] = cells[i]
			continue
		}
		record[field] = strings.TrimSpace(cells[i])
		if !fits(field, record[field]) {
			return nil, false
		}
	}
	return record, true
}

func joinFields(fields []nmField) string {
	names := make([]string, len(fields))
	for i, field := range fields {
		names[i] = string(field)
	}
	return strings.Join(names, ",")
}
