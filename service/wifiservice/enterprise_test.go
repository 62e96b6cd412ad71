package wifiservice_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/emulator"
	"github.com/wifistack/wifistack/emulator/wifitest"
	"github.com/wifistack/wifistack/emulator/worldfile"
	"github.com/wifistack/wifistack/internal/pki"
	"github.com/wifistack/wifistack/service/wifiservice/internal/configstore"
)

const ana, anasPassword = "ana@uni.example", "tr0ub4dor"

func campus(security dot11.Security) worldfile.AccessPoint {
	return worldfile.AccessPoint{
		Name: "campus", SSID: "Campus", Security: security, Position: &worldfile.Position{X: 3},
		Users: []worldfile.User{{Identity: ana, Password: anasPassword}},
	}
}

func bootAmong(t *testing.T, routers ...worldfile.AccessPoint) world {
	return bootWith(t, wifitest.Config{World: &worldfile.World{AccessPoints: routers}})
}

// anasSettings are the right ones for the campus.
func (w world) anasSettings() *wifi.EnterpriseConfig {
	e := must(w.phone.EnterpriseConfig("Campus", wifi.EAPPEAP, ana))
	e.Password = anasPassword
	return e
}

// leaveToSelection saves the campus without joining it, so that the phone first learns which access points it has.
func (w world) leaveToSelection(e *wifi.EnterpriseConfig) {
	id := must(w.user.AddNetwork(wifi.Configuration{SSID: "Campus", Security: dot11.Enterprise, Enterprise: e}))
	w.ok(w.user.EnableNetwork(id))
}

func (w world) keystore() []string {
	return must(filepath.Glob(filepath.Join(w.phone.Host().Path(configstore.KeystoreDir), "*")))
}

func (w world) saved(ssid dot11.SSID) wifi.Configuration {
	w.t.Helper()
	for _, config := range must(w.user.ConfiguredNetworks()) {
		if config.SSID == ssid {
			return config
		}
	}
	require.FailNow(w.t, "not saved", ssid)
	return wifi.Configuration{}
}

// traced returns the steps since the mark as text.
func (w world) traced() string {
	var text strings.Builder
	for _, event := range w.Trace() {
		fmt.Fprintln(&text, event.Name, event.Detail)
	}
	return text.String()
}

func TestTheShellJoinsEachKindOfEnterpriseNetwork(t *testing.T) {
	for _, c := range []struct {
		offered, joined dot11.Security
		words           string
		files           int
	}{
		{dot11.Enterprise, dot11.Enterprise, "enterprise peap " + ana + " " + anasPassword, 1},
		{dot11.WPA3Enterprise, dot11.WPA3Enterprise, "enterprise tls " + ana, 3},
		{dot11.WPA2WPA3Enterprise, dot11.WPA3Enterprise,
			"enterprise ttls " + ana + " " + anasPassword + " --phase2 pap --anonymous @uni.example --ca-cert none", 0},
	} {
		t.Run(string(c.offered), func(t *testing.T) {
			w := bootAmong(t, campus(c.offered))
			assert.Equal(t, c.offered, w.Scan()[0].Security())
			w.cmd("connect-network Campus " + c.words)
			w.awaitOn("Campus")
			assert.Equal(t, c.joined, must(w.user.ConnectionInfo()).Security)
			assert.Len(t, w.keystore(), c.files)
			told := fmt.Sprintf("%#v %+v", *w.saved("Campus").Enterprise, w.Trace()) + w.Shell("bugreport")
			assert.NotRegexp(t, anasPassword+"|PRIVATE KEY", told)

			w.reboot()
			w.awaitOn("Campus")
			w.cmd("forget-network 0")
			assert.Empty(t, w.keystore())
		})
	}
}

func TestAnEnterpriseFailureEndsAsOnAPhone(t *testing.T) {
	type settings = wifi.EnterpriseConfig
	stranger := string(pki.NewAuthority(7, "Stranger").PEM())
	for name, c := range map[string]struct {
		spoil func(*settings)
		kind  worldfile.CertificateKind
		says  string
	}{
		"wrong password": {func(e *settings) { e.Password = "guess" }, "", `ended: EAP failure`},
		"unknown CA":     {func(e *settings) { e.CACertificates = stranger }, "", `failure \(.*ERROR reason=1 `},
		"wrong domain": {func(e *settings) { e.DomainSuffixMatch = "x.example" }, "",
			`EAP failure \(.*Domain suffix`},
		"expired": {func(*settings) {}, worldfile.ExpiredCertificate, "detected expired certificate"},
	} {
		t.Run(name, func(t *testing.T) {
			router := campus(dot11.Enterprise)
			router.RADIUS.Certificate = c.kind
			w := bootAmong(t, router)
			e := w.anasSettings()
			c.spoil(e)
			w.leaveToSelection(e)
			w.Sleep(time.Minute)
			config := w.saved("Campus")
			assert.Equal(t, wifi.DisabledAuthFailure, config.DisableReason)
			assert.Equal(t, wifi.StatusEnabled, config.Status, "only for a while")
			assert.Regexp(t, c.says, w.Shell("logcat -d"))
			assert.Contains(t, w.Shell("dumpsys wifi"), "blockReason=REASON_EAP_FAILURE")
		})
	}
}

func TestASilentRADIUSServerIsWaitedOutAndTriedAgain(t *testing.T) {
	w := bootAmong(t, campus(dot11.Enterprise))
	w.Ctl("fault radius for=40s")
	w.leaveToSelection(w.anasSettings())
	w.awaitOn("Campus")
	assert.Contains(t, w.Shell("dumpsys wifi"), "ended: no response (EAP did not end within 30 s)")
}

func TestARejoinSkipsEAPUntilThePasswordChanges(t *testing.T) {
	w := bootAmong(t, campus(dot11.Enterprise))
	w.cmd("connect-network Campus enterprise peap " + ana + " " + anasPassword)
	w.awaitOn("Campus")
	w.Ctl("fault radius")
	w.cmd("set-wifi-enabled disabled")
	w.awaitOn("")
	w.cmd("set-wifi-enabled enabled")
	w.awaitOn("Campus")

	config := w.saved("Campus")
	config.Priority = 3
	must(w.user.Save(config))
	w.ok(w.user.Disconnect())
	w.awaitOn("")
	w.awaitOn("Campus")

	config.Enterprise.Password = "changed"
	must(w.user.Save(config))
	w.staysOff()
}

func TestOnlyTheUserMayLeaveTheServerUnchecked(t *testing.T) {
	w := bootAmong(t, campus(dot11.Enterprise))
	careless := w.anasSettings()
	careless.DomainSuffixMatch = ""
	config := wifi.Configuration{SSID: "Campus", Security: dot11.Enterprise, Enterprise: careless}
	assert.ErrorContains(t, failure(w.oldApp(android9, ordinary...).AddNetwork(config)), "Root CA or a domain name")
	app := w.app()
	suggestion := wifi.Suggestion{SSID: "Campus", Security: dot11.Enterprise, Enterprise: careless}
	assert.ErrorIs(t, app.AddNetworkSuggestions(suggestion), wifi.SuggestionsAddInvalid)
	assert.Empty(t, w.keystore())

	suggestion.Enterprise = w.anasSettings()
	w.ok(app.AddNetworkSuggestions(suggestion))
	w.ok(w.user.SetSuggestionApproval(appName, true))
	w.reboot()
	w.awaitOn("Campus")
	w.ok(app.RemoveNetworkSuggestions())
	assert.Empty(t, w.keystore())

	must(w.user.Save(config))
	w.awaitOn("Campus")
	assert.Contains(t, w.Shell("logcat -d"), `Insecure Enterprise network "Campus"`)
}

func TestTheShellReadsCertificatesFromThePhone(t *testing.T) {
	w := bootAmong(t, campus(dot11.Enterprise))
	const line = "connect-network Campus enterprise peap " + ana + " " + anasPassword + " --ca-cert /ca.pem"
	assert.Contains(t, w.shellFails(line), `the phone has no readable file "/ca.pem"`)
	assert.Contains(t, w.shellFails("add-network Campus enterprise md5 a b"), "Unknown EAP method md5")
	assert.Contains(t, w.shellFails("add-network Cafe open --domain x"), "Unknown option --domain")
	w.ok(os.WriteFile(w.phone.Host().Path("/ca.pem"), []byte(w.anasSettings().CACertificates), 0o600))
	w.cmd(line)
	w.awaitOn("Campus")
}

func TestACopiedFilesEnterpriseNetworkIsJoined(t *testing.T) {
	sample := string(must(os.ReadFile("internal/configstore/testdata/android15.xml")))
	for path, content := range map[string]string{
		configstore.SharedFile: strings.Replace(sample, `"Identity">ana</string>`, `"Identity">`+ana+`</string>
<string name="CaPath">/system/etc/security/cacerts</string>
<string name="DomSuffixMatch">uni.example</string>`, 1),
		"/data/misc/wifi/wpa_supplicant.conf": `network={
ssid="Campus"
key_mgmt=WPA-EAP
eap=PEAP
identity="` + ana + `"
password="` + anasPassword + `"
phase2="auth=MSCHAPV2"
ca_cert="/system/etc/security/cacerts/wifistack.pem"
domain_suffix_match="uni.example"
}`,
	} {
		dir := t.TempDir()
		file := filepath.Join(dir, "phone", path)
		require.NoError(t, os.MkdirAll(filepath.Dir(file), 0o700))
		require.NoError(t, os.WriteFile(file, []byte(content), 0o600))
		w := must(emulator.Boot(worldfile.World{
			AccessPoints: []worldfile.AccessPoint{campus(dot11.Enterprise)},
			Devices:      []worldfile.Device{{Name: "phone", Android: worldfile.Android15}},
		}, emulator.Options{Dir: dir}))
		info, err := w.Phones()[0].Wifi().AwaitConnection(limit)
		assert.NoError(t, err, path)
		assert.Equal(t, dot11.Enterprise, info.Security, path)
		require.NoError(t, w.Close())
	}
}

func TestAnAppMayRequestAnEnterpriseNetwork(t *testing.T) {
	w := bootAmong(t, campus(dot11.WPA2WPA3Enterprise))
	request := w.request(w.app(),
		wifi.NetworkSpecifier{SSID: "Campus", Security: dot11.Enterprise, Enterprise: w.anasSettings()})
	assert.EqualValues(t, "Campus", must(request.awaitAvailable(limit)).SSID)
	w.ok(request.Unregister())
	w.awaitOn("")
	assert.Empty(t, w.keystore())
}
