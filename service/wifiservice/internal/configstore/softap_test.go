package configstore

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/sim"
)

// oldSoftAP is in the form of Android 11.
const oldSoftAP = `<WifiConfigStoreData>
<int name="Version" value="3" />
<SoftAp>
<string name="SSID">Pocket</string>
<int name="ApBand" value="2" />
<int name="Channel" value="44" />
<int name="SecurityType" value="1" />
<string name="Wpa2Passphrase">old secret</string>
<int name="ShutdownTimeoutMillis" value="60000" />
<int name="MakersOwn" value="7" />
</SoftAp>
</WifiConfigStoreData>
`

func newSoftAP(host *sim.Host) *SoftAP { return NewSoftAP(host.Spawn("system_server", 1000)) }

func TestDefaultHotspotIsMadeOnce(t *testing.T) {
	host := newHost(t)
	first, err := newSoftAP(host).Load()
	require.NoError(t, err)
	assert.Regexp(t, `^AndroidAP_[1-9]\d{3}$`, string(first.SSID))
	assert.Regexp(t, `^[2-9a-km-np-z]{15}$`, first.Passphrase)
	assert.Equal(t, dot11.WPA2, first.Security)
	second, err := newSoftAP(host).Load()
	require.NoError(t, err)
	assert.Equal(t, first, second)
}

func TestHotspotRoundTrips(t *testing.T) {
	store := newSoftAP(newHost(t))
	for _, want := range []wifi.SoftAPConfiguration{
		{
			APConfiguration: wifi.APConfiguration{
				SSID: "\xff<", Security: dot11.WPA2WPA3, Passphrase: "tea & <cake>", Hidden: true, Channel: 36,
			},
			Bands: wifi.Band5GHz, BSSID: dot11.MAC{2, 1}, MaxClients: 3, ShutdownTimeout: time.Minute,
			NoAutoShutdown: true, ClientControlByUser: true,
			Blocked: []dot11.MAC{{2, 2}, {2, 3}}, Allowed: []dot11.MAC{{2, 4}},
		},
		{
			APConfiguration: wifi.APConfiguration{SSID: "6", Security: dot11.WPA3, Passphrase: `"q"`, Frequency: 5955},
			Bands:           wifi.Band6GHz,
		},
		{
			APConfiguration: wifi.APConfiguration{SSID: "any", Security: dot11.Open},
			Bands:           wifi.Band2GHz | wifi.Band5GHz,
		},
	} {
		require.NoError(t, store.Save(want))
		got, err := store.Load()
		require.NoError(t, err)
		assert.Equal(t, want, got)
	}
	require.ErrorIs(t, store.Save(wifi.SoftAPConfiguration{}), wifi.InvalidArguments)
}

func TestOlderHotspotLoadsAndKeepsWhatIsNotModelled(t *testing.T) {
	host := newHost(t)
	put(t, host, SoftAPFile, oldSoftAP)
	store := newSoftAP(host)
	c, err := store.Load()
	require.NoError(t, err)
	assert.Equal(t, wifi.APConfiguration{SSID: "Pocket", Security: dot11.WPA2, Passphrase: "old secret", Channel: 44},
		c.APConfiguration)
	assert.Equal(t, time.Minute, c.ShutdownTimeout)

	c.SSID, c.Passphrase, c.Channel, c.Bands = "New", "new secret", 1, wifi.Band2GHz
	require.NoError(t, store.Save(c))
	again, err := store.Load()
	require.NoError(t, err)
	assert.Equal(t, c, again)
	assert.Contains(t, contents(t, host.Path(SoftAPFile)), "MakersOwn")
	assert.NotContains(t, contents(t, host.Path(SoftAPFile)), "old secret")
}

func TestEncryptedHotspotMustBeSetAgain(t *testing.T) {
	host := newHost(t)
	put(t, host, SoftAPFile, strings.Replace(oldSoftAP, `<string name="Wpa2Passphrase">old secret</string>`,
		`<Passphrase><byte-array name="IV" num="1">01</byte-array></Passphrase>`, 1))
	store := newSoftAP(host)
	_, err := store.Load()
	require.ErrorContains(t, err, "encrypted")
	require.NoError(t, store.Save(store.defaults()))
	_, err = store.Load()
	require.NoError(t, err)
}

func TestDamagedHotspotIsLeftAlone(t *testing.T) {
	host, damaged := newHost(t), strings.Replace(oldSoftAP, `"44"`, `"300"`, 1)
	put(t, host, SoftAPFile, damaged)
	store := newSoftAP(host)
	require.ErrorContains(t, Check(host), SoftAPFile+":6: there is no channel 300")
	require.ErrorContains(t, store.Save(store.defaults()), SoftAPFile+":6:")
	assert.Equal(t, damaged, contents(t, host.Path(SoftAPFile)))
}

func TestOlderFrameworksHotspotIsMigratedOnce(t *testing.T) {
	host := newHost(t)
	put(t, host, legacySoftAPFile, "{")
	require.NoError(t, MigrateSoftAP(host))
	store := newSoftAP(host)
	_, err := store.Load()
	require.ErrorContains(t, err, "set the hotspot's configuration again")

	put(t, host, legacySoftAPFile,
		`{"version":1,"ssid_hex":"54","security":"wpa3","passphrase_hex":"7461622d6ce97474","channel":36}`)
	require.NoError(t, MigrateSoftAP(host))
	c, err := store.Load()
	require.NoError(t, err)
	assert.Equal(t, wifi.APConfiguration{SSID: "T", Security: dot11.WPA3, Passphrase: "tab-l\xe9tt", Channel: 36},
		c.APConfiguration)

	c.Passphrase = "all ASCII"
	require.NoError(t, store.Save(c))
	require.NoError(t, MigrateSoftAP(host))
	again, err := store.Load()
	require.NoError(t, err)
	assert.Equal(t, c, again)
}
