package emulator_test

import (
	"encoding/base64"
	"encoding/pem"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/hal"
	"github.com/wifistack/wifistack/internal/pki"
	"github.com/wifistack/wifistack/internal/testenv"
	"github.com/wifistack/wifistack/sim"
)

const (
	catFolder = "/home/ana/.config/cat_installer"
	debianCA  = `ca_cert="/etc/ssl/certs/ca-certificates.crt"|`
	catPEAP   = `eap=PEAP|phase2="auth=MSCHAPV2"|password="password"|anonymous_identity="anonymous@uni.example"|`
)

// copiedFile has a laptop's header, and the lines that eduroam's installer writes. A | ends a line.
func copiedFile(settings, after string) string {
	return strings.ReplaceAll(`ctrl_interface=DIR=/var/run/wpa_supplicant GROUP=netdev|update_config=1|country=DE|`+
		`network={|ssid="eduroam"|key_mgmt=WPA-EAP|pairwise=CCMP|group=CCMP TKIP|identity="ana@uni.example"|`+
		settings+"|}|"+after, "|", "\n")
}

// folderWith returns a world's folder, whose phone has that wpa_supplicant.conf.
func folderWith(t *testing.T, file string) string {
	dir := t.TempDir()
	path := filepath.Join(dir, "phone", hal.ConfigFile)
	require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o700))
	require.NoError(t, os.WriteFile(path, []byte(file), 0o600))
	return dir
}

// withCopiedFile runs a test on each Android, whose folder has been given that wpa_supplicant.conf.
func withCopiedFile(t *testing.T, file string, test func(*testing.T, *frameworkRig)) {
	desc, _ := frameworkCampus(dot11.Enterprise)
	desc.AccessPoints = desc.AccessPoints[:1]
	desc.AccessPoints[0].Users = []worldfile.User{{Identity: frameworkUser, Password: "password"}}
	for _, android := range []worldfile.Android{worldfile.Android5, worldfile.Android13, worldfile.Android15} {
		t.Run("android "+string(android), func(t *testing.T) {
			t.Parallel()
			options := emulator.Options{Seed: 1, Dir: folderWith(t, file)}
			test(t, newFrameworkRigWith(t, desc, worldfile.Device{Android: android}, options))
		})
	}
}

func TestCopiedEduroamFilesJoin(t *testing.T) {
	ca, _ := pem.Decode(pki.NewAuthority(1, "wifistack world CA").PEM())
	blob := "blob-base64-uni={|" + base64.StdEncoding.EncodeToString(ca.Bytes) + "|}|"
	for name, settings := range map[string]string{
		"altsubject_match": catPEAP + debianCA + `altsubject_match="DNS:a.uni.example;DNS:radius.uni.example"`,
		"domain_match":     catPEAP + `ca_path="/etc/ssl/certs"|domain_match="a.uni.example;Radius.uni.example"`,
		"subject_match":    catPEAP + `ca_cert="/etc/pki/tls/certs/ca-bundle.crt"|subject_match="CN=radius.uni"`,
		"blob":             catPEAP + `ca_cert="blob://uni"|proto=RSN|auth_alg=OPEN|phase1="peaplabel=0"`,
		"hash":             catPEAP + debianCA + `password=hash:8846f7eaee8fb117ad06bdd830b7586c`,
		"ttls":             catPEAP + debianCA + `key_mgmt=WPA-EAP IEEE8021X|eap=TTLS PEAP|phase2="autheap=MSCHAPV2"`,
	} {
		t.Run(name, func(t *testing.T) {
			withCopiedFile(t, copiedFile(settings, blob), func(_ *testing.T, r *frameworkRig) {
				r.awaitAccessPoint("near", 15*time.Second)
			})
		})
	}
}

func TestACopiedFilesCheckOfTheServersNameHolds(t *testing.T) {
	for _, check := range []string{`domain_match="uni.example"`, `subject_match="CN=radius.other.example"`} {
		withCopiedFile(t, copiedFile(catPEAP+debianCA+check, ""), func(t *testing.T, r *frameworkRig) {
			r.await("a refusal", 15*time.Second, func() bool { return r.logged(" mismatch") })
			assert.False(t, r.logged("CTRL-EVENT-CONNECTED"))
		})
	}
}

func TestACopiedFileJoinsOnceItsCertificatesArrive(t *testing.T) {
	openssl := testenv.Program(t, "openssl", "openssl")
	settings := `eap=TLS|ca_cert="` + catFolder + `/ca.pem"|private_key="` + catFolder + `/user.p12"|` +
		`private_key_passwd="hunter2"`
	withCopiedFile(t, copiedFile(settings, ""), func(t *testing.T, r *frameworkRig) {
		r.Sleep(10 * time.Minute)
		var log strings.Builder
		for _, entry := range r.phone.Host().Logs(0, sim.NoWait) {
			log.WriteString(entry.Message + "\n")
		}
		assert.Regexp(t, catFolder+"/ca.pem.* copy it to that path within the device's folder", log.String())

		require.NoError(t, r.WriteCertificates(r.phone.Host().Path(catFolder)))
		pack := exec.Command(openssl, "pkcs12", "-export", "-in", frameworkUser+".pem", "-inkey", frameworkUser+".key",
			"-passout", "pass:hunter2", "-out", "user.p12")
		pack.Dir = r.phone.Host().Path(catFolder)
		require.NoError(t, pack.Run())
		r.awaitAccessPoint("near", 20*time.Minute)
	})
}

func TestAnotherSeedLeavesNoOldKeyBehind(t *testing.T) {
	for _, android := range []worldfile.Android{worldfile.Android5, worldfile.Android15} {
		desc, saved := frameworkCampus(dot11.Enterprise)
		saved.EAP = worldfile.EAP{Method: worldfile.TLS, Identity: frameworkUser}
		desc.Devices = []worldfile.Device{{Name: "phone", Android: android, Networks: []worldfile.Network{saved}}}
		dir := t.TempDir()
		for seed := range sim.Seed(2) {
			w, err := emulator.Boot(desc, emulator.Options{Seed: seed + 1, Dir: dir})
			require.NoError(t, err)
			_, err = w.Phones()[0].Wifi().AwaitConnection(15 * time.Second)
			require.NoError(t, errors.Join(err, w.Close()))
		}
		keys, _ := filepath.Glob(dir + "/phone/data/misc/keystore/USRPKEY*")
		more, _ := filepath.Glob(dir + "/phone/data/misc/keystore/wifi/USRPKEY*")
		assert.Len(t, append(keys, more...), 1, android)
	}
}

func TestAMigratedNetworkFollowsTheSystemsCertificates(t *testing.T) {
	desc, _ := frameworkCampus(dot11.Enterprise)
	desc.Devices = []worldfile.Device{{Name: "phone", Android: worldfile.Android15}}
	dir := folderWith(t, copiedFile(catPEAP+debianCA+`password="`+frameworkPassword+`"`, ""))
	for seed := range sim.Seed(3) {
		w, err := emulator.Boot(desc, emulator.Options{Seed: seed + 1, Dir: dir})
		require.NoError(t, err)
		_, err = w.Phones()[0].Wifi().AwaitConnection(15 * time.Second)
		w.Sleep(time.Minute) // until the store has been written again
		require.NoError(t, errors.Join(err, w.Close()))
	}
}

func TestTheSystemsCertificatesFollowTheSeedUnlessTheyAreTheUsers(t *testing.T) {
	desc, _ := frameworkCampus(dot11.Enterprise)
	desc.Devices = []worldfile.Device{{Name: "phone"}}
	dir := t.TempDir()
	path := filepath.Join(dir, "phone/etc/ssl/certs/ca-certificates.crt")
	afterBoot := func(seed sim.Seed) string {
		w, err := emulator.Boot(desc, emulator.Options{Seed: seed, Dir: dir})
		require.NoError(t, err)
		require.NoError(t, w.Close())
		bundle, err := os.ReadFile(path)
		require.NoError(t, err)
		return string(bundle)
	}
	assert.NotEqual(t, afterBoot(1), afterBoot(2))
	require.NoError(t, os.WriteFile(path, []byte("mine"), 0o600))
	assert.Equal(t, "mine", afterBoot(3))
}
