package statemachine

import (
	"slices"
	"strings"

	"github.com/wifistack/wifistack/binder/aidl/wifi"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/keystore"
	"github.com/wifistack/wifistack/native"
)

// The variables of WifiEnterpriseConfig.
const (
	varEAP               native.Variable = "eap"
	varPhase2            native.Variable = "phase2"
	varIdentity          native.Variable = "identity"
	varAnonymousIdentity native.Variable = "anonymous_identity"
	varPassword          native.Variable = "password"
	varCACert            native.Variable = "ca_cert"
	varDomainSuffixMatch native.Variable = "domain_suffix_match"
	varAltSubjectMatch   native.Variable = "altsubject_match"
	varSubjectMatch      native.Variable = "subject_match"
	varClientCert        native.Variable = "client_cert"
	varPrivateKey        native.Variable = "private_key"
)

func isEnterpriseVariable(name native.Variable) bool {
	return slices.Contains([]native.Variable{
		varEAP, varPhase2, varIdentity, varAnonymousIdentity, varPassword, varCACert,
		varDomainSuffixMatch, varAltSubjectMatch, varSubjectMatch, varClientCert, varPrivateKey,
	}, name)
}

// credentials are the paths of a network's CA certificate, client certificate and private key. Any may be empty.
type credentials [3]string

// eapState is what the supplicant holds of an enterprise network, beyond what apps see.
type eapState struct {
	files credentials
	// lacking names what the network asks for and this phone does not have, or is empty.
	lacking string
}

// checkUsable says why no access point will do for the network.
func (n *network) checkUsable() error {
	if n.lacking != "" {
		return wifi.Errorf(wifi.Unsupported, "%s is not supported; use WPA-EAP with PEAP, TTLS or TLS", n.lacking)
	}
	return wifi.CheckSupported(n.Security)
}

// sameSettings is == for two configurations, which hold their enterprise settings by a pointer.
func sameSettings(a, b wifi.Configuration) bool {
	same := a.Enterprise.Equal(b.Enterprise)
	a.Enterprise = b.Enterprise
	return same && a == b
}

func enterpriseKind(keyMgmt string) dot11.Security {
	suites := strings.Fields(keyMgmt)
	switch wpa2, wpa3 := slices.Contains(suites, "WPA-EAP"), slices.Contains(suites, "WPA-EAP-SHA256"); {
	case wpa2 && wpa3:
		return dot11.WPA2WPA3Enterprise
	case wpa3:
		return dot11.WPA3Enterprise
	}
	return dot11.Enterprise
}

// readEnterprise reads the settings as apps see them. A certificate that is named, and is no readable file, shows as a
// secret does: it must not look as if the server went unchecked.
func (s *configStore) readEnterprise(
	keyMgmt string, get func(native.Variable) native.Value,
) (*wifi.EnterpriseConfig, eapState) {
	text := func(name native.Variable) string {
		value, _ := get(name).SSID() // any string is spelt as an SSID is
		return string(value)
	}
	hidden := func(isSet bool) string {
		if isSet {
			return wifi.HiddenPassphrase
		}
		return ""
	}
	certificates := func(path string) string {
		if pem, ok := keystore.Certificates(s.host, path); ok {
			return pem
		}
		return hidden(path != "")
	}
	e := &wifi.EnterpriseConfig{
		Identity: text(varIdentity), AnonymousIdentity: text(varAnonymousIdentity),
		Password: hidden(get(varPassword) != ""), Phase2: phase2Of(text(varPhase2)),
		DomainSuffixMatch: text(varDomainSuffixMatch), AltSubjectMatch: text(varAltSubjectMatch),
		SubjectMatch: text(varSubjectMatch),
	}
	state := eapState{files: credentials{text(varCACert), text(varClientCert), text(varPrivateKey)}}
	e.CACertificates, e.ClientCertificate = certificates(state.files[0]), certificates(state.files[1])
	e.PrivateKey = hidden(state.files[2] != "")
	e.Method, state.lacking = methodOf(string(get(varEAP)))
	usable := func(suite string) bool { return suite == "WPA-EAP" || suite == "WPA-EAP-SHA256" || suite == "FT-EAP" }
	if !slices.ContainsFunc(strings.Fields(keyMgmt), usable) {
		state.lacking = "key_mgmt=" + keyMgmt
	}
	return e, state
}

// methodOf picks the first usable one of a list. An empty list leaves the choice to the server.
func methodOf(list string) (method wifi.EAPMethod, lacking string) {
	names := strings.Fields(strings.ToLower(list))
	for _, name := range names {
		if method := wifi.EAPMethod(name); method == wifi.EAPPEAP || method == wifi.EAPTTLS || method == wifi.EAPTLS {
			return method, ""
		}
	}
	if len(names) == 0 {
		return "", ""
	}
	return wifi.EAPMethod(names[0]), "eap=" + list
}

func phase2Of(text string) wifi.Phase2 {
	first, _, _ := strings.Cut(text, " ")
	_, method, _ := strings.Cut(first, "=")
	return wifi.Phase2(strings.ToLower(method))
}

func phase2Text(e wifi.EnterpriseConfig) string {
	switch {
	case e.Phase2 == wifi.Phase2None:
		return ""
	case e.Method == wifi.EAPTTLS && e.Phase2 == wifi.Phase2GTC:
		return "autheap=GTC" // TTLS has no GTC of its own, and carries it as EAP
	}
	return "auth=" + strings.ToUpper(string(e.Phase2))
}

// checkEnterprise checks settings that are to replace old, which may be nil. What is hidden must be there to be kept.
func checkEnterprise(old *wifi.EnterpriseConfig, e wifi.EnterpriseConfig) error {
	const hidden = wifi.HiddenPassphrase
	if old == nil {
		old = new(wifi.EnterpriseConfig)
	}
	switch {
	case e == *old && e != wifi.EnterpriseConfig{}:
		return nil // a copied file may hold what no app could ask for
	case e.Password == hidden && old.Password == "":
		return wifi.Errorf(wifi.InvalidArguments, "no password is saved for the network; give it")
	case e.PrivateKey == hidden && (old.PrivateKey == "" || e.ClientCertificate != old.ClientCertificate):
		return wifi.Errorf(wifi.InvalidArguments, "no private key is saved for that certificate; give it")
	case e.CACertificates == hidden && old.CACertificates == hidden:
		e.CACertificates = ""
	}
	return e.Validate()
}

// tidied returns a copy whose certificates read as they will once saved. It returns nil for nil.
func tidied(e *wifi.EnterpriseConfig) *wifi.EnterpriseConfig {
	if e == nil {
		return nil
	}
	tidy := *e
	for _, field := range []*string{&tidy.CACertificates, &tidy.ClientCertificate} {
		if pem, ok := keystore.OnlyCertificates(*field); ok {
			*field = pem
		}
	}
	return &tidy
}

// installKeys puts what is new in e into the keystore, and returns the variables that turn the network old into it.
// Either may have no enterprise settings.
func (s *configStore) installKeys(old *network, e *wifi.EnterpriseConfig) (changes []variable, _ credentials, _ error) {
	var was, now wifi.EnterpriseConfig
	if old.Enterprise != nil {
		was = *old.Enterprise
	}
	if e != nil {
		now = *e
	}
	set := func(name native.Variable, before, after string) {
		if after != before {
			changes = append(changes, variable{name, textValue(after)})
		}
	}
	if now.Method != was.Method && now.Method != "" {
		changes = append(changes, variable{varEAP, native.Value(strings.ToUpper(string(now.Method)))})
	}
	set(varPhase2, phase2Text(was), phase2Text(now))
	set(varIdentity, was.Identity, now.Identity)
	set(varAnonymousIdentity, was.AnonymousIdentity, now.AnonymousIdentity)
	set(varPassword, was.Password, now.Password)
	set(varDomainSuffixMatch, was.DomainSuffixMatch, now.DomainSuffixMatch)
	set(varAltSubjectMatch, was.AltSubjectMatch, now.AltSubjectMatch)
	set(varSubjectMatch, was.SubjectMatch, now.SubjectMatch)
	files := old.files
	for i, file := range []struct {
		name          native.Variable
		kind          keystore.Kind
		before, after string
	}{
		{varCACert, keystore.CACertificate, was.CACertificates, now.CACertificates},
		{varClientCert, keystore.UserCertificate, was.ClientCertificate, now.ClientCertificate},
		{varPrivateKey, keystore.UserPrivateKey, was.PrivateKey, now.PrivateKey},
	} {
		if file.after == file.before {
			continue
		}
		var err error
		files[i], err = keystore.Put(s.host, file.kind, file.after)
		if err != nil {
			return nil, files, err
		}
		set(file.name, old.files[i], files[i])
	}
	return changes, files, nil
}

// textValue spells a string so that the file stays readable where it can. NULL takes one away.
func textValue(text string) native.Value {
	switch {
	case text == "":
		return "NULL"
	case strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' || r == '"' }):
		return native.Hex(text)
	}
	return native.Quoted(text)
}

// removeKeys deletes those of the files that no network uses. A read-only wpa_supplicant.conf may still name them.
func (s *configStore) removeKeys(files credentials) {
	for _, file := range files {
		uses := func(n *network) bool { return slices.Contains(n.files[:], file) }
		if file != "" && !s.readOnly && !slices.ContainsFunc(s.networks, uses) {
			keystore.Delete(s.host, file)
		}
	}
}
