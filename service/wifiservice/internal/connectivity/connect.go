package connectivity

import (
	"slices"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/ring"
	"github.com/wifistack/wifistack/service/wifiservice/internal/blocklist"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
	"github.com/wifistack/wifistack/service/wifiservice/internal/selector"
	"github.com/wifistack/wifistack/statemachine/clientmode"
)

const (
	// With the screen off, there are at most maxAttempts joins and roams within attemptWindow.
	maxAttempts   = 6
	attemptWindow = 4 * time.Minute
	// fastReconnect is how long a selection's candidates are fresh, and how long one that failed is kept away.
	fastReconnect = 10 * time.Second
)

// handleScanResults reports whether a network was selected, even if it is the one in use.
func (m *Manager) handleScanResults(results []wifi.ScanResult, source string) bool {
	m.proc.Trace(traceResults, "%s", m.log.Note("%s results: %d, while %s", source, len(results), m.phase))
	for _, r := range m.Blocklist.TryEnablingBlockedBSSIDs(results) {
		config := m.Networks.SavedNetworkForScanResult(r)
		if config != nil && config.Status.State == network.TemporarilyDisabled {
			m.Networks.UpdateNetworkSelectionStatus(config.ID, network.DisabledNone)
		}
	}
	blocked := m.Blocklist.UpdateAndGetBSSIDBlocklist()
	m.Networks.UpdateUserDisabledList(results)

	link := selector.Link{Phase: m.phase, Status: m.Client.Status()}
	m.candidates = m.selector.CandidatesFromScan(results, blocked, link)
	m.selectedAt = m.proc.Now()
	m.Blocklist.Watchdog.UpdateAvailableNetworks(m.connectable)
	config := m.selector.SelectNetwork(m.candidates)
	if config == nil {
		if m.phase == clientmode.Disconnected {
			m.proc.Trace(traceNoCandidate, "%s", m.log.Note("no candidates"))
		}
		return false
	}
	m.connectToNetwork(config)
	return true
}

// connectable yields the access points that the latest selection could join.
func (m *Manager) connectable(yield func(dot11.MAC, *network.Config) bool) {
	for _, c := range m.candidates {
		config := m.Networks.ConfiguredNetwork(c.Network)
		if c.Nominated && config != nil && !yield(c.BSSID, config) {
			return
		}
	}
}

func (m *Manager) connectToNetwork(config *network.Config) {
	id, bssid := wifi.NoNetwork, dot11.MAC{}
	if status := m.Client.Status(); m.phase == clientmode.Connected {
		id, bssid = status.NetworkID, status.BSSID
	} else if m.phase == clientmode.Transitioning {
		id, bssid = status.Target, status.TargetBSSID
	}
	switch target := config.Status.Candidate.BSSID; {
	case id == config.ID && (bssid == target || !config.Status.SeenInLastSelection):
		m.proc.Trace(traceStay, "%s", m.log.Note("stay on \"%s\" %s", config.SSID, bssid))
	case !config.Status.SeenInLastSelection:
		m.proc.Trace(traceStay, "%s", m.log.Note("\"%s\" has no access point that can be joined", config.SSID))
	case id == config.ID:
		m.triggerRoam(config, bssid, target)
	default:
		m.triggerConnect(config, target)
	}
}

func (m *Manager) triggerRoam(config *network.Config, from, to dot11.MAC) {
	allowed := m.takeAttempt()
	if allowed {
		m.proc.Trace(traceRoam, "%s", m.log.Note("roam to %s from %s in \"%s\"", to, from, config.SSID))
		m.BeginAttempt(config.ID)
		m.Client.StartRoamToNetwork(config.ID, to)
	}
}

func (m *Manager) triggerConnect(config *network.Config, bssid dot11.MAC) {
	allowed := m.takeAttempt()
	if !allowed {
		return
	}
	verb, where := "connect", bssid.String()
	if m.phase == clientmode.Connected {
		verb = "switch"
	}
	if bssid.IsZero() {
		where = "any"
	}
	m.proc.Trace(traceConnect, "%s", m.log.Note("%s to \"%s\" %s", verb, config.SSID, where))
	m.BeginAttempt(config.ID)
	m.Client.StartConnectToNetwork(config.ID, bssid)
}

// takeAttempt counts an attempt against the rate limit, and reports false if that forbids it.
func (m *Manager) takeAttempt() bool {
	now := m.proc.Now()
	if !m.screenOn && m.attempts.Len() == maxAttempts && now-m.attempts.At(0) <= attemptWindow {
		m.proc.Trace(traceRateLimit, "%s",
			m.log.Note("attempt skipped: %d within %s, with the screen off", maxAttempts, attemptWindow))
		return false
	}
	m.attempts.PushLimit(now, maxAttempts)
	return true
}

func (m *Manager) mayAutoJoin(config *network.Config) bool {
	return config != nil && config.AllowAutojoin && config.Status.State == network.Enabled &&
		!m.Networks.IsNetworkTemporarilyDisabledByUser(config.SSID)
}

// retryOnLatestCandidates goes on to the next best after a quick failure, without waiting for a scan.
func (m *Manager) retryOnLatestCandidates(failed clientmode.Attempt) {
	if failed.BSSID.IsZero() || m.proc.Now()-m.selectedAt > fastReconnect {
		m.candidates = nil
		return
	}
	before := len(m.candidates)
	m.candidates = slices.DeleteFunc(m.candidates, func(c selector.Candidate) bool {
		return c.BSSID == failed.BSSID || !m.mayAutoJoin(m.Networks.ConfiguredNetwork(c.Network))
	})
	if len(m.candidates) == before || len(m.candidates) == 0 {
		return
	}
	m.proc.Trace(traceRetry, "%s", m.log.Note("try the next best; candidates left: %d", len(m.candidates)))
	if config := m.selector.SelectNetwork(m.candidates); config != nil {
		m.Blocklist.BlockBSSIDForDuration(failed.BSSID, failed.SSID, fastReconnect, blocklist.FastReconnect, 0)
		m.triggerConnect(config, dot11.MAC{})
	}
}

// PrepareForForcedConnection clears the way for a network that the user or an app has asked for.
func (m *Manager) PrepareForForcedConnection(id wifi.NetworkID) {
	config := m.Networks.ConfiguredNetwork(id)
	if config == nil {
		return
	}
	m.proc.Trace(traceForced, "%s", m.log.Note("\"%s\" is asked for", config.SSID))
	m.attempts = ring.Buffer[time.Duration]{}
	m.Blocklist.ClearBSSIDBlocklistForSSID(config.SSID)
	m.BeginAttempt(id)
}

// SelectCandidateSecurity is [selector.Selector.SelectCandidateSecurity].
func (m *Manager) SelectCandidateSecurity(config *network.Config) (network.SecurityParams, bool) {
	return m.selector.SelectCandidateSecurity(config)
}
