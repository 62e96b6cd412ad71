package configmanager

import (
	"crypto/hmac"
	"crypto/sha256"
	"time"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/service/wifiservice/internal/configstore"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
)

// How long a non-persistent address is kept: NON_PERSISTENT_MAC_*.
const (
	macWaitAfterDisconnect = 4 * time.Hour
	macRefreshMin          = 30 * time.Minute
	macRefreshMax          = 24 * time.Hour
)

// usesNonPersistentMAC is WifiConfigManager.shouldUseNonPersistentRandomization. AUTO means persistent: it would
// not only for open networks under an overlay that is off, and for a list of names that is empty.
func usesNonPersistentMAC(c *network.Config) bool {
	return c.MACRandomization == wifi.RandomizationNonPersistent
}

// RandomizedMACAndUpdateIfNeeded returns the address to join a network with, or zero if that is the radio's own.
func (m *Manager) RandomizedMACAndUpdateIfNeeded(id wifi.NetworkID) dot11.MAC {
	c := m.networks.byID[id]
	if c == nil || c.MACRandomization == wifi.RandomizationNone {
		return dot11.MAC{}
	}
	mac, why := c.RandomizedMAC, "kept, as its lease may still hold"
	switch now := m.wall(); {
	case !usesNonPersistentMAC(c):
		mac, why = m.persistentMAC(c), "persistent"
	case c.MACExpires.Before(now):
		mac, why = m.randomMAC(), "new, as no lease holds"
	case now.Sub(c.MACModified) >= macRefreshMax:
		mac, why = m.randomMAC(), "new, as the last was a day old"
	}
	if mac != c.RandomizedMAC {
		c.RandomizedMAC, c.MACModified = mac, m.wall()
		m.saveLater(c)
	}
	m.note(traceMAC, "%s for \"%s\": %s", mac, c.SSID, why)
	return mac
}

// UpdateRandomizedMACExpireTime keeps a non-persistent address for as long as its lease, within limits.
func (m *Manager) UpdateRandomizedMACExpireTime(id wifi.NetworkID, lease time.Duration) {
	if c := m.networks.byID[id]; c != nil {
		c.MACExpires = m.wall().Add(min(max(lease, macRefreshMin), macRefreshMax))
	}
}

func (m *Manager) initMAC(c *network.Config) {
	c.MACModified = m.wall()
	if usesNonPersistentMAC(c) {
		c.RandomizedMAC = m.randomMAC()
	} else {
		c.RandomizedMAC = m.persistentMAC(c)
	}
}

// persistentMAC is the same for a network even after it was forgotten: MacAddressUtil.calculatePersistentMacForSta.
func (m *Manager) persistentMAC(c *network.Config) dot11.MAC {
	key := c.NetworkKey()
	if m.store != nil && !m.store.StoredMAC(key).IsZero() {
		return m.store.StoredMAC(key)
	}
	m.needSecret()
	hash := hmac.New(sha256.New, m.secret[:])
	hash.Write([]byte(key))
	return localUnicast(dot11.MAC(hash.Sum(nil)[2:8])) // the low 48 bits of the first 64
}

// needSecret makes the phone's secret when it is first needed, and stores it as soon as it can.
func (m *Manager) needSecret() {
	if m.secret == (configstore.Secret{}) {
		_, _ = m.proc.Entropy().Read(m.secret[:]) // it cannot fail
		m.secretUnsaved = true
	}
	if !m.secretUnsaved || m.unread != nil { // a file that could not be read is left alone
		return
	}
	err := configstore.SaveSecret(m.proc.Host(), m.secret)
	m.secretUnsaved = err != nil
	if err != nil {
		m.log.Note("random addresses will change at the next boot: %v", err)
	}
}

func (m *Manager) randomMAC() (mac dot11.MAC) {
	_, _ = m.proc.Entropy().Read(mac[:]) // it cannot fail
	return localUnicast(mac)
}

// localUnicast marks an address as one that no maker has assigned, and that is for one station.
func localUnicast(mac dot11.MAC) dot11.MAC {
	mac[0] = mac[0]&^0x01 | 0x02
	return mac
}
