package netlink

import (
	"bytes"

	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/sim/trace"
)

// Policy says what each attribute must look like, after struct nla_policy. As
// in Linux's liberal parsing, attributes that it does not name are let through.
type Policy map[uint16]Rule

// Rule is the policy of one attribute. A wrong length is ERANGE.
type Rule struct {
	Min, Max int  // bytes of payload; Max 0 means no limit
	Flag     bool // no payload at all
	// Check, if set, judges a payload of the right length.
	Check func(payload []byte) *Error
	// Nested is the policy of the attributes within, and Each the rule for all of them.
	Nested Policy
	Each   *Rule
	// Secret masks the payload in traces.
	Secret bool
}

const failedPolicy = "Attribute failed policy validation"

// Text is the rule for a string of up to maxLen bytes and a NUL.
func Text(maxLen int) Rule {
	return Rule{Check: func(payload []byte) *Error {
		if end := bytes.IndexByte(payload, 0); end < 0 || end > maxLen {
			return &Error{Errno: linux.EINVAL, Message: failedPolicy}
		}
		return nil
	}}
}

// walk visits each attribute that has a rule, with the offset of its header, until visit returns false.
func (r Rule) walk(attrs nlattr.List, base int, visit func(rule Rule, payload []byte, offset int) bool) bool {
	for a := range attrs.All() {
		rule, ok := r.Nested[a.Type]
		if r.Each != nil {
			rule, ok = *r.Each, true
		}
		if !ok {
			continue
		}
		if !visit(rule, a.Data, base+a.Offset) {
			return false
		}
		if (rule.Nested != nil || rule.Each != nil) && !rule.walk(a.Data, base+a.Offset+linux.NLA_HDRLEN, visit) {
			return false
		}
	}
	return true
}

func (p Policy) validate(attrs []byte) (err error) {
	Rule{Nested: p}.walk(attrs, attrsOffset, func(rule Rule, payload []byte, offset int) bool {
		var bad *Error
		if len(payload) < rule.Min || (rule.Max > 0 || rule.Flag) && len(payload) > rule.Max {
			bad = &Error{Errno: linux.ERANGE, Message: failedPolicy}
		} else if rule.Check != nil {
			bad = rule.Check(payload)
		}
		if bad != nil {
			err = &Error{Errno: bad.Errno, Message: bad.Message, offset: offset}
		}
		return bad == nil
	})
	return err
}

// secrets finds the keys among attributes that begin at base.
func (p Policy) secrets(attrs []byte, base int) (spans []trace.Span) {
	Rule{Nested: p}.walk(attrs, base, func(rule Rule, payload []byte, offset int) bool {
		if rule.Secret {
			spans = append(spans, trace.Span{Offset: offset + linux.NLA_HDRLEN, Length: len(payload)})
		}
		return true
	})
	return spans
}
