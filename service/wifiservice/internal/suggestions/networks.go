package suggestions

import (
	"slices"

	"github.com/wifistack/wifistack/binder/aidl/activity"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/service/wifiservice/internal/configmanager"
	"github.com/wifistack/wifistack/service/wifiservice/internal/configstore"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
	"github.com/wifistack/wifistack/statemachine/clientmode"
)

// A suggestion becomes one of WifiConfigManager's networks when a scan first finds it. An app's suggestions that
// differ only in their BSSID, or in a security and its upgrade, become the same one.

// standsFor reports whether c is the network that a suggestion has become.
func standsFor(c *network.Config, s configstore.Suggestion) bool {
	return c.Origin == network.Suggestion && c.SSID == s.Config.SSID && c.CreatorName == s.Config.CreatorName &&
		c.Params(s.Config.Security[0].Type) != nil
}

// held returns the network that a suggestion has become, or nil.
func (m *Manager) held(s configstore.Suggestion) *network.Config {
	for _, c := range m.config.Networks.ConfiguredNetworksForSSID(s.Config.SSID) {
		if standsFor(c, s) {
			return c
		}
	}
	return nil
}

// hand gives WifiConfigManager a suggestion, or its new settings.
func (m *Manager) hand(app configstore.App, s configstore.Suggestion) {
	c := s.Config.Clone()
	elsewhere := func(other configstore.Suggestion) bool { return standsFor(c, other) && other.Config.BSSID != c.BSSID }
	if slices.ContainsFunc(app.Suggestions, elsewhere) {
		c.BSSID = dot11.MAC{} // the nominator alone keeps the phone to those that were named
	}
	if old := m.held(s); old != nil {
		c.CreatorUID = old.CreatorUID
	}
	result, err := m.config.Networks.AddOrUpdateNetwork(c, c.CreatorUID)
	if err != nil {
		m.log.Note("Failed to add %s of %s: %v", asGiven(s), app.Package, err)
		return
	}
	if result.CredentialChanged {
		m.config.Networks.UpdateNetworkSelectionStatus(result.ID, network.DisabledNone)
	}
}

// refresh follows updateWifiConfigInWcmIfPresent.
func (m *Manager) refresh(app configstore.App, s configstore.Suggestion) {
	if m.held(s) != nil {
		m.hand(app, s)
	}
}

// withdraw takes away the networks of suggestions that are gone.
func (m *Manager) withdraw(removed []configstore.Suggestion) {
	for _, s := range removed {
		c := m.held(s)
		if c == nil {
			continue
		}
		_ = m.config.Connection.Disconnect(c.ID, "the suggestion was removed") // fails only while Wi-Fi is off
		err := m.config.Networks.RemoveNetwork(c.ID, c.CreatorUID)
		if err != nil {
			m.log.Note("Failed to remove network %d: %v", c.ID, err)
		}
	}
	m.config.OnChanged()
}

// ScanOptimizationNetworks returns the networks of the apps that the user has approved, for scans to look for.
func (m *Manager) ScanOptimizationNetworks() (networks []*network.Config) {
	for _, s := range m.approved() {
		if c := m.held(s); c != nil {
			networks = append(networks, c)
		} else {
			networks = append(networks, s.Config)
		}
	}
	return networks
}

// HiddenNetworks returns the names that an app's scan must ask for: retrieveHiddenNetworkList.
func (m *Manager) HiddenNetworks() (names []dot11.SSID) {
	const limit = 100 // NUMBER_OF_HIDDEN_NETWORK_FOR_ONE_SCAN
	for _, s := range m.approved() {
		if s.Config.Hidden && len(names) < limit && !slices.Contains(names, s.Config.SSID) {
			names = append(names, s.Config.SSID)
		}
	}
	return names
}

func (m *Manager) approved() (list []configstore.Suggestion) {
	for _, app := range m.apps {
		if app.Approved {
			list = append(list, app.Suggestions...)
		}
	}
	return list
}

// AllowAutojoin is the user's say about a network that came from a suggestion, which outlasts the app's updates.
// It also tells WifiConfigManager.
func (m *Manager) AllowAutojoin(c *network.Config, allow bool) error {
	err := m.edit(func(s configstore.Suggestion) bool { return standsFor(c, s) }, func(stored *network.Config) {
		stored.AllowAutojoin = allow
		if !allow {
			stored.Status.ConnectChoice, stored.Status.ConnectChoiceRSSI = "", 0
		}
	})
	if err != nil {
		return wifi.Errorf(wifi.InternalError, "%v", err)
	}
	return m.config.Networks.AllowAutojoin(c.ID, allow)
}

// edit changes the suggestions that are picked, and stores them if there are any.
func (m *Manager) edit(pick func(configstore.Suggestion) bool, change func(*network.Config)) error {
	apps, picked := slices.Clone(m.apps), false
	for i := range apps {
		list := slices.Clone(apps[i].Suggestions)
		for j := range list {
			if pick(list[j]) {
				list[j].Config, picked = list[j].Config.Clone(), true
				change(list[j].Config)
			}
		}
		apps[i].Suggestions = list
	}
	if !picked {
		return nil
	}
	return m.commit(apps)
}

// networkListener keeps what is learnt about a suggestion's network, which itself is never stored.
type networkListener struct {
	configmanager.BaseListener
	m *Manager
}

func (l networkListener) remember(pick func(configstore.Suggestion) bool, change func(*network.Config)) {
	err := l.m.edit(pick, change)
	if err != nil {
		l.m.log.Note("Failed to save to store: %v", err)
	}
}

func (l networkListener) OnConnectChoiceSet(over []*network.Config, choice network.Key, rssi dot11.DBm) {
	l.remember(func(s configstore.Suggestion) bool {
		return s.Config.Status.ConnectChoice != "" && s.Config.Key() == choice
	}, func(c *network.Config) { c.Status.ConnectChoice, c.Status.ConnectChoiceRSSI = "", 0 })
	l.remember(func(s configstore.Suggestion) bool {
		return slices.ContainsFunc(over, func(c *network.Config) bool { return standsFor(c, s) })
	}, func(c *network.Config) { c.Status.ConnectChoice, c.Status.ConnectChoiceRSSI = choice, rssi })
}

func (l networkListener) OnConnectChoiceRemoved(choice network.Key) {
	l.remember(func(s configstore.Suggestion) bool { return s.Config.Status.ConnectChoice == choice },
		func(c *network.Config) { c.Status.ConnectChoice, c.Status.ConnectChoiceRSSI = "", 0 })
}

// OnAttemptEnded tells an app that the phone has joined its suggestion, if it asked for that.
func (m *Manager) OnAttemptEnded(attempt clientmode.Attempt) {
	c := m.config.Networks.ConfiguredNetwork(attempt.Network)
	if attempt.Outcome != clientmode.Success || c == nil || c.Origin != network.Suggestion {
		return
	}
	app, _ := m.app(c.CreatorName)
	for _, s := range app.Suggestions {
		if app.Approved && s.AppInteractionRequired && standsFor(c, s) && allowsBSSID(s, attempt.BSSID) {
			m.sendPostConnection(app, asGiven(s))
		}
	}
}

func (m *Manager) sendPostConnection(app configstore.App, s wifi.Suggestion) {
	if installed := m.config.Permissions.Installed(app.Package); installed != nil {
		app.UID = installed.UID() // which may differ from the one that was stored in an earlier world
	}
	if !m.config.Permissions.CanAccessLocation(app.UID) {
		m.note(tracePostConnection, "withheld: %s needs ACCESS_FINE_LOCATION, and location on", app.Package)
		return
	}
	m.note(tracePostConnection, "%s to %s", s, app.Package)
	intent := activity.Intent{Action: wifi.ActionSuggestionPostConnection, Package: app.Package}
	m.config.Broadcasts.Send(intent.WithParcelable(wifi.ExtraSuggestion, &s), "")
}
