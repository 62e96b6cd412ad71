package configmanager

import (
	"slices"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/service/wifiservice/internal/configstore"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
)

// writeDelay is BUFFERED_WRITE_ALARM_INTERVAL_MS.
const writeDelay = 10 * time.Second

// LoadFromStore reads the saved networks. Call it once, before anything else. After an error, such as a
// [*configstore.LineError], there are none, and every change to them is refused with that error's words.
func (m *Manager) LoadFromStore() error {
	store, configs, err := configstore.OpenNetworks(m.proc.Host())
	if err == nil {
		m.secret, err = configstore.LoadSecret(m.proc.Host())
	}
	if err != nil {
		m.unread = wifi.Errorf(wifi.InternalError, "%v", err)
		m.note(traceLoad, "no saved networks: %v", err)
		return err
	}
	m.store, m.unread = store, nil
	m.networks, m.nextID = newNetworkMap(configs), wifi.NetworkID(len(configs))
	for _, warning := range store.Warnings() {
		m.proc.Logger("WifiConfigStore").Warn(warning)
	}
	for _, c := range configs {
		if c.RandomizedMAC.IsZero() {
			m.initMAC(c)
			m.store.Stage(c)
		}
		if c.RecentlyConnected && len(m.recent) < maxRecent {
			m.recent = slices.Insert(m.recent, 0, c.Key())
		}
	}
	m.scheduleWrite()
	m.note(traceLoad, "%d saved networks", len(configs))
	m.resumeMigration()
	return nil
}

// IncrementNumRebootsSinceLastUse ages the networks, which decides who goes when there are too many.
// Call it once a boot.
func (m *Manager) IncrementNumRebootsSinceLastUse() {
	for _, c := range m.networks.inOrder {
		c.RebootsSinceLastUse++
		m.saveLater(c)
	}
}

// SaveToStore writes at once what is waiting for the buffered write. Call it when the phone shuts down.
// After a failure, which is logged, the next change tries again.
func (m *Manager) SaveToStore() error {
	m.writeTimer.Stop()
	if m.unread != nil {
		return m.unread
	}
	if !m.store.Pending() {
		return nil
	}
	err := m.store.Flush()
	if err != nil {
		m.note(traceWrite, "failed: %v", err)
		return wifi.Errorf(wifi.InternalError, "%v", err)
	}
	m.proc.Trace(traceWrite, "%s", configstore.SharedFile)
	return nil
}

// RequestApprovals returns the access points that the user has let apps request. They share a file with networks.
func (m *Manager) RequestApprovals() []configstore.Approval {
	if m.unread != nil {
		return nil
	}
	return m.store.Approvals()
}

// SetRequestApprovals stores those at once.
func (m *Manager) SetRequestApprovals(all []configstore.Approval) error {
	if m.unread != nil {
		return m.unread
	}
	err := m.store.CommitApprovals(all)
	if err != nil {
		return wifi.Errorf(wifi.InternalError, "%v", err)
	}
	return nil
}

// saveLater is for what the phone has learnt of a network, which nobody was promised.
func (m *Manager) saveLater(c *network.Config) {
	if c.Origin == network.Saved {
		m.store.Stage(c)
		m.scheduleWrite()
	}
}

func (m *Manager) scheduleWrite() {
	if m.store.Pending() && !m.writeTimer.Pending() {
		causal.Detached(m.proc, func() { m.writeTimer.Reset(writeDelay) })
	}
}

// saveNow stores drafts of networks, and the removal of others, before they take effect.
func (m *Manager) saveNow(drafts []*network.Config, removed ...*network.Config) error {
	drafts = slices.DeleteFunc(slices.Clone(drafts), isEphemeral)
	var ids []wifi.NetworkID
	for _, c := range removed {
		if !isEphemeral(c) {
			ids = append(ids, c.ID)
		}
	}
	if len(drafts) == 0 && len(ids) == 0 {
		return nil
	}
	if m.unread != nil {
		return m.unread
	}
	err := m.store.Commit(drafts, ids)
	if err != nil {
		m.note(traceWrite, "failed, so nothing changes: %v", err)
		return wifi.Errorf(wifi.InternalError, "%v", err)
	}
	m.scheduleWrite()
	return nil
}

// commit stores a changed copy of a network, and then puts it in the network's place.
func (m *Manager) commit(draft *network.Config) error {
	err := m.saveNow([]*network.Config{draft})
	if err == nil {
		m.networks.put(draft)
	}
	return err
}

func isEphemeral(c *network.Config) bool { return c.Origin != network.Saved }
