package blocklist

import (
	"time"

	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
)

const (
	// ConsecutiveFailureLimit is the run of failures, of whatever kind, that disables a network. Each one after it
	// doubles the time, up to maxDisable.
	ConsecutiveFailureLimit = 5
	maxDisable              = 18 * time.Hour

	permanent time.Duration = -1
)

var networkRules = [network.DisableReasons]struct {
	threshold int
	duration  time.Duration
}{
	network.DisabledAssociationRejection:  {3, 5 * time.Minute},
	network.DisabledAuthenticationFailure: {3, 5 * time.Minute},
	network.DisabledDHCPFailure:           {2, 5 * time.Minute},
	network.DisabledNoInternetTemporary:   {1, 10 * time.Minute},
	network.DisabledNoCredentials:         {3, permanent},
	network.DisabledNoInternetPermanent:   {1, permanent},
	network.DisabledByWifiManager:         {1, permanent},
	network.DisabledByWrongPassword:       {1, permanent},
	network.DisabledNoSubscription:        {1, permanent},
	network.DisabledPrivateEAPError:       {1, permanent},
	network.DisabledNetworkNotFound:       {2, 5 * time.Minute},
	network.DisabledConsecutiveFailures:   {1, 5 * time.Minute},
	network.DisabledTransitionDisable:     {1, permanent},
	network.DisabledUnwantedLowRSSI:       {1, 30 * time.Second},
	network.DisabledRepeatedNUDFailures:   {1, 15 * time.Minute},
}

// UpdateNetworkSelectionStatus counts a failure in config.Status, and disables the network at the reason's
// threshold. [network.DisabledNone] enables it. It reports false if it changed nothing, not even a count.
func (m *Monitor) UpdateNetworkSelectionStatus(config *network.Config, reason network.DisableReason) (changed bool) {
	if reason < 0 || reason >= network.DisableReasons {
		return false
	}
	if reason == network.DisabledNone {
		m.enable(config)
		return true
	}
	rule, status := networkRules[reason], &config.Status
	watched := reason == network.DisabledAssociationRejection || reason == network.DisabledAuthenticationFailure ||
		reason == network.DisabledDHCPFailure
	if watched && m.Watchdog.watchesOnlyNetwork() {
		m.proc.Trace(traceCount, "%s",
			m.log.Note("\"%s\" is all there is, and left to the watchdog: %s", config.SSID, reason))
		return false
	}
	status.Counts[reason]++
	if status.Counts[reason] < rule.threshold {
		m.proc.Trace(traceCount, "%s",
			m.log.Note("\"%s\" failure %d of %d: %s", config.SSID, status.Counts[reason], rule.threshold, reason))
		return true
	}
	m.disable(config, reason)
	return true
}

func (m *Monitor) enable(config *network.Config) {
	status := &config.Status
	if status.State != network.Enabled {
		m.proc.Trace(traceEnable, "%s", m.log.Note("\"%s\" enabled again", config.SSID))
	}
	status.State, status.Reason = network.Enabled, network.DisabledNone
	status.DisabledAt, status.DisabledUntil = 0, 0
	clear(status.Counts[:])
}

func (m *Monitor) disable(config *network.Config, reason network.DisableReason) {
	rule, status := networkRules[reason], &config.Status
	m.disabled[config.SSID] = true
	status.Reason = reason
	if rule.duration == permanent {
		status.State, status.DisabledAt, status.DisabledUntil = network.PermanentlyDisabled, 0, 0
		m.proc.Trace(traceDisable, "%s",
			m.log.Note("\"%s\" disabled for good: %s", config.SSID, reason))
		return
	}
	duration := rule.duration
	for range m.card.LookupNetwork(config.SSID).ConsecutiveFailures - ConsecutiveFailureLimit {
		duration = min(2*duration, maxDisable)
	}
	status.State = network.TemporarilyDisabled
	status.DisabledAt, status.DisabledUntil = m.proc.Now(), m.proc.Now()+duration
	m.proc.Trace(traceDisable, "%s",
		m.log.Note("\"%s\" disabled for %s: %s", config.SSID, duration, reason))
}

// ShouldEnableNetwork reports whether a network was disabled for a time that is now up.
func (m *Monitor) ShouldEnableNetwork(config *network.Config) bool {
	return config.Status.State == network.TemporarilyDisabled && m.proc.Now() >= config.Status.DisabledUntil
}
