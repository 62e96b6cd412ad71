// Package config reads and writes wpa_supplicant.conf, and holds the settings
// that the control interface changes.
//
// It models wpa_supplicant/config.c and config_file.c in hostap 2.10, and
// accepts what they accept. Every setting that the real daemon knows is checked
// and kept, whether or not ours acts on it: the daemon tells its user of those
// that it does not. Comments are not kept.
//
// It departs from them to lose nothing. A byte-order mark is skipped, and lines
// may end in a carriage return alone. A long line is read whole. A value that
// would be read back differently is written in another form, or refused, as is a
// country that is no code. A file that does not parse is never overwritten.
package config

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Config is the contents of a wpa_supplicant.conf. The zero value is an empty one.
type Config struct {
	// Networks are in the order of the file, which is also that of their ids.
	Networks []*Network

	globals settings
	blocks  []string // cred and blob blocks, as text
}

// Set changes a global setting. value is what follows the = in the file.
func (c *Config) Set(name, value string) error {
	if line := name + "=" + value; !survives(line) || len(line) > maxGlobalLine {
		return fmt.Errorf("%s: the file cannot hold a line break, a #, a final space or so long a value", name)
	}
	return c.set(name, value)
}

func (c *Config) set(name, value string) error {
	f, ok := globalFields.lookup(name)
	if !ok {
		return unknownField("global", name, globalFields)
	}
	value, err := f.canonical(value)
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	c.globals.put(f, name, value)
	return nil
}

// Get returns a global setting, or its default. It reports false for one that
// has neither, or that is not known.
func (c *Config) Get(name string) (value string, ok bool) { return c.globals.get(globalFields, name) }

// Int returns a numeric global setting, or its default.
func (c *Config) Int(name string) int {
	value, _ := c.Get(name)
	n, _ := strconv.Atoi(value)
	return n
}

// Names returns the names of the global settings that would be written, then
// "cred" and "blob" if there are such blocks.
func (c *Config) Names() []string {
	names := c.globals.names()
	for _, kind := range [...]string{"cred", "blob"} {
		if slices.ContainsFunc(c.blocks, func(block string) bool { return strings.HasPrefix(block, kind) }) {
			names = append(names, kind)
		}
	}
	return names
}

// RemoveBlocks removes every cred and blob block.
func (c *Config) RemoveBlocks() { c.blocks = nil }

// AddNetwork appends an enabled network with no settings and the next free id.
func (c *Config) AddNetwork() *Network {
	n := &Network{}
	if len(c.Networks) > 0 {
		n.id = c.Networks[len(c.Networks)-1].id + 1
	}
	c.Networks = append(c.Networks, n)
	return n
}

// Network returns the network with that id, or nil.
func (c *Config) Network(id NetworkID) *Network {
	i, found := slices.BinarySearchFunc(c.Networks, id, func(n *Network, id NetworkID) int {
		return cmp.Compare(n.id, id)
	})
	if !found { // a caller may have put them in another order
		i = slices.IndexFunc(c.Networks, func(n *Network) bool { return n.id == id })
	}
	if i >= 0 {
		return c.Networks[i]
	}
	return nil
}

// RemoveNetwork removes n. The others keep their ids.
func (c *Config) RemoveNetwork(n *Network) {
	if i := slices.Index(c.Networks, n); i >= 0 {
		c.Networks = slices.Delete(c.Networks, i, i+1)
	}
}

// settings are the names and values that differ from their defaults, each value
// in the form in which it is written.
type settings []setting

type setting struct{ name, value string }

func (s settings) index(name string) int {
	return slices.IndexFunc(s, func(e setting) bool { return e.name == name })
}

func (s settings) get(t *table, name string) (string, bool) {
	if i := s.index(name); i >= 0 {
		return s[i].value, true
	}
	f, _ := t.lookup(name)
	value := cmp.Or(f.initial, f.implied)
	return value, value != ""
}

func (s settings) names() (names []string) {
	for _, e := range s {
		if !slices.Contains(names, e.name) {
			names = append(names, e.name)
		}
	}
	return names
}

func (s *settings) put(f field, name, value string) {
	isDefault := value == f.initial && f.kind != bare
	switch i := s.index(name); {
	case isDefault && i >= 0:
		*s = slices.Delete(*s, i, i+1)
	case isDefault:
	case i >= 0 && !f.repeats:
		(*s)[i].value = value
	default:
		*s = append(*s, setting{name, value})
	}
}

// survives reports whether a line, once written, is read back as it is.
func survives(line string) bool {
	content, _ := splitComment(line)
	return content == line && !strings.ContainsAny(line, "\n\r\x00")
}
