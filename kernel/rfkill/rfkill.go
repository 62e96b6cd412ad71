// Package rfkill is the kernel's list of radio switches, by which a user turns
// transmitters off, as for a flight. Programs watch and set them through /dev/rfkill.
//
// It models net/rfkill/core.c in Linux 6.1. Every switch here is a wireless
// LAN's, and none has a button that could block it in hardware.
package rfkill

import "slices"

// Index numbers a kernel's switches from 0.
type Index uint32

// Core is one kernel's rfkill. The zero value has no switches.
type Core struct {
	switches []*Switch
	next     Index
	// blockNew is the last order for all switches, which also holds for those to come.
	blockNew bool
	files    []*File
}

// Switch belongs to one radio.
type Switch struct {
	core    *Core
	index   Index
	blocked bool
	radio   Radio
}

// Radio is what a switch turns off.
type Radio interface {
	// Silence stops all that it sends. It must not wait, and the radio must not start again while it is blocked.
	Silence()
}

// Register adds a switch.
func (c *Core) Register(radio Radio) *Switch {
	s := &Switch{core: c, index: c.next, blocked: c.blockNew, radio: radio}
	c.next++
	c.switches = append(c.switches, s)
	s.announce(opAdd)
	return s
}

// Unregister removes the switch.
func (s *Switch) Unregister() {
	s.core.switches = slices.DeleteFunc(s.core.switches, func(other *Switch) bool { return other == s })
	s.announce(opDel)
}

// Index returns the switch's number.
func (s *Switch) Index() Index { return s.index }

// Blocked reports whether the radio must be silent.
func (s *Switch) Blocked() bool { return s.blocked }

// SetBlocked turns the radio off, or allows it again. That alone does not bring it back.
func (s *Switch) SetBlocked(blocked bool) {
	if blocked == s.blocked {
		return
	}
	s.blocked = blocked
	if blocked {
		s.radio.Silence()
	}
	s.announce(opChange)
}

func (s *Switch) announce(op operation) {
	for _, f := range s.core.files {
		f.post(s, op)
	}
}
