package nl80211_test

import (
	"cmp"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/internal/nlnames"
	"github.com/wifistack/wifistack/kernel/netlink"
	"github.com/wifistack/wifistack/kernel/nl80211"
)

// tableDir holds tables of requests. Its README gives their form.
const tableDir = "testdata/linux"

// row is a line of a table.
type row struct {
	place           string // file and line
	result          string // or "event"
	target, command string
	attrs, reply    []field
	comment         string
}

// field is an attribute as a table writes it.
type field struct {
	attr   uint16
	size   int // of a number
	value  string
	within []field // not nil if it is nested
}

func tableNames(tb testing.TB) []string {
	paths, err := filepath.Glob(tableDir + "/*.txt")
	require.NoError(tb, err)
	require.NotEmpty(tb, paths)
	for n, path := range paths {
		paths[n] = filepath.Base(path)
	}
	return paths
}

func readTable(tb testing.TB, name string) []row {
	macros := map[string]string{}
	return append(readRows(tb, "common.inc", macros), readRows(tb, name, macros)...)
}

func readRows(tb testing.TB, name string, macros map[string]string) []row {
	text, err := os.ReadFile(filepath.Join(tableDir, name))
	require.NoError(tb, err)
	return parseRows(tb, name, string(text), macros)
}

func parseRows(tb testing.TB, name, text string, macros map[string]string) (rows []row) {
	for n, line := range strings.Split(text, "\n") {
		p := parser{TB: tb, place: fmt.Sprintf("%s:%d", name, n+1)}
		line, comment, _ := strings.Cut(line, "#")
		words := strings.Fields(os.Expand(line, func(macro string) string {
			require.Contains(tb, macros, macro, p.place)
			return macros[macro]
		}))
		switch {
		case len(words) == 0:
		case words[0] == "let":
			macros[words[1]] = strings.Join(words[2:], " ")
		case words[0] == "include":
			rows = append(rows, readRows(tb, words[1], macros)...)
		default:
			p.words = words[3:]
			attrs := p.fields(netlink.Rule{Nested: nl80211.Policy})
			reply := p.fields(netlink.Rule{Nested: nl80211.Policy})
			rows = append(rows, row{p.place, words[0], words[1], words[2], attrs, reply, comment})
		}
	}
	return rows
}

type parser struct {
	testing.TB
	place string
	words []string
}

// fields reads attributes up to the end of their list.
func (p *parser) fields(list netlink.Rule) []field {
	fields := []field{}
	for len(p.words) > 0 {
		word := p.words[0]
		p.words = p.words[1:]
		if word == "}" || word == "=>" {
			break
		}
		name, value, _ := strings.Cut(strings.Trim(word, "-{"), "=")
		f := field{attr: p.attribute(name), value: value, size: 4}
		rule := list.Nested[f.attr]
		if list.Each != nil {
			rule = *list.Each
		}
		if rule.Min == 1 || rule.Min == 2 || rule.Min == 8 && !strings.Contains(value, "+") { // a pair is of two halves
			f.size = rule.Min
		}
		if strings.HasSuffix(word, "{") {
			f.within = p.fields(rule)
		}
		fields = slices.DeleteFunc(fields, func(old field) bool { return old.attr == f.attr })
		if word[0] != '-' {
			fields = append(fields, f)
		}
	}
	return fields
}

// attribute reads a top-level attribute's name, or any other's as NUMBER or NAME.NUMBER.
func (p *parser) attribute(name string) uint16 {
	if attr := slices.Index(nlnames.Attributes, name); attr >= 0 {
		return uint16(attr)
	}
	attr, err := strconv.ParseUint(name[strings.LastIndex(name, ".")+1:], 10, 16)
	require.NoError(p, err, p.place)
	return uint16(attr)
}

// lookup gives the number that a word such as @wlan0 stands for.
type lookup func(name string) uint64

func (l lookup) put(b *nlattr.Builder, fields []field) *nlattr.Builder {
	for _, f := range fields {
		if f.within != nil {
			b.Nest(f.attr|linux.NLA_F_NESTED, func() { l.put(b, f.within) })
		} else {
			b.Bytes(f.attr, l.payload(f))
		}
	}
	return b
}

func (l lookup) payload(f field) []byte {
	data := []byte{}
	for part := range strings.FieldsFuncSeq(f.value, func(c rune) bool { return c == '+' }) {
		switch rest := part[1:]; part[0] {
		case 'x':
			data = append(data, must(hex.DecodeString(strings.ReplaceAll(rest, ":", "")))...)
		case 'z':
			data = append(data, make([]byte, must(strconv.Atoi(rest)))...)
		case '"':
			data = append(data, must(strconv.Unquote(part))...)
		case '@':
			data = appendNumber(data, l(rest), f.size)
		default:
			data = appendNumber(data, uint64(must(strconv.ParseInt(part, 0, 64))), f.size)
		}
	}
	return data
}

func appendNumber(data []byte, value uint64, size int) []byte {
	switch size {
	case 1:
		return append(data, uint8(value))
	case 2:
		return binary.NativeEndian.AppendUint16(data, uint16(value))
	case 4:
		return binary.NativeEndian.AppendUint32(data, uint32(value))
	}
	return binary.NativeEndian.AppendUint64(data, value)
}

// matches reports whether a message has all the fields.
func (l lookup) matches(got nlattr.List, want []field) bool {
	return !slices.ContainsFunc(want, func(f field) bool {
		if f.within != nil {
			return !got.Has(f.attr) || !l.matches(got.Nested(f.attr), f.within)
		}
		return !got.Has(f.attr) || !slices.Equal(got.Bytes(f.attr), l.payload(f))
	})
}

// must is for mistakes in a table.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// number returns the row's command, and whether it is to be a dump.
func (r row) number() (command uint8, dump bool) {
	name, dump := strings.CutSuffix(r.command, "*")
	n := slices.Index(nlnames.Commands, name)
	if n < 0 {
		panic(r.place + ": no such command")
	}
	return uint8(n), dump
}

// results returns the row's outcome on Linux and here.
func (r row) results() (linux, ours string) {
	linux, ours, _ = strings.Cut(r.result, "|")
	return linux, cmp.Or(ours, linux)
}
