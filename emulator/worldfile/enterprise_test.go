package worldfile_test

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"io/fs"
	"math/big"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/dot11"
	. "github.com/wifistack/wifistack/emulator/worldfile" //nolint:revive // The tables read better without the prefix.
	"github.com/wifistack/wifistack/internal/pki"
)

const campusFile = `
access_points:
  - ssid: Campus
    width: 80                    # MHz
    uplink: portal
    security: enterprise
    users: [{identity: ana@uni.example, password: tr0ub4dor&3}, {identity: bo@uni.example}]
  - {ssid: Campus, security: wpa2-wpa3-enterprise, radius: {certificate: expired}, portal_api: true, portal_session: 1h,
     fast_transition: true, neighbor_reports: true, bss_transition: true, band_steering: true, max_clients: 2, pool: 5,
     deny: [phone, 02:00:00:02:00:07]}
  - {ssid: Closed, allow: []}
devices:
  - android: "15"
    detect_conflicts: true
    networks:
      - {ssid: Campus, security: enterprise, eap: peap, identity: ana@uni.example, password: tr0ub4dor&3}   # or ttls
      - {ssid: Campus, security: wpa3-enterprise, eap: TLS, identity: bo@uni.example, ca_cert: None}
      - {ssid: Away, security: enterprise, eap: ttls, phase2: pap, identity: 007,
         anonymous_identity: "@x", password: 1e3}
`

func TestEnterpriseKeysAndTheirDefaults(t *testing.T) {
	w := mustParse(t, campusFile)
	first, second := w.AccessPoints[0], w.AccessPoints[1]
	assert.Equal(t, []User{{Identity: "ana@uni.example", Password: "tr0ub4dor&3"}, {Identity: "bo@uni.example"}},
		first.Users)
	assert.Equal(t, RADIUS{Domain: "radius.uni.example", Certificate: ValidCertificate}, first.RADIUS)
	assert.Equal(t, RADIUS{Domain: "radius.example", Certificate: ExpiredCertificate}, second.RADIUS)
	assert.Equal(t, []Client{{Device: "phone", MAC: w.Devices[0].MAC}, {MAC: dot11.MAC{2, 0, 0, 2, 0, 7}}}, second.Deny)
	assert.NotNil(t, w.AccessPoints[2].Allow, "an empty list lets nobody in")
	assert.True(t, first.Joinable())
	assert.Zero(t, w.Date)
	for i, want := range []EAP{
		{Method: PEAP, Phase2: MSCHAPv2, Identity: "ana@uni.example", Password: "tr0ub4dor&3",
			Domain: "radius.uni.example"},
		{Method: TLS, Identity: "bo@uni.example", NoCACert: true},
		{Method: TTLS, Phase2: PAP, Identity: "007", AnonymousIdentity: "@x", Password: "1e3"},
	} {
		assert.Equal(t, want, w.Devices[0].Networks[i].EAP)
	}
	assert.Equal(t, w, mustParse(t, string(w.Format())))
	assert.NoError(t, validator(t)(strings.NewReplacer("TLS", "tls", "02:00:00:02:00:07", "x").Replace(campusFile)))
	assert.NoError(t, validator(t)(string(w.Format())))
}

func TestMistakesInEnterpriseKeys(t *testing.T) {
	const (
		ap     = "access_points:\n  - ssid: x\n    "
		campus = "access_points:\n  - {ssid: x, security: enterprise,\n    "
		psk    = "access_points:\n  - {ssid: x, security: wpa2, passphrase: 12345678,\n    "
		saved  = "devices:\n  - networks: [{ssid: x, security: enterprise, identity: a,\n      "
		step   = "access_points: [{name: a, ssid: x}]\nsteps:\n  - "
	)
	for file, want := range map[string]string{
		psk + "users: [{identity: a}]}":                                "users: applies only to an enterprise network",
		psk + "radius: {domain: a}}":                                   "radius: applies only to an enterprise network",
		psk + "fast_transition: on, elements: ff00}":                   "remove elements",
		campus + "passphrase: hunter22}":                               "takes no passphrase: give users",
		campus + "radius: {certificate: expired}}":                     "add users",
		campus + "users: [{identity: a}, {identity: a}]}":              `"a" must be unique`,
		campus + "users: [{password: hunter2}]}":                       "a user needs the key identity",
		campus + `users: ["a:hunter2"]}`:                               "expected a user",
		campus + "users: [{identity: a, password: x,hunter2}]}":        "a comma ends the password here",
		campus + "users: [{identity: a, password hunter2}]}":           `unknown key "password ..."`,
		campus + "users: [{identity: a, password=hunter2}]}":           `unknown key "password=..."`,
		campus + "users: [{username: a}]}":                             `did you mean "identity"?`,
		campus + `users: [{identity: a, password: "hunter2\n"}]}`:      "no line break",
		campus + "users: [{identity: a}], radius: {domain: a b}}":      "expected a host's name",
		campus + "users: [{identity: a}], radius: {server_cert: f}}":   "needs its private_key",
		saved + "eap: tls, password: hunter2}]":                        "tls proves the user by a certificate",
		saved + "eap: tls, phase2: pap}]":                              "tls has no inner method",
		saved + "eap: peap, password: hunter2, phase2: pap}]":          "peap cannot carry pap",
		saved + "eap: ttls, password: hunter2, client_cert: f}]":       "applies only with eap tls",
		saved + "eap: pwd}]":                                           "expected peap, ttls or tls",
		saved + "eap: tls, domain: a@uni.example}]":                    "expected the end of the server's name",
		saved + "eap: tls, ca_cert: gone.pem}]":                        "cannot read gone.pem: no such file",
		saved + "eap: peap, passphrase: hunter22}]":                    "give eap, identity and password",
		"\n\ndevices: [{networks: [{ssid: x, security: enterprise}]}]": "needs the key eap, with peap, ttls or tls",
		"\n\ndevices: [{networks: [{ssid: x, password: hunter2}]}]":    `did you mean "passphrase"?`,
		"\n\ndevices: [{networks: [{ssid: x, eap: peap}]}]":            "eap: applies only to an enterprise network",
		"\n\ndevices: [{detect_conflicts: on}]":                        "set android to 15",
		"\n\ndate: 01/02/2026":                                         "expected a date, like",
		"\n\ndate: 1970-01-01":                                         "expected a year from",
		ap + "fast_transition: true":                                   "set security to wpa2",
		ap + "bss_transition: true\n    elements: \"010182\"":          "the elements do not offer this",
		ap + "neighbor_reports: true\n    elements: \"010182\"":        "the elements do not offer this",
		ap + "band_steering: true":                                     "no access point has this SSID on 5 GHz",
		ap + "band_steering: true\n    channel: 36":                    "applies only on 2.4 GHz",
		ap + "portal_api: true\nsteps: [{wait: 1s}]":                   "never has a portal",
		ap + "deny: [fone]":                                            `no phone has the name "fone"`,
		ap + "deny: [02:00:00:02:00]":                                  "expected an address",
		ap + "allow:":                                                  "expected a list of phones or addresses",
		ap + "allow: [phone]\n    deny: [phone]":                       "either deny or allow",
		ap + "uplink: down":                                            "expected online, portal, offline or no-dns",
		"access_points:\n- {ssid: x, pool: 2}\n- {ssid: x, pool: 3}":   "share a pool",
		step + "{steer: phone, to: a}":                                 "bss_transition: true",
		step + "{fault: radius, access_point: a}":                      "has no RADIUS server",
		step + "{fault: reject, frame: beacon}":                        "expected auth or assoc-request",
		step + "{uplink: a}":                                           "needs the key state",
		step + "{add: {ssid: y, deny: [fone]}}":                        `did you mean "phone"?`,
	} {
		_, err := Parse("w.yaml", []byte(file))
		require.ErrorContains(t, err, want, file)
		assert.ErrorContains(t, err, "w.yaml:3: ", file)
		assert.NotContains(t, err.Error(), "hunter2", file)
	}
}

// certificateFolder has two self-signed certificates, NAME.pem with NAME.key, and the newer one as DER too.
func certificateFolder(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	for name, year := range map[string]int{"old": 2012, "new": 2026} {
		key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
		require.NoError(t, err)
		from := time.Date(year, time.May, 1, 0, 0, 0, 0, time.UTC)
		template := &x509.Certificate{SerialNumber: big.NewInt(1), DNSNames: []string{name + ".example"},
			NotBefore: from, NotAfter: from.AddDate(20, 0, 0)}
		der, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
		require.NoError(t, err)
		chain, err := x509.ParseCertificates(der)
		require.NoError(t, err)
		pair := pki.Credential{Chain: chain, Key: key}
		for suffix, content := range map[string][]byte{
			".pem": pair.CertificatePEM(), ".key": pair.KeyPEM(), ".der": der, ".cut": der[:len(der)/2],
		} {
			require.NoError(t, os.WriteFile(filepath.Join(dir, name+suffix), content, 0o600))
		}
	}
	return dir
}

func TestCertificateFilesAreReadFromBesideTheWorld(t *testing.T) {
	dir := certificateFolder(t)
	load := func(before, radius string) (World, error) {
		return Parse(filepath.Join(dir, "w.yaml"), []byte(before+"\naccess_points:\n"+
			"- {ssid: x, security: enterprise, users: [{identity: a}], radius: {"+radius+"}}\n"+
			"devices: [{networks: [{ssid: x, security: enterprise, eap: tls, identity: a, ca_cert: old.pem}]}]"))
	}
	w, err := load("", "server_cert: new.der, private_key: new.key")
	require.NoError(t, err)
	text, err := os.ReadFile(filepath.Join(dir, "new.pem"))
	require.NoError(t, err)
	assert.Equal(t, PEM{Path: "new.der", Text: string(text)}, w.AccessPoints[0].RADIUS.ServerCert)
	assert.Equal(t, "new.example", w.Devices[0].Networks[0].EAP.Domain)
	assert.Equal(t, time.Date(2026, time.May, 1, 0, 0, 0, 0, time.UTC), w.Date)
	again, err := Parse(w.Path, w.Format())
	require.NoError(t, err)
	assert.Equal(t, w, again)

	w.AccessPoints[0].RADIUS.PrivateKey.Path = ""
	again, err = Parse(w.Path, w.Format())
	require.NoError(t, err)
	assert.Equal(t, w, again, "a key with no file is written out")

	w, err = load("", "ca_cert: old.pem")
	require.NoError(t, err)
	assert.Zero(t, w.Date)
	w, err = load("date: 2030-01-02 03:04 +01:00", "ca_cert: new.pem")
	require.NoError(t, err)
	assert.Equal(t, time.Date(2030, time.January, 2, 2, 4, 0, 0, time.UTC), w.Date)

	for radius, want := range map[string]string{
		"ca_cert: new.cut": `w.yaml:3: ca_cert: cannot use "new.cut": it holds no certificate`,
		"ca_cert: new.key": `it holds a "PRIVATE KEY" and no certificate`,
		"ca_cert: .":       "not a regular file",
		"server_cert: new.pem, private_key: old.key":            `"old.key": the private key is not that of`,
		"server_cert: new.pem, private_key: new.pem":            `"new.pem": it holds a "CERTIFICATE"`,
		"server_cert: new.key, private_key: new.key":            `server_cert: cannot use "new.key"`,
		"server_cert: new.pem, private_key: new.key, domain: a": `server_cert is for "new.example"`,
	} {
		_, err := load("", radius)
		assert.ErrorContains(t, err, want)
	}
	_, err = load("", "ca_cert: gone.pem")
	assert.ErrorIs(t, err, fs.ErrNotExist)
}

func TestDatesAsPeopleWriteThem(t *testing.T) {
	for _, date := range []string{
		"2026-05-03", "2026/5/3", "3 May 2026", "May 3, 2026", "May  3 00:00:00 2026 GMT", "2026-05-03 00:00 UTC",
		"2026-05-03T02:00:00+02:00",
	} {
		assert.Equal(t, time.Date(2026, time.May, 3, 0, 0, 0, 0, time.UTC), mustParse(t, "date: "+date).Date, date)
	}
}

func TestCompletingLeavesTheCallersListsAlone(t *testing.T) {
	given := World{
		AccessPoints: []AccessPoint{{SSID: "x", Deny: []Client{{Device: "phone"}}}},
		Devices: []Device{{Networks: []Network{{SSID: "x", Security: Enterprise,
			EAP: EAP{Method: PEAP, Identity: "a", Password: "b"}}}}},
		Steps: []Step{{Action: Add{AccessPoint: AccessPoint{SSID: "y", Allow: []Client{{Device: "phone"}}}}}},
	}
	before := string(given.Format())
	_, err := given.Complete()
	require.NoError(t, err)
	assert.Equal(t, before, string(given.Format()))
	assert.Zero(t, given.AccessPoints[0].Deny[0].MAC)
}

func TestAStepInAReportHasNoSecrets(t *testing.T) {
	add, err := ParseControl([]string{"add", "x", "security=enterprise",
		`users=[{identity: a, password: "hunter2, b"}]`})
	require.NoError(t, err)
	step := Step{Action: add}
	assert.Equal(t, `add: ssid: x, security: enterprise, users: [{identity: a, password: "***"}]`, step.String())
	assert.Contains(t, string(World{Steps: []Step{step}}.Format()), `"hunter2, b"`)

	for _, command := range []string{
		`cmd wifi connect-network "a b" wpa3-enterprise ttls ana "hunter2 hunter2" --phase2 pap`,
		`run-as a.b cmd wifi add-network wpa2 wpa2 hunter2\ hunter2 --phase2 pap`,
	} {
		shown := Step{Action: Shell{Command: command}}.String()
		assert.Contains(t, shown, " *** --phase2 pap")
		assert.NotContains(t, shown, "hunter2")
	}
	for _, command := range []string{"wpa_cli -i wlan0 set_network 0 psk ", "wpa_cli SET_NETWORK 0 password ",
		"wpa_cli password 0 "} {
		assert.Equal(t, `shell: "`+command+`***"`, Step{Action: Shell{Command: command + "hunter2 b"}}.String())
	}
	assert.Equal(t, "shell: wpa_cli get_network 0 psk",
		Step{Action: Shell{Command: "wpa_cli get_network 0 psk"}}.String())
	_, err = ParseControl(strings.Fields("add x users=a:hunter2"))
	require.ErrorContains(t, err, "users: expected a list")
	assert.NotContains(t, err.Error(), "hunter2")
}
