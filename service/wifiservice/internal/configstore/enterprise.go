package configstore

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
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
		field("ClientCert", clientCert), field("CaCert", caCert), field("SubjectMatch", e.SubjectMatch),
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
		SubjectMatch: r.text(n, "SubjectMatch"),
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
	err := files.read(source{host: r.host}, e)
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
