package ipclient

import (
	"fmt"
	"io"
	"net/netip"
	"time"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/kernel/inet"
	"github.com/wifistack/wifistack/sim"
)

const (
	steadySolicits   = 10 // config_nud_steadystate_solicit_num
	postRoamSolicits = 5  // config_nud_postroaming_solicit_num
	resolicits       = 3  // NUD_MCAST_RESOLICIT_NUM
	solicitInterval  = 750 * time.Millisecond
	// probeWindow is how long after a check its outcome is still put down to it.
	probeWindow = (postRoamSolicits+resolicits)*solicitInterval + 500*time.Millisecond
)

// reachabilityMonitor is IpReachabilityMonitor. The kernel does the probing; this reads the results.
type reachabilityMonitor struct {
	proc    *sim.Process
	kernel  *inet.NeighbourMonitor
	lost    func(reason LossReason, why string)
	stopped bool

	gateway netip.Addr
	mac     dot11.MAC // where the gateway last answered
	failed  bool

	// check is the reason for the latest probe. It holds until checkEnds.
	check     LossReason
	checkEnds time.Duration
}

func newReachabilityMonitor(
	p *sim.Process, loop *sim.Loop, iface *inet.Interface, lost func(LossReason, string),
) *reachabilityMonitor {
	m := &reachabilityMonitor{proc: p, lost: lost}
	solicits := inet.Solicits{Unicasts: steadySolicits, Broadcasts: resolicits, Interval: solicitInterval}
	m.kernel = iface.MonitorNeighbours(p, solicits, func(addr netip.Addr, mac dot11.MAC) {
		if addr == m.gateway {
			loop.Post(func() { m.handleNeighbour(mac) })
		}
	})
	return m
}

func (m *reachabilityMonitor) stop() {
	m.stopped = true
	m.kernel.Close()
}

// watch makes gateway the neighbour that matters, and learns its hardware address.
func (m *reachabilityMonitor) watch(gateway netip.Addr) {
	if gateway != m.gateway {
		m.gateway, m.mac, m.failed = gateway, dot11.MAC{}, false
		m.kernel.Probe(gateway, m.mac)
	}
}

func (m *reachabilityMonitor) probeAll(reason LossReason) {
	if !m.gateway.IsValid() {
		return
	}
	m.check, m.checkEnds = reason, m.proc.Now()+probeWindow
	m.kernel.Solicits.Unicasts = postRoamSolicits
	m.proc.Trace(traceProbe, "gateway %v (%s)", m.gateway, reason)
	m.kernel.Probe(m.gateway, m.mac)
}

func (m *reachabilityMonitor) reason() LossReason {
	if m.proc.Now() < m.checkEnds {
		return m.check
	}
	return LossOrganic
}

func (m *reachabilityMonitor) handleNeighbour(mac dot11.MAC) {
	if m.stopped {
		return
	}
	m.failed = mac.IsZero()
	if m.failed {
		m.lost(m.reason(), fmt.Sprintf("gateway %v does not answer", m.gateway))
		return
	}
	old := m.mac
	m.mac = mac
	// Another router with the same IP address is most likely on another network.
	if !old.IsZero() && mac != old && m.reason() == LossRoam {
		m.lost(LossRoam, fmt.Sprintf("gateway %v changed from %v to %v", m.gateway, old, mac))
		return
	}
	m.proc.Trace(traceReachable, "gateway %v at %v", m.gateway, mac)
	m.kernel.Solicits.Unicasts = steadySolicits
}

func (m *reachabilityMonitor) dump(w io.Writer) {
	switch {
	case !m.gateway.IsValid():
	case m.failed:
		fmt.Fprintf(w, " gateway: %v NUD_FAILED\n", m.gateway)
	case m.mac.IsZero():
		fmt.Fprintf(w, " gateway: %v NUD_INCOMPLETE\n", m.gateway)
	default:
		fmt.Fprintf(w, " gateway: %v last heard at %v\n", m.gateway, m.mac)
	}
}
