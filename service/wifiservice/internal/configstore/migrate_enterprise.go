package configstore

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/sim"
	"github.com/wifistack/wifistack/supplicant/config"
)

// enterpriseNames are the settings of an enterprise network that migration carries over.
const enterpriseNames = "eap phase2 identity anonymous_identity password ca_cert ca_path client_cert private_key " +
	"key_id engine engine_id domain_suffix_match altsubject_match"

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
func blockEnterprise(host *sim.Host, block *config.Network) (*wifi.EnterpriseConfig, error) {
	e := &wifi.EnterpriseConfig{
		Identity: block.Text("identity"), AnonymousIdentity: block.Text("anonymous_identity"),
		Password: block.Text("password"), AltSubjectMatch: block.Text("altsubject_match"),
		DomainSuffixMatch: block.Text("domain_suffix_match"),
	}
	e.Method, e.Phase2 = blockMethods(block)
	if password, _ := block.Get("password"); strings.HasPrefix(password, "hash:") {
		return nil, errors.New("only a hash of its password is known; save it again with the password")
	}
	// Without these, the phone would trust the server more easily than the file asks.
	for _, name := range []string{"subject_match", "domain_match", "check_cert_subject"} {
		if block.Text(name) != "" {
			return nil, fmt.Errorf("Android has no %s; use domain_suffix_match", name) //nolint:staticcheck // a name
		}
	}
	files := credentialFiles{
		caCert: block.Text("ca_cert"), caPath: block.Text("ca_path"),
		clientCert: block.Text("client_cert"), privateKey: block.Text("private_key"),
	}
	if id := block.Text("key_id"); id != "" {
		files.privateKey = keystoreURI + id
	}
	files.clientCert = cmp.Or(files.clientCert, files.privateKey) // one file may hold both
	return e, files.read(host, e)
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
