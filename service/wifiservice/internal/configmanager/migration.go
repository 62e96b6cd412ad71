package configmanager

import (
	"slices"
	"time"

	"github.com/wifistack/wifistack/internal/causal"
	"github.com/wifistack/wifistack/service/permission"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
)

// migrationRetry is how often the phone looks whether a network that waits to be migrated has what it lacked.
const migrationRetry = 10 * time.Second

// resumeMigration takes over the networks of a wpa_supplicant.conf whose files have arrived since the last try.
// Android has no need of this, since its certificates never leave the keystore.
func (m *Manager) resumeMigration() {
	if !m.store.HasWaiting() {
		return
	}
	ready, err := m.store.Migrate()
	lacks := m.store.Waiting()
	if err != nil {
		lacks = []string{err.Error()}
	}
	for _, lack := range lacks {
		if !slices.Contains(m.lacks, lack) {
			m.proc.Logger("WifiConfigStore").Warn(lack)
		}
	}
	for _, c := range ready {
		m.adoptMigrated(c)
	}
	m.scheduleWrite()
	m.lacks = lacks
	causal.Detached(m.proc, func() { m.migrationTimer.Reset(migrationRetry) })
}

func (m *Manager) adoptMigrated(c *network.Config) {
	markProvisioned(c, m.nextID)
	m.initMAC(c)
	m.store.Stage(c)
	_ = m.SaveToStore() // which logs a failure; the network then waits for the next write
	m.adopt(c, request{uid: permission.SystemUID}, c.Status.State, nil)
}
