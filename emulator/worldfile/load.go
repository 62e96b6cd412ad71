package worldfile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/wifistack/wifistack/internal/usertext"
)

// MaxFileSize is the most bytes that a world file may have.
const MaxFileSize = 16 << 20

// Load reads a world file and returns its completed description. Its errors are of type [*Error].
func Load(path string) (World, error) { return load(World{Path: path}) }

// load reads the file of a blank world, which has only what no key can say.
func load(blank World) (World, error) {
	path := blank.Path
	data, err := readFile(path)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	if err != nil {
		return World{}, &Error{File: path, Problem: "cannot read the world file: " + err.Error(), cause: err}
	}
	return parseFile(blank, data)
}

func readFile(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	data, err := io.ReadAll(io.LimitReader(file, MaxFileSize+1))
	return data, errors.Join(err, file.Close())
}

// Parse is like [Load] for a file that has been read. The path appears in errors,
// and certificate files are found from its folder.
func Parse(path string, data []byte) (World, error) { return parseFile(World{Path: path}, data) }

func parseFile(blank World, data []byte) (World, error) {
	world, err := parse(blank, data)
	if err != nil {
		err.File = blank.Path
		return World{}, err
	}
	return world, nil
}

func parse(blank World, data []byte) (World, *Error) {
	if len(data) > MaxFileSize {
		return World{}, &Error{Problem: fmt.Sprintf("a world file has at most %d MiB, and this has more", MaxFileSize>>20)}
	}
	lines := strings.Split(usertext.Decode(data), "\n")
	tabs := false
	for i, line := range lines {
		switch {
		case strings.ContainsFunc(line, func(r rune) bool { return r < ' ' && r != '\t' }):
			return World{}, &Error{Line: i + 1, Problem: "expected YAML text, found a control character; if this is a capture, use `wifistack import`"}
		case !utf8.ValidString(line):
			return World{}, &Error{Line: i + 1, Problem: "this line is not UTF-8: save the file as UTF-8, or give an SSID's bytes as ssid_hex"}
		case usertext.IsPasted(line):
			lines[i] = ""
		case strings.Contains(line, ":\u00a0"):
			lines[i] = noBreakAfterKey().ReplaceAllString(line, "$1 ")
		}
		tabs = tabs || strings.Contains(indentation(line), "\t")
	}

	// YAML forbids indenting with tabs because their width is unknown. Keys have
	// fixed places here, so a wrong guess gives an error and not another world.
	var furthest *Error
	for _, tabWidth := range [...]int{2, 4, 8} {
		world, err := parseText(blank, joinLines(lines, tabWidth))
		if err == nil || !tabs {
			return world, err
		}
		if furthest == nil || err.Line > furthest.Line {
			furthest = err
		}
	}
	return World{}, furthest
}

var noBreakAfterKey = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^([-\s\x{a0}]*\w+:)\x{a0}+`)
})

// indentation returns what precedes a line's content. Web pages indent with no-break spaces.
func indentation(line string) string {
	return line[:len(line)-len(strings.TrimLeft(line, " \t\u00a0-"))]
}

// joinLines indents with spaces alone.
func joinLines(lines []string, tabWidth int) string {
	var text strings.Builder
	for _, line := range lines {
		indent, start := indentation(line), text.Len()
		for _, r := range indent {
			switch r {
			case '-':
				text.WriteByte('-')
			case '\t':
				text.WriteString(strings.Repeat(" ", tabWidth-(text.Len()-start)%tabWidth))
			default:
				text.WriteByte(' ')
			}
		}
		text.WriteString(strings.TrimRight(line[len(indent):], " \t"))
		text.WriteByte('\n')
	}
	return text.String()
}

func parseText(blank World, text string) (World, *Error) {
	root, err := parseYAML(text)
	if err != nil {
		return World{}, err
	}
	// A newer file may have keys that are unknown here, and its version explains them.
	if version := root.get("version"); version != nil {
		if n, err := strconv.ParseFloat(version.text, 64); err == nil && n > Version {
			return World{}, version.errorf("this file is version %s, and this wifistack reads up to %d: upgrade wifistack", version.text, Version)
		}
	}
	world, err := worldValue().read(root)
	if err != nil {
		return World{}, err
	}
	world.Path, world.CommandRadios = blank.Path, blank.CommandRadios
	world, err = world.complete()
	if err == nil {
		err = world.checkIdleKeys()
	}
	if err != nil {
		err.Line = root.lineOf(err.Key)
		if err.other != "" {
			err.Problem += fmt.Sprintf(" on line %d", root.lineOf(err.other))
		}
	}
	return world, err
}
