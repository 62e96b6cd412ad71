package wifi_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/pki"
)

func everySetting(t *testing.T, identity string) wifi.EnterpriseConfig {
	ca := pki.NewAuthority(1, "CA")
	user, err := ca.User(pki.Valid, identity)
	require.NoError(t, err)
	return wifi.EnterpriseConfig{
		Method: wifi.EAPTTLS, Phase2: wifi.Phase2PAP, Identity: identity, AnonymousIdentity: "@uni.example",
		Password: "tr0ub4dor", CACertificates: string(ca.PEM()), DomainSuffixMatch: "uni.example",
		AltSubjectMatch: "DNS:radius.uni.example", ClientCertificate: string(user.CertificatePEM()),
		PrivateKey: string(user.KeyPEM()),
	}
}

func TestAnEnterpriseNetworkCrossesAParcelWhole(t *testing.T) {
	e := everySetting(t, "ana")
	sent := wifi.Configuration{SSID: "Campus", Security: dot11.Enterprise, Enterprise: &e}
	require.NoError(t, sent.Validate())
	var out binder.Parcel
	sent.WriteToParcel(&out)
	var got wifi.Configuration
	got.ReadFromParcel(binder.ParcelOf(out.Bytes()))
	assert.Equal(t, sent, got)

	masked := e.Masked()
	assert.Equal(t, "**", masked.Password+masked.PrivateKey)
	assert.Equal(t, &e, masked.Unmasked(&e))
	assert.NotRegexp(t, "tr0ub4dor|PRIVATE", fmt.Sprintf("%v %+v %v", e, &e, sent))
}

func TestAMistakeInEnterpriseSettingsNamesItsRemedy(t *testing.T) {
	type config = wifi.EnterpriseConfig
	for want, spoil := range map[string]func(*config){
		"choose peap":         func(e *config) { e.Method = "" },
		`"pwd" is not`:        func(e *config) { e.Method = "pwd" },
		`"chap" is not`:       func(e *config) { e.Phase2 = "chap" },
		"cannot carry PAP":    func(e *config) { e.Method = wifi.EAPPEAP },
		"has no phase 2":      func(e *config) { e.Method = wifi.EAPTLS },
		"no identity":         func(e *config) { e.Identity = "" },
		"needs a password":    func(e *config) { e.Password = "" },
		"control characters":  func(e *config) { e.Password = "a\nb" },
		"at most 253":         func(e *config) { e.Identity = strings.Repeat("a", 254) },
		"the CA certificate":  func(e *config) { e.CACertificates = "/sdcard/ca.pem" },
		"both or neither":     func(e *config) { e.PrivateKey = "" },
		"client certificate:": func(e *config) { e.PrivateKey = everySetting(t, "bo").PrivateKey },
		"EAP-TLS needs":       func(e *config) { *e = config{Method: wifi.EAPTLS, Identity: "ana"} },
	} {
		e := everySetting(t, "ana")
		spoil(&e)
		assert.ErrorContains(t, e.Validate(), want)
	}

	e := everySetting(t, "ana")
	assert.ErrorContains(t, wifi.Configuration{SSID: "x", Enterprise: &e}.Validate(), "only an enterprise network")
	assert.ErrorContains(t, wifi.Configuration{SSID: "x", Security: dot11.Enterprise}.Validate(), "needs an EAP method")
	assert.ErrorIs(t, wifi.APConfiguration{SSID: "x", Security: dot11.WPA3Enterprise}.Validate(), wifi.Unsupported)
	suggestion := wifi.Suggestion{SSID: "x", Security: dot11.Enterprise, Enterprise: &e}
	require.NoError(t, suggestion.Validate())
	e.DomainSuffixMatch, e.AltSubjectMatch = "", ""
	assert.ErrorContains(t, suggestion.Validate(), "both a CA certificate and a domain")
}

func TestEnterpriseKindsAreReadFromEitherSpelling(t *testing.T) {
	for flags, want := range map[string]dot11.Security{
		"[WPA2-EAP/SHA1+FT/EAP-CCMP][RSN-EAP/SHA1+FT/EAP-CCMP][ESS]": dot11.Enterprise,
		"[RSN-EAP/SHA1+EAP/SHA256-CCMP][ESS][MFPC]":                  dot11.WPA2WPA3Enterprise,
		"[RSN-EAP/SHA1+EAP/SHA256-CCMP][ESS]":                        dot11.Enterprise,
		"[RSN-EAP/SHA256+FT/EAP-CCMP][ESS][MFPR][MFPC]":              dot11.WPA3Enterprise,
		"[WPA2-EAP+FT/EAP-CCMP][ESS]":                                dot11.Enterprise,
		"[WPA2-EAP+FT/EAP+EAP-SHA256-CCMP][ESS]":                     dot11.WPA2WPA3Enterprise,
		"[WPA2-FT/EAP+EAP-SHA256-CCMP][ESS]":                         dot11.WPA3Enterprise,
		"[RSN-PSK+FT/PSK-CCMP][ESS]":                                 dot11.WPA2,
	} {
		assert.Equal(t, want, wifi.ScanResult{Capabilities: flags}.Security(), flags)
	}
}
