package worldfile

import (
	"strconv"
	"strings"

	"github.com/wifistack/wifistack/internal/printable"
)

// Error is a mistake in a description.
type Error struct {
	// File and Line are where it was made, as far as that is known.
	File string
	Line int
	// Key leads to the value, like access_points[2].channel.
	Key string
	// Problem says what is wrong and what was expected.
	Problem string

	other string // the Key of an entry that this one clashes with
	cause error
}

// Unwrap returns the system's error, if a file could not be read.
func (e *Error) Unwrap() error { return e.cause }

// within puts a key or an index in front of e's path.
func (e *Error) within(outer string) *Error {
	if strings.HasPrefix(e.Key, "[") {
		e.Key = outer + e.Key
	} else {
		e.Key = keyPath(outer, e.Key)
	}
	return e
}

// Error names the place as compilers do. With a line, the last key is enough.
func (e *Error) Error() string {
	place, key := printable.String(e.File), e.Key
	if e.Line > 0 {
		place += ":" + strconv.Itoa(e.Line)
		key = key[strings.LastIndexByte(key, '.')+1:]
	}
	var parts []string
	for _, part := range []string{place, key, e.Problem} {
		if part != "" {
			parts = append(parts, part)
		}
	}
	return strings.Join(parts, ": ")
}

func keyPath(path, key string) string {
	if path == "" || key == "" {
		return path + key
	}
	return path + "." + key
}

func indexPath(path string, index int) string { return path + "[" + strconv.Itoa(index) + "]" }
