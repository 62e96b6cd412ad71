package statemachine

import "github.com/wifistack/wifistack/internal/glance"

// Glance is for onlookers, and sends no message. So it has the networks as the framework last read them.
func (m *WifiStateMachine) Glance() glance.Wifi {
	seen := glance.Wifi{Found: m.ScanResults()}
	for _, n := range m.store.networks {
		seen.Saved = append(seen.Saved, glance.Saved{
			Configuration: m.store.describe(n), Failure: n.lastFailure,
			Joining: n == m.join.target, Linked: n.ID == m.store.current,
		})
	}
	return seen
}

// noteFailure keeps the reason for Glance. n may be nil.
func (m *WifiStateMachine) noteFailure(n *network, cause glance.Cause, detail string) {
	if n != nil {
		n.lastFailure = glance.Failure{Cause: cause, Detail: detail, Time: m.proc.Now()}
	}
}

// noteGivingUp notes the end of an attempt, unless an event has explained it already.
func (m *WifiStateMachine) noteGivingUp() {
	n := m.join.target
	switch {
	case n.lastFailure.Cause != "" && n.lastFailure.Time > m.join.started:
	case m.join.begun:
		m.noteFailure(n, glance.Unfinished, "")
	default:
		m.noteFailure(n, glance.NotFound, "")
	}
}
