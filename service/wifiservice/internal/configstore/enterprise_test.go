package configstore

import (
	"encoding/hex"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/pki"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
	"github.com/wifistack/wifistack/sim"
)

const systemCADir = "/system/etc/security/cacerts"

var authority = pki.NewAuthority(1, "Uni CA")

// hostWithKeys has a keystore as a user would fill it from a real phone's.
func hostWithKeys(t *testing.T) *sim.Host {
	host := newHost(t)
	user, err := authority.User(pki.Valid, "ana")
	require.NoError(t, err)
	put(t, host, KeystoreDir+"CACERT_uni", string(authority.PEM()))
	put(t, host, KeystoreDir+"CACERT_der", string(pki.NewAuthority(2, "Other").Certificate().Raw))
	put(t, host, KeystoreDir+"USRCERT_ana", string(user.CertificatePEM()))
	put(t, host, KeystoreDir+"USRPKEY_ana", string(user.KeyPEM()))
	put(t, host, systemCADir+"/uni.pem", string(authority.PEM()))
	put(t, host, systemCADir+"/README", "no certificate")
	return host
}

// withValues returns a real phone's store, with more in its one enterprise network.
func withValues(t testing.TB, values string) string {
	const end = "</" + enterpriseTag + ">"
	return strings.Replace(contents(t, "testdata/android15.xml"), end, values+"\n"+end, 1)
}

func value(name, text string) string { return fmt.Sprintf("<string name=%q>%s</string>", name, text) }

func TestARealPhonesEnterpriseNetworkIsJoinedOrSaysWhyNot(t *testing.T) {
	both := hex.EncodeToString([]byte("CACERT_uni")) + " " + hex.EncodeToString([]byte("CACERT_der"))
	const tls = `<int name="EapMethod" value="1" />`
	for _, c := range []struct {
		values, why string
		authorities int
	}{
		{value("CaCert", "keystore://CACERT_uni"), "", 1},
		{value("CaCert", "keystores://"+both), "", 2},
		{value("CaPath", systemCADir), "", 1},
		{tls + value("ClientCert", "keystore://USRCERT_ana") + value("PrivateKeyId", "USRPKEY_ana"), "", 0},
		{value("CaCert", "keystore://CACERT_gone"), "the phone has no " + KeystoreDir + "CACERT_gone", 0},
		{value("CaCert", "keystore://USRPKEY_ana"), "USRPKEY_ana: ", 0},
		{value("CaCert", "keystores://"), "is empty", 0},
		{value("CaPath", "/nowhere"), "no certificate in /nowhere", 0},
		{value("SubjectMatch", "/CN=radius"), "", 0},
		{`<int name="Ocsp" value="2" />`, "OCSP", 0},
		{`<boolean name="TrustOnFirstUse" value="true" />`, "trust on first use", 0},
		{`<int name="EapMethod" value="5" />`, `"aka" is not supported`, 0},
		{`<Password><byte-array name="EncryptedData" num="1">00</byte-array></Password>`, "encrypted for another", 0},
		{tls, "EAP-TLS needs", 0},
	} {
		host := hostWithKeys(t)
		put(t, host, SharedFile, withValues(t, c.values))
		_, configs := open(t, host)
		campus := configs[1]
		assert.Contains(t, campus.Stored.Unusable, c.why, c.values)
		assert.Equal(t, c.why == "", campus.Stored.Unusable == "", campus.Stored.Unusable)
		assert.Equal(t, c.authorities, strings.Count(campus.Enterprise.CACertificates, "BEGIN CERTIFICATE"), c.values)
	}
}

func TestAForeignAliasStaysUntilTheSettingsChange(t *testing.T) {
	host := hostWithKeys(t)
	put(t, host, SharedFile, withValues(t, value("CaCert", "keystore://CACERT_uni")))
	store, configs := open(t, host)
	campus := configs[1]
	campus.Metered = true
	require.NoError(t, store.Commit(configs, nil))
	assert.Contains(t, contents(t, host.Path(SharedFile)), "keystore://CACERT_uni")

	changed := *campus.Enterprise
	changed.CACertificates = ""
	campus.Enterprise = &changed
	require.NoError(t, store.Commit(configs, nil))
	require.NoError(t, RemoveUnusedKeys(host, network.Saved, configs))
	_, again := open(t, host)
	assert.Equal(t, &changed, again[1].Enterprise)
	left, err := os.ReadDir(host.Path(KeystoreDir))
	require.NoError(t, err)
	assert.Len(t, left, 4, "what the user put there, and no more")
}

func TestEnterpriseNetworksOfASupplicantsFileAreMigrated(t *testing.T) {
	host := hostWithKeys(t)
	put(t, host, "/etc/ssl/uni.pem", string(authority.PEM()))
	block := func(ssid, lines string) string {
		return fmt.Sprintf("network={\nssid=%q\nkey_mgmt=WPA-EAP\nidentity=\"ana\"\n%s\n}\n", ssid,
			strings.ReplaceAll(lines, ";", "\n"))
	}
	put(t, host, supplicantFile,
		block("eduroam", `eap=TTLS;phase2="auth=PAP";password="pw";anonymous_identity="@uni";`+
			`ca_cert="/etc/ssl/uni.pem";altsubject_match="DNS:radius.uni.example"`)+
			block("Lab", `key_mgmt=WPA-EAP-SHA256;ieee80211w=2;eap=TLS;client_cert="keystore://USRCERT_ana";`+
				`key_id="USRPKEY_ana";engine=1;engine_id="keystore"`)+
			block("Lost", `eap=PEAP;password="pw";ca_cert="/etc/ssl/gone.pem"`)+
			block("Strict", `eap=PEAP;password="pw";ocsp=2`))
	store, _ := open(t, host)
	migrated, err := store.Migrate()
	require.NoError(t, err)
	require.Len(t, migrated, 2)
	assert.Equal(t, &wifi.EnterpriseConfig{
		Method: wifi.EAPTTLS, Phase2: wifi.Phase2PAP, Identity: "ana", AnonymousIdentity: "@uni", Password: "pw",
		CACertificates: string(authority.PEM()), AltSubjectMatch: "DNS:radius.uni.example",
	}, migrated[0].Enterprise)
	assert.Equal(t, dot11.WPA3Enterprise, migrated[1].SavedSecurity())
	assert.Contains(t, migrated[1].Enterprise.PrivateKey, "PRIVATE KEY")

	for id, c := range migrated {
		c.ID = wifi.NetworkID(id)
		store.Stage(c)
	}
	require.NoError(t, store.Flush())
	store, again := open(t, host)
	assert.Equal(t, migrated[1].Enterprise, again[1].Enterprise)
	assert.Empty(t, store.Warnings())

	migrated, err = store.Migrate()
	require.NoError(t, err)
	assert.Empty(t, migrated)
	assert.False(t, store.Pending(), "a vain attempt writes nothing")
	assert.Regexp(t, `"Lost" is not.*no /etc/ssl/gone.pem.*\n.*"Strict".*ocsp`, strings.Join(store.Waiting(), "\n"))

	require.NoError(t, store.Commit(nil, []wifi.NetworkID{0}))
	put(t, host, "/etc/ssl/gone.pem", string(authority.PEM()))
	migrated, err = store.Migrate()
	require.NoError(t, err)
	require.Len(t, migrated, 1, "what was forgotten meanwhile stays so")
	assert.EqualValues(t, "Lost", migrated[0].SSID)
	assert.Len(t, store.Waiting(), 1)
}

func FuzzKeystoreNames(f *testing.F) {
	f.Add("keystore://CACERT_a/../../b")
	f.Add("keystores://2e2e2f78 CACERT_b")
	f.Fuzz(func(t *testing.T, name string) {
		for _, path := range pathsOf(name) {
			entry, inKeystore := strings.CutPrefix(path, KeystoreDir)
			if path != name && (!inKeystore || strings.Contains(entry, "/")) {
				t.Errorf("%q leads out of the keystore, to %q", name, path)
			}
		}
	})
}
