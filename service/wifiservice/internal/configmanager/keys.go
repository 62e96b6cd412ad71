package configmanager

import (
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/service/wifiservice/internal/configstore"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
	"github.com/wifistack/wifistack/sim"
)

// checkValidatesServer lets only the user decide to trust a server that has not proved its name. Anybody can call
// a network Campus, and would be told the password.
func (m *Manager) checkValidatesServer(old, c *network.Config, uid sim.UID) error {
	e := c.Enterprise
	switch {
	case e == nil || e.ValidatesServer() || e.Equal(old.Enterprise):
		return nil
	case !m.isSettings(uid):
		return wifi.Errorf(wifi.InvalidArguments,
			"Enterprise network configuration is missing either a Root CA or a domain name; give both")
	}
	m.note(traceInsecure, "Insecure Enterprise network \"%s\" configured by Settings/SUW", c.SSID)
	return nil
}

// InstallKeys makes sure that the keystore has a network's certificates and key, and names their entries.
func (m *Manager) InstallKeys(c *network.Config) (configstore.Entries, error) {
	entries, err := configstore.InstallKeys(m.proc.Host(), c)
	if err != nil {
		return entries, wifi.Errorf(wifi.InternalError, "%v", err)
	}
	return entries, nil
}

// removeKeys is for a network that is gone, or for the old settings of one that has changed. A suggestion's keys
// stay for as long as the suggestion does.
func (m *Manager) removeKeys(gone *network.Config) {
	if gone.Enterprise == nil || gone.Origin == network.Suggestion {
		return
	}
	m.proc.Trace(traceRemoveKeys, "\"%s\"", gone.SSID)
	err := configstore.RemoveUnusedKeys(m.proc.Host(), gone.Origin, m.networks.inOrder)
	if err != nil {
		m.log.Note("Failed to remove the keys of \"%s\": %v", gone.SSID, err)
	}
}
