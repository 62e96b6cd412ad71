package statemachine

import (
	"cmp"
	"slices"
	"strings"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
)

// matches reports whether an access point is one of the network's.
func (n *network) matches(r wifi.ScanResult) bool {
	if r.SSID != n.SSID || !n.BSSID.IsZero() && r.BSSID != n.BSSID {
		return false
	}
	psk := func(s dot11.Security) bool { return s == dot11.WPA || s == dot11.WPA2 || s == dot11.WPA2WPA3 }
	sae := func(s dot11.Security) bool { return s == dot11.WPA3 || s == dot11.WPA2WPA3 }
	offered := r.Security()
	switch {
	case checkOffer(r) != nil:
		return false
	case n.Security.IsEnterprise() && offered.IsEnterprise():
		return offered == n.Security || offered == dot11.WPA2WPA3Enterprise || n.Security == dot11.WPA2WPA3Enterprise
	case n.Security == dot11.WPA:
		return strings.Contains(r.Capabilities, "[WPA-") && psk(offered) // a mixed network has it too
	}
	return offered == n.Security || psk(offered) && psk(n.Security) || sae(offered) && sae(n.Security)
}

// checkOffer says why no saved network can be used with an access point.
func checkOffer(r wifi.ScanResult) error {
	offered := r.Security()
	hasCipher := strings.Contains(r.Capabilities, "CCMP") || strings.Contains(r.Capabilities, "TKIP")
	if !hasCipher && offered != dot11.Open && offered != dot11.WEP {
		return wifi.Errorf(wifi.Unsupported, "the access point offers neither CCMP nor TKIP, and GCMP is not supported")
	}
	return wifi.CheckSupported(offered)
}

func (n *network) mayAutoJoin() bool {
	return !n.disabled && !n.paused() && !n.NoAutoJoin && n.SSID != "" && n.checkUsable() == nil
}

func (m *WifiStateMachine) hasCandidate() bool {
	return !m.join.held && slices.ContainsFunc(m.store.networks, (*network).mayAutoJoin)
}

// candidates returns the networks that may be joined unasked, by priority.
func (m *WifiStateMachine) candidates() (candidates []*network) {
	if m.join.held {
		return nil
	}
	for _, n := range m.store.networks {
		if n.mayAutoJoin() {
			candidates = append(candidates, n)
		}
	}
	slices.SortStableFunc(candidates, func(a, b *network) int { return cmp.Compare(b.Priority, a.Priority) })
	return candidates
}

// autoJoin picks among what a scan has just heard, strongest first: the network
// that has failed least, then the highest priority, then the best signal.
func (m *WifiStateMachine) autoJoin(heard []wifi.ScanResult) {
	if m.join.target != nil || m.join.held || len(m.store.networks) == 0 {
		return
	}
	m.refreshNetworks()
	bySSID := map[dot11.SSID][]wifi.ScanResult{}
	for _, r := range heard {
		bySSID[r.SSID] = append(bySSID[r.SSID], r)
	}
	var best *network
	var level dot11.DBm
	for _, n := range m.candidates() {
		heard := bySSID[n.SSID]
		at := slices.IndexFunc(heard, n.matches)
		if at >= 0 && (best == nil ||
			cmp.Or(cmp.Compare(best.misses, n.misses), cmp.Compare(n.Priority, best.Priority),
				cmp.Compare(heard[at].Level, level)) > 0) {
			best, level = n, heard[at].Level
		}
	}
	if best != nil {
		m.proc.Trace(traceAutoJoin, "%s at %d dBm", best.SSID, level)
		m.warn("join a network", m.selectNetwork(best))
	}
}

// joinable returns the network that an app asks for, or why that cannot work.
func (m *WifiStateMachine) joinable(id wifi.NetworkID) (*network, error) {
	n, err := m.store.get(id)
	if err != nil {
		return nil, err
	}
	if err := n.checkUsable(); err != nil {
		return nil, err
	}
	var refusal error
	for _, r := range m.ScanResults() {
		if r.SSID == n.SSID {
			refusal = checkOffer(r)
			if refusal == nil {
				break
			}
		}
	}
	return n, refusal
}

// HiddenNetworks returns the names that a scan must ask for, by priority.
func (m *WifiStateMachine) HiddenNetworks() (ssids []dot11.SSID) {
	networks := slices.Clone(m.store.networks)
	slices.SortStableFunc(networks, func(a, b *network) int { return cmp.Compare(b.Priority, a.Priority) })
	listed := map[dot11.SSID]bool{}
	for _, n := range networks {
		if n.Hidden && !n.disabled && !listed[n.SSID] {
			listed[n.SSID] = true
			ssids = append(ssids, n.SSID)
		}
	}
	return ssids
}
