package configmanager

import (
	"bytes"
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
)

// A network's cache is cut back when it is full: SCAN_CACHE_ENTRIES_MAX_SIZE and _TRIM_SIZE.
const (
	scanCacheMax  = 192
	scanCacheTrim = 128
)

// NoRSSI is WifiInfo.INVALID_RSSI.
const NoRSSI dot11.DBm = -127

// scanCache has the latest result for each access point of a network: ScanDetailCache.
type scanCache map[dot11.MAC]wifi.ScanResult

// sorted puts the newest first, and of those the strongest.
func (cache scanCache) sorted() []wifi.ScanResult {
	return slices.SortedFunc(maps.Values(cache), func(a, b wifi.ScanResult) int {
		return cmp.Or(cmp.Compare(b.Timestamp, a.Timestamp), cmp.Compare(b.Level, a.Level),
			bytes.Compare(a.BSSID[:], b.BSSID[:]))
	})
}

// SavedNetworkForScanResult returns the saved network that an access point belongs to, or nil. Of several, it is the
// first that may be joined unasked and is not tied to another access point, or else the first.
func (m *Manager) SavedNetworkForScanResult(r wifi.ScanResult) *network.Config {
	var first *network.Config
	for _, c := range m.networks.bySSID[r.SSID] {
		if _, matches := c.BestSecurity(r); !matches || isEphemeral(c) {
			continue
		}
		if c.AllowAutojoin && c.Status.State == network.Enabled && (c.BSSID.IsZero() || c.BSSID == r.BSSID) {
			return c
		}
		first = cmp.Or(first, c)
	}
	return first
}

// UpdateScanDetailForNetwork keeps a result with a network.
func (m *Manager) UpdateScanDetailForNetwork(id wifi.NetworkID, r wifi.ScanResult) {
	if m.networks.byID[id] == nil {
		return
	}
	if m.scans[id] == nil {
		m.scans[id] = scanCache{}
	}
	cache := m.scans[id]
	if len(cache) >= scanCacheMax {
		for _, old := range cache.sorted()[scanCacheTrim:] {
			delete(cache, old.BSSID)
		}
	}
	cache[r.BSSID] = r
}

// ScanDetailForNetwork returns the latest result for one of a network's access points.
func (m *Manager) ScanDetailForNetwork(id wifi.NetworkID, bssid dot11.MAC) (wifi.ScanResult, bool) {
	r, ok := m.scans[id][bssid]
	return r, ok
}

// FindScanRSSI returns a network's strongest signal in results younger than maxAge, or [NoRSSI].
func (m *Manager) FindScanRSSI(id wifi.NetworkID, maxAge time.Duration) dot11.DBm {
	best := NoRSSI
	for _, r := range m.scans[id] {
		if m.proc.Now()-r.Timestamp < maxAge {
			best = max(best, r.Level)
		}
	}
	return best
}

// SetNetworkCandidateScanResult records the access point at which selection would join a network, and how.
func (m *Manager) SetNetworkCandidateScanResult(id wifi.NetworkID, r wifi.ScanResult, security network.SecurityParams) {
	if c := m.networks.byID[id]; c != nil {
		s := &c.Status
		s.Candidate, s.CandidateSecurity, s.SeenInLastSelection = r, security, true
	}
}

// ClearNetworkCandidateScanResult undoes that, before the next selection.
func (m *Manager) ClearNetworkCandidateScanResult(id wifi.NetworkID) {
	if c := m.networks.byID[id]; c != nil {
		s := &c.Status
		s.Candidate, s.CandidateSecurity = wifi.ScanResult{}, network.SecurityParams{}
		s.SeenInLastSelection = false
	}
}

// SetNetworkLastUsedSecurityParams records how a network was last tried.
func (m *Manager) SetNetworkLastUsedSecurityParams(id wifi.NetworkID, security network.SecurityParams) {
	if c := m.networks.byID[id]; c != nil {
		c.Status.LastUsedSecurity = security
	}
}

// CompareForScanList orders networks for a scan, which has room for only a few: enabled ones first, then those
// joined lately, then those seen lately. It is WifiConfigManager.getScanListComparator.
func (m *Manager) CompareForScanList(a, b *network.Config) int {
	if a.Status.State != b.Status.State {
		return cmp.Compare(a.Status.State, b.Status.State)
	}
	return cmp.Or(cmp.Compare(m.ageIndexOfNetwork(a), m.ageIndexOfNetwork(b)),
		compareBool(b.Status.SeenInLastSelection, a.Status.SeenInLastSelection))
}

// RetrieveHiddenNetworkList returns the names that a scan must ask for, the most important first.
func (m *Manager) RetrieveHiddenNetworkList(autojoinOnly bool) (names []dot11.SSID) {
	hidden := m.networks.where(func(c *network.Config) bool {
		return c.Hidden && (c.AllowAutojoin || !autojoinOnly) && c.Stored.Unusable == ""
	})
	slices.SortStableFunc(hidden, m.CompareForScanList)
	listed := map[dot11.SSID]bool{}
	for _, c := range hidden {
		if !listed[c.SSID] {
			listed[c.SSID] = true
			names = append(names, c.SSID)
		}
	}
	return names
}
