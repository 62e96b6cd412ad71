// Package printable makes untrusted bytes safe to show on a terminal.
package printable

import (
	"cmp"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"
)

// String returns s with every control character, invisible format character
// and invalid byte spelled as an escape. Other text, in any script, is kept.
func String(s string) string {
	if !strings.ContainsFunc(s, suspect) {
		return s
	}
	var out strings.Builder
	for len(s) > 0 {
		r, size := utf8.DecodeRuneInString(s)
		switch {
		case r == '\n':
			out.WriteString(`\n`)
		case r == '\r':
			out.WriteString(`\r`)
		case r == '\t':
			out.WriteString(`\t`)
		case suspect(r):
			for _, b := range []byte(s[:size]) {
				fmt.Fprintf(&out, `\x%02x`, b)
			}
		default:
			out.WriteString(s[:size])
		}
		s = s[size:]
	}
	return out.String()
}

func suspect(r rune) bool { return r == utf8.RuneError || !unicode.IsPrint(r) }

// Lines is [String] for text whose line breaks are its own.
func Lines(s string) string {
	lines := strings.Split(s, "\n")
	for i, line := range lines {
		lines[i] = String(line)
	}
	return strings.Join(lines, "\n")
}

// Width returns how many columns of a terminal printable text takes.
func Width(s string) int {
	columns := 0
	for _, r := range s {
		columns += runeWidth(r)
	}
	return columns
}

// Fit cuts printable text to at most that many columns, with an ellipsis.
func Fit(s string, columns int) string {
	if Width(s) <= columns {
		return s
	}
	for i, r := range s {
		columns -= runeWidth(r)
		if columns < 1 {
			return s[:i] + "…"
		}
	}
	return s
}

// Pad adds spaces to printable text until it takes that many columns.
func Pad(s string, columns int) string {
	return s + strings.Repeat(" ", max(columns-Width(s), 0))
}

func runeWidth(r rune) int {
	if unicode.In(r, unicode.Mn, unicode.Me) {
		return 0
	}
	if kind := width.LookupRune(r).Kind(); kind == width.EastAsianWide || kind == width.EastAsianFullwidth {
		return 2
	}
	return 1
}

// Table lines cells up in columns, by their width on a terminal. An empty cell shows as a dash.
func Table(rows [][]string) string {
	var widths []int
	for _, row := range rows {
		for i, cell := range row {
			if i == len(widths) {
				widths = append(widths, 1)
			}
			widths[i] = max(widths[i], Width(cell))
		}
	}
	var out strings.Builder
	for _, row := range rows {
		line := ""
		for i, cell := range row {
			line += Pad(cmp.Or(cell, "-"), widths[i]+2)
		}
		out.WriteString(strings.TrimRight(line, " ") + "\n")
	}
	return out.String()
}

// Alternatives returns "a, b or c".
func Alternatives[T ~string](choices []T) string {
	var out strings.Builder
	for i, choice := range choices {
		switch i {
		case 0:
		case len(choices) - 1:
			out.WriteString(" or ")
		default:
			out.WriteString(", ")
		}
		out.WriteString(string(choice))
	}
	return out.String()
}
