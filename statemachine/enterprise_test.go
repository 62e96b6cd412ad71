package statemachine_test

import (
	"os"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/keystore"
	"github.com/wifistack/wifistack/internal/pki"
)

func campus(e wifi.EnterpriseConfig) wifi.Configuration {
	e.Identity, e.DomainSuffixMatch = "ana@uni.example", "uni.example"
	e.CACertificates = string(pki.NewAuthority(1, "CA").PEM())
	return wifi.Configuration{ID: wifi.NoNetwork, SSID: "Campus", Security: dot11.Enterprise, Enterprise: &e}
}

func withCertificate(t *testing.T) wifi.Configuration {
	t.Helper()
	user, err := pki.NewAuthority(1, "CA").User(pki.Valid, "ana@uni.example")
	require.NoError(t, err)
	return campus(wifi.EnterpriseConfig{
		Method: wifi.EAPTLS, ClientCertificate: string(user.CertificatePEM()), PrivateKey: string(user.KeyPEM()),
	})
}

func (p *phone) keystore() (kinds []string) {
	entries, _ := os.ReadDir(p.host.Path(keystore.Dir))
	for _, entry := range entries {
		kind, _, _ := strings.Cut(entry.Name(), "_")
		kinds = append(kinds, kind)
	}
	return kinds
}

func TestAnEnterpriseNetworkReadsBackWithoutItsSecrets(t *testing.T) {
	for want, config := range map[string]wifi.Configuration{
		`phase2 "auth=MSCHAPV2"`: campus(wifi.EnterpriseConfig{
			Method: wifi.EAPPEAP, Phase2: wifi.Phase2MSCHAPv2, Password: "pw", AnonymousIdentity: `"é"@uni.example`,
		}),
		`phase2 "autheap=GTC"`: campus(wifi.EnterpriseConfig{
			Method: wifi.EAPTTLS, Phase2: wifi.Phase2GTC, Password: "pw",
		}),
		"eap TLS": withCertificate(t),
	} {
		kinds := []dot11.Security{dot11.Enterprise, dot11.WPA3Enterprise, dot11.WPA2WPA3Enterprise}
		for _, config.Security = range kinds {
			p := enabled(t)
			listed := config
			listed.ID, listed.Status, listed.Enterprise = p.save(config), wifi.StatusEnabled, config.Enterprise.Masked()
			assert.Contains(t, p.sent("SET_NETWORK"), "SET_NETWORK 0 "+want)
			assert.Equal(t, []wifi.Configuration{listed}, p.networks())
			assert.Equal(t, []string{"CONFIG ADDED Campus"}, p.told("CONFIG"), "reading it back is no change")

			p.daemon().Kill()
			p.sleep(time.Second)
			assert.Equal(t, []wifi.Configuration{listed}, p.networks())
		}
	}
}

func TestAnUpdateKeepsHiddenSecretsAndTheKeystoreOnlyWhatIsUsed(t *testing.T) {
	p := enabled(t)
	other := campus(wifi.EnterpriseConfig{Method: wifi.EAPPEAP, Password: "pw"})
	other.SSID = "Library"
	p.save(withCertificate(t))
	p.save(other)
	assert.Equal(t, []string{"CACERT", "USRCERT", "USRPKEY"}, p.keystore())

	config := p.forget().networks()[0]
	edited := *config.Enterprise
	config.Enterprise, edited.DomainSuffixMatch = &edited, "radius.uni.example"
	p.save(config)
	assert.Contains(t, p.sent("SET_NETWORK"), `SET_NETWORK 0 domain_suffix_match "radius.uni.example"`)
	assert.Empty(t, p.sent("SET_NETWORK 0 private_key"))

	edited.Method, edited.ClientCertificate, edited.PrivateKey = wifi.EAPTTLS, "", ""
	edited.Password = wifi.HiddenPassphrase
	_, err := p.Save(config)
	require.ErrorContains(t, err, "no password is saved")
	edited.Password = "pw"
	p.save(config)
	assert.Equal(t, []string{"CACERT"}, p.keystore())
	require.NoError(t, p.RemoveNetwork(0))
	assert.Equal(t, []string{"CACERT"}, p.keystore())
	require.NoError(t, p.RemoveNetwork(1))
	assert.Empty(t, p.keystore())

	p.answer("SAVE_CONFIG", "FAIL\n")
	_, err = p.Save(withCertificate(t))
	require.Error(t, err)
	assert.Empty(t, p.keystore())
}
