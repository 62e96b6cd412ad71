package configstore

import (
	"cmp"
	"encoding/hex"
	"encoding/xml"
	"slices"
	"strconv"
)

// node is an element: a value, which has a name attribute, or else a section.
type node struct {
	tag      string
	name     string
	attrs    []xml.Attr // apart from the name
	text     string
	children []*node
	line     int
}

// The tags of nodes that are not elements.
const (
	tagComment  = "!--"
	tagRendered = "" // its text is XML already
)

// id is what Android looks a node up by.
func (n *node) id() string { return cmp.Or(n.name, n.tag) }

// child returns the child with that id, or nil. As in Android, the last of several counts.
func (n *node) child(id string) *node {
	if n == nil {
		return nil
	}
	for _, child := range slices.Backward(n.children) {
		if child.id() == id {
			return child
		}
	}
	return nil
}

// all returns the children with that id.
func (n *node) all(id string) (found []*node) {
	if n == nil {
		return nil
	}
	for _, child := range n.children {
		if child.id() == id {
			found = append(found, child)
		}
	}
	return found
}

// take removes the children with that id, and returns them.
func (n *node) take(id string) []*node {
	found := n.all(id)
	n.children = slices.DeleteFunc(n.children, func(child *node) bool { return child.id() == id })
	return found
}

// need returns the section with that tag, which it adds if there is none.
func (n *node) need(tag string) *node {
	if n.child(tag) == nil {
		n.children = append(n.children, section(tag))
	}
	return n.child(tag)
}

// value returns the attribute of that name.
func (n *node) value() string {
	for _, a := range n.attrs {
		if a.Name.Local == "value" {
			return a.Value
		}
	}
	return ""
}

func (n *node) equal(other *node) bool {
	return other != nil && n.tag == other.tag && n.name == other.name && n.text == other.text &&
		slices.Equal(n.attrs, other.attrs) && slices.EqualFunc(n.children, other.children, (*node).equal)
}

// section leaves out the children that are nil.
func section(tag string, children ...*node) *node {
	return &node{tag: tag, children: slices.DeleteFunc(children, func(n *node) bool { return n == nil })}
}

func withAttr(tag, name, attr, value string) *node {
	return &node{tag: tag, name: name, attrs: []xml.Attr{{Name: xml.Name{Local: attr}, Value: value}}}
}

func null(name string) *node { return &node{tag: "null", name: name} }

// text returns a string value, or null for an empty one.
func text(name, value string) *node {
	if value == "" {
		return null(name)
	}
	return &node{tag: "string", name: name, text: value}
}

func boolean(name string, value bool) *node {
	return withAttr("boolean", name, "value", strconv.FormatBool(value))
}

func integer[T ~int | ~int32 | ~uint32 | ~uint8](name string, value T) *node {
	return withAttr("int", name, "value", strconv.Itoa(int(int32(value))))
}

func long(name string, value int64) *node {
	return withAttr("long", name, "value", strconv.FormatInt(value, 10))
}

func byteArray(name, value string) *node {
	n := withAttr("byte-array", name, "num", strconv.Itoa(len(value)))
	n.text = hex.EncodeToString([]byte(value))
	return n
}

func stringArray(name string, values ...string) *node {
	n := withAttr("string-array", name, "num", strconv.Itoa(len(values)))
	for _, value := range values {
		n.children = append(n.children, withAttr("item", "", "value", value))
	}
	return n
}

// String returns the node as FastXmlSerializer writes it: a tag a line, without indentation.
func (n *node) String() string { return string(n.append(make([]byte, 0, n.size()))) }

// size is about the length of the node's XML.
func (n *node) size() int {
	const markup = 16
	size := 2*len(n.tag) + len(n.name) + len(n.text) + markup*(1+len(n.attrs))
	for _, child := range n.children {
		size += child.size()
	}
	return size
}

func (n *node) append(b []byte) []byte {
	switch n.tag {
	case tagRendered:
		return append(b, n.text...)
	case tagComment:
		return append(b, "<!--"+n.text+"-->\n"...)
	}
	b = append(append(b, '<'), n.tag...)
	if n.name != "" {
		b = appendAttr(b, "name", n.name)
	}
	for _, a := range n.attrs {
		b = appendAttr(b, a.Name.Local, a.Value)
	}
	switch {
	case len(n.children) > 0:
		b = append(b, ">\n"...)
		for _, child := range n.children {
			b = child.append(b)
		}
	case n.text != "" || n.tag == "string" || n.tag == "byte-array":
		b = appendEscaped(append(b, '>'), n.text)
	default:
		return append(b, " />\n"...)
	}
	return append(append(append(b, "</"...), n.tag...), ">\n"...)
}

func appendAttr(b []byte, name, value string) []byte {
	b = append(append(append(b, ' '), name...), `="`...)
	return append(appendEscaped(b, value), '"')
}

func appendEscaped(b []byte, s string) []byte {
	for _, c := range []byte(s) {
		switch {
		case c == '"':
			b = append(b, "&quot;"...)
		case c == '&':
			b = append(b, "&amp;"...)
		case c == '<':
			b = append(b, "&lt;"...)
		case c == '>':
			b = append(b, "&gt;"...)
		case c < ' ':
			b = append(b, "&#"+strconv.Itoa(int(c))+";"...)
		default:
			b = append(b, c)
		}
	}
	return b
}
