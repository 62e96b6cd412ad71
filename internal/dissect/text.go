package dissect

import (
	"bytes"
	"strconv"
	"strings"
	"unicode/utf8"
)

// control reads a message of wpa_supplicant, hostapd or netd.
func control(r *reader) {
	message := r.data
	line, others, _ := bytes.Cut(bytes.TrimSuffix(message, []byte{0}), []byte{'\n'})
	switch {
	case len(others) > 0:
		lines(r)
	case isNumber(nextWord(line)) && bytes.HasSuffix(message, []byte{0}):
		netdMessage(r)
	default:
		controlLine(r)
	}
}

// nextWord returns the bytes up to a space that is not in quotes, or up to the line's end.
func nextWord(b []byte) []byte {
	quoted := false
	for i := 0; i < len(b); i++ {
		switch c := b[i]; {
		case c == '\n' || c == 0 || c == ' ' && !quoted:
			return b[:i]
		case c == '"':
			quoted = !quoted
		case c == '\\' && quoted:
			i++
		}
	}
	return b
}

func isNumber(word []byte) bool {
	_, err := strconv.ParseUint(string(word), 10, 32)
	return err == nil
}

// unescaped is text for what wpa_supplicant wrote, which spells each byte of a name beyond ASCII as \xNN.
func unescaped(b []byte) string {
	var plain []byte
	for rest := string(b); rest != ""; {
		c, _, tail, err := strconv.UnquoteChar(rest, 0)
		switch {
		case err == nil && strings.HasPrefix(rest, `\x`) && c >= utf8.RuneSelf:
			plain, rest = append(plain, byte(c)), tail
		case strings.HasPrefix(rest, `\\`):
			plain, rest = append(plain, `\\`...), rest[2:]
		default:
			plain, rest = append(plain, rest[0]), rest[1:]
		}
	}
	if text(plain) == text(b) {
		return text(b)
	}
	return text(plain) + " (sent with escapes)"
}

// word reads a word and the separator after it.
func word(r *reader, name string) {
	if w := nextWord(r.data); len(w) > 0 {
		r.field(name, len(w), unescaped)
	}
	r.skip(1)
}

// arguments reads the remaining words. One like freq=2437 is named by its key.
func arguments(r *reader) {
	for r.more() {
		if w := nextWord(r.data); !setting(r, w) {
			word(r, "Argument")
		}
	}
}

// setting reads b and the separator after it, if b is key=value.
func setting(r *reader, b []byte) bool {
	key, value, ok := bytes.Cut(b, []byte{'='})
	if !ok || len(key) == 0 || bytes.ContainsAny(key, " \t\"") {
		return false
	}
	r.add(text(key), len(b), unescaped(value), nil)
	r.skip(1)
	return true
}

// controlLine reads a command, a reply of one line, or an event, which starts with its level.
func controlLine(r *reader) {
	if w := nextWord(r.data); bytes.HasPrefix(w, []byte("IFNAME=")) {
		setting(r, w)
	}
	switch head := r.peek(3); {
	case head[0] == '<' && head[2] == '>':
		levels := names{'0': "excessive", '1': "message dump", '2': "debug", '3': "info", '4': "warning", '5': "error"}
		r.field("Level", len(head), func([]byte) string { return levels.name(uint64(head[1])) })
		if w := nextWord(r.data); !bytes.Contains(w, []byte{'-'}) {
			r.tail("Text", unescaped)
		}
		word(r, "Event")
	case bytes.HasSuffix(r.data, []byte{'\n'}):
		r.field("Reply", len(r.data)-1, text)
		r.skip(1)
	default:
		word(r, "Command")
	}
	arguments(r)
}

// lines reads a reply that is a list of settings or a table.
func lines(r *reader) {
	for r.more() {
		line, _, _ := bytes.Cut(r.data, []byte{'\n'})
		if !setting(r, line) {
			r.field("Line", len(line), func(b []byte) string {
				return unescaped(bytes.ReplaceAll(b, []byte{'\t'}, []byte("  ")))
			})
			r.skip(1)
		}
	}
}

// netdMessage reads "SEQ WORD...", "CODE SEQ TEXT" or, for an event, "6xx TEXT".
func netdMessage(r *reader) {
	first := nextWord(r.data)
	second := nextWord(r.data[len(first)+1:])
	switch command := string(second); {
	case isNumber(second):
		word(r, "Code")
		word(r, "Sequence number")
	case len(first) == 3 && first[0] == '6' && command != "softap" && command != "interface" && command != "tether":
		word(r, "Event code")
	default:
		word(r, "Sequence number")
		word(r, "Command")
		for r.more() {
			word(r, "Argument")
		}
	}
	r.tail("Text", cString)
}

// uevent reads "ACTION@DEVPATH", then KEY=VALUE pairs, each ended by NUL.
func uevent(r *reader) {
	for r.more() {
		item, _, _ := bytes.Cut(r.data, []byte{0})
		if !setting(r, item) {
			r.field("Header", len(item), text)
			r.skip(1)
		}
	}
}
