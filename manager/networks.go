package manager

import "github.com/wifistack/wifistack/binder/aidl/wifi"

// ConfiguredNetworks returns the saved networks, with their passphrases hidden.
func (m *Manager) ConfiguredNetworks() ([]wifi.Configuration, error) {
	return ask(m, wifi.Proxy.ConfiguredNetworks)
}

// AddNetwork saves a network without enabling it, whatever config's ID says. It
// replaces one with the same SSID and security.
func (m *Manager) AddNetwork(config wifi.Configuration) (wifi.NetworkID, error) {
	config.ID = wifi.NoNetwork
	m.ctx.Process().Trace(traceAddNetwork, "\"%s\" %s", config.SSID, config.Security)
	return ask(m, func(s wifi.Proxy) (wifi.NetworkID, error) { return s.AddOrUpdateNetwork(config) })
}

// UpdateNetwork changes the saved network with config's ID, also if that is 0.
func (m *Manager) UpdateNetwork(config wifi.Configuration) error {
	if config.ID < 0 {
		return wifi.Errorf(wifi.NoSuchNetwork,
			"the network has no ID; take it from ConfiguredNetworks, or use AddNetwork")
	}
	config.Status = wifi.StatusEnabled // tells the service that an ID of 0 was not left out
	_, err := ask(m, func(s wifi.Proxy) (wifi.NetworkID, error) { return s.AddOrUpdateNetwork(config) })
	return err
}

// Save is AddNetwork that also enables the network, so that it is joined when in range.
func (m *Manager) Save(config wifi.Configuration) (wifi.NetworkID, error) {
	config.ID = wifi.NoNetwork
	m.ctx.Process().Trace(traceSave, "\"%s\" %s", config.SSID, config.Security)
	return ask(m, func(s wifi.Proxy) (wifi.NetworkID, error) { return s.Save(config) })
}

// RemoveNetwork forgets a saved network, and leaves it if it is the current one.
func (m *Manager) RemoveNetwork(id wifi.NetworkID) error {
	return m.tell(func(s wifi.Proxy) error { return s.RemoveNetwork(id) })
}

// Forget is RemoveNetwork. In Android only this one also writes the file; here every change does.
func (m *Manager) Forget(id wifi.NetworkID) error { return m.RemoveNetwork(id) }

// EnableNetwork lets a saved network be joined.
func (m *Manager) EnableNetwork(id wifi.NetworkID) error {
	return m.tell(func(s wifi.Proxy) error { return s.EnableNetwork(id) })
}

// DisableNetwork keeps a saved network from being joined, and leaves it if it is the current one.
func (m *Manager) DisableNetwork(id wifi.NetworkID) error {
	return m.tell(func(s wifi.Proxy) error { return s.DisableNetwork(id) })
}

// Connect starts to join a saved network. STATE_CHANGE reports the progress.
func (m *Manager) Connect(id wifi.NetworkID) error {
	m.ctx.Process().Trace(traceConnect, "netId=%d", id)
	return m.tell(func(s wifi.Proxy) error { return s.Connect(id) })
}

// Disconnect leaves the current network.
func (m *Manager) Disconnect() error {
	m.ctx.Process().Trace(traceDisconnect, "")
	return m.tell(wifi.Proxy.Disconnect)
}

// Reconnect joins the best saved network, unless the phone is connected.
func (m *Manager) Reconnect() error { return m.tell(wifi.Proxy.Reconnect) }

// Reassociate joins again, even if the phone is connected.
func (m *Manager) Reassociate() error { return m.tell(wifi.Proxy.Reassociate) }

// ConnectionInfo describes the current connection. [wifi.CalculateSignalLevel] turns its RSSI into bars.
func (m *Manager) ConnectionInfo() (wifi.Info, error) { return ask(m, wifi.Proxy.ConnectionInfo) }

// DhcpInfo returns the current lease.
func (m *Manager) DhcpInfo() (wifi.DhcpInfo, error) { return ask(m, wifi.Proxy.DhcpInfo) }

// PacketCounts counts the packets of the current link.
func (m *Manager) PacketCounts() (wifi.PacketCounts, error) { return ask(m, wifi.Proxy.PacketCounts) }
