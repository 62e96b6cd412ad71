package emulator

import (
	"errors"
	"fmt"
	"strings"
)

// ErrNoSuchDevice is wrapped by the error for a name that the world lacks.
var ErrNoSuchDevice = errors.New("no such device")

type named interface{ Name() string }

func find[T named](kind string, among []T, name string) (T, error) {
	var names []string
	for _, candidate := range among {
		if candidate.Name() == name {
			return candidate, nil
		}
		names = append(names, candidate.Name())
	}
	var none T
	return none, unknownName{kind, name, names}
}

// unlessRadio returns the error of a failed search, or a better one if the name is that of a machine's radio.
func (w *World) unlessRadio(err error, name, wanted string) error {
	if err == nil {
		return nil
	}
	if v, found, _ := w.machineRadio(name); found {
		return wrongName(fmt.Sprintf("%s is a radio of %s, and this needs %s; a radio can take "+
			"move, walk, link, deauth, steer, radar, and the faults nl80211, drop, delay, corrupt and driver-hang",
			name, v.machine.Name(), wanted))
	}
	return err
}

// orRadio adds the machines' radios to the error for an unknown name, where one of those would have done.
func (w *World) orRadio(err error) error {
	unknown, isUnknown := errors.AsType[unknownName](err)
	if !isUnknown {
		return err
	}
	all := w.machineRadios()
	if len(all) == 0 {
		return err
	}
	var names []string
	for _, v := range all {
		names = append(names, w.nameOf(v, all))
	}
	kind := "radio" + pick(strings.Contains(unknown.kind, " or "), ", ", " or ") + unknown.kind
	return unknownName{kind, unknown.name, append(names, unknown.known...)}
}

// wrongName is the error for a name that the world has, but not for one device of the kind that is needed.
type wrongName string

func (wrongName) Unwrap() error   { return ErrNoSuchDevice }
func (e wrongName) Error() string { return string(e) }

type unknownName struct {
	kind, name string
	known      []string
}

func (e unknownName) Unwrap() error { return ErrNoSuchDevice }

func (e unknownName) Error() string {
	const shown = 8
	switch {
	case len(e.known) == 0:
		return fmt.Sprintf("the world has no %s", e.kind)
	case len(e.known) > shown:
		return fmt.Sprintf("no %s is named %q; there are %s and %d more", e.kind, e.name, strings.Join(e.known[:shown], ", "), len(e.known)-shown)
	}
	return fmt.Sprintf("no %s is named %q; the world has %s", e.kind, e.name, strings.Join(e.known, ", "))
}
