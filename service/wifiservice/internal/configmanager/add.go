package configmanager

import (
	"cmp"
	"slices"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/service/permission"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
	"github.com/wifistack/wifistack/sim"
)

// Result says what adding or updating did: NetworkUpdateResult. For a new network all of it is true.
type Result struct {
	ID                     wifi.NetworkID
	New, CredentialChanged bool
}

// request is a call that adds or updates a network.
type request struct {
	from *network.Config
	uid  sim.UID
	// old is the network to update, or nil.
	old    *network.Config
	enable bool
}

// AddOrUpdateNetwork updates the network with config's name and security, or else adds one, which starts disabled.
// It reads config's settings and Origin, but not its ID, and does not keep it. An empty passphrase, or
// [wifi.HiddenPassphrase], leaves the old one. The creator is uid, by the name of config.CreatorName if that is set.
//
// A caller that may not make the change gets a SecurityException. Other errors are a [*wifi.Error].
func (m *Manager) AddOrUpdateNetwork(config *network.Config, uid sim.UID) (Result, error) {
	return m.addOrUpdate(request{from: config, uid: uid})
}

// UpdateNetwork is AddOrUpdateNetwork for the network with an id, whose name and security may change too.
func (m *Manager) UpdateNetwork(id wifi.NetworkID, config *network.Config, uid sim.UID) (Result, error) {
	old, err := m.find(id)
	if err != nil {
		return Result{ID: wifi.NoNetwork}, err
	}
	return m.addOrUpdate(request{from: config, uid: uid, old: old})
}

// UpdateBeforeSaveNetwork is UpdateNetwork, or for [wifi.NoNetwork] AddOrUpdateNetwork, that also enables the network.
func (m *Manager) UpdateBeforeSaveNetwork(id wifi.NetworkID, config *network.Config, uid sim.UID) (Result, error) {
	old, err := m.find(id)
	if err != nil && id != wifi.NoNetwork {
		return Result{ID: wifi.NoNetwork}, err
	}
	return m.addOrUpdate(request{from: config, uid: uid, old: old, enable: true})
}

func (m *Manager) addOrUpdate(r request) (Result, error) {
	draft, err := m.draft(&r)
	var displaced []*network.Config
	if err == nil {
		displaced, err = m.displacedBy(draft, r)
	}
	if err != nil {
		m.note(traceAdd, "refused \"%s\" from uid %d: %v", r.from.SSID, r.uid, err)
		return Result{ID: wifi.NoNetwork}, err
	}
	was := draft.Status.State
	if r.enable {
		enable(draft)
	}
	err = m.saveNow([]*network.Config{draft}, displaced...)
	if err != nil {
		return Result{ID: wifi.NoNetwork}, err
	}
	return m.adopt(draft, r, was, displaced), nil
}

// draft returns the network as the request would leave it. It sets r.old if it finds the network by its key.
func (m *Manager) draft(r *request) (*network.Config, error) {
	if len(r.from.Security) == 0 {
		return nil, r.from.Validate()
	}
	name := cmp.Or(r.from.CreatorName, m.permissions.Package(r.uid))
	c := created(r.from)
	c.ID, c.CreatorUID, c.CreatorName = m.nextID, r.uid, name
	if r.old == nil {
		r.old = m.networks.match(c)
	}
	if r.old != nil && isEphemeral(r.old) && !isEphemeral(c) {
		r.old = nil // the saved network takes its place
	}
	old := &network.Config{}
	if r.old != nil {
		old, c = r.old, merged(r.old, r.from)
	}
	err := cmp.Or(m.checkMayUpdate(*r, c), settle(old, c))
	if err == nil {
		err = m.checkValidatesServer(old, c, r.uid)
	}
	if err != nil {
		return nil, err
	}
	c.LastUpdateUID, c.LastUpdateName, c.LastUpdated, c.RebootsSinceLastUse = r.uid, name, m.wall(), 0
	if r.old == nil {
		m.initMAC(c)
	}
	return c, nil
}

func (m *Manager) checkMayUpdate(r request, c *network.Config) error {
	before := wifi.RandomizationAuto
	if r.old != nil {
		if isEphemeral(r.from) && !isEphemeral(r.old) {
			return wifi.Errorf(wifi.InvalidArguments, "%s is saved; join it as network %d", r.old.Key(), r.old.ID)
		}
		err := m.checkMayModify(r.old, r.uid)
		if err != nil {
			return err
		}
		before = r.old.MACRandomization
	}
	if c.MACRandomization != before && c.Origin != network.Suggestion && !m.isSettings(r.uid) {
		return binder.SecurityException.Errorf("uid %d needs %s to change a network's MAC randomization",
			r.uid, permission.NetworkSettings)
	}
	return nil
}

// checkMayModify is WifiConfigManager.canModifyNetwork.
func (m *Manager) checkMayModify(c *network.Config, uid sim.UID) error {
	if c.CreatorUID == uid || m.isSettings(uid) {
		return nil
	}
	return binder.SecurityException.Errorf("uid %d did not add network %d, and needs %s to change it",
		uid, c.ID, permission.NetworkSettings)
}

// isSettings reports whether uid may change any network.
func (m *Manager) isSettings(uid sim.UID) bool {
	return slices.ContainsFunc([]permission.Name{
		permission.NetworkSettings,
		"android.permission.NETWORK_SETUP_WIZARD",
		"android.permission.OVERRIDE_WIFI_CONFIG",
	}, func(name permission.Name) bool { return m.permissions.Check(uid, name) })
}

// displacedBy returns the networks that must go for c to come.
func (m *Manager) displacedBy(c *network.Config, r request) (displaced []*network.Config, err error) {
	if other := m.networks.match(c); other != nil && other != r.old {
		switch {
		case isEphemeral(other) && !isEphemeral(c):
			displaced = append(displaced, other)
		case other.Key() == c.Key():
			return nil, wifi.Errorf(wifi.InvalidArguments,
				"network %d is already %s; change that one, or forget it first", other.ID, other.Key())
		}
	}
	if r.old != nil || isEphemeral(c) || !addedByApp(c) {
		return displaced, nil
	}
	excess := m.excess(c)
	if slices.Contains(excess, c) {
		return nil, wifi.Errorf(wifi.InvalidArguments,
			"apps have added %d networks, which is the limit; remove one first", maxAppNetworks)
	}
	return append(displaced, excess...), nil
}

// adopt puts a draft that has been stored into effect. was is its state before the request enabled it.
func (m *Manager) adopt(draft *network.Config, r request, was network.State, displaced []*network.Config) Result {
	result := Result{ID: draft.ID, New: true, CredentialChanged: true}
	var old *network.Config
	verb, reason := "added", ChangeAdded
	if r.old == nil {
		m.nextID++
	} else {
		old, verb, reason = r.old.Clone(), "updated", ChangeConfig
		result.New = false
		result.CredentialChanged = credentialChanged(old, draft)
	}
	for _, other := range displaced {
		m.note(traceDisplace, "network %d, %s, makes room for %s", other.ID, other.Key(), draft.Key())
		m.unlink(other)
	}
	c := m.networks.put(draft)
	if result.CredentialChanged {
		delete(m.scans, c.ID)
	}
	if result.CredentialChanged && !result.New {
		m.removeKeys(old)
	}
	if c.Origin != network.Suggestion {
		m.userEnabledNetwork(c.ID)
	}
	m.note(traceAdd, "%s \"%s\" %s as network %d, for uid %d", verb, c.SSID, c.SecurityWords(), c.ID, r.uid)
	for _, other := range displaced {
		m.reportRemoved(other)
	}
	m.listeners.changed(c, reason)
	for _, l := range m.listeners {
		if result.New {
			l.OnNetworkAdded(c)
		} else {
			l.OnNetworkUpdated(c, old, result.CredentialChanged)
		}
	}
	if r.enable {
		m.listeners.statusChanged(c, was)
	}
	return result
}
