package network

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
)

func TestConfigurationsRoundTrip(t *testing.T) {
	for security, words := range map[dot11.Security]string{
		dot11.Open: "open/owe^", dot11.OWE: "owe", dot11.WEP: "wep", dot11.WPA2: "wpa2-psk/wpa3-sae^",
		dot11.WPA3: "wpa3-sae", dot11.WPA2WPA3: "wpa2-psk/wpa3-sae",
	} {
		want := wifi.Configuration{
			ID: wifi.NoNetwork, SSID: "Home", Security: security, Passphrase: "secret", Hidden: true, Priority: 2,
			NoAutoJoin: true, Metered: true, Private: true, Status: wifi.StatusEnabled,
		}
		c := FromConfiguration(want)
		want.Passphrase = wifi.HiddenPassphrase
		assert.Equal(t, want, c.Configuration())
		assert.Equal(t, words, c.SecurityWords())
	}
}

func TestKeysAreAndroids(t *testing.T) {
	c := FromConfiguration(wifi.Configuration{SSID: `a\b`, Security: dot11.WPA})
	assert.Equal(t, Key(`"a\b"WPA_PSK`), c.Key())
	c.SSID, c.Shared = "\xff", false
	assert.Equal(t, Key(`ffWPA_PSK-0`), c.Key())
	c.Origin, c.CreatorName = Suggestion, "com.example"
	assert.Equal(t, Key(`ffWPA_PSK-0_com.example--1--1`), c.Key())
}

func TestBestSecurity(t *testing.T) {
	mixed := wifi.ScanResult{SSID: "Home", Capabilities: "[RSN-PSK+SAE-CCMP][ESS]"}
	c := FromConfiguration(wifi.Configuration{SSID: "Home", Security: dot11.WPA2, Passphrase: "password"})
	best := func() dot11.Security {
		params, _ := c.BestSecurity(mixed)
		return params.Type
	}
	assert.Equal(t, dot11.WPA3, best())
	c.Passphrase = strings.Repeat("0f", 32)
	assert.Equal(t, dot11.WPA2, best(), "SAE cannot use a raw key")
	c.Stored.Unusable = "encrypted"
	assert.Empty(t, best())
}

func TestValidate(t *testing.T) {
	for reason, invalid := range map[wifi.Reason][]wifi.Configuration{
		wifi.Unsupported: {{SSID: "x", Security: "wapi-psk"}},
		wifi.InvalidArguments: {
			{}, {SSID: "x", Security: "rot13"}, {SSID: "x", Security: dot11.WPA2, Passphrase: "short"},
			{SSID: "x", Passphrase: "password"}, {SSID: "x", BSSID: dot11.Broadcast()},
			{SSID: "x", MACRandomization: 9},
		},
	} {
		for _, c := range invalid {
			assert.ErrorIs(t, FromConfiguration(c).Validate(), reason, "%+v", c)
		}
	}
}
