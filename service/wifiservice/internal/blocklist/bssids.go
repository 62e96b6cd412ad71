package blocklist

import (
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/service/wifiservice/internal/scoring"
)

const (
	// baseBlock doubles with each block in a row, streakCap times at most.
	baseBlock = 5 * time.Minute
	streakCap = 7
	// A link that the access point ends counts against it only within abnormalWindow of its start. Such ends are
	// forgiven once abnormalReset has passed between two joins.
	abnormalWindow = 30 * time.Second
	abnormalReset  = 3 * time.Hour
	// unblockGain is the least gain in signal that ends a block, in dB.
	unblockGain = 5
)

// HandleBSSIDConnectionFailure counts a failure, and reports whether the access point is now blocked for it.
func (m *Monitor) HandleBSSIDConnectionFailure(bssid dot11.MAC, ssid dot11.SSID, reason Reason, rssi dot11.DBm) bool {
	if bssid.IsZero() {
		return false
	}
	rule, past := bssidRules[reason], m.historyOf(bssid, ssid)
	if rule.sparesOnlyAP && !m.disabled[ssid] && m.Watchdog.isOnlyAP(bssid) {
		m.proc.Trace(traceFailure, "%s", m.log.Note("%s ignored: %s is the only access point", reason, bssid))
		return false
	}
	if reason == AbnormalDisconnect && (!past.connected || m.proc.Now()-past.connectedAt > abnormalWindow) {
		return false
	}
	s := m.statusOf(bssid, ssid)
	s.failures[reason]++
	if past.streaks[reason] == 0 && s.failures[reason] < rule.threshold {
		m.proc.Trace(traceFailure, "%s",
			m.log.Note("%s %d of %d: %s", reason, s.failures[reason], rule.threshold, bssid))
		return false
	}
	watched := reason == AssociationRejection || reason == AuthenticationFailure || reason == DHCPFailure
	if watched && m.Watchdog.isOnlyAP(bssid) && m.Watchdog.watchesOnlyNetwork() {
		m.proc.Trace(traceFailure, "%s", m.log.Note("%s left to the watchdog: %s is all there is", reason, bssid))
		return false
	}
	m.block(bssid, s, baseBlock<<min(past.streaks[reason], streakCap), reason, rssi)
	past.streaks[reason]++
	return true
}

// BlockBSSIDForDuration blocks an access point at once, unless it is already blocked for longer.
func (m *Monitor) BlockBSSIDForDuration(
	bssid dot11.MAC, ssid dot11.SSID, duration time.Duration, reason Reason, rssi dot11.DBm,
) {
	if bssid.IsZero() {
		return
	}
	if s := m.statusOf(bssid, ssid); !s.blocked || s.until-m.proc.Now() <= duration {
		m.block(bssid, s, duration, reason, rssi)
	}
}

func (m *Monitor) block(bssid dot11.MAC, s *status, duration time.Duration, reason Reason, rssi dot11.DBm) {
	s.blocked, s.reason, s.rssi, s.until = true, reason, rssi, m.proc.Now()+duration
	m.proc.Trace(traceBlock, "%s",
		m.log.Note("%s blocked for %s: %s, \"%s\" at %d dBm", bssid, duration, reason, s.ssid, rssi))
}

// HandleBSSIDConnectionSuccess forgives the failures that an association disproves.
func (m *Monitor) HandleBSSIDConnectionSuccess(bssid dot11.MAC, ssid dot11.SSID) {
	delete(m.disabled, ssid)
	m.forgive(bssid, ssid, APUnableToHandleNewSTA, WrongPassword, EAPFailure, AssociationRejection,
		AssociationTimeout, AuthenticationFailure, NonlocalDisconnectConnecting, NoResponse)
	past := m.historyOf(bssid, ssid)
	if !past.connected || m.proc.Now()-past.connectedAt > abnormalReset {
		m.forgive(bssid, ssid, AbnormalDisconnect)
	}
	past.connected, past.connectedAt = true, m.proc.Now()
}

// HandleDHCPProvisioningSuccess forgives the failures that an address disproves.
func (m *Monitor) HandleDHCPProvisioningSuccess(bssid dot11.MAC, ssid dot11.SSID) {
	m.forgive(bssid, ssid, DHCPFailure)
}

// HandleNetworkValidationSuccess releases an access point that has been seen to reach the internet.
func (m *Monitor) HandleNetworkValidationSuccess(bssid dot11.MAC, ssid dot11.SSID) {
	m.forgive(bssid, ssid, NetworkValidationFailure)
	if s := m.statuses[bssid]; s != nil && s.blocked {
		m.release("it has internet", func(other *status) bool { return other == s })
	}
}

func (m *Monitor) forgive(bssid dot11.MAC, ssid dot11.SSID, disproved ...Reason) {
	for _, reason := range disproved {
		m.historyOf(bssid, ssid).streaks[reason] = 0
		if s := m.statuses[bssid]; s != nil {
			s.failures[reason] = 0
		}
	}
}

// UpdateAndGetBSSIDBlocklist ends the blocks whose time is up, and returns the rest.
func (m *Monitor) UpdateAndGetBSSIDBlocklist() map[dot11.MAC]bool {
	m.release("its time is up", func(s *status) bool { return s.blocked && s.until < m.proc.Now() })
	blocked := map[dot11.MAC]bool{}
	for bssid, s := range m.statuses {
		if s.blocked {
			blocked[bssid] = true
		}
	}
	return blocked
}

// TryEnablingBlockedBSSIDs releases, and returns, the access points whose signal has clearly risen past a
// threshold since they failed.
func (m *Monitor) TryEnablingBlockedBSSIDs(results []wifi.ScanResult) (released []wifi.ScanResult) {
	for _, r := range results {
		s := m.statuses[r.BSSID]
		if s == nil || !s.blocked || !bssidRules[s.reason].lowRSSI || r.Level-s.rssi < unblockGain {
			continue
		}
		crossed := func(threshold dot11.DBm) bool { return s.rssi < threshold && r.Level >= threshold }
		if levels := scoring.At(r.Frequency); crossed(levels.Sufficient) || crossed(levels.Good) {
			m.release("its signal is much better", func(other *status) bool { return other == s })
			released = append(released, r)
		}
	}
	return released
}

// ClearBSSIDBlocklistForSSID releases a network's access points. Their streaks go on.
func (m *Monitor) ClearBSSIDBlocklistForSSID(ssid dot11.SSID) {
	m.release("its network gets a fresh start", func(s *status) bool { return s.ssid == ssid })
}

// ClearBSSIDBlocklist releases every access point. Their streaks go on.
func (m *Monitor) ClearBSSIDBlocklist() {
	m.release("the blocklist is cleared", func(*status) bool { return true })
	clear(m.disabled)
}

// HandleNetworkRemoved releases a network's access points and ends their streaks. It is also for a new password.
func (m *Monitor) HandleNetworkRemoved(ssid dot11.SSID) {
	m.ClearBSSIDBlocklistForSSID(ssid)
	for _, past := range m.histories {
		if past.ssid == ssid {
			clear(past.streaks[:])
		}
	}
}

// release forgets the chosen access points' blocks and failures.
func (m *Monitor) release(why string, chosen func(*status) bool) {
	for _, bssid := range sorted(m.statuses) {
		s := m.statuses[bssid]
		if !chosen(s) {
			continue
		}
		delete(m.statuses, bssid)
		if s.blocked {
			m.proc.Trace(traceUnblock, "%s", m.log.Note("%s unblocked: %s", bssid, why))
		}
	}
}
