package wifi

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/wifistack/wifistack/binder"
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/internal/pki"
	"github.com/wifistack/wifistack/internal/printable"
)

// EAPMethod is how a phone proves who its user is: WifiEnterpriseConfig.Eap.
type EAPMethod string

// The methods that can be used.
const (
	EAPPEAP EAPMethod = "peap"
	EAPTTLS EAPMethod = "ttls"
	EAPTLS  EAPMethod = "tls"
)

// Phase2 is the method inside the tunnel of PEAP or TTLS: WifiEnterpriseConfig.Phase2.
type Phase2 string

// The inner methods that can be used.
const (
	Phase2None     Phase2 = "" // left to the supplicant and the server
	Phase2MSCHAPv2 Phase2 = "mschapv2"
	Phase2PAP      Phase2 = "pap" // only in TTLS
	Phase2GTC      Phase2 = "gtc"
)

// EnterpriseConfig is what it takes to join a network with 802.1X: WifiEnterpriseConfig.
// Certificates and the key are the text of PEM files.
//
// Apps see Password and PrivateKey as [HiddenPassphrase]. Handing that back in an update keeps them as they are.
type EnterpriseConfig struct {
	Method   EAPMethod
	Phase2   Phase2
	Identity string
	// AnonymousIdentity is sent in place of Identity outside the tunnel, where anybody can read it.
	AnonymousIdentity string
	// Password may be "hash:" and the 32 hex digits of its NT hash, on Android 15. That serves only MSCHAPv2.
	Password string

	// CACertificates has the authorities of which one must have signed the server's certificate.
	// If it is empty, any server is trusted with the password.
	CACertificates string
	// DomainSuffixMatch is what the server's name must be, or end in. Semicolons separate alternatives.
	DomainSuffixMatch string
	// AltSubjectMatch lists names of which the server's certificate must have one, as in DNS:a.example;DNS:b.example.
	AltSubjectMatch string
	// SubjectMatch is a text that the server's subject must contain, as in /CN=radius.uni.example.
	SubjectMatch string

	// ClientCertificate, with any chain after it, and PrivateKey are the user's. EAP-TLS needs them.
	ClientCertificate, PrivateKey string
}

// String leaves out the password and the key.
func (e EnterpriseConfig) String() string {
	method := string(e.Method)
	if e.Phase2 != Phase2None {
		method += "/" + string(e.Phase2)
	}
	return printable.String(fmt.Sprintf("%s as \"%s\"", strings.ToUpper(method), e.Identity))
}

// ValidatesServer reports whether it names both an authority and the server:
// isMandatoryParameterSetForServerCertValidation. With less, an impostor can pose as the network.
func (e EnterpriseConfig) ValidatesServer() bool {
	return e.CACertificates != "" && (e.DomainSuffixMatch != "" || e.AltSubjectMatch != "")
}

// Masked returns a copy with [HiddenPassphrase] for each secret that is set. It returns nil for nil.
func (e *EnterpriseConfig) Masked() *EnterpriseConfig {
	if e == nil {
		return nil
	}
	masked := *e
	for _, secret := range []*string{&masked.Password, &masked.PrivateKey} {
		if *secret != "" {
			*secret = HiddenPassphrase
		}
	}
	return &masked
}

// Unmasked returns a copy in which each [HiddenPassphrase] is the secret of saved again. Either may be nil.
func (e *EnterpriseConfig) Unmasked(saved *EnterpriseConfig) *EnterpriseConfig {
	if e == nil {
		return nil
	}
	whole := *e
	if saved != nil && e.Password == HiddenPassphrase {
		whole.Password = saved.Password
	}
	if saved != nil && e.PrivateKey == HiddenPassphrase {
		whole.PrivateKey = saved.PrivateKey
	}
	return &whole
}

// Equal reports whether two have the same settings, or are both nil.
func (e *EnterpriseConfig) Equal(other *EnterpriseConfig) bool {
	return e == other || e != nil && other != nil && *e == *other
}

// Validate reports, as an [*Error], why no network could be joined with it.
func (e EnterpriseConfig) Validate() error {
	return cmp.Or(e.validateMethod(), e.validateText(), e.validateCertificates())
}

func (e EnterpriseConfig) validateMethod() error {
	switch {
	case e.Method == "":
		return Errorf(InvalidArguments, "the network has no EAP method; choose peap, ttls or tls")
	case e.Method != EAPPEAP && e.Method != EAPTTLS && e.Method != EAPTLS:
		return Errorf(Unsupported, "the EAP method %q is not supported; use peap, ttls or tls", string(e.Method))
	case e.Phase2 != Phase2None && e.Phase2 != Phase2MSCHAPv2 && e.Phase2 != Phase2PAP && e.Phase2 != Phase2GTC:
		return Errorf(Unsupported, "the phase 2 method %q is not supported; use mschapv2, pap or gtc", string(e.Phase2))
	case e.Method == EAPTLS && e.Phase2 != Phase2None:
		return Errorf(InvalidArguments, "EAP-TLS has no phase 2; leave that out, or use peap or ttls")
	case e.Method == EAPPEAP && e.Phase2 == Phase2PAP:
		return Errorf(InvalidArguments, "PEAP cannot carry PAP; use ttls, or mschapv2 or gtc")
	case e.Identity == "":
		return Errorf(InvalidArguments, "the network has no identity; give the user's, such as ana@uni.example")
	case e.Method != EAPTLS && e.Password == "":
		return Errorf(InvalidArguments, "the EAP method %s needs a password; give the user's", e.Method)
	case e.Method == EAPTLS && e.ClientCertificate == "":
		return Errorf(InvalidArguments, "EAP-TLS needs the user's certificate and private key; give both")
	}
	return nil
}

// validateText has the limits of WifiEnterpriseConfig's fields, and RADIUS's for a user's name.
func (e EnterpriseConfig) validateText() error {
	for _, field := range []struct {
		name, text string
		limit      int
	}{
		{"an identity", e.Identity, 253}, {"an anonymous identity", e.AnonymousIdentity, 253},
		{"a password", e.Password, 256}, {"a domain", e.DomainSuffixMatch, 256},
		{"a list of alternative subjects", e.AltSubjectMatch, 256}, {"a subject", e.SubjectMatch, 256},
	} {
		if len(field.text) > field.limit || strings.ContainsFunc(field.text, isControl) {
			return Errorf(InvalidArguments,
				"%s has at most %d bytes and no control characters", field.name, field.limit)
		}
	}
	return nil
}

func (e EnterpriseConfig) validateCertificates() error {
	if e.CACertificates != "" {
		_, err := pki.ParseCertificates([]byte(e.CACertificates))
		if err != nil {
			return Errorf(InvalidArguments, "the CA certificate: %v", err)
		}
	}
	switch {
	case (e.ClientCertificate == "") != (e.PrivateKey == ""):
		return Errorf(InvalidArguments, "a client certificate and its private key go together; give both or neither")
	case e.ClientCertificate == "" || e.PrivateKey == HiddenPassphrase:
		return nil
	}
	_, err := pki.ParseCredential([]byte(e.ClientCertificate), []byte(e.PrivateKey))
	if err != nil {
		return Errorf(InvalidArguments, "the client certificate: %v", err)
	}
	return nil
}

// validateEnterprise checks that a network has enterprise settings if, and only if, its security calls for them.
func validateEnterprise(security dot11.Security, e *EnterpriseConfig) error {
	switch {
	case security.IsEnterprise() && e == nil:
		return Errorf(InvalidArguments, "an enterprise network needs an EAP method and an identity; give them")
	case security.IsEnterprise():
		return e.Validate()
	case e != nil:
		return Errorf(InvalidArguments, "only an enterprise network takes an EAP method; choose enterprise or "+
			"wpa3-enterprise, or leave it out")
	}
	return nil
}

var enterpriseConfig = binder.Nullable[EnterpriseConfig]("enterpriseConfig")

// WriteToParcel implements [binder.Parcelable].
func (e *EnterpriseConfig) WriteToParcel(p *binder.Parcel) {
	p.WriteString("eap", string(e.Method))
	p.WriteString("phase2", string(e.Phase2))
	p.WriteString("identity", e.Identity)
	p.WriteString("anonymous_identity", e.AnonymousIdentity)
	p.WriteSecret("password", e.Password)
	p.WriteBytes("caCerts", []byte(e.CACertificates))
	p.WriteString("domain_suffix_match", e.DomainSuffixMatch)
	p.WriteString("altsubject_match", e.AltSubjectMatch)
	p.WriteString("subject_match", e.SubjectMatch)
	p.WriteBytes("clientCertificateChain", []byte(e.ClientCertificate))
	p.WriteSecret("clientPrivateKey", e.PrivateKey)
}

// ReadFromParcel implements [binder.Parcelable].
func (e *EnterpriseConfig) ReadFromParcel(p *binder.Parcel) {
	*e = EnterpriseConfig{
		Method: EAPMethod(p.ReadString()), Phase2: Phase2(p.ReadString()),
		Identity: p.ReadString(), AnonymousIdentity: p.ReadString(), Password: p.ReadString(),
		CACertificates: string(p.ReadBytes()), DomainSuffixMatch: p.ReadString(), AltSubjectMatch: p.ReadString(),
		SubjectMatch: p.ReadString(), ClientCertificate: string(p.ReadBytes()), PrivateKey: p.ReadString(),
	}
}
