// Package support says what each setting of wpa_supplicant.conf does in our
// daemon. The real daemon's file may hold several hundred, and package config
// takes them all, so this is where a setting is kept from being ignored in silence.
//
// It models nothing in hostap, where a build that lacks a feature mostly refuses its settings.
package support

import (
	"slices"
	"strings"
	"sync"
)

// Class is what the daemon makes of a setting.
type Class uint8

const (
	// Effective is a setting that the daemon acts on.
	Effective Class = iota
	// Partial is one that it obeys, but cannot make full use of.
	Partial
	// OtherKind describes a kind of network that the daemon passes over, saying why.
	OtherKind
	// Inert is one that nothing reads.
	Inert
)

// Rule classifies settings that share a fate.
type Rule struct {
	Class Class
	// Names is separated by spaces. A final * stands for a family of names.
	Names string
	// Why says what is missing, if not every value is met.
	Why string
	// Meets, if set, picks the values that the daemon lives up to. For an inert
	// setting, they describe what it does anyway.
	Meets func(value string) bool
}

// Table holds the rules for the global settings, or for a network's.
type Table struct {
	Rules  []Rule
	byName func() map[string]*Rule
}

func newTable(rules []Rule) Table {
	return Table{Rules: rules, byName: sync.OnceValue(func() map[string]*Rule { return index(rules) })}
}

func index(rules []Rule) map[string]*Rule {
	byName := map[string]*Rule{}
	for n := range rules {
		for name := range strings.FieldsSeq(rules[n].Names) {
			byName[name] = &rules[n]
		}
	}
	return byName
}

// family returns the rule for a name such as wmm_ac_be_aifs.
func (t Table) family(name string) *Rule {
	for end := len(name); end > 0; end-- {
		if rule, ok := t.byName()[name[:end]+"*"]; ok {
			return rule
		}
	}
	return &Rule{Class: Inert, Why: "nothing reads it"}
}

// Shortfall is a setting that does less than it says.
type Shortfall struct {
	Name  string
	Class Class
	Why   string
}

// Check reports how a value, as the file spells it, falls short. The caller knows the default, which never does.
func (t Table) Check(name, value string) (shortfall Shortfall, found bool) {
	rule, ok := t.byName()[name]
	if !ok {
		rule = t.family(name)
	}
	if rule.Meets == nil && rule.Class == Effective || rule.Meets != nil && rule.Meets(value) {
		return Shortfall{}, false
	}
	return Shortfall{Name: name, Class: rule.Class, Why: rule.Why}, true
}

// Refused reports whether a command that asks for it fails. Otherwise it succeeds, with a warning.
func (s Shortfall) Refused() bool { return s.Class == Effective || s.Class == Inert }

// Error names the setting and the cause, but never the value, which may be a secret.
func (s Shortfall) Error() string {
	switch s.Class {
	case Effective:
		return "this value of " + s.Name + " has no effect: " + s.Why
	case Partial:
		return s.Name + " takes effect only in part: " + s.Why
	default:
		return s.Name + " has no effect: " + s.Why
	}
}

func oneOf(values ...string) func(string) bool {
	return func(value string) bool { return slices.Contains(values, value) }
}
