package worldfile

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/lexer"
	"github.com/goccy/go-yaml/parser"
	"github.com/goccy/go-yaml/token"

	"github.com/wifistack/wifistack/internal/printable"
)

const (
	quoteIt      = "if this is text, put it in quotes"
	unusedAnchor = "a word that starts with & is an anchor, and nothing refers to this one: " + quoteIt
)

func parseYAML(text string) (*node, *Error) {
	if err := limitText(text); err != nil {
		return nil, err
	}
	tokens, tabErr := tokenize(text)
	if err := cmp.Or(tabErr, limitTokens(tokens)); err != nil {
		return nil, err
	}
	file, err := parser.Parse(tokens, 0, parser.AllowDuplicateMapKey())
	if err != nil {
		return nil, syntaxError(err, text)
	}
	var root *node
	for _, document := range file.Docs {
		if _, isDirective := document.Body.(*ast.DirectiveNode); document.Body == nil || isDirective {
			continue
		}
		t := tree{anchors: map[string]*node{}}
		n, err := t.convert(document.Body, 1)
		if err != nil {
			return nil, err
		}
		if root != nil {
			return nil, n.errorf("a second YAML document starts here: keep one world to a file")
		}
		root = n
	}
	if root == nil {
		return nil, &Error{Line: 1, Problem: "the file is empty: expected keys such as access_points and devices"}
	}
	return root, nil
}

// tokenize hides tabs from the lexer, which drops those in plain text and loses its
// place after one in quotes. A tab is part of a value if its width changes the value.
func tokenize(text string) (token.Tokens, *Error) {
	tokens := lexer.Tokenize(strings.ReplaceAll(text, "\t", " "))
	if !strings.Contains(text, "\t") {
		return tokens, nil
	}
	wider := lexer.Tokenize(strings.ReplaceAll(text, "\t", "  "))
	for i, tk := range tokens[:min(len(tokens), len(wider))] {
		if tk.Type != token.CommentType && tk.Type != token.InvalidType && tk.Value != wider[i].Value {
			return nil, &Error{Line: tk.Position.Line, Problem: `there is a tab inside this text: use a space, or write it as \t in "double quotes"`}
		}
	}
	return tokens, nil
}

func syntaxError(err error, text string) *Error {
	for i, line := range strings.Split(text, "\n") {
		line = strings.TrimSpace(line)
		if strings.HasPrefix(line, "//") || strings.HasPrefix(line, "/*") {
			return &Error{Line: i + 1, Problem: "not valid YAML: start a comment with #"}
		}
	}
	line, message := 1, err.Error()
	if located, ok := errors.AsType[yaml.Error](err); ok && located.GetToken() != nil {
		line, message = located.GetToken().Position.Line, located.GetMessage()
	}
	return &Error{Line: line, Problem: fmt.Sprintf(
		"not valid YAML (%s): check the indentation, and put text that has punctuation in quotes", printable.String(message))}
}

// tree converts the parser's nodes to ours.
type tree struct{ anchors map[string]*node }

func (t tree) convert(source ast.Node, line int) (*node, *Error) {
	if source == nil || source.GetToken().Type == token.ImplicitNullType {
		return &node{shape: nothing, line: line, size: 1}, nil
	}
	n := &node{line: source.GetToken().Position.Line, size: 1}
	switch source := source.(type) {
	case *ast.MappingNode:
		return n, t.convertMapping(n, source)
	case *ast.SequenceNode:
		return n, t.convertList(n, source)
	case *ast.AnchorNode:
		value, err := t.convert(source.Value, n.line)
		if err == nil && value.doubt == "" {
			value.doubt = unusedAnchor // until an alias refers to it
		}
		t.anchors[source.Name.GetToken().Value] = value
		return value, err
	case *ast.AliasNode:
		target := t.anchors[source.Value.GetToken().Value]
		if target == nil {
			return nil, n.errorf("a value that starts with * refers to an anchor, and none above has that name: %s", quoteIt)
		}
		if target.doubt == unusedAnchor {
			target.doubt = ""
		}
		alias := *target
		alias.line = n.line
		return &alias, nil
	case *ast.TagNode:
		if source.Start.Value != "!!str" {
			return nil, n.errorf("a value that starts with ! is a YAML tag, and world files have none: %s", quoteIt)
		}
		return t.convert(source.Value, n.line)
	case *ast.LiteralNode:
		n.shape, n.text = scalar, source.Value.Value
	case ast.ScalarNode:
		n.shape, n.text, n.doubt = scalar, source.GetToken().Value, doubt(source.GetToken())
	default:
		return nil, n.errorf("expected a plain key or value: %s", quoteIt)
	}
	n.size += len(n.text) / bytesPerValue
	return n, nil
}

// doubt spots unquoted text that YAML reads otherwise than a person would.
func doubt(tk *token.Token) string {
	if tk.Type == token.SingleQuoteType || tk.Type == token.DoubleQuoteType {
		return ""
	}
	if next := tk.Next; next != nil && next.Type == token.CommentType && next.Position.Line == tk.Position.Line &&
		next.Value != "" && !strings.ContainsAny(next.Value[:1], " \t#") {
		return "the # here starts a comment: put the whole text in quotes, or a space after the #"
	}
	if strings.IndexAny(tk.Value, "“”„‘’") == 0 {
		return `the text starts with a curly quote, which would be part of it: use straight ones, like "this"`
	}
	return ""
}

func (t tree) convertList(n *node, source *ast.SequenceNode) *Error {
	n.shape = list
	for i, value := range source.Values {
		line := n.line
		if !source.IsFlowStyle && i < len(source.Entries) {
			line = source.Entries[i].Start.Position.Line
		}
		item, err := t.convert(value, line)
		if err != nil {
			return err
		}
		if source.IsFlowStyle && isSplitWord(value) {
			pair := item.entries[0]
			item = &node{shape: scalar, line: item.line, size: 1, text: pair.key + ":" + pair.value.text}
		}
		n.items = append(n.items, item)
		if err := n.grow(item); err != nil {
			return err
		}
	}
	return nil
}

// isSplitWord spots a word with a colon, such as an address. In a list inside braces, the lexer takes it for a
// key with a value, though no space follows the colon.
func isSplitWord(item ast.Node) bool {
	pairs, ok := item.(*ast.MappingNode)
	if !ok || len(pairs.Values) != 1 || pairs.Start.Type == token.MappingStartType || pairs.Values[0].Key.IsMergeKey() {
		return false
	}
	value, ok := pairs.Values[0].Value.(ast.ScalarNode)
	return ok && value.GetToken().Type != token.ImplicitNullType && !strings.HasPrefix(value.GetToken().Origin, " ")
}

func (t tree) convertMapping(n *node, source *ast.MappingNode) *Error {
	n.shape = mapping
	var merged []*node
	for _, pair := range source.Values {
		key, err := t.convert(pair.Key, n.line)
		if err != nil {
			return err
		}
		value, err := t.convert(pair.Value, key.line)
		if err != nil {
			return err
		}
		if err := n.grow(value); err != nil {
			return err
		}
		switch {
		case !pair.Key.IsMergeKey():
			err = n.add(entry{strings.ToLower(key.text), key.line, value})
		case value.shape == list:
			merged = append(merged, value.items...)
		default:
			merged = append(merged, value)
		}
		if err != nil {
			return err
		}
	}
	return n.merge(merged)
}

func (n *node) add(e entry) *Error {
	for _, earlier := range n.entries {
		if earlier.key == e.key {
			return &Error{Line: e.line, Problem: fmt.Sprintf(
				"key %s was already given on line %d: remove one, or start a new entry with \"- \"", quote(e.key), earlier.line)}
		}
	}
	if len(n.entries) == maxKeys {
		return tooManyKeys(e.line)
	}
	n.entries = append(n.entries, e)
	return nil
}

// merge adds what "<<: *anchor" brings in, where n has no such key of its own.
func (n *node) merge(sources []*node) *Error {
	for _, source := range sources {
		if source.shape != mapping {
			return source.expected("an alias of keys with values after <<")
		}
		for _, e := range source.entries {
			if n.get(e.key) != nil {
				continue
			}
			if err := n.add(e); err != nil {
				return err
			}
		}
	}
	return nil
}

func (n *node) grow(child *node) *Error {
	n.size += child.size
	if n.size > maxValues {
		return child.errorf("with its aliases expanded, the file has more than %d values", maxValues)
	}
	return nil
}
