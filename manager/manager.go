// Package manager is WifiManager: the API through which an app uses Wi-Fi. It
// keeps no state. Each method finds the service through servicemanager and makes
// a Binder call, and what happens later comes back as a broadcast.
//
// It models android.net.wifi.WifiManager in frameworks/base of Android 5.1. It
// departs from it by returning an error where Android returns false, and by
// adding methods that also wait for the broadcast: [Manager.Enable],
// [Manager.Scan], [Manager.Join] and their kin. The types that cross Binder are
// in package [wifi].
//
// It also has what Android 15 adds: suggestions, network requests, locks and a
// fuller hotspot. An older phone refuses those as [wifi.Unsupported].
package manager

import (
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/manager/app"
)

// Manager is one app's WifiManager. A refusal is a [*wifi.Error], and a missing
// permission a binder.SecurityException.
type Manager struct{ ctx *app.Context }

// New returns the manager of an app: getSystemService(WIFI_SERVICE).
func New(ctx *app.Context) *Manager { return &Manager{ctx} }

// Context returns the app's context, for registering receivers.
func (m *Manager) Context() *app.Context { return m.ctx }

// ask makes a call that has a result. The service is looked up each time, so
// that the call reaches the new one after system_server has restarted.
func ask[R any](m *Manager, call func(wifi.Proxy) (R, error)) (R, error) {
	service, err := m.ctx.Service(wifi.ServiceName)
	if err != nil {
		var none R
		return none, err
	}
	return call(wifi.Proxy{Binder: service})
}

// tell makes a call that has none.
func (m *Manager) tell(call func(wifi.Proxy) error) error {
	_, err := ask(m, func(service wifi.Proxy) (struct{}, error) { return struct{}{}, call(service) })
	return err
}

// SetWifiEnabled switches Wi-Fi on or off. It returns at once, and
// WIFI_STATE_CHANGED reports the progress.
func (m *Manager) SetWifiEnabled(enabled bool) error {
	m.ctx.Process().Trace(traceSetWifiEnabled, "%t", enabled)
	return m.tell(func(s wifi.Proxy) error { return s.SetWifiEnabled(enabled) })
}

// WifiState says whether Wi-Fi is on.
func (m *Manager) WifiState() (wifi.State, error) { return ask(m, wifi.Proxy.WifiState) }

// PingSupplicant checks that wpa_supplicant answers.
func (m *Manager) PingSupplicant() error { return m.tell(wifi.Proxy.PingSupplicant) }

// StartScan asks for a scan. It returns at once, and SCAN_RESULTS follows.
func (m *Manager) StartScan() error {
	m.ctx.Process().Trace(traceStartScan, "")
	return m.tell(wifi.Proxy.StartScan)
}

// ScanResults returns what the latest scans found, strongest first.
func (m *Manager) ScanResults() ([]wifi.ScanResult, error) {
	m.ctx.Process().Trace(traceScanResults, "")
	return ask(m, wifi.Proxy.ScanResults)
}

// IsScanAlwaysAvailable reports whether apps can scan while Wi-Fi is off.
func (m *Manager) IsScanAlwaysAvailable() (bool, error) {
	return ask(m, wifi.Proxy.IsScanAlwaysAvailable)
}

// SetScanAlwaysAvailable lets apps scan while Wi-Fi is off, or not.
func (m *Manager) SetScanAlwaysAvailable(available bool) error {
	return m.tell(func(s wifi.Proxy) error { return s.SetScanAlwaysAvailable(available) })
}

// CountryCode returns the country whose radio rules apply.
func (m *Manager) CountryCode() (dot11.Country, error) { return ask(m, wifi.Proxy.CountryCode) }

// SetCountryCode changes the radio rules.
func (m *Manager) SetCountryCode(country dot11.Country) error {
	return m.tell(func(s wifi.Proxy) error { return s.SetCountryCode(country) })
}

// SetMaxTxPower limits the radio's transmit power.
func (m *Manager) SetMaxTxPower(limit dot11.DBm) error {
	return m.tell(func(s wifi.Proxy) error { return s.SetMaxTxPower(limit) })
}

// SetSleepPolicy says when Wi-Fi may switch off to save power.
func (m *Manager) SetSleepPolicy(policy wifi.SleepPolicy) error {
	return m.tell(func(s wifi.Proxy) error { return s.SetSleepPolicy(policy) })
}
