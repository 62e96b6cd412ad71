package configmanager

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/service/permission"
	"github.com/wifistack/wifistack/service/wifiservice/internal/configstore"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
	"github.com/wifistack/wifistack/sim"
)

// Provision readies a phone's files before it boots. It checks them, migrates those of an older release, and saves
// the networks as if the user had. It writes only what changes. Damage is a [*configstore.LineError].
//
// A network that is already there gets the passphrase, security and visibility given, and any other setting that is
// not zero. It stays disabled if it was, unless its credentials change.
func Provision(host *sim.Host, networks []wifi.Configuration) error {
	store, stored, err := configstore.OpenNetworks(host)
	if err == nil {
		err = configstore.Check(host)
	}
	if err != nil {
		return err
	}
	migrated, err := store.Migrate()
	if err != nil {
		return err
	}
	all := newNetworkMap(stored)
	// before holds each network that is touched as it first was. Two entries may describe the same one.
	before := map[wifi.NetworkID]*network.Config{}
	add := func(c *network.Config) {
		markProvisioned(c, wifi.NetworkID(len(all.inOrder)))
		before[c.ID] = c.Clone()
		all.put(c)
	}
	for _, c := range migrated {
		add(c)
	}
	for _, wanted := range networks {
		c := network.FromConfiguration(wanted)
		err = c.Validate()
		if err != nil {
			return fmt.Errorf("network \"%s\": %w", wanted.SSID, err)
		}
		if old := cmp.Or(all.match(c), all.match(withShared(c, !c.Shared))); old != nil {
			before[old.ID] = cmp.Or(before[old.ID], old.Clone())
			all.put(provisioned(old, c))
		} else {
			add(c)
		}
	}
	for id, old := range before {
		c := all.byID[id]
		if credentialChanged(old, c) {
			c.Status.HasEverConnected = false
			enable(c)
		}
		store.Stage(c)
	}
	err = store.Flush()
	if err == nil {
		// A world's certificates change with its seed.
		err = errors.Join(configstore.RemoveUnusedKeys(host, network.Saved, all.inOrder),
			configstore.RemoveUnusedKeys(host, network.Specifier, nil))
	}
	if err != nil {
		return err
	}
	return configstore.MigrateSoftAP(host)
}

func markProvisioned(c *network.Config, id wifi.NetworkID) {
	c.ID, c.CreatorUID, c.CreatorName = id, permission.SystemUID, network.Provisioner
	c.LastUpdateUID, c.LastUpdateName = c.CreatorUID, c.CreatorName
}

func withShared(c *network.Config, shared bool) *network.Config {
	c = c.Clone()
	c.Shared = shared
	return c
}

// provisioned keeps the user's settings where the description gives none.
func provisioned(old, wanted *network.Config) *network.Config {
	c := merged(old, wanted)
	c.BSSID, c.Priority = cmp.Or(wanted.BSSID, old.BSSID), cmp.Or(wanted.Priority, old.Priority)
	c.MACRandomization = cmp.Or(wanted.MACRandomization, old.MACRandomization)
	c.AllowAutojoin, c.Shared = wanted.AllowAutojoin && old.AllowAutojoin, wanted.Shared && old.Shared
	c.Metered, c.Trusted = wanted.Metered || old.Metered, old.Trusted
	return c
}
