package monitor

import (
	"time"

	aidl "github.com/wifistack/wifistack/binder/aidl/connectivity"
)

const (
	stallTimeouts = 5
	stallWindow   = 30 * time.Minute
	// meteredPause keeps probes from costing the user much.
	meteredPause = time.Minute
)

// stallDetector is DnsStallDetector.
type stallDetector struct {
	consecutive int
	latest      [stallTimeouts]time.Duration // when the last timeouts were, in rotation
}

// DNSEvent tells of a lookup on the network, by anybody.
func (m *Monitor) DNSEvent(timedOut bool) {
	if !timedOut {
		m.stall.consecutive = 0
		return
	}
	m.stall.latest[m.stall.consecutive%stallTimeouts] = m.proc.Now()
	m.stall.consecutive++
	if m.sm.In(validatedState) {
		m.sm.Send(eventDNSNotification)
	}
}

func (m *Monitor) isDataStall() bool {
	now := m.proc.Now()
	if !m.capabilities.Has(aidl.Internet) || !m.capabilities.Has(aidl.NotMetered) && now-m.lastProbe < meteredPause {
		return false
	}
	oldest := m.stall.latest[m.stall.consecutive%stallTimeouts]
	return m.stall.consecutive >= stallTimeouts && now-oldest < stallWindow
}
