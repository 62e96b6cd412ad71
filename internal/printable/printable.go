// Package printable makes untrusted bytes safe to show on a terminal.
package printable

import (
	"cmp"
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// String returns s with every control character, invisible character and invalid byte spelled as an escape. Other
// text, in any script, is kept, and so is a joiner or selector where it shapes an emoji or a word.
func String(s string) string {
	if !strings.ContainsFunc(s, suspect) {
		return s
	}
	var out strings.Builder
	for unit, visible := range units(s) {
		switch {
		case visible:
			out.WriteString(unit)
		case unit == "\n":
			out.WriteString(`\n`)
		case unit == "\r":
			out.WriteString(`\r`)
		case unit == "\t":
			out.WriteString(`\t`)
		default:
			for _, b := range []byte(unit) {
				fmt.Fprintf(&out, `\x%02x`, b)
			}
		}
	}
	return out.String()
}

// Quote is [String] in double quotes. Unlike %q, it leaves a joined emoji whole.
func Quote[T ~string](s T) string {
	return `"` + strings.ReplaceAll(String(string(s)), `"`, `\"`) + `"`
}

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
	for unit := range units(s) {
		columns += unitWidth(unit)
	}
	return columns
}

// Fit cuts printable text to at most that many columns, with an ellipsis.
func Fit(s string, columns int) string {
	if s == "" || Width(s) <= columns {
		return s
	}
	return Prefix(s, columns-1) + "…"
}

// Prefix returns as much of printable text as takes at most that many columns. It parts no joined emoji.
func Prefix(s string, columns int) string {
	end := 0
	for unit := range units(s) {
		columns -= unitWidth(unit)
		if columns < 0 {
			break
		}
		end += len(unit)
	}
	return s[:end]
}

// Pad adds spaces to printable text until it takes that many columns.
func Pad(s string, columns int) string {
	return s + strings.Repeat(" ", max(columns-Width(s), 0))
}

func unitWidth(unit string) int {
	if len(unit) == 1 {
		return 1
	}
	columns, isPicture := 0, false
	for _, r := range unit {
		columns += runeWidth(r)
		isPicture = isPicture || r == '\uFE0F' || unicode.Is(unicode.So, r) && runeWidth(r) == 2
	}
	if isPicture {
		return 2 // however many were joined to make it
	}
	return columns
}

func runeWidth(r rune) int {
	if unicode.In(r, unicode.Mn, unicode.Me, unicode.Cf) {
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
