package worldfile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/wifistack/wifistack/internal/printable"
)

// ParseControl reads a control from the words of a command line, such as
// "move phone 30 0" or "link phone home loss=30%". The keys are those of the
// same step in a world file. Names are left for the running world to check.
// Its errors are of type [*Error].
func ParseControl(words []string) (Control, error) {
	control, err := parseControl(words)
	if err != nil {
		err.Line = 0
		err.Key = err.Key[strings.LastIndexByte(err.Key, '.')+1:]
		return nil, err
	}
	return control, nil
}

// ControlUsage returns a line of usage for each control, with what it does below it.
func ControlUsage() string {
	var usage strings.Builder
	for _, kind := range controls() {
		fmt.Fprintf(&usage, "  %s\n      %s\n", kind.usage(), kind.schema.Description)
	}
	return usage.String()
}

func controls() []stepKind {
	return slices.DeleteFunc(slices.Clone(stepKinds()), func(k stepKind) bool { return !k.isControl })
}

func parseControl(words []string) (Control, *Error) {
	kind, words, err := findVerb(words)
	if err != nil {
		return nil, err
	}
	n, err := kind.fromWords(words)
	var action Action
	if err == nil {
		action, err = kind.read(n)
	}
	if err == nil {
		c := newChecker(World{})
		action.check(c, "")
		err = c.err
	}
	if err != nil {
		err.Problem += "; usage: " + kind.usage()
		return nil, err
	}
	control, _ := action.(Control)
	return control, nil
}

// findVerb takes the words that name a kind off the front.
func findVerb(words []string) (stepKind, []string, *Error) {
	verbs := kindNames(controls())
	if len(words) == 0 {
		return stepKind{}, nil, &Error{Problem: "expected a verb: " + printable.Alternatives(verbs)}
	}
	verb, rest := strings.ReplaceAll(strings.ToLower(words[0]), "-", "_"), words[1:]
	if !slices.Contains(verbs, verb) {
		return stepKind{}, nil, &Error{Problem: fmt.Sprintf("unknown verb %s: %s", quote(verb), advise(verb, verbs))}
	}
	if verb == "list" && len(rest) == 0 {
		rest = []string{"all"}
	}
	second := &node{shape: nothing}
	if len(rest) > 0 {
		second = word(rest[0])
	}
	kind, err := findKind(verb, second)
	if kind.variant != "" {
		rest = rest[1:]
	}
	return kind, rest, err
}

// keys returns the mapping that a command line fills: the step, or what it adds.
func (k stepKind) keys() (s schema, isNested bool) {
	if inner := k.schema.Properties[k.name]; inner.Properties != nil {
		return inner, true
	}
	return k.schema, false
}

// fromWords builds the node that the same step would have in a file.
func (k stepKind) fromWords(words []string) (*node, *Error) {
	s, isNested := k.keys()
	n := &node{shape: mapping}
	var unnamed []string
	for _, w := range words {
		name, value, isNamed := strings.Cut(w, "=")
		name = strings.ReplaceAll(strings.TrimPrefix(strings.ToLower(name), "--"), "-", "_")
		switch {
		case !isNamed:
			unnamed = append(unnamed, w)
		case n.get(name) != nil:
			return nil, &Error{Problem: quote(name) + " is given twice"}
		default:
			given, err := named(s.Properties[name], value)
			if err != nil {
				return nil, err.within(name)
			}
			n.entries = append(n.entries, entry{key: name, value: given})
		}
	}
	for _, name := range k.words {
		if len(unnamed) == 0 || n.get(name) != nil {
			continue
		}
		taken := 1
		if s.Properties[name].Items != nil { // a list is always the last
			taken = len(unnamed)
		}
		n.entries = append(n.entries, entry{key: name, value: shaped(s.Properties[name], strings.Join(unnamed[:taken], " "))})
		unnamed = unnamed[taken:]
	}
	switch {
	case len(unnamed) > 0:
		return nil, &Error{Problem: "unexpected " + quote(unnamed[0])}
	case isNested:
		n = &node{shape: mapping, entries: []entry{{key: k.name, value: n}}}
	case n.get(k.name) == nil:
		n.entries = append(n.entries, entry{key: k.name, value: word(k.variant)})
	}
	return n, nil
}

func word(text string) *node { return &node{shape: scalar, text: text} }

// named reads the value of a key=value. One that has keys of its own is YAML, as in a file.
func named(s schema, text string) (*node, *Error) {
	if s.Properties == nil && (s.Items == nil || s.Items.Properties == nil) {
		return shaped(s, text), nil
	}
	root, err := parseYAML("value: " + text)
	if err != nil {
		return nil, err
	}
	return cmp.Or(root.get("value"), root), nil
}

// shaped splits text where a list is wanted. "1 2", "1,2" and "[1, 2]" are the same.
func shaped(s schema, text string) *node {
	if s.Items == nil {
		return word(text)
	}
	flat := &node{shape: list}
	for item := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune(" ,[]", r) }) {
		flat.items = append(flat.items, word(item))
	}
	if s.Items.Items == nil {
		return flat
	}
	nested := &node{shape: list}
	for pair := range slices.Chunk(flat.items, 2) {
		nested.items = append(nested.items, &node{shape: list, items: pair})
	}
	return nested
}

// placeholders stand for values in usage, where the key's name in capitals would mislead.
var placeholders = map[string]string{
	"move": "NAME", "to": "X,Y", "walk": "NAME", "path": "X,Y...", "link": "NAME NAME",
	"enable": "AP", "disable": "AP", "remove": "AP", "access_point": "AP", "radar": "AP|CHANNEL",
	"deauth": "[PHONE]", "plug": "[PHONE]", "unplug": "[PHONE]", "screen": "on|off",
	"approve": "PACKAGE", "decline": "PACKAGE", "airplane": "on|off",
	"steer": "PHONE", "steer to": "AP", "uplink": "AP", "state": "online|portal|offline|no-dns", "sign_in": "[PHONE]",
	"certificates": "DIR", "reject frame": "auth|assoc-request",
}

func (k stepKind) usage() string {
	s, isNested := k.keys()
	parts := []string{k.name}
	if k.variant != "" && k.name != "list" {
		parts = append(parts, k.variant)
	}
	add := func(name, text string) {
		if !isNested && !slices.Contains(s.Required, name) {
			text = "[" + text + "]"
		}
		parts = append(parts, text)
	}
	for _, name := range k.words {
		own := placeholders[cmp.Or(k.variant, k.name)+" "+name]
		add(name, cmp.Or(own, placeholders[name], strings.ToUpper(name)))
	}
	if isNested {
		return strings.Join(append(parts, "[KEY=VALUE...]"), " ")
	}
	for _, name := range s.keys[1:] {
		if !slices.Contains(k.words, name) {
			add(name, name+"=")
		}
	}
	return strings.Join(parts, " ")
}
