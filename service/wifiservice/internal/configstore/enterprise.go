package configstore

import (
	"cmp"
	"encoding/hex"
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
	"github.com/wifistack/wifistack/sim"
)

const enterpriseTag = "WifiEnterpriseConfiguration"

// These are in the order of WifiEnterpriseConfig.Eap and Phase2. Those that cannot be used are here to be named.
var (
	eapMethods = []wifi.EAPMethod{
		wifi.EAPPEAP, wifi.EAPTLS, wifi.EAPTTLS, "pwd", "sim", "aka", "aka'", "wfa-unauth-tls", "wapi-cert",
	}
	phase2Methods = []wifi.Phase2{
		wifi.Phase2None, wifi.Phase2PAP, "mschap", wifi.Phase2MSCHAPv2, wifi.Phase2GTC, "sim", "aka", "aka'",
	}
)

// enterpriseNode has Android 15's values in its order: WifiEnterpriseConfigXmlUtil.writeToXml. It is nil for a
// network without 802.1X.
func enterpriseNode(c *network.Config) *node {
	e := c.Enterprise
	if e == nil {
		return nil
	}
	field := func(name, value string) *node { return &node{tag: "string", name: name, text: value} }
	entries := entriesOf(c)
	var caCert, clientCert, engineID string
	engine := "0"
	if entries.CACert != "" {
		caCert = keystoreURI + entries.CACert
	}
	if entries.ClientCert != "" {
		clientCert, engine, engineID = keystoreURI+entries.ClientCert, "1", "keystore"
	}
	return section(enterpriseTag,
		field("Identity", e.Identity), field("AnonIdentity", e.AnonymousIdentity), field("Password", e.Password),
		field("ClientCert", clientCert), field("CaCert", caCert), field("SubjectMatch", ""),
		field("Engine", engine), field("EngineId", engineID), field("PrivateKeyId", entries.PrivateKey),
		field("AltSubjectMatch", e.AltSubjectMatch), field("DomSuffixMatch", e.DomainSuffixMatch), field("CaPath", ""),
		integer("EapMethod", slices.Index(eapMethods, e.Method)),
		integer("Phase2Method", slices.Index(phase2Methods, e.Phase2)),
		field("PLMN", ""), field("Realm", ""), integer("Ocsp", 0), field("WapiCertSuite", ""),
		boolean("AppInstalledRootCaCert", caCert != ""), boolean("AppInstalledPrivateKey", clientCert != ""),
		null("KeyChainAlias"), null("DecoratedIdentityPrefix"),
		boolean("TrustOnFirstUse", false), boolean("UserApproveNoCaCert", !e.ValidatesServer()),
		integer("MinimumTlsVersion", 0), integer("TofuDialogState", 0), integer("TofuConnectionState", 0),
	)
}

func nameAt[T ~string](names []T, number int32) T {
	switch {
	case number < 0:
		return ""
	case int(number) < len(names):
		return names[number]
	}
	return T(fmt.Sprintf("number %d", number))
}

// enterprise reads a network's 802.1X settings, and fetches the certificates that they name. The error says why the
// network cannot be joined as it is stored.
func (r *reader) enterprise(c *network.Config, n *node) error {
	if n == nil || !c.Security[0].Type.IsEnterprise() {
		return nil
	}
	e := &wifi.EnterpriseConfig{
		Method:   nameAt(eapMethods, r.integer(n, "EapMethod", -1)),
		Phase2:   nameAt(phase2Methods, r.integer(n, "Phase2Method", 0)),
		Identity: r.text(n, "Identity"), AnonymousIdentity: r.text(n, "AnonIdentity"),
		Password:          r.secret(n, "Password"),
		DomainSuffixMatch: r.text(n, "DomSuffixMatch"), AltSubjectMatch: r.text(n, "AltSubjectMatch"),
	}
	if e.Method == wifi.EAPTLS {
		e.Phase2 = wifi.Phase2None // Settings leaves the last one that was chosen
	}
	c.Enterprise, c.Stored.Enterprise = e, e
	files := credentialFiles{
		caCert: r.text(n, "CaCert"), caPath: r.text(n, "CaPath"),
		clientCert: r.text(n, "ClientCert"), privateKey: r.text(n, "PrivateKeyId"),
	}
	if files.privateKey != "" {
		files.privateKey = keystoreURI + files.privateKey
	}
	err := files.read(r.host, e)
	if err != nil {
		c.Stored.Entries = files.entries()
	}
	return cmp.Or(r.unsupportedCheck(n, e.Method, files), err)
}

// unsupportedCheck refuses a network rather than trust its server more easily than the user has asked.
func (r *reader) unsupportedCheck(n *node, method wifi.EAPMethod, files credentialFiles) error {
	const ocspRequired, tls13 = 2, 3
	var lacking string
	switch {
	case isEncrypted(n, "Password") && method != wifi.EAPTLS:
		return errors.New("its password is encrypted for another phone; save it again with the password")
	case r.text(n, "SubjectMatch") != "":
		lacking = "a match of the server's subject"
	case r.integer(n, "Ocsp", 0) >= ocspRequired:
		lacking = "OCSP stapling"
	case r.integer(n, "MinimumTlsVersion", 0) >= tls13:
		lacking = "TLS 1.3 as the least"
	case r.boolean(n, "TrustOnFirstUse", false) && files.caCert == "":
		lacking = "trust on first use"
	default:
		return nil
	}
	return fmt.Errorf("%s is not supported; save it again with a CA certificate and a domain", lacking)
}

// credentialFiles names certificates and a key as wpa_supplicant does: by a path, or an entry of the keystore.
type credentialFiles struct{ caCert, caPath, clientCert, privateKey string }

// pathsOf returns where on the device a name leads. keystores:// lists several authorities, by aliases in hex.
func pathsOf(name string) (paths []string) {
	if entry, ok := strings.CutPrefix(name, keystoreURI); ok {
		return []string{KeystoreDir + strings.ReplaceAll(entry, "/", "%2F")}
	}
	list, several := strings.CutPrefix(name, "keystores://")
	switch {
	case name == "":
	case several:
		for _, encoded := range strings.Fields(list) {
			if entry, err := hex.DecodeString(encoded); err == nil {
				encoded = string(entry)
			}
			paths = append(paths, pathsOf(keystoreURI+encoded)...)
		}
	default:
		paths = []string{name}
	}
	return paths
}

func (f credentialFiles) entries() (names []string) {
	for _, file := range slices.Concat(pathsOf(f.caCert), pathsOf(f.clientCert), pathsOf(f.privateKey)) {
		names = append(names, path.Base(file))
	}
	return names
}

// read fills in e's certificates and key, or none of them.
func (f credentialFiles) read(host *sim.Host, e *wifi.EnterpriseConfig) error {
	authorities := pathsOf(f.caCert)
	if f.caCert != "" && len(authorities) == 0 {
		return errors.New("its list of CA certificates is empty; save it again with one")
	}
	if f.caPath != "" {
		more, err := filesIn(host, f.caPath)
		if err != nil {
			return err
		}
		authorities = append(authorities, more...)
	}
	ca, caErr := readCertificates(host, authorities...)
	certificate, certificateErr := readCertificates(host, pathsOf(f.clientCert)...)
	var key string
	var keyErr error
	for _, file := range pathsOf(f.privateKey) {
		key, keyErr = readCredential(host, file)
	}
	err := cmp.Or(caErr, certificateErr, keyErr)
	if err == nil {
		e.CACertificates, e.ClientCertificate, e.PrivateKey = ca, certificate, key
	}
	return err
}
