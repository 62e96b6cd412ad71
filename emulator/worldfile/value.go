package worldfile

import (
	"encoding/hex"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/internal/spectrum"
	"github.com/wifistack/wifistack/internal/printable"
)

// value says how one type of value is read, written and described.
type value[V any] struct {
	schema schema
	read   func(*node) (V, *Error)
	// write returns YAML. Text that starts with a line break is a block, to be indented.
	write func(V) string
}

// keyword builds a value from a parser of short text, which gets it trimmed and in lower case.
func keyword[V any](s schema, expected string, parse func(string) (V, bool), write func(V) string) value[V] {
	s.summary = expected
	return value[V]{s, func(n *node) (V, *Error) {
		v, ok := parse(strings.ToLower(strings.TrimSpace(n.text)))
		if n.shape != scalar || !ok {
			return v, n.expected(expected)
		}
		return v, nil
	}, write}
}

// text is the user's own, exactly as typed.
func text[V ~string]() value[V] {
	// A validator sees `ssid: 1234` as a number, and must not object.
	return value[V]{schema{Type: []string{"string", "number", "boolean"}, summary: "text"}, func(n *node) (V, *Error) {
		switch {
		case n.shape != scalar:
			return "", n.errorf(`expected text, found %s: put text that is empty or starts with punctuation in "quotes"`, n.shape)
		case n.doubt != "":
			return "", n.errorf("%s", n.doubt)
		}
		return V(n.text), nil
	}, func(v V) string { return quoteIfNeeded(string(v)) }}
}

func choice[V ~string](choices []V) value[V] {
	var s schema
	for _, c := range choices {
		s.Enum = append(s.Enum, literal(strconv.Quote(string(c))))
		if _, isNumber := parseNumber(string(c), ""); isNumber {
			s.Enum = append(s.Enum, literal(c))
		}
	}
	return keyword(s, printable.Alternatives(choices), func(word string) (V, bool) {
		if n, isNumber := parseNumber(word, ""); isNumber {
			word = formatNumber(n)
		}
		return V(word), slices.Contains(choices, V(word))
	}, text[V]().write)
}

func boolean() value[bool] {
	return keyword(schema{Type: []string{"boolean"}}, "true or false", func(word string) (bool, bool) {
		yes := word == "true" || word == "yes" || word == "on" || word == "1"
		return yes, yes || word == "false" || word == "no" || word == "off" || word == "0"
	}, strconv.FormatBool)
}

// negated is for a key that is true by default, whose field in Go is the opposite.
func negated() value[bool] {
	return convert(boolean(), func(b bool) bool { return !b }, func(b bool) bool { return !b })
}

func optional[V any](v value[V]) value[*V] {
	return convert(v, func(v V) *V { return &v }, func(p *V) V { return *p })
}

func convert[A, B any](v value[A], to func(A) B, from func(B) A) value[B] {
	return value[B]{v.schema, func(n *node) (B, *Error) {
		a, err := v.read(n)
		return to(a), err
	}, func(b B) string { return v.write(from(b)) }}
}

// parseNumber reads a decimal number, which its unit may follow.
func parseNumber(word, unit string) (float64, bool) {
	word = strings.Replace(strings.TrimSpace(strings.TrimSuffix(word, unit)), "−", "-", 1)
	n, err := strconv.ParseFloat(word, 64)
	return n, err == nil && strings.Trim(word, "+-.e0123456789") == "" && !strings.Contains(word, "x")
}

func formatNumber(n float64) string { return strconv.FormatFloat(n, 'f', -1, 64) }

type integral interface {
	~int | ~uint8 | ~uint16 | ~uint32
}

func formatInteger[V integral](v V) string { return strconv.Itoa(int(v)) }

func integer[V integral](lowest, highest int, unit string) value[V] {
	expected := strings.TrimSpace(fmt.Sprintf("a whole number from %d to %d %s", lowest, highest, unit))
	s := schema{Type: []string{"integer"}}.within(float64(lowest), float64(highest))
	return keyword(s, expected, func(word string) (V, bool) {
		n, ok := parseNumber(word, strings.ToLower(unit))
		return V(n), ok && n == math.Trunc(n) && n >= float64(lowest) && n <= float64(highest)
	}, formatInteger)
}

const lowestFreq, highestFreq = float64(spectrum.Lowest), float64(spectrum.Highest)

// frequency also takes GHz, which no one could mistake for MHz.
func frequency() value[dot11.Freq] {
	s := schema{Type: []string{"number"}, Enum: numbers(usableFrequencies())}
	return keyword(s, "MHz, like 2437", func(word string) (dot11.Freq, bool) {
		n, ok := parseNumber(strings.TrimSuffix(strings.Replace(word, ",", ".", 1), "ghz"), "mhz")
		if n < 10 {
			n = math.Round(n*1e6) / 1e3
		}
		return dot11.Freq(n), ok && n == math.Trunc(n) && n >= lowestFreq && n <= highestFreq
	}, formatInteger)
}

func position() value[Position] {
	const expected = "[x, y] in metres"
	coordinate := schema{Type: []string{"number"}}.within(-maxDistance, maxDistance)
	s := schema{Type: []string{"array"}, Items: &coordinate, MinItems: 2, MaxItems: 2, summary: expected}
	metres := number("m", "metres, like 2.5")
	return value[Position]{s, func(n *node) (p Position, err *Error) {
		if n.shape != list {
			return p, n.expected(expected)
		}
		if len(n.items) != 2 {
			return p, n.errorf("expected two numbers, like [1.5, 0], found %d", len(n.items))
		}
		p.X, err = metres.read(n.items[0])
		if err == nil {
			p.Y, err = metres.read(n.items[1])
		}
		return p, err
	}, func(p Position) string { return "[" + formatNumber(p.X) + ", " + formatNumber(p.Y) + "]" }}
}

func duration() value[time.Duration] {
	s := schema{Type: []string{"string"}, Pattern: `^([0-9]*\.?[0-9]+ ?(ns|us|µs|ms|s|m|h) ?)+$`}
	return keyword(s, "a time with its unit, like 500ms, 10s or 1h30m", func(word string) (time.Duration, bool) {
		d, err := time.ParseDuration(strings.ReplaceAll(word, " ", ""))
		return d, err == nil && d >= 0
	}, time.Duration.String)
}

func address() value[dot11.MAC] {
	s := schema{Type: []string{"string"}, Pattern: `^[0-9A-Fa-f][02468ACEace]([:-][0-9A-Fa-f]{2}){5}$`}
	s.Not = &schema{Pattern: `^[0:-]*$`}
	return keyword(s, "an address like 02:00:00:01:00:01", func(word string) (dot11.MAC, bool) {
		mac, err := dot11.ParseMAC(strings.ReplaceAll(word, "-", ":"))
		return mac, err == nil && !mac.IsZero()
	}, func(mac dot11.MAC) string { return strconv.Quote(mac.String()) })
}

func country() value[dot11.Country] {
	s := schema{Pattern: countryPattern()}
	return keyword(s, "a two-letter code, like DE", func(word string) (dot11.Country, bool) {
		return dot11.Country(strings.ToUpper(word)), len(word) == 2
	}, text[dot11.Country]().write)
}

// hexBytes allows spaces, colons and line breaks between the bytes.
func hexBytes() value[[]byte] {
	s := schema{Type: []string{"string", "number"}, Pattern: `^(0x)?[0-9A-Fa-f:\s]*$`}
	return keyword(s, "pairs of hex digits", func(word string) ([]byte, bool) {
		var all []byte
		for group := range strings.FieldsSeq(strings.ReplaceAll(strings.TrimPrefix(word, "0x"), ":", " ")) {
			var err error
			all, err = hex.AppendDecode(all, []byte(group))
			if err != nil {
				return nil, false
			}
		}
		return all, true
	}, func(b []byte) string { return `"` + hex.EncodeToString(b) + `"` })
}

// bits is a 16-bit field, in hex or decimal.
func bits() value[uint16] {
	s := schema{Type: []string{"integer", "string"}, Pattern: `^(0x[0-9A-Fa-f]{1,4}|[0-9]+)$`}.within(0, math.MaxUint16)
	return keyword(s, "16 bits, like 0x0411", func(word string) (uint16, bool) {
		digits, isHex := strings.CutPrefix(word, "0x")
		base := 10
		if isHex {
			base = 16
		}
		n, err := strconv.ParseUint(digits, base, 16)
		// 0411 could be hex, octal or decimal.
		return uint16(n), err == nil && (isHex || digits[0] != '0')
	}, func(n uint16) string { return fmt.Sprintf("0x%04x", n) })
}
