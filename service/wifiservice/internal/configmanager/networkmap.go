package configmanager

import (
	"cmp"
	"slices"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
)

// networkMap finds networks without a search: ConfigurationMap. Its slices are in the order of the ids.
type networkMap struct {
	inOrder []*network.Config
	byID    map[wifi.NetworkID]*network.Config
	byKey   map[network.Key]*network.Config
	bySSID  map[dot11.SSID][]*network.Config
}

func newNetworkMap(configs []*network.Config) networkMap {
	m := networkMap{
		byID:   map[wifi.NetworkID]*network.Config{},
		byKey:  map[network.Key]*network.Config{},
		bySSID: map[dot11.SSID][]*network.Config{},
	}
	for _, c := range configs {
		m.put(c)
	}
	return m
}

// put adds a network, or copies it over the one with its id. It returns the one in the map.
func (m *networkMap) put(c *network.Config) *network.Config {
	if old := m.byID[c.ID]; old != nil {
		m.remove(old)
		*old = *c
		c = old
	}
	m.byID[c.ID], m.byKey[c.Key()] = c, c
	m.inOrder, m.bySSID[c.SSID] = with(m.inOrder, c), with(m.bySSID[c.SSID], c)
	return c
}

func (m *networkMap) remove(c *network.Config) {
	delete(m.byID, c.ID)
	delete(m.byKey, c.Key())
	m.inOrder, m.bySSID[c.SSID] = without(m.inOrder, c), without(m.bySSID[c.SSID], c)
	if len(m.bySSID[c.SSID]) == 0 {
		delete(m.bySSID, c.SSID)
	}
}

// match returns the network that c describes, or nil. WPA2 and WPA3 are one network, and so are open and OWE:
// WifiConfigManager.getInternalConfiguredNetworkByUpgradableType.
func (m *networkMap) match(c *network.Config) *network.Config {
	if same := m.byKey[c.Key()]; same != nil {
		return same
	}
	other := *c
	sibling, _ := network.Sibling(c.Security[0].Type)
	other.Security = []network.SecurityParams{{Type: sibling}}
	return m.byKey[other.Key()]
}

func (m *networkMap) where(wanted func(*network.Config) bool) (found []*network.Config) {
	for _, c := range m.inOrder {
		if wanted(c) {
			found = append(found, c)
		}
	}
	return found
}

func position(list []*network.Config, c *network.Config) int {
	at, _ := slices.BinarySearchFunc(list, c, func(a, b *network.Config) int { return cmp.Compare(a.ID, b.ID) })
	return at
}

func with(list []*network.Config, c *network.Config) []*network.Config {
	return slices.Insert(list, position(list, c), c)
}

func without(list []*network.Config, c *network.Config) []*network.Config {
	at := position(list, c)
	return slices.Delete(list, at, at+1)
}
