package wifinative

import (
	"fmt"

	"github.com/wifistack/wifistack/binder/aidl/supplicant"
	"github.com/wifistack/wifistack/binder/aidl/wifi"
)

// EAP is the part of a WifiEnterpriseConfig that goes to the supplicant.
type EAP struct {
	Method                                wifi.EAPMethod
	Phase2                                wifi.Phase2
	Identity, AnonymousIdentity, Password string
	DomainSuffixMatch, AltSubjectMatch    string
	SubjectMatch                          string
	// These are the paths of files on the device, which stand for entries of the keystore.
	CACert, ClientCert, PrivateKey string
}

// String leaves out the password.
func (e EAP) String() string {
	return wifi.EnterpriseConfig{Method: e.Method, Phase2: e.Phase2, Identity: e.Identity}.String()
}

func (e EAP) methods() (outer supplicant.EAPMethod, inner supplicant.EAPPhase2Method, err error) {
	outer, knownOuter := map[wifi.EAPMethod]supplicant.EAPMethod{
		wifi.EAPPEAP: supplicant.EAPMethodPEAP, wifi.EAPTTLS: supplicant.EAPMethodTTLS,
		wifi.EAPTLS: supplicant.EAPMethodTLS,
	}[e.Method]
	inner, knownInner := map[wifi.Phase2]supplicant.EAPPhase2Method{
		wifi.Phase2None: supplicant.Phase2None, wifi.Phase2PAP: supplicant.Phase2PAP,
		wifi.Phase2MSCHAPv2: supplicant.Phase2MSCHAPv2, wifi.Phase2GTC: supplicant.Phase2GTC,
	}[e.Phase2]
	if !knownOuter || !knownInner {
		err = fmt.Errorf("cannot join with the EAP method %q and phase 2 %q: choose peap, ttls or tls, "+
			"and mschapv2, pap or gtc", e.Method, e.Phase2)
	}
	return outer, inner, err
}

// saveEAP follows saveWifiEnterpriseConfig.
func (n *staNetwork) saveEAP(e EAP) error {
	asText := func(set func([]byte) error) func(string) error {
		return func(text string) error { return set([]byte(text)) }
	}
	outer, inner, err := e.methods()
	b := &settingsBatch{err}
	setValue(b, n.SetEAPMethod, outer)
	setValue(b, n.SetEAPPhase2Method, inner)
	setUnlessZero(b, asText(n.SetEAPIdentity), e.Identity)
	setUnlessZero(b, asText(n.SetEAPAnonymousIdentity), e.AnonymousIdentity)
	setUnlessZero(b, asText(n.SetEAPPassword), e.Password)
	setUnlessZero(b, n.SetEAPClientCert, e.ClientCert)
	setUnlessZero(b, n.SetEAPCACert, e.CACert)
	setUnlessZero(b, n.SetEAPPrivateKeyID, e.PrivateKey)
	setUnlessZero(b, n.SetEAPSubjectMatch, e.SubjectMatch)
	setUnlessZero(b, n.SetEAPAltSubjectMatch, e.AltSubjectMatch)
	setUnlessZero(b, n.SetEAPDomainSuffixMatch, e.DomainSuffixMatch)
	return b.err
}
