package power

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/trace"
)

// OpenUevents returns a socket on which p receives one datagram for each uevent.
// A listener that does not read loses events.
func (s *Supplies) OpenUevents(p *sim.Process) (*sim.Socket, error) {
	ours, theirs, err := s.kernel.SocketPairInMemory(p, "uevent")
	if err != nil {
		return nil, fmt.Errorf("open a uevent socket: %w", err)
	}
	s.listeners = append(s.listeners, ours)
	p.OnExit(func() { s.forget(ours) })
	return theirs, nil
}

func (s *Supplies) forget(listener *sim.Socket) {
	listener.Close()
	s.listeners = slices.DeleteFunc(slices.Clone(s.listeners), func(other *sim.Socket) bool { return other == listener })
}

// changed is power_supply_changed: it sends all of the supply's figures to every listener.
func (s *Supplies) changed(supply string) {
	s.sequence++
	if len(s.listeners) == 0 {
		return
	}
	path := "/devices/platform/charger/power_supply/" + supply
	event := fmt.Appendf(nil, "change@%s\x00ACTION=change\x00DEVPATH=%[1]s\x00SUBSYSTEM=power_supply\x00POWER_SUPPLY_NAME=%s\x00", path, supply)
	for _, a := range attributes[supply][1:] {
		event = fmt.Appendf(event, "POWER_SUPPLY_%s=%s\x00", strings.ToUpper(a.name), a.show(s))
	}
	event = fmt.Appendf(event, "SEQNUM=%d\x00", s.sequence)

	if supply == batteryName {
		s.kernel.Trace(traceChanged, "battery: %d%%, %s", s.Level(), s.status())
	} else {
		s.kernel.Trace(traceChanged, "%s: online=%t", supply, s.charger == Charger(supply))
	}
	s.kernel.TraceWire(traceUevent, trace.Wire{Protocol: trace.Uevent, Bytes: event}, "change@…/power_supply/%s", supply)
	for _, listener := range s.listeners {
		if err := listener.Send(event, sim.NoWait); err != nil && !errors.Is(err, sim.ErrTimeout) {
			s.forget(listener)
		}
	}
}
