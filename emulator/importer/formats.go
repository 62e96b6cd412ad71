package importer

import (
	"strings"

	"github.com/wifistack/wifistack/internal/printable"
	"github.com/wifistack/wifistack/internal/usertext"
)

// format is one program's way to list a scan.
type format interface {
	// command is what makes such a list.
	command() string
	// recognise says how sure it is that a line is from such a list.
	recognise(line string) evidence
	// read adds the networks on lines, of which the first is one that it recognised.
	read(s *survey, lines []line) error
}

// formats are in the order in which they get a line that several recognise equally well.
var formats = []format{
	iwScan{}, androidScan{}, wpaCLI{}, nmcliTable{}, nmcliMultiline{}, nmcliTerse{}, netsh{}, airport{},
}

type evidence uint8

const (
	foreign  evidence = iota
	possible          // any text can have such a line
	likely            // it has the shape of an entry, which a line of another list can have too
	certain           // it is a heading, or an entry that no other program writes
)

type line struct {
	number int
	text   string
}

// section is a run of lines in one format.
type section struct {
	format format
	lines  []line
}

// sections gives each line to one format at most, so that a terminal's log can hold several programs' lists.
func sections(text string) []section {
	var (
		all []section
		// hold is the evidence that it takes to end the last section.
		hold = possible
	)
	for i, text := range strings.Split(text, "\n") {
		var current format
		if len(all) > 0 {
			current = all[len(all)-1].format
		}
		claimant, claim := bestFormat(text, current)
		if claim <= possible && usertext.IsPasted(text) {
			hold = possible
		}
		if claim >= hold {
			hold = claim
			if claimant != current {
				all = append(all, section{format: claimant})
			}
		}
		if len(all) > 0 && strings.TrimSpace(text) != "" {
			last := &all[len(all)-1]
			last.lines = append(last.lines, line{i + 1, text})
		}
	}
	return all
}

// bestFormat returns the format that is surest of a line. The current one, which may be nil, wins a tie.
func bestFormat(text string, current format) (best format, claim evidence) {
	if len(text) > maxLineLen || strings.TrimSpace(text) == "" {
		return nil, foreign
	}
	for _, f := range formats {
		if e := f.recognise(text); e > claim || e == claim && f == current {
			best, claim = f, e
		}
	}
	return best, claim
}

// maxLineLen is far above any program's, and spares a file of another kind a search by every format.
const maxLineLen = 4096

// splitBefore starts a new part at the first line, and at each that passes a test.
func splitBefore(lines []line, starts func(text string) bool) (parts [][]line) {
	from := 0
	for i := 1; i <= len(lines); i++ {
		if i == len(lines) || starts(lines[i].text) {
			parts, from = append(parts, lines[from:i]), i
		}
	}
	return parts
}

// readable names every input.
func readable() string {
	var commands []string
	for _, f := range formats {
		commands = append(commands, "`"+f.command()+"`")
	}
	return "a pcap or pcapng capture, or the output of " + printable.Alternatives(commands)
}
