package manager

import "github.com/wifistack/wifistack/binder/aidl/wifi"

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

// SetScanThrottleEnabled is Android 15's developer option that limits how often apps scan. It needs NETWORK_SETTINGS.
func (m *Manager) SetScanThrottleEnabled(enabled bool) error {
	return m.tell(func(s wifi.Proxy) error { return s.SetScanThrottleEnabled(enabled) })
}

// IsScanThrottleEnabled reports whether the limit applies.
func (m *Manager) IsScanThrottleEnabled() (bool, error) {
	return ask(m, wifi.Proxy.IsScanThrottleEnabled)
}
