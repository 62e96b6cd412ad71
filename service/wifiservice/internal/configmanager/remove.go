package configmanager

import (
	"cmp"
	"slices"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/service/permission"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
	"github.com/wifistack/wifistack/sim"
)

// maxAppNetworks is config_wifiMaxNumWifiConfigurationsAddedByAllApps. The user's own have no limit.
const maxAppNetworks = 200

// RemoveNetwork forgets a network.
func (m *Manager) RemoveNetwork(id wifi.NetworkID, uid sim.UID) error {
	c, err := m.modifiable(id, uid, traceRemove)
	if err == nil {
		err = m.saveNow(nil, c)
	}
	if err != nil {
		return err
	}
	m.note(traceRemove, "removed \"%s\", network %d, for uid %d", c.SSID, c.ID, uid)
	m.unlink(c)
	m.reportRemoved(c)
	return nil
}

// RemoveAllEphemeralNetworks removes what suggestions and requests have left.
func (m *Manager) RemoveAllEphemeralNetworks() {
	for _, c := range m.networks.where(isEphemeral) {
		_ = m.RemoveNetwork(c.ID, c.CreatorUID) // a listener may have removed it already
	}
}

func (m *Manager) unlink(c *network.Config) {
	m.networks.remove(c)
	delete(m.scans, c.ID)
	if m.lastSelected == c.ID {
		m.ClearLastSelectedNetwork()
	}
	if !isEphemeral(c) {
		m.dropRecent(c.Key())
	}
	m.blocklist.HandleNetworkRemoved(c.SSID)
}

func (m *Manager) reportRemoved(c *network.Config) {
	m.removeKeys(c)
	if c.Origin != network.Suggestion { // which comes back with the next scan
		m.removeConnectChoiceFromAllNetworks(c.Key())
	}
	m.listeners.changed(c, ChangeRemoved)
	for _, l := range m.listeners {
		l.OnNetworkRemoved(c)
	}
}

func addedByApp(c *network.Config) bool {
	return !isEphemeral(c) && c.CreatorUID >= permission.FirstAppUID
}

// excess returns the least useful of the apps' networks, if one more makes them too many:
// WifiConfigManager.removeExcessNetworks.
func (m *Manager) excess(added *network.Config) []*network.Config {
	all := append(m.networks.where(addedByApp), added)
	if len(all) <= maxAppNetworks {
		return nil
	}
	slices.SortStableFunc(all, func(a, b *network.Config) int {
		return cmp.Or(
			compareBool(a.Current, b.Current),
			cmp.Compare(a.DeletionPriority, b.DeletionPriority),
			cmp.Compare(b.RebootsSinceLastUse, a.RebootsSinceLastUse),
			lastUse(a).Compare(lastUse(b)),
			compareBool(a.Passphrase != "" || a.Enterprise != nil, b.Passphrase != "" || b.Enterprise != nil),
			cmp.Compare(a.Associations, b.Associations),
		)
	})
	return all[:len(all)-maxAppNetworks]
}

func lastUse(c *network.Config) time.Time {
	if c.LastConnected.After(c.LastUpdated) {
		return c.LastConnected
	}
	return c.LastUpdated
}

// compareBool puts false first.
func compareBool(a, b bool) int {
	switch {
	case a == b:
		return 0
	case b:
		return -1
	}
	return 1
}
