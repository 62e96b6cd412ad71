package configmanager

import (
	"maps"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
	"github.com/wifistack/wifistack/sim"
)

// LastSelectedNetwork returns the network that a user or an app last asked for, or [wifi.NoNetwork].
func (m *Manager) LastSelectedNetwork() wifi.NetworkID { return m.lastSelected }

// LastSelectedTimeStamp returns when that was, since the world began.
func (m *Manager) LastSelectedTimeStamp() time.Duration { return m.lastSelectedAt }

// ClearLastSelectedNetwork ends the favour that selection shows the last selected network.
func (m *Manager) ClearLastSelectedNetwork() { m.lastSelected, m.lastSelectedAt = wifi.NoNetwork, 0 }

func (m *Manager) setLastSelected(id wifi.NetworkID) {
	m.lastSelected, m.lastSelectedAt = id, m.proc.Now()
}

// SetLegacyUserConnectChoice records that the user prefers a network, heard at rssi, to all that the last
// selection saw.
func (m *Manager) SetLegacyUserConnectChoice(selected *network.Config, rssi dot11.DBm) {
	key := selected.Key()
	passedOver := m.networks.where(func(c *network.Config) bool {
		return c.ID != selected.ID && c.Status.SeenInLastSelection
	})
	if own := m.networks.byID[selected.ID]; own != nil {
		m.setConnectChoice(own, "", 0)
	}
	for _, c := range passedOver {
		m.setConnectChoice(c, key, rssi)
	}
	if len(passedOver) > 0 {
		m.note(traceChoice, "\"%s\" at %d dBm is preferred to %d in range", selected.SSID, rssi, len(passedOver))
	}
	for _, l := range m.listeners {
		l.OnConnectChoiceSet(passedOver, key, rssi)
	}
}

// removeConnectChoiceFromAllNetworks forgets that the user preferred the network with that key.
func (m *Manager) removeConnectChoiceFromAllNetworks(key network.Key) {
	for _, c := range m.networks.inOrder {
		if c.Status.ConnectChoice == key {
			m.setConnectChoice(c, "", 0)
		}
	}
	for _, l := range m.listeners {
		l.OnConnectChoiceRemoved(key)
	}
}

func (m *Manager) setConnectChoice(c *network.Config, key network.Key, rssi dot11.DBm) {
	c.Status.ConnectChoice, c.Status.ConnectChoiceRSSI = key, rssi
	m.saveLater(c)
}

const (
	// blockAfterLeaving is USER_DISCONNECT_NETWORK_BLOCK_EXPIRY_MS.
	blockAfterLeaving = time.Hour
	// longestBlock is config_wifiAllNonCarrierMergedWifiMaxDisableDurationMinutes.
	longestBlock = 8 * time.Hour
)

// userBlock is a name that the user has disconnected from: an entry of MissingCounterTimerLockList.
type userBlock struct {
	since time.Duration
	// absentSince counts only while absent.
	absent      bool
	absentSince time.Duration
}

func (b *userBlock) expired(now time.Duration) bool {
	return now > b.since+longestBlock || b.absent && now > b.absentSince+blockAfterLeaving
}

// UserTemporarilyDisabledNetwork keeps the phone off a name that the user has disconnected from, until it has been
// out of range for an hour, for eight hours at most.
func (m *Manager) UserTemporarilyDisabledNetwork(ssid dot11.SSID, uid sim.UID) {
	m.userDisabled[ssid] = &userBlock{since: m.proc.Now()}
	m.note(traceUserDisabled, "\"%s\" is not joined unasked for up to %s, for uid %d", ssid, longestBlock, uid)
	for _, c := range m.ConfiguredNetworksForSSID(ssid) {
		m.removeConnectChoiceFromAllNetworks(c.Key())
	}
}

// IsNetworkTemporarilyDisabledByUser reports whether the user's disconnection from a name still holds.
func (m *Manager) IsNetworkTemporarilyDisabledByUser(ssid dot11.SSID) bool {
	block := m.userDisabled[ssid]
	return block != nil && !block.expired(m.proc.Now())
}

// UpdateUserDisabledList takes the results of each scan, to see which of those names are out of range.
func (m *Manager) UpdateUserDisabledList(results []wifi.ScanResult) {
	now := m.proc.Now()
	maps.DeleteFunc(m.userDisabled, func(_ dot11.SSID, block *userBlock) bool { return block.expired(now) })
	for _, block := range m.userDisabled {
		if !block.absent {
			block.absent, block.absentSince = true, now
		}
	}
	for i := range results {
		if block := m.userDisabled[results[i].SSID]; block != nil {
			block.absent = false
		}
	}
}

// userEnabledNetwork ends the user's disconnection from a network's name, and unblocks its access points.
func (m *Manager) userEnabledNetwork(id wifi.NetworkID) {
	if c := m.networks.byID[id]; c != nil {
		delete(m.userDisabled, c.SSID)
		m.blocklist.ClearBSSIDBlocklistForSSID(c.SSID)
	}
}

// ClearUserTemporarilyDisabledList ends all of the user's disconnections.
func (m *Manager) ClearUserTemporarilyDisabledList() { clear(m.userDisabled) }
