package emulator

import (
	"fmt"
	"math"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/sim/air"
)

func (w *World) newRadio(name string, at worldfile.Position) *air.Radio {
	radio := w.air.NewRadio(name, air.Position(at))
	w.radios[name] = radio
	return radio
}

// Radio returns the Wi-Fi hardware of the phone or router with that name. A radio of a machine from
// [World.AddMachine] goes by any of its interfaces, by the one that it came with, and by MACHINE.phyN.
func (w *World) Radio(name string) (*air.Radio, error) {
	if radio := w.radios[name]; radio != nil {
		return radio, nil
	}
	switch v, found, err := w.machineRadio(name); {
	case err != nil:
		return nil, err
	case found:
		return v.radio, nil
	}
	unknown := unknownName{kind: "phone or access point", name: name}
	for _, phone := range w.phones {
		unknown.known = append(unknown.known, phone.Name())
	}
	for _, router := range w.routers {
		unknown.known = append(unknown.known, router.Name())
	}
	return nil, w.orRadio(unknown)
}

// Move puts a phone, a router or a radio somewhere else.
func (w *World) Move(name string, to worldfile.Position) error {
	radio, err := w.Radio(name)
	if err != nil {
		return err
	}
	if err := checkPosition(to); err != nil {
		return err
	}
	w.endWalk(radio)
	radio.Move(air.Position(to))
	return nil
}

func checkPosition(at worldfile.Position) error {
	if distance := math.Hypot(at.X, at.Y); math.IsNaN(distance) || math.IsInf(distance, 0) {
		return fmt.Errorf("[%v, %v] is not a position; give two numbers, in metres", at.X, at.Y)
	}
	return nil
}

// SetLinkSignal has two devices hear each other at a level, wherever they are.
func (w *World) SetLinkSignal(a, b string, signal dot11.DBm) error {
	if signal < -127 || signal > 0 {
		return fmt.Errorf("a signal of %d dBm is out of range; give -127 to 0", signal)
	}
	return w.link(a, b, func(a, b *air.Radio) { a.SetLinkSignal(b, signal) })
}

// SetLinkLoss has each frame between two devices lost with a probability from 0 to 1.
func (w *World) SetLinkLoss(a, b string, loss float64) error {
	if !(loss >= 0 && loss <= 1) {
		return fmt.Errorf("a loss of %v is out of range; give 0 to 1", loss)
	}
	return w.link(a, b, func(a, b *air.Radio) { a.SetLinkLoss(b, loss) })
}

// ResetLink lets the link between two devices follow their positions again.
func (w *World) ResetLink(a, b string) error { return w.link(a, b, (*air.Radio).ResetLink) }

func (w *World) link(a, b string, change func(a, b *air.Radio)) error {
	first, err := w.Radio(a)
	if err != nil {
		return err
	}
	second, err := w.Radio(b)
	if err != nil {
		return err
	}
	if first == second {
		return fmt.Errorf("a link needs two different devices, not %s twice", a)
	}
	change(first, second)
	return nil
}
