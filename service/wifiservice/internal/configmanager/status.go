package configmanager

import (
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/trace"
)

// modifiable returns a network that uid may change. A refusal is recorded at point.
func (m *Manager) modifiable(id wifi.NetworkID, uid sim.UID, point *trace.Point) (*network.Config, error) {
	c, err := m.find(id)
	if err == nil {
		err = m.checkMayModify(c, uid)
	}
	if err != nil {
		m.note(point, "refused: %v", err)
	}
	return c, err
}

// EnableNetwork lets selection choose a network, and forgets its failures. disableOthers disables none, as in
// Android, but makes this the last selected network.
func (m *Manager) EnableNetwork(id wifi.NetworkID, disableOthers bool, uid sim.UID) error {
	c, err := m.modifiable(id, uid, traceEnable)
	if err != nil {
		return err
	}
	// The store holds any other network as one that is enabled at the next boot.
	if c.Status.State == network.PermanentlyDisabled {
		draft := c.Clone()
		enable(draft)
		err = m.saveNow([]*network.Config{draft})
		if err != nil {
			return err
		}
	}
	if disableOthers {
		m.setLastSelected(id)
	}
	m.note(traceEnable, "\"%s\", network %d, for uid %d", c.SSID, id, uid)
	m.blocklist.ClearBSSIDBlocklistForSSID(c.SSID)
	m.UpdateNetworkSelectionStatus(id, network.DisabledNone)
	return nil
}

// enable is for a draft, of which the blocklist should not hear until it is stored.
func enable(c *network.Config) {
	status := &c.Status
	status.State, status.Reason, status.DisabledAt, status.DisabledUntil = network.Enabled, network.DisabledNone, 0, 0
	clear(status.Counts[:])
}

// DisableNetwork keeps a network out of selection until it is enabled.
func (m *Manager) DisableNetwork(id wifi.NetworkID, uid sim.UID) error {
	c, err := m.modifiable(id, uid, traceDisable)
	if err != nil {
		return err
	}
	draft := c.Clone()
	draft.Status.State, draft.Status.Reason = network.PermanentlyDisabled, network.DisabledByWifiManager
	err = m.saveNow([]*network.Config{draft})
	if err != nil {
		return err
	}
	if m.lastSelected == id {
		m.ClearLastSelectedNetwork()
	}
	m.note(traceDisable, "\"%s\", network %d, for uid %d", c.SSID, id, uid)
	m.UpdateNetworkSelectionStatus(id, network.DisabledByWifiManager)
	return nil
}

// AllowAutojoin says whether the phone may join a network unasked. The service checks who is calling.
func (m *Manager) AllowAutojoin(id wifi.NetworkID, allow bool) error {
	c, err := m.find(id)
	if err != nil {
		return err
	}
	draft := c.Clone()
	draft.AllowAutojoin = allow
	if !allow {
		draft.Status.ConnectChoice, draft.Status.ConnectChoiceRSSI = "", 0
	}
	err = m.commit(draft)
	if err != nil {
		return err
	}
	m.note(traceAutojoin, "%t for \"%s\", network %d", allow, c.SSID, id)
	if !allow {
		m.removeConnectChoiceFromAllNetworks(c.Key())
	}
	m.listeners.changed(c, ChangeConfig)
	return nil
}

// UpdateNetworkSelectionStatus counts a failure, which may disable the network, or enables it for DisabledNone.
// It reports false if there is no such network, or the blocklist let the failure pass.
func (m *Manager) UpdateNetworkSelectionStatus(id wifi.NetworkID, reason network.DisableReason) bool {
	c := m.networks.byID[id]
	if c == nil {
		return false
	}
	const auth = network.DisabledAuthenticationFailure
	before := c.Status
	changed := m.blocklist.UpdateNetworkSelectionStatus(c, reason)
	if c.Status.State != before.State || c.Status.Reason != before.Reason {
		m.saveLater(c)
	}
	if c.Status.State == before.State && c.Status.Counts[auth] != before.Counts[auth] {
		m.listeners.changed(c, ChangeConfig)
	}
	was := before.State
	if c.Status.Reason != before.Reason && before.Reason.KeepsLink() && c.Status.State == was {
		was = network.Enabled // the link outlasted the last reason, and may have to end for this one
	}
	m.listeners.statusChanged(c, was)
	return changed
}

// TryEnableNetwork enables a network whose time of being disabled is up, and reports whether it did.
func (m *Manager) TryEnableNetwork(id wifi.NetworkID) bool {
	c := m.networks.byID[id]
	if c == nil || !m.blocklist.ShouldEnableNetwork(c) {
		return false
	}
	return m.UpdateNetworkSelectionStatus(id, network.DisabledNone)
}

// EnableTemporaryDisabledNetworks gives every network and access point another chance, as when Wi-Fi is switched off.
func (m *Manager) EnableTemporaryDisabledNetworks() {
	m.blocklist.ClearBSSIDBlocklist()
	for _, c := range m.networks.where(func(c *network.Config) bool {
		return c.Status.State == network.TemporarilyDisabled
	}) {
		m.UpdateNetworkSelectionStatus(c.ID, network.DisabledNone)
	}
}
