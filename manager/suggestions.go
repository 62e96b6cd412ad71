package manager

import "github.com/wifistack/wifistack/binder/aidl/wifi"

// AddNetworkSuggestions offers networks, which Android 15 may join once the user has approved of the app. One with
// the SSID, BSSID and security of an earlier one replaces that. A refusal wraps a [wifi.SuggestionStatus].
func (m *Manager) AddNetworkSuggestions(suggestions ...wifi.Suggestion) error {
	m.ctx.Process().Trace(traceAddSuggestions, "%v", suggestions)
	return m.tell(func(s wifi.Proxy) error { return s.AddNetworkSuggestions(suggestions) })
}

// RemoveNetworkSuggestions takes suggestions back, or all of the app's if it is given none. The phone leaves one
// that it is on.
func (m *Manager) RemoveNetworkSuggestions(suggestions ...wifi.Suggestion) error {
	m.ctx.Process().Trace(traceRemoveSuggestions, "%v", suggestions)
	return m.tell(func(s wifi.Proxy) error { return s.RemoveNetworkSuggestions(suggestions) })
}

// NetworkSuggestions returns the app's suggestions.
func (m *Manager) NetworkSuggestions() ([]wifi.Suggestion, error) {
	return ask(m, wifi.Proxy.NetworkSuggestions)
}

// SuggestionApproval returns the user's answer to the app's suggestions.
func (m *Manager) SuggestionApproval() (wifi.Approval, error) {
	return ask(m, wifi.Proxy.SuggestionApproval)
}

// SetSuggestionApproval answers as the user, and needs NETWORK_SETTINGS. A no removes that app's suggestions, and
// refuses further ones.
func (m *Manager) SetSuggestionApproval(pkg string, approved bool) error {
	return m.tell(func(s wifi.Proxy) error { return s.SetSuggestionApproval(pkg, approved) })
}
