package importer

import (
	"encoding/hex"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/wifistack/wifistack/dot11"
)

var nmNumber = &lazyRegexp{pattern: `^[0-9]{1,3}\s*$`}

var nmWholeShapes = sync.OnceValue(func() map[nmField]*regexp.Regexp {
	shapes := map[nmField]*regexp.Regexp{}
	for field, shape := range nmShapes {
		shapes[field] = regexp.MustCompile(`(?i)^(?:` + shape + `)$`)
	}
	return shapes
})

// fits reports whether a field can have a value.
func fits(field nmField, value string) bool {
	if value == "" {
		return slices.Contains([]nmField{nmInUse, nmSSID, nmSSIDHex, nmBars, nmSecurity}, field)
	}
	return nmWholeShapes()[field].MatchString(value)
}

// nmTelltales are the fields whose values hardly occur in other text.
var nmTelltales = []nmField{nmBSSID, nmFreq, nmRate, nmSecurity}

func isTelltale(cell string) bool {
	c := column{cell}
	return !c.isEmpty() && slices.ContainsFunc(nmTelltales, c.couldBe)
}

// nmUsual narrows the shapes that a name could have too.
var nmUsual = map[nmField]*lazyRegexp{
	nmBSSID:    {pattern: `^` + addressPattern + `$`},
	nmMode:     {pattern: `(?i)^(infra(stru\w+)?|ad-hoc|mesh|n/a|インフラ|인프라|Інфраструктура|Kiépített)$`},
	nmBars:     {pattern: `^([▂▄▆█_]{4}|\*{0,4})$`},
	nmDevice:   {pattern: `^wl(an[0-9]+|[opsx][0-9]\w*)$`},
	nmActive:   {pattern: `(?i)^(yes|no|ja|nein|nej|nee|oui|non|s[iíì]|sim|não|tak|nie|да|нет|是|否|はい|いいえ)$`},
	nmPath:     {pattern: `^/org/freedesktop/`},
	nmRSNFlags: {pattern: `^[(（]\pL[\pL ()]*[)）]$|_|^owe$`},
}

// column is the values of one field, in the order of the rows.
type column []string

func (c column) all(test func(string) bool) bool {
	return !slices.ContainsFunc(c, func(value string) bool { return !test(strings.TrimSpace(value)) })
}

func (c column) couldBe(field nmField) bool {
	usual := nmUsual[field]
	return c.all(func(value string) bool {
		return fits(field, value) && (usual == nil || usual.get().MatchString(value))
	})
}

func (c column) isEmpty() bool { return c.all(func(value string) bool { return value == "" }) }

// descends reports whether c is in nmcli's order, strongest first. WEP networks come last, so a list that is
// long enough to show the order may start again once.
func (c column) descends() bool {
	const longEnough = 6
	rises := 0
	for i := 1; i < len(c); i++ {
		if number(c[i]) > number(c[i-1]) {
			rises++
		}
	}
	return rises == 0 || rises == 1 && len(c) >= longEnough
}

// inferFields tells the fields of terse rows by their values. It returns nil if it cannot, or if they are not nmcli's.
func inferFields(rows []nmRow, notes *notes) []nmField {
	columns := columnsOf(rows)
	for _, known := range [][]nmField{nmDefault, nmOldDefault} {
		isRecord := func(row nmRow) bool {
			_, ok := row.record(known)
			return ok
		}
		if len(columns) == len(known) && slices.ContainsFunc(rows, isRecord) {
			return known
		}
	}
	fields := make([]nmField, len(columns))
	nameByShape(columns, fields)
	isNmcli := slices.ContainsFunc(fields, func(f nmField) bool { return slices.Contains(nmTelltales, f) })
	nameNumbers(columns, fields)
	nameText(columns, fields)
	if signal := slices.Index(fields, nmSignal); !isNmcli && signal >= 0 {
		// Names and numbers could be any file's. It takes a whole list of them, in nmcli's order.
		isNmcli = len(rows) > 1 && len(columns[signal]) == len(rows) && columns[signal].descends()
	}
	_, complete := nmFields(fields)
	switch {
	case isNmcli && complete:
		notes.add(fieldsInferred, 1, joinFields(fields))
		return fields
	case isNmcli:
		notes.add(fieldsUnknown, len(rows), "")
	}
	return nil
}

// columnsOf returns the columns of those rows that have the commonest number of cells.
func columnsOf(rows []nmRow) []column {
	width, rowsOfWidth := 0, map[int]int{}
	for _, row := range rows {
		n := len(row.cells)
		rowsOfWidth[n]++
		if n > 1 && (rowsOfWidth[n] > rowsOfWidth[width] || rowsOfWidth[n] == rowsOfWidth[width] && n < width) {
			width = n
		}
	}
	columns := make([]column, width)
	for _, row := range rows {
		for i := 0; i < width && len(row.cells) == width; i++ {
			columns[i] = append(columns[i], row.cells[i])
		}
	}
	return columns
}

// nameFirst gives a field to the first column that has none and passes a test.
func nameFirst(columns []column, fields []nmField, field nmField, test func(column) bool) {
	for i, c := range columns {
		if fields[i] == "" && !slices.Contains(fields, field) && test(c) {
			fields[i] = field
		}
	}
}

func nameByShape(columns []column, fields []nmField) {
	for _, field := range []nmField{
		nmName, nmBSSID, nmFreq, nmBandwidth, nmBand, nmRate, nmPath, nmMode, nmActive, nmDevice, nmInUse, nmBars,
	} {
		nameFirst(columns, fields, field, func(c column) bool {
			isBlank := !slices.ContainsFunc(c, func(value string) bool { return value != " " })
			return (!c.isEmpty() || field == nmInUse && isBlank) && c.couldBe(field)
		})
	}
	// WPA's flags come before RSN's, and alone they are more likely RSN's.
	isFlags := func(c column) bool { return c.couldBe(nmRSNFlags) }
	nameFirst(columns, fields, nmWPAFlags, isFlags)
	nameFirst(columns, fields, nmRSNFlags, isFlags)
	if at := slices.Index(fields, nmWPAFlags); at >= 0 && !slices.Contains(fields, nmRSNFlags) {
		fields[at] = nmRSNFlags
	}
	nameFirst(columns, fields, nmSecurity, func(c column) bool { return !c.isEmpty() && c.couldBe(nmSecurity) })
}

// nameNumbers tells CHAN from SIGNAL. Most lists have a value that only one of them can have.
func nameNumbers(columns []column, fields []nmField) {
	isSignal := func(c column) bool {
		return c.couldBe(nmSignal) && c.all(func(value string) bool { return number(value) <= 100 })
	}
	isChannel := func(c column) bool {
		return c.couldBe(nmChannel) && c.all(func(value string) bool {
			n := dot11.Channel(number(value))
			return n <= 14 || n%4 == 1 || n%4 == 0 && (n >= 36 && n <= 64 || n >= 100)
		})
	}
	isLow := func(c column) bool { return c.all(func(value string) bool { return number(value) <= 14 }) }
	nameFirst(columns, fields, nmSignal, func(c column) bool { return isSignal(c) && !isChannel(c) })
	nameFirst(columns, fields, nmChannel, func(c column) bool {
		return isChannel(c) && (!isSignal(c) || !c.descends() || isLow(c))
	})
	nameFirst(columns, fields, nmSignal, isSignal)
	nameFirst(columns, fields, nmChannel, isChannel)
}

// nameText names what is left: the SSID, its hex, and a SECURITY that is empty throughout.
func nameText(columns []column, fields []nmField) {
	spells := func(digits, name string) bool { return strings.EqualFold(digits, hex.EncodeToString([]byte(name))) }
	nameFirst(columns, fields, nmSSIDHex, func(c column) bool {
		return !c.isEmpty() && slices.ContainsFunc(columns, func(names column) bool {
			return slices.EqualFunc(c, names, spells)
		})
	})
	nameFirst(columns, fields, nmSSID, func(c column) bool {
		return !c.isEmpty() && !c.all(nmNumber.get().MatchString)
	})
	nameFirst(columns, fields, nmSSID, column.isEmpty)
	nameFirst(columns, fields, nmSecurity, column.isEmpty)
	nameFirst(columns, fields, nmInUse, column.isEmpty)
}
