package configstore

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/wifistack/wifistack/internal/printable"
)

// LineError is damage to a file, which is left as it is.
type LineError struct {
	// Path is the file's on the device.
	Path string
	Line int // from 1
	// Problem never quotes a secret.
	Problem string
}

func (e *LineError) Error() string {
	return fmt.Sprintf("%s:%d: %s; correct that line, or move the file away to start without it",
		e.Path, e.Line, printable.String(e.Problem))
}

// maxDepth is far more than a real store has, and bounds recursion.
const maxDepth = 64

// Android writes control characters as &#1; and so on, which XML forbids. They pass through the decoder as
// code points from here on, which mean nothing.
const firstStandIn = utf8.MaxRune - 255

func hideControls(document string) string {
	if !strings.Contains(document, "&#") {
		return document
	}
	var pairs []string
	for c := range rune(' ') {
		pairs = append(pairs, fmt.Sprintf("&#%d;", c), string(firstStandIn+c))
	}
	return strings.NewReplacer(pairs...).Replace(document)
}

func showControls(s string) string {
	return strings.Map(func(r rune) rune {
		if r >= firstStandIn && r < firstStandIn+' ' {
			return r - firstStandIn
		}
		return r
	}, s)
}

// parser builds a tree from encoding/xml's tokens.
type parser struct {
	open []*node // the first holds the document's top-level nodes
	text []byte  // since the last tag
	// textLine is where the first of it that is not blank stands, or 0.
	textLine int
	divert   diversion
}

// diversion is offered each element once it has ended, with the nodes around it. It reports whether it has taken
// the element, of which only an empty node stays. As a tree, a network takes several times the memory of its text.
type diversion func(around []*node, element *node) (taken bool)

func keepAll([]*node, *node) bool { return false }

// parse returns a node whose children are the elements of a document.
func parse(path, document string) (*node, error) { return parseDiverting(path, document, keepAll) }

func parseDiverting(path, document string, divert diversion) (*node, error) {
	decoder := xml.NewDecoder(strings.NewReader(hideControls(document)))
	// The text is UTF-8 by now, whatever its first line says.
	decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	p := parser{open: []*node{{line: 1}}, divert: divert}
	for {
		line, _ := decoder.InputPos()
		token, err := decoder.RawToken()
		var damage *LineError
		switch {
		case errors.Is(err, io.EOF):
			damage = p.finish(line)
			if damage == nil {
				return p.open[0], nil
			}
		case err != nil:
			line, _ = decoder.InputPos()
			damage = &LineError{Line: line, Problem: explainSyntax(err)}
		default:
			damage = p.add(token, line)
		}
		if damage != nil {
			damage.Path = path
			return nil, damage
		}
	}
}

func explainSyntax(err error) string {
	syntax, ok := errors.AsType[*xml.SyntaxError](err)
	switch {
	case !ok:
		return err.Error()
	case strings.Contains(syntax.Msg, "entity"): // the message would quote part of a passphrase
		return "an & must be written as &amp;"
	case strings.Contains(syntax.Msg, "UTF-8"):
		return "the text is not UTF-8, and must be saved as that"
	case strings.Contains(syntax.Msg, "EOF"):
		return "the file ends in the middle of a tag"
	}
	return "this is not XML: " + syntax.Msg
}

func (p *parser) add(token xml.Token, line int) *LineError {
	parent := p.open[len(p.open)-1]
	switch token := token.(type) {
	case xml.CharData:
		if rest := bytes.TrimLeft(token, " \t\r\n"); len(rest) > 0 && p.textLine == 0 {
			p.textLine = line + bytes.Count(token[:len(token)-len(rest)], []byte("\n"))
		}
		p.text = append(p.text, token...)
	case xml.Comment:
		parent.children = append(parent.children, &node{tag: tagComment, text: string(token), line: line})
	case xml.StartElement:
		return p.start(parent, token, line)
	case xml.EndElement:
		return p.end(parent, fullName(token.Name), line)
	}
	return nil
}

func (p *parser) start(parent *node, token xml.StartElement, line int) *LineError {
	switch {
	case parent.tag == "string": // the tag's name may be part of a passphrase
		return &LineError{Line: parent.line, Problem: "</string> is missing, or a < is not written as &lt;"}
	case p.textLine != 0:
		return p.strayText()
	case len(p.open) > maxDepth:
		return &LineError{Line: line, Problem: "the elements are nested too deeply"}
	}
	n := &node{tag: fullName(token.Name), line: line}
	for _, a := range token.Attr {
		if name, value := fullName(a.Name), showControls(a.Value); name == "name" {
			n.name = value
		} else {
			n.attrs = append(n.attrs, xml.Attr{Name: xml.Name{Local: name}, Value: value})
		}
	}
	parent.children = append(parent.children, n)
	p.open, p.text = append(p.open, n), p.text[:0]
	return nil
}

func (p *parser) end(n *node, tag string, line int) *LineError {
	switch {
	case len(p.open) == 1:
		return &LineError{Line: line, Problem: fmt.Sprintf("</%s> closes nothing", tag)}
	case n.tag != tag:
		return &LineError{Line: line, Problem: fmt.Sprintf("<%s> of line %d is closed by </%s>", n.tag, n.line, tag)}
	case p.textLine != 0 && slices.ContainsFunc(n.children, isElement):
		return p.strayText()
	case p.textLine != 0 || n.tag == "string":
		n.text, n.children = showControls(string(p.text)), nil
	}
	p.open, p.text, p.textLine = p.open[:len(p.open)-1], p.text[:0], 0
	taken := p.divert(p.open[1:], n)
	if taken {
		parent := p.open[len(p.open)-1]
		parent.children[len(parent.children)-1] = &node{tag: tagRendered}
	}
	return nil
}

func (p *parser) finish(line int) *LineError {
	if n := p.open[len(p.open)-1]; len(p.open) > 1 {
		return &LineError{Line: line, Problem: fmt.Sprintf("the file ends inside <%s> of line %d", n.tag, n.line)}
	}
	if p.textLine != 0 {
		return p.strayText()
	}
	return nil
}

func (p *parser) strayText() *LineError {
	return &LineError{Line: p.textLine, Problem: "there is text outside any value"}
}

func isElement(n *node) bool { return n.tag != tagComment }

func fullName(name xml.Name) string {
	if name.Space != "" {
		return name.Space + ":" + name.Local
	}
	return name.Local
}
