package worldfile

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/wifistack/wifistack/internal/printable"
)

// key is one key of the mapping that describes a T. Reading, writing, the JSON
// Schema and the reference page all come from lists of these.
type key[T any] struct {
	name   string
	schema schema
	read   func(*T, *node) *Error
	// write returns "" to leave the key out.
	write    func(*T) string
	required bool
	// constant is the value of a key that can have only one.
	constant string
}

// field is a key for one field of T, which is written unless it is zero.
func field[T, V any](name string, v value[V], at func(*T) *V, doc string) key[T] {
	k := need(name, v, at, doc)
	k.required, k.write = false, func(t *T) string {
		if reflect.ValueOf(at(t)).Elem().IsZero() {
			return ""
		}
		return v.write(*at(t))
	}
	return k
}

// need is a field that must be given, and is always written.
func need[T, V any](name string, v value[V], at func(*T) *V, doc string) key[T] {
	v.schema.Description = doc
	return key[T]{name: name, schema: v.schema, required: true, read: func(t *T, n *node) (err *Error) {
		*at(t), err = v.read(n)
		return err
	}, write: func(t *T) string { return v.write(*at(t)) }}
}

// object is a mapping with the given keys, of which it must have exactly one in oneOf, if any.
func object[T any](what string, oneOf []string, keys ...key[T]) value[T] {
	s := schema{Type: []string{"object"}, Title: what, Properties: map[string]schema{}, AdditionalProperties: new(false)}
	for _, k := range keys {
		s.Properties[k.name], s.keys = k.schema, append(s.keys, k.name)
		if k.required {
			s.Required = append(s.Required, k.name)
		}
	}
	for _, name := range oneOf {
		s.OneOf = append(s.OneOf, schema{Required: []string{name}})
	}
	read := func(n *node) (t T, err *Error) {
		if n.shape != mapping {
			return t, n.misshapen(fmt.Sprintf("%s, with keys like \"%s: ...\"", what, keys[0].name), s)
		}
		for at, e := range n.entries {
			i := slices.Index(s.keys, e.key)
			if i < 0 {
				return t, cmp.Or(strayPiece(n.entries, at), unknownKey(e, what, s.keys))
			}
			if err := keys[i].read(&t, e.value); err != nil {
				return t, err.within(e.key)
			}
		}
		for _, name := range s.Required {
			if n.get(name) == nil {
				return t, n.errorf("%s needs the key %s", what, name)
			}
		}
		if len(oneOf) > 0 {
			_, err = exactlyOne(n, what, oneOf)
		}
		return t, err
	}
	return value[T]{s, read, func(t T) string {
		var block strings.Builder
		for _, k := range keys {
			switch yaml := k.write(&t); {
			case yaml == "":
			case yaml[0] == '\n':
				block.WriteString("\n" + k.name + ":" + indent(yaml))
			default:
				block.WriteString("\n" + k.name + ": " + indent(yaml))
			}
		}
		return block.String()
	}}
}

// exactlyOne returns the index of the one name that is a key of n.
func exactlyOne(n *node, what string, names []string) (int, *Error) {
	found := -1
	for _, e := range n.entries {
		i := slices.Index(names, e.key)
		if i >= 0 && found >= 0 {
			return 0, &Error{Line: e.line, Problem: fmt.Sprintf("%s takes either %s or %s, not both", what, names[found], e.key)}
		}
		found = max(found, i)
	}
	if found < 0 {
		return 0, n.errorf("%s needs the key %s", what, printable.Alternatives(names))
	}
	return found, nil
}

func unknownKey(e entry, what string, names []string) *Error {
	if before, _, found := strings.Cut(e.key, ":"); found && slices.Contains(names, before) {
		return &Error{Line: e.line, Problem: fmt.Sprintf("expected a space after \"%s:\"", before)}
	}
	// What follows the name may be a password that lacks its colon.
	if end := strings.IndexAny(e.key, ":= "); end > 0 && (isSecret(e.key[:end]) || e.value.shape == nothing) {
		e.key = e.key[:end+1] + "..."
	}
	return &Error{Line: e.line, Problem: fmt.Sprintf("unknown key %s in %s: %s", quote(e.key), what, advise(e.key, names))}
}

// advise offers the name that was probably meant, or else all of them.
func advise(typed string, names []string) string {
	if name := nearest(typed, names); distance(typed, name) <= max(2, len(name)/3) {
		return fmt.Sprintf("did you mean %q?", name)
	}
	return "expected " + printable.Alternatives(names)
}

func nearest(typed string, names []string) string {
	typed = typed[:min(len(typed), maxNameLen)]
	return slices.MinFunc(names, func(a, b string) int { return distance(typed, a) - distance(typed, b) })
}

// distance says how far a typed key is from a valid one.
func distance(typed, name string) int {
	switch typed + " " + name {
	case "password passphrase", "psk passphrase", "freq frequency", "rssi signal", "bandwidth width",
		"phones devices", "aps access_points", "username identity", "user identity", "name identity",
		"passphrase password", "method eap", "domain_suffix_match domain":
		return 0
	}
	return levenshtein.ComputeDistance(typed, name)
}

func listOf[T any](item value[T]) value[[]T] {
	s := schema{Type: []string{"array", "null"}, Items: &item.schema, summary: "a list"}
	return value[[]T]{s, func(n *node) ([]T, *Error) {
		if n.shape != list && n.shape != nothing && (n.shape != scalar || n.text != "null" && n.text != "~") {
			return nil, n.misshapen(`a list, each entry starting with "- "`, item.schema)
		}
		items := make([]T, len(n.items))
		for i, source := range n.items {
			var err *Error
			items[i], err = item.read(source)
			if err != nil {
				return nil, err.within(indexPath("", i))
			}
		}
		return items, nil
	}, func(items []T) string {
		if len(items) == 0 {
			return "[]"
		}
		var block strings.Builder
		for _, t := range items {
			yaml := strings.TrimPrefix(item.write(t), "\n")
			if yaml == "" {
				yaml = "{}"
			}
			block.WriteString("\n- " + indent(yaml))
		}
		return block.String()
	}}
}

// inline writes a mapping of single values on one line.
func inline[T any](v value[T]) value[T] {
	write := v.write
	v.write = func(t T) string {
		return "{" + strings.ReplaceAll(strings.TrimPrefix(write(t), "\n"), "\n", ", ") + "}"
	}
	return v
}

// inlineList writes a list on one line.
func inlineList[T any](item value[T]) value[[]T] {
	if item.schema.Properties != nil {
		item = inline(item)
	}
	v := listOf(item)
	v.write = func(items []T) string {
		written := make([]string, len(items))
		for i, t := range items {
			written[i] = item.write(t)
		}
		return "[" + strings.Join(written, ", ") + "]"
	}
	return v
}

func indent(yaml string) string { return strings.ReplaceAll(yaml, "\n", "\n  ") }
