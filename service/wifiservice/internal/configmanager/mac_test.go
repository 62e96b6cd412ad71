package configmanager

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/service/wifiservice/internal/configstore"
)

func TestPersistentMACIsAKeyedHashOfTheNetwork(t *testing.T) {
	p := newPhone(t, 1)
	p.put(configstore.SecretFile, strings.Repeat("01", 32))
	require.NoError(t, p.restart())
	// From Python's hmac, for the text "Home"WPA_PSK.
	assert.Equal(t, "fe:98:85:26:30:1a", p.RandomizedMACAndUpdateIfNeeded(p.save(wpa2("Home"), settings).ID).String())
}

func TestPersistentMACOutlivesForgettingAndRebootsAndDiffers(t *testing.T) {
	p, other := booted(t), newPhone(t, 2)
	mac := p.save(wpa2("Home"), settings).RandomizedMAC
	assert.NotEqual(t, mac, p.save(wpa2("Office"), settings).RandomizedMAC)
	require.NoError(t, p.RemoveNetwork(0, settings))
	p.sched.Sleep(48 * time.Hour)
	require.NoError(t, p.restart())
	assert.Equal(t, mac, p.RandomizedMACAndUpdateIfNeeded(p.save(wpa2("Home"), settings).ID))
	require.NoError(t, other.restart())
	assert.NotEqual(t, mac, other.save(wpa2("Home"), settings).RandomizedMAC)
}

func TestNonPersistentMACRefreshes(t *testing.T) {
	p := booted(t)
	c := wpa2("Home")
	c.MACRandomization = wifi.RandomizationNonPersistent
	home := p.save(c, settings)
	changesAfter := func(d time.Duration) bool {
		before := home.RandomizedMAC
		p.sched.Sleep(d)
		mac := p.RandomizedMACAndUpdateIfNeeded(home.ID)
		assert.EqualValues(t, 2, mac[0]&3)
		return mac != before
	}
	assert.True(t, changesAfter(0), "there has been no lease")
	p.UpdateRandomizedMACExpireTime(home.ID, time.Minute)
	assert.False(t, changesAfter(30*time.Minute), "half an hour at least")
	assert.True(t, changesAfter(time.Second))
	p.UpdateNetworkAfterDisconnect(home.ID)
	assert.False(t, changesAfter(4*time.Hour), "four hours after leaving")
	p.UpdateRandomizedMACExpireTime(home.ID, 100*time.Hour)
	assert.False(t, changesAfter(19*time.Hour))
	assert.True(t, changesAfter(time.Hour), "a day at most")

	c.MACRandomization = wifi.RandomizationNone
	assert.Zero(t, p.RandomizedMACAndUpdateIfNeeded(p.save(c, settings).ID))
}
