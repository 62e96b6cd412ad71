package config

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"math"
	"strings"
)

// The longest lines that the real daemon reads whole.
const (
	maxGlobalLine  = 510
	maxNetworkLine = 1997
)

// maxErrors is how many mistakes are reported before the rest is given up on.
const maxErrors = 20

// LineError is a mistake on one line of a file.
type LineError struct {
	Line int // from 1
	Err  error
}

func (e *LineError) Error() string { return fmt.Sprintf("Line %d: %v", e.Line, e.Err) }

func (e *LineError) Unwrap() error { return e.Err }

// Parse reads the text of a file. Its error joins a [*LineError] for each mistake.
func Parse(data []byte) (*Config, error) {
	if bytes.HasPrefix(data, []byte{0xff, 0xfe}) || bytes.HasPrefix(data, []byte{0xfe, 0xff}) {
		return nil, &LineError{1, errors.New("the file is in UTF-16: save it as UTF-8")}
	}
	p := parser{rest: strings.TrimPrefix(string(data), "\ufeff")}
	if !strings.Contains(strings.TrimSpace(p.rest), "\n") {
		p.rest = strings.ReplaceAll(p.rest, "\r", "\n")
	}
	c := &Config{}
	for p.next() {
		switch {
		case p.line == "network={":
			p.network(c.AddNetwork())
		case p.line == "cred={":
			c.blocks = append(c.blocks, p.cred())
		case strings.HasPrefix(p.line, "blob-base64-"):
			c.blocks = append(c.blocks, p.blob())
		case strings.Contains(p.line, "\r"):
			p.check(errors.New("a carriage return within the line: end every line the same way"))
		default:
			if name, value, ok := p.setting(); ok {
				p.check(c.set(name, value))
			}
		}
	}
	if p.errs != nil {
		return nil, errors.Join(p.errs...)
	}
	return c, nil
}

type parser struct {
	rest          string
	number        int
	line, comment string
	errs          []error
}

// next moves to the next line that says something.
func (p *parser) next() bool {
	for p.rest != "" && len(p.errs) < maxErrors {
		var raw string
		raw, p.rest, _ = strings.Cut(p.rest, "\n")
		raw, _, _ = strings.Cut(raw, "\x00")
		p.number++
		p.line, p.comment = splitComment(raw)
		if p.line != "" {
			return true
		}
	}
	return false
}

// splitComment cuts a line at the first # that is not between a pair of double
// quotes, and trims what comes before.
func splitComment(line string) (content, comment string) {
	for i := 0; i < len(line); i++ {
		switch line[i] {
		case '"':
			i += strings.IndexByte(line[i+1:], '"') + 1
		case '#':
			line, comment = line[:i], line[i+1:]
		}
	}
	return strings.Trim(line, " \t\r"), comment
}

func (p *parser) check(err error) {
	if err != nil {
		p.errs = append(p.errs, &LineError{p.number, err})
	}
}

func (p *parser) setting() (name, value string, ok bool) {
	name, value, ok = strings.Cut(p.line, "=")
	if !ok {
		p.check(errors.New("expected name=value"))
	}
	return name, value, ok
}

// block calls each for every line up to the closing brace.
func (p *parser) block(what string, each func()) {
	start := p.number
	for p.next() {
		if p.line == "}" {
			return
		}
		each()
	}
	p.check(fmt.Errorf("the %s block from line %d has no closing }", what, start))
}

func (p *parser) network(n *Network) {
	var passphrase []byte
	p.block("network", func() {
		name, value, ok := p.setting()
		switch {
		case !ok:
		case strings.HasPrefix(value, `"`) && !strings.Contains(value[1:], `"`):
			p.check(errors.New("expected a closing double quote"))
		default:
			p.check(n.set(name, value, math.MaxInt))
		}
		if digits, noted := strings.CutPrefix(p.comment, passphraseNote); noted && name == "psk" {
			passphrase, _ = hex.DecodeString(strings.TrimSpace(digits))
		}
	})
	if passphrase != nil && bytes.Equal(n.PSK(), derivePSK(string(passphrase), n.ssid)) {
		_ = n.Set("psk", `"`+string(passphrase)+`"`) // if it is no passphrase, the key stays
	}
}

func (p *parser) cred() string {
	var text strings.Builder
	p.block("cred", func() {
		if name, _, ok := p.setting(); ok {
			if _, known := credFields.lookup(name); !known {
				p.check(unknownField("cred", name, credFields))
			}
		}
		text.WriteString("\t" + p.line + "\n")
	})
	return "cred={\n" + text.String() + "}\n"
}

func (p *parser) blob() string {
	header := p.line
	if _, brace, _ := strings.Cut(header, "="); brace != "{" {
		p.check(errors.New("expected blob-base64-NAME={"))
		return ""
	}
	var text strings.Builder
	p.block("blob", func() { text.WriteString(p.line + "\n") })
	if data, err := decodeBlob(text.String()); err != nil || len(data) == 0 {
		p.check(errors.New("the blob is not base64"))
	}
	return header + "\n" + text.String() + "}\n"
}
