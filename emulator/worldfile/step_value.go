package worldfile

import (
	"slices"
	"strings"
	"syscall"

	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlnames"
)

const fractionSummary = "a fraction like 0.3, or 30%"

func number(unit, expected string) value[float64] {
	return keyword(schema{Type: []string{"number"}}, expected, func(word string) (float64, bool) { return parseNumber(word, unit) }, formatNumber)
}

func fraction() value[float64] {
	const percentage = `^0*(100(\.0*)?|[0-9]{0,2}\.?|[0-9]{0,2}\.[0-9]+) ?%$`
	s := schema{Type: []string{"number", "string"}, Pattern: percentage}.within(0, 1)
	return keyword(s, fractionSummary, func(word string) (float64, bool) {
		n, ok := parseNumber(word, "%")
		if strings.HasSuffix(word, "%") {
			n /= 100
		}
		return n, ok && n >= 0 && n <= 1
	}, formatNumber)
}

// nonZero is for a field whose zero stands for a default that is far from zero.
func nonZero[V comparable](v value[V]) value[V] {
	v = aboveZero(v)
	read := v.read
	v.read = func(n *node) (V, *Error) {
		got, err := read(n)
		if err == nil && got == *new(V) {
			err = n.expected("more than zero")
		}
		return got, err
	}
	return v
}

func onOff() value[bool] {
	v := boolean()
	v.schema = schema{Enum: []literal{`"on"`, `"off"`, "true", "false"}, summary: "on or off"}
	read := v.read
	v.read = func(n *node) (bool, *Error) {
		if on, err := read(n); err == nil {
			return on, nil
		}
		return false, n.expected("on or off")
	}
	return v
}

func namePair() value[[2]string] {
	const expected = "two names, like [phone, home]"
	name := text[string]()
	s := schema{Type: []string{"array"}, Items: &name.schema, MinItems: 2, MaxItems: 2, summary: expected}
	return value[[2]string]{s, func(n *node) (pair [2]string, err *Error) {
		if len(n.items) != len(pair) {
			return pair, n.errorf("expected %s", expected)
		}
		pair[0], err = name.read(n.items[0])
		if err == nil {
			pair[1], err = name.read(n.items[1])
		}
		return pair, err
	}, func(pair [2]string) string { return "[" + name.write(pair[0]) + ", " + name.write(pair[1]) + "]" }}
}

func points() value[[]Position] {
	v := listOf(position())
	v.schema.Type, v.schema.MinItems = []string{"array"}, 1
	v.schema.summary = "points, like [[30, 0], [30, 20]]"
	read := v.read
	v.read = func(n *node) ([]Position, *Error) {
		if n.shape == scalar || len(n.items) > 0 && n.items[0].shape == scalar {
			return nil, n.errorf("expected a list of %s", v.schema.summary)
		}
		return read(n)
	}
	v.write = func(path []Position) string {
		var all []string
		for _, point := range path {
			all = append(all, position().write(point))
		}
		return "[" + strings.Join(all, ", ") + "]"
	}
	return v
}

func nl80211Command() value[NL80211Command] {
	return keyword(schema{Type: []string{"string"}}, "an nl80211 command, like TRIGGER_SCAN", func(word string) (NL80211Command, bool) {
		i := slices.Index(nlnames.Commands, strings.TrimPrefix(strings.ToUpper(word), "NL80211_CMD_"))
		return NL80211Command(i), i > 0 && word != ""
	}, func(command NL80211Command) string { return nlnames.Command(uint8(command)) })
}

// errno is one of Linux's names, and the host's number for it.
func errno() value[syscall.Errno] {
	name := func(e linux.Errno) string {
		if e == linux.EOPNOTSUPP { // which is also ENOTSUP
			return "EOPNOTSUPP"
		}
		return linux.ErrnoName(e)
	}
	return keyword(schema{Type: []string{"string"}}, "an errno, like EBUSY", func(word string) (syscall.Errno, bool) {
		word = strings.ToUpper(strings.TrimPrefix(word, "-")) // as kernel source writes it
		for e := linux.Errno(1); e <= linux.EHWPOISON && word != ""; e++ {
			if word == name(e) || word == linux.ErrnoName(e) {
				return linux.ToHost(e), true
			}
		}
		return 0, false
	}, func(e syscall.Errno) string { return name(linux.FromHost(e)) })
}
