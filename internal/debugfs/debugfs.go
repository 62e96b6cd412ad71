// Package debugfs describes the files through which a layer shows its state and
// takes orders, as under Linux's /sys/kernel/debug.
//
// Unlike in Linux, nothing is registered: a layer lists its entries when it is
// asked, so they cost nothing until then and cannot outlive what they describe.
// Nothing in an entry may wait, and it is good only until the caller does.
package debugfs

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/wifistack/wifistack/internal/linux"
)

// Entry is a folder if it has List, a symbolic link if it has Target, and otherwise a file.
type Entry struct {
	Name   string
	List   func() []Entry
	Target string
	// A file may lack either of these. Write fails with a [linux.Errno].
	Read  func() string
	Write func(text string) error
	// Fetch takes the place of Read in a file that may refuse to be read.
	Fetch func() (string, error)
}

// Dir returns a folder.
func Dir(name string, list func() []Entry) Entry { return Entry{Name: name, List: list} }

// Link returns a symbolic link.
func Link(name, target string) Entry { return Entry{Name: name, Target: target} }

// Text returns a file that can only be read.
func Text(name, text string) Entry { return Entry{Name: name, Read: func() string { return text }} }

// Line is Text for one formatted line.
func Line(name, format string, args ...any) Entry {
	return Text(name, fmt.Sprintf(format+"\n", args...))
}

// Setting makes a file take a number, in C's notation. A negative one arrives as its two's complement.
func (e Entry) Setting(set func(value uint64) error) Entry {
	e.Write = func(text string) error {
		text = strings.TrimSuffix(text, "\n")
		digits, negative := strings.CutPrefix(text, "-")
		value, err := strconv.ParseUint(digits, 0, 64)
		if err != nil || strings.Contains(digits, "_") {
			return linux.EINVAL
		}
		if negative {
			value = -value
		}
		return set(value)
	}
	return e
}

// Find follows a path of names down from e. It does not follow links.
func (e Entry) Find(path string) (Entry, bool) {
	for name := range strings.FieldsFuncSeq(path, func(r rune) bool { return r == '/' }) {
		if e.List == nil {
			return Entry{}, false
		}
		entries := e.List()
		at := slices.IndexFunc(entries, func(child Entry) bool { return child.Name == name })
		if at < 0 {
			return Entry{}, false
		}
		e = entries[at]
	}
	return e, true
}
