package manager

import (
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
)

// AllowAutojoin says whether Android 15 may join a network by itself. It needs NETWORK_SETTINGS.
func (m *Manager) AllowAutojoin(id wifi.NetworkID, allowed bool) error {
	m.ctx.Process().Trace(traceAllowAutojoin, "netId=%d %t", id, allowed)
	return m.tell(func(s wifi.Proxy) error { return s.AllowAutojoin(id, allowed) })
}

// AllowAutojoinGlobal says whether Android 15 may join any network by itself. It needs NETWORK_SETTINGS.
func (m *Manager) AllowAutojoinGlobal(allowed bool) error {
	m.ctx.Process().Trace(traceAllowAutojoinGlobal, "%t", allowed)
	return m.tell(func(s wifi.Proxy) error { return s.AllowAutojoinGlobal(allowed) })
}

// IsAutojoinGlobalAllowed reports whether it may.
func (m *Manager) IsAutojoinGlobalAllowed() (bool, error) {
	return ask(m, wifi.Proxy.IsAutojoinGlobalAllowed)
}

// DisableEphemeralNetwork keeps Android 15 from joining any network of a name by itself, saved ones too. Settings
// calls it before [Manager.Disconnect], or the phone would be back at once. It holds for eight hours, or until the user
// joins the network, Wi-Fi goes off, or the name has been out of range for an hour. It needs NETWORK_SETTINGS.
func (m *Manager) DisableEphemeralNetwork(ssid dot11.SSID) error {
	return m.tell(func(s wifi.Proxy) error { return s.DisableEphemeralNetwork(ssid) })
}

// SetScanThrottleEnabled is Android 15's developer option that limits how often apps scan. It needs NETWORK_SETTINGS.
func (m *Manager) SetScanThrottleEnabled(enabled bool) error {
	return m.tell(func(s wifi.Proxy) error { return s.SetScanThrottleEnabled(enabled) })
}

// IsScanThrottleEnabled reports whether the limit applies.
func (m *Manager) IsScanThrottleEnabled() (bool, error) {
	return ask(m, wifi.Proxy.IsScanThrottleEnabled)
}
