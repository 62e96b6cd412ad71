package configmanager

import (
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
)

// learn records a finding about a network, if that is still there.
func (m *Manager) learn(id wifi.NetworkID, finding func(*network.Config)) {
	if c := m.networks.byID[id]; c != nil {
		finding(c)
		m.saveLater(c)
	}
}

// SetNetworkValidatedInternetAccess records whether the network reached the internet when last tried.
func (m *Manager) SetNetworkValidatedInternetAccess(id wifi.NetworkID, validated bool) {
	m.learn(id, func(c *network.Config) {
		c.ValidatedInternetAccess = validated
		if validated {
			c.NoInternetAccessReports, c.Status.HasEverValidatedInternetAccess = 0, true
		}
	})
}

// IncrementNetworkNoInternetAccessReports records that it did not.
func (m *Manager) IncrementNetworkNoInternetAccessReports(id wifi.NetworkID) {
	m.learn(id, func(c *network.Config) {
		c.NoInternetAccessReports++
		c.ValidatedInternetAccess = false
	})
}

// NoteCaptivePortalDetected records that the network has shown a sign-in page.
func (m *Manager) NoteCaptivePortalDetected(id wifi.NetworkID) {
	m.learn(id, func(c *network.Config) { c.Status.CaptivePortalDetected = true })
}

// SetNetworkNoInternetAccessExpected records the user's "don't ask again" about a network without internet.
func (m *Manager) SetNetworkNoInternetAccessExpected(id wifi.NetworkID, expected bool) {
	m.learn(id, func(c *network.Config) {
		c.NoInternetAccessExpected = expected
		m.note(traceNoInternetExpected, "%t for \"%s\", network %d", expected, c.SSID, id)
	})
}
