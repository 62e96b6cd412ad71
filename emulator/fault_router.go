package emulator

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/sim/air"
)

// injectAtRouters is Inject for the faults that make an access point misbehave.
func (w *World) injectAtRouters(fault worldfile.Fault) error {
	switch f := fault.(type) {
	case worldfile.SilenceDHCP:
		return w.armRouters(f.AccessPoint, f, f.Rule)
	case worldfile.Reject:
		return w.armRouters(f.AccessPoint, f, f.Rule)
	case worldfile.SilenceRADIUS:
		return w.armRouters(f.AccessPoint, f, f.Rule)
	case worldfile.RefuseDHCP:
		return w.armRouters(f.AccessPoint, f, f.Rule)
	case worldfile.ExhaustDHCP:
		return w.armRouters(f.AccessPoint, f, f.Rule)
	case worldfile.DuplicateAddress:
		return w.armRouters(f.AccessPoint, f, f.Rule)
	case worldfile.SilenceARP:
		return w.armRouters(f.AccessPoint, f, f.Rule)
	}
	return fmt.Errorf("%T is not a fault; pass a value, not a pointer", fault)
}

// armRouters arms a fault on the named access point, or on all of them for "".
func (w *World) armRouters(name string, fault worldfile.Fault, when worldfile.Rule) error {
	if slices.ContainsFunc(w.machines, func(m *Machine) bool { return m.hwsim != nil && m.Name() == name }) {
		return wrongName(name + " runs programs of its own, and this fault needs one of the world's access points")
	}
	if name != "" {
		return w.armOn(name, fault, when)
	}
	w.arm("", fault, when)
	return nil
}

// strikes reports whether a fault of type F has its turn on a machine.
func strikes[F worldfile.Fault](m *Machine) bool {
	_, struck := strike[F](m.world, m.Name(), nil)
	return struck
}

func (m *Machine) dhcpFault() bool      { return strikes[worldfile.SilenceDHCP](m) }
func (m *Machine) nakFault() bool       { return strikes[worldfile.RefuseDHCP](m) }
func (m *Machine) exhaustedFault() bool { return strikes[worldfile.ExhaustDHCP](m) }
func (m *Machine) duplicateFault() bool { return strikes[worldfile.DuplicateAddress](m) }
func (m *Machine) arpFault() bool       { return strikes[worldfile.SilenceARP](m) }
func (m *Machine) radiusFault() bool    { return strikes[worldfile.SilenceRADIUS](m) }

// rejectFault returns the status with which to answer an [air.Auth] or an [air.AssocRequest].
func (m *Machine) rejectFault(request air.Kind) dot11.Status {
	fault, struck := strike(m.world, m.Name(), func(f worldfile.Reject) bool { return f.Frame == request })
	if !struck {
		return dot11.StatusSuccess
	}
	return cmp.Or(fault.Status, dot11.StatusUnspecified)
}
