package suggestions

import (
	"slices"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/service/wifiservice/internal/configstore"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
)

// match is an access point of a suggestion, and the network that this has become.
type match struct {
	suggestion configstore.Suggestion
	result     wifi.ScanResult
	config     *network.Config
}

// SetUntrustedConnectionAllowed says whether anybody has asked for an untrusted network. At first nobody has.
func (m *Manager) SetUntrustedConnectionAllowed(allowed bool) {
	if allowed != m.untrustedAllowed {
		m.untrustedAllowed = allowed
		m.config.OnChanged()
	}
}

// Name is the nominator's, for selection's log.
func (m *Manager) Name() string { return "NetworkSuggestionNominator" }

// Nominate calls onConnectable for each access point of a suggestion that may be joined unasked. That a saved network
// comes first is the scorer's doing.
func (m *Manager) Nominate(results []wifi.ScanResult, onConnectable func(wifi.ScanResult, *network.Config)) {
	for _, app := range m.apps {
		matches := m.connectable(app, results)
		for _, found := range matches {
			if slices.ContainsFunc(matches, found.outrankedBy) {
				m.passOver(found, "its app prefers another")
				continue
			}
			m.note(traceNominate, "\"%s\" %s of %s", found.result.SSID, found.result.BSSID, app.Package)
			onConnectable(found.result, found.config)
		}
	}
}

func (a match) outrankedBy(b match) bool {
	return a.suggestion.PriorityGroup == b.suggestion.PriorityGroup && priority(a.suggestion) < priority(b.suggestion)
}

// connectable returns an app's suggestions that are in range, and that nothing keeps the phone from joining.
func (m *Manager) connectable(app configstore.App, results []wifi.ScanResult) (matches []match) {
	for _, s := range app.Suggestions {
		for _, r := range results {
			if _, fits := s.Config.BestSecurity(r); !fits || !allowsBSSID(s, r.BSSID) {
				continue
			}
			found := match{suggestion: s, result: r}
			if !app.Approved {
				m.passOver(found, "the user has not approved of its app")
				m.notify(app)
				continue
			}
			found.config = m.enter(app, s)
			if why := m.obstacle(found.config); why != "" {
				m.passOver(found, why)
				continue
			}
			matches = append(matches, found)
		}
	}
	return matches
}

func allowsBSSID(s configstore.Suggestion, bssid dot11.MAC) bool {
	return s.Config.BSSID.IsZero() || s.Config.BSSID == bssid
}

// enter returns a suggestion's network, which it adds or enables if that is due, or nil if it was refused.
func (m *Manager) enter(app configstore.App, s configstore.Suggestion) *network.Config {
	if c := m.held(s); c != nil {
		m.config.Networks.TryEnableNetwork(c.ID)
		return c
	}
	m.hand(app, s)
	return m.held(s)
}

// obstacle says why a network may not be joined unasked, or is empty: isNetworkAvailableToAutoConnect.
func (m *Manager) obstacle(c *network.Config) string {
	switch {
	case c == nil:
		return "WifiConfigManager refused it"
	case c.Status.State != network.Enabled:
		return "disabled, " + c.Status.Reason.String()
	case !c.Trusted && !m.untrustedAllowed:
		return "untrusted, and nobody has asked for such a network"
	case m.config.Networks.IsNetworkTemporarilyDisabledByUser(c.SSID):
		return "the user left it"
	case !c.AllowAutojoin:
		return "auto-join is off"
	}
	return ""
}

func (m *Manager) passOver(found match, why string) {
	m.note(tracePassOver, "\"%s\" %s: %s", found.result.SSID, found.result.BSSID, why)
}
