package inet

import (
	"net/netip"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/sim"
)

// Solicits says how a known neighbour is asked whether it is still there: first at its own hardware address, and
// then by broadcast. Linux calls the three ucast_solicit, mcast_resolicit and retrans_time_ms.
type Solicits struct {
	Unicasts, Broadcasts int
	Interval             time.Duration
}

// NeighbourMonitor hears the results of neighbour unreachability detection on one interface. A stale neighbour
// is still used, and probed meanwhile.
type NeighbourMonitor struct {
	// Solicits applies to the probes that begin from now on.
	Solicits Solicits

	iface *Interface
	owner *sim.Process
	heard func(netip.Addr, dot11.MAC)
}

// MonitorNeighbours has heard called with each neighbour that answers, and with a zero hardware address for each
// that failed to, until the monitor is closed or replaced, or its owner ends. heard must not wait.
func (i *Interface) MonitorNeighbours(
	owner *sim.Process, solicits Solicits, heard func(netip.Addr, dot11.MAC),
) *NeighbourMonitor {
	i.monitor = &NeighbourMonitor{Solicits: solicits, iface: i, owner: owner, heard: heard}
	return i.monitor
}

// Close ends the monitor.
func (m *NeighbourMonitor) Close() {
	if m.iface.monitor == m {
		m.iface.monitor = nil
	}
}

// Probe checks that a neighbour answers. last is where it was last heard, or zero if it never was.
func (m *NeighbourMonitor) Probe(addr netip.Addr, last dot11.MAC) {
	i := m.iface
	if i.monitor != m || !i.addr.Contains(addr) {
		return
	}
	n := i.neighbours[addr]
	if n == nil {
		n = i.addNeighbour(addr)
	}
	n.mac = last
	if last.IsZero() {
		i.resolve(addr, n)
		return
	}
	i.probe(addr, n)
}

// Announce broadcasts a gratuitous ARP reply, from which bridges learn where the interface now is.
func (i *Interface) Announce() {
	if i.addr.IsValid() {
		i.sendARP(arpReply, dot11.Broadcast(), dot11.Broadcast(), i.addr.Addr())
	}
}

func (i *Interface) monitored() bool { return i.monitor != nil && !i.monitor.owner.Exited() }

func (i *Interface) probe(addr netip.Addr, n *neighbour) {
	n.expires = sim.Forever // the probe will refresh or remove the entry
	plan := Solicits{Unicasts: arpTries, Interval: arpInterval}
	if i.monitored() {
		plan = i.monitor.Solicits
	}
	i.solicit(addr, n, plan)
}

func (i *Interface) report(addr netip.Addr, mac dot11.MAC) {
	if i.monitored() {
		i.monitor.heard(addr, mac)
	}
}
