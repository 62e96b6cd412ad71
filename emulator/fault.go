package emulator

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/kernel/netlink"
	"github.com/wifistack/wifistack/sim/air"
)

// rule is a fault that waits for its occasion.
type rule struct {
	worldfile.Rule
	fault worldfile.Fault
	// device is where it strikes, or "" for anywhere. A machine's radio is here as MACHINE.phyN.
	device string
	since  time.Duration
	struck int
}

func (r *rule) spent(now time.Duration) bool {
	return r.Times > 0 && r.struck >= r.Times || r.For > 0 && now-r.since >= r.For
}

// Inject makes something go wrong, at once or whenever the fault's rule says.
// Chances are drawn from the world's seed.
func (w *World) Inject(fault worldfile.Fault) error {
	switch f := fault.(type) {
	case worldfile.ClearFaults:
		w.rules = nil
		w.watchFrames()
		return nil
	case worldfile.Kill:
		return w.withMachine(f.Device, func(m *Machine) error { return m.Kill(string(f.Process)) })
	case worldfile.HangDriver:
		return w.hangDriver(f.Device)
	case worldfile.FailNL80211:
		return w.armRequests(f)
	case worldfile.FailDriverLoad:
		return w.armOn(f.Device, f, f.Rule)
	case worldfile.HangCommand:
		return w.withPhone(f.Device, func(p *Phone) { w.arm(p.Name(), f, f.Rule) })
	case worldfile.DropFrames:
		return armFrames(w, &f, &f.Frames, f.Rule)
	case worldfile.DelayFrames:
		return armFrames(w, &f, &f.Frames, f.Rule)
	case worldfile.CorruptFrames:
		return armFrames(w, &f, &f.Frames, f.Rule)
	}
	return w.injectAtRouters(fault)
}

func (w *World) arm(device string, fault worldfile.Fault, when worldfile.Rule) {
	w.rules = slices.DeleteFunc(w.rules, func(r *rule) bool { return r.spent(w.Now()) })
	w.rules = append(w.rules, &rule{Rule: when, fault: fault, device: device, since: w.Now()})
	w.watchFrames()
}

func (w *World) armOn(device string, fault worldfile.Fault, when worldfile.Rule) error {
	return w.withMachine(device, func(m *Machine) error {
		w.arm(m.Name(), fault, when)
		return nil
	})
}

func (w *World) armRequests(fault worldfile.FailNL80211) error {
	switch v, found, err := w.machineRadio(fault.Device); {
	case err != nil:
		return err
	case found:
		w.arm(v.radio.Name(), fault, fault.Rule)
		return nil
	}
	return w.orRadio(w.armOn(fault.Device, fault, fault.Rule))
}

func (w *World) hangDriver(device string) error {
	switch v, found, err := w.machineRadio(device); {
	case err != nil:
		return err
	case found:
		return v.module.Hang()
	}
	return w.orRadio(w.withMachine(device, (*Machine).hangDriver))
}

// armFrames first gives the fault's frames the names that the air knows, so that it follows a radio that is renamed.
func armFrames[F worldfile.Fault](w *World, fault *F, frames *worldfile.Frames, when worldfile.Rule) error {
	for _, name := range []*string{&frames.From, &frames.To} {
		if *name == "" {
			continue
		}
		radio, err := w.Radio(*name)
		if err != nil {
			return err
		}
		*name = radio.Name()
	}
	w.arm(frames.From, *fault, when)
	return nil
}

// strike returns the oldest fault of type F on a device that matches an occasion and whose turn it is.
func strike[F worldfile.Fault](w *World, device string, matches func(F) bool) (fault F, struck bool) {
	for _, r := range w.rules {
		fault, ok := r.fault.(F)
		if !ok || cmp.Or(r.device, device) != device || r.spent(w.Now()) || matches != nil && !matches(fault) {
			continue
		}
		if r.Probability == 0 || w.self.Rand().Float64() < r.Probability {
			r.struck++
			return fault, true
		}
	}
	return fault, false
}

// watchFrames has the air consult the rules only while there are any.
func (w *World) watchFrames() {
	if len(w.rules) > 0 && w.unwatchFrames == nil {
		w.unwatchFrames = w.air.Intercept(w.frameFault)
	} else if len(w.rules) == 0 && w.unwatchFrames != nil {
		w.unwatchFrames()
		w.unwatchFrames = nil
	}
}

func (w *World) frameFault(t air.Transmission) (fate air.Fault) {
	sender := t.Sender.Name()
	chosen := func(f worldfile.Frames) bool {
		return (f.Kind == "" || f.Kind == t.Kind()) && (f.To == "" || t.Receiver != nil && t.Receiver.Name() == f.To)
	}
	_, fate.Drop = strike(w, sender, func(f worldfile.DropFrames) bool { return chosen(f.Frames) })
	if delay, ok := strike(w, sender, func(f worldfile.DelayFrames) bool { return chosen(f.Frames) }); ok {
		fate.Delay = delay.By
	}
	const header = 24
	if _, ok := strike(w, sender, func(f worldfile.CorruptFrames) bool { return len(t.Bytes) > header && chosen(f.Frames) }); ok {
		// The second half of the body is past LLC and fixed fields, so the frame stays of its kind.
		fate.Replace = slices.Clone(t.Bytes)
		tail := fate.Replace[(len(t.Bytes)+header)/2:]
		tail[w.self.Rand().IntN(len(tail))] ^= 1 << w.self.Rand().IntN(8)
	}
	return fate
}

func (m *Machine) requestFault(request *netlink.Request) error {
	if len(m.world.rules) == 0 || request.Family.Name != linux.NL80211_GENL_NAME {
		return nil
	}
	matches := func(f worldfile.FailNL80211) bool { return uint8(f.Command) == request.Command }
	fault, struck := strike(m.world, m.Name(), matches)
	if !struck && len(m.radios) > 0 {
		if r := m.addressee(request); r != nil {
			fault, struck = strike(m.world, r.radio.Name(), matches)
		}
	}
	if !struck {
		return nil
	}
	return linux.FromHost(fault.Errno)
}

func (m *Machine) loadFault() error {
	if strikes[worldfile.FailDriverLoad](m) {
		return fmt.Errorf("injected fault: %w", linux.EIO)
	}
	return nil
}

func (m *Machine) commandFault(command string) bool {
	verb, _, _ := strings.Cut(command, " ")
	_, struck := strike(m.world, m.Name(), func(f worldfile.HangCommand) bool { return cmp.Or(f.Command, verb) == verb })
	return struck
}
