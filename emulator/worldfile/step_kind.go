package worldfile

import (
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/wifistack/wifistack/internal/printable"
)

// stepKind reads and writes one type of Action. Its write returns "" for the others.
type stepKind struct {
	// name is the key that marks such a step. Where kinds share one, as in
	// "fault: drop" and "fault: kill", its value is the variant.
	name, variant string
	// words are the keys whose values a command line gives in order, without their names.
	words     []string
	isControl bool
	value[Action]
}

func (k stepKind) title() string {
	if k.variant == "" {
		return k.name
	}
	return k.name + ": " + k.variant
}

func kindOf[A Action](doc string, words []string, keys ...key[A]) stepKind {
	kind := stepKind{name: keys[0].name, variant: keys[0].constant, words: words}
	_, kind.isControl = Action(*new(A)).(Control)
	v := object(strconv.Quote(kind.title()), nil, keys...)
	v.schema.Title, v.schema.Description = kind.title(), doc
	kind.value = value[Action]{
		schema: v.schema,
		read:   func(n *node) (Action, *Error) { return v.read(n) },
		write: func(action Action) string {
			if a, ok := action.(A); ok {
				return v.write(a)
			}
			return ""
		},
	}
	return kind
}

// variant is a first key whose value is always word.
func variant[T any](name, word string) key[T] {
	k := need(name, choice([]string{word}), func(*T) *string { return new(word) }, "")
	k.constant = word
	return k
}

func kindNames(kinds []stepKind) []string {
	var names []string
	for _, kind := range kinds {
		names = append(names, kind.name)
	}
	return slices.Compact(names)
}

// findKind returns the kind with that name, and among variants, the one that value names.
func findKind(name string, value *node) (stepKind, *Error) {
	var variants []string
	for _, kind := range stepKinds() {
		if kind.name != name {
			continue
		}
		if kind.variant == "" || strings.EqualFold(kind.variant, strings.TrimSpace(value.text)) {
			return kind, nil
		}
		variants = append(variants, kind.variant)
	}
	return stepKind{}, value.expected(printable.Alternatives(variants)).within(name)
}

func stepValue() value[Step] {
	s := schema{Title: "a step"}
	for _, kind := range stepKinds() {
		s.OneOf = append(s.OneOf, kind.schema)
	}
	return value[Step]{s, readStep, writeStep}
}

var stepNames = sync.OnceValue(func() []string { return kindNames(stepKinds()) })

func readStep(n *node) (Step, *Error) {
	const what = "a step"
	if n.shape != mapping {
		return Step{}, n.expected(`a step, like "wait: 10s"`)
	}
	i, err := exactlyOne(n, what, stepNames())
	if err != nil {
		for _, e := range n.entries {
			if !slices.ContainsFunc(stepKinds(), func(k stepKind) bool { return slices.Contains(k.schema.keys, e.key) }) {
				return Step{}, unknownKey(e, what, stepNames())
			}
		}
		return Step{}, err
	}
	kind, err := findKind(stepNames()[i], n.get(stepNames()[i]))
	if err != nil {
		return Step{}, err
	}
	action, err := kind.read(n)
	return Step{n.line, action}, err
}

func writeStep(step Step) string {
	for _, kind := range stepKinds() {
		if yaml := kind.write(step.Action); yaml != "" {
			return yaml
		}
	}
	return ""
}
