package configmanager

import (
	"math"
	"slices"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
	"github.com/wifistack/wifistack/sim"
)

const (
	// maxRecent is MAX_RECENTLY_CONNECTED_NETWORK.
	maxRecent = 100
	// storedRecent is how many of those the store marks: config_wifiMaxPnoSsidCount.
	storedRecent = 16
)

// UpdateBeforeConnect readies a network that uid has asked to join: it is enabled and, with disableOthers, becomes
// the last selected. As in Android, a caller that may not change the network may still join it.
func (m *Manager) UpdateBeforeConnect(id wifi.NetworkID, uid sim.UID, disableOthers bool) error {
	c, err := m.find(id)
	if err != nil {
		return err
	}
	if c.Stored.Unusable != "" {
		return wifi.Errorf(wifi.Unsupported, "\"%s\" cannot be joined: %s", c.SSID, c.Stored.Unusable)
	}
	if m.checkMayModify(c, uid) == nil {
		err = m.EnableNetwork(id, disableOthers, uid)
		if err != nil {
			return err
		}
		c.LastConnectUID = uid
	} else if disableOthers {
		m.setLastSelected(id)
	}
	m.userEnabledNetwork(id)
	return nil
}

// UpdateNetworkAfterConnect records a join that got its address. With setConnectChoice the user prefers this network,
// heard at rssi, to those that were in range.
func (m *Manager) UpdateNetworkAfterConnect(id wifi.NetworkID, userSelected, setConnectChoice bool, rssi dot11.DBm) {
	c := m.networks.byID[id]
	if c == nil {
		return
	}
	if c.Origin != network.Specifier {
		m.addRecent(c)
	}
	c.LastConnected, c.RebootsSinceLastUse = m.wall(), 0
	c.Associations++
	clear(c.Status.Counts[:])
	c.Status.HasEverConnected, c.Current, c.UserSelected = true, true, userSelected
	m.saveLater(c)
	m.proc.Trace(traceConnected, "\"%s\", network %d", c.SSID, id)
	if setConnectChoice {
		m.UpdateNetworkSelectionStatus(id, network.DisabledNone)
		m.SetLegacyUserConnectChoice(c, rssi)
	}
	m.listeners.changed(c, ChangeConfig)
}

// UpdateNetworkAfterDisconnect records the end of a link.
func (m *Manager) UpdateNetworkAfterDisconnect(id wifi.NetworkID) {
	c := m.networks.byID[id]
	if c == nil {
		return
	}
	wasCurrent := c.Current
	c.LastDisconnected, c.Current, c.UserSelected = m.wall(), false, false
	if keep := c.LastDisconnected.Add(macWaitAfterDisconnect); keep.After(c.MACExpires) {
		c.MACExpires = keep
	}
	if wasCurrent {
		m.listeners.changed(c, ChangeConfig)
	}
}

// ageIndexOfNetwork returns 0 for the network that was joined last, 1 for the one before, and math.MaxInt for one
// that is not among the last hundred: LruConnectionTracker.getAgeIndexOfNetwork.
func (m *Manager) ageIndexOfNetwork(c *network.Config) int {
	if age := slices.Index(m.recent, c.Key()); age >= 0 {
		return age
	}
	return math.MaxInt
}

func (m *Manager) addRecent(c *network.Config) {
	m.dropRecent(c.Key())
	m.recent = slices.Insert(m.recent[:min(len(m.recent), maxRecent-1)], 0, c.Key())
	for age, key := range m.recent {
		if other := m.networks.byKey[key]; other != nil && other.RecentlyConnected != (age < storedRecent) {
			other.RecentlyConnected = age < storedRecent
			m.saveLater(other)
		}
	}
}

func (m *Manager) dropRecent(key network.Key) {
	m.recent = slices.DeleteFunc(m.recent, func(other network.Key) bool { return other == key })
}
