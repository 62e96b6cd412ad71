// Package configmanager owns the networks that Android 15 knows: those that are saved, and those that an app has
// suggested or asked for, which are ephemeral. All its methods are for the Wi-Fi thread.
//
// It models WifiConfigManager.java, ConfigurationMap.java, ScanDetailCache.java, LruConnectionTracker.java and
// MacAddressUtil.java in packages/modules/Wifi, with MAC randomisation supported.
//
// It departs from them so that no request is lost. What a user or an app asks for is stored before it is reported as
// done, and refused if it cannot be; only what the phone learns by itself waits for the buffered write. An update may
// change a network's priority and whether it is shared. Networks that are removed to make room are reported as removed.
// There are no device owners and no linked networks. Settings may save an enterprise network that does not validate
// its server, which in Android takes an overlay; there is no trust on first use.
package configmanager

import (
	"cmp"
	"slices"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/service/permission"
	"github.com/wifistack/wifistack/service/wifiservice/internal/configstore"
	"github.com/wifistack/wifistack/service/wifiservice/internal/locallog"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/sim/trace"
)

const (
	logTag   = "WifiConfigManager"
	logLines = 256
)

// Blocklist is what the manager needs of WifiBlocklistMonitor.
type Blocklist interface {
	// UpdateNetworkSelectionStatus counts a failure in config.Status, or enables the network for DisabledNone.
	UpdateNetworkSelectionStatus(config *network.Config, reason network.DisableReason) (changed bool)
	ShouldEnableNetwork(config *network.Config) bool
	ClearBSSIDBlocklistForSSID(dot11.SSID)
	ClearBSSIDBlocklist()
	HandleNetworkRemoved(dot11.SSID)
}

// Permissions is what the manager needs of a [permission.Table].
type Permissions interface {
	Check(uid sim.UID, name permission.Name) bool
	Package(uid sim.UID) string
}

// Manager is WifiConfigManager. The pointers that it hands out are for reading. Each stays valid, and up to date,
// until its network is removed.
type Manager struct {
	proc        *sim.Process
	blocklist   Blocklist
	permissions Permissions
	log         *locallog.Log
	listeners   listeners

	// store is nil until it has been read, and unread says why.
	store      *configstore.Networks
	unread     error
	writeTimer *sim.Timer
	// migrationTimer runs while networks wait to be migrated. lacks is what the log has said of them.
	migrationTimer *sim.Timer
	lacks          []string
	secret         configstore.Secret
	// secretUnsaved is set while the secret is only in memory.
	secretUnsaved bool

	networks networkMap
	nextID   wifi.NetworkID
	scans    map[wifi.NetworkID]scanCache
	// recent is the networks that were last joined, newest first.
	recent       []network.Key
	userDisabled map[dot11.SSID]*userBlock

	lastSelected   wifi.NetworkID
	lastSelectedAt time.Duration
}

// New returns a manager without networks, whose timer runs on loop. Call [Manager.LoadFromStore] next.
func New(p *sim.Process, loop *sim.Loop, blocklist Blocklist, permissions Permissions) *Manager {
	m := &Manager{
		proc: p, blocklist: blocklist, permissions: permissions, log: locallog.New(p, logTag, logLines),
		unread:       wifi.Errorf(wifi.Busy, "the saved networks have not been read yet; try again"),
		networks:     newNetworkMap(nil),
		scans:        map[wifi.NetworkID]scanCache{},
		userDisabled: map[dot11.SSID]*userBlock{},
		lastSelected: wifi.NoNetwork,
	}
	m.migrationTimer = loop.NewTimer(m.resumeMigration)
	m.writeTimer = loop.NewTimer(func() { _ = m.SaveToStore() }) // which logs a failure
	return m
}

// note records a decision in the trace, in logcat and for the dump.
func (m *Manager) note(point *trace.Point, format string, args ...any) {
	m.proc.Trace(point, "%s", m.log.Note(format, args...))
}

func (m *Manager) wall() time.Time { return m.proc.Scheduler().Wall() }

// ConfiguredNetwork returns the network with that id, or nil.
func (m *Manager) ConfiguredNetwork(id wifi.NetworkID) *network.Config { return m.networks.byID[id] }

// ConfiguredNetworkByKey returns the network with that key, or nil.
func (m *Manager) ConfiguredNetworkByKey(key network.Key) *network.Config {
	return m.networks.byKey[key]
}

// ConfiguredNetworksForSSID returns the networks of that name, whatever their origin, by id.
func (m *Manager) ConfiguredNetworksForSSID(ssid dot11.SSID) []*network.Config {
	return slices.Clone(m.networks.bySSID[ssid])
}

// ConfiguredNetworks returns all networks, ephemeral ones too, by id.
func (m *Manager) ConfiguredNetworks() []*network.Config { return slices.Clone(m.networks.inOrder) }

// SavedNetworks returns the networks that are stored and listed, by id.
func (m *Manager) SavedNetworks() []*network.Config {
	return m.networks.where(func(c *network.Config) bool { return c.Origin == network.Saved })
}

// find is ConfiguredNetwork for a request, which needs an error.
func (m *Manager) find(id wifi.NetworkID) (*network.Config, error) {
	if c := m.networks.byID[id]; c != nil {
		return c, nil
	}
	return nil, cmp.Or(m.unread,
		wifi.Errorf(wifi.NoSuchNetwork, "there is no network %d; `cmd wifi list-networks` shows the ids", id))
}
