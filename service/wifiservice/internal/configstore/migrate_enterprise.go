package configstore

import (
	"errors"
	"slices"
	"strings"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
	"github.com/wifistack/wifistack/supplicant/config"
)

// enterpriseNames are the settings of an enterprise network that migration carries over.
const enterpriseNames = "eap phase2 identity anonymous_identity password ca_cert ca_path client_cert private_key " +
	"key_id engine engine_id domain_suffix_match altsubject_match subject_match domain_match private_key_passwd"

// enterpriseSecurity takes a network for WPA3 alone if it could join no other.
func enterpriseSecurity(block *config.Network) dot11.Security {
	const required = 2
	keyMgmt, _ := block.Get("key_mgmt")
	if block.Int("ieee80211w") == required && strings.Contains(keyMgmt, "WPA-EAP-SHA256") {
		return dot11.WPA3Enterprise
	}
	return dot11.Enterprise
}

// blockEnterprise reads a network block's 802.1X settings, with the files that they name.
func blockEnterprise(from source, block *config.Network) (*wifi.EnterpriseConfig, error) {
	const ocspRequired = 2
	e := &wifi.EnterpriseConfig{
		Identity: block.Text("identity"), AnonymousIdentity: block.Text("anonymous_identity"),
		Password: block.Text("password"), SubjectMatch: block.Text("subject_match"),
		DomainSuffixMatch: block.Text("domain_suffix_match"),
	}
	e.Method, e.Phase2 = blockMethods(block)
	if password, _ := block.Get("password"); strings.HasPrefix(password, "hash:") {
		e.Password = password
	}
	var err error
	e.AltSubjectMatch, err = altSubjects(block.Text("altsubject_match"), block.Text("domain_match"))
	// Without these, the phone would trust the server more easily than the file asks.
	switch {
	case err != nil:
		return nil, err
	case block.Text("check_cert_subject") != "":
		return nil, errors.New("check_cert_subject is not supported; use subject_match")
	case block.Int("ocsp") >= ocspRequired:
		return nil, errors.New("ocsp demands a check for revocation, which is not supported; remove it")
	}
	files := credentialFiles{
		caCert: block.Text("ca_cert"), caPath: block.Text("ca_path"), clientCert: block.Text("client_cert"),
		privateKey: block.Text("private_key"), keyPassword: block.Text("private_key_passwd"),
	}
	if id := block.Text("key_id"); id != "" {
		files.privateKey = keystoreURI + id
	}
	return e, files.read(from, e)
}

// followSystemCAs has the store name the system's authorities by their path, as Settings' "Use system certificates"
// does. A copy in the keystore would not follow when they change.
func followSystemCAs(c *network.Config, block *config.Network) {
	file, folder := block.Text("ca_cert"), block.Text("ca_path")
	isSystems := func(path string) bool {
		return path == "" || strings.HasPrefix(path, "/etc/") || strings.HasPrefix(path, "/system/")
	}
	if c.Enterprise == nil || file+folder == "" || !isSystems(file) || !isSystems(folder) {
		return
	}
	element := networkNode(c)
	settings := element.child(enterpriseTag)
	settings.child("CaCert").text, settings.child("CaPath").text = file, folder
	c.Stored.XML, c.Stored.Enterprise = element.String(), c.Enterprise
}

// altSubjects folds domain_match, which Android lacks, into altsubject_match. That too demands a whole name, and
// is only stricter in that it never looks at the common name.
func altSubjects(alternatives, domains string) (string, error) {
	if domains == "" {
		return alternatives, nil
	}
	var both []string
	for domain := range strings.SplitSeq(strings.ToLower(domains), ";") {
		name := "DNS:" + domain
		if domain != "" && (alternatives == "" || slices.Contains(strings.Split(alternatives, ";"), name)) {
			both = append(both, name)
		}
	}
	if len(both) == 0 {
		return "", errors.New("domain_match and altsubject_match have no name in common; keep one of them")
	}
	return strings.Join(both, ";"), nil
}

// blockMethods chooses one method where the supplicant takes a list: the first that the phone has.
func blockMethods(block *config.Network) (wifi.EAPMethod, wifi.Phase2) {
	list, _ := block.Get("eap")
	methods := strings.Fields(strings.ToLower(list))
	method := wifi.EAPPEAP
	switch at := slices.IndexFunc(methods, func(m string) bool { return m == "peap" || m == "ttls" || m == "tls" }); {
	case at >= 0:
		method = wifi.EAPMethod(methods[at])
	case len(methods) > 0:
		method = wifi.EAPMethod(methods[0])
	case block.Text("password") == "" && block.Text("client_cert") != "":
		method = wifi.EAPTLS
	}
	for _, word := range strings.Fields(strings.ToLower(block.Text("phase2"))) {
		key, inner, _ := strings.Cut(word, "=")
		if (key == "auth" || key == "autheap") && method != wifi.EAPTLS && inner != "null" {
			return method, wifi.Phase2(inner)
		}
	}
	return method, wifi.Phase2None
}
